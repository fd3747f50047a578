"""The answer within each case."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from polystate.analysis.answer import Answer
from polystate.analysis.cases.distinct import numbers
from polystate.analysis.cases.mixture import Mixture
from polystate.analysis.cases.totals import Totals
from polystate.analysis.distributions import Distributions
from polystate.analysis.solve import answer_of_figures


class CaseAnswers(Sequence[Answer]):
    """The cases' answers in their written order, each made when it is asked for."""

    def __init__(
        self, mixture: Mixture, found: Totals, now: Distributions, *, shortfall: bool
    ) -> None:
        cases, exact = mixture.cases, next(iter(found.each.values())).dtype == object
        self._model, self._now, self._figures = mixture.model, now, found.each
        self._cases, self._places = cases.written, cases.places
        self._weights = numbers(cases.written.weights, exact=exact)
        self._demands = cases.mean_demands(exact=exact) if shortfall else None

    def __len__(self) -> int:
        return len(self._cases)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[case] for case in range(len(self))[index]]
        case = range(len(self))[index]
        place, weight = self._places[case], self._weights.item(case)
        figures = {key: row.item(place) for key, row in self._figures.items()}
        duration, probability = (weight, None) if self._cases.durations else (None, weight)
        demand = None if self._demands is None else self._demands.item(place)
        found = answer_of_figures(figures, self._now, self._model, duration, demand)
        return replace(found, name=self._cases.name(case), probability=probability)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __hash__(self) -> int:
        return len(self)

    def __repr__(self) -> str:
        return f"<the answers in {len(self):,} cases>"
