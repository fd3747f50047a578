from fractions import Fraction
from itertools import islice

import oracle
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st

from polystate.analysis.distributions import distributions_at
from polystate.engine.bounds import boxes, sums
from polystate.engine.bounds.rounding import gap
from polystate.engine.bounds.turns import tightening
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled
from polystate.engine.sampling.gates import formula_gate, k_out_of_n_gate
from polystate.model import construction
from polystate.model.component import Component

TWO_VALUED = strategies.with_demand(strategies.models())


def assert_close_in_on_the_answer(brackets, model):
    reliability = oracle.distribution(model).get(1, Fraction(0))
    for bracket in brackets:
        assert bracket.reliability[0] <= reliability <= bracket.reliability[1]
        assert bracket.unreliability[0] <= 1 - reliability <= bracket.unreliability[1]
    assert gap(brackets[-1]) <= 1e-9 * min(reliability, 1 - reliability)


@given(TWO_VALUED)
def test_boxes_hold_the_answer_wherever_they_are_stopped(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(boxes, "_FIRST_STEPS", 1)
        brackets = list(
            boxes.box_bounds(model, distributions_at(model.components).floats(), start())
        )
    assert_close_in_on_the_answer(brackets, model)


@given(TWO_VALUED)
def test_all_methods_together_hold_the_answer_and_never_loosen(model):
    now = distributions_at(model.components)
    brackets = list(tightening(Compiled(model), now.rows, now.floats(), start()))
    assert_close_in_on_the_answer(brackets, model)
    assert list(map(gap, brackets)) == sorted(map(gap, brackets), reverse=True)


def rounded_sums(root, model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sums, "_FIRST_CELLS", 2)
        probabilities = distributions_at(model.components).floats()
        return list(islice(sums.sum_bounds(root, model.arities, probabilities, start()), 99))


@given(st.lists(st.integers(-999, 999).filter(bool), min_size=2, max_size=5), st.data())
def test_rounded_sums_close_in_on_a_threshold(weights, data):
    parts = [data.draw(strategies.component(f"c{i}", 3)) for i in range(len(weights))]
    terms = list(zip(weights, parts, strict=True))
    middle = sum(weight * Fraction(part.values[0] + part.values[-1], 2) for weight, part in terms)
    total = sum(weight * part for weight, part in terms)
    test = total.compared(data.draw(st.sampled_from([">=", ">", "<", "<="])), middle)
    model = construction.expression_model(test, parts, failure=data.draw(st.booleans()))
    brackets = rounded_sums(formula_gate(model, model.structure, start()), model)
    assert len(brackets) > 1
    assert_close_in_on_the_answer(brackets, model)


@given(st.sampled_from(["every-level", "any-level"]), st.data())
def test_the_counts_of_single_levels_bound_a_k_out_of_n_system(rule, data):
    weights = st.lists(st.integers(1, 9), min_size=4, max_size=4)
    parts = [Component(f"c{i}", data.draw(weights), normalize=True) for i in range(4)]
    k = data.draw(st.lists(st.integers(1, 4), min_size=3, max_size=3))
    model = construction.k_out_of_n_model(k, parts, rule).with_demand(data.draw(st.integers(1, 3)))
    brackets = rounded_sums(k_out_of_n_gate(model, model.structure, start()), model)
    reliability = oracle.distribution(model)[1]
    assert gap(brackets[-1]) < 0.5
    for bracket in brackets:
        assert bracket.reliability[0] <= reliability <= bracket.reliability[1]
        assert bracket.unreliability[0] <= 1 - reliability <= bracket.unreliability[1]
