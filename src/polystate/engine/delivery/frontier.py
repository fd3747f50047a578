"""Route by route, for networks with countless shipments that share few arcs: many markets, say.

Once the last route over an arc is decided, so are the state that the arc needs and its cost.
Partial shipments that agree on the other arcs and on the money left have one future, and merge.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from math import comb
from typing import NamedTuple, TypeAlias

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.delivery.problem import Problem, Way
from polystate.engine.diagram import Diagram

# Past any of these, too little is merged. A layer may be wider once money is counted.
_WIDEST, _WIDEST_WITH_MONEY = 4000, 40_000
_MOST_MOVES = 1_500_000
_MOST_STEPS = 50_000_000
_BYTES_A_MOVE = 500
# An attempt that fails should take a small share of the time that the list then does.
_FEW_MOVES, _SHIPMENTS_TO_A_MOVE = 5000, 200

Needs: TypeAlias = tuple[tuple[int, int], ...]


class _Move(NamedTuple):
    """An amount on a route: the state that follows, the least states of components, the cost."""

    target: int
    needs: Needs
    cost: int


# For each route, the moves from each state before it. The first and the last layer have one state.
_Layers: TypeAlias = list[list[list[_Move]]]


def frontier_diagram(problem: Problem, arities: Sequence[int], budget: Budget) -> Diagram | None:
    """Whether every demand can be met; or None, if listing the shipments promises more."""
    worth = max(_FEW_MOVES, _shipments(problem) // _SHIPMENTS_TO_A_MOVE)
    most = min(worth, _MOST_MOVES, budget.memory_limit // _BYTES_A_MOVE)
    ways = _ordered(problem.ways)
    layers = _layers(problem, ways, most, budget)
    if layers and any(resource.cost for resource in problem.resources):
        layers = _within(problem.money, layers, most, budget)
    if not layers:
        return None
    last = {resource: place for place, way in enumerate(ways) for resource in way.resources}
    closing = (problem.resources[index].component for index in sorted(last, key=last.__getitem__))
    order = list(dict.fromkeys([*(c for c in closing if c is not None), *range(len(arities))]))
    try:
        return _diagram(layers, order, arities, budget)
    except _kernel.OutOfSteps:
        return None


def _shipments(problem: Problem) -> int:
    """The ways to split all demands over their routes, whatever the limits; less if countless."""
    total = 1
    for sink, routes in Counter(way.sink for way in problem.ways).items():
        demand = problem.demands[sink]
        total = min(total * comb(demand + routes - 1, min(demand, routes - 1, 64)), 2**64)
    return total


def _ordered(ways: Sequence[Way]) -> list[Way]:
    """Sinks that share resources side by side, and a sink's routes by their least shared ones."""
    sinks = defaultdict(set)
    for way in ways:
        for resource in way.resources:
            sinks[resource].add(way.sink)
    shared: dict[int, list[tuple[int, int]]] = {way.sink: [] for way in ways}
    for resource in sorted(sinks, key=lambda resource: (-len(sinks[resource]), resource)):
        for sink in sinks[resource]:
            shared[sink].append((-len(sinks[resource]), resource))
    ranks = {sink: rank for rank, sink in enumerate(sorted(shared, key=shared.__getitem__))}
    return sorted(
        ways, key=lambda way: (ranks[way.sink], sorted((len(sinks[r]), r) for r in way.resources))
    )


