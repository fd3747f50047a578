"""Laws at a time and in steady state, and curves."""

import math
from fractions import Fraction

import numpy as np
import oracle
import pytest
import strategies
import timed
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import expm

import polystate as ps
from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import start
from polystate.model.laws import Markov, TimeFunction

chains = st.integers(2, 5).flatmap(lambda n: timed.rates(n) | timed.rates(n, repair=False))


def row(time=None, **law):
    return distributions_at([ps.Component("x", **law)], time).rows[0]


@given(chains, st.sampled_from([0, 1e-12, 1e-5, 0.3, 17.25, 1e6, 1e12]))
def test_a_stiff_chain_keeps_the_digits_of_every_state(rates, time):
    found = row(time, rates=rates)
    assert sum(found) == 1
    assert found == pytest.approx(timed.transient(rates, time), rel=1e-11, abs=1e-150)


@given(st.integers(2, 6).flatmap(timed.rates))
def test_the_steady_state_is_the_exact_solution_of_the_balance_equations(rates):
    assert list(row(rates=rates)) == timed.steady_state(rates)
    assert row(1e300, rates=rates) == pytest.approx(timed.steady_state(rates), rel=1e-12, abs=0)


def test_a_large_dense_chain_is_solved_in_floats_and_refuses_fractions():
    size = 40
    rates = [[0 if i == j else Fraction(1, 3**j) for j in range(size)] for i in range(size)]
    wanted = [3.0**-j / sum(3.0**-k for k in range(size)) for j in range(size)]
    assert row(rates=rates) == pytest.approx(wanted, rel=1e-13, abs=0)
    with pytest.raises(ps.ModelError, match="so large a chain"):
        ps.System(ps.Component("x", rates=rates) >= 1).solve(exact=True)


