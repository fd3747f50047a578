"""The simple paths from a source to a sink by which at least one unit could arrive in time."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TypeVar

from polystate.engine.budget import Budget
from polystate.errors import LimitError
from polystate.model.model import Model
from polystate.model.numbers import Number, common_denominator
from polystate.model.structures import Delivery

MAX_ROUTES = 200_000
MAX_STEPS = 20_000_000
"""Bound on the arcs tried in the search, and on those of all routes found."""

_BYTES_A_ROUTE, _BYTES_AN_ARC = 1000, 40
_MARGIN = 1 - 1e-9
"""The search prunes in floats, and only beyond their rounding error."""

_Length = TypeVar("_Length", int, float)


@dataclass(frozen=True, slots=True)
class Route:
    """A path by the indices of its arcs. The share `intact` of what is sent arrives."""

    source: str
    sink: str
    arcs: tuple[int, ...]
    intact: Fraction

    def nodes(self, delivery: Delivery) -> list[str]:
        """The nodes in order, from the source."""
        nodes = [self.source]
        for index in self.arcs:
            arc = delivery.network.arcs[index]
            nodes.append(arc.head if arc.tail == nodes[-1] else arc.tail)
        return nodes


def units_within(capacity: Number, unit_load: Number) -> int:
    """The most units whose load, rounded up, is within a capacity."""
    return int(math.floor(capacity) // unit_load)


def ways_out(delivery: Delivery) -> defaultdict[str, list[tuple[int, str]]]:
    """For each node, the arcs that leave it and where they lead."""
    ways = defaultdict(list)
    for index, arc in enumerate(delivery.network.arcs):
        ways[arc.tail].append((index, arc.head))
        if not arc.directed:
            ways[arc.head].append((index, arc.tail))
    return ways


def distances(
    starts: Mapping[str, _Length], ways: Mapping[str, list[tuple[int, str]]], lengths: list[_Length]
) -> dict[str, _Length]:
    """The least distance of each node that can be reached, given those of some starts."""
    found: dict[str, _Length] = {}
    waiting = sorted((distance, node) for node, distance in starts.items())
    while waiting:
        distance, node = heapq.heappop(waiting)
        if node not in found:
            found[node] = distance
            for arc, other in ways.get(node, ()):
                heapq.heappush(waiting, (distance + lengths[arc], other))
    return found


def whole_times(delivery: Delivery) -> tuple[list[int], int]:
    """The arcs' lead times as whole numbers, and the factor that makes them so."""
    times = [arc.lead_time for arc in delivery.network.arcs]
    scale = common_denominator(times)
    return [int(time * scale) for time in times], scale


def find_routes(
    model: Model, delivery: Delivery, budget: Budget, *, in_full: bool = True
) -> list[Route]:
    """Every route that a plan may need. Raises `LimitError` if there are too many.

    Unless the demands must be met `in_full`, a plan may spend all its money on one route.
    """
    losses = sorted({arc.loss for arc in delivery.network.arcs})
    ranks = {loss: rank for rank, loss in enumerate(losses)}
    arc_ranks = [ranks[arc.loss] for arc in delivery.network.arcs]

    @cache
    def intact(on_route: tuple[int, ...]) -> Fraction:
        budget.check()
        above = below = 1
        for rank, times in Counter(on_route).items():
            above *= (losses[rank].denominator - losses[rank].numerator) ** times
            below *= losses[rank].denominator ** times
        return Fraction(above, below)

    paths = list(_Search(model, delivery, budget, in_full).paths())
    return [
        Route(source, sink, arcs, intact(tuple(sorted([arc_ranks[arc] for arc in arcs]))))
        for source, sink, arcs in paths
    ]


@dataclass(slots=True)
class _Visit:
    node: str
    ways: Iterator[tuple[int, str]]
    bottleneck: int
    intact: float
    cost: float
    time: int
    # Whether only the path itself, and no limit, kept every sink out of reach from here.
    walled_in: bool = True


