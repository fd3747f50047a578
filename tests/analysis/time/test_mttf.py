"""The mean time to failure against the joint chain and closed forms."""

import math
from fractions import Fraction
from functools import cache
from itertools import product

import oracle
import pytest
import strategies
import timed
from hypothesis import given
from scipy import stats

import polystate as ps
from polystate.model.laws import Markov


def first_passage(model):
    """The mean time to the first failure, and whether a failed system can work again."""
    laws, table = [c.law for c in model.components], oracle.truth_table(model)

    def moves(state):
        for i, law in enumerate(laws):
            for entered, rate in enumerate(law.rates[state[i]] if isinstance(law, Markov) else ()):
                if rate:
                    yield (*state[:i], entered, *state[i + 1 :]), rate

    @cache
    def life(state):
        if not table[state]:
            return 0
        leaving = sum(rate for _, rate in moves(state))
        if not leaving:
            return math.inf
        return (Fraction(1) + sum(rate * life(after) for after, rate in moves(state))) / leaving

    starts = [
        [(len(law.rates) - 1, 1)]
        if isinstance(law, Markov)
        else [(state, p) for state, p in enumerate(law.probabilities) if p]
        for law in laws
    ]
    mean = sum(
        math.prod(p for _, p in start) * life(tuple(state for state, _ in start))
        for start in product(*starts)
    )
    return mean, any(table[after] > table[state] for state in table for after, _ in moves(state))


def alone(**law):
    return ps.System(ps.Component("x", **law) >= 1).mttf()


@given(timed.with_chains(strategies.with_demand(strategies.models()), repair=False))
def test_the_mttf_is_the_mean_time_to_the_first_failure_or_is_refused(model):
    wanted, recovers = first_passage(model)
    try:
        found = ps.System._of(model).mttf()
    except ps.ModelError as error:
        found = str(error)
    if isinstance(found, str):
        assert recovers
        assert "not monotone" in found
    else:
        assert found == pytest.approx(wanted, rel=1e-11, abs=0)


@pytest.mark.parametrize("scale", [1e-100, 1e-9, 1, 1e12, 1e100])
@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 3.5, 5000])
def test_a_weibull_lifetime_has_its_mean_on_any_scale(shape, scale):
    wanted = scale * math.gamma(1 + 1 / shape)
    assert alone(weibull={"shape": shape, "scale": scale}) == pytest.approx(wanted, 1e-11, abs=0)


@pytest.mark.parametrize(
    "lifetime",
    [
        stats.lognorm(3, scale=1e4),
        stats.gamma(0.2),
        stats.uniform(1000, 1e-3),
        stats.triang(0.3, scale=7),
        stats.pareto(1.2),
        stats.pareto(1),
        stats.halfcauchy(),
        stats.fisk(3),
        stats.invgauss(0.5),
        stats.gompertz(0.1),
        stats.poisson(4),
    ],
    ids=lambda lifetime: lifetime.dist.name,
)
def test_any_frozen_distribution_has_its_own_mean(lifetime):
    assert alone(lifetime=lifetime) == pytest.approx(lifetime.mean(), rel=1e-8)


def test_a_heavy_tail_that_scipy_rounds_to_zero_is_carried_on():
    class Lomax(stats.rv_continuous):
        def _cdf(self, time, power):
            return 1 - (1 + time) ** -power

    assert alone(lifetime=Lomax(a=0)(1.25)) == pytest.approx(4, rel=1e-6)
    assert alone(lifetime=Lomax(a=0)(0.9)) == math.inf


def test_a_rare_long_life_is_not_overlooked():
    quick, slow = ps.Component("quick", failure_rate=1e9), ps.Component("slow", failure_rate=1e-30)
    system = ps.System(quick | slow & ps.Component("spare", 1e-20))
    assert system.mttf() == pytest.approx(1e10, rel=1e-11)


def test_a_system_that_may_never_fail_has_an_infinite_mttf_and_one_that_starts_failed_none():
    a = ps.Component("a", failure_rate=1)
    assert ps.System(a | ps.Component("b", 1e-30)).mttf() == math.inf
    assert ps.System(a & ps.Component("b", 0)).mttf() == 0
    assert ps.System(a & ~ps.Component("b", 0.75)).mttf() == pytest.approx(0.25)


def test_a_system_that_has_no_mttf_is_refused():
    a, b = (ps.Component(name, failure_rate=1) for name in "ab")
    for system, words in [
        (ps.example("bridge").with_demand(1), "no component depends on time"),
        (ps.System(a + b), "demand="),
        (ps.System(ps.exactly(1, a, b)), "not monotone"),
        (ps.System(ps.Component("c", lifetime=stats.pareto(1.001)) >= 1), "has not settled"),
    ]:
        with pytest.raises(ps.ModelError, match=words):
            system.mttf()
