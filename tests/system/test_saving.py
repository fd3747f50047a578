"""A saved system reads back as the same."""

import networkx as nx
import oracle
import pytest
import strategies
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import polystate as ps
from polystate.system.loading import example_paths

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")

    def read_back(system, suffix=".toml"):
        system.save(folder / f"model{suffix}")
        return ps.load(folder / f"model{suffix}")

    return read_back


def laws(system):
    return [(c.name, c.values, c.law) for c in system.components.values()]


@given(
    strategies.models() | strategies.with_demand(strategies.models()),
    st.sampled_from([".toml", ".json"]),
)
def test_every_kind_keeps_its_components_and_its_value_in_every_state(saved, model, suffix):
    if network := model.network:
        ends = {end for arc in network.arcs for end in (arc.tail, arc.head)}
        assume({*network.sources, *network.sinks, *network.nodes} <= ends)  # a file lists only arcs
    system = ps.System._of(model)
    again = saved(system, suffix)
    assert (laws(again), again.two_valued) == (laws(system), system.two_valued)
    assert oracle.truth_table(again._model) == oracle.truth_table(model)


@pytest.mark.parametrize("name", example_paths())
def test_an_example_keeps_its_name_and_its_answer(saved, name):
    system = ps.example(name)
    again = saved(system)
    assert again.name == system.name
    assert again.solve(time=100).distribution == pytest.approx(system.solve(time=100).distribution)


def test_groups_crews_cases_and_choices_stay(saved):
    system = ps.load(
        {
            "unit": "MW",
            "components": {
                "pump": {"count": 3, "capacity": 50, "mtbf": 400, "mttr": 12, "running": 2},
                "fan": {"count": 2, "capacity": 40, "mtbf": 300, "mttr": 7},
                "spare": {"observed": [2, 18], "count": 2, "capacity": 10},
            },
            "system": {"type": "expression", "value": "min(pump, sum(fan)) + sum(spare)"},
            "crews": {"fitters": {"size": 1, "repairs": ["fan", "pump"]}},
            "cases": [
                {"name": "peak", "duration": 1, "demand": 90, "components": {"fan": {"mttr": 9}}},
                {"duration": 3, "demand": {"values": [40, 60], "probabilities": ["1/3", "2/3"]}},
            ],
            "design": {
                "budget": 5,
                "choices": [
                    {"component": "fan", "options": [{"name": "third", "count": 3, "cost": 5}]}
                ],
            },
        }
    )
    again = saved(system)
    assert again.solve(exact=True).to_dict() == system.solve(exact=True).to_dict()
    assert again.uncertainty(samples=9).to_dict() == system.uncertainty(samples=9).to_dict()
    assert again.optimize().to_dict() == system.optimize().to_dict()
    assert again.describe().to_dict() == system.describe().to_dict()


def test_shared_risks_sums_and_odd_names_stay(saved):
    duct, coal, gas = (ps.Component(name, "1/3") for name in ('a "duct"', "min", "g`as"))
    graph = nx.MultiDiGraph()
    graph.add_edge("s", "é", capacity=coal + 2 * gas)
    graph.add_edge("é", "t", availability=0.9, capacity=2, requires=[duct])
    graph.add_edge("é", "t", availability=0.8, capacity=float("inf"), requires=[duct])
    system = ps.System.from_network(
        graph, sources={"s": 2}, sinks=["t"], nodes={"é": [0, 0.5, 0.5]}
    )
    again = saved(system)
    assert laws(again) == laws(system)
    assert again.solve(exact=True).distribution == system.solve(exact=True).distribution


def test_an_expression_deeper_than_the_stack_and_shared_a_billion_times_is_saved(saved):
    a, b = ps.Component("a", 0.5), ps.Component("b", 0.5)
    condition = a | b
    for _ in range(2000):
        condition = (condition & a) | (condition & ~a)
    assert saved(ps.System(condition)).solve().reliability == 0.75


def test_what_a_file_cannot_hold_is_refused_by_name_and_the_old_file_stays(tmp_path):
    file = tmp_path / "model.toml"
    file.write_text("kept")
    with pytest.raises(ps.ModelError, match=r"components\.bearing: a model file cannot hold"):
        ps.System(ps.Component("bearing", lifetime=stats.lognorm(0.5))).save(file)
    assert file.read_text() == "kept"
    with pytest.raises(ps.ModelError, match="TOML or JSON"):
        ps.example("bridge").save(tmp_path / "arcs.csv")


def test_an_expression_that_could_not_follow_a_cases_count_is_not_written_out(tmp_path):
    build = {"component": "b", "units": [1, 2], "options": [{"name": "A", "cost": 1}]}
    system = ps.load(
        {
            "components": {"a": 0.9, "b": 0.5},
            "system": {"type": "expression", "value": "min(sum(a), b)"},
            "cases": [{"components": {"a": {"count": 3}}}],
        }
    )
    with pytest.raises(ps.ModelError, match="a case changes the count of a"):
        system.with_design(system.optimize([build])).save(tmp_path / "model.toml")
