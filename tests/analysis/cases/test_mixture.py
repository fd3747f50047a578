import random
from fractions import Fraction
from math import prod

import case_oracle
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polystate as ps
from polystate.analysis.cases import mixture, pool, sharing
from polystate.analysis.cases.areas import group, loads
from polystate.analysis.estimates import case_bounds
from polystate.engine.budget import start

pytestmark = pytest.mark.filterwarnings("ignore::polystate.errors.Notice")
seeds = st.integers(0, 10**6)
fewer = settings(max_examples=settings().max_examples // 5)
WAYS = {
    "usual": [],
    "supplies": [(sharing, "_FEWEST_STRUCTURES", 1)],
    "cuts": [
        (group, "_MANY_STRUCTURES", 1),
        (pool, "_MANY_SHAPES", 1),
        (loads, "_MOST_SMALL_STATES", 2),
    ],
}
KINDS = [("expression", "usual"), ("expression", "cuts"), *(("network", way) for way in WAYS)]


@pytest.fixture(scope="module", params=KINDS, ids="-".join)
def kind(request):
    """Each way of sharing work, which small models would not take by themselves."""
    with pytest.MonkeyPatch.context() as patch:
        for module, name, value in WAYS[request.param[1]]:
            patch.setattr(module, name, value)
        yield request.param[0]


def near(number):
    return pytest.approx(float(number), rel=1e-11, abs=1e-14)


def assert_figures(answer, wanted):
    risk, shortfall, demand = wanted
    assert (answer.unreliability, answer.reliability) == (near(risk), near(1 - risk))
    assert answer.expected_shortfall == near(shortfall)
    assert answer.fill_rate == (near(1 - shortfall / demand) if demand else None)
    assert answer.loss_of_load == near(answer.duration * risk)
    assert answer.unserved == near(answer.duration * shortfall)


@fewer
@given(seeds)
def test_every_figure_agrees_with_brute_force(kind, seed):
    keys = case_oracle.random_keys(seed, kind)
    system, (mean, each) = ps.load(keys), case_oracle.over_cases(keys)
    answer = system.solve(shortfall=True, by_case=True, by_node=len(mean) > 1)
    assert_figures(answer, mean[None])
    for case, wanted in zip(answer.cases, each, strict=True):
        assert_figures(case, wanted[None])
    for sink, node in (answer.nodes or {}).items():
        assert_figures(node, mean[sink])
    assert system.solve().unreliability == near(mean[None][0])
    exact = system.solve(exact=True, shortfall=True)
    assert [exact.unreliability, exact.expected_shortfall] == mean[None][:2]


@settings(max_examples=settings().max_examples // 12)
@given(seeds)
def test_importance_and_what_is_given_agree_with_brute_force(kind, seed):
    keys = case_oracle.random_keys(seed, kind)
    system = ps.load(keys)
    ranked = system.importance()
    for name in "ad":
        best = keys["components"][name]["values"][-1]
        risk = case_oracle.over_cases(keys, {name: best})[0][None][0]
        assert system.given({name: best}).solve().unreliability == near(risk)
    assert ranked["d"].conditional_unreliability[-1] == near(risk)


@settings(max_examples=settings().max_examples // 12)
@given(seeds)
def test_bounds_and_estimates_hold_the_answer(kind, seed):
    system = ps.load(case_oracle.random_keys(seed, kind))
    truth = system.solve(exact=True, shortfall=True)
    low, high = system.solve(method="bounds").bounds.unreliability
    assert low <= truth.unreliability <= high <= low + 1e-3
    drawn = system.solve(method="sample", samples=20_000, shortfall=True)
    for key in ("unreliability", "expected_shortfall"):
        low, high = getattr(drawn.interval, key)
        assert abs(getattr(drawn, key) - getattr(truth, key)) <= 1.2 * (high - low) <= 0.25


@fewer
@given(seeds)
def test_bounds_hold_where_the_exact_answer_is_out_of_reach(seed):
    def too_hard(*_):
        raise ps.LimitError("it is too hard", "memory")

    system = ps.load(case_oracle.random_keys(seed, "network"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(case_bounds, "totals", too_hard)
        bounds = system.solve(method="bounds", tolerance=1e-6).bounds
    low, high = bounds.unreliability
    assert low <= system.solve(exact=True).unreliability <= high <= low + 1e-6


def groups_of(system, **options):
    return mixture.mixture_of(system._compiled, start(), **options).groups


def fleet(**more):
    components = {"unit": {"count": 4, "capacity": 10, "mtbf": 90, "mttr": 10}, **more}
    return ps.load({"components": components, "system": {"type": "expression", "value": "sum(*)"}})


def test_cases_that_differ_in_a_lone_demand_or_in_laws_are_one_group():
    cases = [{"demand": n / 7, "components": {"unit": {"mttr": 1 + n % 9}}} for n in range(200)]
    (only,) = groups_of(fleet().with_cases(cases))
    assert only.width == 9


def test_an_hourly_capacity_needs_no_structure_of_its_own():
    cases = [{"demand": 35, "components": {"wind": {"capacity": n / 4}}} for n in range(60)]
    system = fleet(wind={"capacity": 20, "availability": 0.8}).with_cases(cases)
    assert len(groups_of(system)) == 1
    exact = system.solve(exact=True, shortfall=True)
    assert system.solve(shortfall=True).unserved == near(exact.unserved)
    never_down = system.amended({"wind": 1}).solve().reliability
    assert system.importance()["wind"].improvement == near(never_down - exact.reliability)


@pytest.mark.parametrize("network", ["network", "delivery"])
def test_twelve_uncertain_markets_are_twelve_more_components(network):
    demand = {"values": [1, 2, 3], "probabilities": [0.25, 0.5, 0.25]}
    arcs = [{"from": "depot", "to": f"m{i}", "capacity": [0, 0.1, 0.2, 0.7]} for i in range(12)]
    sinks = {arc["to"]: demand for arc in arcs}
    system = ps.load(
        {"system": {"type": network, "arcs": arcs, "sources": "depot", "sinks": sinks}}
    )
    assert [len(one.cases) for one in groups_of(system)] == [1]
    answer = system.solve(exact=True, shortfall=True)
    assert answer.reliability == Fraction("0.875") ** 12
    assert answer.expected_shortfall == 12 * Fraction("0.15")


@settings(max_examples=settings().max_examples // 6)
@given(seeds)
def test_a_delivery_network_falls_short_by_what_no_lesser_demands_can_make_up(seed):
    chance = random.Random(seed)
    ends = [("s", "h"), ("h", "x"), ("h", "y"), ("s", "y")]
    arcs = [
        {"from": tail, "to": head, "capacity": ["1/6", "1/3", "1/2"], "cost": chance.randint(0, 3)}
        | {"loss": chance.choice([0, 0.2]), "lead_time": chance.randint(1, 3)}
        for tail, head in ends
    ]
    sinks = {"x": {"values": [1, 2], "probabilities": ["1/4", "3/4"]}, "y": 2}
    keys = {"type": "delivery", "arcs": arcs, "sources": "s", "sinks": sinks, "unit_load": 0.5}
    system = ps.load({"system": keys | {"budget": chance.randint(3, 12), "deadline": 5}})
    model, wanted = system.describe().model, 0
    met = {
        (x, y): oracle.truth_table(model.with_terminals(sinks={"x": x, "y": y}))
        for x in range(3)
        for y in range(3)
    }
    for state in oracle.states(model):
        weight = prod(Fraction(1 + index, 6) for index in state)
        for asked, share in ((1, Fraction(1, 4)), (2, Fraction(3, 4))):
            most = max(x + y for (x, y), table in met.items() if x <= asked and table[state])
            wanted += weight * share * (asked + 2 - most)
    assert system.solve(exact=True, shortfall=True).expected_shortfall == wanted


def test_a_demand_that_is_met_exactly_is_success_where_floats_cannot_tell():
    unit = ps.System(ps.Component("unit", 0.75, values=[0, "0.3"]))
    demands = ["0.3", "0.30000000000000000001", "0.29999999999999999999"]
    cases = unit.with_cases(demands).solve(by_case=True).cases
    assert [case.reliability for case in cases] == [0.75, 0, 0.75]


def test_a_curve_over_time_is_the_answer_at_each_time():
    cases = [
        {"demand": 25, "duration": 3},
        {"demand": 35, "duration": 1, "components": {"unit": {"mtbf": 9}}},
    ]
    system = fleet().with_cases(cases)
    for point in system.curve([0, 5, 50], shortfall=True):
        alone = system.solve(time=point.time, shortfall=True)
        assert (point.loss_of_load, point.unserved) == (
            near(alone.loss_of_load),
            near(alone.unserved),
        )
    assert system.solve().failure_frequency is None
    with pytest.raises(ps.ModelError, match="cases"):
        system.mttf()


def test_a_curve_over_demands_is_the_answer_at_each_demand_under_the_same_weather():
    storm = {"probability": 0.1, "demand": 1, "components": {"unit": 0.5}}
    system = fleet().with_cases([{"probability": 0.9, "demand": 2}, storm])
    for point in system.demand_curve([0, 15, 20, 41], exact=True, shortfall=True):
        alone = system.solve(demand=point.demand, exact=True, shortfall=True)
        assert (point.reliability, point.fill_rate) == (alone.reliability, alone.fill_rate)
    assert point.expected_shortfall == 41 - Fraction("34.4")


def test_crews_and_cases_multiply():
    keys = {
        "components": {name: {"capacity": 10, "mtbf": 50, "mttr": 10} for name in "ab"},
        "system": {"type": "expression", "value": "a + b"},
        "crews": {"one": {"size": 1, "repairs": ["a", "b"]}},
    }
    plant, slow = ps.load(keys), {"a": {"mttr": 40}}
    mixed = plant.with_cases([{"demand": 10}, {"demand": 20, "components": slow}])
    parts = plant.with_demand(10), plant.amended(slow).with_demand(20)
    assert mixed.solve(exact=True).loss_of_load == sum(
        p.solve(exact=True).unreliability for p in parts
    )
    assert mixed.curve([7])[0].loss_of_load == near(
        sum(p.solve(time=7).unreliability for p in parts)
    )


def test_an_observed_component_has_one_posterior_in_all_cases():
    unit = ps.System(ps.Component("unit", observed=[2, 18], values=[0, 10]))
    mixed = unit.with_cases([5, 10, 0, 20]).uncertainty(samples=1e3)
    alone = unit.with_demand(10).uncertainty(samples=1000)
    assert mixed.samples == 1000
    assert mixed.draws.unreliability == pytest.approx(0.25 + alone.draws.unreliability / 2)
    assert mixed.loss_of_load.mean == near(4 * mixed.unreliability.mean)


def test_a_weighted_k_out_of_n_system_takes_a_demand_in_the_place_of_its_k():
    units = [ps.Component(name, 0.5, values=[0, size]) for name, size in {"a": 3, "b": 5}.items()]
    system = ps.System.k_out_of_n(8, units, rule="weighted")
    assert system.solve(demand=4).reliability == 0.5
    assert system.solve(shortfall=True).expected_shortfall == 4
    assert system.with_cases([3, 8]).solve().loss_of_load == 1


def test_a_many_valued_system_has_the_mixture_of_its_distributions():
    unit = ps.System(ps.Component("unit", capacity=10, availability=0.5))
    derated = {"probability": 0.25, "components": {"unit": {"capacity": 4}}}
    answer = unit.with_cases([{"probability": 0.75}, derated]).solve(by_case=True)
    assert answer.distribution == {0: 0.5, 4: 0.125, 10: 0.375}
    assert [case.mean for case in answer.cases] == [5, 2]


def test_a_question_about_one_structure_asks_for_a_demand():
    system = fleet().with_cases([10, 20])
    for question in (system.minimal_paths, system.derive, system.karnaugh_map):
        with pytest.raises(ps.ModelError, match="Give one demand="):
            question()
    assert (
        len(system.with_demand(20).minimal_paths())
        == len(fleet().with_cases([20]).minimal_paths())
        == 6
    )


def test_many_structures_give_the_same_digits_on_any_number_of_threads():
    keys = case_oracle.random_keys(1, "expression")
    keys["system"]["value"] = "min(sum(a, b, c), d + e)"
    keys["cases"] = [
        {"demand": 2, "components": {"a": {"values": [0, n / 9]}}} for n in range(1, 30)
    ]
    answers = [ps.load(keys).solve(limits=ps.Limits(threads=n), shortfall=True) for n in (1, 3)]
    assert answers[0] == answers[1]


def test_a_hundred_thousand_demands_are_one_distribution():
    demands = np.random.default_rng(0).uniform(0, 45, 100_000).round(2)
    distribution = fleet().solve().distribution
    wanted = sum(p * np.maximum(demands - value, 0).sum() for value, p in distribution.items())
    assert fleet().with_cases(demands).solve(shortfall=True).unserved == near(wanted)
