"""Where a network's nodes go: several layouts from source to sink, and the tidiest of them."""

from collections.abc import Callable, Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from polystate.engine.stage import Floats
from polystate.model.structures import Network
from polystate.render.plots.layers import Edge, Layout, layered

_MOST_BENDS = 400
_FRESH_STARTS = 5
_ELONGATED = 1.5
_MAP_WIDTH = 9


def nodes_of(network: Network) -> list[str]:
    """Every node, the sources first."""
    ends = (end for arc in network.arcs for end in (arc.tail, arc.head))
    return list(dict.fromkeys([*network.sources, *ends, *network.sinks, *network.nodes]))


def edges_of(network: Network) -> list[Edge]:
    """The ends of each arc, by their places in `nodes_of`."""
    places = {node: place for place, node in enumerate(nodes_of(network))}
    return [(places[arc.tail], places[arc.head]) for arc in network.arcs]


def arranged(network: Network, check: Callable[[], None] = lambda: None) -> Layout:
    """The same network always gets the same layout. `check` is called now and then."""
    nodes, edges = nodes_of(network), edges_of(network)
    straight = [np.empty((0, 2))] * len(edges)
    if is_mapped(network):
        return Layout(_mapped(network, nodes, edges), straight)
    sources, sinks = ([*map(nodes.index, ends)] for ends in (network.sources, network.sinks))
    has_way = (
        bool(sources)
        and len(sinks) + len(sources) < max(len(nodes), 8)
        and not {*sources} & {*sinks}
    )
    both = {edge for edge, arc in zip(edges, network.arcs, strict=True) if not arc.directed}
    one_way = sorted({(t, h) for t, h in set(edges) - both if (h, t) not in edges})
    distances = _distances(len(nodes), edges)

    def candidates() -> Iterator[Layout]:
        for ranks in _rankings(distances, one_way, sources, sinks) if has_way else ():
            if sum(max(abs(ranks[t] - ranks[h]) - 1, 0) for t, h in edges) <= _MOST_BENDS:
                check()
                yield layered(ranks, edges)
        for points in _relaxed(distances, check):
            yield Layout(_turned(points, sources or sinks[:1], sinks), straight)

    return min(candidates(), key=lambda layout: untidiness(layout, edges, one_way))


def is_mapped(network: Network) -> bool:
    """Whether most of the nodes have coordinates of their own."""
    nodes = nodes_of(network)
    return 2 * len({network.positions[n] for n in nodes if n in network.positions}) > max(
        len(nodes), 2
    )


def untidiness(layout: Layout, edges: Sequence[Edge], one_way: Sequence[Edge] = ()) -> float:
    """Crossings, with fines for edges that graze a node, bend, stretch, or run against the flow."""
    points = layout.points
    routes = {
        frozenset(edge): [points[edge[0]], *bends, points[edge[1]]]
        for edge, bends in zip(edges, layout.bends, strict=True)
        if edge[0] != edge[1]
    }
    if not routes:
        return 0
    segments = np.array([pair for route in routes.values() for pair in pairwise(route)]) @ [1, 1j]
    starts, spans = segments[:, :1], segments[:, 1:] - segments[:, :1]
    # In these coordinates each segment runs from 0 to 1 on the real line.
    sides = ((segments[:, 0] - starts) / spans).imag * ((segments[:, 1] - starts) / spans).imag
    crossings = ((sides < -1e-12) & (sides.T < -1e-12)).sum() / 2
    seen = (points @ [1, 1j] - starts) / spans
    grazed = ((abs(seen.real - 0.5) < 0.49) & (abs(seen.imag * spans) < 0.2)).sum()
    backward = sum(points[head, 0] < points[tail, 0] - 0.01 for tail, head in one_way)
    bends = len(segments) - len(routes)
    stretched = np.maximum(abs(spans) - 2.5, 0).sum()
    return float(crossings + 2 * grazed + 2 * backward + 0.2 * bends + stretched)


def _mapped(network: Network, nodes: Sequence[str], edges: Sequence[Edge]) -> Floats:
    """The nodes' own coordinates, north up. One without any goes among its neighbours."""
    points = np.array([network.positions.get(node, (np.nan, np.nan)) for node in nodes]) * [1, -1]
    unknown = np.isnan(points[:, 0])
    points = (points - np.nanmean(points, axis=0)) / np.ptp(points[~unknown], axis=0).max()
    points[unknown] = 0
    joined = np.eye(len(nodes))
    for tail, head in edges:
        joined[tail, head] = joined[head, tail] = 1
    for _ in range(50):
        points[unknown] = joined[unknown] @ points / joined[unknown].sum(axis=1, keepdims=True)
    # Nodes in one place are moved a little apart.
    nudges = np.random.default_rng(0).normal(size=len(nodes) * 2).view(complex)
    plane = _apart(points @ [_MAP_WIDTH, _MAP_WIDTH * 1j] + 1e-3 * nudges, 0.2)
    return np.array([plane.real, plane.imag]).T


