"""A flow graph in which only connection matters, as edges that join their ends or do not."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import NamedTuple

from polystate.engine.flow.capacity import Amounts, Capacity
from polystate.engine.flow.graph import SINK, SOURCE, Graph, capacity_of

BROKEN, APART, JOINED = range(3)
"""The amounts of a mesh's capacities. An edge that stands for a chain of terminals is broken if
one of them is cut off from both of its ends."""


class Edge(NamedTuple):
    tail: int
    head: int
    capacity: Capacity


@dataclass(frozen=True, slots=True)
class Mesh:
    """It succeeds if no edge is broken and the terminals, of which `root` is one, are all joined.

    A node that has a switch joins its edges only while that is `JOINED`.
    """

    edges: Sequence[Edge]
    terminals: Set[int]
    switches: Mapping[int, Capacity]
    root: int = SOURCE

    def capacities(self) -> Iterator[Capacity]:
        return chain((edge.capacity for edge in self.edges), self.switches.values())


def as_mesh(graph: Graph) -> Mesh | None:
    """The mesh that succeeds when the flow reaches the ceiling, if there is one.

    There is if each link goes both ways and carries all or nothing. The links into the sink may
    instead share the ceiling out, so that each is needed in full.
    """
    ceiling = graph.ceiling

    @cache
    def switched(amounts: Amounts, full: int) -> Amounts:
        return tuple(JOINED if amount == full else APART for amount in amounts)

    def when(capacity: Capacity, full: int) -> Capacity:
        return capacity_of(switched(capacity.amounts, full), capacity.variable)

    links = [link for link in graph.links if link.capacity.amounts[-1]]
    ends = (SOURCE, SINK)
    if any(link.directed and link.tail not in ends and link.head not in ends for link in links):
        return None
    last = [
        link for link in links if link.head == SINK or (link.tail == SINK and not link.directed)
    ]
    if sum(link.capacity.best for link in last) == ceiling:
        links = [link for link in links if link.head != SINK != link.tail]
        terminals = {SOURCE}
    else:
        last, terminals = [], {SOURCE, SINK}
    capacities = chain((link.capacity for link in links), graph.limits.values())
    if any(0 < a < ceiling for row in {c.amounts for c in capacities} for a in row):
        return None
    edges = []
    for tail, head, directed, capacity, _ in links:
        if not directed or tail == SOURCE or head == SINK:
            edges.append(Edge(tail, head, when(capacity, ceiling)))
    for number, link in enumerate(last, 1):
        terminal = link.tail + link.head - SINK
        if not link.capacity.constant:
            # No node of a graph that is not split has a negative number.
            edges.append(
                Edge(terminal, terminal := -number, when(link.capacity, link.capacity.best))
            )
        terminals.add(terminal)
    switches = {
        n: when(limit, ceiling) for n, limit in graph.limits.items() if limit.worst < ceiling
    }
    if dead := {node for node, switch in switches.items() if switch.constant}:
        edges = [edge for edge in edges if edge.tail not in dead and edge.head not in dead]
    return Mesh(edges, terminals, {n: switch for n, switch in switches.items() if n not in dead})
