"""Counts and sums as sweeps: a dense table where totals lie close, else a list of those reached."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import prod

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats, Stage
from polystate.engine.tally import Steps, Tally, tally
from polystate.errors import LimitError
from polystate.model.numbers import Number

_LARGEST_TOTAL = 2**60
_WIDEST_ROW = 2**25
_SMALL_DIAGRAM = 200_000
_DENSE_ADVANTAGE = 40
"""About how many dense cells cost as much as one total in a sorted list."""
_BYTES_FOR_EACH_OUTCOME = 400


@dataclass(eq=False)
class CountingStage:
    """A `Stage` whose outcome depends on a few tallies. It keeps two layers of their table."""

    variables: tuple[int, ...]
    outcomes: int
    sweep: _kernel.CountingSweep
    cells: int
    _diagram: Diagram | None = field(default=None, repr=False)

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        # A diagram takes several scenarios in each step, which pays where rows are short.
        if probabilities.shape[1] >= 8 and self.cells < _SMALL_DIAGRAM:
            return self.diagram(budget).evaluate(probabilities, budget)
        return self.sweep.evaluate(probabilities, budget)

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        return self.sweep.conditionals(probabilities, weights, budget)

    def diagram(self, budget: Budget) -> Diagram:
        if self._diagram is None:
            self._diagram = Diagram(self.variables, self.sweep.diagram(budget))
        return self._diagram


def counting_stage(
    variables: Sequence[int], tallies: Sequence[Tally], table: Sequence[int], outcomes: int
) -> CountingStage:
    """A dense sweep. `table` has an outcome for each combination of the tallies' classes.

    A class is the number of thresholds reached, and the last tally's changes fastest.
    """
    widths = [counter.widths() for counter in tallies]
    # The widest counter goes last, where the kernel's loops run along it.
    order = sorted(range(len(tallies)), key=lambda index: sum(widths[index]))
    shaped = np.reshape(table, [len(counter.thresholds) + 1 for counter in tallies]).transpose(
        order
    )
    columns = [[addend for row in tallies[index].addends for addend in row] for index in order]
    sweep = _kernel.CountingSweep(
        [len(row) for row in tallies[0].addends],
        np.array(columns, np.int64).T.copy(),
        [tallies[index].thresholds for index in order],
        shaped.ravel().tolist(),
        outcomes,
    )
    cells = sum(map(prod, zip(*widths, strict=True)))
    return CountingStage(tuple(variables), outcomes, sweep, cells)


def stepped_sum(
    variables: Sequence[int],
    addends: Sequence[Sequence[Number]],
    steps: Steps,
    budget: Budget,
) -> Stage:
    """The stage whose outcome is the label of the total."""
    counter, outcomes = tally(addends, steps), max(1, *steps.labels) + 1
    if is_dense(counter):
        return counting_stage(variables, [counter], counter.labels, outcomes)
    layers, totals = _sparse_layers(counter, budget)
    labels = np.array(counter.labels)[
        np.searchsorted(np.array(counter.thresholds), totals, "right")
    ]
    return _closed(variables, layers, labels, outcomes, budget)


def whole_sum(
    variables: Sequence[int], addends: Sequence[Sequence[Number]], budget: Budget
) -> tuple[Stage, tuple[Number, ...]]:
    """The stage whose outcome is the total, with the totals that can occur."""
    counter = tally(addends)
    unclipped = replace(counter, thresholds=(0, counter.most[-1]))
    stage: Stage
    if is_dense(unclipped):
        totals = _reachable_totals(counter, budget)
        _check_outcomes(len(totals), budget)
        each = range(len(totals))
        stage = counting_stage(
            variables, [replace(counter, thresholds=totals[1:])], each, len(totals)
        )
    else:
        layers, last = _sparse_layers(unclipped, budget)
        _check_outcomes(len(last), budget)
        totals = last.tolist()
        stage = _closed(variables, layers, np.arange(len(totals)), len(totals), budget)
    return stage, tuple(map(counter.total, totals))


def is_dense(counter: Tally) -> bool:
    """Whether a table of all totals should beat a list of those that can occur."""
    widths = counter.widths()
    if counter.most[-1] >= _LARGEST_TOTAL or max(widths) > _WIDEST_ROW:
        return False
    listed, reached = 0, 1
    for width, row in zip(widths, counter.addends, strict=True):
        reached = min(width, reached * len(set(row)))
        listed += reached + 100
    return sum(widths) <= _DENSE_ADVANTAGE * listed


def _reachable_totals(counter: Tally, budget: Budget) -> list[int]:
    bits = 1
    for row in counter.addends:
        budget.check()
        before = bits
        for addend in set(row) - {0}:
            bits |= before << addend
    packed = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
    totals: list[int] = np.flatnonzero(np.unpackbits(packed, bitorder="little")).tolist()
    return totals


def _check_outcomes(count: int, budget: Budget) -> None:
    if count * _BYTES_FOR_EACH_OUTCOME > budget.memory_limit:
        raise LimitError(
            f"a sum has {count:,} different totals, too many for the memory limit", "memory"
        )


def _sparse_layers(counter: Tally, budget: Budget) -> tuple[list[np.ndarray], np.ndarray]:
    """For each layer, the place in the next of each total plus each addend; and the last totals."""
    kind = np.int64 if counter.most[-1] < _LARGEST_TOTAL else object
    totals = np.zeros(1, kind)
    layers, kept = [], 0
    for level, row in enumerate(counter.addends):
        budget.set_progress(level / len(counter.addends))
        budget.check()
        moves = len(totals) * len(row)
        kept += 12 * moves
        if kept + moves * (48 if kind is np.int64 else 160) > budget.memory_limit:
            raise LimitError("a sum has too many different totals for the memory limit", "memory")
        low, high = counter.window(level + 1)
        moved = np.minimum(np.maximum(np.array(row, kind)[:, None] + totals, low), high).ravel()
        # Each addend gives a rising run, and a stable sort only has to merge those.
        order = np.argsort(moved, kind="stable")
        budget.check()
        moved = moved[order]
        is_new = np.concatenate(([True], moved[1:] != moved[:-1]))
        places = np.empty(moves, np.uint32)
        places[order] = np.cumsum(is_new) - 1
        layers.append(places.reshape(len(row), -1).T.copy())
        totals = moved[is_new]
    return layers, totals


def _closed(
    variables: Sequence[int],
    layers: list[np.ndarray],
    labels: np.ndarray,
    outcomes: int,
    budget: Budget,
) -> Diagram:
    for layer in layers[:-1]:
        layer += outcomes
    layers[-1] = labels.astype(np.uint32)[layers[-1]]
    return Diagram.from_layers(variables, layers, outcomes, budget)
