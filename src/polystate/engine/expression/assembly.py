"""Gates into functions in a node store, under a given variable order."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.counting import stepped_sum, whole_sum
from polystate.engine.diagram import Diagram
from polystate.engine.expression import gates as g
from polystate.engine.expression.graph import GateGraph
from polystate.model.numbers import Number, whole

BINARY: tuple[Number, ...] = (0, 1)


class Valued(NamedTuple):
    """A function whose outcome i stands for ``values[i]``. Those of a condition are `BINARY`."""

    function: _kernel.Function
    values: tuple[Number, ...]


class Assembly:
    """The building of a graph's root. It can run out of steps and go on.

    The kernel builds the conditions, and stops at each gate that takes arithmetic.
    """

    def __init__(
        self, graph: GateGraph, store: _kernel.Store, order: Sequence[int], budget: Budget
    ) -> None:
        self.store, self.order = store, order
        self.core = _kernel.Assembly(graph.core, store, order)
        self._graph, self._budget = graph, budget
        self._values: dict[g.Gate, tuple[Number, ...]] = {}

    def run(self) -> Valued:
        """Build the gates that remain."""
        gates = self._graph.gates
        self.core.advance()
        while self.core.done < len(gates):
            gate = gates[self.core.done]
            function, self._values[gate] = self._build(gate, list(map(self._built, gate.operands)))
            self.core.supply(function)
            self._uses.subtract(gate.operands)
            for operand in gate.operands:
                if not self._uses[operand]:
                    self._values.pop(operand, None)
            self._budget.check()
            self.core.advance()
        return self._built(gates[-1])

    @cached_property
    def _levels(self) -> dict[int, int]:
        return {variable: level for level, variable in enumerate(self.order)}

    @cached_property
    def _uses(self) -> Counter[g.Gate]:
        return Counter(operand for gate in self._graph.gates for operand in gate.operands)

    def _built(self, gate: g.Gate) -> Valued:
        return Valued(self.core.function(self._graph.places[gate]), self._values.get(gate, BINARY))

    def _build(self, gate: g.Gate, operands: list[Valued]) -> Valued:
        store = self.store
        match gate:
            case g.Leaf():
                values, outcomes = _ranked(gate.values)
                return Valued(store.variable(self._levels[gate.variable], outcomes), values)
            case g.Fixed():
                values, outcomes = _ranked([gate.number])
                return Valued(store.constant(outcomes[0]), values)
            case g.Fold():
                return self._fold(operands, gate.operation)
            case g.Total():
                return self._total(gate, operands)
            case g.Run():
                machine = _run_machine(len(operands), gate.length, self._budget)
                return Valued(
                    store.substitute(machine.core, [o.function for o in operands]), BINARY
                )
        test, then, otherwise = operands
        values, outcomes = _ranked([*then.values, *otherwise.values])
        branches = (
            store.relabel(then.function, outcomes[: len(then.values)]),
            store.relabel(otherwise.function, outcomes[len(then.values) :]),
        )
        return Valued(store.choose(test.function, *branches), values)

    def _fold(
        self, operands: list[Valued], operation: Callable[[Number, Number], Number]
    ) -> Valued:
        operands = sorted(operands, key=lambda operand: self.store.level(operand.function))
        while len(operands) > 1:
            joined = []
            for left, right in zip(operands[::2], operands[1::2], strict=False):
                self._budget.check()
                paired, pairs = self.store.pair_up(left.function, right.function)
                results = [whole(operation(left.values[a], right.values[b])) for a, b in pairs]
                values, outcomes = _ranked(results)
                joined.append(Valued(self.store.relabel(paired, outcomes), values))
            operands = joined + operands[2 * len(joined) :]
        return operands[0]

    def _total(self, gate: g.Total, operands: list[Valued]) -> Valued:
        rows = gate.addends([operand.values for operand in operands])
        order = sorted(range(len(rows)), key=lambda i: self.store.level(operands[i].function))
        addends = [rows[i] for i in order]
        if gate.steps is not None:
            values = BINARY
            machine = stepped_sum(order, addends, gate.steps, self._budget).diagram(self._budget)
        else:
            stage, totals = whole_sum(order, addends, self._budget)
            values, outcomes = _ranked(totals)
            machine = stage.diagram(self._budget).relabelled(outcomes, len(values), self._budget)
        functions = [operands[i].function for i in order]
        return Valued(self.store.substitute(machine.core, functions), values)


def _ranked(numbers: Sequence[Number]) -> tuple[tuple[Number, ...], list[int]]:
    """The different numbers in order (`BINARY` if it has them all), and each one's place there."""
    distinct = set(numbers)
    if distinct <= {0, 1}:
        return BINARY, [int(number) for number in numbers]
    values = tuple(sorted(distinct))
    places = {value: place for place, value in enumerate(values)}
    return values, [places[number] for number in numbers]


def _run_machine(operands: int, length: int, budget: Budget) -> Diagram:
    """The diagram of `length` neighbours that hold. Its state is the length of the current run."""
    if not 0 < length <= operands:
        return Diagram.from_layers(
            range(operands), [np.zeros((0, 2), np.uint32)] * operands, 2, budget, int(length == 0)
        )
    step = np.column_stack([np.full(length, 2), np.arange(length) + 3]).astype(np.uint32)
    step[-1, 1] = 1
    last = (step == 1).astype(np.uint32)
    return Diagram.from_layers(range(operands), [*[step] * (operands - 1), last], 2, budget)
