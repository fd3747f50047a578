"""Every kind of model, through every operation of the engine's interface, against brute force."""

import oracle
import pytest
import strategies
from agreement import assert_agrees_with_brute_force
from hypothesis import given
from hypothesis import strategies as st

from polystate.model.changes.fixing import fixed

KINDS = {
    "condition": strategies.condition_models(),
    "quantity": strategies.quantity_models(),
    "demand": strategies.with_demand(strategies.quantity_models()),
    "vectors": strategies.vector_models(),
    "table": strategies.table_models() | strategies.with_demand(strategies.table_models()),
    "k-out-of-n": strategies.k_out_of_n_models(),
    "k-out-of-n demand": strategies.with_demand(strategies.k_out_of_n_models()),
    "flow": strategies.network_models() | strategies.with_demand(strategies.network_models()),
    "flow with risks and sums": strategies.risky_network_models(),
    "delivery": strategies.network_models(delivery=True),
    "delivery with risks and sums": strategies.risky_network_models(delivery=True),
    "connectivity": strategies.connectivity_models(),
}


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_the_engine_agrees_with_brute_force(kind, data):
    assert_agrees_with_brute_force(data.draw(KINDS[kind]))


@given(st.one_of(*KINDS.values()), st.data())
def test_a_fixed_model_is_the_quotient_of_the_original(model, data):
    index = data.draw(st.integers(0, len(model.components) - 1))
    state = data.draw(st.integers(0, model.arities[index] - 1))
    quotient = fixed(model, {index: state})
    assert oracle.truth_table(quotient) == {
        (*key[:index], 0, *key[index + 1 :]): value
        for key, value in oracle.truth_table(model).items()
        if key[index] == state
    }
    assert_agrees_with_brute_force(quotient)
