"""Bounds on a weighted mean over cases, which are the weighted means of the cases' bounds."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from polystate.analysis.cases.groups import CaseGroup
from polystate.analysis.cases.mixture import Mixture, mixture_of
from polystate.analysis.cases.totals import totals
from polystate.analysis.distributions import Distributions
from polystate.engine.bounds.rounding import UNKNOWN, Rounding, gap, intersection
from polystate.engine.bounds.turns import tightening
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget, portion
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError

_BYTES_FOR_THE_EXACT_ANSWER = 600e6


def mixed_tightening(
    compiled: Compiled, mixture: Mixture, now: Distributions, budget: Budget
) -> Iterator[Bracket]:
    """Ever tighter bounds, until no method can go on within the limits."""
    first = mixture.groups[0]
    if len(mixture.groups) == 1 and first.is_single:
        yield from _of_column(first, 0, now, budget)
        return
    # The exact answer shares its work among the cases, which bounds cannot.
    with suppress(LimitError, MemoryError):
        attempt = portion(budget, budget.seconds_left / 2, _BYTES_FOR_THE_EXACT_ANSWER)
        found = totals(mixture, now.floats()[:, None], attempt).at(0)
        rounding = Rounding(now.floats())
        if all(type(group) is CaseGroup for group in mixture.groups):
            yield rounding.bracket(found[0], found[1])
        else:
            # Areas may take success as the complement of failure.
            failing = rounding.outward(found[0], found[0])
            yield intersection(Bracket(UNKNOWN.reliability, failing), UNKNOWN)
        return
    with suppress(LimitError):
        yield from _weighted(mixture_of(compiled, budget, time=mixture.time, apart=True), budget)


def _weighted(mixture: Mixture, budget: Budget) -> Iterator[Bracket]:
    """The column that leaves the most in doubt takes the next turn."""
    now, parts, shares = mixture.distributions(budget), [], []
    for group, rows in mixture.weighted():
        parts += [_of_column(group, column, now, budget) for column in range(group.width)]
        shares.append(np.bincount(group.columns, rows))
    weights, rounding = np.concatenate(shares), Rounding(now.floats())
    ends, doubts = np.tile([0.0, 1.0], (len(parts), 2)), weights.copy()
    while doubts.any():
        budget.check()
        turn = int(doubts.argmax())
        if (known := next(parts[turn], None)) is None:
            doubts[turn] = 0
            continue
        ends[turn] = *known.reliability, *known.unreliability
        doubts[turn] = weights[turn] * gap(known)
        sums = (weights @ ends).tolist()
        yield intersection(
            Bracket(rounding.outward(*sums[:2]), rounding.outward(*sums[2:])), UNKNOWN
        )


def _of_column(
    group: CaseGroup, column: int, now: Distributions, budget: Budget
) -> Iterator[Bracket]:
    own = Distributions([now.rows[law] for law in group.laws_in(column)])
    yield from tightening(group.compiled, own.rows if now.rational else None, own.floats(), budget)
