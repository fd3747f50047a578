import flows
import pytest
from hypothesis import given

from polystate.analysis.networks.flow_bottleneck import flow_bottleneck

CHAIN = [("s", "a"), ("a", "t")]


@given(flows.networks(two_valued=True))
def test_there_is_a_reason_exactly_when_the_best_state_fails(model):
    succeeds = flows.value(model, [arity - 1 for arity in model.arities])
    assert (flow_bottleneck(model) is None) == succeeds


def test_a_network_without_a_demand_can_lack_only_a_route():
    assert flow_bottleneck(flows.network(CHAIN, {"s": 0}, ["t"])) is None
    assert "No route" in flow_bottleneck(flows.network([("t", "s")], ["s"], ["t"]))


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (flows.network([("t", "s")], ["s"], {"t": 1}), "No route leads from a source to t."),
        (flows.network([("t", "s")], ["s"], ["t"]).with_demand(1), "No route"),
        (flows.network([*CHAIN, ("u", "a")], ["s"], {"t": 1, "u": 1}), "a source to u."),
        (flows.network(CHAIN, {"s": 1.5}, {"t": 2}), "can supply 1.5, and the demand is 2."),
        (
            flows.network([("s", "a"), *CHAIN], ["s"], {"t": 3.5}),
            "3 of the demand of 3.5 gets through. The bottleneck is the arc a->t.",
        ),
        (flows.network(CHAIN, ["s"], {"t": 2}, nodes={"a": 0.9}), "bottleneck is the node a."),
        (
            flows.network([("s", "t"), ("r", "u")], {"s": 1, "r": 9}, {"t": 2, "u": 1}),
            "Production falls short: with every component at its best, 2 of the demand of 3",
        ),
        (
            flows.network([("s", "t"), ("r", "t")], {"s": 1, "r": 9}, {"t": 5}),
            "the arc r->t and the production of the source s.",
        ),
    ],
)
def test_the_reason_names_what_is_lacking(model, words):
    assert words in flow_bottleneck(model)
