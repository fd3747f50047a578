"""The answer over a range of times."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from polystate.analysis.answer import Answer
from polystate.analysis.batches import evaluate_batches, require_memory
from polystate.analysis.distributions import (
    Distributions,
    checked_time,
    measure_of,
    notify_timeless,
)
from polystate.analysis.solve import answer
from polystate.analysis.time.timeline import Timeline, is_timed
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, shown
from polystate.model.numbers import NumberLike, is_list

_BYTES_FOR_AN_ANSWER, _BYTES_FOR_A_VALUE = 1000, 500


def curve(compiled: Compiled, times: Iterable[NumberLike], budget: Budget) -> tuple[Answer, ...]:
    """The exact answer at each time, in the order given."""
    if not is_list(times):
        raise ModelError(f"times must be a list of numbers, not {shown(times)}.")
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
        found = answer(
            values, column.tolist(), Distributions((), False, measure, when), model.two_valued
        )
        answers.append(replace(found, top_event=model.top_event) if model.top_event else found)
    return tuple(answers)
