"""Importance measures as text, as tables and as JSON."""

import dataclasses
from collections.abc import Mapping
from math import isclose
from typing import TYPE_CHECKING

import numpy as np

from polystate.analysis.importance import ComponentImportance, GroupImportance, Importance
from polystate.analysis.importance.measures import ranking
from polystate.render.text.answer import setting_fields, time_captions
from polystate.render.text.terminal import Cell, Table, figure, safe, table_text

if TYPE_CHECKING:
    from markupsafe import Markup

DIGITS = 6


def table(result: Importance, *, states: bool = False, grouped: bool = False) -> Table:
    """A row for each component, by rank. Birnbaum and structural span worst to best.

    A `grouped` table is for people: it has one row to a group, and units in its headings.
    """
    if states:
        return _states_table(result)
    measures = ["improvement", "birnbaum", "structural"]
    if result.reliability is not None:
        measures += ["criticality", "raw", "rrw"]
    if _has_fussell_vesely(result):
        measures.append("fussell_vesely")
    parts = ranked(result) if grouped else result.components
    rows = [[name, *(_cell(result, part, m) for m in measures)] for name, part in parts.items()]
    unit = result.words.unit if grouped and result.reliability is None else None
    return Table(
        [result.words.part, *(result.words.labelled(m, unit) for m in measures)], rows, DIGITS
    )


def ranked(result: Importance) -> Mapping[str, ComponentImportance | GroupImportance]:
    """As people are shown it: a group of like units stands once, in place of its members."""
    groups = {name: group for name, group in result.groups.items() if len(group.members) > 1}
    if not groups:
        return result.components
    members = {member for group in groups.values() for member in group.members}
    parts = [(f"{name} (all {len(g.members):,})", g) for name, g in groups.items()]
    rows: list[tuple[str, ComponentImportance | GroupImportance]] = [
        *parts,
        *(pair for pair in result.components.items() if pair[0] not in members),
    ]
    return dict(rows[place] for place in ranking(np.array([part.improvement for _, part in rows])))


def group_notes(result: Importance) -> list[str]:
    """A sentence on the rows that `ranked` gives to groups, if there are any."""
    if all(len(group.members) < 2 for group in result.groups.values()):
        return []
    together = (
        "improvement is" if result.reliability is None else "improvement, criticality and RRW are"
    )
    return [f"A group's {together} for all its units together, and the rest for one unit."]


def html(result: Importance) -> "Markup":
    from polystate.render.html import elements

    above = elements.tag("p", " ".join(caption(result) + group_notes(result)))
    return above + elements.first_rows(table(result, grouped=True))


def caption(result: Importance) -> list[str]:
    """Sentences on the system as it stands, and on what the ranking goes by."""
    words = result.words
    if result.unreliability is None:
        standing = f"mean {words.amount(figure(result.mean, 12))}"
    else:
        sides = zip(words.sides(result.measure), (result.mean, result.unreliability), strict=True)
        standing = ", ".join(f"{name} {figure(side, 12)}" for name, side in words.ordered([*sides]))
    order = f"{words.part.capitalize()}s, by what {words.perfecting.format('each')} would gain:"
    return [*time_captions(result), f"{standing[0].upper()}{safe(standing[1:])}. {order}"]


def text(result: Importance, *, states: bool = False) -> str:
    """The ranking for people; with `states`, followed by the table of each value."""
    lines = [*caption(result), table_text(table(result, grouped=True)), *group_notes(result)]
    if not states and any(len(part.values) > 2 for part in result.components.values()):
        lines.append("Birnbaum and structural are summed over the steps up from worst to best.")
    if _has_fussell_vesely(result):
        lines.append(f"Fussell-Vesely: {result.words.fussell_vesely}")
    if states:
        lines += ["", "Given each value:", table_text(_states_table(result))]
    return "\n".join(lines)


def fields(result: Importance) -> dict[str, object]:
    """The JSON of `importance`."""
    standing = ("mean",) if result.reliability is None else ("reliability", "unreliability")
    keys = [field.name for field in dataclasses.fields(ComponentImportance)]
    found = setting_fields(result) | {key: getattr(result, key) for key in standing}
    if _has_fussell_vesely(result):
        found["fussell_vesely_definition"] = result.words.fussell_vesely
    found["components"] = {
        name: {key: getattr(part, key) for key in keys} for name, part in result.components.items()
    }
    found["groups"] = {name: dataclasses.asdict(group) for name, group in result.groups.items()}
    return found


def gain_name(result: Importance) -> str:
    """What a component's improvement measures."""
    words = result.words
    if result.reliability is None:
        return words.labelled(words.gain(f"mean {words.value}"), words.unit)
    return words.gain(result.measure)


def _cell(result: Importance, part: ComponentImportance | GroupImportance, measure: str) -> Cell:
    """A group takes a measure that it lacks from its members, if they agree on it."""
    if isinstance(part, GroupImportance) and not hasattr(part, measure):
        first, *rest = (_cell(result, result.components[name], measure) for name in part.members)
        is_common = isinstance(first, float) and all(
            isinstance(x, float) and isclose(x, first) for x in rest
        )
        return first if is_common else None
    found: tuple[float, ...] | float | None = getattr(part, measure)
    return sum(found, 0.0) if isinstance(found, tuple) else found


def _states_table(result: Importance) -> Table:
    """A row for each value of each component: the system given it, and the step up to it."""
    given = ["mean"] if result.reliability is None else result.words.sides(result.measure)
    rows: list[tuple[Cell, ...]] = []
    for name, part in result.components.items():
        unknown = (None,) * len(part.values)
        sides = (part.conditional, part.conditional_unreliability)[: len(given)]
        steps = ((None, *step) if step else unknown for step in (part.birnbaum, part.structural))
        columns = (part.values, *(side or unknown for side in sides), *steps)
        rows += [(name, *cells) for cells in zip(*columns, strict=True)]
    return Table([result.words.part, "value", *given, "birnbaum", "structural"], rows, DIGITS)


def _has_fussell_vesely(result: Importance) -> bool:
    return any(part.fussell_vesely is not None for part in result.components.values())
