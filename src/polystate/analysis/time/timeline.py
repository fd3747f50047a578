"""The components' probabilities over time, as floats: many times and components at once."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import assert_never

import numpy as np

from polystate.analysis.time.chains import Check, own_chain
from polystate.engine.stage import Floats
from polystate.errors import ModelError, located, option
from polystate.model import laws
from polystate.model.component import Component
from polystate.model.laws import Law

_MOST_STATES_HASHED = 20


def law_key(law: Law) -> object:
    """What equal laws share, so that each is solved once, where comparing costs less than that."""
    inner = laws.unmerged(law)
    is_small = isinstance(inner, laws.Markov) and 2 < len(inner.rates) <= _MOST_STATES_HASHED
    return law if is_small or isinstance(inner, (laws.Standby, laws.Renewal)) else id(law)


def require_laws(components: Sequence[Component]) -> None:
    """Raise `ModelError` for a component that has no probabilities."""
    for component in components:
        if isinstance(component.law, laws.Unknown):
            raise ModelError(
                'it has no probability. Give it one, such as <float value="0.001"/>; only cut '
                "sets and path sets need none.",
                f"components.{component.name}",
            )


class Timeline:
    """Components sorted by the kind of their law, so that each kind takes one array operation."""

    def __init__(self, components: Sequence[Component]) -> None:
        require_laws(components)
        *starts, states = accumulate((len(c.values) for c in components), initial=0)
        self._constant = np.zeros(states)
        exponential, weibull = [], []
        others: dict[object, list[tuple[int, Component]]] = defaultdict(list)
        for start, component in zip(starts, components, strict=True):
            law = component.law
            if row := laws.constant_weights(law):
                total = sum(row)
                self._constant[start : start + len(row)] = [weight / total for weight in row]
            elif isinstance(law, laws.Markov) and len(law.rates) == 2:
                exponential.append((start, float(law.rates[1][0]), float(law.rates[0][1])))
            elif isinstance(law, laws.Weibull):
                weibull.append((start, float(law.shape), float(law.scale)))
            else:
                others[law_key(law)].append((start, component))
        families = ((_exponential, exponential), (_weibull, weibull))
        self._families = [(formula, np.array(rows)) for formula, rows in families if rows]
        self._others = list(others.values())

    def at(self, times: Floats, check: Check) -> Floats:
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


def _one_law(law: Law, times: Floats, check: Check) -> Floats:
    match law:
        case laws.Markov() | laws.Standby():
            from polystate.analysis.time.transient import transient

            chain, levels = own_chain(law, check)
            return np.array(laws.merged_row(transient(chain, times, check), levels))
        case laws.Merged(inner, shared):
            return np.array(laws.merged_row(_one_law(inner, times, check), shared))
        case laws.Weibull(shape, scale):
            return np.array(_weibull(np.array(float(shape)), np.array(float(scale)), times))
        case laws.Renewal():
            raise ModelError(
                "a Weibull life with repair is solved only in steady state. "
                f"Leave out {option('time')}, or the repair."
            )
        case laws.Lifetime(distribution):
            return _checked(
                np.array([distribution.cdf(times), distribution.sf(times)], float), times
            )
        case laws.TimeFunction():
            rows = np.empty((2, len(times)))
            for column, time in enumerate(times.tolist()):
                check()
                rows[:, column] = law.at(time)
            return _checked(rows, times)
        case laws.Fixed() | laws.Observed() | laws.Unknown():
            raise AssertionError("only a law that depends on time is followed over time")
        case _:
            assert_never(law)


def _checked(rows: Floats, times: Floats) -> Floats:
    is_valid = (abs(rows.sum(axis=0) - 1) < 1e-6) & (rows > -1e-9).all(axis=0)
    if not is_valid.all():
        raise ModelError(
            f"its law gives no probability at time {times[is_valid.argmin()]:g}. "
            "Check its parameters."
        )
    smaller = np.maximum(rows.min(axis=0), 0)
    return np.where(rows[0] <= rows[1], [smaller, 1 - smaller], [1 - smaller, smaller])
