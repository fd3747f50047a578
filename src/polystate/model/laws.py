"""How a component's probabilities are given: fixed, observed, or as a function of time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from typing import Any, TypeAlias, assert_never, cast

from polystate.errors import ModelError, shown
from polystate.model.numbers import (
    Number,
    exact,
    exact_list,
    is_list,
    non_negative,
    normalized,
    number_text,
    ratio,
)

SUM_TOLERANCE = Fraction(1, 10**9)


@dataclass(frozen=True, slots=True)
class Fixed:
    """Probabilities in proportion to some weights, worst state first.

    What is read has whole weights with no common factor, since fractions are slow to make.
    """

    weights: tuple[Number, ...]

    @property
    def probabilities(self) -> tuple[Number, ...]:
        """They sum to exactly 1."""
        return normalized(self.weights)


@dataclass(frozen=True, slots=True)
class Observed:
    """How often each state was seen."""

    counts: tuple[Number, ...]


@dataclass(frozen=True, slots=True)
class Markov:
    """A chain that starts in its best state; ``rates[i][j]`` leads from i to j, and i to i is 0.

    An exponential component, with or without repair, is a chain of two states.
    """

    rates: tuple[tuple[Number, ...], ...]


@dataclass(frozen=True, slots=True)
class Standby:
    """Like units with constant rates, all sound at first. Its state is the number that run.

    At most `running` run and at most `crews` are under repair; None means all of them. The other
    sound units wait, fail at `standby_rate`, and fail to start with probability `start_failure`.
    """

    count: int
    failure_rate: Number
    repair_rate: Number
    running: int | None = None
    standby_rate: Number = 0
    start_failure: Number = 0
    crews: int | None = None

    @property
    def places(self) -> int:
        """The most units that run at once."""
        return self.running or self.count


@dataclass(frozen=True, slots=True)
class Weibull:
    """Two states and no repair: it works at time t with probability exp(-(t / scale) ** shape)."""

    shape: Number
    scale: Number


@dataclass(frozen=True, slots=True)
class Renewal:
    """Two states: a Weibull life, and a repair that makes it as good as new."""

    life: Weibull
    repair_rate: Number


@dataclass(frozen=True, slots=True)
class Lifetime:
    """Two states and no repair, from a frozen SciPy distribution of the time to failure."""

    distribution: Any


@dataclass(frozen=True, slots=True)
class TimeFunction:
    """Two states, by any function (that pickles) from a time to (failed, working).

    `chain` is the one that it follows from another start, if any, and so gives its steady state.
    """

    at: Callable[[float], tuple[float, float]]
    repaired: bool
    chain: Markov | None = None


@dataclass(frozen=True, slots=True)
class Unknown:
    """Two states with no probabilities, so that only questions of structure have answers."""


@dataclass(frozen=True, slots=True)
class Merged:
    """A law some of whose states share a value: its state i is the component's ``levels[i]``."""

    law: "Law"
    levels: tuple[int, ...]


Timed: TypeAlias = Markov | Standby | Weibull | Renewal | Lifetime | TimeFunction
Law: TypeAlias = Fixed | Observed | Timed | Unknown | Merged


def state_count(law: Law) -> int:
    """The number of states that a law speaks of."""
    match law:
        case Fixed():
            return len(law.weights)
        case Markov():
            return len(law.rates)
        case Observed():
            return len(law.counts)
        case Standby():
            return law.places + 1
        case Merged(_, levels):
            return levels[-1] + 1
        case Weibull() | Renewal() | Lifetime() | TimeFunction() | Unknown():
            return 2
        case _:
            assert_never(law)


def unmerged(law: Law) -> Law:
    """The law, with all of its states told apart."""
    return law.law if isinstance(law, Merged) else law


def levels_of(law: Law, states: Iterable[int]) -> list[int]:
    """The component's state for each of some states of the `unmerged` law."""
    return [law.levels[state] for state in states] if isinstance(law, Merged) else list(states)


def is_timed(law: Law) -> bool:
    """Whether a law depends on time."""
    return isinstance(unmerged(law), Timed)


def is_repaired(law: Law) -> bool:
    """Whether a component with this law can return to a better state."""
    match law:
        case Markov():
            return any(any(row[state + 1 :]) for state, row in enumerate(law.rates))
        case Standby() | Renewal():
            return law.repair_rate > 0
        case TimeFunction():
            return law.repaired
        case Merged(inner):
            return is_repaired(inner)
        case Fixed() | Observed() | Weibull() | Lifetime() | Unknown():
            return False
        case _:
            assert_never(law)


def constant_row(law: Law) -> tuple[Number, ...] | None:
    """The probabilities of a law that does not depend on time."""
    weights = constant_weights(law)
    return normalized(weights) if weights else None


def constant_weights(law: Law) -> tuple[Number, ...]:
    """Numbers in proportion to a law's probabilities; none if these depend on time."""
    if isinstance(law, Fixed):
        return law.weights
    if isinstance(law, Observed):
        return law.counts
    if isinstance(law, Merged) and (weights := constant_weights(law.law)):
        return merged_row(weights, law.levels)
    return ()


def merged_row(row: Iterable[Any], levels: Sequence[int]) -> tuple[Any, ...]:
    """The probability of each level, from that of each state."""
    totals = [0] * (max(levels) + 1)
    for level, probability in zip(levels, row, strict=True):
        totals[level] += probability
    return tuple(totals)


