"""The answer over a range of times."""

from collections.abc import Iterable

import numpy as np

from polystate.analysis.answer import Curve
from polystate.analysis.batches import require_memory
from polystate.analysis.cases.distinct import as_numbers, duration_of
from polystate.analysis.cases.mixture import Mixture, mixture_of
from polystate.analysis.cases.totals import scenarios_at_once, totals
from polystate.analysis.distributions import (
    Distributions,
    checked_time,
    measure_of,
    notify_timeless,
)
from polystate.analysis.solve import answer_of_figures
from polystate.analysis.time.mttf import mttf
from polystate.analysis.time.timeline import Timeline
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError, shown
from polystate.model.laws import is_timed
from polystate.model.numbers import NumberLike, is_list

_BYTES_FOR_AN_ANSWER, _BYTES_FOR_A_VALUE = 1000, 500


def curve(
    compiled: Compiled,
    times: Iterable[NumberLike],
    budget: Budget,
    *,
    with_mttf: bool = False,
    shortfall: bool = False,
) -> Curve:
    """The exact answer at each time, in the order given."""
    if not is_list(times):
        raise ModelError(f"times must be a list of numbers, not {shown(times)}.")
    life = mttf(compiled, budget) if with_mttf else None
    model, checked = compiled.model, []
    for time in times:
        budget.check()
        checked.append(checked_time(time))
        require_memory(len(checked), _BYTES_FOR_AN_ANSWER, budget)
    mixture = mixture_of(compiled, budget, time=0, shortfall=shortfall)
    if not any(is_timed(component.law) for component in mixture.components):
        notify_timeless()
    timeline, measure = Timeline(mixture.components), measure_of(mixture.components)
    load = duration_of(model), mixture.cases.mean_demand() if shortfall else None
    answers, width = [], scenarios_at_once(mixture)
    for first in range(0, len(checked), width):
        budget.set_progress(first / len(checked))
        some = slice(first, first + width)
        points = np.array(checked[some], float)
        joint = _joint(mixture, points, budget)
        found = totals(mixture, timeline.at(points, budget.check), budget, joint=joint)
        size = _BYTES_FOR_AN_ANSWER + _BYTES_FOR_A_VALUE * len(found.mean)
        require_memory(len(checked), size, budget)
        for scenario, when in enumerate(checked[some]):
            budget.check()
            now = Distributions((), False, measure, when)
            answers.append(answer_of_figures(found.at(scenario), now, model, *load))
    result = Curve(answers)
    result.mttf = life
    return result


def _joint(mixture: Mixture, times: Floats, budget: Budget) -> Floats | None:
    """The probability of each joint state of the crews (a row) at each time (a column)."""
    if not mixture.crews:
        return None
    from polystate.analysis.time.crews import crew_states_at

    return np.hstack(
        [
            [as_numbers(states.probabilities) for states in crew_states_at(model, times, budget)]
            for model, _ in mixture.crews
        ]
    ).T
