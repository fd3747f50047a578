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


def test_a_member_keeps_its_own_changes_beside_its_groups_when_another_is_given(tmp_path):
    cases = [{"components": {"g_2": {"mttr": 9}}}, {"components": {"g": {"mttr": 3}}}]
    components = {"g": {"count": 2, "mtbf": 1, "mttr": 1}}
    keys = {"components": components, "system": {"type": "expression", "value": "sum(g)"}}
    system = ps.load(keys | {"cases": cases})
    assert system.given(g_1=0).solve().mean == pytest.approx((0.1 + 0.25) / 2)
    for changed in (system.given(g_1=0), system.amended({"g_1": {"mtbf": 7}})):
        changed.save(tmp_path / "model.toml")
        assert ps.load(tmp_path / "model.toml").solve().mean == pytest.approx(changed.solve().mean)