def as_standby(law: Law) -> Standby | None:
    """A law of two-state units with constant rates, as a group of one or more; else None."""
    match law := unmerged(law):
        case Markov(((_, repair_rate), (failure_rate, _))):
            return Standby(1, failure_rate, repair_rate)
    return law if isinstance(law, Standby) else None


def certain(state: int, states: int) -> Fixed:
    """All probability on one of so many states."""
    return Fixed((0,) * state + (1,) + (0,) * (states - state - 1))


def fixed(probabilities: object, *, normalize: bool = False) -> Fixed:
    """From a list of probabilities, or the one probability that a two-state component works."""
    if not is_list(probabilities):
        return working(probabilities)
    ratios = list(map(ratio, cast("Iterable[object]", probabilities)))
    if not ratios:
        raise ModelError("the list of probabilities is empty. Give one for each value.")
    unit = lcm(*[below for _, below in ratios])
    weights = tuple([above * (unit // below) for above, below in ratios])
    if min(weights) < 0:
        raise _no_probability(Fraction(next(w for w in weights if w < 0), unit))
    if (total := sum(weights)) == unit:
        return Fixed(weights)
    if total == 0:
        raise ModelError("probabilities sum to 0, not 1. Correct them.")
    if not normalize and abs(total - unit) > SUM_TOLERANCE * unit:
        raise ModelError(
            f"probabilities sum to {total / unit:.12g}, not 1. "
            "Correct them, or set normalize = true."
        )
    factor = gcd(*weights)
    return Fixed(tuple([weight // factor for weight in weights]))


def working(probability: object) -> Fixed:
    """Two states, from the probability of the better."""
    above, below = ratio(probability)
    if not 0 <= above <= below:
        raise _no_probability(Fraction(above, below))
    return Fixed((below - above, above))


def failing(probability: object) -> Fixed:
    """Two states, given from the failure side."""
    return Fixed(working(probability).weights[::-1])


def observed(counts: object) -> Observed:
    """From counts of the states seen."""
    given = exact_list(counts, "observed")
    if any(count < 0 or count.denominator != 1 for count in given) or not any(given):
        raise ModelError(
            "observed holds counts of the states seen. Give whole numbers, 0 or more, not all 0."
        )
    return Observed(given)


def exponential(failure_rate: object, repair_rate: object | None) -> Markov:
    """Two states with constant rates."""
    repair = 0 if repair_rate is None else non_negative(repair_rate, "repair_rate")
    return Markov(((0, repair), (non_negative(failure_rate, "failure_rate"), 0)))


def markov(rates: object) -> Markov:
    """From a square matrix of rates, whose diagonal is 0 or that of a generator."""
    if not is_list(rates):
        raise ModelError(f"rates must be a square list of rows, not {shown(rates)}.")
    assert isinstance(rates, Iterable)
    rows = [list(exact_list(row, "each row of rates")) for row in rates]
    if not rows or any(len(row) != len(rows) for row in rows):
        raise ModelError("rates is not square. Give one row and one column for each state.")
    for i, row in enumerate(rows):
        diagonal, row[i] = row[i], 0
        for j, rate in enumerate(row):
            non_negative(rate, f"rates[{i}][{j}]")
        if diagonal and abs(Fraction(diagonal + sum(row))) > SUM_TOLERANCE * sum(row):
            raise ModelError(
                f"rates[{i}][{i}] is {number_text(diagonal)}, but no rate leads from a state to "
                "itself. Write 0 there."
            )
    return Markov(tuple(map(tuple, rows)))


def weibull(parameters: object) -> Weibull:
    """From a mapping of shape and scale."""
    if not isinstance(parameters, Mapping) or set(parameters) != {"shape", "scale"}:
        got = list(parameters) if isinstance(parameters, Mapping) else parameters
        raise ModelError(
            f"weibull takes a shape and a scale, not {shown(got)}. "
            "Write weibull = { shape = 2, scale = 100 }."
        )
    shape, scale = exact(parameters["shape"]), exact(parameters["scale"])
    if min(float(shape), float(scale)) <= 0:
        raise ModelError("a Weibull shape and scale must both be above 0. Correct them.")
    return Weibull(shape, scale)


def renewal(life: Weibull, repair_rate: Number) -> Renewal:
    """A life with repair, whose mean must be in range."""
    if life.shape < Fraction(1, 100):
        raise ModelError("with repair, a Weibull shape must be 0.01 or more. Correct it.")
    return Renewal(life, repair_rate)


def lifetime(distribution: Any) -> Lifetime:
    """From a frozen SciPy distribution."""
    try:
        at_start = float(distribution.cdf(0.0)) + float(distribution.sf(0.0))
    except (AttributeError, TypeError, ValueError):
        at_start = 0.0
    if not abs(at_start - 1) < 1e-6:
        raise ModelError(
            "lifetime must be a frozen SciPy distribution with valid parameters, such as "
            "scipy.stats.lognorm(0.5, scale=1000)."
        )
    return Lifetime(distribution)


def _no_probability(number: Number) -> ModelError:
    return ModelError(
        f"{number_text(number)} is not a probability. Give a number from 0 to 1, or a "
        'percentage such as "95%".'
    )
