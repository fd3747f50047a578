import math
import random
from collections import defaultdict
from fractions import Fraction
from unittest.mock import patch

import flows
import numpy as np
import oracle
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import Limits, start
from polystate.engine.compiled import Compiled
from polystate.engine.flow import builder
from polystate.engine.frontier.sweep import layer_sizes
from polystate.model.component import Component


def compiled(model):
    return Compiled(model).computation(start())


def states_swept(model):
    return sum(layer_sizes(compiled(model).stages[-1].schedule, start()))


def assert_distribution(model, expected):
    computation = compiled(model)
    assert list(computation.values) == ([0, 1] if model.two_valued else sorted(expected))
    wanted = [expected.get(value, 0) for value in computation.values]
    assert flows.solved(model) == pytest.approx(list(map(float, wanted)), rel=1e-12, abs=0)
    assert computation.exact(distributions_at(model.components).rows, start()) == wanted


@given(strategies.network_models())
def test_small_networks_agree_with_every_cut_enumerated(model):
    assert_distribution(model, oracle.distribution(model))


def by_augmenting_paths(model):
    expected = defaultdict(Fraction)
    for state in oracle.states(model):
        chances = (c.law.probabilities[i] for c, i in zip(model.components, state, strict=True))
        expected[flows.value(model, state)] += math.prod(chances)
    return expected


def assert_random_states(model, count=25):
    computation = compiled(model)
    rng = random.Random(0)
    for _ in range(count):
        state = [max(rng.randrange(arity), rng.randrange(arity)) for arity in model.arities]
        assert flows.outcome(computation, state) == flows.value(model, state)


@flows.half_the_examples
@given(flows.networks(most_states=200))
def test_networks_with_every_feature_agree_with_augmenting_paths(model):
    assert_distribution(model, by_augmenting_paths(model))


@given(flows.networks(most_states=100, switches=True))
def test_networks_whose_nodes_fail_outright_agree_with_augmenting_paths(model):
    assert_distribution(model, by_augmenting_paths(model))


@flows.half_the_examples
@given(flows.networks(most_states=100))
def test_a_maximum_flow_for_each_case_agrees_with_augmenting_paths(model):
    with patch.object(builder, "suits_enumeration", return_value=True):
        assert_distribution(model, by_augmenting_paths(model))


@flows.half_the_examples
@given(st.booleans().flatmap(lambda on: flows.networks(14, 20, 10**6, switches=on)))
def test_networks_too_large_to_enumerate_agree_in_random_states(model):
    assert_random_states(model)


@given(flows.networks(most_states=100))
def test_conditionals_pass_through_the_reductions(model):
    computation = compiled(model)
    weights = np.arange(1.0, len(computation.values) + 1)
    probabilities = distributions_at(model.components).floats()
    scenarios = np.repeat(probabilities[:, None], len(probabilities), axis=1)
    ends = np.cumsum(model.arities)
    for first, end in zip(ends - model.arities, ends, strict=True):
        scenarios[first:end, first:end] = np.eye(end - first)
    found = computation.conditionals(probabilities, weights, start())
    assert found == pytest.approx(weights @ computation.evaluate(scenarios, start()), rel=1e-12)


def test_the_4_by_5_grid_has_the_reliability_that_relibmss_finds():
    assert flows.solved(flows.grid(4, 5))[1] == pytest.approx(0.892456826298178, rel=1e-13)


def test_a_tiny_unreliability_keeps_its_digits():
    model = flows.grid(4, 6, 3, [1e-18, 2e-18, 3e-18, "0.999999999999999994"])
    exact = compiled(model).exact(distributions_at(model.components).rows, start())[0]
    assert exact < 1e-34
    assert flows.solved(model)[0] == pytest.approx(float(exact), rel=1e-13, abs=0)


def test_capacities_in_real_units_give_the_same_states():
    def grid(values, demand):
        return flows.grid(3, 5, demand, {"values": values, "probabilities": flows.COMMON})

    small, large = grid([0, 3, 4, 8], 9), grid([0, 1500, 2000, 4000], 4200)
    assert states_swept(small) == states_swept(large)
    assert flows.solved(small) == flows.solved(large)


def test_states_grow_in_proportion_to_a_grids_length():
    assert states_swept(flows.grid(3, 200)) < 12 * states_swept(flows.grid(3, 20))


