"""The components' probabilities over time, as floats: many times and components at once."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from polystate.analysis.time import chains
from polystate.engine.stage import Floats
from polystate.errors import ModelError, located
from polystate.model.component import Component
from polystate.model.laws import (
    Curve,
    Fixed,
    Law,
    Lifetime,
    Markov,
    Observed,
    Weibull,
    constant_row,
)


def is_timed(law: Law) -> bool:
    """Whether a law depends on time."""
    return not isinstance(law, Fixed | Observed)


def is_repaired(law: Law) -> bool:
    """Whether a component with this law can return to a better state."""
    if isinstance(law, Markov):
        return chains.is_repaired(law)
    return isinstance(law, Curve) and law.repaired


class Timeline:
    """Components sorted by the kind of their law, so that each kind takes one array operation."""

    def __init__(self, components: Sequence[Component]) -> None:
        *starts, states = accumulate((len(c.values) for c in components), initial=0)
        self._constant = np.zeros(states)
        exponential, weibull = [], []
        others: dict[object, list[tuple[int, Component]]] = defaultdict(list)
        for start, component in zip(starts, components, strict=True):
            match law := component.law:
                case Fixed() | Observed():
                    self._constant[start : start + len(component.values)] = constant_row(law)
                case Markov(((_, repair), (failure, _))):
                    exponential.append((start, float(failure), float(repair)))
                case Weibull(shape, scale):
                    weibull.append((start, float(shape), float(scale)))
                case _:
                    others[law if isinstance(law, Markov) else id(law)].append((start, component))
        families = ((_exponential, exponential), (_weibull, weibull))
        self._families = [(formula, np.array(rows)) for formula, rows in families if rows]
        self._others = list(others.values())

    def at(self, times: Floats, check: Callable[[], None]) -> Floats:
        """A row for each state of each component, and a column for each time."""
        table = np.repeat(self._constant[:, None], len(times), axis=1)
        with np.errstate(all="ignore"):
            for formula, parameters in self._families:
                starts = parameters[:, 0].astype(np.intp)
                sides = formula(parameters[:, 1:2], parameters[:, 2:], times)
                table[starts], table[starts + 1] = sides
            for alike in self._others:
                check()
                first = alike[0][1]
                with located(f"components.{first.name}"):
                    rows = _one_law(first.law, times, check)
                for start, _ in alike:
                    table[start : start + len(rows)] = rows
        return table


def _exponential(failure: Floats, repair: Floats, times: Floats) -> tuple[Floats, Floats]:
    total = failure + repair
    down, up = np.where(total > 0, failure / total, 0), np.where(total > 0, repair / total, 1)
    exponent = -total * times
    failed = down * -np.expm1(exponent)
    return failed, np.where(failed < 0.5, 1 - failed, up + down * np.exp(exponent))


def _weibull(shape: Floats, scale: Floats, times: Floats) -> tuple[Floats, Floats]:
    ratio = times / scale
    in_range = (ratio > 1e-300) & (ratio < 1e300)
    hazard = np.where(in_range, ratio**shape, np.exp(shape * (np.log(times) - np.log(scale))))
    return -np.expm1(-hazard), np.exp(-hazard)


def _one_law(law: Law, times: Floats, check: Callable[[], None]) -> Floats:
    if isinstance(law, Markov):
        return chains.transient(law, times, check)
    if isinstance(law, Lifetime):
        rows = np.array([law.distribution.cdf(times), law.distribution.sf(times)], float)
    else:
        assert isinstance(law, Curve)
        rows = np.empty((2, len(times)))
        for column, time in enumerate(times.tolist()):
            check()
            rows[:, column] = law.at(time)
    is_valid = (abs(rows.sum(axis=0) - 1) < 1e-6) & (rows > -1e-9).all(axis=0)
    if not is_valid.all():
        raise ModelError(
            f"its law gives no probability at time {times[is_valid.argmin()]:g}. "
            "Check its parameters."
        )
    smaller = np.maximum(rows.min(axis=0), 0)
    return np.where(rows[0] <= rows[1], [smaller, 1 - smaller], [1 - smaller, smaller])
