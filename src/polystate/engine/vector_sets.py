"""The minimal path vectors or maximal failing vectors of a diagram, held as a diagram too."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import inf, isfinite, log, prod

import numpy as np

from polystate import _kernel
from polystate.engine import residues
from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.model.numbers import Number


@dataclass(frozen=True, eq=False)
class VectorSet:
    """A zero-suppressed diagram of vectors. With `cuts`, it numbers states from the best down."""

    suppressed: Diagram
    cuts: bool

    def count(self, budget: Budget) -> int:
        """The number of vectors, which is that of the paths to outcome 1."""
        core, states = self.suppressed.core, sum(self.suppressed.arities)
        rough = float(core.evaluate(np.ones((states, 1)), budget)[1, 0])
        if rough < 2**52:
            return int(rough)
        return residues.numerators(
            lambda moduli: core.evaluate_residues(
                np.ones((states, len(moduli)), np.uint64), moduli, budget
            )[1:],
            1,
            2 * int(rough) if isfinite(rough) else prod(self.suppressed.arities),
            budget,
        )[0]

    def departures(self) -> Iterator[dict[int, int]]:
        """For each vector, the state of each variable above its worst (or below its best)."""
        diagram = self.suppressed
        branches: dict[int, list[tuple[int, tuple[tuple[int, int], ...]]]] = {}
        path: list[tuple[int, int]] = []
        waiting: list[tuple[int, int, tuple[tuple[int, int], ...]]] = []
        if diagram.root:
            waiting.append((diagram.root, 0, ()))
        while waiting:
            node, length, step = waiting.pop()
            path[length:] = step
            if node == 1:
                yield dict(path)
                continue
            if node not in branches:
                variable, children = diagram.variables[diagram.level(node)], diagram.children(node)
                best = len(children) - 1
                branches[node] = [
                    (child, ((variable, best - state if self.cuts else state),) if state else ())
                    for state, child in enumerate(children)
                    if child
                ]
            waiting.extend((child, len(path), step) for child, step in branches[node])

    def up_to_order(self, order: int, budget: Budget) -> "VectorSet":
        """The vectors in which at most so many two-state variables depart."""
        variables = self.suppressed.variables
        core = _kernel.sets_up_to(self.suppressed.core, min(order, len(variables)), budget)
        return VectorSet(Diagram(variables, core), self.cuts)

    def likeliest(
        self, chances: Sequence[Number], least: Number, most: int, budget: Budget
    ) -> list[list[int]]:
        """The two-state variables that depart in each of the `most` likeliest vectors.

        ``chances[v]`` is the probability that v departs. Vectors that are less likely than `least`
        by more than rounding are left out.
        """
        variables = self.suppressed.variables
        weights = [_logarithm(chances[variable]) for variable in variables]
        floor = _logarithm(least) - 1e-10
        found = _kernel.heaviest_sets(self.suppressed.core, weights, floor, most, budget)
        words = iter(found.tolist())
        return [[variables[level] for level in islice(words, size)] for size in words]

    def involving(self, variable: int, budget: Budget) -> Diagram:
        """The function that is 1 where some vector that departs in this variable is met.

        A path vector is met at or above it, and a failing vector at or below it.
        """
        level = self.suppressed.variables.index(variable)
        core = _kernel.above_vectors_using(self.suppressed.core, level, budget)
        met = Diagram(self.suppressed.variables, core)
        return met.relabelled([0, 1], 2, budget, reverse=True) if self.cuts else met


def vector_set(monotone: Diagram, budget: Budget, *, cuts: bool = False) -> VectorSet:
    """From the diagram of a two-valued function that is known to be monotone."""
    if cuts:
        monotone = monotone.relabelled([1, 0], 2, budget, reverse=True)
    core = _kernel.minimal_vectors(monotone.core, budget)
    return VectorSet(Diagram(monotone.variables, core), cuts)


def _logarithm(probability: Number) -> float:
    """Also of one that is too small for a float."""
    if probability > 1e-300:
        return log(probability)
    return log(probability.numerator) - log(probability.denominator) if probability else -inf
