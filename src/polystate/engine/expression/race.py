"""A module's diagram, under the first of several variable orders to finish.

No one order suits all structures, and a bad one can cost a thousand times a good one. So they take
turns, and one that has fallen behind at the same gate gets fewer. Steps rather than seconds decide,
so the same order wins on every machine.
"""

from collections.abc import Sequence

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.expression.assembly import Assembly
from polystate.engine.expression.graph import GateGraph
from polystate.errors import LimitError
from polystate.model.numbers import Number

# Orders seldom differ by so much that a rival could make up for its cost before this.
_HEAD_START = 500_000
_FIRST_STEPS = 30_000
_FIRST_STEPS_TO_A_GATE = 30
_GROWTH = 1.25
# However far behind an order is, it gets this share of the leader's steps.
_LEAST_SHARE = 1 / 24


class _Contender(Assembly):
    def __init__(
        self, graph: GateGraph, order: list[int], arities: Sequence[int], budget: Budget
    ) -> None:
        store = _kernel.Store([arities[variable] for variable in order], budget)
        super().__init__(graph, store, order, budget)

    def take_turn(self, least_steps: int) -> tuple[Diagram, tuple[Number, ...]]:
        """The result, or `OutOfSteps` once the work so far has grown by a share."""
        first_steps = least_steps + _FIRST_STEPS_TO_A_GATE * len(self._graph.gates)
        self.store.limit_steps(max(first_steps, int(_GROWTH * self.store.steps)))
        function, values = self.run()
        return Diagram(tuple(self.order), self.store.freeze(function, len(values))), values

    def handicap(self, rivals: Sequence[Assembly]) -> float:
        """Its steps, scaled up by how many fewer a rival needed to pass the gate that it is on."""
        gate, steps = self.core.done, self.store.steps
        best = min((one.core.steps_at(gate) for one in rivals if gate < one.core.done), default=0)
        return steps * (min(3 * max(steps / best, 1) ** 3, 1 / _LEAST_SHARE) if best else 1)


def race(
    graph: GateGraph, arities: Sequence[int], budget: Budget
) -> tuple[Diagram, tuple[Number, ...]]:
    """The diagram, and the value that each of its outcomes stands for."""
    orders = graph.orders(budget)
    running = [_Contender(graph, next(orders), arities, budget)]
    least_steps = _HEAD_START
    while True:
        try:
            return min(running, key=lambda one: one.handicap(running)).take_turn(least_steps)
        except _kernel.OutOfSteps:
            order = next(orders, None)
        except LimitError:
            # Unless it is time that ran out, the order that is furthest behind makes room.
            running.remove(min(running, key=lambda one: (one.core.done, -one.store.steps)))
            order = None if running else next(orders, None)
            if budget.seconds_left <= 0 or (not running and order is None):
                raise
        least_steps = _FIRST_STEPS
        if order is not None:
            running.append(_Contender(graph, order, arities, budget))
