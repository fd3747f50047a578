"""What if, many scenarios at once, and uncertain inputs."""

import math
import tracemalloc

import numpy as np
import oracle
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import polystate as ps
from polystate.engine import compiled


def assert_distribution(found, wanted):
    for value, probability in wanted.items():
        assert found[float(value)] == pytest.approx(probability, rel=1e-12, abs=0)


@given(strategies.models(), st.data())
def test_a_given_value_and_new_probabilities_agree_with_brute_force(model, data):
    index = data.draw(st.integers(0, len(model.components) - 1))
    component, system = model.components[index], ps.System._of(model)
    value = data.draw(st.sampled_from(component.values))
    rows = [c.law.probabilities for c in model.components]
    rows[index] = [int(other == value) for other in component.values]
    wanted = oracle.distribution(model, rows)
    assert_distribution(system.given({component.name: value}).solve().distribution, wanted)
    changed = system.with_probabilities({component.name: rows[index]})
    assert_distribution(changed.solve().distribution, wanted)
    assert_distribution(system.solve().distribution, oracle.distribution(model))


def test_what_if_builds_nothing_again(monkeypatch):
    system = ps.example("two-of-three")
    system.solve(time=1)
    monkeypatch.delattr(compiled, "_compile")
    assert system.with_probabilities({"pump": 0.5}).solve().reliability == 0.5
    assert system.given(pump_1=0).mttf() == pytest.approx(500)


@given(strategies.models(), st.integers(0, 99))
def test_scenarios_agree_with_brute_force(model, seed):
    random = np.random.default_rng(seed)
    arrays = {c.name: random.dirichlet([0.3] * len(c.values), 11) for c in model.components[::2]}
    result = ps.System._of(model).scenarios(arrays)
    assert len(result) == 11
    for place in (0, 10):
        rows = [
            arrays[c.name][place] if c.name in arrays else c.law.probabilities
            for c in model.components
        ]
        wanted = oracle.distribution(model, rows)
        assert_distribution({v: p[place] for v, p in result.distribution.items()}, wanted)
        assert result.mean[place] == pytest.approx(sum(v * p for v, p in wanted.items()), abs=1e-12)


def test_a_group_takes_one_array_and_a_member_may_differ():
    p, pumps = np.linspace(0, 1, 5), ps.example("two-of-three")
    assert pumps.scenarios({"pump": p}).reliability == pytest.approx(3 * p**2 - 2 * p**3)
    assert pumps.scenarios({"pump_1": 0 * p, "pump": p}).reliability == pytest.approx(p**2)
    aged = pumps.scenarios({"pump_1": [0], "pump_2": [1]}, time=1000)
    assert aged.reliability == pytest.approx([math.exp(-1)])
    assert len(pumps.scenarios({"pump": []})) == 0


def test_scenarios_stay_within_the_memory_limit_and_give_the_same_digits_on_any_threads():
    parts = [ps.Component(f"x{i}", 0.999) for i in range(500)]
    system, chances = ps.System.from_vectors(parts, paths=[[1] * 500]), np.linspace(0, 1, 5001)
    wanted = system.scenarios({"x3": chances}, limits=ps.Limits(threads=3)).reliability
    tracemalloc.start()
    found = system.scenarios({"x3": chances}, limits=ps.Limits(memory=4e6, threads=1)).reliability
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6
    assert found.tolist() == wanted.tolist()
    assert found == pytest.approx(chances * 0.999**499)


@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        ({}, "no scenarios"),
        ([0.5], "no scenarios"),
        ({"pomp": [0.5]}, "no component 'pomp'"),
        ({"pump": 0.5}, r"shape \(\)"),
        ({"pump": [[0.5, 0.2, 0.3]]}, "a row of 2"),
        ({"pump": [0.5, 1.5]}, "1.5 in scenario 1 is not a probability"),
        ({"pump": [0.5, math.nan]}, "nan in scenario 1"),
        ({"pump": [[0.5, 0.5], [0.5, 0.6]]}, "scenario 1 sum to 1.1"),
        ({"pump": [[1], [0, 1]]}, "rows of one length"),
        ({"pump": [1j]}, "no array of probabilities"),
        ({"pump_1": [1], "pump_2": [1, 1]}, "pump_2: it has 2 scenarios, but another has 1"),
        ({"pump_1": [1]}, "time="),
    ],
)
def test_bad_scenarios_are_refused(arrays, words):
    with pytest.raises(ps.ModelError, match=words):
        ps.example("two-of-three").scenarios(arrays)


