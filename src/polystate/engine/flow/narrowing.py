"""Narrower graphs whose flow is never more, or never less, than a given one's."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from math import log

from polystate.engine.flow.graph import SINK, SOURCE, Graph

# In the logarithm of its worth, what a detour loses with each link.
_LINK_PENALTY = 0.7
# Detours that are worth this much less than the best one, again as a logarithm, can wait.
_SPREAD = 4.0
_LEAST = 1e-300


def restricted(graph: Graph, nodes: Collection[int]) -> Graph:
    """Only these nodes and the links among them. The flow can only fall."""
    links = [link for link in graph.links if link.tail in nodes and link.head in nodes]
    limits = {node: limit for node, limit in graph.limits.items() if node in nodes}
    return Graph(links, limits, graph.ceiling)


def contracted(graph: Graph, nodes: Collection[int]) -> Graph:
    """With the links that touch none of these nodes made perfect. The flow can only rise."""
    leaders: dict[int, int] = {}

    def leader(node: int) -> int:
        while (above := leaders.get(node, node)) != node:
            leaders[node] = leaders.get(above, above)
            node = above
        return node

    for link in graph.links:
        is_amount = link.capacity.constant and min(link[:2]) <= SINK
        if not (is_amount or link.tail in nodes or link.head in nodes):
            low, high = sorted(map(leader, link[:2]))
            if high > SINK:
                leaders[high] = low
    links = [link._replace(tail=leader(link.tail), head=leader(link.head)) for link in graph.links]
    limits = {node: limit for node, limit in graph.limits.items() if node in nodes}
    return Graph([link for link in links if link.tail != link.head], limits, graph.ceiling)


def detours(graph: Graph, importance: Mapping[int, float]) -> Iterator[set[int]]:
    """The nodes of paths that leave the rated nodes and rejoin them, short and important first."""
    ways = [way for link in graph.links for way in link.ways()]
    ways = [(tail, head) for tail, head in ways if tail != SINK and head != SOURCE]
    outward = _paths(ways, importance)
    homeward = _paths(((head, tail) for tail, head in ways), importance)
    ranked = sorted(
        (outward[tail][0] + homeward[head][0], tail, head)
        for tail, head in ways
        if tail in outward and head in homeward and not (tail in importance and head in importance)
        if outward[tail][1] != homeward[head][1]
    )
    for length, tail, head in ranked:
        if length > ranked[0][0] + _SPREAD:
            return
        nodes = set()
        for node, paths in ((tail, outward), (head, homeward)):
            while node not in importance:
                nodes.add(node)
                node = paths[node][2]
        yield nodes


def _paths(
    ways: Iterable[tuple[int, int]], importance: Mapping[int, float]
) -> dict[int, tuple[float, int, int]]:
    """For each node, the best path to it from a rated node: length, start and last node."""
    heads = defaultdict(list)
    for tail, head in ways:
        if head not in importance:
            heads[tail].append(head)
    heap = [(-log(max(value, _LEAST)) / 2, node, node, node) for node, value in importance.items()]
    heapify(heap)
    paths = {}
    while heap:
        length, start, last, node = heappop(heap)
        if node not in paths:
            paths[node] = length, start, last
            for head in heads[node]:
                heappush(heap, (length + _LINK_PENALTY, start, node, head))
    return paths
