import itertools
import math

import numpy as np
import pytest

from polystate import _kernel
from polystate.engine.budget import Limits, start
from polystate.engine.computation import Computation
from polystate.engine.delivery import union
from polystate.engine.diagram import Diagram
from polystate.engine.vectors import paths_diagram
from polystate.errors import LimitError


@pytest.fixture
def no_sweep(monkeypatch):
    for name in ("_FIRST_STEPS", "_STEPS_TO_A_TERM", "_STEPS_TO_A_NODE"):
        monkeypatch.setattr(union, name, 0)


def random_rows(chance, count, arities, density):
    rows = chance.integers(0, arities, (count, len(arities)))
    return (rows * (chance.random(rows.shape) < density)).astype(np.uint16)


def level_rows(count, columns, total):
    """Rows of about equal sums, of which few are above others."""
    rows = np.random.default_rng(1).multinomial(total, [1 / columns] * columns, count)
    return rows.clip(0, 3).astype(np.uint16)


def computation_of(rows, arities):
    stage = union.union_of(rows, range(len(arities)), arities, start())
    return Computation(tuple(arities), (stage,), (0, 1))


@pytest.mark.usefixtures("no_sweep")
@pytest.mark.parametrize("seed", range(150))
def test_the_formula_gives_the_probabilities_of_the_states_above_its_rows(seed):
    chance = np.random.default_rng(seed)
    arities = chance.integers(1, 5, chance.integers(1, 7)).tolist()
    rows = random_rows(chance, chance.integers(0, 12), arities, chance.choice([0.4, 1]))
    laws = [chance.multinomial(8, [1 / arity] * arity) / 8 for arity in arities]
    states = np.array(list(itertools.product(*map(range, arities))))
    works = (rows[None] <= states[:, None]).all(axis=2).any(axis=1)
    factors = np.column_stack([law[column] for law, column in zip(laws, states.T, strict=True)])
    expected = [factors.prod(axis=1) @ side for side in (~works, works)]
    given = [
        np.delete(factors, i, axis=1).prod(axis=1) @ (works & (states[:, i] == state))
        for i, arity in enumerate(arities)
        for state in range(arity)
    ]
    computation, column = computation_of(rows, arities), np.concatenate(laws)
    found = computation.evaluate(column[:, None], start())[:, 0]
    assert found == pytest.approx(expected, rel=1e-13, abs=0)
    found = computation.conditionals(column, np.array([0.0, 1.0]), start())
    assert found == pytest.approx(given, rel=1e-13, abs=0)


@pytest.mark.usefixtures("no_sweep")
@pytest.mark.parametrize("columns", [10, 30, 70, 140])
def test_terms_of_any_number_of_words_agree_with_a_diagram(columns):
    chance = np.random.default_rng(columns)
    rows = np.zeros((3 * columns, columns), np.uint16)
    for index, row in enumerate(rows):
        row[min(index // 3, columns - 3) :][:3] = chance.permutation([1, 2, 3])
    # Chains of ten columns, since a formula for one long chain would be huge.
    rows = rows[~(rows[:, 9:-1:10] * rows[:, 10::10]).any(axis=1)]
    arities = [4] * columns
    table = chance.dirichlet([9, 1, 1, 1], (5, columns)).reshape(5, -1).T
    folded = Computation(tuple(arities), (paths_diagram(rows, arities, start()),), (0, 1))
    found = computation_of(rows, arities).evaluate(table, start())
    assert found == pytest.approx(folded.evaluate(table, start()), rel=1e-12)


def test_many_parts_agree_with_a_diagram_and_have_the_same_digits_on_any_number_of_threads():
    rows, arities = level_rows(3000, 9, 10), [4] * 9
    table = np.array([[1e-9, 1e-6, 1e-3, 1 - 1e-3 - 1e-6 - 1e-9] * 9, [0.25] * 36]).T.copy()
    one, three = (
        _kernel.factor_vectors(rows, arities, lambda _: False, budget).evaluate(table, budget)
        for budget in (start(Limits(threads=1)), start(Limits(threads=3)))
    )
    swept = _kernel.sweep_vectors(rows, arities, math.inf, start())
    assert one.tolist() == three.tolist()
    assert one == pytest.approx(swept.evaluate(table, start()), rel=1e-12, abs=0)


def test_the_minimal_rows_are_those_above_no_other():
    rows = np.concatenate([level_rows(700, 8, total) for total in (7, 8, 9)])
    distinct = np.unique(rows, axis=0)
    expected = distinct[(distinct[None] <= distinct[:, None]).all(axis=2).sum(axis=1) == 1]
    assert sorted(rows[_kernel.minimal_rows(rows, [4] * 8, start())].tolist()) == expected.tolist()


@pytest.mark.parametrize("share", ["_STEPS_TO_A_TERM", "_STEPS_TO_A_NODE", None])
@pytest.mark.usefixtures("no_sweep")
def test_the_diagram_takes_over_once_it_has_earned_enough_steps(share, monkeypatch):
    if share:
        monkeypatch.setattr(union, share, 1e9)
    computation = computation_of(level_rows(2000, 8, 9), [4] * 8)
    found = computation.evaluate(np.full((32, 1), 0.25), start())[:, 0]
    (stage,) = computation.stages
    assert stage.sweeps_within(0, start()) == bool(share)
    assert found * 4**8 == pytest.approx(stage.diagram(start()).weights(start()))


def test_a_small_diagram_is_made_at_once():
    assert isinstance(computation_of(level_rows(50, 6, 5), [4] * 6).stages[0], Diagram)


def test_factoring_ends_at_the_limits():
    rows, arities = level_rows(20_000, 40, 12), [4] * 40
    for kind, limits in (("time", Limits(time=0.1)), ("memory", Limits(memory=3e6, time=60))):
        with pytest.raises(LimitError) as raised:
            _kernel.factor_vectors(rows, arities, lambda _: False, start(limits))
        assert raised.value.kind == kind
