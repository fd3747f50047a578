"""The failure frequency against the joint chain."""

import math
from fractions import Fraction

import oracle
import pytest
import strategies
import timed
from hypothesis import given
from hypothesis import strategies as st

import polystate as ps
from polystate.analysis.direction import is_plainly_monotone
from polystate.model.laws import Markov


def joint_frequency(model):
    laws, table = [c.law for c in model.components], oracle.truth_table(model)
    rows = [timed.steady_state(x.rates) if isinstance(x, Markov) else x.probabilities for x in laws]
    return sum(
        math.prod(row[j] for row, j in zip(rows, state, strict=True)) * rate
        for state, works in table.items()
        for i, law in enumerate(laws)
        if works and isinstance(law, Markov)
        for entered, rate in enumerate(law.rates[state[i]])
        if not table[(*state[:i], entered, *state[i + 1 :])]
    )


@pytest.mark.filterwarnings("ignore::polystate.Notice")
@pytest.mark.parametrize("monotone", [True, False])
@given(data=st.data())
def test_the_frequency_keeps_its_digits_at_stiff_rates(monotone, data):
    model = data.draw(timed.with_chains(strategies.with_demand(strategies.models(monotone))))
    answer, wanted = ps.System._of(model).solve(), joint_frequency(model)
    assert answer.failure_frequency == pytest.approx(wanted, rel=1e-11, abs=0)
    if wanted:
        assert answer.mean_up_time == pytest.approx(answer.reliability / wanted, rel=1e-11, abs=0)
        down = answer.unreliability / wanted
        assert answer.mean_down_time == pytest.approx(down, rel=1e-11, abs=0)


@given(strategies.condition_models() | strategies.quantity_models())
def test_what_is_plainly_monotone_is_monotone(model):
    table = oracle.truth_table(model)
    for index, component in enumerate(model.components):
        if is_plainly_monotone(model, {component.name}):
            for state, value in table.items():
                assert (
                    table.get((*state[:index], state[index] + 1, *state[index + 1 :]), value)
                    >= value
                )


@given(strategies.condition_models(monotone=True))
def test_what_is_written_without_negation_is_plainly_monotone(model):
    assert is_plainly_monotone(model, model.indices)


def test_a_repair_that_fails_the_system_counts():
    a, b = (ps.Component(name, failure_rate=1, repair_rate=3) for name in "ab")
    either = ps.System(ps.exactly(1, a, b))
    assert either.solve().failure_frequency == pytest.approx(Fraction(6, 16) * (1 + 3))


def test_a_system_that_never_fails_is_up_for_ever():
    a = ps.Component("a", failure_rate=1, repair_rate=3)
    answer = ps.System(a | ps.Component("b", 1)).solve()
    assert (answer.failure_frequency, answer.mean_up_time, answer.mean_down_time) == (
        0,
        math.inf,
        None,
    )


def test_only_a_two_valued_system_in_steady_state_has_a_frequency():
    pipes = ps.example("three-pipes")
    assert pipes.solve().failure_frequency is None
    assert pipes.solve(demand=1800, time=1).failure_frequency is None


def test_a_frequency_beyond_the_limits_is_left_out_with_a_notice():
    parts = [ps.Component(f"x{i}", failure_rate=1, repair_rate=1) for i in range(600)]
    system = ps.System(ps.exactly(300, parts))
    with pytest.warns(ps.Notice, match="frequency is left out"):
        answer = system.solve(limits=ps.Limits(memory=5e5))
    assert answer.failure_frequency is None
    assert answer.reliability == pytest.approx(math.comb(600, 300) / 2**600)
    assert system.solve().failure_frequency == pytest.approx(600 * answer.reliability)
