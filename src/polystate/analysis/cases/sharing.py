"""One structure for many demands.

A lone demand is taken out of the model, whose distribution then answers for every demand. In a
flow network, a demand d of at most D is a fixed demand D and a free supply of D - d, so demands
and production limits that vary become components. Whatever is left needs a structure of its own.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import prod
from typing import Any

import numpy as np

from polystate.analysis.batches import require_memory
from polystate.analysis.cases.distinct import DistinctCases, Numbers, alike, combinations
from polystate.engine.budget import Budget
from polystate.model.cases import (
    Column,
    Demand,
    Indices,
    RandomDemand,
    column_of,
    constant,
    largest_in,
    spread_of,
)
from polystate.model.component import Component
from polystate.model.functions import total
from polystate.model.laws import Fixed
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import Arc, Delivery, Formula, KOutOfN, Network

# A component for each terminal widens the sweep, which pays only in the place of many structures.
_FEWEST_STRUCTURES, _MOST_ENTRIES = 9, 32
_BYTES_TO_A_ROW, _BYTES_TO_A_STRUCTURE = 200, 3000


@dataclass(frozen=True, eq=False)
class Rows:
    """Shares of some distinct cases, with the demands and the production limits of each."""

    cases: Indices
    shares: Numbers
    demands: Mapping[str | None, Column[Any]]
    sources: Mapping[str, Column[Any]]

    def at(self, rows: Indices) -> "Rows":
        return Rows(
            self.cases[rows],
            self.shares[rows],
            {sink: column.at(rows) for sink, column in self.demands.items()},
            {source: column.at(rows) for source, column in self.sources.items()},
        )

    def parted(self, codes: list[Indices], budget: Budget) -> Iterator["Rows"]:
        """Those that are alike in some columns of codes."""
        parts = alike(codes, len(self.cases))
        require_memory(len(parts) - 1, _BYTES_TO_A_STRUCTURE, budget, "further structures")
        for part in parts:
            budget.check()
            yield self.at(part) if len(parts) > 1 else self

    def with_fixed_demands(self, budget: Budget) -> "Rows":
        """With a row for each value of each random demand."""
        rows = self
        for sink, column in self.demands.items():
            if column.has_only_numbers:
                continue
            spreads = [spread_of(entry) for entry in column.entries]
            sizes = np.array([len(spread.values) for spread in spreads])
            codes = rows.demands[sink].codes
            require_memory(
                int(sizes[codes].sum()), _BYTES_TO_A_ROW, budget, "combinations of demands"
            )
            old = np.repeat(np.arange(len(codes)), sizes[codes])
            places = (np.cumsum(sizes)[codes] - np.cumsum(sizes[codes]))[old] + np.arange(len(old))
            values = column_of(value for spread in spreads for value in spread.values)
            chances = np.array([p for spread in spreads for p in spread.probabilities], object)
            rows = rows.at(old)
            demands = {**rows.demands, sink: values.at(places)}
            rows = replace(rows, shares=rows.shares * chances[places], demands=demands)
        return rows


@dataclass(frozen=True, eq=False)
class SharedModel:
    """A model that serves some rows. `laws` has each row's own law for components that it adds.

    With `demands`, its value is what is delivered, to be held against each row's demand.
    """

    model: Model
    rows: Rows
    demands: Column[Number] | None = None
    laws: Mapping[str, Column[Component]] = field(default_factory=dict)


def all_rows(cases: DistinctCases) -> Rows:
    """A row for each distinct case."""
    return Rows(np.arange(cases.count), np.ones(cases.count, object), cases.demands, cases.sources)


def shared(
    model: Model, rows: Rows, budget: Budget, *, shortfall: bool, apart: bool
) -> Iterator[SharedModel]:
    """As few models as serve the rows. If `apart`, each of them keeps its demand."""
    if isinstance(model.structure, Delivery) and not apart:
        model = _as_flow(model, rows) or model
    is_flow = isinstance(model.structure, Network)
    is_lone = len(rows.demands) == 1 and not isinstance(model.structure, Delivery)
    if is_lone or not is_flow:
        rows = rows.with_fixed_demands(budget)
    parting = [*rows.sources.values(), *([] if is_lone and not apart else rows.demands.values())]
    if is_flow and not apart and _pays_to_share(parting, len(rows.cases)):
        parting = []
    for part in rows.parted([column.codes for column in parting], budget):
        lone = next(iter(part.demands.values())) if is_lone else None
        found = _with_terminals(model, part, supplied=not is_lone)
        if lone and (shortfall or len(lone.entries) > 1):
            yield replace(found, model=open_ended(found.model), demands=lone)
        elif shortfall:
            assert found.model.network is not None
            demand = sum(amount or 0 for amount in found.model.network.sinks.values())
            opened = open_ended(found.model) if is_flow else found.model
            yield replace(found, model=opened, demands=constant(demand, len(part.cases)))
        else:
            yield found


def open_ended(model: Model) -> Model:
    """The many-valued model whose value is what is delivered, each sink taking at most its due."""
    if model.demand is not None:
        return replace(model, demand=None)
    if isinstance(model.structure, KOutOfN):
        return replace(model, structure=Formula(total(model.components)))
    assert isinstance(model.structure, Network)
    end = _unused("all sinks")
    for sink, demand in model.structure.sinks.items():
        if demand:
            model = _with_arc(model, sink, end, _sure(f"demand of {sink}", demand))
    return _rewired(model, sinks={end: None})


def _as_flow(model: Model, rows: Rows) -> Model | None:
    """A delivery network that is a flow in whole units, if its demands make many structures."""
    from polystate.engine.delivery.lossless import as_maximum_flow

    spreads = [list(map(spread_of, column.entries)) for column in rows.demands.values()]
    amounts = [{value for spread in some for value in spread.values} for some in spreads]
    limits = [{limit or 0 for limit in column.entries} for column in rows.sources.values()]
    is_whole = all(number.denominator == 1 for some in (*amounts, *limits) for number in some)
    if not is_whole or prod(map(len, amounts)) < _MOST_ENTRIES:
        return None
    most = model.with_terminals(
        sinks=dict(zip(map(str, rows.demands), map(max, amounts), strict=True))
    )
    assert isinstance(most.structure, Delivery)
    return as_maximum_flow(most, most.structure) if most.structure.network.is_plain else None


def _pays_to_share(columns: list[Column[Any]], rows: int) -> bool:
    if any(len(column.entries) > _MOST_ENTRIES or None in column.entries for column in columns):
        return False
    return len(combinations([column.codes for column in columns], rows)[0]) >= _FEWEST_STRUCTURES


def _with_terminals(model: Model, rows: Rows, *, supplied: bool) -> SharedModel:
    """The model at the rows' largest demands, with components for what varies among them."""
    laws: dict[str, Column[Component]] = {}
    for sink, column in rows.demands.items():
        is_supplied = supplied and (len(column.entries) > 1 or isinstance(column[0], RandomDemand))
        most = largest_in(column)
        if sink is None:
            model = model if most == model.lone_demand else model.with_demand(most)
        elif not is_supplied:
            model = _with_own(model, sinks={sink: most})
        else:
            network = model.network
            assert network is not None
            # A node of its own keeps the supply from the network, and from the sink's own limit.
            market, supply = _unused(f"market {sink}"), _unused(f"supply of {sink}")
            laws[supply] = _as_components(supply, column, lambda demand, m=most: m - demand)
            model = _with_arc(model, sink, market, _sure(f"way to {sink}", most))
            model = _with_arc(model, supply, market, laws[supply][0])
            sinks = {name: due for name, due in network.sinks.items() if name != sink}
            model = _rewired(
                model, sources={**network.sources, supply: None}, sinks={**sinks, market: most}
            )
    for source, column in rows.sources.items():
        if len(column.entries) == 1:
            model = _with_own(model, sources={source: column[0]})
        else:
            assert model.network is not None
            supply = _unused(f"supply of {source}")
            laws[supply] = _as_components(supply, column, lambda limit: limit)
            others = {name: most for name, most in model.network.sources.items() if name != source}
            model = _with_arc(model, supply, source, laws[supply][0])
            model = _rewired(model, sources={**others, supply: None})
    return SharedModel(model, rows, laws=laws)


