"""Cases that share their large supplies, whatever their demands and their small components."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from math import prod
from typing import Any

import numpy as np

from polystate.analysis.cases.areas.cuts import cuts_of
from polystate.analysis.cases.areas.loads import LinkSupplies, Loads, parts_of
from polystate.analysis.cases.areas.supplies import Supplies, Supply, uses_table
from polystate.analysis.cases.distinct import alike, combinations
from polystate.analysis.cases.groups import Batch, CaseGroup, RowFigures, group_of
from polystate.analysis.cases.pool import Amended, Pool, laws_in
from polystate.analysis.cases.sharing import Rows, SharedModel
from polystate.analysis.cases.thresholds import KEYS
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.cases import Column, Indices, column_of, constant, spread_of
from polystate.model.component import Component
from polystate.model.model import Model

_MANY_VALUES, _MANY_STRUCTURES = 64, 16
_SCENARIOS_AT_ONCE = 64
_WIDEST_SUPPLY = 1 << 22
_MOST_LARGE, _MOST_JOINT_SMALL_STATES = 10, 1 << 12
# In look-ups, of which a core makes some ten million in a second.
_LONG, _HOPELESS = 1e9, 1e12


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaGroup(CaseGroup):
    """A group without a structure to compile. `small` has each row's own small components."""

    parts: LinkSupplies
    loads: Loads
    small: Mapping[int, Column[Component]]
    shortfall: bool

    def at_once(self, budget: Budget, client: Any = None) -> int:
        return _SCENARIOS_AT_ONCE

    def figures(
        self, starts: Indices, chances: Floats, budget: Budget, client: Any = None
    ) -> Iterator[RowFigures]:
        found = np.zeros((2 + self.shortfall, len(self.cases), chances.shape[1]))
        for scenario, column in enumerate(chances.T):
            for rows, large, small in self.settings(starts, column, budget):
                found[:, rows, scenario] = self.expected(rows, large, small, budget, client)
        yield RowFigures(slice(None), KEYS[: len(found)], found)

    def batches(
        self, starts: Indices, chances: Floats, weights: Floats, budget: Budget
    ) -> Iterator[tuple[CaseGroup, Batch]]:
        from polystate.analysis.cases.areas.stage import staged

        def by_probabilities(laws: Indices) -> Indices:
            """Cases that differ only in a small component's values are weighed together."""
            return column_of(chances[starts[law] : starts[law + 1]].tobytes() for law in laws).codes

        codes = [by_probabilities(laws)[self.columns] for laws in self.varying.values()]
        for rows in alike(codes, len(self.cases)):
            if weight := weights[rows].sum():
                compiled = staged(self, rows, weights[rows] / weight)
                laws = np.array(self.laws_in(int(self.columns[rows[0]])), np.intp)
                own = CaseGroup(
                    compiled=compiled,
                    laws=laws,
                    varying={},
                    cases=self.cases[rows],
                    shares=self.shares[rows],
                    columns=0 * rows,
                )
                yield from own.batches(starts, chances, weights[rows], budget)

    def settings(
        self, starts: Indices, chances: Floats, budget: Budget
    ) -> Iterator[tuple[Indices, list[Floats], list[Floats]]]:
        """Rows with like large supplies, those probabilities, and each row's small ones."""
        inside = [index for supply in self.parts.large for index in supply.components]
        codes = [self.varying[index][self.columns] for index in inside if index in self.varying]
        for rows in alike(codes, len(self.cases)):
            budget.check()
            laws, large, small = self.laws_in(int(self.columns[rows[0]])), [], []
            for supply in self.parts.large:
                own = [chances[starts[laws[i]] : starts[laws[i] + 1]] for i in supply.components]
                table = np.concatenate([chances[:0], *own])[:, None]
                large.append(supply.compiled.computation(budget).evaluate(table, budget)[:, 0])
            for index, arity in zip(self.small, self.loads.arities, strict=True):
                places = np.full(len(rows), laws[index])
                if index in self.varying:
                    places = self.varying[index][self.columns[rows]]
                states = starts[places, None] + np.arange(arity)
                small.append(
                    chances.take(states, mode="clip") * (states < starts[places + 1, None])
                )
            yield rows, large, small

    def supplies(self, large: Sequence[Floats]) -> list[Supply]:
        pairs = zip(self.parts.amounts, large, strict=True)
        return [Supply(np.array(amounts, np.intp), chances) for amounts, chances in pairs]

    def states_of(
        self, rows: Indices, small: Sequence[Floats]
    ) -> Iterator[tuple[Indices, list[Indices], Floats]]:
        """The loads that can occur: places among the rows, small states, and their shares."""
        shape = (len(rows), *self.loads.arities)
        for some in self.loads.chunks(prod(shape)):
            places, *states = np.unravel_index(np.arange(some.start, some.stop), shape)
            shares = np.ones(len(places))
            for table, state in zip(small, states, strict=True):
                shares *= table[places, state]
            if (kept := shares > 0).any():
                yield places[kept], [state[kept] for state in states], shares[kept]

    def expected(
        self,
        rows: Indices,
        large: Sequence[Floats],
        small: Sequence[Floats],
        budget: Budget,
        client: Any = None,
    ) -> Floats:
        """Failure, success and perhaps the shortfall, for each of some rows."""
        if _cost(self.parts, len(rows), budget) > _HOPELESS:
            raise LimitError("the areas have too many joint states to sum over")
        found, loads = np.zeros((2 + self.shortfall, len(rows))), self.loads
        supplies = Supplies(self.supplies(large), len(rows) * prod(loads.arities), budget)
        for places, states, shares in self.states_of(rows, small):
            budget.check()
            whole, lacks = loads.lacking(rows[places], states)
            figures = [*supplies.expected(loads.needs(whole), budget, client, shortfall=False)]
            if self.shortfall:
                steps = supplies.expected(loads.needs(lacks), budget, client, shortfall=True)
                figures.append(steps[0] * float(self.parts.step))
            found += [np.bincount(places, shares * figure, len(rows)) for figure in figures]
        return found

    def drawn(
        self,
        starts: Indices,
        chances: Floats,
        counts: Indices,
        generator: np.random.Generator,
        budget: Budget,
    ) -> Iterator[Floats]:
        """The shortfalls in so many samples of each row."""
        loads = self.loads
        for rows, large, small in self.settings(starts, chances, budget):
            every = np.repeat(np.arange(len(rows)), counts[rows])
            for some in loads.chunks(len(every)):
                budget.check()
                places = every[some]
                steps = (np.cumsum(table[places, :-1], axis=1) for table in small)
                states = [(s <= generator.random((len(places), 1))).sum(axis=1) for s in steps]
                amounts = [
                    generator.choice(amounts, len(places), p=table / table.sum())
                    for amounts, table in zip(self.parts.amounts, large, strict=True)
                ]
                supplied = loads.crossed @ np.array(amounts, float).reshape(-1, len(places))
                whole, lacks = (side - supplied for side in loads.lacking(rows[places], states))
                gaps = np.maximum(lacks.max(axis=0) * float(self.parts.step), 1e-300)
                yield np.where(whole.max(axis=0) > 0, gaps, 0)


