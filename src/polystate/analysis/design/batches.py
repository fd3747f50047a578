"""The search where there is no diagram: designs are evaluated, a batch at a time.

To give every open place the best of what it can still afford is a bound, if the system is
monotone in those places.
"""

from collections.abc import Sequence
from math import inf, nextafter

import numpy as np

from polystate.analysis.design.candidates import Candidates
from polystate.analysis.design.catalogue import less
from polystate.analysis.design.terms import Term
from polystate.engine.budget import Budget
from polystate.engine.design import Amounts, Found
from polystate.engine.stage import Floats
from polystate.errors import LimitError


class BatchSearch:
    """Branch and bound over places, in their order. Those that are not monotone come first."""

    def __init__(self, terms: Sequence[Term], places: Sequence[Candidates]) -> None:
        self._terms, self._places = terms, places

    def run(self, limits: Amounts, worst: float, gain: float | None, budget: Budget) -> Found:
        """As `DiagramSearch.run`."""
        found = Found(None, inf, inf)
        waiting: list[tuple[float, tuple[int, ...], Amounts]] = [(-inf, (), limits)]
        try:
            while waiting:
                budget.check()
                bound, picks, left = waiting[-1]
                is_whole = len(picks) == len(self._places)
                more = [] if bound > worst or is_whole else self._branches(picks, left, budget)
                waiting[-1:] = sorted(more, reverse=True)
                if is_whole and bound <= worst:
                    found = Found(picks, bound, inf)
                    if gain is None:
                        break
                    worst = nextafter(bound - gain * abs(bound), -inf)
        except LimitError as error:
            if error.kind != "time":
                raise
            return found._replace(untried=min(bound for bound, _, _ in waiting))
        return found

    def _branches(
        self, picks: tuple[int, ...], left: Amounts, budget: Budget
    ) -> list[tuple[float, tuple[int, ...], Amounts]]:
        place, *later = self._places[len(picks) :]
        own, *others = (
            [number for number, cost in enumerate(one.costs) if min(less(left, cost)) >= 0]
            for one in (place, *later)
        )
        if not all((own, *others)):
            return []
        bounds = np.full(len(own), -inf)
        if all(one.is_monotone for one in later):
            chosen = [*([pick] for pick in picks), own, *others]
            bounds = np.sum([self._losses(t, chosen, len(picks), budget) for t in self._terms], 0)
        return [
            (bound, (*picks, number), less(left, place.costs[number]))
            for bound, number in zip(bounds.tolist(), own, strict=True)
        ]

    def _losses(
        self, term: Term, chosen: Sequence[Sequence[int]], varying: int, budget: Budget
    ) -> Floats:
        """For each candidate of one place, with each other place at the best of its own."""
        computation, indices = term.compiled.computation(budget), term.compiled.model.indices
        changes = []
        for number, (one, some) in enumerate(zip(self._places, chosen, strict=True)):
            for member, name in enumerate(one.place.members):
                rows = one.rows(term.entries[one.place.choice], member)[some]
                if number != varying and len(some) > 1:
                    rows = np.diff(rows.cumsum(axis=1).min(axis=0), prepend=0)[None]
                changes.append((computation.rows_of([indices[name]]), rows))
        count, columns = len(chosen[varying]), term.losses.shape[1]
        losses, width = np.zeros(count), computation.scenarios_at_once(budget)
        for first in range(0, count * columns, width):
            which, column = np.divmod(
                np.arange(first, min(first + width, count * columns)), columns
            )
            probabilities = term.probabilities[:, column]
            for states, rows in changes:
                probabilities[states] = rows[which % len(rows)].T
            outcomes = computation.evaluate(probabilities, budget)
            np.add.at(losses, which, (outcomes * term.losses[:, column]).sum(axis=0))
        return losses
