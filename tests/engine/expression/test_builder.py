"""Graphs with shared parts, which rewriting, modules and the race of orders all act on."""

import contextlib
import functools
import math
import operator
import random
from fractions import Fraction

import numpy as np
import pytest
from agreement import assert_agrees_with_brute_force

import polystate as ps
from polystate import _kernel
from polystate.engine.budget import start
from polystate.engine.diagram import Diagram
from polystate.engine.expression import builder, patterns, race
from polystate.engine.expression.assembly import Assembly
from polystate.engine.expression.gates import postorder
from polystate.engine.expression.graph import GateGraph
from polystate.engine.expression.lowering import lower
from polystate.engine.expression.rewriting import rewrite
from polystate.model import expression as ex

# Random graphs leave some components unused.
pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


def all_of(conditions):
    return ex.And(tuple(map(ex.condition, conditions)))


def any_of(conditions):
    return ex.Or(tuple(map(ex.condition, conditions)))


def some_components(draw, count, most_states=3):
    weights = (
        [draw.randint(1, 9) for _ in range(draw.randint(2, most_states))] for _ in range(count)
    )
    return [ps.Component(f"x{i}", row, normalize=True) for i, row in enumerate(weights)]


def shared_graph(seed):
    draw = random.Random(seed)
    parts = some_components(draw, draw.randint(3, 5))
    pool = [part.isin(*draw.sample(part.values, len(part.values) - 1)) for part in parts * 2]
    for _ in range(draw.randint(3, 11)):
        a, b, *rest = [*draw.sample(pool[-4:], 1), *draw.sample(pool, draw.randint(1, 2))]
        junctions = [all_of([a, b, *rest]), any_of([a, b, *rest])]
        others = [
            ~a,
            ps.sy({1, 2}, a, b, *rest),
            ps.consecutive(2, a, b, *rest),
            ps.where(a, draw.choice(parts), 1) + ps.where(b, 1, 0) >= 2,
        ]
        pool.append(draw.choice(junctions * 5 + others))
    return ps.System(pool[-1], components=parts)._model


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_graphs_with_shared_gates_agree_with_brute_force(first):
    for seed in range(first, first + 100):
        assert_agrees_with_brute_force(shared_graph(seed))


def test_a_race_that_stops_at_every_step_agrees_with_brute_force(monkeypatch):
    monkeypatch.setattr(race, "_HEAD_START", 1)
    monkeypatch.setattr(race, "_FIRST_STEPS", 1)
    monkeypatch.setattr(race, "_FIRST_STEPS_TO_A_GATE", 0)
    for seed in range(300, 380):
        assert_agrees_with_brute_force(shared_graph(seed))


def gate_of(model):
    return lower(model.structure.expression, model.indices, start())


def test_every_candidate_order_places_each_variable_once():
    for seed in range(100):
        orders = list(GateGraph.under(gate_of(shared_graph(seed))).orders(start()))
        assert all(sorted(order) == sorted(set(orders[0])) for order in orders)


def test_conditions_on_more_states_than_a_word_holds_agree_with_brute_force():
    wide, a, b = (
        ps.Component("wide", [1] * 70, normalize=True),
        *some_components(random.Random(0), 2),
    )
    low, high = wide < 66, wide >= 3
    formula = low & (a >= 1) | ps.atleast(2, high, b >= 1, ~low | (a < 1)) & (high | (b < 1))
    assert_agrees_with_brute_force(ps.System(formula)._model)


@pytest.mark.parametrize("seed", range(6))
def test_every_order_builds_the_same_function_while_dead_nodes_are_reclaimed(seed):
    """Against the truth table of 14 variables, held as the bits of one number."""
    draw, size = random.Random(seed), 2**14
    parts = [ps.Component(f"x{i}", 0.5) for i in range(14)]
    pool = [
        (ex.condition(part), int(("1" * 2**i + "0" * 2**i) * (size >> i + 1), 2))
        for i, part in enumerate(parts)
    ]
    for _ in range(120):
        (a, x), (b, y), (c, z) = draw.choice(pool[-3:]), *draw.sample(pool, 2)
        choices = [(a & b | c, x & y | z), ((a | b) & ~c, (x | y) & ~z), (ps.sy({1}, a, b), x ^ y)]
        pool.append(draw.choice([*choices, (ps.atleast(2, a, b, c), x & y | z & (x | y))]))
    model, table = ps.System(pool[-1][0], components=parts)._model, pool[-1][1]
    budget = start(ps.Limits(memory=1e6))
    graph = GateGraph.under(rewrite(gate_of(model), budget))
    for order in graph.orders(budget):
        store = _kernel.Store([2] * len(order), budget)
        assembly, built = Assembly(graph, store, order, budget), None
        while built is None:
            store.limit_steps(store.steps + 50)
            with contextlib.suppress(_kernel.OutOfSteps):
                built = assembly.run()
        diagram = Diagram(tuple(order), store.freeze(built.function, 2))
        assert diagram.weights(budget)[1] << 14 - len(order) == table.bit_count()


