"""A design's loss, as a sum of terms. It is the unreliability, or the mean with its sign turned."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from polystate.analysis.cases.distinct import alike, as_numbers, numbers
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.design.building import probabilities_at
from polystate.analysis.design.places import Place
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.model.cases import Cases, Indices
from polystate.model.changes.amending import amended
from polystate.model.model import Model


@dataclass(frozen=True, eq=False)
class Term:
    """One structure, and for each column the `probabilities` of all states and the `losses` of
    all outcomes, times that column's weight. `entries` says what its cases do to each choice.
    """

    compiled: Compiled
    probabilities: Floats
    losses: Floats
    entries: Mapping[int, int]

    def loss(self, budget: Budget) -> float:
        """Its part of the loss, with every component as it stands."""
        outcomes = self.compiled.computation(budget).evaluate(self.probabilities, budget)
        return float((outcomes * self.losses).sum())


def terms_of(
    compiled: Compiled, whole: Model, places: Sequence[Place], time: object, budget: Budget
) -> Iterator[Term]:
    """The terms of a model with room for every candidate of these places.

    What is `compiled` serves as far as the model has its structure.
    """
    for weight, model, entries in _parts(whole, places, budget):
        for place in places:
            for change in place.widening:
                model = amended(model, change)
        is_alike = model.structure is compiled.model.structure
        own = replace(compiled, model=model) if is_alike else Compiled(model)
        mixture = mixture_of(own, budget, time=time)
        now = probabilities_at(mixture.components, time, budget)
        for group, batch in mixture.batches(now, budget):
            losses = batch.missed
            if losses is None:
                values = as_numbers(group.compiled.computation(budget).values)
                losses = -np.outer(values, batch.weights)
            yield Term(group.compiled, batch.probabilities, weight * losses, entries)


def _parts(
    model: Model, places: Sequence[Place], budget: Budget
) -> Iterator[tuple[float, Model, dict[int, int]]]:
    """Each share of the cases that amend the places alike, with those amendments made for good."""
    cases, columns = model.cases, [place.amendments for place in places]
    if cases is None or not any(any(column.entries) for column in columns):
        yield 1.0, model, {place.choice: 0 for place in places}
        return
    named = {name for column in columns for entry in column.entries for name in entry}
    touched = {index for name in named for index in model.members(name)}
    others = {n: c for n, c in cases.components.items() if touched.isdisjoint(model.members(n))}
    weights = numbers(cases.weights)
    for rows in alike([column.codes for column in columns], len(cases)):
        budget.check()
        if weight := float(weights[rows].sum() / weights.sum()):
            first = int(rows[0])
            changes = {name: what for column in columns for name, what in column[first].items()}
            part = replace(model, cases=_some(replace(cases, components=others), rows))
            entries = {place.choice: int(place.amendments.codes[first]) for place in places}
            yield weight, amended(part, changes), entries


def _some(cases: Cases, rows: Indices) -> Cases:
    return replace(
        cases,
        weights=cases.weights.at(rows),
        names=(),
        demand=cases.demand and cases.demand.at(rows),
        sinks={name: column.at(rows) for name, column in cases.sinks.items()},
        sources={name: column.at(rows) for name, column in cases.sources.items()},
        components={name: column.at(rows) for name, column in cases.components.items()},
    )
