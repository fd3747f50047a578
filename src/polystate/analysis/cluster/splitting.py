"""The exact answer on a cluster, by the Boole-Shannon expansion on a few components.

Each combination of their states gives a quotient model, which one worker solves. The parts depend
on the model alone, and are summed in one order, so any cluster gives the same digits.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from math import fsum, prod
from typing import Any

from polystate.analysis.answer import Probability
from polystate.analysis.cluster.tasks import gathered
from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.pivots import pivots
from polystate.model.changes.fixing import fixed
from polystate.model.model import Model
from polystate.model.numbers import Number

_MOST_PARTS = 16


def split_distribution(
    model: Model, distributions: Distributions, budget: Budget, client: Any, *, exact: bool = False
) -> tuple[list[Number], list[Probability]]:
    """The system's values and the probability of each, as floats or exact fractions."""
    chosen = pivots(model, _MOST_PARTS, budget)
    # The best states come first: they leave the most to solve.
    combinations = product(*(reversed(range(model.arities[index])) for index in chosen))
    parts = [dict(zip(chosen, states, strict=True)) for states in combinations]
    weights = [prod(distributions.rows[i][state] for i, state in part.items()) for part in parts]
    results = gathered(client, _solve_part, (model, distributions, exact), parts, budget)
    terms = defaultdict(list)
    for weight, distribution in zip(weights, results, strict=True):
        for value, probability in distribution.items():
            terms[value].append(weight * probability)
    values = sorted(terms)
    totals = [sum(terms[value]) if exact else min(fsum(terms[value]), 1.0) for value in values]
    return values, totals


def _solve_part(
    job: tuple[Model, Distributions, bool], states: Mapping[int, int], budget: Budget
) -> dict[Number, Any]:
    model, distributions, exact = job
    rows = [(1,) if index in states else row for index, row in enumerate(distributions.rows)]
    computation = Compiled(fixed(model, states)).computation(budget)
    probabilities: list[Probability]
    if exact:
        probabilities = [*computation.exact(rows, budget)]
    else:
        scenario = Distributions(rows).floats()[:, None]
        probabilities = computation.evaluate(scenario, budget)[:, 0].tolist()
    return dict(zip(computation.values, probabilities, strict=True))
