"""Connectivity on networks too large to list their states, and each terminal's own answer."""

import math
import random
from fractions import Fraction
from itertools import combinations, islice

import flows
import numpy as np
import oracle
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st

from polystate._kernel import PartitionAction, PartitionSchedule
from polystate.analysis.distributions import distributions_at
from polystate.analysis.networks.terminals import by_terminal, terminal_models
from polystate.analysis.networks.zero import why_zero
from polystate.engine.bounds.boxes import box_bounds
from polystate.engine.budget import Limits, start
from polystate.engine.compiled import Compiled
from polystate.engine.connectivity import bounds
from polystate.engine.frontier.sweep import layer_sizes
from polystate.errors import LimitError, ModelError
from polystate.model.networks import WrittenArc, WrittenNetwork, connectivity_model

LARGE = {"most_nodes": 16, "most_arcs": 30, "most_components": 40}


def connectivity(pairs, terminals="all", sources=None, capacity=0.9, **keys):
    arcs = [WrittenArc("arc", *pair) for pair in pairs]
    return connectivity_model(WrittenNetwork(arcs, sources, terminals, capacity=capacity, **keys))


def grid(side):
    count = side * side
    pairs = [(node, node + 1) for node in range(count) if (node + 1) % side]
    return pairs + [(node, node + side) for node in range(count - side)]


def chances(model):
    return distributions_at(model.components).floats()[:, None]


@given(strategies.connectivity_models(**LARGE), st.randoms(use_true_random=True))
def test_the_stages_of_a_large_network_agree_with_a_search_in_random_states(model, rng):
    computation = Compiled(model).computation(start())
    for share in np.linspace(0.6, 1, 12):
        state = [
            rng.randrange(arity) if rng.random() > share else arity - 1 for arity in model.arities
        ]
        assert flows.outcome(computation, state) == oracle.value(model, state)


@given(strategies.connectivity_models(sources=True))
def test_each_terminal_gets_the_mass_of_the_states_that_reach_it(model):
    expected = {name: [0, 0] for name in model.network.sinks}
    for state in oracle.states(model):
        mass = math.prod(
            c.law.probabilities[i] for c, i in zip(model.components, state, strict=True)
        )
        served = oracle.reached(model, state, model.network.sources)
        for name, sides in expected.items():
            sides[name in served] += mass
    found = by_terminal(model, np.tile(chances(model), 2), start())
    assert found[:, :, 1] == pytest.approx(np.array([*expected.values()], float), rel=1e-12, abs=0)


@flows.half_the_examples
@given(strategies.connectivity_models(**LARGE, sources=True))
def test_two_passes_give_what_a_solve_for_each_terminal_does(model):
    expected = np.array([flows.solved(alone) for alone in terminal_models(model).values()])
    found = by_terminal(model, chances(model), start())[:, :, 0]
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


@flows.half_the_examples
@given(strategies.connectivity_models(**LARGE))
def test_truncated_sweeps_hold_the_answer_and_end_in_it(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounds, "_FIRST_STATES", 1)
        brackets = list(bounds.truncated_bounds(model, chances(model)[:, 0], start()))
    failure, success = flows.solved(model)
    for bracket in brackets:
        assert bracket.reliability[0] <= success <= bracket.reliability[1]
        assert bracket.unreliability[0] <= failure <= bracket.unreliability[1]
    assert not brackets or brackets[-1].unreliability == pytest.approx(
        [failure] * 2, rel=1e-6, abs=1e-280
    )


def test_a_grid_that_is_too_wide_to_solve_has_close_bounds():
    # Four cuts have two links, and 72 have three.
    model, down = connectivity(grid(18), capacity=0.999), 0.001
    *_, last = islice(bounds.truncated_bounds(model, chances(model)[:, 0], start()), 4)
    assert last.unreliability == pytest.approx([4 * down**2 + 72 * down**3] * 2, rel=0.01)


@given(strategies.connectivity_models())
def test_boxes_decide_every_state_rightly(model):
    *_, last = box_bounds(model, chances(model)[:, 0], start())
    assert last.reliability == pytest.approx([float(oracle.distribution(model).get(1, 0))] * 2)


