"""Each terminal's own chance of being reached from a source."""

from dataclasses import replace

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.connectivity.mesh import as_mesh
from polystate.engine.connectivity.reach import reach
from polystate.engine.flow.builder import graph_of
from polystate.engine.flow.graph import SINK
from polystate.engine.plain import plain
from polystate.engine.stage import Floats
from polystate.errors import ModelError, option
from polystate.model.model import Model
from polystate.model.structures import Connectivity


def terminal_models(model: Model) -> dict[str, Model]:
    """For each terminal, the question of it alone, over the same components."""
    network = _with_sources(model).network
    return {
        name: replace(model, structure=Connectivity(replace(network, sinks={name: None})))
        for name in network.sinks
    }


def by_terminal(model: Model, probabilities: Floats, budget: Budget) -> Floats:
    """The probabilities of failure and success, indexed by terminal, outcome and scenario.

    Two passes over the network give them all. With one-way arcs, each terminal is solved alone.
    """
    _with_sources(model)
    lowered = plain(model, budget)
    graph = graph_of(lowered.model)
    if mesh := as_mesh(graph):
        chances = lowered.probabilities(probabilities, budget)
        rows = np.split(chances, np.cumsum(lowered.model.arities)[:-1])
        if found := reach(mesh, rows, budget):
            return np.minimum([found[link.tail] for link in graph.links if link.head == SINK], 1)
    alone = map(Compiled, terminal_models(model).values())
    return np.array([one.computation(budget).evaluate(probabilities, budget) for one in alone])


def _with_sources(model: Model) -> Connectivity:
    assert isinstance(model.structure, Connectivity)
    if not model.structure.network.sources:
        raise ModelError(
            "a terminal's own reliability is that of being reached from a source, and there is "
            f"none. Give {option('sources')}."
        )
    return model.structure
