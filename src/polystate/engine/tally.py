"""A sum of independent variables, scaled to the smallest whole numbers."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import gcd
from typing import NamedTuple

from polystate.model.numbers import Number, common_denominator, whole


class Threshold(NamedTuple):
    """A total passes it if it is at least `value`, or above it if `strict`."""

    value: Number
    strict: bool = False


@dataclass(frozen=True)
class Steps:
    """A function of a total: ``labels[i]`` where it passes i of the rising `thresholds`."""

    thresholds: Sequence[Threshold]
    labels: Sequence[int]

    def label(self, total: Number) -> int:
        return self.labels[bisect_right(self.thresholds, (total, False))]


@dataclass(frozen=True)
class Tally:
    """The user's total is ``base + unit * t``, where t sums one of the `addends` of each variable.

    Each variable's least addend is 0. The outcome is ``labels[i]`` where t reaches i `thresholds`.
    Each of those can be reached, and changes the outcome.
    """

    addends: Sequence[Sequence[int]]
    base: Number
    unit: Number
    thresholds: Sequence[int] = ()
    labels: Sequence[int] = (0,)

    @cached_property
    def most(self) -> list[int]:
        """The largest total before each variable, and after the last."""
        return [0, *accumulate(map(max, self.addends))]

    def window(self, level: int) -> tuple[int, int]:
        """The least and greatest totals before a variable that the outcome can tell apart."""
        if not self.thresholds:
            return 0, 0
        high = min(self.most[level], self.thresholds[-1])
        low = self.thresholds[0] - 1 - (self.most[-1] - self.most[level])
        return min(max(low, 0), high), high

    def widths(self) -> list[int]:
        """The size of the window after each variable."""
        if not self.thresholds:
            return [1] * len(self.addends)
        # As `window`, without a call for each variable.
        top, behind = self.thresholds[-1], self.most[-1] - self.thresholds[0] + 1
        highs = [most if most < top else top for most in self.most[1:]]
        lows = [most - behind if most > behind else 0 for most in self.most[1:]]
        return [high - low + 1 if low < high else 1 for low, high in zip(lows, highs, strict=True)]

    def total(self, scaled: int) -> Number:
        return whole(self.base + self.unit * scaled)


def tally(addends: Sequence[Sequence[Number]], steps: Steps | None = None) -> Tally:
    """Scale a sum that has one addend for each state of each variable."""
    # Most variables of a long sum are alike, so each distinct row is scaled once.
    given = list(map(tuple, addends))
    counts = Counter(given)
    scale = common_denominator(addend for row in counts for addend in row)
    raised = {
        row: [int((addend - low) * scale) for addend in row] for row in counts for low in [min(row)]
    }
    factor = gcd(*{addend for row in raised.values() for addend in row}) or 1
    scaled = {row: [addend // factor for addend in above] for row, above in raised.items()}
    rows = [scaled[row] for row in given]
    base = whole(sum(min(row) * count for row, count in counts.items()))
    unit = whole(Fraction(factor, scale))
    if steps is None:
        return Tally(rows, base, unit)

    most = sum(map(max, rows))
    starts = {0: steps.labels[0]}
    for (threshold, strict), label in zip(steps.thresholds, steps.labels[1:], strict=True):
        start = (threshold - base) // unit + 1 if strict else -((base - threshold) // unit)
        if start <= most:
            starts[max(start, 0)] = label
    thresholds, labels = [], [starts.pop(0)]
    for start, label in starts.items():
        if label != labels[-1]:
            thresholds.append(start)
            labels.append(label)
    return Tally(rows, base, unit, thresholds, labels)
