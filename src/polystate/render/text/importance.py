"""Importance measures as text, as tables and as JSON."""

import dataclasses

from polystate.analysis.importance import ComponentImportance, Importance
from polystate.render.text.answer import setting_fields, time_captions
from polystate.render.text.terminal import Cell, Table, figure, safe, table_text

DIGITS = 6


def table(result: Importance, *, states: bool = False) -> Table:
    """A row for each component, by rank. Birnbaum and structural span worst to best."""
    if states:
        return _states_table(result)
    measures = ["improvement", "birnbaum", "structural"]
    if result.reliability is not None:
        measures += ["criticality", "raw", "rrw"]
    if _has_fussell_vesely(result):
        measures.append("fussell_vesely")
    rows: list[list[Cell]] = []
    for name, component in result.components.items():
        cells = (getattr(component, measure) for measure in measures)
        rows.append([name, *(sum(cell) if isinstance(cell, tuple) else cell for cell in cells)])
    return Table([result.words.part, *measures], rows, DIGITS)


def caption(result: Importance) -> list[str]:
    """Sentences on the system as it stands, and on what the ranking goes by."""
    words = result.words
    if result.unreliability is None:
        standing = f"mean {words.amount(figure(result.mean, 12))}"
    else:
        sides = zip(words.sides(result.measure), (result.mean, result.unreliability), strict=True)
        standing = ", ".join(f"{name} {figure(side, 12)}" for name, side in words.ordered([*sides]))
    ranked = f"{words.part.capitalize()}s, by what {words.perfecting.format('each')} would gain:"
    return [*time_captions(result), f"{standing[0].upper()}{safe(standing[1:])}. {ranked}"]


def text(result: Importance, *, states: bool = False) -> str:
    """The ranking for people; with `states`, followed by the table of each value."""
    lines = [*caption(result), table_text(table(result))]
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
    return found


def gain_name(result: Importance) -> str:
    """What a component's improvement measures."""
    words = result.words
    if result.reliability is None:
        return words.labelled(words.gain(f"mean {words.value}"), words.unit)
    return words.gain(result.measure)


def _states_table(result: Importance) -> Table:
    """A row for each value of each component: the system given it, and the step up to it."""
    given = ["mean"] if result.reliability is None else result.words.sides(result.measure)
    rows: list[tuple[Cell, ...]] = []
    for name, part in result.components.items():
        sides = filter(None, (part.conditional, part.conditional_unreliability))
        columns = (part.values, *sides, (None, *part.birnbaum), (None, *part.structural))
        rows += [(name, *cells) for cells in zip(*columns, strict=True)]
    return Table([result.words.part, "value", *given, "birnbaum", "structural"], rows, DIGITS)


def _has_fussell_vesely(result: Importance) -> bool:
    return any(part.fussell_vesely is not None for part in result.components.values())
