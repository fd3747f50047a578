"""A model of any kind as a structure that the kernel judges one state at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import assert_never

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.connectivity.graph import as_flow
from polystate.engine.delivery.planner import delivery_planner
from polystate.engine.expression.gates import Gate
from polystate.engine.expression.rewriting import rewrite
from polystate.engine.flow.graph import SINK, SOURCE, Translation, translated
from polystate.engine.flow.maximum import bounded, maximum_flow
from polystate.engine.plain import plain
from polystate.engine.sampling.circuit import MOST_BITS, circuit, joined, words
from polystate.engine.sampling.gates import formula_gate, k_out_of_n_gate, table_gate
from polystate.engine.sampling.grouping import grouped
from polystate.engine.sampling.long_numbers import SlowCircuit
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.model import Model
from polystate.model.numbers import Number, whole
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)


@dataclass(frozen=True)
class Structure:
    """The kernel's structure, and the system's `value` for each of its codes.

    No state gives a value outside `span`. The codes of a two-valued system are 0 and 1, or if it
    is `mirrored` 1 and 0. `chances` turns the components' probabilities into the kernel's.
    """

    core: _kernel.Structure
    value: Callable[[int], Number] = int
    span: tuple[Number, Number] = (0, 1)
    mirrored: bool = False
    chances: Callable[[Floats], Floats] = np.asarray

    def partition(self, probabilities: Floats, budget: Budget) -> _kernel.Partition:
        """One open box of all states."""
        return _kernel.Partition(self.core, self.chances(probabilities), budget)

    def masses(self, partition: _kernel.Partition) -> tuple[float, float, float]:
        """The probabilities of the boxes that fail, of those that work, and of the open ones."""
        zero, one, undecided = partition.masses()
        return (one, zero, undecided) if self.mirrored else (zero, one, undecided)


def structure_of(model: Model, budget: Budget) -> Structure:
    """It takes time in proportion to the model, or to the routes of a delivery network."""
    if model.network is None or model.network.is_plain:
        return _of_kind(model, budget)
    lowered = plain(model, budget)
    return replace(
        _of_kind(lowered.model, budget), chances=partial(lowered.probabilities, budget=budget)
    )


def _of_kind(model: Model, budget: Budget) -> Structure:
    arities = model.arities
    match model.structure:
        case Formula() as formula if model.two_valued:
            root = rewrite(formula_gate(model, formula, budget), budget)
            grouping = grouped(root, arities, budget)
            structure = _of_gate(grouping.root, grouping.arities, budget)
            return replace(structure, chances=grouping.chances)
        case Formula() as formula:
            return _of_gate(formula_gate(model, formula, budget), arities, budget)
        case KOutOfN() as thresholds:
            return _of_gate(k_out_of_n_gate(model, thresholds, budget), arities, budget)
        case Table() as table:
            gate, values = table_gate(model, table)
            core = circuit(gate, arities, budget)[0]
            return Structure(core, values.__getitem__, (values[0], values[-1]))
        case Vectors(rows, cuts):
            # Cut vectors are the path vectors of failure, with each component's states reversed.
            paths = np.array(arities, np.uint16) - 1 - rows if cuts else rows
            listed = _kernel.PathList(np.ascontiguousarray(paths, np.uint16), arities, budget)
            if not cuts:
                return Structure(listed)
            chances = partial(_reversed_rows, arities)
            return Structure(listed, lambda code: 1 - code, mirrored=True, chances=chances)
        case Network() as network:
            return _of_flow(model, translated(model, network), budget)
        case Connectivity() as connectivity:
            return _of_flow(model, as_flow(model, connectivity), budget)
        case Delivery() as delivery:
            planner = delivery_planner(model, delivery, budget)
            return Structure(_kernel.DeliveryPlans(planner.core))
        case _:
            assert_never(model.structure)


def _reversed_rows(arities: Sequence[int], probabilities: Floats) -> Floats:
    return np.concatenate([row[::-1] for row in np.split(probabilities, np.cumsum(arities)[:-1])])


def _of_gate(root: Gate, arities: Sequence[int], budget: Budget) -> Structure:
    try:
        core, scale = circuit(root, arities, budget)
    except OverflowError:
        slow = SlowCircuit(root, arities)
        return Structure(slow.core, slow.values.__getitem__, slow.span)
    least, most = map(joined, core.span)
    return _scaled(Structure(core), scale, least, most)


def _of_flow(model: Model, translation: Translation, budget: Budget) -> Structure:
    graph = translation.graph
    if not model.two_valued:
        graph = bounded(translation, budget)
    if graph.ceiling >> MOST_BITS:
        raise LimitError(
            "the limit of 37 digits in a flow was reached", cure="Round the capacities."
        )
    nodes = {SOURCE: 0, SINK: 1}
    links = [
        (
            nodes.setdefault(link.tail, len(nodes)),
            nodes.setdefault(link.head, len(nodes)),
            link.directed,
            list(map(words, link.capacity.amounts)),
            link.capacity.variable,
        )
        for link in graph.split().links
        if graph.ceiling > 0
    ]
    ceiling = words(max(graph.ceiling, 0))
    core = _kernel.FlowNetwork(model.arities, links, ceiling, not model.two_valued)
    if model.two_valued:
        return Structure(core)
    least = maximum_flow(graph, budget, worst=True).amount
    return _scaled(Structure(core), translation.scale, least, graph.ceiling)


def _scaled(structure: Structure, scale: int, least: int, most: int) -> Structure:
    def value(code: int) -> Number:
        return code if scale == 1 else whole(Fraction(code, scale))

    return replace(structure, value=value, span=(value(least), value(most)))
