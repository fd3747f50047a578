"""Samples of a mixture: each draws its case first, so that all still have the same weight."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from polystate.analysis.cases.areas.group import AreaGroup
from polystate.analysis.cases.distinct import as_numbers, numbers
from polystate.analysis.cases.groups import CaseGroup
from polystate.analysis.cases.mixture import Mixture
from polystate.analysis.cases.thresholds import Thresholds
from polystate.analysis.cluster.threads import in_parallel
from polystate.engine.budget import Budget
from polystate.engine.sampling.experiment import BLOCK, Draws, Experiment
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.numbers import Number

# Only whole rounds count, so the first is short enough for any time limit.
_FIRST_ROUND, _LONGEST_ROUND = 1 << 10, 1 << 21


class CaseDraws:
    """The columns of all groups, numbered in order, and the `shortfalls` seen so far."""

    def __init__(self, mixture: Mixture, chances: Floats, seed: int, *, shortfall: bool) -> None:
        self.shortfalls: Counter[Number] = Counter()
        self._mixture, self._chances, self._seed = mixture, chances, seed
        self._wants_shortfall, self._next_block = shortfall, 0
        self._columns: list[tuple[CaseGroup, int, slice]] = []
        self._areas: list[tuple[AreaGroup, slice]] = []
        weights: list[Floats] = []
        first = 0
        for group, rows in mixture.weighted():
            if isinstance(group, AreaGroup):
                self._areas.append((group, slice(first, first + len(rows))))
            else:
                ends = (first + group.columns.searchsorted(np.arange(group.width + 1))).tolist()
                self._columns += [(group, c, slice(*ends[c : c + 2])) for c in range(group.width)]
            weights.append(rows)
            first += len(rows)
        self._weights = np.concatenate(weights)
        self._experiments = {
            group: self._experiment(group) for group, column, _ in self._columns if column == 0
        }

    def lone_experiment(self) -> Experiment | None:
        """The experiment that is the whole mixture, if there is one."""
        group = self._mixture.groups[0]
        return self._experiments[group] if len(self._weights) == 1 and group.is_single else None

    def probabilities(self, column: int) -> Floats:
        group, own, _ = self._columns[column]
        return self._chances[group.states(self._mixture.starts, np.array([own]))[:, 0]]

    def span(self, budget: Budget) -> tuple[Number, Number]:
        """The least and the greatest value that any group can have."""
        spans = [experiment.structure(budget).span for experiment in self._experiments.values()]
        return min(low for low, _ in spans), max(high for _, high in spans)

    def greatest_shortfall(self, budget: Budget) -> Number:
        gaps = [
            max(group.demands.entries) - experiment.structure(budget).span[0]
            for group, experiment in self._experiments.items()
            if group.demands
        ]
        gaps += [group.loads.most_lacking for group, _ in self._areas]
        return max(*gaps, *self.shortfalls)

    def counted(self, samples: int, budget: Budget, client: Any) -> Counter[Number]:
        """How often each of the system's values occurs: in all samples, or until time is up."""
        counts: Counter[Number] = Counter()
        generator, size = np.random.default_rng(self._seed), _FIRST_ROUND
        try:
            while counts.total() < samples:
                counts += self._round(
                    min(size, samples - counts.total()), generator, budget, client
                )
                size = min(32 * size, _LONGEST_ROUND)
        except LimitError:
            if not counts or budget.seconds_left > 0:
                raise
        return counts

    def _experiment(self, group: CaseGroup) -> Experiment:
        states = group.states(self._mixture.starts, np.zeros(1, np.intp))[:, 0]
        return Experiment(group.compiled.model, self._chances[states])

    def _round(
        self, samples: int, generator: np.random.Generator, budget: Budget, client: Any
    ) -> Counter[Number]:
        drawn = generator.multinomial(samples, self._weights / self._weights.sum())
        parts, columns = [], []
        for column, (group, _, rows) in enumerate(self._columns):
            if count := int(drawn[rows].sum()):
                budget.check()
                experiment = self._experiments[group]
                if group.width > 1:
                    experiment = Experiment(group.compiled.model, self.probabilities(column))
                parts.append((experiment, Draws(self._seed, self._next_block, count)))
                columns.append(column)
                self._next_block += count // BLOCK + 1
        counts: Counter[Number] = Counter()
        shortfalls: Counter[Number] = Counter()
        for column, seen in zip(
            columns, in_parallel(client, _count, None, parts, budget), strict=True
        ):
            group, own, rows = self._columns[column]
            if group.demands is None:
                counts += seen
                continue
            # A value does not depend on the demand, so the two are paired at random.
            values = sorted(seen)
            outcomes = np.repeat(np.arange(len(values)), [seen[value] for value in values])
            places = np.repeat(np.flatnonzero(group.columns == own), drawn[rows])
            demands = group.demands.at(generator.permutation(places))
            is_short = outcomes < Thresholds(demands).lowest_meeting(values)
            gaps = (numbers(demands) - as_numbers(values)[outcomes]) * is_short
            self._tally(is_short, gaps, counts, shortfalls)
        for areas, rows in self._areas:
            for gaps in areas.drawn(
                self._mixture.starts, self._chances, drawn[rows], generator, budget
            ):
                self._tally(gaps > 0, gaps, counts, shortfalls)
        self.shortfalls += shortfalls
        return counts

    def _tally(
        self, is_short: Any, gaps: Floats, counts: Counter[Number], shortfalls: Counter[Number]
    ) -> None:
        failures = int(is_short.sum())
        counts.update({0: failures, 1: len(gaps) - failures})
        if self._wants_shortfall:
            sizes, times = np.unique(gaps, return_counts=True)
            shortfalls.update(dict(zip(map(Fraction, sizes.tolist()), times.tolist(), strict=True)))


def _count(_: None, part: tuple[Experiment, Draws], budget: Budget) -> Counter[Number]:
    return part[0].count(part[1], budget)
