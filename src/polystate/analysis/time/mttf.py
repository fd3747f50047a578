"""The mean time to failure of a system. Without repair, it is the integral of its reliability."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

import numpy as np

from polystate.analysis.batches import evaluate_batches
from polystate.analysis.direction import is_plainly_monotone
from polystate.analysis.time.chains import own_chain
from polystate.analysis.time.first_failure import first_failure
from polystate.analysis.time.frequency import crossings
from polystate.analysis.time.long_run import Move, changes_between
from polystate.analysis.time.quadrature import HORIZON, area
from polystate.analysis.time.tails import with_safe_tails
from polystate.analysis.time.timeline import Timeline, require_laws
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError, ModelError, option
from polystate.model import laws
from polystate.model.model import Model

_MOST_UNITS_INTEGRATED = 50


def mttf(compiled: Compiled, budget: Budget) -> float:
    """The mean time to the first failure: infinite if the system may never fail."""
    _check(compiled.model)
    if any(laws.is_repaired(component.law) for component in compiled.model.components):
        return first_failure(compiled, budget)
    _refuse_recovery(compiled, budget)
    if any(_is_large_group(component.law) for component in compiled.model.components):
        # The integral asks for a long chain at hundreds of times, so it is the last resort.
        with suppress(LimitError, ModelError):
            return first_failure(compiled, budget)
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


def _is_large_group(law: laws.Law) -> bool:
    return isinstance(law, laws.Standby) and law.count > _MOST_UNITS_INTEGRATED


def _check(model: Model) -> None:
    require_laws(model.components)
    if model.varies:
        what = "cases are" if model.cases else "values of a random demand are"
        raise ModelError(
            f"the {what} no sequence in time, so there is no time to failure. "
            "Ask it of the system under one demand and one set of conditions."
        )
    if not model.two_valued:
        raise ModelError(
            "the system has many values, so its time to failure depends on the demand. Give one, "
            f"with {option('demand')}."
        )
    timed = [component.name for component in model.components if laws.is_timed(component.law)]
    if not timed:
        raise ModelError(
            "no component depends on time, so there is no time to failure. Give some a "
            "failure_rate, weibull or rates."
        )
    shared = {name for events in (model.common_causes or {}).values() for name in events}
    for name in timed:
        if name in shared:
            raise ModelError(
                "the format gives each of its common causes a share of the probability Q(t), which "
                "levels off below 1. That is no lifetime, so the tree has no MTTF. Give a time "
                f"with {option('time')}, or write each cause as a basic event with its share of "
                "the rate.",
                f"components.{name}",
            )


def _refuse_recovery(compiled: Compiled, budget: Budget) -> None:
    model = compiled.model
    if is_plainly_monotone(model, {c.name for c in model.components if laws.is_timed(c.law)}):
        return
    rows = (laws.constant_row(c.law) or (1,) * len(c.values) for c in model.components)
    possible = np.array([chance > 0 for row in rows for chance in row], float)
    if crossings(compiled, budget, before=0, after=1)(possible, _decays(model, budget)):
        raise ModelError(
            "the system is not monotone: a component's failure can make it work again, so the "
            "integral of its reliability is no time to failure. Ask for a curve instead, with "
            f"{option('curve()')}."
        )


def _decays(model: Model, budget: Budget) -> Iterator[Move]:
    for index, component in enumerate(model.components):
        if isinstance(law := laws.unmerged(component.law), laws.Markov | laws.Standby):
            chain, states = own_chain(law, budget.check)
            levels = laws.levels_of(component.law, states)
            changes = changes_between(chain, np.ones(chain.size), levels)
            yield from ((index, left, entered, 1) for left, entered, _ in changes)
        elif laws.is_timed(component.law) and len(component.values) == 2:
            yield index, 1, 0, 1
