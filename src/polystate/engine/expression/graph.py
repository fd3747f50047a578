"""Gates as the kernel takes them, which rewrites, orders and builds the conditions among them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.expression import gates as g
from polystate.model.numbers import Number

AND, OR, NOT, LITERAL, COUNT, OTHER, SEQUENCE = range(7)
"""The kinds of gate, as in kernel/gates/graph.hpp."""

Row: TypeAlias = tuple[int, Sequence[int], int, int, int]
"""A gate's kind, its operands' places, its variable or -1, and where it holds and fails."""

_MOST_STATES = 64
_MOST_TO_COUNT = 16
_MANY_GATES = 4000


class GateGraph:
    """Gates in postorder, with the root last, and the kernel's copy of them."""

    def __init__(self, gates: list[g.Gate]) -> None:
        self.gates = gates
        self.places = dict(zip(gates, range(len(gates)), strict=True))
        self.core = _kernel.GateGraph(list(map(self._row, gates)))

    @classmethod
    def under(cls, root: g.Gate) -> "GateGraph":
        """A gate and all that it needs."""
        return cls(list(g.postorder(root)))

    def orders(self, budget: Budget) -> Iterator[list[int]]:
        """Different variable orders to try, the most promising first."""
        walks = list(_kernel.Walk)
        if self.core.is_tree or len(self.gates) > _MANY_GATES:
            # This one suits any tree, and is found in one pass however deep the graph is.
            walks.sort(key=lambda walk: walk is not _kernel.Walk.LIGHTEST_FIRST)
        tried: list[list[int]] = []
        for walk in walks:
            order = self.core.order(walk, budget)
            if order and order not in tried:
                tried.append(order)
                yield order
        # People number their components along the system, which no walk of a flat formula can see.
        numbered = sorted(tried[0]) if tried else []
        if numbered not in tried:
            yield numbered

    def _row(self, gate: g.Gate) -> Row:
        if type(gate) is g.Leaf:
            holds, fails = _states(gate.values)
            return LITERAL if holds else OTHER, (), gate.variable, holds, fails
        operands = list(map(self.places.__getitem__, gate.operands))
        if type(gate) is g.Junction:
            return OR if gate.deciding else AND, operands, -1, 0, 0
        if isinstance(gate, g.Negation):
            return NOT, operands, -1, 0, 0
        if counts := _counts(gate):
            return COUNT, operands, -1, counts, 0
        return SEQUENCE if isinstance(gate, g.Run) else OTHER, operands, -1, 0, 0


@lru_cache(256)
def _states(values: tuple[Number, ...]) -> tuple[int, int]:
    """As bits, the states in which a short condition holds and fails. Other leaves have none."""
    if len(values) > _MOST_STATES or not set(values) <= {0, 1}:
        return 0, 0
    holds = sum(1 << state for state, value in enumerate(values) if value)
    return holds, (1 << len(values)) - 1 - holds


def _counts(gate: g.Gate) -> int:
    """As bits, the numbers at which a short count of conditions holds. Other gates have none."""
    if not isinstance(gate, g.Total) or gate.steps is None or len(gate.operands) > _MOST_TO_COUNT:
        return 0
    if set(gate.coefficients) != {1} or not all(map(_is_condition, gate.operands)):
        return 0
    return sum(gate.steps.label(gate.offset + n) << n for n in range(len(gate.operands) + 1))


def _is_condition(gate: g.Gate) -> bool:
    if isinstance(gate, g.Leaf):
        return set(gate.values) <= {0, 1}
    if isinstance(gate, g.Total):
        return gate.steps is not None
    return isinstance(gate, g.Junction | g.Negation | g.Run)
