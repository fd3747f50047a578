from itertools import pairwise
from unittest.mock import patch

import flows
import pytest
from hypothesis import given

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import Limits, start
from polystate.engine.compiled import Compiled
from polystate.engine.flow import bounds
from polystate.errors import LimitError


def brackets(model, limits=None):
    return bounds.flow_bounds(model, distributions_at(model.components).floats(), start(limits))


def first_within(model, gap):
    return next(b for b in brackets(model) if b.unreliability[1] - b.unreliability[0] < gap)


@given(flows.networks(most_nodes=14, most_arcs=26, most_states=10**7, two_valued=True))
def test_every_bracket_holds_the_exact_answer_and_the_last_is_tight(model):
    # Small networks then take as many steps as large ones do.
    with patch.multiple(bounds, _CHEAP=0, _DEARER=0):
        found = list(brackets(model))
    exact = (
        Compiled(model).computation(start()).exact(distributions_at(model.components).rows, start())
    )
    for side, answer in zip(("unreliability", "reliability"), exact, strict=True):
        pairs = [getattr(bracket, side) for bracket in found]
        assert all(0 <= low <= answer <= high <= 1 for low, high in pairs)
        assert all(a[0] <= b[0] and b[1] <= a[1] for a, b in pairwise(pairs))
        assert pairs[-1] == pytest.approx((float(answer),) * 2, rel=1e-9, abs=0)


def test_bounds_close_in_on_a_grid_in_several_steps():
    found = list(brackets(flows.grid(5, 6)))
    reliability = flows.solved(flows.grid(5, 6))[1]
    assert len(found) > 4
    assert all(b.reliability[0] <= reliability <= b.reliability[1] for b in found)


def test_a_grid_far_too_wide_to_solve_is_bounded_closely():
    low, high = first_within(flows.grid(14, 14), 0.02).reliability
    assert 0.87 < low < high < 0.91


def test_bounds_on_a_rare_failure_keep_their_digits():
    # Either corner fails alone if its two arcs carry less than 3 between them.
    low, high = first_within(flows.grid(8, 8, 3, flows.RARE), 1e-12).unreliability
    assert (low, high) == pytest.approx((3e-9, 3e-9), rel=1e-3)


def test_a_limit_ends_the_bounds_after_some_were_given():
    found = []
    with pytest.raises(LimitError):
        found.extend(brackets(flows.grid(12, 12), Limits(memory=1e6)))
    assert found[-1].reliability[0] > 0
