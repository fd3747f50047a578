import re

import deliveries
import flows
import pytest
from deliveries import delivery, grid
from hypothesis import given

from polystate.analysis.networks.delivery_bottleneck import delivery_bottleneck
from polystate.engine.budget import start
from polystate.engine.delivery import routes

ARCS = [("s", "a", [0, 6], 2, "0.1"), ("a", "t", [0, 6], 3, 0), ("a", "u", [0, 6], 1, 0)]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (delivery(ARCS, ["u"], {"t": 1}), "No route leads from a source to t"),
        (delivery(ARCS, ["s"], {"t": 6}), "Capacity .* at most 5 units can reach t"),
        (delivery(ARCS, ["s"], {"t": 3, "u": 2}), "Capacity .* not all of them at once"),
        (delivery(ARCS, {"s": 3}, {"t": 3}), "Production .* at most 2 units can reach t"),
        (delivery(ARCS, {"s": 1}, {"t": 1}), "Production .* no unit .* rounded down"),
        (delivery(ARCS, ["s"], {"t": 3}, budget="19.5"), "budget of 19.5 .* plan costs 20"),
    ],
)
def test_the_reason_names_what_falls_short(model, words):
    assert re.search(words, delivery_bottleneck(model, start()))


def test_the_cheapest_plan_is_not_merely_the_first():
    # The lossy arc has the lower cost, but two units must be sent on it.
    arcs = [("s", "t", [4], 2, "0.01"), ("s", "t", [9], 3, 0)]
    assert "costs 3." in delivery_bottleneck(delivery(arcs, ["s"], {"t": 1}, budget=1), start())


@flows.half_the_examples
@given(deliveries.rich_models())
def test_there_is_a_reason_just_when_no_state_delivers(model):
    assert (delivery_bottleneck(model, start()) is None) == any(
        deliveries.truth_table(model).values()
    )


def test_a_network_too_large_without_its_budget_still_gets_a_sentence(monkeypatch):
    monkeypatch.setattr(routes, "MAX_ROUTES", 10)
    model = delivery(grid(5, [9], 1, "0.01"), ["0 0"], {"4 4": 1}, budget=3)
    assert "no plan meets the demand" in delivery_bottleneck(model, start())


def test_a_large_lossless_network_is_explained_as_a_flow(monkeypatch):
    monkeypatch.setattr(routes, "MAX_ROUTES", 10)
    model = delivery(grid(5, [1], 1, 0), ["0 0"], {"4 4": 3})
    assert delivery_bottleneck(model, start()).startswith("Capacity")
