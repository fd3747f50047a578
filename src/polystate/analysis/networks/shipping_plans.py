"""Shipping plans: how a delivery network meets its demands in a given state."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np

from polystate.analysis.vectors import minimal_vectors
from polystate.engine import plain as lowering
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.delivery.planner import delivery_planner
from polystate.errors import LimitError, ModelError, option
from polystate.model.model import Model
from polystate.model.numbers import Number, plain, whole
from polystate.model.structures import Delivery, States
from polystate.result import Result

Vector: TypeAlias = tuple[int | float, ...]

_BYTES_A_PLAN, _BYTES_A_COMPONENT = 2000, 50


@dataclass(frozen=True)
class Shipment:
    """The units sent along one route. ``sent = intact + lost_to_spoilage + lost_to_rounding``."""

    nodes: tuple[str, ...]
    arcs: tuple[str, ...]
    sent: int
    intact: int
    lost_to_spoilage: Number
    lost_to_rounding: Number
    lead_time: Number = 0


@dataclass(frozen=True)
class ShippingPlan:
    """One way to meet every demand within all limits; not always the cheapest. Figures are exact.

    `loads` holds the capacity taken up on each arc in use, on which the `cost` is charged.
    """

    routes: tuple[Shipment, ...]
    loads: Mapping[str, int]
    cost: Number

    @property
    def sent(self) -> int:
        return sum(shipment.sent for shipment in self.routes)

    @property
    def intact(self) -> int:
        return sum(shipment.intact for shipment in self.routes)

    @property
    def lost_to_spoilage(self) -> Number:
        return whole(sum(shipment.lost_to_spoilage for shipment in self.routes))

    @property
    def lost_to_rounding(self) -> Number:
        return whole(sum(shipment.lost_to_rounding for shipment in self.routes))


class ShippingPlans(dict[Vector, ShippingPlan], Result):
    """A dict from each minimal path vector of a delivery network to a plan that needs it.

    >>> import polystate as ps
    >>> plans = ps.example("delivery-network").shipping_plans()
    >>> len(plans), plans[min(plans)].intact
    (8, 3)
    """

    view = "shipping_plans"

    model: Model


def plans_by_vector(compiled: Compiled, budget: Budget) -> ShippingPlans:
    """A plan for each minimal path vector, with the vectors sorted."""
    model = compiled.model
    _delivery_of(model)
    vectors = minimal_vectors(compiled, budget)
    size = _BYTES_A_PLAN + _BYTES_A_COMPONENT * len(model.components)
    if vectors.count * size > budget.memory_limit:
        raise LimitError(
            "the plans of so many vectors would pass the memory limit",
            "memory",
            f"Narrow them down with {option('given()')}.",
        )
    rows = sorted(vectors.states())
    values = [[plain(value) for value in component.values] for component in model.components]
    plans = ShippingPlans()
    plans.model = model
    for row, plan in zip(rows, shipping_plans(model, rows, budget), strict=True):
        assert plan is not None
        plans[tuple(map(list.__getitem__, values, row))] = plan
    return plans


def shipping_plan(model: Model, states: Sequence[int], budget: Budget) -> ShippingPlan | None:
    """A plan for one state index of each component, or None if that state cannot deliver."""
    return shipping_plans(model, [states], budget)[0]


def shipping_plans(
    model: Model, rows: States | Sequence[Sequence[int]], budget: Budget
) -> list[ShippingPlan | None]:
    """`shipping_plan` for each row, with the routes found once."""
    lowered = lowering.plain(model, budget)
    delivery = _delivery_of(lowered.model)
    arcs = delivery.network.arcs
    planner = delivery_planner(lowered.model, delivery, budget)
    written = {index for index, arc in enumerate(arcs) if not lowering.is_added(arc.name)}

    @cache
    def shipment(index: int, sent: int) -> Shipment:
        route = planner.routes[index]
        unspoilt = sent * route.intact
        return Shipment(
            nodes=tuple(node for node in route.nodes(delivery) if not lowering.is_added(node)),
            arcs=tuple(arcs[arc].name for arc in route.arcs if arc in written),
            sent=sent,
            intact=math.floor(unspoilt),
            lost_to_spoilage=whole(sent - unspoilt),
            lost_to_rounding=whole(unspoilt % 1),
            lead_time=whole(sum(arcs[arc].lead_time for arc in route.arcs)),
        )

    @cache
    def load(units: int) -> int:
        return math.ceil(delivery.unit_load * units)

    def plan(amounts: list[tuple[int, int]]) -> ShippingPlan:
        budget.check()
        flows: Counter[int] = Counter()
        for index, sent in amounts:
            for arc in planner.routes[index].arcs:
                flows[arc] += sent
        return ShippingPlan(
            tuple(shipment(index, sent) for index, sent in amounts),
            {arcs[arc].name: load(flows[arc]) for arc in sorted(written.intersection(flows))},
            whole(sum(arcs[arc].cost * load(flow) for arc, flow in flows.items())),
        )

    states = np.array(rows, np.uint16).reshape(len(rows), len(model.components))
    if lowered.derived:
        states = np.array([_plain_state(lowered, row, budget) for row in states], np.uint16)
    found = planner.plans(states.reshape(len(rows), len(planner.arities)), budget)
    return [None if amounts is None else plan(amounts) for amounts in found]


def _plain_state(lowered: lowering.Plain, state: States, budget: Budget) -> States:
    """The state with that of each expression after it: the one that is then certain."""
    firsts = np.cumsum([0, *lowered.model.arities])
    certain = np.zeros(firsts[lowered.count])
    certain[firsts[: lowered.count] + state] = 1
    rows = np.flatnonzero(lowered.probabilities(certain, budget))
    return np.array(rows - firsts[:-1], np.uint16)


def _delivery_of(model: Model) -> Delivery:
    if not isinstance(model.structure, Delivery):
        raise ModelError(
            f"only a delivery network has shipping plans. Leave out {option('shipping_plans()')}, "
            'or set type = "delivery".'
        )
    return model.structure