class _Search:
    """Depth first. A node from which the path cuts off all sinks stays blocked until the path
    gives way, as in Johnson's search for cycles, so dead ends are not walked again and again."""

    def __init__(self, model: Model, delivery: Delivery, budget: Budget, in_full: bool) -> None:
        network = delivery.network
        units = [units_within(c.values[-1], delivery.unit_load) for c in model.components]
        nodes = network.node_components
        self.budget = budget
        self.sources = network.sources
        self.sinks = {sink: math.ceil(demand) for sink, demand in network.sinks.items() if demand}
        self.node_units = {node: units[component] for node, component in nodes.items()}
        self.arc_units = [units[arc.component] for arc in network.arcs]
        self.kept = [float(1 - arc.loss) for arc in network.arcs]
        self.costs = [
            _share(arc.cost * delivery.unit_load, delivery.budget) for arc in network.arcs
        ]
        self.ways: dict[str, list[tuple[int, str]]] = {}
        ways_in = defaultdict(list)
        for node, ways in ways_out(delivery).items():
            # A path through a source without limit is no better than its part from there on.
            self.ways[node] = [(a, to) for a, to in ways if self.sources.get(to, 0) is not None]
            for arc, other in self.ways[node]:
                ways_in[other].append((arc, node))
        self.times, scale = whole_times(delivery)
        self.deadlines = dict.fromkeys(self.sinks, sum(self.times))
        for sink in self.sinks.keys() & delivery.deadlines:
            self.deadlines[sink] = math.floor(delivery.deadlines[sink] * scale)
        # How late goods would be at the best sink, if they left each node at time 0.
        early = {sink: -deadline for sink, deadline in self.deadlines.items()}
        self.lateness = distances(early, ways_in, self.times)
        self.to_go = distances(dict.fromkeys(self.sinks, 0.0), ways_in, self.costs)
        so_far = distances(dict.fromkeys(self.sources, 0.0), self.ways, self.costs)
        wanted = self.sinks if in_full else {}
        cheapest = sorted((so_far.get(sink, 0.0), demand) for sink, demand in wanted.items())
        # The least that all units cost, but for one that takes the route in hand.
        self.reserved = sum(cost * demand for cost, demand in cheapest[:-1])
        self.reserved += sum(cost * (demand - 1) for cost, demand in cheapest[-1:])
        self.steps = self.routes = self.arcs = 0

    def paths(self) -> Iterator[tuple[str, str, tuple[int, ...]]]:
        for source, limit in self.sources.items():
            most = max(self.arc_units) if limit is None else math.floor(limit)
            if source in self.to_go:
                yield from self._from(source, min(most, self.node_units.get(source, most)))

    def _from(self, source: str, most: int) -> Iterator[tuple[str, str, tuple[int, ...]]]:
        stack = [_Visit(source, iter(self.ways[source]), most, 1.0, 0.0, 0)]
        arcs: list[int] = []
        on_path = {source}
        blocked: set[str] = set()
        waiting_on: defaultdict[str, set[str]] = defaultdict(set)
        while stack:
            visit = stack[-1]
            for arc, node in visit.ways:
                if node in on_path or node in blocked or node not in self.to_go:
                    continue
                if (following := self._extended(visit, arc, node)) is None:
                    visit.walled_in = False
                    continue
                stack.append(following)
                arcs.append(arc)
                on_path.add(node)
                # A sink that is reached too late may be in time by another path.
                following.walled_in = node not in self.sinks
                if node in self.sinks and following.time <= self.deadlines[node]:
                    self._count_route(len(arcs))
                    yield source, node, tuple(arcs)
                break
            else:
                stack.pop()
                del arcs[-1:]
                on_path.remove(visit.node)
                if visit.walled_in:
                    blocked.add(visit.node)
                    for _, node in self.ways[visit.node]:
                        waiting_on[node].add(visit.node)
                elif stack:
                    stack[-1].walled_in = False
                    freed = [visit.node]
                    while freed:
                        blocked.discard(node := freed.pop())
                        freed += blocked.intersection(waiting_on.pop(node, ()))

    def _extended(self, visit: _Visit, arc: int, node: str) -> _Visit | None:
        """One arc further, unless not even one unit could then arrive."""
        self.steps += 4
        if self.steps % 4096 == 0:
            self.budget.check()
            if self.steps > MAX_STEPS:
                raise _too_many(f"{MAX_STEPS // 4:,} steps in search of routes")
        if (time := visit.time + self.times[arc]) + self.lateness[node] > 0:
            return None
        bottleneck = min(visit.bottleneck, self.arc_units[arc])
        bottleneck = min(bottleneck, self.node_units.get(node, bottleneck))
        intact, cost = visit.intact * self.kept[arc], visit.cost + self.costs[arc]
        sent = math.ceil(_MARGIN / max(intact, 1e-300))
        if sent > bottleneck or (sent * (cost + self.to_go[node]) + self.reserved) * _MARGIN > 1:
            return None
        return _Visit(node, iter(self.ways.get(node, ())), bottleneck, intact, cost, time)

    def _count_route(self, length: int) -> None:
        self.routes += 1
        self.arcs += length
        if self.routes > MAX_ROUTES:
            raise _too_many(f"{MAX_ROUTES:,} routes")
        if self.arcs > MAX_STEPS:
            raise _too_many(f"{MAX_STEPS:,} arcs on all routes")
        if self.routes * _BYTES_A_ROUTE + self.arcs * _BYTES_AN_ARC > self.budget.memory_limit:
            megabytes = self.budget.memory_limit / 1e6
            raise LimitError(f"the memory limit of {megabytes:g} MB was reached", "memory")


def _share(cost: Number, budget: Number | None) -> float:
    """A cost as a share of the budget, capped where it is beyond the budget anyway."""
    if budget is None or cost == 0:
        return 0.0
    return 2.0 if cost > 2 * budget else float(cost / budget)


def _too_many(limit: str) -> LimitError:
    return LimitError(
        f"the limit of {limit} was reached: a delivery network is solved route by route, and "
        "this one has too many",
        cure="Direct its arcs, remove those that no sensible route takes, or set a budget or a "
        "deadline that rules out long routes.",
    )
