"""Answers over a range of times or of demands."""

from collections.abc import Sequence

from polystate.analysis.answer import Answer, Curve
from polystate.render.text import answer
from polystate.render.text.terminal import Cell, Table, figure, table_text

_MOST_VALUES_SHOWN = 8


def table(answers: Sequence[Answer], *, brief: bool = False) -> Table:
    """A row for each answer: both sides, or the mean and the probability of reaching each value.

    A `brief` table leaves the values out if they are too many for a screen.
    """
    if not answers:
        return Table(("time",), [])
    first, words = answers[0], answers[0].words
    rows: list[list[Cell]]
    if answer.is_two_valued(first):
        key = "time" if first.demand is None else "demand"
        rows = [
            [getattr(a, key), *words.ordered((a.reliability, a.unreliability))] for a in answers
        ]
        return Table((key, *words.ordered(words.sides(first.measure))), rows, digits=12)
    values = sorted(first.distribution)[1:]
    if brief and len(values) > _MOST_VALUES_SHOWN:
        return Table(("time", "mean"), [(a.time, a.mean) for a in answers], digits=9)
    rows = [[a.time, a.mean, *(row[2] for row in answer.distribution_rows(a)[1:])] for a in answers]
    return Table(("time", "mean", *(f"at least {figure(value)}" for value in values)), rows, 9)


def caption(curve: Curve) -> list[str]:
    """The mean time to failure, if it was asked for."""
    if curve.mttf is None or not curve:
        return []
    return [table_text(Table((), [answer.mttf_row(curve.mttf, curve[0].words)]))]


def text(curve: Curve) -> str:
    return "\n".join([table_text(table(curve, brief=True)), *caption(curve)])


def fields(curve: Curve) -> dict[str, object]:
    """The JSON of `solve` over a range."""
    found: dict[str, object] = {"method": "exact"}
    if curve:
        found |= answer.setting_fields(curve[0])
        if curve[0].demand is None:
            found["time"] = None
    found["curve"] = list(map(answer.fields, curve))
    return found if curve.mttf is None else found | {"mttf": curve.mttf}
