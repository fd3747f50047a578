"""Inclusion-exclusion over a few composite paths, which both network papers name as the next step.

Parts that share no component are independent: in series their expectations multiply, and in
parallel those of their complements do (equation (6) of the inclusion-exclusion paper). What is
left is factored into composite paths such as (a | b)(c | d e). Within an intersection of those,
whatever independence does not settle is made disjoint.
"""

from collections.abc import Generator, Iterator, Sequence
from functools import reduce
from itertools import filterfalse
from operator import or_
from typing import Any, TypeAlias

from polystate.logic.overlaps import absorbed
from polystate.model.expression import Expression, Not
from polystate.notation.forms import Combination, all_of, any_of
from polystate.symbolic.methods.disjoint import disjoint_terms
from polystate.symbolic.methods.inclusion_exclusion import OrderSums, intersections
from polystate.symbolic.support.factoring import Sum, best_composite, in_parallel, in_series
from polystate.symbolic.support.task import Task, Working, unwound

_BYTES_PER_TERM = 2000

Composite: TypeAlias = tuple[Sum, ...]
"""Factors that share no component."""
Pair: TypeAlias = tuple[Expression, Expression]
"""A logical formula and its expectation."""


def factored(task: Task) -> Working:
    """The composite paths, and inclusion-exclusion over them. One path may be the whole system."""
    factoring, terms = _Factoring(task), tuple(task.terms)
    sums, space = OrderSums(task), task.space
    whole = len(terms) == 1 or (
        len(terms) > 1 and max(len(in_parallel(space, terms)), len(in_series(space, terms))) > 1
    )
    paths = [(terms,)] if whole else factoring.composites(terms)
    formula, expectation = unwound(factoring.over(paths, sums, expand=whole))
    return Working(
        formula=formula,
        expectation=expectation if factoring.overlaps else formula,
        start=terms,
        steps=sums.steps(),
        generated=sums.generated,
    )


class _Factoring:
    def __init__(self, task: Task) -> None:
        self._task, self._space = task, task.space
        self._known: dict[tuple[Sum, bool], Pair] = {}
        self._held = 0
        self.overlaps = False
        """Whether any sum so far has terms that overlap."""

    def composites(self, terms: Sum) -> list[Composite]:
        """Composite paths that multiply out to the terms, the most saving one first."""
        paths: list[Composite] = []
        common, overlapping = 0, 0
        while terms:
            left, right = best_composite(self._space, terms, self._task.budget.check)
            paths.append(tuple(factor for factor in (left, right) if factor != (0,)))
            if not self._space.is_empty(common | left[0] | right[0]):
                common, overlapping = common | left[0] | right[0], overlapping + 1
            self._task.limit.require((1 << overlapping) - 1)
            used = {a | b for a in left for b in right}
            terms = tuple(term for term in terms if term not in used)
        return paths

    def over(
        self, paths: Sequence[Composite], sums: OrderSums | None, *, expand: bool = False
    ) -> Generator[Any, Pair, Pair]:
        """Inclusion-exclusion. With `expand`, a factor may have one of its own."""

        def extensions(factors: Composite, first: int) -> Iterator[tuple[int, Composite]]:
            for place in range(first, len(paths)):
                if (both := self._intersection(factors, paths[place])) is not None:
                    yield place, both

        task = self._task
        everything: Composite = ()
        found = [((*p,), x) for p, x in intersections(task, everything, extensions)]
        singles, signs, parts = [], [], []
        for places, factors in sorted(found, key=lambda pair: len(pair[0])):
            formula, expectation = yield self._series(factors, expand)
            if len(places) == 1:
                singles.append(formula)
            signs.append(1 if len(places) % 2 else -1)
            parts.append(expectation)
            if sums:
                sums.add(places, formula, task.measure.total_shares(expectation), 0.0)
        self.overlaps |= len(parts) > len(singles)
        total = Combination(tuple(parts), tuple(signs)) if len(parts) > 1 else any_of(parts)
        return any_of(singles), total

    def _intersection(self, factors: Composite, others: Composite) -> Composite | None:
        """Only the factors that share a component are multiplied out."""
        space, result = self._space, list(factors)
        for other in others:
            support = space.support(reduce(or_, other))
            for factor in [f for f in result if space.support(reduce(or_, f)) & support]:
                result.remove(factor)
                self._hold(len(factor) * len(other))
                products = filterfalse(space.is_empty, (a | b for a in factor for b in other))
                other = tuple(absorbed(space, products, self._task.budget.check))
            if not other:
                return None
            result.append(other)
        return tuple(result)

    def _series(self, factors: Sequence[Sum], expand: bool) -> Generator[Any, Pair, Pair]:
        pairs = []
        for factor in factors:
            if (factor, expand) not in self._known:
                self._known[factor, expand] = yield self._sum(factor, expand)
            pairs.append(self._known[factor, expand])
        return all_of(pair[0] for pair in pairs), all_of(pair[1] for pair in pairs)

    def _sum(self, terms: Sum, expand: bool) -> Generator[Any, Pair, Pair]:
        task, space = self._task, self._space
        self._hold(len(terms))
        if len(terms) == 1:
            return task.product(terms[0]), task.product(terms[0])
        if len(branches := in_parallel(space, terms)) > 1:
            pairs, self.overlaps = [], True
            for branch in branches:
                pairs.append((yield self._series([branch], expand)))
            return any_of(p[0] for p in pairs), Not((all_of(Not((p[1],)) for p in pairs),))
        if len(factors := in_series(space, terms)) > 1:
            return (yield self._series(factors, expand))
        if expand:
            return (yield self.over(self.composites(terms), None))
        pieces = disjoint_terms(space, terms, task.limit)
        self._hold(len(pieces))
        self.overlaps |= set(pieces) != set(terms)
        return any_of(map(task.product, terms)), any_of(map(task.product, pieces))

    def _hold(self, terms: int) -> None:
        self._held += terms
        self._task.limit.weighing(_BYTES_PER_TERM + self._space.bits).require(self._held)
