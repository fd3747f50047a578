"""Inclusion-exclusion, by equation (2) of the paper on it.

Rushdi and Amashah (2021), doi:10.9734/AJRCOS/2021/v8i130191. Add the terms, take away the ANDs of
two, add those of three, and so on, dropping empty products and collecting like ones.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from polystate.logic.axis import members
from polystate.logic.overlaps import Overlaps
from polystate.logic.space import Cube
from polystate.notation.forms import Form
from polystate.symbolic.steps import Intersection, OrderStep
from polystate.symbolic.support.measure import plain_sum
from polystate.symbolic.support.task import MOST_LISTED, Task, Working

T = TypeVar("T")


def inclusion_exclusion(task: Task) -> Working:
    """Over the terms as they are written."""
    return include_and_exclude(task, task.terms, task.terms)


def include_and_exclude(task: Task, start: Sequence[Cube], terms: Sequence[Cube]) -> Working:
    """Over `terms`, which have the same OR as those at the `start`."""
    index = Overlaps(task.space, terms)

    def extensions(cube: Cube, first: int) -> Iterator[tuple[int, Cube]]:
        later = index.overlapping(cube) >> first
        return ((first + place, cube | terms[first + place]) for place in members(later))

    # Counting is quick, so a hopeless run ends before any arithmetic is done.
    for _ in intersections(task, 0, extensions):
        pass
    sums, collected = OrderSums(task), Counter[Cube]()
    for places, cube in intersections(task, 0, extensions):
        collected[cube] += 1 if len(places) % 2 else -1
        shares, rounded = task.measure.shares(cube), task.measure.rounded(cube)
        sums.add(places, task.products([cube]), shares, rounded)
    in_order = dict.fromkeys([*terms, *sorted(collected, key=int.bit_count)])
    kept = [cube for cube in in_order if collected[cube]]
    formula, signed = task.products(terms), task.products(kept, [collected[c] for c in kept])
    return Working(
        formula=formula,
        expectation=formula if sums.generated == len(terms) else signed,
        start=start,
        steps=sums.steps(),
        generated=sums.generated,
        rounded=sums.rounded(),
    )


def intersections(
    task: Task, everything: T, extensions: Callable[[T, int], Iterator[tuple[int, T]]]
) -> Iterator[tuple[list[int], T]]:
    """Each set of terms that overlap: their places, from 1, in a list that is reused; their AND.

    ``extensions(x, first)`` gives the index of each term from `first` on that overlaps x, with
    the AND of the two.
    """
    places: list[int] = []
    stack, generated = [extensions(everything, 0)], 0
    while stack:
        if (found := next(stack[-1], None)) is None:
            stack.pop()
            continue
        places[len(stack) - 1 :] = [found[0] + 1]
        generated += 1
        # Where some terms overlap, so does every subset of them.
        task.limit.require(max(generated, (1 << len(places)) - 1))
        yield places, found[1]
        stack.append(extensions(found[1], found[0] + 1))


@dataclass
class _Order:
    count: int = 0
    shares: int = 0
    rounded: float = 0.0
    listed: list[Intersection] = field(default_factory=list)


class OrderSums:
    """The sum of the intersections' probabilities at each order, exactly and in floating point."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._orders: list[_Order] = []
        self.generated = 0

    def add(self, places: Sequence[int], form: Form, shares: int, rounded: float) -> None:
        if len(places) > len(self._orders):
            self._orders.append(_Order())
        order, task = self._orders[len(places) - 1], self._task
        order.count += 1
        order.shares += shares
        order.rounded += rounded
        self.generated += 1
        if task.steps and self.generated <= MOST_LISTED:
            formula = task.printable(form, r"\,".join(f"P_{{{place}}}" for place in places))
            order.listed.append(Intersection((*places,), formula, task.measure.probability(shares)))

    def steps(self) -> list[OrderStep]:
        steps, partial, of = [], 0, self._task.measure.probability
        for number, order in enumerate(self._orders, 1):
            partial += order.shares if number % 2 else -order.shares
            listed = tuple(order.listed) if self.generated <= MOST_LISTED else ()
            steps.append(OrderStep(number, order.count, of(order.shares), of(partial), listed))
        return steps

    def rounded(self) -> float:
        """What floating point makes of equation (2) as it stands."""
        return plain_sum((-1) ** i * order.rounded for i, order in enumerate(self._orders))
