import itertools
import math
import random
from fractions import Fraction
from unittest.mock import patch

import deliveries
import oracle
import pytest
from deliveries import delivery
from hypothesis import given

import polystate as ps
from polystate.engine.budget import start
from polystate.engine.delivery import builder, frontier
from polystate.engine.delivery.planner import delivery_planner


def diagram_of(model):
    planner = delivery_planner(model, model.structure, start())
    return frontier.frontier_diagram(planner.problem, model.arities, start())


def markets(count, budget=None):
    """Each market wants one unit, for which two are sent through either of two hubs."""
    arcs = [("s", hub, [0, 2 * count], 0, "0.1") for hub in "gh"]
    arcs += [(hub, m, [0, 2], cost, 0) for hub, cost in (("g", 1), ("h", 2)) for m in range(count)]
    return delivery(arcs, ["s"], dict.fromkeys(range(count), 1), budget=budget)


@given(deliveries.rich_models())
def test_every_state_agrees_with_a_list_of_all_shipments(model):
    expected = deliveries.truth_table(model)
    if (diagram := diagram_of(model)) is None:
        assert not any(expected.values())
    else:
        assert {state: diagram.outcome(state) for state in oracle.states(model)} == expected


def test_forty_markets_behind_two_hubs_have_the_closed_form():
    found = ps.System._of(markets(40)).solve(exact=True).reliability
    assert found == Fraction(3, 4) ** 40 / 4 + Fraction(1, 2) ** 40 / 2


def test_a_budget_limits_the_markets_that_the_dearer_hub_serves():
    found = ps.System._of(markets(40, budget=80 + 2 * 15)).solve(exact=True).reliability
    with_both = sum(Fraction(math.comb(40, dear) * 2 ** (40 - dear), 4**40) for dear in range(16))
    assert found == with_both / 4 + Fraction(1, 2) ** 40 / 4


@pytest.mark.parametrize("limit", ["_WIDEST", "_WIDEST_WITH_MONEY", "_MOST_MOVES", "_MOST_STEPS"])
def test_it_gives_way_to_the_list_when_too_little_is_merged(limit):
    model = markets(20, budget=60)
    assert diagram_of(model) is not None
    with patch.object(frontier, limit, 3):
        assert diagram_of(model) is None


@pytest.mark.parametrize("seed", range(8))
def test_supply_chains_too_large_for_the_oracle_agree_with_the_list(seed):
    chance = random.Random(seed)
    ends = [*itertools.product("rs", "gh"), *itertools.product("gh", "tuv"), ("g", "h")]
    arcs = [
        (*pair, [0, 2, chance.randint(3, 7)], chance.randint(0, 4), chance.choice([0, "0.3"]))
        for pair in ends
    ]
    keys = {"unit_load": "0.7", "budget": chance.randint(25, 45), "nodes": {"g": [0, 3, 9]}}
    model = delivery(arcs, {"r": 5, "s": 6}, {"t": 2, "u": 2, "v": 1}, **keys)
    with patch.object(builder, "_QUICK_STEPS", math.inf):
        listed = sorted(ps.System._of(model).minimal_paths())
    with (
        patch.multiple(builder, _QUICK_STEPS=0, component_order=None),
        patch.object(frontier, "_FEW_MOVES", 10**6),
    ):
        assert sorted(ps.System._of(model).minimal_paths()) == listed != []
