"""The recursive sum of disjoint products of Zuo, Tian and Huang (2007).

P(union) is the sum over i of P(term i) - P(union over j < i of term j AND term i). The inner
union is absorbed, and then treated in the same way.
"""

from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import Any

from polystate.logic.overlaps import absorbed
from polystate.logic.space import Cube
from polystate.symbolic.steps import RecursionStep, Term
from polystate.symbolic.support.task import Task, Working, unwound


def rsdp(task: Task) -> Working:
    """The signed products that the recursion meets, with like ones collected."""
    recursion = _Recursion(task)
    rounded, _ = unwound(recursion.union(task.terms, ()))
    kept = [cube for cube, coefficient in recursion.collected.items() if coefficient]
    formula = task.products(task.terms)
    signed = task.products(kept, [recursion.collected[cube] for cube in kept])
    return Working(
        formula=formula,
        expectation=formula if recursion.generated == len(task.terms) else signed,
        start=task.terms,
        steps=recursion.steps,
        generated=recursion.generated,
        rounded=rounded,
    )


class _Recursion:
    def __init__(self, task: Task) -> None:
        self._task = task
        self.collected = Counter[Cube]()
        self.steps: list[RecursionStep] = []
        self.generated = 0

    def union(
        self, terms: Sequence[Cube], place: tuple[int, ...]
    ) -> Generator[Any, tuple[float, int], tuple[float, int]]:
        """The probability of a union as floating point computes it and, with steps, in shares."""
        task, space, total, shares = self._task, self._task.space, 0.0, 0
        of = task.measure.probability
        self.generated += len(terms)
        for i, term in enumerate(terms):
            task.limit.require(self.generated)
            if not place:
                task.budget.set_progress(i / len(terms))
            self.collected[term] += -1 if len(place) % 2 else 1
            both = filterfalse(space.is_empty, [earlier | term for earlier in terms[:i]])
            overlaps = absorbed(space, both, task.budget.check) if i else []
            here, row = (*place, i + 1), len(self.steps)
            if task.steps:
                own = task.measure.shares(term)
                self.steps.append(RecursionStep(here, Term(space, term), of(own), len(overlaps), 0))
            overlap, shared = (yield self.union(overlaps, here)) if overlaps else (0.0, 0)
            if task.steps:
                self.steps[row] = replace(self.steps[row], overlap=of(shared))
                shares += own - shared
            total += task.measure.rounded(term) - overlap
        return total, shares
