"""The exact answer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import fsum, inf
from typing import Any

from polystate.analysis.answer import Answer, Probability, setting
from polystate.analysis.cases.distinct import duration_of
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.cases.totals import totals
from polystate.analysis.distributions import Distributions, distributions_at
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, ModelError, notify, option
from polystate.model.model import Model
from polystate.model.numbers import Number, plain

_DRIFT = 4e-16


def solve(
    compiled: Compiled,
    time: object,
    budget: Budget,
    *,
    exact: bool = False,
    shortfall: bool = False,
    by_case: bool = False,
    frequency: bool = False,
    client: Any = None,
) -> Answer:
    """The probability of each of the system's values, as floats or exact fractions.

    In steady state, the failure `frequency` is added where the model has one.
    """
    model = compiled.model
    mixture = mixture_of(compiled, budget, time=time, shortfall=shortfall, exact=exact)
    now = mixture.distributions(budget)
    chances = chances_of(now, exact=exact)
    frequency &= now.steady_state and model.two_valued and not model.varies
    if client is not None and not (model.varies or model.crews or shortfall):
        from polystate.analysis.cluster.splitting import split_distribution

        if frequency:
            notify("the failure frequency is left out, since it needs the model in one piece.")
        return answer(*split_distribution(model, now, budget, client, exact=exact), now, model)
    found = totals(mixture, chances, budget, by_case=by_case, client=client)
    mean_demand = mixture.cases.mean_demand(exact=exact) if shortfall else None
    result = answer_of_figures(
        found.at(0), now, model, duration_of(model, exact=exact), mean_demand
    )
    if by_case:
        from polystate.analysis.cases.by_case import CaseAnswers

        result = replace(result, cases=CaseAnswers(mixture, found, now, shortfall=shortfall))
    if frequency:
        if mixture.components != model.components:
            now = distributions_at(model.components, None, budget)
        return _with_frequency(result, compiled, now, budget)
    return result


def chances_of(now: Distributions, *, exact: bool) -> Any:
    """The probabilities as `totals` takes them."""
    if not exact:
        return now.floats()[:, None]
    if not now.rational:
        why = "with a Weibull life, or so large a chain," if now.steady_state else "at a given time"
        raise ModelError(
            f"{why} the components' probabilities are not fractions, so the answer is none "
            f"either. Leave out {option('exact', True)}."
        )
    return list(now.rows)


def answer_of_figures(
    figures: Mapping[Number | None, Probability],
    distributions: Distributions,
    model: Model,
    duration: Probability | None = None,
    mean_demand: Probability | None = None,
) -> Answer:
    """An answer from the figures of `Totals`. With the mean demand, it has the shortfall too."""
    values = sorted(key for key in figures if key is not None)
    found = answer(values, [figures[value] for value in values], distributions, model)
    return with_load(found, duration, None if mean_demand is None else figures[None], mean_demand)


def with_load(
    found: Answer,
    duration: Probability | None,
    shortfall: Probability | None = None,
    mean_demand: Probability | None = None,
) -> Answer:
    """The answer with the figures that follow from a duration and a shortfall."""
    if duration is None and shortfall is None:
        return found

    def over_time(figure: Probability | None) -> Probability | None:
        return None if duration is None or figure is None else duration * figure

    fill_rate = None
    if shortfall is not None and mean_demand is not None and mean_demand > 0:
        fill_rate = (mean_demand - shortfall) / mean_demand
    return replace(
        found,
        duration=duration,
        loss_of_load=over_time(found.unreliability),
        expected_shortfall=shortfall,
        fill_rate=fill_rate,
        unserved=over_time(shortfall),
    )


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
    distribution = {v: min(p, 1.0) if isinstance(p, float) else p for v, p in distribution.items()}
    terms = [value * p for value, p in zip(values, probabilities, strict=True)]
    return Answer(
        **setting(model, distributions),
        reliability=distribution[1] if model.two_valued else None,
        unreliability=distribution[0] if model.two_valued else None,
        distribution=distribution,
        mean=sum(terms) if isinstance(terms[0], Fraction) else fsum(terms),
    )
