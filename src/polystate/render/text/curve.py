"""Answers over a range of times or of demands."""

from collections.abc import Sequence

from polystate.analysis.answer import Answer, Curve
from polystate.render.text import answer
from polystate.render.text.breakdown import figure_table, heading
from polystate.render.text.terminal import Cell, Table, cell_text, figure, table_text

_MOST_VALUES_SHOWN = 8


def table(answers: Sequence[Answer], *, brief: bool = False) -> Table:
    """A row for each answer: both sides, or the mean and the probability of reaching each value.

    A `brief` table leaves the values out if they are too many for a screen, and has units.
    """
    if not answers:
        return Table(("time",), [])
    first, words = answers[0], answers[0].words
    rows: list[list[Cell]]
    if answer.is_two_valued(first):
        key = "time" if first.demand is None else "demand"
        return figure_table(key, [(getattr(a, key), a) for a in answers], labelled=brief, digits=12)
    values = sorted(first.distribution)[1:]
    headers = [heading(key, key, words) if brief else key for key in ("time", "mean")]
    if brief and len(values) > _MOST_VALUES_SHOWN:
        return Table(headers, [(a.time, a.mean) for a in answers], digits=9)
    levels = [words.amount(figure(value)) if brief else figure(value) for value in values]
    rows = [[a.time, a.mean, *(row[2] for row in answer.distribution_rows(a)[1:])] for a in answers]
    return Table((*headers, *(f"at least {level}" for level in levels)), rows, 9)


def caption(curve: Curve) -> list[str]:
    """The mean time to failure, if it was asked for."""
    if curve.mttf is None or not curve:
        return []
    name, life = answer.mttf_row(curve.mttf, curve[0].words)
    return [table_text(Table((), [(name, curve[0].words.duration(cell_text(life)))]))]


def text(curve: Curve) -> str:
    when = answer.time_captions(curve[0]) if curve and curve[0].demand is not None else []
    return "\n".join([*when, table_text(table(curve, brief=True)), *caption(curve)])


def fields(curve: Curve) -> dict[str, object]:
    """The JSON of `solve` over a range."""
    found: dict[str, object] = {"method": "exact"}
    if curve:
        found |= answer.setting_fields(curve[0])
        if curve[0].demand is None:
            found["time"] = None
    found["curve"] = list(map(answer.fields, curve))
    return found if curve.mttf is None else found | {"mttf": curve.mttf}
