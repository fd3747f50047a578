"""Standby units and repair crews, against a chain that tracks each unit and closed forms."""

import math
from fractions import Fraction

import networkx as nx
import plants
import pytest
from scipy import stats

import polystate as ps
from polystate.model.functions import atleast, maximum, total

CLOSE = {"rel": 1e-12, "abs": 0}


def same(found, wanted):
    values = found.keys() | wanted.keys()
    return all(found.get(v, 0) == pytest.approx(wanted.get(v, 0), abs=1e-12) for v in values)


def one_crew(count, **keys):
    parts = [ps.Component(f"x{i}", **keys) for i in range(count)]
    return parts, {"crew": {"size": 1, "repairs": [part.name for part in parts]}}


@pytest.mark.parametrize("crews", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_a_plant_agrees_with_the_chain_that_tracks_each_unit(seed, crews, tmp_path):
    plant = plants.random_plant(seed, crews)
    system, chain = plant.system(tmp_path), plants.UnitChain(plant)
    assert same(system.solve().distribution, chain.distribution())
    assert same(system.solve(exact=True).distribution, chain.distribution())
    assert same(system.solve(time=0.7).distribution, chain.distribution(0.7))
    demanding = system.with_demand(plant.demand)
    assert demanding.solve().failure_frequency == pytest.approx(chain.frequency(), abs=1e-12)
    assert demanding.mttf() == pytest.approx(chain.mttf(), rel=1e-8)


def test_a_cold_spare_with_one_crew_has_its_closed_forms():
    pair = ps.System(ps.Component("pump", count=2, running=1, crews=1, mtbf=6000, mttr=36))
    ratio = Fraction(36, 6000)
    assert pair.solve(exact=True).unreliability == ratio**2 / (1 + ratio + ratio**2)
    assert pair.mttf() == pytest.approx(2 * 6000 + 6000**2 / 36, **CLOSE)


@pytest.mark.parametrize("count", [3, 300])
def test_cold_spares_without_repair_last_an_erlang_time(count):
    spares = ps.System(ps.Component("lamp", count=count, running=1, mtbf=10))
    for time in (count, 10 * count, 20 * count):
        answer, life = spares.solve(time=time), stats.gamma(count, scale=10)
        assert answer.reliability == pytest.approx(life.sf(time), rel=1e-10, abs=0)
        assert answer.unreliability == pytest.approx(life.cdf(time), rel=1e-10, abs=0)
    assert spares.mttf() == pytest.approx(10 * count, rel=1e-10)


@pytest.mark.parametrize("time", [None, 0, 3, 400, 1e9])
def test_a_thousand_units_with_a_crew_each_are_binomial(time):
    group = ps.Component("fleet", count=1000, crews=1000, mtbf=90, mttr=10)
    down = 0.1 * (1 if time is None else -math.expm1(-time / 9))
    answer = ps.System(atleast(850, group)).solve(time=time)
    assert answer.unreliability == pytest.approx(stats.binom(1000, down).sf(150), rel=1e-9, abs=0)


def test_states_that_share_a_value_keep_their_own_failure_frequency():
    rates = [[0, "1/36", 0], ["1/6000", 0, "1/36"], [0, "1/6000", 0]]
    chain = ps.Component("pump", rates=rates, values=[0, 100, 100])
    pair = ps.Component("pump", count=2, running=1, crews=1, mtbf=6000, mttr=36, capacity=100)
    assert chain.values == (0, 100)
    one, other = (ps.System(pump >= 100) for pump in (chain, pair))
    down = one.solve(exact=True).unreliability
    assert down == other.solve(exact=True).unreliability
    assert one.solve().failure_frequency == pytest.approx(float(down / 36), **CLOSE)
    assert one.solve(time=99).unreliability == pytest.approx(other.solve(time=99).unreliability)
    assert one.mttf() == pytest.approx(other.mttf(), **CLOSE)
    assert one.given(pump=100).solve().reliability == 1


def test_a_weibull_life_with_repair_has_a_steady_state_and_nothing_else():
    system = ps.System(ps.Component("seal", weibull={"shape": 2, "scale": 100}, mttr=5))
    answer, life = system.solve(), 50 * math.sqrt(math.pi)
    assert (answer.reliability, answer.mean_up_time) == pytest.approx((life / (life + 5), life))
    for question, words in [
        (lambda: system.solve(time=1), "only in steady state"),
        (lambda: system.solve(exact=True), "not fractions"),
        (system.mttf, "rates are not constant"),
    ]:
        with pytest.raises(ps.ModelError, match=words):
            question()


def test_a_part_with_no_failure_rate_never_fails_in_steady_state():
    pump, pipe = ps.Component("pump", mtbf=9, mttr=1), ps.Component("pipe", failure_rate=0)
    assert ps.System(pump & pipe).solve(exact=True).reliability == Fraction(9, 10)
    assert ps.System(pipe).solve().reliability == 1


def test_the_time_to_failure_keeps_its_digits_at_stiff_rates():
    # Each disk's rates differ in the 15th digit, so none are lumped: 127 states work.
    disks = [ps.Component(f"d{i}", mtbf=10**8 + Fraction(i, 10**7), mttr=1) for i in range(7)]
    wanted, passage = 0, 0
    for failed in range(7):
        passage = (1 + failed * passage) * Fraction(10**8, 7 - failed)
        wanted += passage
    assert ps.System(atleast(1, disks)).mttf() == pytest.approx(float(wanted), **CLOSE)
    alike = [ps.Component(f"d{i}", mtbf=10**8, mttr=1) for i in range(7)]
    assert ps.System(atleast(1, alike)).mttf() == pytest.approx(float(wanted), **CLOSE)


def test_like_units_are_lumped_and_a_long_series_has_one_working_state():
    units = [ps.Component(f"u{i}", mtbf=1000, mttr=10) for i in range(200)]
    assert ps.System(atleast(150, units)).mttf() > 1e50
    chain = [ps.Component(f"u{i}", failure_rate=i, mttr=10) for i in range(200)]
    assert ps.System(atleast(200, chain)).mttf() == pytest.approx(1 / sum(range(200)), **CLOSE)


def test_a_part_with_a_fixed_probability_is_drawn_once_at_the_start():
    pump, spare = ps.Component("pump", mtbf=100, mttr=1), ps.Component("spare", 0.25)
    assert ps.System(pump & spare).mttf() == pytest.approx(25)
    assert ps.System(pump | spare).mttf() == math.inf


def test_one_crew_for_many_like_machines_is_the_machine_repair_queue():
    parts, crews = one_crew(8, mtbf=10**8, mttr=1)
    found = ps.System(total(parts)).with_crews(crews).solve().distribution
    weights = [math.perm(8, failed) * Fraction(1, 10**8) ** failed for failed in range(9)]
    wanted = {8 - failed: float(weight / sum(weights)) for failed, weight in enumerate(weights)}
    assert found == pytest.approx(wanted, **CLOSE)


def test_a_network_with_a_standby_arc_and_a_crew_is_its_expression():
    pumps = {"count": 3, "running": 2, "capacity": 50, "mtbf": 40, "mttr": 2, "start_failure": 0.1}
    line = {"capacity": 120, "mtbf": 90, "mttr": 3}
    crews = {"crew": {"size": 1, "repairs": ["line", "pumps"]}}
    graph = nx.DiGraph([("s", "m", pumps | {"name": "pumps"}), ("m", "t", line | {"name": "line"})])
    network = ps.System.from_network(graph, sources=["s"], sinks={"t": 100}).with_crews(crews)
    both = (ps.Component("pumps", **pumps) >= 100) & ps.Component("line", **line)
    same_system = ps.System(both).with_crews(crews)
    for figure in ("unreliability", "failure_frequency"):
        found, wanted = (getattr(system.solve(), figure) for system in (network, same_system))
        assert found == pytest.approx(wanted, **CLOSE)
    assert network.mttf() == pytest.approx(same_system.mttf(), **CLOSE)


def test_a_component_that_is_given_takes_none_of_the_crews_time():
    parts, crews = one_crew(2, mtbf=3, mttr=1)
    system = ps.System(maximum(parts)).with_crews(crews)
    assert system.given(x0=0).solve().mean == pytest.approx(0.75)


def test_a_chain_that_is_too_large_is_refused_with_a_cure():
    parts = [ps.Component(f"x{i}", mtbf=100 + i, mttr=1) for i in range(30)]
    crews = {"crew": {"size": 1, "repairs": [part.name for part in parts]}}
    with pytest.raises(ps.LimitError, match="mean up time"):
        ps.System(atleast(1, parts)).mttf()
    with pytest.raises(ps.LimitError, match="split the crew"):
        ps.System(atleast(1, parts)).with_crews(crews).solve()


@pytest.mark.parametrize(
    ("crew", "words"),
    [
        ({"size": 0, "repairs": ["a"]}, "size is 0"),
        ({"repairs": ["a"]}, "size is missing"),
        ({"size": 1, "repairs": "a"}, "List names"),
        ({"size": 1, "repair": ["a"]}, "Did you mean 'repairs'"),
        ({"size": 1, "repairs": ["a", "a"]}, "List it once"),
        ({"size": 1, "repairs": ["owns"]}, "Did you mean 'own'"),
        ({"size": 1, "repairs": ["own"]}, "crews of its own"),
        ({"size": 1, "repairs": ["fixed"]}, "no constant rates"),
        ({"size": 1, "repairs": ["aging"]}, "not repaired"),
    ],
)
def test_a_bad_crew_is_refused_by_name(crew, words):
    parts = [
        ps.Component("a", mtbf=5, mttr=1),
        ps.Component("own", mtbf=5, mttr=1, count=2, crews=1),
        ps.Component("fixed", 0.9),
        ps.Component("aging", mtbf=5),
    ]
    with pytest.raises(ps.ModelError, match=f"crews.fitters: .*{words}"):
        ps.System(total(parts)).with_crews({"fitters": crew})


def test_a_comparison_of_a_standby_group_is_no_operand_of_a_count():
    pumps = ps.Component("pump", mtbf=5, count=3, running=2, capacity=50)
    with pytest.raises(ps.ModelError, match="each unit or their total"):
        atleast(2, pumps >= 50)
