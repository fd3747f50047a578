"""A network of any kind as a plain one, in which each capacity is one component's value.

An expression becomes a component of its own, whose probabilities the expression's stages give. A
required component becomes an arc in series that carries all or nothing; engines already let arcs
share a component. So no engine needs to know of either.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats, Stage
from polystate.errors import LimitError, ModelError
from polystate.model.capacities import operands_of
from polystate.model.component import Component
from polystate.model.expression import Constant, Quantity
from polystate.model.keys import MAX_STATES
from polystate.model.laws import Fixed
from polystate.model.model import Model
from polystate.model.numbers import LARGEST, Number, number_text
from polystate.model.structures import Arc, Connectivity, Formula, Network, rewired, with_network

# No file can put it in a name.
_MARK = "\0"


@dataclass(frozen=True)
class _Derived:
    """An expression's own computation, whose component i is the model's ``operands[i]``."""

    computation: Computation
    operands: list[int]


@dataclass(frozen=True)
class Plain:
    """A plain `model`. Its first `count` components stand for the original ones, state by state.

    The laws of the others mean nothing: take `probabilities`, or `lifted`.
    """

    model: Model
    count: int
    derived: Sequence[_Derived] = ()

    def probabilities(self, original: Floats, budget: Budget) -> Floats:
        """The plain model's probabilities from the original's, in one scenario or in columns."""
        if not self.derived:
            return original
        table = original.reshape(len(original), -1)
        rows = np.split(table, np.cumsum(self.model.arities[: self.count - 1]))
        parts = [table]
        for derived in self.derived:
            read = np.concatenate([table[:0], *(rows[index] for index in derived.operands)])
            parts.append(derived.computation.evaluate(read, budget))
        return np.concatenate(parts).reshape(-1, *original.shape[1:])

    def lifted(self, computation: Computation, budget: Budget) -> Computation:
        """A computation of the plain model as one of the original."""
        if not self.derived:
            return computation
        read = {variable for stage in computation.stages for variable in stage.variables}
        stages: list[Stage] = []

        def append(part: Computation, variables: list[int]) -> int:
            for stage in part.stages:
                stages.append(_reading(stage, variables))
                variables.append(self.count + len(stages) - 1)
            return variables[-1]

        variables = list(range(self.count))
        for place, derived in enumerate(self.derived, self.count):
            # Only one stage may read an operand, but a diagram may have an idle level for it.
            for operand in read.intersection(derived.operands):
                stages.append(Diagram.from_layers((), (), computation.arities[operand], budget, 0))
                variables[operand] = self.count + len(stages) - 1
            is_read = place in read
            variables.append(append(derived.computation, list(derived.operands)) if is_read else -1)
        append(computation, variables)
        return Computation(computation.arities[: self.count], tuple(stages), computation.values)


def plain(model: Model, budget: Budget) -> Plain:
    """The model without expressions as capacities and, in a flow of any kind, without `requires`.

    Arcs keep their names and places. Those that are added come after them.
    """
    network, count = model.network, len(model.components)
    if network is None or network.is_plain:
        return Plain(model, count)
    components = list(model.components)
    derived: list[_Derived] = []
    is_flow = not isinstance(model.structure, Connectivity)

    def variable(expression: Quantity) -> int:
        derived.append(_derived(model, expression, None if is_flow else 0, budget))
        components.append(_component(f"{_MARK}{len(components)}", derived[-1].computation.values))
        return len(components) - 1

    structure = rewired(model.structure, variable)
    network = replace(model, structure=structure).network
    assert network is not None
    if is_flow and network.required:
        sizes = {}
        for index in sorted(network.required):
            old = components[index]
            components[index] = _component(old.name, [value and LARGEST for value in old.values])
            sizes[index] = old.values[-1]
        network = _in_series(network, sizes, lambda size: variable(Constant((), size)))
        structure = with_network(structure, network)
    return Plain(replace(model, components=tuple(components), structure=structure), count, derived)


def is_added(name: str) -> bool:
    """Whether an arc, node or component of a plain model is not the original's."""
    return _MARK in name


def _in_series(
    network: Network, sizes: Mapping[int, Number], constant: Callable[[Number], int]
) -> Network:
    """Each arc, followed by one for each component that it or one of its ends requires.

    Those components now stand for all or nothing. What had one as its own capacity gets a constant
    of its size instead, and requires it.
    """
    nodes = dict(network.node_components)
    needs = {node: set(required) for node, required in network.node_requires.items()}
    for node, index in network.node_components.items():
        if index in sizes:
            nodes[node] = constant(sizes[index])
            needs.setdefault(node, set()).add(index)
    arcs, added = [], []
    for arc in network.arcs:
        required = {*arc.requires, *needs.get(arc.tail, ()), *needs.get(arc.head, ())}
        if (capacity := arc.component) in sizes:
            required.add(capacity)
            capacity = constant(sizes[capacity])
        stops = [*(f"{arc.name}{_MARK}{index}" for index in sorted(required)), arc.head]
        arcs.append(replace(arc, head=stops[0], capacity=capacity, requires=()))
        added += [
            Arc(tail, tail, head, index, arc.directed)
            for index, (tail, head) in zip(sorted(required), pairwise(stops), strict=True)
        ]
    return replace(network, arcs=(*arcs, *added), nodes=nodes, node_requires={})


def _derived(model: Model, expression: Quantity, above: Number | None, budget: Budget) -> _Derived:
    """The expression's value or, where only that matters, whether it is `above` a number."""
    from polystate.engine.expression.builder import compile_formula

    operands = operands_of(expression)
    formula = Formula(expression if above is None else expression > above)
    computation = compile_formula(Model(tuple(operands), formula), formula, budget)
    if (least := computation.values[0]) < 0:
        raise ModelError(
            f"a capacity can fall to {number_text(least)}. Keep it at 0 or more, as in max(0, …)."
        )
    if len(computation.values) > MAX_STATES:
        raise LimitError(
            f"a capacity's expression has over {MAX_STATES:,} values",
            cure="Round the capacities of its components.",
        )
    return _Derived(computation, [model.indices[component.name] for component in operands])


def _component(name: str, values: Sequence[Number]) -> Component:
    return Component(name, Fixed((0,) * (len(values) - 1) + (1,)), values=values)


def _reading(stage: Stage, variables: Sequence[int]) -> Stage:
    """The stage, reading ``variables[v]`` wherever it read v."""
    renamed = tuple(variables[variable] for variable in stage.variables)
    if isinstance(stage, Diagram):
        return Diagram(renamed, stage.core)
    return _Renumbered(stage, renamed, variables)


@dataclass(frozen=True)
class _Renumbered:
    stage: Stage
    variables: tuple[int, ...]
    numbers: Sequence[int]

    @property
    def outcomes(self) -> int:
        return self.stage.outcomes

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        return self.stage.evaluate(probabilities, budget)

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        return self.stage.conditionals(probabilities, weights, budget)

    def diagram(self, budget: Budget) -> Diagram:
        return _reading(self.stage.diagram(budget), self.numbers).diagram(budget)
