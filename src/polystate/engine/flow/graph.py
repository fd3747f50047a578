"""A network in the engine's terms: numbered nodes, one source, one sink, whole capacities."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from polystate.engine.flow.capacity import Amounts, Capacity
from polystate.model.model import Model
from polystate.model.numbers import Number, common_denominator
from polystate.model.structures import Network

SOURCE, SINK = 0, 1


class Link(NamedTuple):
    """An arc, a production limit or a demand. `origin` is its kind and name in the model."""

    tail: int
    head: int
    directed: bool
    capacity: Capacity
    origin: tuple[str, str] | None = None

    def ways(self) -> tuple[tuple[int, int], ...]:
        """The directions in which it can be used."""
        forward = self.tail, self.head
        return (forward,) if self.directed else (forward, (self.head, self.tail))


@dataclass(frozen=True)
class Graph:
    """Links between nodes, and `limits` on what may pass through some of the nodes.

    Flow beyond `ceiling` is of no interest, and no capacity exceeds it.
    """

    links: Sequence[Link]
    limits: Mapping[int, Capacity]
    ceiling: int

    def capacities(self) -> Iterator[Capacity]:
        return chain((link.capacity for link in self.links), self.limits.values())

    def capped(self, ceiling: int) -> "Graph":
        """The same graph under a lower ceiling."""

        def cap(capacity: Capacity) -> Capacity:
            if capacity.best <= ceiling:
                return capacity
            return capacity_of(tuple(min(a, ceiling) for a in capacity.amounts), capacity.variable)

        links = [link._replace(capacity=cap(link.capacity)) for link in self.links]
        return Graph(links, {node: cap(limit) for node, limit in self.limits.items()}, ceiling)

    def switches(self) -> dict[int, Capacity]:
        """The limits that in each state either close their node or do not restrict it.

        The sweep closes the links of such a node, which costs far less than splitting it.
        """
        inward: Counter[int] = Counter()
        outward: Counter[int] = Counter()
        for link in self.links if self.limits else ():
            for tail, head in link.ways():
                outward[tail] += link.capacity.best
                inward[head] += link.capacity.best
        return {
            node: limit
            for node, limit in self.limits.items()
            if limit.worst == 0 < limit.best
            and min(filter(None, limit.amounts)) >= min(inward[node], outward[node], self.ceiling)
        }

    def without_limits(self, nodes: Container[int]) -> "Graph":
        limits = {node: limit for node, limit in self.limits.items() if node not in nodes}
        return replace(self, limits=limits)

    def split(self) -> "Graph":
        """The same flows without limits: a limited node v becomes a link from v to -v."""
        links = [Link(node, -node, True, limit) for node, limit in self.limits.items()]
        for link in self.links:
            links += self.around_limits(link)
        return replace(self, links=links, limits={})

    def around_limits(self, link: Link) -> list[Link]:
        """What a link becomes when the limited nodes are split."""
        if link.tail not in self.limits and link.head not in self.limits:
            return [link]
        return [
            link._replace(tail=-tail if tail in self.limits else tail, head=head, directed=True)
            for tail, head in link.ways()
        ]


@dataclass(frozen=True)
class Translation:
    """A model's graph. It counts in units of 1 / `scale`, and node v is called ``names[v]``.

    With a demand, that is the graph's ceiling. Without one, no flow reaches the ceiling.
    """

    graph: Graph
    scale: int
    names: Mapping[int, str]


def translated(model: Model, network: Network) -> Translation:
    """Join the sources to `SOURCE` and the sinks to `SINK`, and make all numbers whole."""
    indices = [arc.component for arc in network.arcs]
    values = {i: model.components[i].values for i in (*indices, *network.node_components.values())}
    distinct = set(values.values())
    given = [model.demand, *network.sources.values(), *network.sinks.values()]
    scale = common_denominator(chain(*distinct, (number for number in given if number)))
    if model.two_valued:
        demand = model.demand
        if demand is None:
            demand = sum(amount or 0 for amount in network.sinks.values())
        ceiling = int(demand * scale)
    else:
        ceiling = int(sum(values[index][-1] for index in indices) * scale) + 1

    def whole(number: Number | None) -> int:
        return ceiling if number is None else min(int(number * scale), ceiling)

    amounts = {row: tuple(map(whole, row)) for row in distinct}
    capacities = {index: capacity_of(amounts[row], index) for index, row in values.items()}

    # A terminal without a bound of its own needs no way in (a source) or out (a sink), and unless
    # it is limited it needs no node either.
    free_sources = {name for name, limit in network.sources.items() if whole(limit) == ceiling}
    free_sinks = {name for name, demand in network.sinks.items() if whole(demand) == ceiling}
    nodes: dict[str, int] = defaultdict(lambda: len(nodes) + 2)
    nodes.update({name: SOURCE for name in free_sources if name not in network.nodes})
    nodes.update({name: SINK for name in free_sinks if name not in network.nodes})
    links = [
        Link(SOURCE, nodes[name], True, Capacity((whole(limit),)), ("production", name))
        for name, limit in network.sources.items()
    ]
    for arc, index in zip(network.arcs, indices, strict=True):
        tail, head = arc.tail, arc.head
        onward = tail not in free_sinks and head not in free_sources
        back = not arc.directed and head not in free_sinks and tail not in free_sources
        if onward or back:
            ends = (nodes[tail], nodes[head]) if onward else (nodes[head], nodes[tail])
            links.append(Link(*ends, onward != back, capacities[index], ("arc", arc.name)))
    links += [
        Link(nodes[name], SINK, True, Capacity((whole(demand),)), ("demand", name))
        for name, demand in network.sinks.items()
    ]
    limits = {nodes[name]: capacities[i] for name, i in network.node_components.items()}
    graph = Graph([link for link in links if link.tail != link.head], limits, ceiling)
    return Translation(graph, scale, {node: name for name, node in nodes.items() if node > SINK})


def capacity_of(amounts: Amounts, variable: int | None) -> Capacity:
    """A variable's capacity, or a constant if its states all give the same."""
    return Capacity(amounts[:1]) if amounts[0] == amounts[-1] else Capacity(amounts, variable)