def _apart(points: Any, gap: float) -> Any:
    """Points in the complex plane, those nearer than the gap pushed from each other."""
    for _ in range(30):
        apart = points[:, None] - points
        lengths = np.maximum(abs(apart), 1e-9)
        points = points + (np.maximum(gap - lengths, 0) * apart / lengths).sum(axis=1) / 3
    return points


def _distances(count: int, edges: Sequence[Edge]) -> Floats:
    """In edges, either way. Parts that are not joined count as far apart."""
    distances = np.full((count, count), np.inf)
    for tail, head in edges:
        distances[tail, head] = distances[head, tail] = 1
    np.fill_diagonal(distances, 0)
    for middle in range(count):
        np.minimum(distances, distances[:, [middle]] + distances[middle], out=distances)
    joined = np.isfinite(distances)
    return np.where(joined, distances, distances[joined].max() / 2 + 1.5)


def _rankings(
    distances: Floats, one_way: Sequence[Edge], sources: list[int], sinks: list[int]
) -> Iterator[list[int]]:
    """By the shortest way from a source and, where most arcs are one-way, by the longest."""
    nearest = distances[sources].min(axis=0).astype(int).tolist()
    rankings = [nearest]
    if 4 * len(one_way) >= (distances == 1).sum():
        rankings.append(_longest(nearest, one_way))
    seen = []
    for ranks in rankings:
        inner = [rank for node, rank in enumerate(ranks) if node not in sinks]
        last = max(max(inner) + 1, *(ranks[sink] for sink in sinks))
        for choice in ([last if node in sinks else r for node, r in enumerate(ranks)], ranks):
            if choice not in seen:
                seen.append(choice)
                yield choice


def _longest(nearest: list[int], one_way: Sequence[Edge]) -> list[int]:
    """Each node after all that lead to it. A cycle is broken where it turns back."""
    leads = np.eye(len(nearest), dtype=bool)
    before: dict[int, list[int]] = {node: [] for node in range(len(nearest))}
    for tail, head in sorted(one_way, key=lambda edge: nearest[edge[0]] - nearest[edge[1]]):
        if not leads[head, tail]:
            before[head].append(tail)
            leads |= np.outer(leads[:, tail], leads[head])
    ranks = nearest.copy()
    for node in TopologicalSorter(before).static_order():
        ranks[node] = max([nearest[node], *(ranks[other] + 1 for other in before[node])])
    return ranks


def _relaxed(distances: Floats, check: Callable[[], None]) -> Iterator[Floats]:
    """Points whose distances come near those in the graph, by stress majorization."""
    count, chooser = len(distances), np.random.default_rng(0)
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    centring = np.eye(count) - 1 / count
    sizes, directions = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    scaled = directions[:, -2:] * np.sqrt(np.maximum(sizes[-2:], 0)) @ [1, 1j]
    for start in range(_FRESH_STARTS):
        points = scaled + (0.01 + start / 2) * (chooser.normal(size=(count, 2)) @ [1, 1j])
        for _ in range(150):
            check()
            apart = points[:, None] - points
            pull = (weights * distances * apart / np.maximum(abs(apart), 1e-9)).sum(axis=1)
            points = inverse @ pull.real + 1j * (inverse @ pull.imag)
        points = _apart(points, 0.75)
        yield np.array([points.real, points.imag]).T


def _turned(points: Floats, sources: list[int], sinks: list[int]) -> Floats:
    """From the sources to the sinks; or lengthwise, if that saves much room."""
    plane = (points - points.mean(axis=0)) @ [1, 1j]
    flow = plane[sinks].mean() - plane[sources].mean()
    lengthwise = plane * np.exp(-0.5j * np.angle((plane**2).sum()))
    if np.ptp(lengthwise.real) > _ELONGATED * np.ptp(lengthwise.imag):
        onward = lengthwise[sinks].mean().real >= lengthwise[sources].mean().real
        plane = lengthwise if onward else -lengthwise
    else:
        plane = plane * np.exp(-1j * np.angle(flow))
    return np.array([plane.real, plane.imag]).T
