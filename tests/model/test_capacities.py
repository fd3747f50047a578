"""What a network's arcs and nodes may have and require, and what is refused."""

import math

import flows
import pytest

from polystate.errors import ModelError
from polystate.model.component import Component
from polystate.model.networks import WrittenArc, WrittenNetwork, connectivity_model, network_model

COAL, GAS = Component("coal", 0.5, values=[0, 2]), Component("gas", 0.5, values=[0, 3])
WIND = Component("wind", [0.2, 0.3, 0.5])


def flow(*arcs, sinks=("b",)):
    written = [WrittenArc(f"arc {i}", "a", "b", **keys) for i, keys in enumerate(arcs, 1)]
    return network_model(WrittenNetwork(written, ["a"], sinks, [COAL, GAS, WIND]))


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([{"capacity": 0.9, "requires": "caol"}], "arc 1: requires: .* Did you mean 'coal'"),
        ([{"capacity": 0.9, "requires": ["wind"]}], "wind must either work or fail"),
        ([{"capacity": COAL + GAS}, {"capacity": "gas"}], "arc 2: .*gas is part of an expression"),
        ([{"capacity": COAL + GAS, "requires": "gas"}], "gas is part of an expression"),
        ([{"capacity": COAL - GAS}], "may fall as a component gets better"),
        ([{"capacity": GAS - 1}], "can fall to -1"),
        ([{"capacity": {"capacity": math.inf, "availability": 0.9}}], "nothing limits the flow"),
    ],
)
def test_what_has_no_right_answer_is_refused(arcs, message):
    with pytest.raises(ModelError, match=message):
        flows.solved(flow(*arcs))


def test_required_names_are_split_at_commas_and_semicolons():
    model = flow({"capacity": 0.5, "requires": "coal; gas,"}, sinks={"b": 1})
    assert flows.solved(model) == [0.875, 0.125]


def test_arcs_with_equal_observed_counts_have_laws_of_their_own():
    counts = {"observed": [1, 9]}
    *_, first, second = flow({"capacity": counts}, {"capacity": counts}).components
    assert first.law is not second.law


@pytest.mark.parametrize(
    ("terminals", "directed", "message"),
    [
        (["Oslo", "Bregen"], None, "terminals: .* Did you mean 'Bergen'"),
        (["Oslo"], None, "nothing to be joined to"),
        ("all", True, "arc 1: the arc goes one way"),
    ],
)
def test_a_question_of_connectivity_that_is_unclear_is_refused(terminals, directed, message):
    arcs = [WrittenArc("arc 1", "Oslo", "Bergen", None, 0.9, directed)]
    with pytest.raises(ModelError, match=message):
        connectivity_model(WrittenNetwork(arcs, None, terminals))
