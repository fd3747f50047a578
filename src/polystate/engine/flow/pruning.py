"""Dropping the links that lie on no path from the source to the sink."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

from polystate.engine.flow.graph import SINK, SOURCE, Graph, Link

Node = TypeVar("Node", int, str)


def pruned(graph: Graph) -> Graph:
    """The graph without empty links, one-way dead ends, and what hangs from a single node."""
    closed = {node for node, limit in graph.limits.items() if limit.best == 0}
    links = [
        link
        for link in graph.links
        if link.capacity.best and link.tail not in closed and link.head not in closed
    ]
    ways = [way for link in links for way in link.ways()]
    useful = reached([SOURCE], ways) & reached([SINK], ((head, tail) for tail, head in ways))
    links = _main_block([link for link in links if link.tail in useful and link.head in useful])
    nodes = {node for link in links for node in link[:2]}
    limits = {
        node: limit
        for node, limit in graph.limits.items()
        if node in nodes and limit.worst < graph.ceiling
    }
    return Graph(links, limits, graph.ceiling)


def reached(starts: Iterable[Node], ways: Iterable[tuple[Node, Node]]) -> set[Node]:
    """The nodes to which some ways, each from a tail to a head, lead from some starts."""
    heads = defaultdict(list)
    for tail, head in ways:
        heads[tail].append(head)
    queue = list(starts)
    seen = set(queue)
    for node in queue:
        for head in heads[node]:
            if head not in seen:
                seen.add(head)
                queue.append(head)
    return seen


def leaders_of(pairs: Iterable[tuple[Node, Node]]) -> dict[Node, Node]:
    """For each node of some pairs, one node that stands for all to which they join it."""
    neighbours = defaultdict(list)
    for first, second in pairs:
        neighbours[first].append(second)
        neighbours[second].append(first)
    leaders: dict[Node, Node] = {}
    for leader in neighbours:
        waiting = [leader]
        while waiting:
            if (node := waiting.pop()) not in leaders:
                leaders[node] = leader
                waiting += neighbours[node]
    return leaders


def _main_block(links: Sequence[Link]) -> list[Link]:
    """The links that would share a cycle with a link from the source to the sink."""
    neighbours = defaultdict(list)
    for link in links:
        neighbours[link.tail].append(link.head)
        neighbours[link.head].append(link.tail)
    depths = {SOURCE: 0, SINK: 1}
    lowest = dict(depths)
    parents = {}
    path = [SINK]
    while path:
        node = path[-1]
        if not neighbours[node]:
            path.pop()
            if path:
                lowest[path[-1]] = min(lowest[path[-1]], lowest[node])
        elif (other := neighbours[node].pop()) in depths:
            lowest[node] = min(lowest[node], depths[other])
        else:
            depths[other] = lowest[other] = depths[node] + 1
            parents[other] = node
            path.append(other)
    block = {SOURCE, SINK}
    for node, parent in parents.items():
        if parent in block and lowest[node] < depths[parent]:
            block.add(node)
    return [link for link in links if link.tail in block and link.head in block]
