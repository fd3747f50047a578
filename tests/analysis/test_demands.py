import pytest

import polystate as ps
from polystate.system.loading import example_path

SYSTEMS = {
    "many values": lambda: ps.example("series-parallel"),
    "a demand": lambda: ps.example("pipelines").with_demand(2),
    "a lone sink": lambda: ps.load(example_path("bridge"), sinks={"t": 2}),
    "what is given": lambda: ps.load(example_path("bridge"), sinks={"t": 2}).given(a3=0),
    "a delivery": lambda: ps.example("delivery-network"),
}


def rows_of(system):
    return system.demand_curve()


@pytest.mark.filterwarnings("ignore::polystate.Notice")
@pytest.mark.parametrize("kind", SYSTEMS)
def test_each_row_is_the_answer_for_that_demand_and_no_higher_one_is_met(kind):
    system = SYSTEMS[kind]()
    rows = rows_of(system)
    assert len(rows) > 3
    for row in rows:
        sides = [row.reliability, row.unreliability]
        answer = system.solve(demand=row.demand)
        assert sides == pytest.approx([answer.reliability, answer.unreliability], rel=1e-12)
    assert system.solve(demand=rows[-1].demand + 1).reliability == 0


def test_a_tiny_unreliability_keeps_its_digits():
    a, b, c = (ps.Component(name, failure_probability=1e-12) for name in "abc")
    assert rows_of(ps.System(a + b + c))[1].unreliability == pytest.approx(1e-36, rel=1e-12, abs=0)
