"""Many demands held against one distribution, by sums that are taken once."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from polystate.analysis.cases.distinct import Numbers, as_numbers
from polystate.model.cases import Column, Indices
from polystate.model.numbers import Number

KEYS = (0, 1, None)
"""Failure, success and the shortfall."""


class Thresholds:
    """A demand for each row. Meeting it exactly is success."""

    def __init__(self, demands: Column[Number]) -> None:
        self._demands, self._floats = demands, as_numbers(demands.entries)
        self._lowest: Indices | None = None

    def lowest_meeting(self, values: Sequence[Number]) -> Indices:
        """For each row, the first of the rising values that meets it. They are always the same."""
        if self._lowest is None:
            rounded = as_numbers(values)
            places = rounded.searchsorted(self._floats)
            # Floats order two numbers rightly, unless both round to the same.
            for entry in np.flatnonzero(rounded.take(places, mode="clip") == self._floats).tolist():
                places[entry] = bisect_left(values, self._demands.entries[entry])
            self._lowest = places[self._demands.codes]
        return self._lowest

    def figures(
        self, values: Sequence[Number], table: Numbers, rows: slice, columns: Indices
    ) -> Numbers:
        """A figure for each of `KEYS`, each of some rows and each scenario.

        `table` has the probability of each value, column and scenario, and `columns` those of the
        rows. No term is negative, so small figures keep their digits.
        """
        exact, zero = table.dtype == object, 0 * table[:1]
        below = np.concatenate([zero, np.cumsum(table, axis=0)])
        above = np.concatenate([np.cumsum(table[::-1], axis=0)[::-1], zero])
        # The shortfall grows in a straight line from each value to the next.
        levels = as_numbers(values, exact=exact)
        gains = np.diff(levels)[:, None, None] * below[1:-1]
        short = np.concatenate([zero, zero, np.cumsum(gains, axis=0)])
        places, codes = self.lowest_meeting(values)[rows], self._demands.codes[rows]
        if exact:
            demands = as_numbers((self._demands.entries[code] for code in codes), exact=True)
        else:
            demands = self._floats[codes]
        beyond, down = (
            (demands - levels[np.maximum(places - 1, 0)])[:, None],
            below[places, columns],
        )
        return np.array([down, above[places, columns], short[places, columns] + beyond * down])
