"""How sure the answer is, when components are known only by counts of the states seen."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from polystate.analysis.answer import Answer
from polystate.analysis.batches import require_memory
from polystate.analysis.cases.distinct import duration_of
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.scenarios import Scenarios, scenario_table, scenarios_of
from polystate.analysis.solve import answer, with_load
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError
from polystate.model.laws import Observed
from polystate.model.numbers import whole_number
from polystate.result import Result

PRIOR = "Jeffreys, Dirichlet(1/2, ..., 1/2)"
LEVELS = (0.025, 0.05, 0.5, 0.95, 0.975)
SAMPLES, SEED = 10_000, 0
_PRIOR_COUNT = 0.5


@dataclass(frozen=True)
class Posterior:
    """The mean of a figure over the draws, and its quantiles by level."""

    mean: float
    quantiles: Mapping[float, float]


@dataclass(frozen=True, kw_only=True, eq=False)
class Uncertainty(Result):
    """The `answer` at the observed proportions, and the posterior of its figures.

    A two-valued system has `reliability` and `unreliability`, and `loss_of_load` under cases with
    durations. Every system has `mean`, and for
    each value the probability of reaching it, `at_least`. `draws` has every sample's answer.

    >>> import polystate as ps
    >>> result = ps.System(ps.Component("pump", observed=[2, 18])).uncertainty()
    >>> result.answer.reliability, round(result.reliability.quantiles[0.025], 1)
    (0.9, 0.7)
    """

    view = "uncertainty"

    answer: Answer
    prior: str
    samples: int
    seed: int
    reliability: Posterior | None
    unreliability: Posterior | None
    mean: Posterior
    at_least: Mapping[int | float, Posterior]
    draws: Scenarios
    loss_of_load: Posterior | None = None


def uncertainty(
    compiled: Compiled,
    time: object,
    budget: Budget,
    *,
    samples: int | None = None,
    seed: int | None = None,
    client: Any = None,
) -> Uncertainty:
    """Draw the observed components' probabilities, and solve exactly for each draw.

    Members of a group were declared by one record of counts, and so share each draw.
    """
    count = whole_number(SAMPLES if samples is None else samples, "samples", 2)
    seed = whole_number(SEED if seed is None else seed, "seed", 0)
    require_memory(count, 48, budget)
    model, mixture = compiled.model, mixture_of(compiled, budget, time=time)
    distributions = mixture.distributions(budget)
    records: dict[int, tuple[Floats, list[int]]] = {}
    for start, component in zip(mixture.starts.tolist(), mixture.components, strict=False):
        if isinstance(law := component.law, Observed):
            shapes = np.array(law.counts, float) + _PRIOR_COUNT
            records.setdefault(id(law), (shapes, []))[1].append(start)
    if not records:
        raise ModelError(
            "no component is given by observed counts, so none is uncertain. Write one as "
            "{ observed = [2, 5, 93] }."
        )
    # With a stream for each record, the draws do not depend on how they are split into batches.
    generators = np.random.default_rng(seed).spawn(len(records))
    proportions = distributions.floats()[:, None]

    def batch(some: slice) -> Floats:
        """Scenario 0 is at the observed proportions, and the others are drawn."""
        columns = np.repeat(proportions, some.stop - some.start, axis=1)
        drawn = columns[:, int(some.start == 0) :]
        for generator, (shapes, starts) in zip(generators, records.values(), strict=True):
            rows = generator.dirichlet(shapes, drawn.shape[1]).T
            for start in starts:
                drawn[start : start + len(shapes)] = rows
        return columns

    values, table = scenario_table(mixture, count + 1, batch, budget, client)
    observed = answer(values, table[:, 0].tolist(), distributions, model)
    duration = duration_of(model)
    draws = scenarios_of(values, table[:, 1:], distributions, model)
    at_least, reached = {}, np.zeros(count)
    for value in sorted(draws.distribution, reverse=True):
        budget.check()
        reached = np.minimum(reached + draws.distribution[value], 1)
        at_least[value] = _posterior(reached)
    return Uncertainty(
        answer=with_load(observed, duration),
        prior=PRIOR,
        samples=count,
        seed=seed,
        reliability=at_least[1] if model.two_valued else None,
        unreliability=_posterior(draws.distribution[0]) if model.two_valued else None,
        mean=_posterior(draws.mean),
        at_least=dict(reversed(at_least.items())),
        draws=draws,
        loss_of_load=_posterior(duration * draws.distribution[0])
        if duration and model.two_valued
        else None,
    )


def _posterior(draws: Floats) -> Posterior:
    quantiles = np.quantile(draws, LEVELS).tolist()
    return Posterior(float(draws.mean()), dict(zip(LEVELS, quantiles, strict=True)))
