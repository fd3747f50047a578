"""A network from a NetworkX graph, read without importing NetworkX."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from polystate.errors import ModelError, located, shown
from polystate.formats.draft import Draft, Question
from polystate.formats.graphs.graph import Edge, Graph, Node, with_graph
from polystate.formats.tabular.cells import cell_of
from polystate.formats.tabular.headings import Headings
from polystate.model.model import Model
from polystate.model.networks import node_name
from polystate.model.numbers import by_name
from polystate.model.slips import notify_of_slips


def graph_model(
    graph: Any,
    question: Question,
    sources: object,
    sinks: object,
    capacity: object,
    availability: object,
    nodes: object,
    unit_load: object = 1,
    budget: object = None,
    deadline: object = None,
) -> Model:
    """The model that asks a question of a graph. For connectivity, the terminals are the sinks."""
    read = _graph(graph)
    with located("nodes"):
        unreliable = {} if nodes is None else by_name(nodes, '{"hub": 0.99}')
    sources, sinks = (list(one) if isinstance(one, Iterator) else one for one in (sources, sinks))
    draft = Draft(
        (),
        sources,
        sinks,
        capacity=capacity,
        nodes=unreliable,
        question=question,
        availability=availability,
        unit_load=unit_load,
        budget=budget,
        deadline=deadline,
    )
    model = with_graph(draft, read, Headings()).model()
    notify_of_slips(model)
    return model


def _graph(graph: Any) -> Graph:
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise ModelError(
            f"{shown(graph)} is no NetworkX graph. Build one, as in networkx.DiGraph(edges)."
        )
    named: dict[str, Hashable] = {}
    for node in graph.nodes:
        if (other := named.setdefault(node_name(node), node)) is not node:
            raise ModelError(
                f"the nodes {shown(other)} and {shown(node)} would both be called "
                f"{node_name(node)}. Rename one."
            )
    names = {node: name for name, node in named.items()}
    nodes = [Node(n, n, _cells(graph.nodes[node]), f"node {n}") for n, node in named.items()]
    edges = [
        Edge(names[tail], names[head], _cells(attributes), f"edge {names[tail]}->{names[head]}")
        for tail, head, attributes in graph.edges(data=True)
    ]
    return Graph("", nodes, edges, graph.is_directed())


def _cells(attributes: Mapping[object, object]) -> dict[str, str]:
    return {str(name): cell_of(value) for name, value in attributes.items()}
