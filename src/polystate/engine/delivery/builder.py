"""A delivery network into a stage, route by route or by way of its path vectors."""

from math import inf

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.delivery.frontier import frontier_diagram
from polystate.engine.delivery.lossless import as_maximum_flow
from polystate.engine.delivery.order import component_order
from polystate.engine.delivery.planner import Planner, delivery_planner
from polystate.engine.delivery.union import union_of
from polystate.engine.stage import Stage
from polystate.model.model import Model
from polystate.model.structures import Delivery

# Vectors that take no more steps than this to list are not worth avoiding.
_QUICK_STEPS = 4e6


def compile_delivery(model: Model, delivery: Delivery, budget: Budget) -> Computation:
    """Stages whose outcome 1 is that every demand can be met."""
    if (flow := as_maximum_flow(model, delivery)) is not None:
        from polystate.engine.flow.builder import compile_network

        assert flow.network is not None
        return compile_network(flow, flow.network, budget)
    stage = delivery_stage(delivery_planner(model, delivery, budget), delivery, budget)
    return Computation(model.arities, (stage,), (0, 1))


def delivery_stage(planner: Planner, delivery: Delivery, budget: Budget) -> Stage:
    """Whether the planner finds a plan, as a function of all its components."""
    rows = planner.core.path_vectors(_kernel.DeliveryMethod.QUICKER, _QUICK_STEPS, budget)
    if rows is None:
        if (diagram := frontier_diagram(planner.problem, planner.arities, budget)) is not None:
            return diagram
        rows = planner.core.path_vectors(_kernel.DeliveryMethod.QUICKER, inf, budget)
        assert rows is not None
    order = component_order(delivery, rows, budget)
    rows = rows.take(order, axis=1)
    return union_of(rows, order, [planner.arities[c] for c in order], budget)
