"""The mean time to failure of a system without repair: the integral of its reliability."""

from collections.abc import Iterator
from math import inf

import numpy as np

from polystate.analysis.batches import evaluate_batches
from polystate.analysis.direction import is_plainly_monotone
from polystate.analysis.time.frequency import Move, crossing_frequency
from polystate.analysis.time.quadrature import HORIZON, area
from polystate.analysis.time.tails import with_safe_tails
from polystate.analysis.time.timeline import Timeline, is_repaired, is_timed
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError, option
from polystate.model.laws import Markov, constant_row
from polystate.model.model import Model


def mttf(compiled: Compiled, budget: Budget) -> float:
    """Infinite if the system may never fail. Raises `ModelError` if it can recover."""
    _check(compiled, budget)
    timeline = Timeline(with_safe_tails(compiled.model.components, budget))

    def reliability(times: Floats) -> Floats:
        _, table = evaluate_batches(
            compiled, len(times), lambda some: timeline.at(times[some], budget.check), budget
        )
        working: Floats = table[1]
        return working

    # Time times reliability is the area that each further factor of e in time would add.
    late = np.array([HORIZON / 2**64, HORIZON])
    earlier, last = late * reliability(late)
    if last > 0 and last >= earlier * (1 - 1e-9):
        return inf
    total = area(reliability)
    if last > 1e-12 * total:
        raise ModelError(
            "the reliability falls so slowly that its integral has not settled by time 1e300. "
            "Check the lifetimes' parameters, or use a larger unit of time."
        )
    return total


def _check(compiled: Compiled, budget: Budget) -> None:
    model = compiled.model
    if not model.two_valued:
        raise ModelError(
            "the system has many values, so its time to failure depends on the demand. Give one, "
            f"with {option('demand')}."
        )
    timed = {c.name: c for c in model.components if is_timed(c.law)}
    if not timed:
        raise ModelError(
            "no component depends on time, so there is no time to failure. Give some a "
            "failure_rate, weibull or rates."
        )
    for name, component in timed.items():
        if is_repaired(component.law):
            raise ModelError(
                "it is repaired, and the MTTF is for systems without repair. Leave out the "
                "repair, or solve in steady state for the mean up time.",
                f"components.{name}",
            )
    if is_plainly_monotone(model, timed):
        return
    rows = (constant_row(c.law) or (1,) * len(c.values) for c in model.components)
    possible = np.array([chance > 0 for row in rows for chance in row], float)
    if crossing_frequency(compiled, possible, _decays(model), budget, before=0, after=1):
        raise ModelError(
            "the system is not monotone: a component's failure can make it work again, so the "
            "integral of its reliability is no time to failure. Ask for a curve instead, with "
            f"{option('curve()')}."
        )


def _decays(model: Model) -> Iterator[Move]:
    for index, component in enumerate(model.components):
        if isinstance(component.law, Markov):
            for left, rates in enumerate(component.law.rates):
                yield from ((index, left, entered, 1) for entered, rate in enumerate(rates) if rate)
        elif is_timed(component.law):
            yield index, 1, 0, 1
