"""Holds every operation of the engine's interface against the oracle, on one model."""

import math
from fractions import Fraction

import numpy as np
import oracle
import pytest

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled


def assert_agrees_with_brute_force(model):
    budget, compiled = start(), Compiled(model)
    computation = compiled.computation(budget)
    values, now = computation.values, distributions_at(model.components)
    table, wanted = oracle.truth_table(model), oracle.distribution(model)
    assert list(values) == sorted(set(values))
    assert not model.two_valued or values == (0, 1)
    expected = [wanted.get(value, 0) for value in values]
    assert sum(expected) == 1

    assert computation.exact(now.rows, budget) == expected
    for scenarios in (1, 9):
        floats = computation.evaluate(np.tile(now.floats()[:, None], scenarios), budget)
        assert floats[:, -1] == pytest.approx(expected, rel=1e-12, abs=0)

    diagram = compiled.diagram(budget)
    assert {state: values[diagram.outcome(state)] for state in table} == table
    assert diagram.weights(budget) == [list(table.values()).count(value) for value in values]

    weights = {value: 1 + place**2 for place, value in enumerate(values)}
    given = [[Fraction(0)] * arity for arity in model.arities]
    for state, value in table.items():
        chances = [row[j] for row, j in zip(now.rows, state, strict=True)]
        for i, j in enumerate(state):
            given[i][j] += weights[value] * math.prod(chances[:i] + chances[i + 1 :])
    found = computation.conditionals(now.floats(), np.array([*weights.values()], float), budget)
    assert found == pytest.approx([g for row in given for g in row], rel=1e-12)