def area_group(
    model: Model,
    rows: Rows,
    changes: Sequence[Amended],
    pool: Pool,
    budget: Budget,
    *,
    shortfall: bool,
) -> AreaGroup | None:
    """One group for the rows, if the model has few cuts and that saves work."""
    own = model.network.sources if model.network else {}
    limits = {s: constant(most, len(rows.cases)) for s, most in own.items() if most is not None}
    rows = replace(rows, sources=limits | dict(rows.sources))
    made = [change.components.at(rows.cases) for change in changes if change.has_many_shapes]
    if any(len({tuple(entry) for entry in column.entries}) > 1 for column in made):
        return None
    changing = [model.indices[name] for column in made for name in column.entries[0]]
    sizes = [
        max(len(spread_of(d).values) for d in c.entries)
        for c in rows.demands.values()
        if not c.has_only_numbers
    ]
    cuts = (
        cuts_of(model, rows.sources, rows.demands)
        if prod(sizes) <= _MOST_JOINT_SMALL_STATES
        else None
    )
    parts = cuts and parts_of(model, cuts, changing, budget)
    if not cuts or not parts or not _is_worthwhile(model, parts, rows, changing):
        return None
    if any(amounts[-1] > _WIDEST_SUPPLY for amounts in parts.amounts):
        return None
    rows = rows.with_fixed_demands(budget)
    if len(rows.cases) < _MANY_STRUCTURES and _cost(parts, len(rows.cases), budget) > _LONG:
        return None
    group, rows = group_of(Compiled(model), SharedModel(model, rows), changes, pool)
    laws = laws_in(changes, rows.cases)
    own_laws = (model.components[index] for index in parts.small)
    small = {
        model.indices[c.name]: laws.get(c.name) or constant(c, len(rows.cases)) for c in own_laws
    }
    loads = Loads(cuts, parts, rows, small)
    common = {field.name: getattr(group, field.name) for field in fields(CaseGroup)}
    return AreaGroup(**common, parts=parts, loads=loads, small=small, shortfall=shortfall)


def _is_worthwhile(
    model: Model, parts: LinkSupplies, rows: Rows, changing: Collection[int]
) -> bool:
    """A lone demand needs one distribution in any case, and small supplies suit a sweep."""
    states = prod(max(model.arities[index], 2) for index in parts.small)
    if len(parts.large) > _MOST_LARGE or states > _MOST_JOINT_SMALL_STATES:
        return False
    if model.network and any(supply.values[0] < 0 for supply in parts.large):
        return False  # which the network's own builder refuses
    wide = sum(len(supply.values) > _MANY_VALUES for supply in parts.large)
    columns = [*rows.sources.values(), *(rows.demands.values() if len(rows.demands) > 1 else ())]
    structures = len(combinations([column.codes for column in columns], len(rows.cases))[0])
    return bool(changing) or wide > 1 or structures >= _MANY_STRUCTURES


def _cost(parts: LinkSupplies, rows: int, budget: Budget) -> int:
    sizes, spans = [len(a) for a in parts.amounts], [a[-1] + 1 for a in parts.amounts]
    return rows * prod(sizes[: -2 if uses_table(sizes, spans, rows, budget) else -1])
