"""Delivery networks that are maximum flow in disguise, which needs no list of routes."""

import math
from dataclasses import replace

from polystate.engine.delivery.routes import units_within, ways_out
from polystate.model.component import Component
from polystate.model.model import Model
from polystate.model.numbers import UNLIMITED
from polystate.model.structures import Delivery, Network


def as_maximum_flow(model: Model, delivery: Delivery) -> Model | None:
    """The same system as a flow network in units of goods, if loss, money and time are no bar.

    Whole capacities always have a whole maximum flow. None also if two values of a component
    hold equally many units, since values must rise.
    """
    network = delivery.network
    if any(arc.loss for arc in network.arcs) or _may_be_late(delivery):
        return None
    demands = {node: math.ceil(demand or 0) for node, demand in network.sinks.items()}
    all_goods = math.ceil(delivery.unit_load * sum(demands.values()))
    dearest = sum(
        arc.cost * min(model.components[arc.component].values[-1], all_goods)
        for arc in network.arcs
    )
    if delivery.budget is not None and dearest > delivery.budget:
        return None
    components = list(model.components)
    for index in {*(arc.component for arc in network.arcs), *network.node_components.values()}:
        component = components[index]
        units = tuple(min(units_within(v, delivery.unit_load), UNLIMITED) for v in component.values)
        if len(set(units)) < len(units):
            return None
        if units != component.values:
            components[index] = Component(component.name, component.law, values=units)
    in_units = Network(
        network.arcs,
        {node: limit and math.floor(limit) for node, limit in network.sources.items()},
        demands,
        network.nodes,
    )
    return replace(model, components=tuple(components), structure=in_units)


def _may_be_late(delivery: Delivery) -> bool:
    """False only if every route is in time: each leaves a node at most once."""
    if not delivery.deadlines:
        return False
    arcs = delivery.network.arcs
    slowest = sum(max(arcs[i].lead_time for i, _ in ways) for ways in ways_out(delivery).values())
    return slowest > min(delivery.deadlines.values())