def _with_own(model: Model, **terminals: Mapping[str, Number | None]) -> Model:
    """The very same model if it has these already, so that what it has built is used."""
    network = model.network
    if all(new.items() <= getattr(network, role).items() for role, new in terminals.items()):
        return model
    return model.with_terminals(**terminals)


def _as_components(
    name: str, column: Column[Demand], amount: Callable[..., Number]
) -> Column[Component]:
    """For each entry a component, over the values of all entries."""
    spreads = column.mapped(spread_of)
    values = sorted({amount(value) for spread in spreads.entries for value in spread.values})

    def component(spread: RandomDemand) -> Component:
        chances = dict(zip(map(amount, spread.values), spread.probabilities, strict=True))
        return Component(name, Fixed(tuple(chances.get(v, 0) for v in values)), values=values)

    return spreads.mapped(component)


def _sure(name: str, value: Number) -> Component:
    return Component(_unused(name), Fixed((1,)), values=[value])


def _unused(name: str) -> str:
    """No file can hold a name with this character."""
    return f"\0{name}"


def _with_arc(model: Model, tail: str, head: str, capacity: Component) -> Model:
    assert model.network is not None
    arc = Arc(capacity.name, tail, head, len(model.components), True)
    model = _rewired(model, arcs=(*model.network.arcs, arc))
    return replace(model, components=(*model.components, capacity))


def _rewired(model: Model, **changes: Any) -> Model:
    assert isinstance(model.structure, Network)
    return replace(model, structure=replace(model.structure, **changes))
