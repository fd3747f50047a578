"""Lifetimes that can be asked about any time from 0 to 1e300.

Far out in its tails, many a SciPy distribution gives noise or no number, and an integral over
long times would swell that.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf, log2
from typing import Any

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.model.component import Component
from polystate.model.laws import Lifetime

# A survival taken as 1 - cdf has half of its digits at the first, and none by the second.
_HALF_LOST, _ALL_LOST = 1e-8, 1e-18
_STEEPEST_POWER = 4


@dataclass(frozen=True)
class _Trimmed:
    """A survival that does not move before `start`, and after `end` falls as time ** -power."""

    distribution: Any
    start: float
    end: float
    power: float

    def sf(self, times: Floats) -> Floats:
        within = np.where(times < self.start, 0, np.minimum(times, self.end))
        decay = np.where(times > self.end, (self.end / times) ** self.power, 1)
        survival: Floats = self.distribution.sf(within) * decay
        return survival

    def cdf(self, times: Floats) -> Floats:
        return 1 - self.sf(times)


def with_safe_tails(components: Sequence[Component], budget: Budget) -> list[Component]:
    """The same components, each SciPy lifetime trimmed to where it can be trusted."""
    safe, trimmed = list(components), {}
    for index, component in enumerate(components):
        if isinstance(component.law, Lifetime):
            distribution = component.law.distribution
            if id(distribution) not in trimmed:
                with np.errstate(all="ignore"), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    ends = _start(distribution, budget), *_end(distribution, budget)
                trimmed[id(distribution)] = Lifetime(_Trimmed(distribution, *ends))
            law = trimmed[id(distribution)]
            safe[index] = Component(component.name, law, values=component.values)
    return safe


def _start(distribution: Any, budget: Budget) -> float:
    """The last time, among the powers of 2 up to 1, at which the survival has not yet moved."""
    initial = distribution.sf(0.0)
    survivals = _survivals(distribution, range(0, -1064, -1), budget)
    return next((time for time, survival in survivals if survival >= initial), 0.0)


def _end(distribution: Any, budget: Budget) -> tuple[float, float]:
    """Where the survival ends or becomes noise, and the power at which it falls from there."""
    before, heavy = 1.0, None
    for time, survival in _survivals(distribution, range(-64, 1000), budget):
        if survival == 0 or (before < 1e-13 and not 0 < survival < before):
            if heavy and _ALL_LOST < before < 1e-13:
                return heavy
            return time if survival == 0 else time / 2, inf
        if before >= _HALF_LOST > survival > before / 2**_STEEPEST_POWER:
            heavy = time, round(log2(before / survival), 5)
        before = survival
    return inf, inf


def _survivals(distribution: Any, powers: range, budget: Budget) -> Iterator[tuple[float, float]]:
    for first in range(0, len(powers), 8):
        budget.check()
        times = 2.0 ** np.array(powers[first : first + 8])
        yield from zip(times.tolist(), distribution.sf(times).tolist(), strict=True)
