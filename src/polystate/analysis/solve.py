"""The exact answer."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import fsum, inf

from polystate.analysis.answer import Answer, Probability, setting
from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, ModelError, notify, option
from polystate.model.model import Model
from polystate.model.numbers import Number, plain

_DRIFT = 4e-16


def solve(
    compiled: Compiled, distributions: Distributions, budget: Budget, *, exact: bool = False
) -> Answer:
    """The probability of each of the system's values, as floats or exact fractions."""
    if exact and not distributions.rational:
        why = "with so large a chain" if distributions.steady_state else "at a given time"
        raise ModelError(
            f"{why} the components' probabilities are not fractions, so the answer is none "
            f"either. Leave out {option('exact', True)}."
        )
    computation = compiled.computation(budget)
    probabilities: Sequence[Probability]
    if exact:
        probabilities = computation.exact(distributions.rows, budget)
    else:
        probabilities = computation.evaluate(distributions.floats()[:, None], budget)[:, 0].tolist()
    found = answer(computation.values, probabilities, distributions, compiled.model)
    if distributions.steady_state and compiled.model.two_valued:
        return _with_frequency(found, compiled, distributions, budget)
    return found


def _with_frequency(
    found: Answer, compiled: Compiled, distributions: Distributions, budget: Budget
) -> Answer:
    from polystate.analysis.time.frequency import failure_frequency

    down, up = float(found.distribution[0]), float(found.distribution[1])
    try:
        frequency = (
            down and up and failure_frequency(compiled, distributions, budget, mostly_up=up > down)
        )
    except LimitError as error:
        notify(f"the failure frequency is left out, since {error.reason}.")
        return found

    def mean_stay(share: float) -> float | None:
        return share / frequency if frequency else inf if share else None

    return replace(
        found,
        failure_frequency=frequency,
        mean_up_time=mean_stay(up),
        mean_down_time=mean_stay(down),
    )


def answer(
    values: Sequence[Number],
    probabilities: Sequence[Probability],
    distributions: Distributions,
    model: Model,
) -> Answer:
    """An exact answer from the probability of each value; a two-valued system's are 0 and 1."""
    # Rounding in the inputs makes the total of many components drift from 1, and all with it.
    if isinstance(probabilities[0], float) and abs((total := fsum(probabilities)) - 1) > _DRIFT:
        probabilities = [probability / total for probability in probabilities]
    distribution: dict[int | float, Probability] = {}
    for value, probability in zip(map(plain, values), probabilities, strict=True):
        # Two exact values may round to one float.
        distribution[value] = distribution.get(value, 0) + probability
    terms = [value * p for value, p in zip(values, probabilities, strict=True)]
    return Answer(
        **setting(model, distributions),
        reliability=distribution[1] if model.two_valued else None,
        unreliability=distribution[0] if model.two_valued else None,
        distribution=distribution,
        mean=sum(terms) if isinstance(terms[0], Fraction) else fsum(terms),
    )
