"""The risk and the shortfall of a few independent supplies, against needs on each set of them.

With needs n(A), the shortfall is the greatest n(A) - sum(A) over all sets A of supplies. A value x
of one supply leaves the others the needs max(n(A), n(A + it) - x), so supplies are summed out one
by one. The last takes a look-up, since the shortfall is piecewise linear in it. So do the last
two, in a table of prefix sums, if they can stand in for each other as sources do.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod
from threading import Lock
from typing import Any

import numpy as np

from polystate.analysis.cluster.threads import in_parallel
from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.model.cases import Indices

_CACHED = 1 << 14
_CELLS_TO_A_TASK = 1 << 21
# Floats that stand for fractions may be out of order by this much.
_ROUNDING = 1e-9


class Supply:
    """A distribution over whole amounts from 0 up, with sums for every whole need k."""

    def __init__(self, amounts: Indices, probabilities: Floats) -> None:
        self.amounts, self.probabilities = amounts, probabilities
        self.dense = np.bincount(amounts, probabilities)
        self.below = np.concatenate([[0.0], np.cumsum(self.dense)])
        self.above = np.concatenate([np.cumsum(self.dense[::-1])[::-1], [0.0]])
        self.short_before = np.concatenate([[0.0], np.cumsum(self.below[:-1])])

    def place(self, needs: Floats) -> Indices:
        """The least whole amount that meets each need, or one more than there can be."""
        return np.ceil(needs).clip(0, len(self.dense)).astype(np.intp)

    def shortfall(self, needs: Floats) -> Floats:
        place = self.place(needs)
        found: Floats = self.short_before[place] + (needs - (place - 1)) * self.below[place]
        return found


class Supplies:
    """Some supplies, best the largest last. Needs have a row for each set, the first supply being
    the highest bit of its number, and a column for each load. No need falls as its set grows.
    """

    def __init__(self, supplies: Sequence[Supply], loads: int, budget: Budget) -> None:
        self._supplies = supplies
        sizes = [len(supply.amounts) for supply in supplies]
        spans = [len(supply.dense) for supply in supplies]
        self._has_table = uses_table(sizes, spans, loads, budget)
        self._cells = prod(sizes[: -2 if self._has_table else -1])

    def expected(self, needs: Floats, budget: Budget, client: Any, *, shortfall: bool) -> Floats:
        """For each load: the expected shortfall, or else, from whole needs, failure and success."""
        distinct, places = np.unique(needs, axis=1, return_inverse=True)
        width = max(_CELLS_TO_A_TASK // self._cells, 1)
        parts = [(distinct[:, i : i + width], shortfall) for i in range(0, len(distinct.T), width)]
        if self._has_table and client is None:
            self._table.prepare(shortfall, budget)
        found = np.hstack(list(in_parallel(client, Supplies._task, self, parts, budget)))
        return found[:, places.ravel()]

    def given_first(self, needs: Floats, weights: Floats, budget: Budget) -> Floats:
        """Failure and success given each amount of the first supply, summed over weighted loads."""
        distinct, places = np.unique(needs, axis=1, return_inverse=True)
        merged = np.bincount(places.ravel(), weights)
        found = np.zeros((2, len(self._supplies[0].amounts)))
        for loads, table in self._by_amount(distinct, 0, False, budget):
            found += np.einsum("kla,l->ka", table, merged[loads])
        return found

    def _task(self, part: tuple[Floats, bool], budget: Budget) -> Floats:
        return self._from(0, *part, budget)

    @cached_property
    def _table(self) -> "_Pair":
        return _Pair(*self._supplies[-2:])

    def _from(self, first: int, needs: Floats, shortfall: bool, budget: Budget) -> Floats:
        left = self._supplies[first:]
        if not left:
            return needs if shortfall else np.array([needs[0] > 0, needs[0] <= 0], float)
        if len(left) == 1:
            if shortfall:
                return np.array([needs[0] + left[0].shortfall(needs[1] - needs[0])])
            place, is_open = left[0].place(needs[1]), needs[0] <= 0
            return np.array(
                [np.where(is_open, left[0].below[place], 1), is_open * left[0].above[place]]
            )
        if len(left) == 2 and self._has_table:
            if not shortfall:
                return self._table.sides(needs, budget)
            if (needs[3] - needs[1] >= needs[2] - needs[0] - _ROUNDING).all():
                return self._table.shortfall(needs, budget)[None]
        tables = self._by_amount(needs, first, shortfall, budget)
        return np.hstack([np.einsum("kla,a->kl", t, left[0].probabilities) for _, t in tables])

    def _by_amount(
        self, needs: Floats, first: int, shortfall: bool, budget: Budget
    ) -> Iterator[tuple[slice, Floats]]:
        """For a few loads at a time, the figures given each amount of one supply."""
        amounts, half = self._supplies[first].amounts.astype(float), len(needs) // 2
        width = max(_CACHED // len(amounts), 1)
        for start in range(0, needs.shape[1], width):
            budget.check()
            loads = slice(start, start + width)
            rest = np.maximum(needs[:half, loads, None], needs[half:, loads, None] - amounts)
            found = self._from(first + 1, rest.reshape(half, -1), shortfall, budget)
            yield loads, found.reshape(len(found), -1, len(amounts))


def uses_table(sizes: Sequence[int], spans: Sequence[int], loads: int, budget: Budget) -> bool:
    """Whether a table for the last two of some supplies fits, and saves more than it costs."""
    if len(sizes) < 3:
        return False
    cells = spans[-2] * (spans[-2] + spans[-1])
    return 20 * cells < budget.memory_limit and cells < 4 * loads * prod(sizes[:-1])


class _Pair:
    """Two supplies X and Y, which must reach the needs (none, Y, X, X + Y)."""

    def __init__(self, x: Supply, y: Supply) -> None:
        self._x, self._y, self._width = x, y, len(x.dense) + len(y.dense)
        self._tables: list[Floats] = []
        self._building = Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Pair, (self._x, self._y)

    def prepare(self, shortfall: bool, budget: Budget) -> list[Floats]:
        """Entry (j, k) sums, over X below j, Y's risk at k - X or its shortfall at 1 less."""
        needs = np.arange(-len(self._x.dense), self._width, dtype=float)
        curves = self._y.below[self._y.place(needs)], self._y.shortfall(needs - 1)
        with self._building:
            for curve in curves[len(self._tables) : 1 + shortfall]:
                table = np.zeros((len(self._x.dense) + 1, self._width))
                for amount, chance in enumerate(self._x.dense.tolist()):
                    budget.check()
                    shifted = curve[len(self._x.dense) - amount :][: self._width]
                    np.add(table[amount], chance * shifted, out=table[amount + 1])
                self._tables.append(table.ravel())
        return self._tables

    def sides(self, needs: Floats, budget: Budget) -> Floats:
        """Failure and success. The latter is a complement, so a tiny one has few digits."""
        x, y, (none, of_y, of_x, both) = self._x, self._y, needs
        risks = self._tables[0] if self._tables else self.prepare(False, budget)[0]
        low, high, start, end = self._range(of_x, both - of_y, both)
        down = x.below[low] + (risks[end] - risks[start]) + x.above[high] * y.below[y.place(of_y)]
        is_open = (
            (none <= 0) & (low < len(x.dense)) & (of_y < len(y.dense)) & (both < self._width - 1)
        )
        down = np.where(is_open, np.minimum(down, 1), 1)
        return np.array([down, 1 - down])

    def shortfall(self, needs: Floats, budget: Budget) -> Floats:
        """X is first too low by itself, then shares the need with Y, and last leaves Y its own."""
        x, y, (none, of_y, of_x, both) = self._x, self._y, needs
        risks, shorts = self._tables if self._tables[1:] else self.prepare(True, budget)
        joint = both - none
        low, high, start, end = self._range(of_x - none, both - of_y, joint)
        beyond = joint - (start - low * self._width - 1)
        found: Floats = (
            none
            + x.shortfall(of_x - none)
            + x.below[low] * y.shortfall(both - of_x)
            + (shorts[end] - shorts[start])
            + beyond * (risks[end] - risks[start])
            + x.above[high] * y.shortfall(of_y - none)
        )
        return found

    def _range(self, first: Floats, last: Floats, joint: Floats) -> tuple[Indices, ...]:
        """The amounts of X between which the joint need binds, and their entries in a table."""
        low = self._x.place(first)
        high = np.maximum(self._x.place(last), low)
        column = np.ceil(joint).clip(0, self._width - 1).astype(np.intp)
        return low, high, low * self._width + column, high * self._width + column
