"""All the designs that share one structure, and the search that suits them."""

from collections.abc import Sequence
from math import inf, prod

import numpy as np

from polystate.analysis.design.batches import BatchSearch
from polystate.analysis.design.candidates import Candidates, candidates_of
from polystate.analysis.design.catalogue import Catalogue, Taken
from polystate.analysis.design.places import Place
from polystate.analysis.design.terms import Term
from polystate.analysis.direction import is_plainly_monotone
from polystate.engine.budget import Budget, portion
from polystate.engine.design import Amounts, DiagramSearch, Layered
from polystate.errors import LimitError

# So few upgrades are evaluated sooner than a diagram of the whole system is built.
_FEW_DESIGNS = 16
_MOST_DIAGRAM_BYTES = 1e9


class Variant:
    """The places of some terms, with their candidates in the order of the search."""

    def __init__(
        self, terms: Sequence[Term], places: Sequence[Place], catalogue: Catalogue, budget: Budget
    ) -> None:
        self._search: DiagramSearch | BatchSearch | None = None
        self._places: list[Candidates] = []
        self._loss = inf
        if not places:
            self._loss = sum(term.loss(budget) for term in terms)
            return
        is_few = prod(len(place.chances) for place in places) <= _FEW_DESIGNS
        if any(catalogue.choices[place.choice].units for place in places) or not is_few:
            room = min(_MOST_DIAGRAM_BYTES, (budget.memory_limit - budget.memory_used) / 2)
            try:
                self._use_diagrams(terms, places, catalogue, portion(budget, inf, room))
                return
            except LimitError as error:
                if error.kind == "time":
                    budget.check()
                    raise
        found = [_candidates(terms, p, range(len(p.values)), catalogue, budget) for p in places]
        self._places = sorted(found, key=lambda one: one.is_monotone)
        self._search = BatchSearch(terms, self._places)

    def run(
        self, spare: Amounts, worst: float, gain: float | None, budget: Budget
    ) -> tuple[dict[int, Taken] | None, float, float]:
        """As `DiagramSearch.run`, with the options that each choice takes for its picks."""
        if self._search is None:
            return {} if self._loss <= worst and not self._places else None, self._loss, inf
        picks, loss, untried = self._search.run(spare, worst, gain, budget)
        if picks is None:
            return None, loss, untried
        pairs = zip(self._places, picks, strict=True)
        return {one.place.choice: one.taken(pick) for one, pick in pairs}, loss, untried

    def _use_diagrams(
        self, terms: Sequence[Term], places: Sequence[Place], catalogue: Catalogue, budget: Budget
    ) -> None:
        layers = [Layered(term.compiled.diagram(budget), term.losses, budget) for term in terms]
        firsts: dict[str, set[int]] = {}
        for term, layered in zip(terms, layers, strict=True):
            for variable, states in layered.first_states.items():
                firsts.setdefault(term.compiled.model.components[variable].name, set()).update(
                    states
                )
        depths = {name: depth for depth, name in enumerate(firsts)}
        self._places = []
        for place in sorted(places, key=lambda p: min(depths.get(name, inf) for name in p.members)):
            told_apart = sorted({0}.union(*(firsts.get(name, ()) for name in place.members)))
            self._places.append(_candidates(terms, place, told_apart, catalogue, budget))
        if not all(one.costs for one in self._places):
            return
        search = DiagramSearch([one.costs for one in self._places])
        for term, layered in zip(terms, layers, strict=True):
            model = term.compiled.model
            fixed = np.split(term.probabilities.T, np.cumsum(model.arities[:-1]), axis=1)
            chosen = {
                model.indices[name]: (number, one.rows(term.entries[one.place.choice], member))
                for number, one in enumerate(self._places)
                for member, name in enumerate(one.place.members)
            }
            search.add(layered, list(map(np.ascontiguousarray, fixed)), chosen, budget)
        self._search = search


def _candidates(
    terms: Sequence[Term], place: Place, firsts: Sequence[int], catalogue: Catalogue, budget: Budget
) -> Candidates:
    models = {term.compiled.model.structure: term.compiled.model for term in terms}
    is_monotone = all(is_plainly_monotone(model, place.members) for model in models.values())
    return candidates_of(place, catalogue, firsts, is_monotone, budget)
