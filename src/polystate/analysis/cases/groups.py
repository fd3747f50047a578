"""Cases that share a structure, so that one computation answers them all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from polystate.analysis.batches import evaluate_batches
from polystate.analysis.cases.distinct import Numbers, as_numbers, combinations
from polystate.analysis.cases.pool import Amended, Pool, laws_in
from polystate.analysis.cases.sharing import Rows, SharedModel
from polystate.analysis.cases.thresholds import KEYS, Thresholds
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.model.cases import Column, Indices
from polystate.model.numbers import Number

_MOST_CELLS = 1 << 20


class Batch(NamedTuple):
    """Some columns of a group: `probabilities` has a row for each state of each component.

    `weights` is the probability of each column. `met` and `missed` have a row for each outcome,
    and part that weight by whether the outcome meets the demand; they are None for a many-valued
    system. So the unreliability is the sum, over all batches, of ``missed`` times
    ``computation.evaluate(probabilities)``.
    """

    probabilities: Floats
    weights: Floats
    met: Floats | None
    missed: Floats | None


class RowFigures(NamedTuple):
    """For some `rows` of a group: a figure for each of `keys`, each row and each scenario.

    A key is a value of the system, whose figure is its probability, or None for the shortfall.
    """

    rows: slice
    keys: tuple[Number | None, ...]
    table: Numbers


@dataclass(frozen=True, eq=False, kw_only=True)
class CaseGroup:
    """One structure, under several columns of laws and against several demands.

    The components of `compiled` are the model's, as these cases amend them, and then any that
    stand for demands and production limits. Each has the law at its place in the mixture's
    components: `laws`, but for those that are `varying`, which have a place for each column.

    A row is a share of a distinct case, with one column, one demand and one of the `joint` states
    of the repair crews; `columns` rises. Without `demands`, the outcomes are the system's own.
    """

    compiled: Compiled
    laws: Indices
    varying: Mapping[int, Indices]
    cases: Indices
    shares: Numbers
    columns: Indices
    demands: Column[Number] | None = None
    joint: Indices | None = None
    interchangeable: Sequence[Sequence[int]] = ()
    """As in `CrewStates`."""

    @property
    def width(self) -> int:
        """The number of columns."""
        return int(self.columns[-1]) + 1

    @property
    def is_single(self) -> bool:
        """Whether it is one case, whose answer is that of `compiled` as it stands."""
        return type(self) is CaseGroup and len(self.cases) == 1 and self.demands is None

    def unbuilt(self) -> "CaseGroup":
        """The same group, whose computation lasts only as long as this copy."""
        return replace(self, compiled=type(self.compiled)(self.compiled.model))

    def shares_in(self, joint: Numbers) -> Numbers:
        """Each row's share of its case, given the joint states' probabilities in each scenario."""
        shares = (
            as_numbers(self.shares, exact=True)
            if joint.dtype == object
            else self.shares.astype(float)
        )
        return shares[:, None] if self.joint is None else shares[:, None] * joint[self.joint]

    def laws_in(self, column: int) -> list[int]:
        """The place of each component's law, in one column."""
        laws: list[int] = self.laws.tolist()
        for component, places in self.varying.items():
            laws[component] = int(places[column])
        return laws

    def states(self, starts: Indices, columns: Indices) -> Indices:
        """Where each state (a row) of each column is, if law i's states begin at ``starts[i]``."""
        arities = np.array(self.compiled.model.arities, np.intp)
        laws = np.repeat(self.laws[:, None], len(columns), axis=1)
        for component, places in self.varying.items():
            laws[component] = places[columns]
        within = np.arange(arities.sum()) - np.repeat(np.cumsum(arities) - arities, arities)
        states: Indices = np.repeat(starts[laws], arities, axis=0) + within[:, None]
        return states

    def batches(
        self, starts: Indices, chances: Floats, weights: Floats, budget: Budget
    ) -> Iterator[tuple["CaseGroup", Batch]]:
        """From the probabilities of all laws, end to end, and the weight of each row."""
        computation = self.compiled.computation(budget)
        is_judged = self.demands is not None or self.compiled.model.two_valued
        outcomes, width = len(computation.values), computation.scenarios_at_once(budget)
        lowest = self._lowest_meeting(computation.values)
        for first in range(0, self.width, width):
            budget.check()
            columns = np.arange(first, min(first + width, self.width))
            rows = self._rows_of(columns)
            steps = np.zeros((outcomes + 1, len(columns)))
            np.add.at(steps, (lowest[rows], self.columns[rows] - first), weights[rows])
            met, missed = np.cumsum(steps[:-1], axis=0), np.cumsum(steps[:0:-1], axis=0)[::-1]
            sides = (met, missed) if is_judged else (None, None)
            yield self, Batch(chances[self.states(starts, columns)], steps.sum(axis=0), *sides)

    def at_once(self, budget: Budget, client: Any = None) -> int:
        """How many distributions to hold at a time. Only its workers know a cluster's outcomes."""
        if client is not None:
            return _MOST_CELLS // (16 if self.demands is None else 256)
        outcomes = len(self.compiled.computation(budget).values)
        return max(min(_MOST_CELLS, budget.memory_limit // 256) // outcomes, 1)

    def figures(
        self, starts: Indices, chances: Floats, budget: Budget, client: Any = None
    ) -> Iterator[RowFigures]:
        """From the probabilities of all laws, end to end, in each scenario (a column)."""
        scenarios = chances.shape[1]
        width = max(self.at_once(budget, client) // scenarios, 1)
        for first in range(0, self.width, width):
            columns = np.arange(first, min(first + width, self.width))

            def batch(some: slice, columns: Indices = columns) -> Floats:
                places, scenario = np.divmod(np.arange(some.start, some.stop), scenarios)
                return chances[self.states(starts, columns[places]), scenario]

            count = len(columns) * scenarios
            values, table = evaluate_batches(self.compiled, count, batch, budget, client)
            yield self._judged(values, table.reshape(len(values), -1, scenarios), columns)

    def exact_figures(self, laws: list[tuple[Number, ...]], budget: Budget) -> Iterator[RowFigures]:
        """From the exact probabilities of each law."""
        computation = self.compiled.computation(budget)
        for column in range(self.width):
            found = computation.exact([laws[law] for law in self.laws_in(column)], budget)
            table = np.array(found, object)[:, None, None]
            yield self._judged(computation.values, table, np.array([column]))

    def _rows_of(self, columns: Indices) -> slice:
        return slice(*self.columns.searchsorted([columns[0], columns[-1] + 1]).tolist())

    def _lowest_meeting(self, values: Sequence[Number]) -> Indices:
        if self.demands is None:
            return np.ones(len(self.cases), np.intp)
        return self._thresholds.lowest_meeting(values)

    @cached_property
    def _thresholds(self) -> Thresholds:
        assert self.demands is not None
        return Thresholds(self.demands)

    def _judged(self, values: tuple[Number, ...], table: Numbers, columns: Indices) -> RowFigures:
        """The rows' figures, from the probability of each outcome, column and scenario."""
        rows = self._rows_of(columns)
        column = self.columns[rows] - columns[0]
        if self.demands is None:
            return RowFigures(rows, values, table[:, column])
        return RowFigures(rows, KEYS, self._thresholds.figures(values, table, rows, column))


def group_of(
    compiled: Compiled, found: SharedModel, changes: Sequence[Amended], pool: Pool
) -> tuple[CaseGroup, Rows]:
    """The group of some rows that share a model, and those rows in its order."""
    model, rows = found.model, found.rows
    laws = {**found.laws, **laws_in(changes, rows.cases)}
    first, columns = combinations([column.codes for column in laws.values()], len(rows.cases))
    varying = {model.indices[name]: pool.places(column)[first] for name, column in laws.items()}
    own = list(model.components)
    for name, column in laws.items():
        own[model.indices[name]] = column[0]
    demands = found.demands
    if len(first) > 1:
        order = np.argsort(columns, kind="stable")
        rows, columns, demands = rows.at(order), columns[order], demands and demands.at(order)
    group = CaseGroup(
        compiled=compiled,
        laws=pool.add(own),
        varying=varying,
        cases=rows.cases,
        shares=rows.shares,
        columns=columns,
        demands=demands,
    )
    return group, rows