def test_the_posterior_of_one_component_is_a_beta_distribution():
    system = ps.System(ps.Component("x", observed=[2, 5, 93]) >= 2)
    result, beta = system.uncertainty(samples=40_000), stats.beta(93.5, 8)
    assert result.answer.reliability == pytest.approx(0.93)
    assert result.reliability.mean == pytest.approx(beta.mean(), abs=5e-4)
    for level, quantile in result.reliability.quantiles.items():
        assert beta.cdf(quantile) == pytest.approx(
            level, abs=4 * (level * (1 - level) / 4e4) ** 0.5
        )
        assert result.unreliability.quantiles[round(1 - level, 3)] == pytest.approx(1 - quantile)


def test_members_of_a_group_share_their_draws_and_others_do_not(tmp_path):
    def both(components):
        text = f'[components]\n{components}\n[system]\ntype = "k-out-of-n"\nk = 2'
        (tmp_path / "model.toml").write_text(text, encoding="utf-8")
        return ps.load(tmp_path / "model.toml").uncertainty().reliability.mean

    beta = stats.beta(1.5, 1.5)
    assert both("a = { observed = [1, 1], count = 2 }") == pytest.approx(beta.moment(2), abs=0.01)
    assert both("a.observed = [1, 1]\nb.observed = [1, 1]") == pytest.approx(0.25, abs=0.01)


def test_the_draws_depend_on_the_seed_alone():
    a, b = ps.Component("a", observed=[0, 3, 9]), ps.Component("b", observed=[1, 30])
    system = ps.System(a + b + ps.Component("c", 0.5))
    first = system.uncertainty(samples=900, seed=5)
    again = system.uncertainty(samples=900, seed=5, limits=ps.Limits(memory=2e5, threads=1))
    assert first.draws.mean.tolist() == again.draws.mean.tolist()
    assert first.mean != system.uncertainty(samples=900, seed=6).mean
    assert first.at_least[4].mean == pytest.approx(9.5 / 13.5 * 30.5 / 32 / 2, abs=0.01)


def test_uncertainty_refuses_what_it_cannot_draw():
    system = ps.System(ps.Component("x", observed=[2, 5]) >= 1)
    for options in ({"samples": 1}, {"samples": 2.5}, {"seed": -1}):
        with pytest.raises(ps.ModelError, match="whole number"):
            system.uncertainty(**options)
    with pytest.raises(ps.LimitError, match="too many"):
        system.uncertainty(samples=10**15)
    with pytest.raises(ps.ModelError, match="no component is given by observed"):
        ps.example("bridge").uncertainty()


@pytest.mark.parametrize("time", [None, 40])
def test_scenarios_vary_a_rate_as_amending_does(time):
    pump, valve = ps.Component("pump", mtbf=100, mttr=10), ps.Component("valve", mtbf=50, mttr=1)
    system, means = ps.System(pump & valve), [200, 50, 200]
    found = system.scenarios({"pump": {"mtbf": np.array(means)}}, time=time)
    wanted = [system.amended({"pump": {"mtbf": m}}).solve(time=time).reliability for m in means]
    assert (found.measure, found.reliability) == ("availability", pytest.approx(wanted))


def test_scenarios_are_means_over_the_cases_which_do_not_change_what_varies():
    cases = [{"demand": 1, "components": {"a": 0.1, "b": 0.2}}, {"demand": 2}]
    keys = {"components": {"a": 0.9, "b": 0.6}, "system": {"type": "expression", "value": "a + b"}}
    system = ps.load(keys | {"cases": [case | {"duration": 1} for case in cases]})
    assert system.scenarios({"a": [0, 1]}).reliability == pytest.approx([0.2 / 2, 1.6 / 2])


@pytest.mark.parametrize("name", ["valve", "certain"])
def test_a_scenario_of_any_name_leaves_what_a_crew_repairs_alone(name):
    a, b = ps.Component("a", mtbf=1, mttr=1), ps.Component("b", mtbf=2, mttr=1)
    system = ps.System((a | b) & ps.Component(name, 0.9))
    system = system.with_crews({"fitters": {"size": 1, "repairs": ["a", "b"]}})
    found = system.scenarios({name: [0.9]}).reliability
    assert found == pytest.approx([system.solve().reliability])
