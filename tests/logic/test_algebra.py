import itertools
import operator
from functools import reduce

import pytest
from functions import ROWS, STATES, VARIABLES, probability_of, states_of, sums, terms
from hypothesis import given
from hypothesis import strategies as st

import polystate as ps
from polystate.logic import Literal, Product, SumOfProducts, variables
from polystate.logic.overlaps import absorbed

a, b, c, d = VARIABLES


@given(sums, sums)
def test_the_operators_are_those_of_sets_of_states(f, g):
    assert states_of(f & g) == states_of(f) & states_of(g)
    assert states_of(f | g) == states_of(f) | states_of(g)
    assert states_of(~f) == set(STATES) - states_of(f)
    assert (f <= g) == (states_of(f) <= states_of(g))
    assert (f == g) == (states_of(f) == states_of(g))
    assert operator.invert(~f) == f
    assert hash(operator.invert(~f)) == hash(f)


@given(sums)
def test_absorption_and_disjointing_keep_the_function(f):
    assert states_of(f.absorbed()) == states_of(f.disjoint()) == states_of(f)
    assert not any(x <= y for x, y in itertools.permutations(f.absorbed().terms, 2))
    assert sum(len(states_of(term)) for term in f.disjoint().terms) == len(states_of(f))


@given(sums)
def test_weight_and_probability_count_the_states(f):
    assert f.weight() == len(states_of(f))
    assert f.probability(ROWS) == probability_of(states_of(f))


@given(sums, terms)
def test_a_quotient_agrees_within_its_divisor_and_forgets_what_that_settles(f, t):
    assert states_of(t & (f / t)) == states_of(t & f)
    settled = {x.variable.name for x in t.literals if len(x.values) == 1}
    assert not settled & {x.variable.name for term in (f / t).terms for x in term.literals}


@given(sums, st.sampled_from(VARIABLES))
def test_an_expansion_adds_up_to_the_function_and_merges_equal_parts(f, x):
    pairs = f.expansion(x)
    assert set().union(*(states_of(literal & rest) for literal, rest in pairs)) == states_of(f)
    assert len({frozenset(states_of(rest)) for _, rest in pairs}) == len(pairs)


def test_absorption_by_index_agrees_with_absorption_by_pairs():
    many = variables(**{f"x{i}": 3 for i in range(7)})
    rows = [row for row in itertools.product(range(3), repeat=7) if sum(row) >= 7]
    cubes = [reduce(operator.and_, map(operator.ge, many, row)).cubes[0] for row in rows]
    minimal = [cube for cube, row in zip(cubes, rows, strict=True) if sum(row) == 7]
    assert absorbed(many[0].space, cubes) == minimal


def test_results_take_the_narrowest_class_and_the_papers_spelling():
    assert [type(f) for f in (a >= 1, a[1] & c[0], a[1] | c[0])] == [
        Literal,
        Product,
        SumOfProducts,
    ]
    assert repr((b >= 70) & (a < 2) | (b != 50) & (d == 1)) == "a{<2} b{>=100} | b{!=50} d{1}"
    assert (a >= 1)._repr_latex_() == r"$a\{{\geq}1\}$"
    assert (repr(a[0] & a[1]), repr(a >= 0)) == ("false", "true")


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: b[7], "no value 7"),
        (lambda: a >= "high", "not a number"),
        (lambda: (a >= 1) and (b >= 1), "no truth value"),
        (lambda: a[1] & variables(e=2)[0][1], "declared apart"),
        (lambda: a[1] / (a[1] | c[0]), "one product"),
        (lambda: a[1].probability({"a": [0.5, 0.5]}), "3 values and 2"),
        (lambda: variables(e=[2, 1]), "rising"),
        (lambda: variables(e=0), "number of states"),
        (lambda: variables("e"), "no component"),
    ],
)
def test_a_mistake_names_its_cure(mistake, words):
    with pytest.raises(ps.ModelError, match=words):
        mistake()
