"""A delivery network in the kernel's whole numbers, with every floor and ceiling kept exact."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.delivery.problem import Problem, Resource, Way
from polystate.engine.delivery.routes import Route, find_routes, units_within
from polystate.errors import LimitError
from polystate.model.model import Model
from polystate.model.numbers import Number, common_denominator
from polystate.model.structures import Delivery, Network, States

MAX_UNITS = 2**44
_MAX_LOAD, _MAX_MONEY = 2**61, 2**124


@dataclass(frozen=True, eq=False)
class Planner:
    """The routes that can carry something, the problem over them, and the kernel's copy of it.

    `core` is immutable. In C++ it is a `delivery::Network`, on which each thread makes its own
    `delivery::Planner` to decide single states.
    """

    arities: tuple[int, ...]
    routes: tuple[Route, ...]
    problem: Problem
    core: _kernel.DeliveryNetwork

    def plans(self, states: States, budget: Budget) -> list[list[tuple[int, int]] | None]:
        """For each row of states, pairs of a route's index and the units to send on it.

        None stands for a state that cannot deliver.
        """
        return self.core.plans(np.ascontiguousarray(states, np.uint16), budget)


@dataclass(frozen=True)
class _Resource:
    """A `Resource` with its cost as written."""

    component: int | None
    capacities: Sequence[int]
    cost: Number = 0


def delivery_planner(
    model: Model, delivery: Delivery, budget: Budget, shortfalls: Sequence[Number] = ()
) -> Planner:
    """Find the routes and hand them to the kernel. Raises `LimitError` if there are too many.

    The network is plain. `shortfalls` are the values of one more component: how much of the
    demands may stay unmet.
    """
    network = delivery.network
    demands = {sink: math.ceil(demand) for sink, demand in network.sinks.items() if demand}
    sinks = {sink: index for index, sink in enumerate(demands)}
    resources, at_node, at_source = _resources(model, delivery)
    arities, free = model.arities, []
    if shortfalls:
        scale = common_denominator(shortfalls)
        free = list(_free_supply(network, len(resources), scale))
        resources.append(_Resource(len(arities), [int(amount * scale) for amount in shortfalls]))
        arities += (len(shortfalls),)
    widest = [resource.capacities[-1] for resource in resources]
    costs, money = _whole_costs(resources, delivery)
    at_most = cache(fraction_at_most)

    rows: list[tuple[int, Route, Way]] = []
    traffic = [0] * len(resources)
    supply = dict.fromkeys(demands, 0)
    for route in find_routes(model, delivery, budget, in_full=not shortfalls):
        budget.check()
        used = [*route.arcs, *at_source.get(route.source, ())]
        if at_node:
            used += [at_node[node] for node in route.nodes(delivery) if node in at_node]
        above, below = route.intact.as_integer_ratio()
        most = min(demands[route.sink], min(widest[i] for i in used) * above // below)
        if most == 0:
            continue
        units = -(-most * below // above)
        intact, sent = at_most(above, below, units)
        supply[route.sink] += most
        for index in used:
            traffic[index] += units
        price = sum(costs[index] for index in route.arcs) * sent // intact
        rows.append((price, route, Way(used, sinks[route.sink], intact, sent, most)))
    if shortfalls:
        rows += free
        traffic[-1] = widest[-1]
    elif any(supply[sink] < demand for sink, demand in demands.items()):
        return _planner(arities, (), Problem([], [], [1], (1, 1), 0))
    rows.sort(key=lambda row: (row[2].sink, row[0], len(row[2].resources)))

    traffic = list(map(min, traffic, widest))
    if max([*traffic, *demands.values()]) > MAX_UNITS:
        raise LimitError(
            f"the limit of {MAX_UNITS:.1e} units of goods was reached",
            cure="Count them in larger units.",
        )
    unit_load, costs, money = _budget(delivery.unit_load, traffic, costs, money)
    problem = Problem(
        [
            Resource(resource.component, [min(units, most) for units in resource.capacities], cost)
            for resource, most, cost in zip(resources, traffic, costs, strict=True)
        ],
        [way for _, _, way in rows],
        list(demands.values()),
        unit_load,
        money,
    )
    return _planner(arities, tuple(route for _, route, _ in rows), problem)


def _free_supply(network: Network, resource: int, scale: int) -> Iterator[tuple[int, Route, Way]]:
    """Routes of no arcs and no price, on which each unit missed takes its worth from a resource.

    A whole unit is worth `scale`, and the last unit of a fractional demand less.
    """
    demands = [(sink, demand) for sink, demand in network.sinks.items() if demand]
    for index, (sink, demand) in enumerate(demands):
        for worth, units in ((int(demand % 1 * scale), 1), (scale, int(demand))):
            if worth and units:
                yield 0, Route(sink, sink, (), Fraction(1)), Way([resource], index, 1, worth, units)


def _planner(arities: tuple[int, ...], routes: tuple[Route, ...], problem: Problem) -> Planner:
    core = _kernel.DeliveryNetwork(
        arities,
        [(component, units, _words(cost)) for component, units, cost in problem.resources],
        problem.ways,
        problem.demands,
        problem.unit_load,
        _words(problem.money),
    )
    return Planner(arities, routes, problem, core)


def fraction_at_most(above: int, below: int, most: int) -> tuple[int, int]:
    """The largest fraction up to above / below whose denominator is at most `most`.

    Multiplied by any count up to `most`, the two round down to the same whole number.

    >>> fraction_at_most(9604, 10000, 4), fraction_at_most(-7, 100, 1000)
    ((3, 4), (-7, 100))
    """
    # Continued fractions: the convergents fall on alternate sides, and `last` is the latest.
    before, last, last_is_below = (1, 0), (above // below, 1), True
    above, below = below, above % below
    while below:
        times = above // below
        if before[1] + times * last[1] > most:
            if last_is_below:
                break
            times = (most - before[1]) // last[1]
            return before[0] + times * last[0], before[1] + times * last[1]
        before, last = last, (before[0] + times * last[0], before[1] + times * last[1])
        above, below, last_is_below = below, above % below, not last_is_below
    return last


def _resources(
    model: Model, delivery: Delivery
) -> tuple[list[_Resource], dict[str, int], dict[str, list[int]]]:
    """The arcs and then the other resources; and where those of nodes and sources stand."""
    network = delivery.network

    @cache
    def capacities(component: int) -> list[int]:
        return [units_within(v, delivery.unit_load) for v in model.components[component].values]

    resources = [_Resource(a.component, capacities(a.component), a.cost) for a in network.arcs]
    at_node, at_source = {}, {}
    for node, component in network.node_components.items():
        at_node[node] = len(resources)
        resources.append(_Resource(component, capacities(component)))
    for source, limit in network.sources.items():
        if limit is not None:
            at_source[source] = [len(resources)]
            resources.append(_Resource(None, [math.floor(limit)]))
    return resources, at_node, at_source


def _whole_costs(resources: list[_Resource], delivery: Delivery) -> tuple[list[int], int | None]:
    """The costs and the budget, in the largest unit of money that makes all costs whole."""
    scale = common_denominator(resource.cost for resource in resources)
    costs = [int(resource.cost * scale) for resource in resources]
    unit = math.gcd(*costs) or 1
    money = None if delivery.budget is None else int(delivery.budget * scale // unit)
    return [cost // unit for cost in costs], money


def _budget(
    unit_load: Number, traffic: list[int], costs: list[int], money: int | None
) -> tuple[tuple[int, int], list[int], int]:
    """The unit load, the costs and the budget; all trivial if the budget can never be broken."""
    costs = [cost if units else 0 for cost, units in zip(costs, traffic, strict=True)]
    dearest = sum(c * math.ceil(unit_load * units) for c, units in zip(costs, traffic, strict=True))
    if money is None or dearest <= money:
        return (1, 1), [0] * len(costs), 0
    room, units = fraction_at_most(-unit_load.numerator, unit_load.denominator, max(traffic))
    if dearest > _MAX_MONEY or Fraction(-room, units) * max(traffic) > _MAX_LOAD:
        raise LimitError(
            "the limit of 37 digits in a cost, or 18 in a load, was reached",
            cure="Round the costs, or measure capacities in larger units.",
        )
    return (-room, units), costs, money


def _words(money: int) -> tuple[int, int]:
    return divmod(money, 2**64)
