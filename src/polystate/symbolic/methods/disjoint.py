"""The sum of disjoint products, by equation (12) of the probability-ready-expression paper.

Rushdi and Amashah (2021), doi:10.9734/JAMCS/2021/v36i230337. Sort the terms by their number of
literals. At step i, replace each later term by its parts that are disjoint from term i, as
`Space.parts` does for one pair. The loop over all pairs is in kernel/disjointing.cpp.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from math import inf

from polystate.engine.products import DisjointSum, PackedProducts, disjoint_sum
from polystate.logic.space import Cube, Space
from polystate.symbolic.steps import DisjointStep, Piece, Term
from polystate.symbolic.support.task import MOST_LISTED, Task, Working
from polystate.symbolic.support.term_limit import TermLimit, TooManyTermsError


def disjoint(task: Task) -> Working:
    """The disjoint terms, where each came from, and the bounds after each step."""
    start, steps = task.space.shortest_first(task.terms), []
    found = _disjointed(task.space, start, task.limit, pieces=task.steps)
    listed = len(found.terms) <= MOST_LISTED
    if task.steps:
        steps = _steps(task, found)
    elif listed:
        with suppress(TooManyTermsError):
            # Bounds that nobody asked for get room for only so many pieces.
            share = task.budget.memory_limit // (10 * MOST_LISTED)
            brief = task.limit.weighing(max(share, task.limit.bytes_per_term))
            steps = _steps(task, _disjointed(task.space, start, brief, pieces=True))
    formula = task.products(found.terms)
    origins = (
        [i for i, count in enumerate(found.counts, 1) for _ in range(count)] if listed else None
    )
    return Working(formula=formula, expectation=formula, start=start, origins=origins, steps=steps)


def disjoint_terms(space: Space, terms: Sequence[Cube], limit: TermLimit) -> list[Cube]:
    """The rule's result alone."""
    return list(_disjointed(space, space.shortest_first(terms), limit, pieces=False).terms)


def _disjointed(
    space: Space, start: Sequence[Cube], limit: TermLimit, *, pieces: bool
) -> DisjointSum:
    found = disjoint_sum(
        PackedProducts.of(space, start),
        limit.budget,
        pieces=pieces,
        most_terms=limit.terms,
        most_held=limit.fitting - limit.held,
    )
    limit.require(len(found.terms), len(found.pieces))
    return found


def _steps(task: Task, found: DisjointSum) -> list[DisjointStep]:
    """The settled terms add up to a lower bound, and all terms as they stand to an upper one."""
    histories = zip(found.pieces, *found.histories.T.tolist(), strict=True)
    pieces = [Piece(origin, cube, made, gone or inf) for cube, origin, made, gone in histories]
    final = [piece for piece in pieces if piece.replaced == inf]
    lower, change = [], [0] * (len(final) + 1)
    for piece in pieces:
        task.budget.check()
        shares = task.measure.shares(piece.cube)
        change[piece.made] += shares
        if piece.replaced == inf:
            lower.append(shares)
        else:
            change[int(piece.replaced)] -= shares
    counts, of = Counter(piece.replaced for piece in pieces), task.measure.probability
    bounds = zip(final, accumulate(lower), list(accumulate(change))[1:], strict=True)
    return [
        DisjointStep(
            number,
            Term(task.space, piece.cube, origin=piece.origin),
            of(low),
            of(min(high, task.measure.denominator)),
            counts[number],
            pieces,
        )
        for number, (piece, low, high) in enumerate(bounds, 1)
    ]
