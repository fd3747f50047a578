"""The union of a delivery network's path vectors, as a diagram or as a factored formula.

A long, narrow network has a small diagram and a huge formula. One with densely linked tiers has a
formula that is many times quicker to make, but only a diagram answers structural questions.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats, Stage
from polystate.engine.vectors import paths_diagram
from polystate.errors import LimitError
from polystate.model.structures import States

# Steps of the sweep that makes the diagram. It gets these at once, and later about a tenth of the
# time that factoring takes, and a quarter of that spent on evaluating the formula.
_FIRST_STEPS = 2e6
_STEPS_TO_A_TERM, _STEPS_TO_A_NODE = 0.5, 0.04


def union_of(
    rows: States, variables: Sequence[int], arities: Sequence[int], budget: Budget
) -> Stage:
    """Whether some row is met. Column i is ``variables[i]``, in a good order for a diagram."""
    minimal = rows[_kernel.minimal_rows(rows, arities, budget)]
    union = _Union(minimal, tuple(variables), tuple(arities))
    return union.diagram(budget) if union.sweeps_within(_FIRST_STEPS, budget) else union


class _Union:
    """It makes either form only when asked, and keeps the diagram alone once it has one."""

    outcomes = 2

    def __init__(self, rows: States, variables: tuple[int, ...], arities: tuple[int, ...]) -> None:
        self.variables = variables
        self._rows, self._arities = rows, arities
        self._diagram: Diagram | None = None
        self._formula: _kernel.Factored | None = None
        self._steps_tried = self._steps_earned = 0.0

    def sweeps_within(self, steps: float, budget: Budget) -> bool:
        """Try for the diagram, unless about as many steps have failed before."""
        if self._diagram is None and steps > 3 * self._steps_tried:
            try:
                self._sweep(steps, budget)
            except LimitError as error:
                if error.kind != "memory":
                    raise
            self._steps_tried = steps
        return self._diagram is not None

    def _sweep(self, steps: float, budget: Budget) -> None:
        if (core := _kernel.sweep_vectors(self._rows, self._arities, steps, budget)) is not None:
            self._diagram, self._formula = Diagram(self.variables, core), None

    def diagram(self, budget: Budget) -> Diagram:
        if self._diagram is None:
            self._sweep(inf, budget)
        if self._diagram is None:
            folded = paths_diagram(self._rows, self._arities, budget)
            self._diagram = Diagram(tuple(self.variables[i] for i in folded.variables), folded.core)
        return self._diagram

    def _formula_for(self, scenarios: int, budget: Budget) -> _kernel.Factored | None:
        """None if the diagram serves better."""
        if self._diagram is None and self._formula is None:
            self._formula = _kernel.factor_vectors(
                self._rows,
                self._arities,
                lambda terms: self.sweeps_within(_STEPS_TO_A_TERM * terms, budget),
                budget,
            )
        if self._formula is not None:
            self._steps_earned += _STEPS_TO_A_NODE * self._formula.size * scenarios
        return None if self.sweeps_within(self._steps_earned, budget) else self._formula

    def _by_diagram(self, budget: Budget) -> Computation:
        """The diagram over the columns, whatever the order of its levels."""
        diagram = self.diagram(budget)
        columns = {variable: column for column, variable in enumerate(self.variables)}
        renumbered = Diagram(tuple(columns[v] for v in diagram.variables), diagram.core)
        return Computation(self._arities, (renumbered,), (0, 1))

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        if (formula := self._formula_for(probabilities.shape[1], budget)) is None:
            return self._by_diagram(budget).evaluate(probabilities, budget)
        return formula.evaluate(np.ascontiguousarray(probabilities), budget)

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        if (formula := self._formula_for(len(probabilities), budget)) is None:
            return self._by_diagram(budget).conditionals(probabilities, weights, budget)
        # A scenario for each state, in which its variable is certain to be in it.
        owners = np.repeat(np.arange(len(self._arities)), self._arities)
        given = np.where(owners[:, None] == owners, np.eye(len(owners)), probabilities[:, None])
        return weights @ formula.evaluate(given, budget)
