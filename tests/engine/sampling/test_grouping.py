import random
from fractions import Fraction

import oracle
import pytest

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import start
from polystate.engine.sampling.structures import structure_of
from polystate.model import construction, functions
from polystate.model import expression as ex
from polystate.model.component import Component


def decided(model):
    """The probabilities of failure and of success from all boxes, and the number of those."""
    structure = structure_of(model, start())
    partition = structure.partition(distributions_at(model.components).floats(), start())
    partition.refine(10**6, 10**6, start())
    return structure.masses(partition)[:2], partition.steps


def random_tree(chooser):
    """Gates that read whole pairs of events, and now and then half of one."""
    rows = [[chooser.randint(1, 9) for _ in range(2 + (i < 2))] for i in range(7)]
    parts = [Component(f"c{i}", row, normalize=True) for i, row in enumerate(rows)]
    events = [part.isin(chooser.randrange(2)) for part in parts]
    pool = [events[0:2], events[2:4], events[4:6], events[6:], [parts[chooser.randrange(7)] >= 1]]
    for _ in range(5):
        operands = tuple(gate for bunch in chooser.sample(pool, 2) for gate in bunch)
        gate = chooser.choice([ex.Or, ex.Or, ex.And, lambda x: functions.atleast(2, x)])(operands)
        pool.append([~gate if chooser.random() < 0.2 else gate])
    return construction.expression_model(pool[-1][0] | pool[-2][0] & pool[-3][0], parts)


def test_grouping_keeps_the_probability_of_random_trees():
    for seed in range(100):
        model = random_tree(random.Random(seed))
        exact = oracle.distribution(model)
        assert decided(model)[0] == pytest.approx([exact.get(0, 0), exact.get(1, 0)], rel=1e-13)


def test_the_causes_of_one_fault_take_no_more_boxes_than_one_cause():
    def two_of_three(causes):
        parts = [Component(f"c{i}", failure_probability=1e-15) for i in range(3 * causes)]
        trains = [ex.And(tuple(part >= 1 for part in parts[i::3])) for i in range(3)]
        return decided(construction.expression_model(functions.atleast(2, trains), parts))

    (failing, _), steps = two_of_three(20)
    down = 1 - (1 - Fraction(1, 10**15)) ** 20
    assert failing == pytest.approx(3 * down**2 - 2 * down**3, rel=1e-13, abs=0)
    assert steps == two_of_three(1)[1]
