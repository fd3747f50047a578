import math
from fractions import Fraction

import deliveries
import flows
import oracle
import pytest
from deliveries import delivery
from hypothesis import given

import polystate as ps
from polystate.analysis.networks.shipping_plans import Shipment, shipping_plan, shipping_plans
from polystate.engine.budget import start
from polystate.system.loading import example_path


def check(model, state, plan):
    arcs = {arc.name: arc for arc in model.network.arcs}
    sent = [((list(s.nodes), [arcs[name] for name in s.arcs]), s.sent) for s in plan.routes]
    assert all(path in oracle.routes(model.network) for path, _ in sent)
    least = deliveries.needs(model, sent)
    assert all(c.values[i] >= n for c, i, n in zip(model.components, state, least, strict=True))
    assert plan.intact == sum(map(math.ceil, model.network.sinks.values()))
    assert plan.sent == plan.intact + plan.lost_to_spoilage + plan.lost_to_rounding
    assert plan.cost == sum(arcs[name].cost * load for name, load in plan.loads.items())


@flows.half_the_examples
@given(deliveries.rich_models())
def test_just_the_states_that_deliver_have_a_plan_and_it_keeps_every_rule(model):
    table = deliveries.truth_table(model)
    for state, plan in zip(table, shipping_plans(model, list(table), start()), strict=True):
        assert (plan is not None) == table[state]
        if plan is not None:
            check(model, state, plan)


@flows.half_the_examples
@given(deliveries.rich_models(scale=3000))
def test_plans_for_thousands_of_units_keep_every_rule_and_a_better_state_has_one_too(model):
    states = list(oracle.states(model))
    plans = dict(zip(states, shipping_plans(model, states, start()), strict=True))
    assert oracle.is_monotone({state: plan is not None for state, plan in plans.items()})
    for state in states[-10:]:
        if plans[state] is not None:
            check(model, state, plans[state])


def test_a_plan_tells_spoilage_from_rounding():
    arcs = [("s", "a", [0, 3], 30, "0.02"), ("a", "t", [0, 3], 25, "0.02")]
    plan = shipping_plan(delivery(arcs, ["s"], {"t": 3}, unit_load="0.7"), [1, 1], start())
    lost = Fraction("0.1584"), Fraction("0.8416")
    assert plan.routes == (Shipment(("s", "a", "t"), ("s->a", "a->t"), 4, 3, *lost),)
    assert (plan.loads, plan.cost) == ({"s->a": 3, "a->t": 3}, 165)


def test_only_a_delivery_network_has_plans():
    with pytest.raises(ps.ModelError, match="only a delivery network"):
        shipping_plans(ps.load(example_path("bridge"))._model, [], start())
