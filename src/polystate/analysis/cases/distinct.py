"""The cases that differ. A year of hours has far fewer loads than hours, and each counts once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import fsum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polystate.model.cases import Cases, Column, Decimals, Demand, Indices, RandomDemand, constant
from polystate.model.model import Model
from polystate.model.numbers import Number

Numbers: TypeAlias = NDArray[Any]
"""Floats or, for an exact answer, fractions. The same arithmetic serves both."""
Amendments: TypeAlias = Mapping[str, Any]

_ONE_CASE = Cases(weights=constant(1, 1), durations=False)


@dataclass(frozen=True, eq=False)
class DistinctCases:
    """Columns over the distinct cases, with the model's own entry where a case has none.

    Case i of `written` is distinct case ``places[i]``. `demands` has every sink that asks for
    anything or, under None, the model's own demand. No two `amendments` touch one component.
    """

    written: Cases
    places: Indices
    count: int
    demands: Mapping[str | None, Column[Any]]
    sources: Mapping[str, Column[Number | None]]
    amendments: Sequence[Column[Amendments]]

    def weights(self, *, exact: bool = False) -> Numbers:
        """The probability of each distinct case."""
        totals = np.zeros(self.count, object if exact else float)
        np.add.at(totals, self.places, numbers(self.written.weights, exact=exact))
        weights: Numbers = totals / totals.sum()
        return weights

    def mean_demands(self, *, exact: bool = False) -> Numbers:
        """What each distinct case asks for in all, on average."""
        means = (
            numbers(column if column.has_only_numbers else column.mapped(_mean), exact=exact)
            for column in self.demands.values()
        )
        return sum(means, np.zeros(self.count, object if exact else float))

    def mean_demand(self, *, exact: bool = False) -> Any:
        """The same over all cases."""
        return (
            (self.weights(exact=exact) * self.mean_demands(exact=exact)).sum(keepdims=True).item()
        )


def duration_of(model: Model, *, exact: bool = False) -> Any:
    """The sum of the cases' durations, if they have such."""
    if model.cases is None or not model.cases.durations:
        return None
    durations = numbers(model.cases.weights, exact=exact).tolist()
    return sum(durations) if exact else fsum(durations)


def distinct_cases(model: Model) -> DistinctCases:
    """A model without cases has one."""
    cases = model.cases or _ONE_CASE
    network = model.network
    own: dict[str | None, Demand | None] = {None: model.lone_demand}
    if network and model.demand is None:
        own = dict(network.sinks.items())
    demands = {
        sink: _filled(
            cases.demand if sink is None else cases.sinks.get(sink),
            model.random_demands.get(sink, demand),
            len(cases),
        )
        for sink, demand in own.items()
        if demand is not None
    }
    # A sink that asks nothing, in the model or in any case, need not be told apart.
    demands = {
        s: column for s, column in demands.items() if own[s] or any(column.entries)
    } or demands
    sources = {
        source: _filled(column, network and network.sources[source], len(cases))
        for source, column in cases.sources.items()
    }
    amendments = _amendments(model, cases)
    columns = [*demands.values(), *sources.values(), *amendments]
    first, places = combinations([column.codes for column in columns], len(cases))
    return DistinctCases(
        cases,
        places,
        len(first),
        {sink: column.at(first) for sink, column in demands.items()},
        {source: column.at(first) for source, column in sources.items()},
        [column.at(first) for column in amendments],
    )


def combinations(codes: Iterable[Indices], count: int) -> tuple[Indices, Indices]:
    """Of so many rows of codes: the first of each distinct row, and each row's place among them."""
    first, places = np.zeros(min(count, 1), np.intp), np.zeros(count, np.intp)
    for column in codes:
        if most := column.max(initial=0):
            keys = places * (most + 1) + column
            _, first, places = np.unique(keys, return_index=True, return_inverse=True)
    return first, places


def alike(codes: Iterable[Indices], count: int) -> list[Indices]:
    """The rows, parted into those with the same codes."""
    _, places = combinations(codes, count)
    return np.split(np.argsort(places, kind="stable"), np.cumsum(np.bincount(places))[:-1])


def numbers(column: Column[Number], *, exact: bool = False) -> Numbers:
    """Each case's number."""
    return as_numbers(column.entries, exact=exact)[column.codes]


def as_numbers(entries: Iterable[Number], *, exact: bool = False) -> Numbers:
    """An array of floats, or of fractions."""
    if exact:
        return np.array([Fraction(entry) for entry in entries], object)
    if isinstance(entries, Decimals):
        return entries.floats
    return np.array([entry.numerator / entry.denominator for entry in entries], float)


def _mean(demand: Demand) -> Number:
    if isinstance(demand, RandomDemand):
        return sum(v * p for v, p in zip(demand.values, demand.probabilities, strict=True))
    return demand


def _filled(column: Column[Any] | None, own: object, count: int) -> Column[Any]:
    if column is None:
        return constant(own, count)
    if column.has_only_numbers:
        return column
    return column.mapped(lambda entry: own if entry is None else entry)


def _amendments(model: Model, cases: Cases) -> list[Column[Amendments]]:
    """A group's column is joined with those of its members, which `amended` takes after it."""
    group_of = {m: group for group, members in (model.groups or {}).items() for m in members}
    joined: dict[str, dict[str, Column[Any]]] = {}
    if cases.components:
        from polystate.model.case_checks import amendments_of

        for name, column in amendments_of(model).items():
            joined.setdefault(group_of.get(name, name), {})[name] = column
    amendments: list[Column[Amendments]] = []
    for columns in joined.values():
        first, places = combinations([column.codes for column in columns.values()], len(cases))
        entries = [
            {name: column[case] for name, column in columns.items() if column[case] is not None}
            for case in first.tolist()
        ]
        amendments.append(Column(entries, places))
    return amendments
