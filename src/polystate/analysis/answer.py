"""What `solve` and the curves return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

from polystate.model.model import Model
from polystate.model.vocabulary import PLAIN, Vocabulary, vocabulary
from polystate.result import Result

if TYPE_CHECKING:
    from polystate.analysis.distributions import Distributions

Probability: TypeAlias = float | Fraction
Method: TypeAlias = Literal["exact", "bounds", "sample"]
Measure: TypeAlias = Literal["reliability", "availability"]


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """Pairs (low, high) that are guaranteed to hold the exact figures."""

    reliability: tuple[float, float]
    unreliability: tuple[float, float]
    converged: bool
    """Whether they reached the tolerance, rather than a limit."""


@dataclass(frozen=True, kw_only=True)
class Interval:
    """Confidence intervals (low, high) around sampled estimates.

    A two-valued system has `reliability` and `unreliability`, and perhaps `expected_shortfall` and
    `fill_rate`; a many-valued one has `mean`.
    """

    confidence: float
    reliability: tuple[float, float] | None = None
    unreliability: tuple[float, float] | None = None
    expected_shortfall: tuple[float, float] | None = None
    fill_rate: tuple[float, float] | None = None
    mean: tuple[float, float] | None = None
    distribution: Mapping[int | float, tuple[float, float]] | None = None


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """How an estimate was made."""

    samples: int
    seed: int
    estimator: str


@dataclass(frozen=True, kw_only=True, eq=False)
class TimedResult(Result):
    """A result that says what its figures are called, and when they hold."""

    measure: Measure = "reliability"
    time: float | None = None
    steady_state: bool = False
    top_event: str | None = None
    words: Vocabulary = field(default=PLAIN, repr=False, compare=False)


class Setting(TypedDict):
    """The fields of `TimedResult`."""

    measure: Measure
    time: float | None
    steady_state: bool
    top_event: str | None
    words: Vocabulary


def setting(model: Model, distributions: "Distributions") -> Setting:
    """What to call figures that are made from these probabilities."""
    return Setting(
        measure=distributions.measure,
        time=distributions.time,
        steady_state=distributions.steady_state,
        top_event=model.top_event,
        words=vocabulary(model),
    )


@dataclass(frozen=True, kw_only=True)
class Answer(TimedResult):
    """The probability of each of a system's values, at one time. `System.solve` returns it.

    Attributes:
        reliability: The probability of success; None for a many-valued system.
        unreliability: That of failure, or of a fault tree's top event, to all its digits.
        distribution: The probability of each value. It is empty beside `bounds`, and where only
            the `mttf` could be given; then there is no `reliability` and no `mean` either.
        mean: The mean value.
        method: "exact", "bounds" or "sample".
        measure: "reliability", or "availability" if some component is repaired.
        time: None where nothing depends on time, and in `steady_state`.
        top_event: The name of a fault tree's top gate.
        demand: In a curve over demands, the one that it is for.
        failure_frequency: In steady state, how often a two-valued system fails. With it come
            `mean_up_time` and `mean_down_time`.
        mttf: The mean time to failure, if it was asked for.
        duration: Under cases with durations, their sum. With it comes `loss_of_load`, the time
            that is expected to fail (LOLE).
        expected_shortfall: If asked for, the mean of what is demanded and not delivered. With it
            come `fill_rate`, the share of the mean demand that is delivered, and with durations
            `unserved`, the shortfall over their whole time (EUE).
        cases: If asked for, the answer within each case, which has its `name` and its `duration`
            or `probability`.
        nodes: If asked for, the answer for each sink or terminal, by name.
        bounds: For the method "bounds".
        interval: For the method "sample", beside `sampling`.

    >>> import polystate as ps
    >>> ps.example("bridge").solve(demand=4, exact=True).reliability
    Fraction(5103, 25000)
    """

    view = "answer"

    method: Method = "exact"
    demand: int | float | None = None
    reliability: Probability | None = None
    unreliability: Probability | None = None
    distribution: Mapping[int | float, Probability]
    mean: Probability | None = None
    failure_frequency: float | None = None
    mean_up_time: float | None = None
    mean_down_time: float | None = None
    mttf: float | None = None
    name: str | None = None
    probability: Probability | None = None
    duration: Probability | None = None
    loss_of_load: Probability | None = None
    expected_shortfall: Probability | None = None
    fill_rate: Probability | None = None
    unserved: Probability | None = None
    cases: "Sequence[Answer] | None" = field(default=None, repr=False)
    nodes: "Mapping[str, Answer] | None" = None
    bounds: Bounds | None = None
    interval: Interval | None = None
    sampling: Sampling | None = None


class Curve(tuple[Answer, ...], Result):
    """A tuple of answers, over times or over demands.

    Attributes:
        mttf: The mean time to failure, if it was asked for.
        demand: In a curve over demands, the system's own, if it has one.

    >>> import polystate as ps
    >>> curve = ps.System(ps.Component("lamp", failure_rate=0.001)).curve([0, 1000])
    >>> [round(answer.reliability, 3) for answer in curve]
    [1.0, 0.368]
    """

    view = "curve"

    mttf: float | None = None
    demand: int | float | None = None
