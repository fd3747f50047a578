"""A system and any conditions on its components in one node store, where equality is identity."""

from __future__ import annotations

from dataclasses import dataclass

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.diagram import Diagram
from polystate.engine.expression.assembly import Assembly
from polystate.engine.expression.graph import GateGraph
from polystate.engine.expression.lowering import lower
from polystate.model.expression import Expression


class Workspace:
    """It takes the variable order of the system's diagram."""

    def __init__(self, compiled: Compiled, budget: Budget) -> None:
        self._model, self._budget = compiled.model, budget
        self._system = compiled.diagram(budget)
        self.store = _kernel.Store(self._system.arities, budget)
        self.variables = self._system.variables

    def outcome(self, index: int) -> Event:
        """The states in which the system has the value at this place among its values."""
        labels = [int(outcome == index) for outcome in range(self._system.outcomes)]
        two_valued = self._system.relabelled(labels, 2, self._budget)
        return Event(self, self.store.load(two_valued.core, 0))

    def event(self, condition: Expression) -> Event:
        """The states in which a condition on the model's components holds."""
        graph = GateGraph.under(lower(condition, self._model.indices, self._budget))
        assembly = Assembly(graph, self.store, self.variables, self._budget)
        return Event(self, assembly.run().function)

    def constant(self, holds: bool) -> Event:
        """All states, or none."""
        return Event(self, self.store.constant(int(holds)))


@dataclass(frozen=True, eq=False)
class Event:
    """A set of states. It is true unless it is empty."""

    workspace: Workspace
    function: _kernel.Function

    def _choose(self, then: Event, otherwise: Event) -> Event:
        chosen = self.workspace.store.choose(self.function, then.function, otherwise.function)
        return Event(self.workspace, chosen)

    def __and__(self, other: Event) -> Event:
        return self._choose(other, self.workspace.constant(False))

    def __or__(self, other: Event) -> Event:
        return self._choose(self.workspace.constant(True), other)

    def __xor__(self, other: Event) -> Event:
        return self._choose(~other, other)

    def __invert__(self) -> Event:
        return self._choose(self.workspace.constant(False), self.workspace.constant(True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Event) and self.workspace.store.same(self.function, other.function)

    def __bool__(self) -> bool:
        return self != self.workspace.constant(False)

    def diagram(self) -> Diagram:
        """The two-valued diagram of the set."""
        workspace = self.workspace
        return Diagram(workspace.variables, workspace.store.freeze(self.function, 2))

    def example(self) -> tuple[int, ...] | None:
        """A state in the set, by component index, or None if it is empty."""
        diagram = self.diagram()
        states = [0] * len(diagram.variables)
        node = diagram.root
        while node > 1:
            state, child = next(edge for edge in enumerate(diagram.children(node)) if edge[1])
            states[diagram.variables[diagram.level(node)]] = state
            node = child
        return tuple(states) if node else None
