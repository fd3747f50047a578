"""Importance measures as text, as tables and as JSON."""

from dataclasses import fields

from polystate.analysis.importance import ComponentImportance, Importance
from polystate.model.model import Model
from polystate.render.text.answer import setting_json, side_names, time_captions
from polystate.render.text.terminal import Cell, Table, figure, safe, table_text

DIGITS = 6
FUSSELL_VESELY = (
    "Fussell-Vesely: the probability that some minimal cut holds in which the component is below "
    "its best, over the unreliability."
)
_FUSSELL_VESELY_OF_EVENTS = (
    "Fussell-Vesely: the probability of the union of the minimal cut sets that hold the event, "
    "over that of the top event."
)


def importance_table(result: Importance, model: Model) -> Table:
    """A row for each component, by rank. Birnbaum and structural span worst to best."""
    measures = ["improvement", "birnbaum", "structural"]
    if result.reliability is not None:
        measures += ["criticality", "raw", "rrw"]
    if _has_fussell_vesely(result):
        measures.append("fussell_vesely")
    rows: list[list[Cell]] = []
    for name, component in result.components.items():
        cells = (getattr(component, measure) for measure in measures)
        rows.append([name, *(sum(cell) if isinstance(cell, tuple) else cell for cell in cells)])
    return Table([_part(model), *measures], rows, DIGITS)


def states_table(result: Importance, model: Model) -> Table:
    """A row for each value of each component: the system given it, and the step up to it."""
    given = ["mean"] if result.reliability is None else side_names(result, model)
    rows: list[tuple[Cell, ...]] = []
    for name, part in result.components.items():
        sides = filter(None, (part.conditional, part.conditional_unreliability))
        columns = (part.values, *sides, (None, *part.birnbaum), (None, *part.structural))
        rows += [(name, *cells) for cells in zip(*columns, strict=True)]
    return Table([_part(model), "value", *given, "birnbaum", "structural"], rows, DIGITS)


def importance_captions(result: Importance, model: Model) -> list[str]:
    """Sentences on the system as it stands, and on what the ranking goes by."""
    if model.top_event is not None and result.unreliability is not None:
        headline = (
            f"Top event {safe(model.top_event)}: {figure(result.unreliability, 12)}. "
            "Events, by how much ruling each out would take from that:"
        )
    else:
        measure = "mean" if result.reliability is None else result.measure
        standing = f"{measure.capitalize()} {figure(result.mean, 12)}"
        if result.unreliability is not None:
            standing += f", un{measure} {figure(result.unreliability, 12)}"
        headline = f"{standing}. Components, by what making each perfect would gain:"
    return [*time_captions(result), headline]


def importance_notes(result: Importance, model: Model) -> list[str]:
    """Sentences on the columns of `importance_table` that could be taken in several ways."""
    notes = []
    if any(len(part.values) > 2 for part in result.components.values()):
        notes.append("Birnbaum and structural are summed over the steps up; --states shows each.")
    if _has_fussell_vesely(result):
        notes.append(FUSSELL_VESELY if model.top_event is None else _FUSSELL_VESELY_OF_EVENTS)
    return notes


def importance_text(result: Importance, model: Model, *, states: bool = False) -> str:
    """The ranking for people; with `states`, followed by the table of each value."""
    lines = [*importance_captions(result, model), table_text(importance_table(result, model))]
    notes = importance_notes(result, model)
    if not states:
        return "\n".join(lines + notes)
    lines += [note for note in notes if "--states" not in note]
    return "\n".join([*lines, "", "Given each value:", table_text(states_table(result, model))])


def importance_json(result: Importance, model: Model) -> dict[str, object]:
    """The fields of ``importance --json``."""
    standing = ("mean",) if result.reliability is None else ("reliability", "unreliability")
    keys = [field.name for field in fields(ComponentImportance)]
    output = setting_json(result, model) | {key: getattr(result, key) for key in standing}
    if _has_fussell_vesely(result):
        output["fussell_vesely_definition"] = FUSSELL_VESELY.partition(": ")[2]
    output["components"] = {
        name: {key: getattr(part, key) for key in keys} for name, part in result.components.items()
    }
    return output


def _has_fussell_vesely(result: Importance) -> bool:
    return any(part.fussell_vesely is not None for part in result.components.values())


def _part(model: Model) -> str:
    return "component" if model.top_event is None else "event"
