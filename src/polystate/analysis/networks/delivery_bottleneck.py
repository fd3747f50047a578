"""Why a delivery network fails even with every component at its best."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from polystate.analysis.networks.flow_bottleneck import flow_bottleneck, no_route
from polystate.analysis.networks.shipping_plans import ShippingPlan, shipping_plan
from polystate.engine.budget import Budget, Limits, start
from polystate.engine.delivery.lossless import as_maximum_flow
from polystate.engine.delivery.routes import distances, ways_out, whole_times
from polystate.engine.plain import plain
from polystate.errors import LimitError
from polystate.model.model import Model
from polystate.model.numbers import Number, common_denominator, number_text
from polystate.model.structures import Delivery

MOST_SECONDS = 10
"""Without its budget a network may be far harder, and an explanation is not worth a long wait."""

_Planning = Callable[[Delivery], ShippingPlan | None]


def delivery_bottleneck(model: Model, budget: Budget) -> str | None:
    """The first of route, deadline, capacity, production and budget that falls short.

    None if the best state delivers, or if even that cannot be told in a short time.
    """
    model = plain(model, budget).model
    delivery = model.structure
    assert isinstance(delivery, Delivery)
    network = delivery.network
    times, scale = whole_times(delivery)
    reached = distances(dict.fromkeys(network.sources, 0), ways_out(delivery), times)
    if cut_off := [s for s, demand in network.sinks.items() if demand and s not in reached]:
        return no_route(cut_off)
    for sink, deadline in delivery.deadlines.items():
        if network.sinks[sink] and reached[sink] > deadline * scale:
            return (
                f"The deadline of {number_text(deadline)} at {sink} is too early: the quickest "
                f"route there takes {number_text(Fraction(reached[sink], scale))}."
            )
    best = [arity - 1 for arity in model.arities]
    seconds = max(min(MOST_SECONDS, budget.seconds_left / 2), 1e-3)
    brief = start(Limits(time=seconds, memory=budget.memory_limit, threads=1))

    def planned(changed: Delivery) -> ShippingPlan | None:
        budget.check()
        return shipping_plan(replace(model, structure=changed), best, brief)

    reason = None
    try:
        if planned(delivery) is None:
            reason = (
                "Even with every component at its best, no plan meets the demand within the "
                f"capacities, the production limits{', the deadlines' * bool(delivery.deadlines)} "
                "and the budget."
            )
            reason = _reason(delivery, planned)
    except LimitError:
        if (flow := as_maximum_flow(model, delivery)) is not None:
            return flow_bottleneck(flow)
    return reason


def _reason(delivery: Delivery, planned: _Planning) -> str:
    unpaid = replace(delivery, budget=None)
    if (plan := planned(unpaid)) is not None:
        assert delivery.budget is not None
        return (
            f"The budget of {number_text(delivery.budget)} is too small: with every component at "
            f"its best, the cheapest plan costs {number_text(_cheapest(delivery, plan, planned))}."
        )
    unpaid = replace(unpaid, deadlines={})
    if delivery.deadlines and planned(unpaid) is not None:
        timely = replace(delivery, budget=None)
        return (
            f"A deadline is too early: by the routes that are in time, {_arrivals(timely, planned)}"
        )
    network = delivery.network
    unlimited = replace(unpaid, network=replace(network, sources=dict.fromkeys(network.sources)))
    if planned(unlimited) is None:
        return (
            "Capacity is too small: with every component at its best, "
            f"{_arrivals(unlimited, planned)}"
        )
    return f"Production is too small: within the sources' limits, {_arrivals(unpaid, planned)}"


def _cheapest(delivery: Delivery, plan: ShippingPlan, planned: _Planning) -> Number:
    """The least cost of a plan, by halving between the budget and the cost of one that is known."""
    scale = common_denominator(arc.cost for arc in delivery.network.arcs)
    short, enough = math.floor((delivery.budget or 0) * scale), int(plan.cost * scale)
    while enough - short > 1:
        middle = (short + enough) // 2
        if (found := planned(replace(delivery, budget=Fraction(middle, scale)))) is None:
            short = middle
        else:
            enough = int(found.cost * scale)
    return Fraction(enough, scale)


def _arrivals(delivery: Delivery, planned: _Planning) -> str:
    """What can reach the first sink that cannot be served even alone."""
    network = delivery.network
    lossy = any(arc.loss for arc in network.arcs)
    rounding = (
        " Arrivals are rounded down on each route, so any loss costs a whole unit there." * lossy
    )

    def serves(sink: str, demand: int) -> bool:
        return (
            planned(replace(delivery, network=replace(network, sinks={sink: demand}))) is not None
        )

    for sink, demand in network.sinks.items():
        assert demand is not None
        most, too_many = 0, math.ceil(demand)
        if serves(sink, too_many):
            continue
        while too_many - most > 1:
            middle = min((most + too_many) // 2, 4 * most + 1)
            most, too_many = (middle, too_many) if serves(sink, middle) else (most, middle)
        units = f"at most {most:,} unit{'s' * (most != 1)}" if most else "no unit"
        return f"{units} can reach {sink}, whose demand is {number_text(demand)}.{rounding}"
    return f"each sink can be served alone, but not all of them at once.{rounding}"
