"""The three questions, each put as a few searches for a good enough design within a cost."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf, nextafter
from typing import NamedTuple

from polystate.analysis.design.building import built
from polystate.analysis.design.catalogue import Catalogue, Taken, added, less
from polystate.analysis.design.places import Place
from polystate.analysis.design.terms import Term, terms_of
from polystate.analysis.design.variant import Variant
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.design import Amounts
from polystate.errors import LimitError

EQUAL = 1e-12
"""Losses that differ by no more than this share are equals."""
# A design must gain more than rounding could, or all its mirror images would be tried.
_LEAST_GAIN = EQUAL / 50


class Trial(NamedTuple):
    """A design, with its loss, its cost in the catalogue's steps, and what each choice takes."""

    loss: float
    cost: int
    taken: tuple[Taken, ...]


def equal_up_to(loss: float) -> float:
    """The greatest loss that is the equal of this one."""
    return loss + EQUAL * abs(loss)


class Search:
    """The designs within a budget. Each choice that is no place multiplies the structures.

    When time runs out, `trials` has every design that was found. No design has a loss below
    `least_loss`, and none that meets the goal last asked for costs less than `least_cost`.
    """

    def __init__(
        self,
        compiled: Compiled,
        catalogue: Catalogue,
        places: Sequence[Place],
        time: object,
        budget: Budget,
    ) -> None:
        self._compiled, self._catalogue, self._places = compiled, catalogue, places
        self._time, self._budget = time, budget
        linear = {place.choice for place in places}
        self._others = [n for n in range(len(catalogue.choices)) if n not in linear]
        self._variants: dict[tuple[Taken, ...], Variant] = {}
        self._untried = -inf
        self.trials: list[Trial] = []
        self.least_loss = -inf
        self.least_cost = 0

    def loss(self, design: Sequence[Taken]) -> float:
        """That of one design or, if it is empty, of the system as it stands."""
        return sum(term.loss(self._budget) for term in self._terms(enumerate(design), ()))

    def start(self) -> None:
        """Try a lean design at once, so that there is one to show however soon time runs out."""
        catalogue = self._catalogue
        design = tuple(map(catalogue.leanest, range(len(catalogue.choices))))
        costs = added(catalogue.cost(number, taken) for number, taken in enumerate(design))
        if min(less(catalogue.limits, costs)) >= 0:
            self.trials.append(Trial(self.loss(design), costs[0], design))

    def best(self, limit: int | None = None) -> Trial | None:
        """The design with the least loss, at a cost of at most `limit`."""
        most = self._catalogue.limits[0] if limit is None else limit
        known = min((trial for trial in self.trials if trial.cost <= most), default=None)
        try:
            return self._find(most, _better(known.loss) if known else inf, _LEAST_GAIN) or known
        finally:
            if limit is None:
                self.least_loss = min([self._untried, *(trial.loss for trial in self.trials)])

    def cheapest(self, goal: float) -> Trial | None:
        """A design of the least cost among those whose loss is at most the goal."""
        self.least_cost = self._catalogue.limits[0] - self._catalogue.spare()[0]
        known = [trial for trial in self.trials if trial.loss <= goal]
        trial = min(known, key=lambda one: (one.cost, one.loss), default=None)
        trial, halve = trial or self._find(self._catalogue.limits[0], goal, None), False
        # Bisection alone would take a step for each digit of the prices to prove the last gap.
        while trial and self.least_cost < trial.cost:
            limit = (self.least_cost + trial.cost - 1) // 2 if halve else trial.cost - 1
            cheaper = self._find(limit, goal, None)
            if not cheaper:
                self.least_cost = limit + 1
            trial, halve = cheaper or trial, bool(cheaper)
        return trial

    def front(self) -> Iterator[Trial]:
        """Each design that no other beats on both cost and loss, dearest first."""
        trial = self.best()
        while trial:
            trial = self.cheapest(equal_up_to(trial.loss))
            assert trial
            yield trial
            trial = self.best(trial.cost - 1)

    def _find(self, limit: int, worst: float, gain: float | None) -> Trial | None:
        """With a `gain` the best design, else any, whose loss is at most `worst`."""
        catalogue, found = self._catalogue, None
        cost, *others = catalogue.spare()
        self._untried = -inf
        for fixed, spare in self._structures((cost - catalogue.limits[0] + limit, *others)):
            taken, loss, untried = self._variant(fixed).run(spare, worst, gain, self._budget)
            if taken is not None:
                taken |= dict(zip(self._others, fixed, strict=True))
                design = tuple(taken[number] for number in range(len(taken)))
                cost = sum(catalogue.cost(number, own)[0] for number, own in enumerate(design))
                found, worst = Trial(loss, cost, design), _better(loss)
                self.trials.append(found)
            if untried < inf:
                self._untried = -inf if self._others else untried
                self._budget.check()
                raise LimitError("the time limit was reached", "time")
            if found and gain is None:
                break
        self._untried = inf
        return found

    def _structures(self, spare: Amounts) -> Iterator[tuple[tuple[Taken, ...], Amounts]]:
        """Each affordable way to settle the choices that are no places, and what it leaves."""
        waiting: list[tuple[tuple[Taken, ...], Amounts]] = [((), spare)]
        while waiting:
            self._budget.check()
            fixed, left = waiting.pop()
            if min(left) < 0:
                continue
            if len(fixed) == len(self._others):
                yield fixed, left
                continue
            costs = self._catalogue.costs[self._others[len(fixed)]]
            waiting.append(((*fixed, ()), left))
            waiting += (((*fixed, (n,)), less(left, cost)) for n, cost in enumerate(costs))

    def _variant(self, fixed: tuple[Taken, ...]) -> Variant:
        if fixed not in self._variants:
            terms = self._terms(zip(self._others, fixed, strict=True), self._places)
            self._variants[fixed] = Variant(terms, self._places, self._catalogue, self._budget)
        return self._variants[fixed]

    def _terms(self, design: Iterable[tuple[int, Taken]], places: Sequence[Place]) -> list[Term]:
        chosen = [(self._catalogue.choices[number], taken) for number, taken in design]
        model = built(self._compiled.model, chosen, self._time)
        return list(terms_of(self._compiled, model, places, self._time, self._budget))


def _better(loss: float) -> float:
    return nextafter(loss - _LEAST_GAIN * abs(loss), -inf)
