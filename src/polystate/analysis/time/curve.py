"""The answer over a range of times."""

from collections.abc import Iterable

import numpy as np

from polystate.analysis.answer import Curve
from polystate.analysis.batches import evaluate_batches, require_memory
from polystate.analysis.distributions import (
    Distributions,
    checked_time,
    measure_of,
    notify_timeless,
)
from polystate.analysis.solve import answer
from polystate.analysis.time.mttf import mttf
from polystate.analysis.time.timeline import Timeline, is_timed
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, shown
from polystate.model.numbers import NumberLike, is_list

_BYTES_FOR_AN_ANSWER, _BYTES_FOR_A_VALUE = 1000, 500


def curve(
    compiled: Compiled, times: Iterable[NumberLike], budget: Budget, *, with_mttf: bool = False
) -> Curve:
    """The exact answer at each time, in the order given."""
    if not is_list(times):
        raise ModelError(f"times must be a list of numbers, not {shown(times)}.")
    life = mttf(compiled, budget) if with_mttf else None
    model, checked = compiled.model, []
    size = _BYTES_FOR_AN_ANSWER + _BYTES_FOR_A_VALUE * len(compiled.computation(budget).values)
    for time in times:
        budget.check()
        checked.append(checked_time(time))
        require_memory(len(checked), size, budget)
    if not any(is_timed(component.law) for component in model.components):
        notify_timeless()
    timeline, points = Timeline(model.components), np.array(checked, float)
    values, table = evaluate_batches(
        compiled, len(points), lambda some: timeline.at(points[some], budget.check), budget
    )
    measure, answers = measure_of(model.components), []
    for when, column in zip(checked, table.T, strict=True):
        budget.check()
        answers.append(
            answer(values, column.tolist(), Distributions((), False, measure, when), model)
        )
    found = Curve(answers)
    found.mttf = life
    return found
