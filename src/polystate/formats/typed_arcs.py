"""The arcs that stand in a model file itself."""

from collections.abc import Hashable
from typing import Any

import msgspec

from polystate.errors import ModelError, located
from polystate.formats import schema
from polystate.formats.components import FILE_KEYS, check_trimmed, identity
from polystate.model.networks import WrittenArc
from polystate.model.numbers import is_infinite

_LAW_KEYS = frozenset(FILE_KEYS) - {"capacity"}


def typed_arcs(tables: list[Any]) -> list[WrittenArc]:
    """An arc for each table of keys, which may hold its component's too, as a row does."""
    arcs = []
    alike: dict[Hashable, object] = {}
    for number, table in enumerate(tables, 1):
        place = f"arcs: arc {number}"
        law = None
        if isinstance(table, dict) and not _LAW_KEYS.isdisjoint(table):
            table = dict(table)
            law = {key: table.pop(key) for key in list(table) if key in _LAW_KEYS}
        try:
            arc = msgspec.convert(table, schema.ArcKeys)
        except msgspec.ValidationError:
            arc = schema.checked(table, schema.ArcKeys, place)
        name = None if arc.name is None else str(arc.name)
        place += f" ({name})" if name else ""
        try:
            for text in (arc.tail, arc.head, name):
                if type(text) is str and text.strip() != text:
                    check_trimmed(text)
            capacity = _joined(arc.capacity, law) if law else arc.capacity
        except ModelError:
            with located(place):
                raise
        if type(capacity) in (dict, list):
            capacity = alike.setdefault(identity(capacity), capacity)
        amounts = (arc.cost, arc.loss, None, arc.lead_time, arc.requires)
        arcs.append(WrittenArc(place, arc.tail, arc.head, name, capacity, arc.directed, *amounts))
    return arcs


def _joined(capacity: object, law: dict[str, object]) -> dict[str, object]:
    is_name = isinstance(capacity, str) and capacity[:1].isalpha() and not is_infinite(capacity)
    if is_name or isinstance(capacity, dict | list):
        raise ModelError(f"capacity and {next(iter(law))} both describe the arc. Keep one.")
    return law if capacity is None else {**law, "capacity": capacity}
