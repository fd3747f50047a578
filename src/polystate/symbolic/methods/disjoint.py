"""The sum of disjoint products, by equation (12) of the probability-ready-expression paper.

Rushdi and Amashah (2021), doi:10.9734/JAMCS/2021/v36i230337. Sort the terms by their number of
literals. At step i, replace each later term by its parts that are disjoint from term i.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import accumulate, chain
from math import inf

from polystate.logic.overlaps import Overlaps, lowest
from polystate.logic.space import Cube, Space
from polystate.symbolic.steps import DisjointStep, Piece, Term
from polystate.symbolic.support.task import MOST_LISTED, Task, Working
from polystate.symbolic.support.term_limit import TermLimit, TooManyTermsError


def disjoint(task: Task) -> Working:
    """The disjoint terms, where each came from, and the bounds after each step."""
    start, steps = task.space.shortest_first(task.terms), []
    history: list[Piece] = []
    parts = disjoint_parts(task.space, start, task.limit, history if task.steps else None)
    if task.steps:
        steps = _steps(task, history)
    elif sum(map(len, parts)) <= MOST_LISTED:
        with suppress(TooManyTermsError):
            # Bounds that nobody asked for get room for only so many pieces.
            share = task.budget.memory_limit // (10 * MOST_LISTED)
            brief = task.limit.weighing(max(share, task.limit.bytes_per_term))
            disjoint_parts(task.space, start, brief, history)
            steps = _steps(task, history)
    formula = task.products(list(chain.from_iterable(parts)))
    origins = [origin for origin, own in enumerate(parts, 1) for _ in own]
    return Working(formula=formula, expectation=formula, start=start, origins=origins, steps=steps)


def disjoint_terms(space: Space, terms: Sequence[Cube], limit: TermLimit) -> list[Cube]:
    """The rule's result alone."""
    return list(chain.from_iterable(disjoint_parts(space, space.shortest_first(terms), limit)))


def disjoint_parts(
    space: Space, terms: Sequence[Cube], limit: TermLimit, history: list[Piece] | None = None
) -> list[list[Cube]]:
    """The final terms that come from each term. `history` gets every piece, before its parts.

    Rather than go step by step, this follows each term through all the steps that touch it. The
    final terms of one origin cover what is new in it. So the next step that touches a piece is
    among those of the first starting term that it overlaps.
    """
    starting, offsets, every = Overlaps(space, terms), space.offsets, space.every
    meeting, containing = starting.meeting, starting.containing
    finals: list[list[Cube]] = []
    finders = cache(lambda origin: Overlaps(space, finals[origin]).overlapping)
    steps_before = [0]
    for origin, term in enumerate(terms):
        limit.budget.set_progress(origin / len(terms))
        own: list[Cube] = []
        stack = [(term, starting.overlapping(term) & (1 << origin) - 1, 0)]
        while stack:
            cube, earlier, made = stack.pop()
            if not earlier:
                own.append(cube)
                if history is not None:
                    history.append(Piece(origin + 1, cube, made, inf))
                continue
            # A piece within an earlier starting term will vanish, however it is split first.
            if history is None and containing(cube) & earlier:
                continue
            first = lowest(earlier)
            place = lowest(finders(first)(cube)) if len(finals[first]) > 1 else 0
            step = steps_before[first] + place + 1
            if history is not None:
                history.append(Piece(origin + 1, cube, made, step))
            # Equation (12), as in Space.parts, with what each part still overlaps.
            parts = []
            for variable, states in space.literals(finals[first][place] & ~cube):
                others, offset = every[variable] ^ states, offsets[variable]
                parts.append((cube | states << offset, earlier & meeting(variable, others), step))
                cube |= others << offset
                earlier &= meeting(variable, every[variable] & ~(cube >> offset))
            stack += reversed(parts)
            limit.require(steps_before[-1] + len(own), len(history or ()))
        finals.append(own)
        steps_before.append(steps_before[-1] + len(own))
        limit.require(steps_before[-1])
    return finals


def _steps(task: Task, pieces: Sequence[Piece]) -> list[DisjointStep]:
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
