"""The search for a design on decision diagrams, which are built once for all designs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats

Amounts: TypeAlias = tuple[int, ...]
"""A whole number for each resource, below `LARGEST_AMOUNT`."""

LARGEST_AMOUNT = 1 << 127


class Found(NamedTuple):
    """A candidate for each place, or None, and their loss.

    No design that is `untried` has a lower loss than that. It is infinite unless time ran out.
    """

    picks: Sequence[int] | None
    loss: float
    untried: float


class Layered:
    """A diagram whose outcomes are merged where they have the same `losses` in every column.

    `first_states` has the variables that matter, from the top down. Each has the states that are
    told apart from the one before.
    """

    def __init__(self, diagram: Diagram, losses: Floats, budget: Budget) -> None:
        self.losses, labels = np.unique(losses, axis=0, return_inverse=True)
        merged = diagram.relabelled(labels.ravel().tolist(), len(self.losses), budget)
        self.variables = diagram.variables
        self.core = _kernel.Layers(merged.core, budget)
        self.first_states = {self.variables[at]: own for at, own in self.core.first_states()}


class DiagramSearch:
    """Branch and bound over places, in their order. `costs` has those of each one's candidates."""

    def __init__(self, costs: Sequence[Sequence[Amounts]]) -> None:
        dearest = map(sum, zip(*(map(max, zip(*own, strict=True)) for own in costs), strict=True))
        self._core = _kernel.DesignSearch([list(map(_words, c)) for c in costs], _words(dearest))

    def add(
        self,
        layered: Layered,
        fixed: Sequence[Floats],
        chosen: Mapping[int, tuple[int, Floats]],
        budget: Budget,
    ) -> None:
        """Add the expected loss of each column.

        `fixed` has each variable's probabilities, with a row for each column. A variable that is
        `chosen` has its place instead, and a row for each of that place's candidates.
        """
        places = [chosen[v][0] if v in chosen else -1 for v in layered.variables]
        for column, losses in enumerate(np.ascontiguousarray(layered.losses.T)):
            budget.check()
            rows = [
                chosen[v][1] if v in chosen else fixed[v][column : column + 1]
                for v in layered.variables
            ]
            self._core.add(layered.core, places, rows, losses, budget)

    def run(self, limits: Amounts, worst: float, gain: float | None, budget: Budget) -> Found:
        """The design within the limits that has the least loss, if that is at most `worst`.

        A design replaces another if it is better by the share `gain`. With None, the first stands.
        """
        return Found(*self._core.run(_words(limits), worst, gain, budget))


def undominated(rows: Floats, budget: Budget) -> NDArray[np.intp]:
    """The rows that no other matches or undercuts in every column, but for one of any equals."""
    order = np.lexsort(rows.T[::-1])
    return order[_kernel.undominated(rows[order], budget)]


def _words(amounts: Iterable[int]) -> list[tuple[int, int]]:
    return [divmod(amount, 1 << 64) for amount in amounts]
