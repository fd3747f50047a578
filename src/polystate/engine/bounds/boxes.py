"""Bounds for any structure, by deciding its likeliest states a box at a time."""

from collections.abc import Iterator
from itertools import count

from polystate.engine.bounds.rounding import Rounding
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget, portion
from polystate.engine.sampling.structures import structure_of
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.model import Model

# The boxes stay while other methods take their turns, so they must leave those room.
_SHARE_OF_MEMORY = 0.4
_FIRST_STEPS = 256


def box_bounds(model: Model, probabilities: Floats, budget: Budget) -> Iterator[Bracket]:
    """It closes fast where failures are rare or components few, and ends when no box is open."""
    structure, rounding = structure_of(model, budget), Rounding(probabilities)
    room = portion(budget, budget.seconds_left, _SHARE_OF_MEMORY * budget.memory_limit)
    partition = structure.partition(probabilities, room)
    for turn in count():
        try:
            partition.refine(_FIRST_STEPS << turn, 2**62, budget)
        except LimitError:
            # What was decided in this turn still counts.
            yield rounding.bracket(*structure.masses(partition))
            raise
        failing, working, undecided = structure.masses(partition)
        yield rounding.bracket(failing, working, undecided)
        if not undecided:
            return
