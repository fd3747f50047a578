"""A question of connectivity as a flow: each terminal takes one unit, and a link carries all.

In that form it shares the reductions, bounds and sampling of flow networks.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from polystate.engine.flow.capacity import Capacity
from polystate.engine.flow.graph import SINK, SOURCE, Graph, Link, Translation, capacity_of
from polystate.model.model import Model
from polystate.model.structures import Connectivity


def as_flow(model: Model, connectivity: Connectivity) -> Translation:
    """The graph whose flow reaches its ceiling just if the terminals are connected.

    No capacity may be an expression. The links into `SINK` are one to a terminal, in order.
    """
    network, terminals = connectivity.network, connectivity.terminals
    ceiling = len(terminals)
    plenty, one = Capacity((ceiling,)), Capacity((1,))
    # Where arcs go both ways, the terminals are joined just if one of them reaches the others.
    sources = network.sources or terminals[:1]
    nodes: dict[object, int] = defaultdict(lambda: len(nodes) + 2)
    links: list[Link] = []

    @cache
    def working(index: int) -> Capacity:
        return capacity_of(tuple(ceiling * (v > 0) for v in model.components[index].values), index)

    def needs(*ends: str) -> list[int]:
        return [index for end in ends for index in network.node_requires.get(end, ())]

    def join(tail: int, head: int, directed: bool, components: Iterable[int]) -> None:
        first, *others = dict.fromkeys(components)
        stops = [tail, *(nodes[len(links), index] for index in others), head]
        for index, ends in zip((first, *others), pairwise(stops), strict=True):
            links.append(Link(*ends, directed, working(index)))

    for source in sources:
        if source in network.nodes or source in network.node_requires:
            links.append(Link(SOURCE, nodes[source], True, plenty))
        else:
            nodes[source] = SOURCE
    for arc in network.arcs:
        components = arc.component, *arc.requires, *needs(arc.tail, arc.head)
        join(nodes[arc.tail], nodes[arc.head], arc.directed, components)
    for terminal in terminals:
        node = nodes[terminal]
        # Any other terminal is cut off, with its arcs, when what it requires fails.
        if terminal in sources and needs(terminal):
            join(node, node := nodes[terminal, "served"], False, needs(terminal))
        links.append(Link(node, SINK, True, one))
    limits = {nodes[name]: working(index) for name, index in network.node_components.items()}
    graph = Graph([link for link in links if link.tail != link.head], limits, ceiling)
    return Translation(graph, 1, {node: key for key, node in nodes.items() if isinstance(key, str)})
