"""Packed products, on variables whose fields cross the edges of words."""

import random
from fractions import Fraction
from math import prod

import pytest

import polystate as ps
from polystate.engine.budget import start
from polystate.engine.products import PackedProducts, disjoint_sum
from polystate.logic.axis import Axis
from polystate.logic.space import Space

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


def random_terms(seed):
    """The sizes of some variables, and terms as a set of states for each."""
    rng = random.Random(seed)
    sizes = [rng.choice([1, 2, 3, 3, 5, 63, 70]) for _ in range(5)]
    terms = [
        [set(rng.sample(range(n), rng.choice([n, (n + 1) // 2, max(n - 1, 1)]))) for n in sizes]
        for _ in range(rng.choice([0, 1, 8, 70, 140]) if max(sizes) < 9 else 7)
    ]
    return sizes, terms


def by_the_book(terms):
    terms, place = list(terms), 0
    while place < len(terms):
        pivot, later = terms[place], []
        for term in terms[place + 1 :]:
            if not all(map(set.intersection, term, pivot)):
                later.append(term)
                continue
            for i in range(len(term)):
                if outside := term[i] - pivot[i]:
                    later.append([*map(set.intersection, term[:i], pivot), outside, *term[i + 1 :]])
        place += 1
        terms[place:] = later
    return terms


def packed(sizes, terms):
    space = Space(Axis(f"x{i}", f"x{i}", (*range(n),), ()) for i, n in enumerate(sizes))
    bits = ([sum(1 << state for state in states) for states in term] for term in terms)
    return PackedProducts.of(space, [space.cube(enumerate(term)) for term in bits])


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_gives_the_terms_of_the_rule_in_their_order(seed):
    sizes, terms = random_terms(seed)
    expected = by_the_book(terms)
    for pieces in (False, True):
        found = disjoint_sum(
            packed(sizes, terms), start(), pieces=pieces, most_terms=10**30, most_held=10**30
        )
        assert list(found.terms) == list(packed(sizes, expected))
        assert (len(found.counts), sum(found.counts)) == (len(terms), len(expected))
    literals = (sum(len(s) < n for s, n in zip(term, sizes, strict=True)) for term in expected)
    assert found.terms.factor_count() == sum(max(count, 1) for count in literals)


def test_it_stops_at_the_first_term_past_the_limit():
    parallel = [[{1} if i == j else {0, 1} for j in range(30)] for i in range(30)]
    found = disjoint_sum(
        packed([2] * 30, parallel), start(), pieces=False, most_terms=7, most_held=99
    )
    assert len(found.terms) == 8


@pytest.mark.parametrize(("method", "count"), [("disjoint", 12), ("rsdp", 12)])
def test_the_sums_over_packed_terms_are_those_of_the_terms_one_by_one(method, count, monkeypatch):
    monkeypatch.setattr("polystate.symbolic.support.measure._BITS_SUMMED_AT_ONCE", 5000)
    rng = random.Random(count)
    parts = [
        ps.Component(f"x{i}", [Fraction(1, i + 3)] * 2 + [1 - Fraction(2, i + 3)])
        for i in range(20)
    ]
    paths = [[rng.choice([0, 0, 1, 2]) for _ in parts] for _ in range(count)]
    system = ps.System.from_vectors(parts, paths=paths)
    derivation, laws = system.derive(method), {c.name: c.law.probabilities for c in parts}
    total = sum(
        term.coefficient * prod(sum(laws[x][v] for v in vs) for x, vs in term.literals.items())
        for term in derivation.terms
    )
    assert derivation.exact == total == system.solve(exact=True).reliability
    assert derivation.rounded == pytest.approx(float(total), rel=1e-12)
