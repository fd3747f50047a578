"""One component in the long run: the probability of each value, and how often it changes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gamma, inf
from typing import Any, TypeAlias, assert_never

import numpy as np

from polystate.analysis.time.chains import Chain, Check, own_chain
from polystate.analysis.time.steady import MOST_EXACT_STEPS, steady_state
from polystate.analysis.time.timeline import law_key
from polystate.errors import ModelError, listed, notify, option
from polystate.model import laws
from polystate.model.component import Component
from polystate.model.laws import is_repaired, is_timed
from polystate.model.numbers import Number, as_weights, number_text

Change: TypeAlias = tuple[int, int, float]
"""The state that a component leaves, the state that it enters, and how often."""
Move: TypeAlias = tuple[int, int, int, float]
"""A component, and a `Change` of it."""

_GIVE_A_TIME = f"Give a time with {option('time')}"
_MOST_STATES_DECOMPOSED = 200


@dataclass(slots=True)
class LongRun:
    """The weight of each value, whether they are free of rounding, and the changes of state.

    `ends_in` lists the values among which it stays, if its best is not one of them.
    """

    weights: tuple[Number, ...]
    rational: bool
    changes: Sequence[Change] = ()
    ends_in: str | None = None


def has_steady_state(law: laws.Law) -> bool:
    """Whether a component can be solved without a time."""
    return not is_timed(law) or _never_fails(law) or _settling_law(law) is not None


def long_runs(components: Iterable[Component], check: Check) -> list[LongRun]:
    """For components that depend on time. Raises `ModelError` for one that does not settle."""
    known: dict[object, LongRun] = {}
    found = []
    for component in components:
        if (key := law_key(component.law)) not in known:
            check()
            known[key] = run = _long_run(component, check)
            if run.ends_in:
                notify(
                    f"{component.name} is never repaired to its best value: in steady state it "
                    f"stays in {run.ends_in}."
                )
        found.append(known[key])
    return found


def settling_time(components: Iterable[Component]) -> float:
    """About when the slowest chain is within a few thousandths of its steady state."""
    slowest = inf
    for law in {_settling_law(component.law) for component in components}:
        if law is None:
            continue
        chain, _ = own_chain(law, lambda: None)
        rates = chain.rates.astype(float)
        if chain.size > _MOST_STATES_DECOMPOSED:
            slowest = min(slowest, rates.min() / chain.size)
            continue
        generator = -np.diag(np.bincount(chain.sources, rates, chain.size))
        generator[chain.sources, chain.targets] = rates
        decays = np.sort(-np.linalg.eigvals(generator).real)
        slowest = min(slowest, max(decays[1], decays[-1] * 1e-15))
    return 6 / slowest


def changes_between(chain: Chain, shares: Any, levels: Sequence[int]) -> list[Change]:
    """How often a chain with these long-run shares passes from each level of states to another."""
    left, entered = np.array(levels)[[chain.sources, chain.targets]]
    moving = left != entered
    fluxes = (shares[chain.sources[moving]] * chain.rates[moving]).astype(float)
    totals: dict[tuple[int, int], float] = defaultdict(float)
    for a, b, flux in zip(
        *(x.tolist() for x in (left[moving], entered[moving], fluxes)), strict=True
    ):
        totals[a, b] += flux
    return [(a, b, flux) for (a, b), flux in totals.items() if flux]


def _never_fails(law: laws.Law) -> bool:
    units = laws.as_standby(law)
    return units is not None and not units.failure_rate


def _settling_law(law: laws.Law) -> laws.Markov | laws.Standby | None:
    """A repaired chain with the same steady state and the same frequency of changes."""
    match law:
        case laws.Markov() | laws.Standby():
            return law if is_repaired(law) else None
        case laws.Merged(inner):
            return _settling_law(inner)
        case laws.Renewal(life, repair_rate):
            # In the long run, only the means of the times up and down matter.
            mean = life.scale * Fraction(gamma(1 + 1 / life.shape))
            return laws.Markov(((0, repair_rate), (1 / mean, 0)))
        case laws.TimeFunction():
            return law.chain and _settling_law(law.chain)
        case laws.Fixed() | laws.Observed() | laws.Weibull() | laws.Lifetime() | laws.Unknown():
            return None
        case _:
            assert_never(law)


def _long_run(component: Component, check: Check) -> LongRun:
    own, size = component.law, len(component.values)
    if isinstance(own, laws.Markov) and size == 2 and own.rates[0][1]:
        return _up_and_down(own, rational=True)
    if _never_fails(own):
        return LongRun(laws.certain(size - 1, size).weights, True)
    law = _settling_law(own)
    if law is None:
        raise _unsettled(component)
    if isinstance(law, laws.Markov) and len(law.rates) == 2 == size:
        return _up_and_down(law, rational=_has_exact_rates(own))
    chain, states = own_chain(law, check)
    levels = laws.levels_of(own, states)
    ends_in = _ends_in(component, chain, levels)
    shares = steady_state(chain, check, MOST_EXACT_STEPS)
    row, is_exact = laws.merged_row(shares.tolist(), levels), shares.dtype == object
    changes = changes_between(chain, shares, levels)
    return LongRun(row if is_exact else as_weights(row), is_exact, changes, ends_in)


def _up_and_down(law: laws.Markov, *, rational: bool) -> LongRun:
    """Two states with repair, whose weights are the rates over a common denominator."""
    (_, repair), (failure, _) = law.rates
    (repairs, per), (failures, own_per) = repair.as_integer_ratio(), failure.as_integer_ratio()
    down, up = failures * per, repairs * own_per
    flux = down * repairs / ((down + up) * per)
    return LongRun((down, up), rational, ((0, 1, flux), (1, 0, flux)) if down else ())


def _has_exact_rates(law: laws.Law) -> bool:
    """The mean of a Weibull life is its scale times Γ(1 + 1 / shape), which floats round."""
    return not isinstance(law, laws.Renewal) or law.life.shape in (1, Fraction(1, 2))


def _unsettled(component: Component) -> ModelError:
    if is_repaired(component.law):
        problem = f"it depends on time, by a formula with no known steady state. {_GIVE_A_TIME}."
    else:
        problem = (
            "it depends on time and is not repaired, so there is no steady state to solve. "
            f"{_GIVE_A_TIME}, or use {option('mttf()')}."
        )
    return ModelError(problem, f"components.{component.name}")


def _ends_in(component: Component, chain: Chain, levels: Sequence[int]) -> str | None:
    classes = [sorted({levels[state] for state in closed}) for closed in chain.closed_classes]
    ends = ("{" + listed(number_text(component.values[s]) for s in c) + "}" for c in classes)
    if len(classes) > 1:
        raise ModelError(
            f"its chain has no unique steady state, since it never leaves the values {next(ends)}, "
            f"nor {next(ends)}. {_GIVE_A_TIME}, or add a rate that joins them.",
            f"components.{component.name}",
        )
    return None if classes[0][-1] == len(component.values) - 1 else next(ends)
