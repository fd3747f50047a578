"""The components' probabilities at one time, as the engine takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from polystate.analysis.answer import Measure
from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.errors import located, notify
from polystate.model.collector import collector_paused
from polystate.model.component import Component
from polystate.model.laws import constant_weights, is_repaired
from polystate.model.numbers import Number, as_weights, non_negative, normalized


@dataclass(frozen=True)
class Distributions:
    """A row of probabilities for each component, and what figures made from them are called.

    They are in proportion to the `weights`, and `rational` unless some were rounded from floats.
    In the long run, `changes` holds by its index how often a component passes between two states.
    """

    weights: Sequence[tuple[Number, ...]]
    rational: bool = True
    measure: Measure = "reliability"
    time: float | None = None
    steady_state: bool = False
    changes: Mapping[int, Sequence[tuple[int, int, float]]] = field(default_factory=dict)

    @cached_property
    def rows(self) -> Sequence[tuple[Number, ...]]:
        """The exact probabilities. Each row sums to 1."""
        return list(map(cache(normalized), self.weights))

    def floats(self) -> Floats:
        """All rows end to end, as one scenario."""
        rows = zip(self.weights, map(sum, self.weights), strict=True)
        return np.array([weight / total for row, total in rows for weight in row], np.float64)


@collector_paused()
def distributions_at(
    components: Sequence[Component], time: object = None, budget: Budget | None = None
) -> Distributions:
    """The probabilities at a time; without one, the fixed ones or those of the steady state."""
    check = budget.check if budget else lambda: None
    when = None if time is None else checked_time(time)
    rows = [constant_weights(component.law) for component in components]
    timed = {index: components[index] for index, row in enumerate(rows) if not row}
    if not timed:
        if when is not None:
            notify_timeless()
        return Distributions(rows)
    # Imported here, so that a model without rates starts fast.
    from polystate.analysis.time.long_run import long_runs
    from polystate.analysis.time.timeline import Timeline, require_laws

    require_laws(components)
    if when is None:
        runs = long_runs(timed.values(), check)
        for index, run in zip(timed, runs, strict=True):
            rows[index] = run.weights
        measure, rational = measure_of(components), all(run.rational for run in runs)
        changes = {index: run.changes for index, run in zip(timed, runs, strict=True)}
        return Distributions(rows, rational, measure, None, measure == "availability", changes)
    floats = iter(Timeline(list(timed.values())).at(np.array([when]), check)[:, 0].tolist())
    for index, component in timed.items():
        rows[index] = as_weights([next(floats) for _ in component.values])
    return Distributions(rows, False, measure_of(components), when)


def checked_time(time: object) -> float:
    """A time as a float. Raises `ModelError` unless it is a number, 0 or more."""
    with located("time"):
        return float(non_negative(time, "it"))


def measure_of(components: Sequence[Component]) -> Measure:
    """What the probability of success is called."""
    return "availability" if any(is_repaired(c.law) for c in components) else "reliability"


def notify_timeless() -> None:
    """Say that a time was given in vain."""
    notify("no component depends on time, so the time makes no difference.")
