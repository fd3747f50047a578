import pytest

import polystate as ps


@pytest.mark.parametrize("kind", ["network", "delivery"])
def test_a_sink_that_every_case_sets_to_zero_asks_nothing(kind):
    arcs = [
        {"from": "s", "to": to, "capacity": 3, "availability": p}
        for to, p in (("v", 0.8), ("u", 0.9))
    ]
    sinks = {"v": 2, "u": {"values": [0, 1], "probabilities": [0.25, 0.75]}}
    system = {"type": kind, "sources": {"s": 3}, "sinks": sinks, "arcs": arcs}
    answer = ps.load({"system": system, "cases": [{"sinks": {"v": 0}}]}).solve(shortfall=True)
    assert (answer.reliability, answer.expected_shortfall) == pytest.approx((0.925, 0.075))
