from deliveries import delivery

from polystate.analysis.networks.shipping_plans import ShippingPlans, shipping_plan
from polystate.engine.budget import start

ARCS = [("s", "t", [0, 2], "1.5", "0.1"), ("s", "t", [0, 1], 4, 0), ("s", "a", [0, 1], 0, 0)]
MODEL = delivery(ARCS, ["s"], {"t": 2})
PLAN = shipping_plan(MODEL, [1, 1, 0], start())


def plans_of(model, by_vector):
    plans = ShippingPlans(by_vector)
    plans.model = model
    return plans


def test_text_names_parallel_arcs_and_only_the_components_that_are_needed():
    assert plans_of(MODEL, {(2, 1, 0): PLAN}).to_text().splitlines()[2:] == [
        "vector 1: s->t = 2, s->t#2 = 1",
        "  route             sent  intact  spoilage  rounding",
        "  s -> t by s->t    2     1       0.2       0.8",
        "  s -> t by s->t#2  1     1       0         0",
        "  in all            3     2       0.2       0.8",
        "  cost 7",
    ]


def test_json_has_the_totals_and_each_route():
    fields = plans_of(MODEL, {(2, 1, 0): PLAN}).to_dict()["plans"][0]
    assert (fields["sent"], fields["intact"], fields["cost"]) == (3, 2, 7)
    assert fields["loads"] == {"s->t": 2, "s->t#2": 1}
    assert fields["routes"][0] == {
        "nodes": ["s", "t"],
        "arcs": ["s->t"],
        "sent": 2,
        "intact": 1,
        "lost_to_spoilage": 0.2,
        "lost_to_rounding": 0.8,
    }


def test_csv_has_a_row_for_each_route():
    assert plans_of(MODEL, {(2, 1, 0): PLAN}).to_csv().splitlines()[1:] == [
        "1,2,1,0,s -> t by s->t,2,1,0.2,0.8,7",
        "1,2,1,0,s -> t by s->t#2,1,1,0,0,7",
    ]


def test_a_demand_of_zero_sends_nothing():
    model = MODEL.with_demand(0)
    plan = shipping_plan(model, [0, 0, 0], start())
    assert "nothing needs to be sent" in plans_of(model, {(0, 0, 0): plan}).to_text()
