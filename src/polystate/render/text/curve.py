"""Answers over a range of times, as a table and as JSON."""

from collections.abc import Sequence

from polystate.analysis.answer import Answer
from polystate.model.model import Model
from polystate.render.text.answer import (
    answer_json,
    distribution_rows,
    is_two_valued,
    setting_json,
    side_names,
)
from polystate.render.text.terminal import Cell, Table, figure

_MOST_VALUES_SHOWN = 8


def curve_table(answers: Sequence[Answer], model: Model, *, brief: bool = False) -> Table:
    """A row for each time: both sides, or the mean and the probability of reaching each value.

    A `brief` table leaves the values out if they are too many for a screen.
    """
    first = answers[0]
    rows: list[list[Cell]]
    if is_two_valued(first):
        order = 1 if model.top_event is None else -1
        rows = [[a.time, *(a.reliability, a.unreliability)[::order]] for a in answers]
        return Table(("time", *side_names(first, model)[::order]), rows, digits=12)
    values = sorted(first.distribution)[1:]
    if brief and len(values) > _MOST_VALUES_SHOWN:
        return Table(("time", "mean"), [(a.time, a.mean) for a in answers], digits=9)
    rows = [[a.time, a.mean, *(row[2] for row in distribution_rows(a)[1:])] for a in answers]
    return Table(("time", "mean", *(f"at least {figure(value)}" for value in values)), rows, 9)


def curve_json(answers: Sequence[Answer], model: Model) -> dict[str, object]:
    """The fields of ``solve --time A:B:N --json``."""
    points = [answer_json(answer, model) for answer in answers]
    return {"method": "exact", **setting_json(answers[0], model), "time": None, "curve": points}