@pytest.mark.parametrize("time", [None, 0.5, 5000])
def test_a_large_sparse_chain_agrees_with_the_matrix_exponential(time):
    draw = np.random.default_rng(1)
    rates = draw.integers(1, 9, (220, 220)) * (draw.random((220, 220)) < 0.02)
    rates += np.roll(np.eye(220, dtype=int), 1, axis=1)
    np.fill_diagonal(rates, 0)
    wanted = expm((rates - np.diag(rates.sum(axis=1))) * min(time or 300.0, 300.0))[-1]
    assert row(time, rates=rates.tolist()) == pytest.approx(wanted, rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("time", [None, 1])
def test_a_chain_obeys_the_time_limit(time):
    chain = ps.Component("x", rates=[[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    with pytest.raises(ps.LimitError):
        distributions_at([chain], time, start(ps.Limits(time=1e-9)))


@pytest.mark.parametrize("time", [None, 1])
def test_a_system_passes_its_time_limit_on_to_its_chains(time, monkeypatch):
    system = ps.System(ps.Component("x", rates=[[0, 1, 1], [1, 0, 1], [1, 1, 0]]))
    for solver in ("long_run.steady_state", "transient.transient"):
        monkeypatch.setattr(f"polystate.analysis.time.{solver}", pytest.fail)
    with pytest.raises(ps.LimitError):
        system.solve(time=time, limits=ps.Limits(time=1e-9))


def test_small_probabilities_keep_their_digits_on_both_sides():
    near = {"rel": 1e-13, "abs": 0}
    assert row(1e-3, failure_rate=1e-30)[0] == pytest.approx(1e-33, **near)
    assert row(100, failure_rate=1)[1] == pytest.approx(math.exp(-100), **near)
    weibull = {"shape": 3, "scale": 100}
    assert row(1e-8, weibull=weibull)[0] == pytest.approx(1e-30, **near)
    assert row(500, weibull=weibull)[1] == pytest.approx(math.exp(-125), **near)
    assert row(0, weibull=weibull) == (0, 1)
    assert row(1e-20, lifetime=stats.gamma(2))[0] == pytest.approx(5e-41, **near)
    assert row(200, lifetime=stats.expon())[1] == pytest.approx(math.exp(-200), **near)


def test_observed_counts_stand_at_their_proportions():
    assert row(observed=[2, 5, 93]) == (Fraction(1, 50), Fraction(1, 20), Fraction(93, 100))


def test_with_repair_the_figure_is_an_availability():
    pipes = ps.example("three-pipes")
    steady, early = pipes.solve(demand=3500, exact=True), pipes.solve(time=0.01)
    assert (steady.measure, steady.steady_state, steady.time) == ("availability", True, None)
    assert steady.reliability == Fraction(100, 107) * Fraction(80, 90) * Fraction(1320, 1447)
    assert (early.measure, early.steady_state, early.time) == ("availability", False, 0.01)
    assert ps.example("two-of-three").solve(time=5).measure == "reliability"


@pytest.mark.parametrize(
    ("law", "time", "words"),
    [
        ({"failure_rate": 1}, None, r"components\.x: .*time="),
        ({"weibull": {"shape": 1, "scale": 1}}, None, "time="),
        (
            {"probabilities": TimeFunction(lambda t: (0.5, 0.5), True)},
            None,
            "no known steady state",
        ),
        ({"probabilities": TimeFunction(lambda t: (math.nan, 1), False)}, 2, r"x: .*at time 2"),
        ({"rates": [[0, 0, 0], [1, 0, 1], [0, 0, 0]]}, None, r"no unique steady .*\{0\}.*\{2\}"),
        ({"failure_rate": -1}, 1, "0 or more"),
        ({"failure_rate": 1}, -1, "time: it is -1"),
        ({"failure_rate": 1}, "soon", "not a number"),
        ({"failure_rate": 1}, math.inf, "not a finite number"),
    ],
)
def test_a_law_that_cannot_be_solved_is_a_clear_error(law, time, words):
    with pytest.raises(ps.ModelError, match=words):
        row(time, **law)


def test_a_chain_that_ends_below_its_best_gets_a_notice():
    with pytest.warns(ps.Notice, match="never repaired to its best"):
        found = row(rates=[[0, 3, 0], [1, 0, 0], [0, 1, 0]])
    assert found == (Fraction(1, 4), Fraction(3, 4), 0)


def test_a_time_gets_a_notice_where_nothing_depends_on_it():
    with pytest.warns(ps.Notice, match="no component depends on time"):
        assert ps.example("bridge").solve(time=5).time is None


@given(timed.with_chains(strategies.models(), choices=[0, 1, 2, 7]))
def test_a_curve_agrees_with_brute_force_at_each_time(model):
    def at(law, time):
        if not isinstance(law, Markov):
            return law.probabilities
        return expm([[rate * time for rate in r] for r in timed.generator(law.rates)])[-1]

    times = [0.7, 0.0, 0.05]
    for time, answer in zip(times, ps.System._of(model).curve(times), strict=True):
        wanted = oracle.distribution(model, [at(c.law, time) for c in model.components])
        assert answer.time == time
        for value, probability in wanted.items():
            assert answer.distribution[float(value)] == pytest.approx(probability, abs=1e-12)


def test_a_curve_mixes_every_kind_of_law_as_solve_does():
    laws = [
        {"failure_rate": 0.3},
        {"failure_rate": 0},
        {"failure_rate": 2, "repair_rate": 5},
        {"weibull": {"shape": 0.5, "scale": 3}},
        {"lifetime": stats.lognorm(1)},
        {"observed": [1, 2, 3]},
        {"probabilities": TimeFunction(lambda t: (t / 10, 1 - t / 10), False)},
        {"rates": [[0, 1, 0], [2, 0, 3], [1, 1, 0]]},
    ]
    system = ps.System(sum(ps.Component(f"x{i}", **law) for i, law in enumerate(laws * 2)))
    for answer in system.curve([0, 0.5, 4]):
        alone = system.solve(time=answer.time)
        assert answer.distribution == pytest.approx(alone.distribution, rel=1e-12, abs=0)
    assert system.curve([]) == ()


def test_an_endless_list_of_times_ends_at_the_memory_limit():
    with pytest.raises(ps.LimitError, match="too many"):
        ps.example("two-of-three").curve(iter(int, 1), limits=ps.Limits(memory=1e6))