def test_rewriting_takes_out_a_common_factor_and_absorbs():
    a, b, c, d = (ps.Component(name, 0.5) for name in "abcd")
    root = rewrite(gate_of(ps.System(a & b | a & c | a & (b | c) & d)._model), start())
    assert sorted(gate.variable for gate in postorder(root) if not gate.operands) == [0, 1, 2]


def test_a_flat_formula_in_a_bad_order_is_solved_in_little_memory():
    """No two neighbours fail on a ring, written in a shuffled order: a Lucas number of states."""
    parts = [ps.Component(f"x{i}", 0.5) for i in range(200)]
    pairs = [~(~parts[i - 1] & ~parts[i]) for i in range(200)]
    random.Random(1).shuffle(pairs)
    lucas = [2, 1]
    while len(lucas) <= 200:
        lucas.append(lucas[-2] + lucas[-1])
    answer = ps.System(all_of(pairs)).solve(exact=True, limits=ps.Limits(memory=30e6))
    assert answer.reliability == Fraction(lucas[200], 2**200)


@pytest.mark.parametrize("seed", range(12))
def test_long_sums_of_products_take_the_way_of_vectors_and_agree(seed, monkeypatch):
    monkeypatch.setattr(patterns, "_MANY_TERMS", 2)
    monkeypatch.setattr(builder, "rewrite_graph", lambda graph, _: graph.gates[-1])
    monkeypatch.setattr(builder, "race", None)
    draw = random.Random(seed)
    parts = some_components(draw, 5)
    outer, inner = [(any_of, all_of), (all_of, any_of)][seed % 2]
    compare = [operator.ge, operator.lt][seed // 2 % 2]
    terms = [
        inner(compare(part, draw.choice(part.values[1:])) for part in draw.sample(parts, 3))
        for _ in range(8)
    ]
    assert_agrees_with_brute_force(ps.System(outer(terms), components=parts)._model)


@pytest.mark.parametrize("seed", range(20))
def test_a_few_counts_over_shared_components_agree_with_brute_force(seed, monkeypatch):
    monkeypatch.setattr(patterns, "_FEW_VARIABLES", 0)
    draw = random.Random(seed)
    parts = some_components(draw, 5)
    good = ps.atleast(draw.randint(2, 4), [part >= 1 for part in parts])
    best = ps.exactly(draw.randint(0, 2), [part >= 2 for part in parts])
    heavy = sum(draw.randint(-2, 3) * part for part in parts) >= draw.randint(0, 4)
    formula = draw.choice([good & best | ~heavy, ps.where(good, ps.where(heavy, 5, 2), 0)])
    assert_agrees_with_brute_force(ps.System(formula, components=parts)._model)


def binomial_tail(k, n):
    return Fraction(sum(math.comb(n, i) for i in range(k, n + 1)), 2**n)


@pytest.mark.parametrize(
    "written",
    [
        lambda parts: ps.atleast(150, parts),
        lambda parts: ~ps.atmost(149, parts),
        lambda parts: ps.sy(range(150, 301), parts),
        lambda parts: sum(parts) >= 150,
        lambda parts: sum(ps.where(part, 500, 0) for part in parts) > 74_999,
        lambda parts: sum(parts[:100]) >= 150 - sum(parts[100:]),
        lambda parts: ps.minimum(sum(parts), 200) >= 150,
    ],
)
def test_counts_are_counted_however_they_are_written(written):
    system = ps.System(written([ps.Component(f"x{i}", 0.5) for i in range(300)]))
    answer = system.solve(limits=ps.Limits(memory=20e6))
    assert answer.reliability == pytest.approx(binomial_tail(150, 300), rel=1e-13)


def test_a_series_of_100000_components_is_solved():
    parts = [ps.Component(f"x{i}", failure_probability="1e-9") for i in range(100_000)]
    answer = ps.System(functools.reduce(operator.and_, parts)).solve()
    wanted = -math.expm1(100_000 * math.log1p(-1e-9))
    assert answer.unreliability == pytest.approx(wanted, rel=1e-11)


def test_a_formula_nested_20000_deep_is_solved():
    formula, wanted = ps.Component("x", 0.5), 0.5
    for i in range(20_000):
        part = ps.Component(f"x{i}", 0.7)
        formula = formula & part if i % 2 else formula | part
        wanted = wanted * 0.7 if i % 2 else 1 - (1 - wanted) * 0.3
    assert ps.System(formula).solve().reliability == pytest.approx(wanted, rel=1e-11)


def test_consecutive_agrees_with_its_recursion_at_size():
    runs = np.zeros(6)
    runs[0] = 1
    for _ in range(2000):
        runs = np.array([0.8 * runs[:5].sum(), *(0.2 * runs[:4]), 0.2 * runs[4] + runs[5]])
    system = ps.System(ps.consecutive(5, [ps.Component(f"x{i}", 0.2) for i in range(2000)]))
    assert system.solve().reliability == pytest.approx(runs[5], rel=1e-12)
