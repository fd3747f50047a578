"""The minimum or maximum of independent variables.

Its diagram has a node for each value and an edge for each pair of values. Where those are many,
tail sums give the same probabilities in time linear in the values, and still subtract nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.numbers import Number


@dataclass(eq=False)
class ExtremeStage:
    """A `Stage` that finds the least of its variables' `ranks`, and gives ``labels[rank]``."""

    variables: tuple[int, ...]
    ranks: Sequence[NDArray[np.intp]]
    labels: NDArray[np.intp]
    _diagram: Diagram | None = field(default=None, repr=False)

    @property
    def outcomes(self) -> int:
        return len(self.labels)

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        # The labels rise or fall, so they are their own inverse.
        return reduce(_least, self._by_rank(probabilities, budget))[self.labels]

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        own, worths = list(self._by_rank(probabilities, budget)), weights[self.labels]
        highest = np.zeros(self.outcomes)
        highest[-1] = 1
        before = accumulate(own, _least, initial=highest)
        after = list(accumulate(reversed(own[1:]), _least, initial=highest))
        given = []
        for ranks, others in zip(self.ranks, map(_least, before, reversed(after)), strict=True):
            budget.check()
            lower = np.append(0, np.cumsum(others * worths)[:-1])
            given.append((lower + _at_least(others) * worths)[ranks])
        return np.concatenate(given)

    def diagram(self, budget: Budget) -> Diagram:
        if self._diagram is None:
            if 8 * self.outcomes * sum(map(len, self.ranks)) > budget.memory_limit:
                raise LimitError(
                    "a minimum or maximum has too many values for the memory limit", "memory"
                )
            so_far = np.arange(self.outcomes, dtype=np.uint32)[:, None]
            # Variables with the same values share their ranks, and so their layer.
            kinds = {id(ranks): ranks for ranks in self.ranks}.items()
            least = {kind: np.minimum(so_far, ranks.astype(np.uint32)) for kind, ranks in kinds}
            last = self.labels.astype(np.uint32)[least[id(self.ranks[-1])]]
            for layer in least.values():
                layer += self.outcomes
            layers = [*(least[id(ranks)] for ranks in self.ranks[:-1]), last]
            start = 2 * self.outcomes - 1
            self._diagram = Diagram.from_layers(
                self.variables, layers, self.outcomes, budget, start
            )
        return self._diagram

    def _by_rank(self, probabilities: Floats, budget: Budget) -> Iterator[Floats]:
        ends = accumulate(map(len, self.ranks))
        for ranks, end in zip(self.ranks, ends, strict=True):
            budget.check()
            masses = np.zeros((self.outcomes, *probabilities.shape[1:]))
            np.add.at(masses, ranks, probabilities[end - len(ranks) : end])
            yield masses


def extreme_stage(
    variables: Sequence[int],
    values: Sequence[tuple[Number, ...]],
    constants: Sequence[Number],
    *,
    greatest: bool,
) -> tuple[ExtremeStage, tuple[Number, ...]]:
    """The stage for the least or `greatest` of some variables and constants, and its values."""
    sign = -1 if greatest else 1
    rows = {own: [sign * value for value in own] for own in set(values)}
    ceiling = min([*map(max, rows.values()), *(sign * constant for constant in constants)])
    reached = sorted({min(value, ceiling) for row in rows.values() for value in row})
    places = {value: place for place, value in enumerate(reached)}
    ranked = {own: np.array([places[min(v, ceiling)] for v in row]) for own, row in rows.items()}
    ranks = [ranked[own] for own in values]
    stage = ExtremeStage(tuple(variables), ranks, np.arange(len(reached))[::sign])
    return stage, tuple(sign * value for value in reached[::sign])


def _at_least(masses: Floats) -> Floats:
    return np.cumsum(masses[::-1], axis=0)[::-1]


def _least(one: Floats, other: Floats) -> Floats:
    least = one * _at_least(other)
    least[:-1] += _at_least(one)[1:] * other[:-1]
    return least
