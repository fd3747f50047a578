"""The arcs that stand in a model file itself."""

from typing import Any

from polystate.errors import ModelError, located
from polystate.formats import schema
from polystate.formats.components import FILE_KEYS, check_trimmed
from polystate.model.networks import WrittenArc

_LAW_KEYS = frozenset(FILE_KEYS) - {"capacity"}


def typed_arcs(tables: list[Any]) -> list[WrittenArc]:
    """An arc for each table of keys, which may hold its component's too, as a row does."""
    arcs = []
    for number, table in enumerate(tables, 1):
        place = f"arcs: arc {number}"
        law = {}
        if isinstance(table, dict) and not _LAW_KEYS.isdisjoint(table):
            law = {key: value for key, value in table.items() if key in _LAW_KEYS}
            table = {key: value for key, value in table.items() if key not in law}
        arc = schema.checked(table, schema.ArcKeys, place)
        name = None if arc.name is None else str(arc.name)
        place += f" ({name})" if name else ""
        try:
            for text in (arc.tail, arc.head, name):
                check_trimmed(text)
            capacity = _joined(arc.capacity, law) if law else arc.capacity
        except ModelError:
            with located(place):
                raise
        arcs.append(
            WrittenArc(
                place,
                arc.tail,
                arc.head,
                name,
                capacity,
                arc.directed,
                arc.cost,
                arc.loss,
                lead_time=arc.lead_time,
                requires=arc.requires,
            )
        )
    return arcs


def _joined(capacity: object, law: dict[str, object]) -> dict[str, object]:
    if isinstance(capacity, dict | list) or (
        isinstance(capacity, str) and capacity[:1].isalpha() and capacity != "inf"
    ):
        raise ModelError(f"capacity and {next(iter(law))} both describe the arc. Keep one.")
    return law if capacity is None else {**law, "capacity": capacity}
