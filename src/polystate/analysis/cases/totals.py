"""The weighted mean of the groups' figures."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from polystate.analysis.batches import require_memory
from polystate.analysis.cases.distinct import Numbers
from polystate.analysis.cases.groups import CaseGroup, RowFigures
from polystate.analysis.cases.mixture import Mixture
from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.model.numbers import Number

# Beyond this many groups, what each has built is dropped once it has been used.
_MOST_KEPT = 256
_MOST_FIGURES = 1 << 21


@dataclass
class Totals:
    """The probability of each value and, under None, the expected shortfall.

    `mean` has these for each scenario. `each` has them for each distinct case, if asked for.
    """

    mean: dict[Number | None, Numbers] = field(default_factory=dict)
    each: dict[Number | None, Numbers] = field(default_factory=dict)

    @property
    def values(self) -> list[Number]:
        return sorted(key for key in self.mean if key is not None)

    def at(self, scenario: int) -> dict[Number | None, Any]:
        """The figures of one scenario."""
        return {key: row.item(scenario) for key, row in self.mean.items()}

    def table(self) -> Numbers:
        """The probability of each value (a row) in each scenario (a column)."""
        table = np.array([self.mean[value] for value in self.values])
        return table if table.dtype == object else np.minimum(table, 1)


@dataclass(frozen=True, eq=False)
class _Job:
    """`chances` are floats with a column for each scenario, or a list of exact rows."""

    starts: Any
    chances: Floats | list[tuple[Number, ...]]
    weights: Numbers
    joint: Numbers
    by_case: bool
    keeping: bool


def totals(
    mixture: Mixture,
    chances: Floats | list[tuple[Number, ...]],
    budget: Budget,
    *,
    by_case: bool = False,
    joint: Floats | None = None,
    client: Any = None,
) -> Totals:
    """From the probabilities of the mixture's components: exact rows, or columns of floats.

    The crews' `joint` states are the mixture's, unless given for each column. Groups are spread
    over the threads or a cluster, and are summed in one order.
    """
    groups, exact = mixture.groups, isinstance(chances, list)
    weights = mixture.cases.weights(exact=exact)
    joint = mixture.joint(exact=exact) if joint is None else joint
    job = _Job(mixture.starts, chances, weights, joint, by_case, len(groups) <= _MOST_KEPT)
    found: Iterable[_Part]
    if len(groups) == 1:
        found = [_part(job, groups[0], budget, client)]
    else:
        from polystate.analysis.cluster.threads import in_parallel

        found = in_parallel(client, _part, job, groups, budget)
    result = Totals()
    for mean, each in found:
        for key, figure in mean.items():
            result.mean[key] = result.mean.get(key, 0) + figure
        for keys, cases, table in each:
            for key, row in zip(keys, table, strict=True):
                if key not in result.each:
                    require_memory(
                        (len(result.each) + 1) * len(weights), 100, budget, "figures by case"
                    )
                    result.each[key] = 0 * weights
                np.add.at(result.each[key], cases, row)
    return result


def scenarios_at_once(mixture: Mixture) -> int:
    """How many scenarios to give to `totals` at a time."""
    sizes = [int(mixture.starts[-1]), len(mixture.joint()), *(len(g.cases) for g in mixture.groups)]
    return max(_MOST_FIGURES // max(*sizes, 128), 1)


_Part = tuple[dict[Number | None, Numbers], list[tuple[Any, Any, Numbers]]]


def _part(job: _Job, group: CaseGroup, budget: Budget, client: Any = None) -> _Part:
    if not job.keeping:
        group = group.unbuilt()
    if isinstance(job.chances, list):
        keys, mean, each = _summed(job, group, group.exact_figures(job.chances, budget), job.joint)
        return dict(zip(keys, mean, strict=True)), each
    means, width = [], group.at_once(budget, client)
    for first in range(0, max(job.chances.shape[1], 1), width):
        some = slice(first, first + width)
        pieces = group.figures(job.starts, job.chances[:, some], budget, client)
        joint = job.joint[:, some] if job.joint.shape[1] > 1 else job.joint
        keys, mean, each = _summed(job, group, pieces, joint)
        means.append(mean)
    return dict(zip(keys, np.hstack(means), strict=True)), each


def _summed(
    job: _Job, group: CaseGroup, pieces: Iterable[RowFigures], joint: Numbers
) -> tuple[tuple[Number | None, ...], Numbers, list[tuple[Any, Any, Numbers]]]:
    shares = group.shares_in(joint)
    weights = job.weights[group.cases, None] * shares
    mean: Any = 0
    each = []
    for rows, keys, table in pieces:
        mean += (table * weights[rows]).sum(axis=1)
        if job.by_case:
            each.append((keys, group.cases[rows], table[:, :, 0] * shares[rows, 0]))
    return keys, mean, each
