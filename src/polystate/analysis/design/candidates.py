"""The ways to fill one place, without those that another beats at no greater price."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polystate.analysis.cases.distinct import combinations
from polystate.analysis.design.building import combined
from polystate.analysis.design.catalogue import Catalogue, Taken, added, less
from polystate.analysis.design.places import Place, most_units
from polystate.engine.budget import Budget
from polystate.engine.design import Amounts, undominated
from polystate.engine.stage import Floats
from polystate.errors import LimitError, option

_COPIES_AT_ONCE = 8


@dataclass(frozen=True, eq=False)
class Candidates:
    """For each candidate: how many it has of each option, its cost beyond the place's least, and
    the probability of each of the first states, under each entry of the cases and for each member.

    The last of these states stands for all from there up, which the system does not tell apart.
    """

    place: Place
    counts: NDArray[np.intp]
    costs: Sequence[Amounts]
    chances: Floats
    is_monotone: bool

    def taken(self, candidate: int) -> Taken:
        """The options that a candidate buys."""
        return tuple(np.repeat(np.arange(self.counts.shape[1]), self.counts[candidate]).tolist())

    def rows(self, entry: int, member: int) -> Floats:
        """Each candidate's probabilities of all the place's values."""
        missing = len(self.place.values) - self.chances.shape[-1]
        return np.pad(self.chances[:, entry, member], ((0, 0), (0, missing)))


@dataclass(frozen=True, eq=False)
class _Listed:
    """How many of each option some candidates have, and their `chances`."""

    counts: NDArray[np.intp]
    chances: Floats

    def at(self, rows: NDArray[np.intp]) -> "_Listed":
        return _Listed(self.counts[rows], self.chances[rows])


def candidates_of(
    place: Place, catalogue: Catalogue, firsts: Sequence[int], is_monotone: bool, budget: Budget
) -> Candidates:
    """The system tells only the states in `firsts` apart from the one before."""
    lister = _Lister(place, catalogue, firsts, is_monotone, budget)
    parts = list(lister.builds() if catalogue.choices[place.choice].units else lister.upgrades())
    listed = lister.best(_joined(parts), np.array(firsts[1:], np.intp) - 1)
    least = catalogue.least(place.choice)
    costs = [less(cost, least) for cost in lister.costs(listed.counts).tolist()]
    return Candidates(place, listed.counts, costs, listed.chances, is_monotone)


class _Lister:
    def __init__(
        self,
        place: Place,
        catalogue: Catalogue,
        firsts: Sequence[int],
        is_monotone: bool,
        budget: Budget,
    ) -> None:
        self._place, self._catalogue, self._budget = place, catalogue, budget
        self._choice, self._is_monotone = catalogue.choices[place.choice], is_monotone
        # A sum never comes down again, unless a unit can be negative.
        self._states = firsts[-1] + 1 if place.values[0] >= 0 else len(place.values)
        limits = added([catalogue.spare(), catalogue.least(place.choice)])
        costs = catalogue.costs[place.choice]
        kind = np.int64 if max(*limits, *map(max, costs)) < 1 << 62 else object
        self._costs, self._limits = np.array(costs, kind), np.array(limits, kind)
        self._known: dict[int, tuple[NDArray[np.intp], NDArray[np.intp]]] = {}

    def upgrades(self) -> Iterator[_Listed]:
        """To keep the component, and each option that the budget allows."""
        options = len(self._costs)
        counts = np.eye(options + 1, options, dtype=np.intp)
        listed = _Listed(counts, self._clamped(self._place.chances))
        yield listed.at(np.array([options, *self._affordable(counts[:-1])]))

    def builds(self) -> Iterator[_Listed]:
        """The builds of each number of units. One that is beaten is not built on."""
        assert self._choice.units
        least, options = self._choice.units[0], len(self._costs)
        listed = _Listed(np.eye(options, dtype=np.intp), self._clamped(self._place.chances))
        if not least:
            nothing = np.zeros_like(self._place.chances[:1])
            nothing[..., self._place.values.index(0)] = 1
            yield _Listed(0 * listed.counts[:1], self._clamped(nothing))
        listed = listed.at(self._affordable(listed.counts))
        for units in range(1, most_units(self._catalogue, self._place.choice) + 1):
            if units > 1:
                listed = self._with_one_more(listed)
            if self._choice.mix:
                listed = self.best(listed, np.arange(self._states - 1))
            if units >= least:
                yield listed

    def best(self, listed: _Listed, ends: NDArray[np.intp]) -> _Listed:
        """Those that no other beats on every resource and in stochastic order, cheapest first."""
        if not len(listed.counts):
            return listed
        # Ranks order amounts exactly, which floats might not.
        ranks = [np.unique(c, return_inverse=True)[1] for c in self.costs(listed.counts).T]
        at_most = listed.chances.cumsum(axis=-1)[..., ends].reshape(len(listed.counts), -1)
        sides = [at_most] if self._is_monotone else [at_most, -at_most]
        return listed.at(undominated(np.column_stack([*ranks, *sides]), self._budget))

    def costs(self, counts: NDArray[np.intp]) -> NDArray[Any]:
        """What each row of counts takes of each resource, exactly."""
        costs: NDArray[Any] = counts @ self._costs
        return costs

    def _affordable(self, counts: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.flatnonzero((self.costs(counts) <= self._limits).all(axis=1))

    def _clamped(self, chances: Floats) -> Floats:
        clamped: Floats = np.add.reduceat(chances, np.arange(self._states), axis=-1)
        return clamped

    def _with_one_more(self, listed: _Listed) -> _Listed:
        options = len(self._costs)
        if self._choice.mix:
            old, new = np.divmod(np.arange(len(listed.counts) * options), options)
        else:
            old, new = np.nonzero(listed.counts)
        counts = listed.counts[old] + np.eye(options, dtype=np.intp)[new]
        kept, _ = combinations(counts.T, len(counts))
        kept = kept[self._affordable(counts[kept])]
        old, new, shape = old[kept], new[kept], (len(kept), *listed.chances.shape[1:])
        if 8 * _COPIES_AT_ONCE * np.prod(shape) > self._budget.memory_limit:
            raise LimitError(
                f"the builds of {self._choice.component} are too many for the memory limit",
                "memory",
                f"Allow fewer units, set mix = false, or raise {option('limits.memory')}.",
            )
        chances = np.zeros(shape)
        for kind, unit in enumerate(self._place.chances):
            rows = np.flatnonzero(new == kind)
            before = listed.chances[old[rows]]
            after = np.zeros_like(before)
            for state in np.flatnonzero(unit.any(axis=(0, 1))).tolist():
                self._budget.check()
                targets, starts = self._moves(state)
                after[..., targets] += np.add.reduceat(before, starts, -1) * unit[..., state, None]
            chances[rows] = after
        return _Listed(counts[kept], chances)

    def _moves(self, state: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """With one more unit in this state: each state reached, and the first that leads there."""
        if state not in self._known:
            values = self._place.values
            join = partial(combined, self._choice.combine, values[state])
            top = self._states - 1
            targets = np.array([bisect_left(values, join(v), hi=top) for v in values[: top + 1]])
            self._known[state] = np.unique(targets, return_index=True)
        return self._known[state]


def _joined(parts: Sequence[_Listed]) -> _Listed:
    counts, chances = zip(*((part.counts, part.chances) for part in parts), strict=True)
    return _Listed(np.concatenate(counts), np.concatenate(chances))
