"""The shortest probability-ready expression that a search of bounded effort finds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, filterfalse

from polystate.logic.overlaps import absorbed
from polystate.logic.space import Cube, Space
from polystate.symbolic.methods.disjoint import disjoint_terms
from polystate.symbolic.methods.shannon import shannon
from polystate.symbolic.steps import Term, TermStep
from polystate.symbolic.support.exhaustive import fewest_leaves
from polystate.symbolic.support.measure import operations
from polystate.symbolic.support.task import Task, Working
from polystate.symbolic.support.term_limit import TermLimit, TooManyTermsError
from polystate.symbolic.support.terms import starting_terms

ALWAYS_FLAT = 64
"""Up to this many terms, a sum of products reads better than any nested form."""
_MOST_TERMS = 2_000
_MOST_STARTING_TERMS = 300
_MOST_COMPONENTS = 500


def shortest(task: Task) -> Working:
    """Disjoint products or, where those are many and it is shorter, Shannon's nested form."""
    space = task.space
    leaves = fewest_leaves(task.decisions, space, task.budget)
    search = "bounded" if leaves is None else "exhaustive"
    candidates = _candidates(task) if leaves is None else [leaves]
    merged = (_merged(space, cubes, task.limit) for cubes in candidates)
    best = min(merged, key=lambda cubes: (len(cubes), sum(map(space.length, cubes))), default=None)
    if best is None or len(best) > min(ALWAYS_FLAT, task.limit.terms):
        nested = shannon(task)
        fits = best is not None and len(best) <= task.limit.terms
        if not fits or operations(nested.formula) < operations(task.products(best or [])):
            return replace(nested, search=search)
    assert best is not None
    terms = space.shortest_first(best)
    shares, of = [task.measure.shares(term) for term in terms], task.measure.probability
    rows = zip(terms, shares, accumulate(shares), strict=True) if task.steps else ()
    steps = [TermStep(Term(space, term), of(own), of(lower)) for term, own, lower in rows]
    formula = task.products(terms)
    return Working(formula=formula, expectation=formula, steps=steps, search=search)


def _candidates(task: Task) -> Iterator[list[Cube]]:
    space, limit = task.space, task.limit.at_most(_MOST_TERMS)
    if len(space.axes) > _MOST_COMPONENTS:
        return
    with suppress(TooManyTermsError):
        yield list(task.decisions.paths(space, limit))
    with suppress(TooManyTermsError):
        terms = space.shortest_first(starting_terms(task.compiled, task.event, space, limit))
        limit.at_most(_MOST_STARTING_TERMS).require(len(terms))
        with suppress(TooManyTermsError):
            yield _greedy_leaves(space, terms, limit)
        yield disjoint_terms(space, terms, limit)


def _greedy_leaves(space: Space, terms: Sequence[Cube], limit: TermLimit) -> list[Cube]:
    """A tree that, in each branch, splits on the literal that counts most in the short terms."""
    leaves: list[Cube] = []
    stack = [(0, terms)]
    while stack:
        limit.require(len(leaves) + len(stack) - 1)
        box, wider = stack.pop()
        within = absorbed(space, filterfalse(space.is_empty, (term | box for term in wider)))
        if box in within:
            leaves.append(box)
        elif within:
            votes: dict[tuple[int, int], float] = {}
            for term in within:
                lacking = space.literals(term & ~box)
                for literal in lacking:
                    votes[literal] = votes.get(literal, 0) + 3.0 ** -len(lacking)
            chosen = space.cube([max(votes, key=votes.__getitem__)])
            stack += [(part, within) for part in (*space.parts(box, chosen), box | chosen)]
    return leaves


def _merged(space: Space, cubes: list[Cube], limit: TermLimit) -> list[Cube]:
    """Disjoint products, after joining any that differ in one component alone."""
    used = {component for cube in cubes for component, _ in space.literals(cube)}
    while True:
        count = len(cubes)
        for component in sorted(used):
            limit.budget.check()
            field = space.cube([(component, 0)])
            joined: dict[Cube, Cube] = {}
            for cube in cubes:
                joined[cube | field] = joined.get(cube | field, cube) & cube
            cubes = list(joined.values())
        if len(cubes) == count:
            return cubes
