"""Bounds on thresholds of sums, whose addends are rounded down and up to ever finer units."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import expm1, fsum, log1p, prod

import numpy as np

from polystate.engine.bounds.rounding import UNKNOWN, Pair, Rounding, intersection
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.counting import stepped_sum
from polystate.engine.expression.gates import Gate, Junction, Leaf, Negation, Total
from polystate.engine.stage import Floats
from polystate.engine.tally import Steps, Tally, Threshold, tally

_FIRST_CELLS = 2**22


def sum_bounds(
    root: Gate, arities: tuple[int, ...], probabilities: Floats, budget: Budget
) -> Iterator[Bracket]:
    """For one threshold, or an AND or OR of thresholds that all rise with the components.

    For any other gate there are none. Such thresholds are positively correlated (Harris 1960),
    so all hold at least as often as if they were independent, and no more often than any one.
    """
    gates, deciding = (root.operands, root.deciding) if isinstance(root, Junction) else ([root], 0)
    sums = [found for gate in gates if (found := _threshold(gate))]
    if len(sums) < len(gates) or (len(sums) > 1 and not all(_rises(t) for _, t in sums)):
        return
    rounding = Rounding(probabilities)
    for turn in count():
        units = [t.most[-1] * len(t.addends) // (_FIRST_CELLS << turn) + 1 for _, t in sums]
        sides = []
        for (variables, counter), unit in zip(sums, units, strict=True):
            ends = [
                Computation(arities, (stepped_sum(variables, *rounded, budget),), (0, 1)).evaluate(
                    probabilities[:, None], budget
                )
                for rounded in _rounded(counter, unit)
            ]
            sides.append([(min(row), max(row)) for row in np.hstack(ends).tolist()])
        decided = rounding.outward(*_any([side[deciding] for side in sides]))
        undecided = rounding.outward(*_all([side[1 - deciding] for side in sides]))
        pairs = (decided, undecided) if deciding else (undecided, decided)
        yield intersection(Bracket(*pairs), UNKNOWN)
        if max(units) == 1:
            return


def _threshold(gate: Gate) -> tuple[list[int], Tally] | None:
    """The variables and the tally, if the gate compares a sum of components with one number."""
    negated = isinstance(gate, Negation)
    gate = gate.operands[0] if negated else gate
    if not isinstance(gate, Total) or gate.steps is None:
        return None
    leaves = [operand for operand in gate.operands if isinstance(operand, Leaf)]
    variables = [leaf.variable for leaf in leaves]
    if len(set(variables)) < len(gate.operands):
        return None
    steps = Steps(gate.steps.thresholds, [label ^ negated for label in gate.steps.labels])
    counter = tally(gate.addends([leaf.values for leaf in leaves]), steps)
    return (variables, counter) if len(counter.thresholds) == 1 else None


def _rises(counter: Tally) -> bool:
    return counter.labels[1] == 1 and all(list(row) == sorted(row) for row in counter.addends)


def _rounded(counter: Tally, unit: int) -> Iterator[tuple[list[list[int]], Steps]]:
    steps = Steps([Threshold(Fraction(counter.thresholds[0], unit))], counter.labels)
    for extra in {0, unit - 1}:
        yield [[(addend + extra) // unit for addend in row] for row in counter.addends], steps


def _all(events: Sequence[Pair]) -> Pair:
    return prod(low for low, _ in events), min(high for _, high in events)


def _any(events: Sequence[Pair]) -> Pair:
    highs = [high for _, high in events]
    most = 1.0 if max(highs) == 1 else -expm1(fsum(log1p(-high) for high in highs))
    return max(low for low, _ in events), most
