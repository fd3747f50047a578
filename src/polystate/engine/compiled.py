"""A model with its computation and its diagram, each built when first needed and then kept."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, assert_never

from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.diagram import Diagram
from polystate.model.collector import collector_paused
from polystate.model.component import Component
from polystate.model.model import Model
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)


@dataclass
class _Built:
    computation: Computation | None = None
    diagram: Diagram | None = None


@dataclass(frozen=True, eq=False)
class Compiled:
    """What analyses and derivations are given. It pickles as its model alone."""

    model: Model
    _built: _Built = field(default_factory=_Built, repr=False)

    def computation(self, budget: Budget) -> Computation:
        """The stages that give the system's probabilities."""
        if self._built.computation is None:
            self._built.computation = _compile(self.model, budget)
        return self._built.computation

    def diagram(self, budget: Budget) -> Diagram:
        """One diagram over all components; outcome i is the computation's ``values[i]``."""
        from polystate.engine.composition import whole_diagram

        if self._built.diagram is None:
            self._built.diagram = whole_diagram(self.computation(budget), budget)
        return self._built.diagram

    def with_components(self, components: tuple[Component, ...]) -> Compiled:
        """The same structure, built only once, over the same names and values with other laws."""
        return Compiled(replace(self.model, components=components), self._built)

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, (self.model,)


@collector_paused()
def _compile(model: Model, budget: Budget) -> Computation:
    if model.network is None or model.network.is_plain:
        return _of_kind(model, budget)
    from polystate.engine.plain import plain

    lowered = plain(model, budget)
    return lowered.lifted(_of_kind(lowered.model, budget), budget)


def _of_kind(model: Model, budget: Budget) -> Computation:
    # A builder is imported only when needed, so that a small run starts fast.
    match model.structure:
        case Formula() as formula:
            from polystate.engine.expression.builder import compile_formula

            return compile_formula(model, formula, budget)
        case Vectors() as vectors:
            from polystate.engine.vectors import compile_vectors

            return compile_vectors(model, vectors, budget)
        case Table() as table:
            from polystate.engine.table import compile_table

            return compile_table(model, table, budget)
        case KOutOfN() as thresholds:
            from polystate.engine.k_out_of_n import compile_k_out_of_n

            return compile_k_out_of_n(model, thresholds, budget)
        case Network() as network:
            from polystate.engine.flow.builder import compile_network

            return compile_network(model, network, budget)
        case Delivery() as delivery:
            from polystate.engine.delivery.builder import compile_delivery

            return compile_delivery(model, delivery, budget)
        case Connectivity():
            from polystate.engine.flow.builder import compile_graph, graph_of

            return compile_graph(graph_of(model), model.arities, budget)
        case _:
            assert_never(model.structure)