def test_a_square_grid_is_swept_across_the_terminals_diagonal():
    # Row by row, it takes over 800,000 states.
    assert states_swept(flows.grid(5, 5)) < 100_000


def test_a_long_series_is_one_stage_before_the_sweep():
    model = flows.network([(i, i + 1) for i in range(2000)], [0], {2000: 1}, 0.9999)
    assert len(compiled(model).stages) == 2
    assert flows.solved(model)[1] == pytest.approx(0.9999**2000, rel=1e-11)


def test_deeply_nested_series_and_parallel_parts_need_no_recursion():
    depth = 1500
    arcs = [(i, i + 1) for i in range(depth)] + [(i, "t") for i in range(depth + 1)]
    expected = 0.5
    for _ in range(depth):
        expected = 1 - 0.5 * (1 - 0.5 * expected)
    assert flows.solved(flows.network(arcs, [0], {"t": 1}, 0.5))[1] == pytest.approx(expected)


def test_a_dense_dead_end_costs_nothing():
    clique = [(a, b) for a in range(40) for b in range(a)]
    model = flows.network([("s", 0), (0, "t"), *clique], ["s"], {"t": 3}, directed=False)
    assert flows.solved(model)[1] == pytest.approx(0.36)


def test_a_component_shared_along_a_whole_network_only_multiplies_the_states():
    shared = Component("shared", flows.COMMON)
    rails = [((side, i), (side, i + 1)) for side in "ab" for i in range(60)]
    rungs = [(("a", i), ("b", i), shared) for i in range(61)]
    model = flows.network(rails + rungs, [("a", 0)], {("b", 60): 3}, directed=False)
    assert states_swept(model) < 200 * len(rails)


def test_arcs_with_too_many_states_to_combine_are_left_to_the_sweep():
    uniform = ["1/100"] * 100
    model = flows.network([("s", "t"), ("s", "t")], ["s"], ["t"], uniform)
    assert len(compiled(model).stages) == 1
    assert flows.solved(model) == pytest.approx(np.convolve([0.01] * 100, [0.01] * 100))


@pytest.mark.parametrize(("demand", "expected"), [(0, [0, 1]), (7, [1, 0])])
def test_a_foregone_answer_needs_no_sweep_however_wide_the_network(demand, expected):
    assert flows.solved(flows.grid(40, 40, demand)) == expected


def test_nodes_that_fail_outright_are_not_split():
    arcs = [(arc.tail, arc.head) for arc in flows.grid(8, 8).network.arcs]
    sure = {"values": [1], "probabilities": [1]}
    nodes = dict.fromkeys(range(64), 0.9)
    model = flows.network(arcs, [0], {63: 1}, sure, directed=False, nodes=nodes)
    Compiled(model).diagram(start(Limits(memory=50e6)))
    assert_random_states(model)


def banks_and_bridges(capacity):
    """Two cliques of 36 nodes that cannot fail, and four arcs between them that can."""
    sure = {"values": [capacity], "probabilities": [1]}
    banks = [((side, a), (side, b)) for side in "st" for a in range(36) for b in range(a)]
    bridges = [(("s", i), ("t", i), 0.5) for i in range(1, 5)]
    return flows.network(banks + bridges, [("s", 0)], [("t", 0)], sure, directed=False)


def test_a_network_too_wide_to_sweep_is_solved_if_few_of_its_arcs_can_fail():
    assert flows.solved(banks_and_bridges(1)) == [n / 16 for n in (1, 4, 6, 4, 1)]


def test_nodes_joined_by_arcs_that_never_restrict_the_flow_count_as_one():
    model = banks_and_bridges(4)
    assert states_swept(model) == 5
    assert flows.solved(model) == [n / 16 for n in (1, 4, 6, 4, 1)]


def test_no_trial_sweep_is_spent_on_a_hopeless_order():
    arcs = [(arc.tail, arc.head) for arc in flows.grid(6, 8).network.arcs]
    random.Random(0).shuffle(arcs)
    model = flows.network(arcs, [0], {47: 3}, directed=False)
    computation = Compiled(model).computation(start(Limits(memory=20e6, threads=1)))
    assert len(computation.stages[-1].variables) == len(arcs) - 2