def _layers(problem: Problem, ways: list[Way], most: int, budget: Budget) -> _Layers | None:
    """A state is what the sink in hand still wants, and the flow on each resource still open."""
    last = {resource: place for place, way in enumerate(ways) for resource in way.resources}
    to_come: Counter[int] = Counter()
    for way in ways:
        to_come[way.sink] += way.most
    room, units = problem.unit_load
    layers: _Layers = []
    opened: list[int] = []
    states: dict[tuple[int, ...], int] = {(0,): 0}
    for place, way in enumerate(ways):
        is_first = place == 0 or ways[place - 1].sink != way.sink
        to_come[way.sink] -= way.most
        slots = {index: slot for slot, index in enumerate(dict.fromkeys([*opened, *way.resources]))}
        padding = [0] * (len(slots) - len(opened))
        opened = [index for index in slots if last[index] > place]
        kept = [slots[index] for index in opened]
        used = [(slots[index], problem.resources[index]) for index in way.resources]
        closed = [(slots[i], problem.resources[i]) for i in way.resources if last[i] == place]
        following: dict[tuple[int, ...], int] = {}
        layers.append([])
        for wanted, *flows in states:
            budget.check()
            wanted = problem.demands[way.sink] if is_first else wanted
            flows += padding
            spare = min(resource.capacities[-1] - flows[slot] for slot, resource in used)
            top = min(wanted, way.most, spare * way.intact // way.sent)
            amounts = range(max(wanted - to_come[way.sink], 0), top + 1)
            most -= len(amounts) * (1 + len(slots) // 16)
            if most < 0 or max(len(following), len(amounts)) > _WIDEST:
                return None
            layers[-1].append(moves := [])
            for arrived in amounts:
                after, sent = flows.copy(), -(-arrived * way.sent // way.intact)
                for slot, _ in used:
                    after[slot] += sent
                needs = tuple(
                    (component, bisect_left(capacities, after[slot]))
                    for slot, (component, capacities, _) in closed
                    if component is not None and after[slot] > capacities[0]
                )
                cost = sum(r.cost * -(-after[slot] * room // units) for slot, r in closed)
                state = (wanted - arrived, *(after[slot] for slot in kept))
                moves.append(_Move(following.setdefault(state, len(following)), needs, cost))
        states = following
    return layers


def _within(money: int, layers: _Layers, most: int, budget: Budget) -> _Layers | None:
    """The same with the money left in each state, up to the most that could still be spent."""
    ranges: list[list[tuple[int, int] | None]] = [[(0, 0)]]
    for layer in reversed(layers):
        budget.check()
        below = ranges[-1]
        ends = ([m.cost + end for m in moves for end in below[m.target] or ()] for moves in layer)
        ranges.append([(min(costs), max(costs)) if costs else None for costs in ends])
    ranges.pop()
    paid: _Layers = []
    states = {(0, money): 0}
    for layer in layers:
        below = ranges.pop()
        following: dict[tuple[int, int], int] = {}
        paid.append([])
        for state, left in states:
            budget.check()
            if (most := most - len(layer[state])) < 0 or len(following) > _WIDEST_WITH_MONEY:
                return None
            paid[-1].append(moves := [])
            for target, needs, cost in layer[state]:
                if (to_pay := below[target]) and left - cost >= to_pay[0]:
                    after = target, min(left - cost, to_pay[1])
                    moves.append(_Move(following.setdefault(after, len(following)), needs, cost))
        states = following
    return paid


def _diagram(layers: _Layers, order: list[int], arities: Sequence[int], budget: Budget) -> Diagram:
    levels = {component: level for level, component in enumerate(order)}
    store = _kernel.Store([arities[component] for component in order], budget)
    store.limit_steps(_MOST_STEPS)
    never, always = store.constant(0), store.constant(1)

    @cache
    def holds(needs: Needs) -> _kernel.Function:
        result = always
        for component, least in sorted(needs, key=lambda need: -levels[need[0]]):
            outcomes = [int(state >= least) for state in range(arities[component])]
            result = store.choose(store.variable(levels[component], outcomes), result, never)
        return result

    below = [always]
    for layer in reversed(layers):
        functions = []
        for moves in layer:
            budget.check()
            result = never
            for target, needs, _ in moves:
                move = store.choose(holds(needs), below[target], never)
                result = store.choose(move, always, result)
            functions.append(result)
        below = functions
    return Diagram(tuple(order), store.freeze(below[0], 2))
