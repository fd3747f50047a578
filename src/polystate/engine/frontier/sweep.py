"""The frontier sweep as a stage, which becomes a diagram once it is asked more than once."""

from math import inf

import numpy as np

from polystate._kernel import Schedule
from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats

# Transitions of up to this many bytes are kept even if nobody may ask again.
_ALWAYS_KEPT = 4 << 20
_SCENARIOS_AT_ONCE = 4


class Sweep:
    """A `Stage` whose outcomes are failure and success, or after `grade` the distinct flows."""

    def __init__(self, schedule: Schedule, variables: tuple[int, ...]) -> None:
        self.variables = variables
        self.outcomes = 2
        self.schedule = schedule
        self._diagram: Diagram | None = None
        # The most bytes that have proved too few to keep the transitions.
        self._too_few = -1.0
        self._first: tuple[Floats, Floats] | None = None

    def grade(self, budget: Budget) -> list[int]:
        """Find the outcomes of a graded schedule: how many units each flow is below the ceiling."""
        _, grades = self._sweep(None, room_to_keep(budget), budget)
        self.outcomes = len(grades)
        return [sum(word << 64 * place for place, word in enumerate(words)) for words in grades]

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        if self._first is not None and np.array_equal(probabilities, self._first[0]):
            # The diagram would give other last digits than the sweep did.
            return self._first[1].copy()
        once = self._first is None and probabilities.shape[1] == 1
        keep = min(room_to_keep(budget), _ALWAYS_KEPT if once else inf)
        parts = [np.empty((self.outcomes, 0))]
        for first in range(0, probabilities.shape[1], _SCENARIOS_AT_ONCE):
            if self._diagram is None:
                some = np.ascontiguousarray(probabilities[:, first : first + _SCENARIOS_AT_ONCE])
                parts.append(self._sweep(some, keep, budget)[0])
            if self._diagram is not None:
                return self._diagram.evaluate(probabilities, budget)
        result = np.hstack(parts)
        if once:
            self._first = probabilities.copy(), result.copy()
        return result

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        room = room_to_keep(budget)
        if self._diagram is None and room > 2 * self._too_few:
            self._sweep(None, room, budget)
        if self._diagram is not None:
            return self._diagram.conditionals(probabilities, weights, budget)
        return self.schedule.conditionals(probabilities, weights.tolist(), room, budget)

    def diagram(self, budget: Budget) -> Diagram:
        if self._diagram is None:
            self._sweep(None, inf, budget)
        assert self._diagram is not None
        return self._diagram

    def _sweep(
        self, probabilities: Floats | None, keep: float, budget: Budget
    ) -> tuple[Floats, list[list[int]]]:
        if probabilities is None:
            probabilities = _no_scenarios(self.schedule)
        result, grades, core, _ = self.schedule.sweep(probabilities, keep, budget)
        if core is None:
            self._too_few = max(self._too_few, keep)
        else:
            self._diagram = Diagram(self.variables, core)
        return result, grades


def layer_sizes(schedule: Schedule, budget: Budget) -> list[int]:
    """The number of states after each level."""
    return schedule.sweep(_no_scenarios(schedule), 0, budget)[3]


def _no_scenarios(schedule: Schedule) -> Floats:
    return np.empty((sum(schedule.arities), 0))


def room_to_keep(budget: Budget) -> float:
    """The bytes that kept transitions may take, which leaves enough to reduce them."""
    return (budget.memory_limit - budget.memory_used) / 4