def test_the_passes_give_the_same_digits_in_little_memory_and_on_any_threads():
    model = connectivity(grid(8), sources=[0])
    first, *others = (
        by_terminal(model, chances(model), start(limits)).tolist()
        for limits in (Limits(threads=1), Limits(threads=3), Limits(memory=8e6))
    )
    assert others == [first, first]


def test_a_complete_graph_agrees_with_gilberts_recurrence():
    down, connected = Fraction(1, 3), {}
    for n in range(1, 9):
        connected[n] = 1 - sum(
            math.comb(n - 1, k - 1) * connected[k] * down ** (k * (n - k)) for k in range(1, n)
        )
    model = connectivity(combinations(range(8), 2), capacity=1 - down)
    rows = distributions_at(model.components).rows
    assert Compiled(model).computation(start()).exact(rows, start())[1] == connected[8]


def test_an_unavailability_of_1e_minus_30_keeps_its_digits():
    # To first order, only the three links of one node fail together.
    model = connectivity(combinations(range(4), 2), "all", [0], {"failure_probability": 1e-10})
    assert flows.solved(model)[0] == pytest.approx(4e-30, rel=1e-8, abs=0)
    found = by_terminal(model, chances(model), start())[:, 0, 0]
    assert found == pytest.approx([0, 2e-30, 2e-30, 2e-30], rel=1e-8, abs=0)


def test_a_sweep_with_one_way_arcs_does_not_count_the_terminals():
    pairs = [(*pair, None, None, place % 20 == 0) for place, pair in enumerate(grid(6))]
    sweep = Compiled(connectivity(pairs, sources=[0])).computation(start()).stages[-1]
    assert max(layer_sizes(sweep.schedule, start())) < 20_000


def test_a_long_ring_fails_with_any_two_of_its_links():
    count, up = 3000, 0.9999
    model = connectivity([(i, (i + 1) % count) for i in range(count)], capacity=up)
    assert flows.solved(model)[1] == pytest.approx(up**count + count * (1 - up) * up ** (count - 1))


@pytest.mark.parametrize("side", [15, 16, 17, 24])
def test_a_wide_grid_whose_links_share_a_few_components_is_solved(side):
    rng = random.Random(side)
    risks = connectivity([(0, 1)] * 6).components
    arcs = [WrittenArc("arc", *pair, None, rng.choice(risks)) for pair in grid(side)]
    model = connectivity_model(WrittenNetwork(arcs, None, [0, side * side - 1, side]))
    assert flows.solved(model)[1] == pytest.approx(float(oracle.distribution(model)[1]))


def test_a_grid_that_is_too_wide_ends_at_the_memory_limit():
    with pytest.raises(LimitError) as caught:
        flows.solved(connectivity(grid(14)), Limits(memory=5e6))
    assert caught.value.kind == "memory"


def test_the_parts_of_a_network_that_is_never_connected_are_named():
    pairs = [("a", "b"), ("b", "c"), ("d", "e")]
    assert flows.solved(connectivity(pairs)) == [1, 0]
    assert "2 separate parts: (d, e), (a, b, c)" in why_zero(connectivity(pairs), start())
    assert "from a source to d, e" in why_zero(connectivity(pairs, sources=["a"]), start())
    assert why_zero(connectivity(pairs, ["a", "c"]), start()) is None


def test_terminals_have_no_answers_of_their_own_without_a_source():
    with pytest.raises(ModelError, match="sources"):
        terminal_models(connectivity([("a", "b")]))


@pytest.mark.parametrize(
    "instructions",
    [
        [],
        [(PartitionAction.MARK, 0, 0, 0)],
        [(PartitionAction.BRANCH, 0, 0, 0)],
        [(PartitionAction.BRANCH, 2, 0, 0), (PartitionAction.MARK, 0, 0, 0)],
        [(PartitionAction.BRANCH, 2, 0, 0), (PartitionAction.LEAVE, 64, 0, 0)],
    ],
)
def test_the_kernel_refuses_instructions_that_do_not_fit(instructions):
    with pytest.raises(ValueError, match="do not fit"):
        PartitionSchedule(instructions, False)
