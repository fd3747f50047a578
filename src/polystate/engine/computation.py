"""A system as a tree of stages: what every numeric analysis talks to."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import prod

import numpy as np
from numpy.typing import NDArray

from polystate import _kernel
from polystate.engine import residues
from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats, Stage
from polystate.errors import LimitError
from polystate.model.numbers import Number, common_denominator

_MOST_BYTES_AT_ONCE = 32 << 20


@dataclass(frozen=True, eq=False)
class Computation:
    """Stages that turn the components' probabilities into those of the system's `values`.

    Variables 0 … n - 1 are the components, and variable n + i is the outcome of stage i. At most
    one stage reads each variable, so what a stage reads is independent; every stage but the last
    is read. The last stage's outcomes stand for `values`, which rise: (0, 1) for a two-valued
    system. Probabilities have one row for each state of each component, in order.
    """

    arities: tuple[int, ...]
    stages: tuple[Stage, ...]
    values: tuple[Number, ...]

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        """The probability of each value (a row) in each scenario (a column)."""
        result = np.empty((len(self.values), probabilities.shape[1]))
        width = self.scenarios_at_once(budget)
        for first in range(0, probabilities.shape[1], width):
            some = slice(first, first + width)
            table = self._forward(probabilities[:, some], self.stages, budget)
            np.minimum(table[self._offsets[-2] :], 1.0, out=result[:, some])
        return result

    def scenarios_at_once(self, budget: Budget) -> int:
        """How many scenarios make a batch whose tables take a small share of the memory."""
        room = min((budget.memory_limit - budget.memory_used) // 16, _MOST_BYTES_AT_ONCE)
        width = max(room // (8 * int(self._offsets[-1])), 1)
        # The kernel takes eight at a time.
        return width if width < 8 else width - width % 8

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        """In one scenario, for each state: the expectation of ``weights[value]`` given it.

        With weights that are not negative, nothing is subtracted, so small results keep their
        digits and an impossible event gives exactly 0. Differences of these are the gradient.
        """
        table = self._forward(probabilities[:, None], self.stages[:-1], budget)[:, 0]
        given = np.full(len(table), np.nan)
        given[self._offsets[-2] :] = weights
        for index in reversed(range(len(self.stages))):
            rows = self._rows[index]
            own = given[self._outcome_rows[index]]
            given[rows] = self.stages[index].conditionals(table[rows], own, budget)
        given = given[: len(probabilities)]
        if (unread := np.isnan(given)).any():
            given[unread] = weights @ self.evaluate(probabilities[:, None], budget)[:, 0]
        return given

    def conditional_parts(
        self, probabilities: Floats, weights: Floats, budget: Budget, *, paired: bool = False
    ) -> tuple[Floats, Floats]:
        """`conditionals` for several columns at once, each as a sum ``own + common``.

        Importance is a difference between two states of a component. If the expectation is 0.5
        whatever its state and the state adds only 1e-20, subtracting would give 0. So `common`
        holds what is the same for all of a variable's states, and only `own` is ever subtracted.

        If `paired`, columns 2i and 2i + 1 have the same probabilities, and weights with a constant
        sum, such as those of success and of failure. A difference between two outcomes is then the
        same in both but for its sign, and is taken from the one in which it has more digits.
        """
        table = self._forward(probabilities, self.stages[:-1], budget)
        parts = np.zeros((2, *table.shape))
        own, common = parts
        # NaN marks a variable that no stage has read yet.
        own[self._offsets[-2] :], common[: self._offsets[-2]] = weights, np.nan
        for index in reversed(range(len(self.stages))):
            rows, outcomes = self._rows[index], self._outcome_rows[index]
            # The least weight of the stage's outcomes comes whatever its variables do, so it is
            # common to them. Only the excess over it is passed back through the stage.
            split = _kernel.above_floor(own[outcomes], paired, budget)
            excess, floor = split[:-1], split[-1]
            found = _stage_parts(self.stages[index], table.take(rows, 0), excess, budget)
            found[1] += common[outcomes.start] + floor
            parts[:, rows] = found
        own, common = parts[:, : len(probabilities)]
        if (unread := np.isnan(common[:, 0])).any():
            # A component that no stage reads has the system's plain expectation in every state.
            if unread.all():
                common[:] = (weights * self.evaluate(probabilities, budget)).sum(axis=0)
            else:
                # Any component that is read gives the expectation, without another pass.
                rows = self.rows_of([int(self._offsets.searchsorted(unread.argmin()))])
                common[unread] = (probabilities[rows] * (own[rows] + common[rows])).sum(axis=0)
        return own, common

    def exact(self, probabilities: Sequence[Sequence[Number]], budget: Budget) -> list[Fraction]:
        """The exact probability of each value, from a row of exact ones for each component."""
        diagrams = [stage.diagram(budget) for stage in self.stages]
        read = {variable for stage in self.stages for variable in stage.variables}
        rows = [tuple(row) if i in read else (0,) * len(row) for i, row in enumerate(probabilities)]
        # Every answer is a whole number over this denominator. That number is found modulo several
        # primes, in machine words, and put together by the Chinese remainder theorem.
        denominator = prod(map(common_denominator, rows))
        flat = [probability for row in rows for probability in row]

        def modulo(moduli: list[int]) -> NDArray[np.uint64]:
            table = np.zeros((self._offsets[-1], len(moduli)), np.uint64)
            table[: len(flat)] = residues.of(flat, moduli, budget)
            for index, diagram in enumerate(diagrams):
                table[self._outcome_rows[index]] = diagram.core.evaluate_residues(
                    table[self.rows_of(diagram.variables)], moduli, budget
                )
            return table[self._offsets[-2] :]

        numerators = residues.numerators(modulo, denominator, denominator, budget)
        return [Fraction(numerator, denominator) for numerator in numerators]

    @cached_property
    def _offsets(self) -> NDArray[np.intp]:
        return np.cumsum([0, *self.arities, *(stage.outcomes for stage in self.stages)])

    @cached_property
    def _rows(self) -> list[NDArray[np.intp]]:
        return [self.rows_of(stage.variables) for stage in self.stages]

    def rows_of(self, variables: Sequence[int]) -> NDArray[np.intp]:
        """Where the states of some variables are among the probabilities."""
        indices = np.array(variables, np.intp)
        starts = self._offsets[indices]
        sizes = self._offsets[indices + 1] - starts
        rows: NDArray[np.intp] = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        return rows + np.arange(len(rows))

    @cached_property
    def _outcome_rows(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise(self._offsets[len(self.arities) :].tolist())]

    def _forward(self, probabilities: Floats, stages: Sequence[Stage], budget: Budget) -> Floats:
        table = np.zeros((self._offsets[-1], probabilities.shape[1]))
        table[: len(probabilities)] = probabilities
        for index, stage in enumerate(stages):
            table[self._outcome_rows[index]] = stage.evaluate(
                table.take(self._rows[index], 0), budget
            )
        return table


def _stage_parts(stage: Stage, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
    """A diagram takes all columns in one pass, and any other stage one at a time."""
    if diagram := _built_diagram(stage):
        return diagram.core.conditional_parts(probabilities, weights, budget)
    parts = np.zeros((2, *probabilities.shape))
    for column in range(probabilities.shape[1]):
        chances, column_weights = probabilities[:, column].copy(), weights[:, column].copy()
        parts[0, :, column] = stage.conditionals(chances, column_weights, budget)
        # A sweep keeps its diagram if there is room for it.
        if column == 0 and probabilities.shape[1] > 1 and (diagram := _built_diagram(stage)):
            return diagram.core.conditional_parts(probabilities, weights, budget)
    return parts


def _built_diagram(stage: Stage) -> Diagram | None:
    """The stage's diagram, if it is built already: a budget of nothing lets it build none."""
    if isinstance(stage, Diagram):
        return stage
    try:
        return stage.diagram(Budget(0, 0, 1, lambda _: None))
    except LimitError:
        return None
