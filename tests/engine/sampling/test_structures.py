import math
from fractions import Fraction

import numpy as np
import oracle
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st

from polystate import _kernel
from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import Limits, start
from polystate.engine.sampling.experiment import BLOCK, Draws, Experiment
from polystate.engine.sampling.structures import structure_of
from polystate.model import construction, functions
from polystate.model import expression as ex
from polystate.model.component import Component

ALL_MODELS = strategies.models() | strategies.with_demand(strategies.models())


def value_in(model, state):
    certain = [
        float(i == own) for own, n in zip(state, model.arities, strict=True) for i in range(n)
    ]
    (value,) = Experiment(model, np.array(certain)).count(Draws(0, 0, 3), start(Limits(threads=1)))
    return value


def assert_follows(counts, distribution):
    """No count is further from its expectation than chance allows once in a billion times."""
    from scipy.stats import binom

    for value in {*counts, *distribution}:
        law = binom(counts.total(), float(distribution.get(value, 0)))
        assert min(law.cdf(counts[value]), law.sf(counts[value] - 1)) > 1e-9


@given(ALL_MODELS, st.data())
def test_a_state_has_the_value_that_the_definitions_give(model, data):
    least, most = structure_of(model, start()).span
    for _ in range(5):
        state = [data.draw(st.integers(0, arity - 1)) for arity in model.arities]
        assert least <= value_in(model, state) == oracle.value(model, state) <= most


@given(ALL_MODELS)
def test_samples_follow_the_distribution(model):
    counts = Experiment(model, distributions_at(model.components).floats()).count(
        Draws(1, 0, 20_000), start()
    )
    assert_follows(counts, oracle.distribution(model))


@given(strategies.with_demand(strategies.models()), st.integers(1, 6))
def test_decided_boxes_and_samples_of_the_open_ones_make_up_the_distribution(model, steps):
    probabilities, budget = distributions_at(model.components).floats(), start()
    experiment = Experiment(model, probabilities)
    structure = experiment.structure(budget)
    partition = structure.partition(probabilities, budget)
    partition.refine(steps, 10**6, budget)
    *decided, undecided = structure.masses(partition)
    exact = oracle.distribution(model)
    rest = [float(exact.get(value, 0)) - decided[value] for value in (0, 1)]
    assert min(rest) > -1e-14
    assert sum(rest) == pytest.approx(undecided, abs=1e-14)
    if undecided:
        counts = experiment.within(partition, budget).count(Draws(2, 0, 20_000), budget)
        assert_follows(counts, {v: np.clip(rest[v] / undecided, 0, 1) for v in (0, 1)})


def test_components_that_are_skipped_over_follow_their_laws():
    rows = [[1, 2, 97], [0, 99, 1], [96, 0, 4], [30, 30, 40], [2, 95, 3], [0, 100, 0]]
    parts = [Component(f"c{i}", row, normalize=True) for i, row in enumerate(rows)]
    model = construction.expression_model(sum(3**i * part for i, part in enumerate(parts)), parts)
    counts = Experiment(model, distributions_at(parts).floats()).count(
        Draws(3, 0, 500_000), start()
    )
    assert_follows(counts, oracle.distribution(model))


def test_a_component_of_many_states_follows_its_law():
    part = Component("c", range(40), normalize=True)
    model = construction.expression_model(part + 0, [part])
    counts = Experiment(model, distributions_at([part]).floats()).count(
        Draws(3, 0, 100_000), start()
    )
    assert_follows(counts, oracle.distribution(model))


def test_a_block_judged_bitwise_has_the_values_of_its_states_judged_singly():
    parts = [Component(f"c{i}", 0.5 if i % 3 else 0.97) for i in range(23)]
    success = functions.sy({3, 8, 9, 16}, parts[:16]) | ~functions.atleast(7, parts[9:]) & parts[2]
    counts = [
        Experiment(
            construction.expression_model(system, parts), distributions_at(parts).floats()
        ).count(Draws(5, 0, 10_001), start())
        for system in (success, functions.where(success, 1, 0))
    ]
    assert counts[0] == counts[1]
    assert min(counts[0][0], counts[0][1]) > 1000


def test_counts_do_not_depend_on_how_the_blocks_are_shared_out():
    parts = [Component(f"c{i}", [0.2, 0.3, 0.5]) for i in range(9)]
    experiment = Experiment(
        construction.expression_model(sum(parts), parts), distributions_at(parts).floats()
    )
    whole = experiment.count(Draws(7, 0, 100 * BLOCK + 5), start(Limits(threads=1)))
    first = experiment.count(Draws(7, 0, 37 * BLOCK), start(Limits(threads=3)))
    second = experiment.count(Draws(7, 37, 63 * BLOCK + 5), start(Limits(threads=5)))
    assert first + second == whole != experiment.count(Draws(8, 0, 100 * BLOCK + 5), start())


def test_numbers_too_long_for_the_kernel_are_still_judged_exactly():
    values = [Fraction(1, 3**30), 1, 10**25]
    a, b, c = parts = [Component(name, [0.2, 0.3, 0.5], values=values) for name in "abc"]
    model = construction.expression_model(functions.maximum(a * b * c - a, b), parts)
    experiment = Experiment(model, distributions_at(parts).floats())
    assert isinstance(experiment.structure(start()).core, _kernel.Delegated)
    exact = oracle.distribution(model)
    assert_follows(experiment.count(Draws(1, 0, 3000), start()), exact)
    least, most = experiment.structure(start()).span
    assert least <= min(exact) < max(exact) <= most


def test_an_expression_far_deeper_than_the_stack_is_sampled():
    a, b = parts = [Component(name, 0.5) for name in "ab"]
    success = a.as_condition()
    for _ in range(5_000):
        success = ex.And((ex.Or((success, b.as_condition())), a.as_condition()))
    model = construction.expression_model(success, parts)
    counts = Experiment(model, distributions_at(parts).floats()).count(Draws(1, 0, 2000), start())
    assert_follows(counts, {0: 0.5, 1: 0.5})


LEAF = (_kernel.Operation.LEAF, [0], [(0, 0), (0, 1)], [], [])


@pytest.mark.parametrize(
    "call",
    [
        lambda: _kernel.Circuit([2], []),
        lambda: _kernel.Circuit([3], [LEAF]),
        lambda: _kernel.Circuit([2], [LEAF, (_kernel.Operation.MAXIMUM, [1], [], [], [])]),
        lambda: _kernel.Circuit([2], [LEAF, (_kernel.Operation.SWITCH, [0, 0], [], [], [])]),
        lambda: _kernel.FlowNetwork([2], [(0, 9, True, [(0, 1)], None)], (0, 1), False),
        lambda: _kernel.FlowNetwork([2], [(0, 1, True, [(0, 1)], 0)], (0, 1), False),
        lambda: _kernel.PathList(np.array([[2]], np.uint16), [2], start()),
        lambda: _kernel.Partition(_kernel.Circuit([2], [LEAF]), np.ones(3) / 3, start()),
        lambda: _kernel.Partition(_kernel.Circuit([2], [LEAF]), np.array([math.nan, 1]), start()),
    ],
)
def test_the_kernel_refuses_what_is_malformed(call):
    with pytest.raises(ValueError, match=r"gate|node|state|probabilit"):
        call()
