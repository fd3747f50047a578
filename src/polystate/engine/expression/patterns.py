"""Modules that have a better method than a general apply: sums, counts, extremes and vectors."""

from collections.abc import Sequence
from itertools import product
from math import prod

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.counting import counting_stage, is_dense, stepped_sum, whole_sum
from polystate.engine.expression.assembly import BINARY
from polystate.engine.expression.gates import Fixed, Fold, Gate, Junction, Leaf, Total, postorder
from polystate.engine.extremes import extreme_stage
from polystate.engine.stage import Stage
from polystate.engine.tally import Steps, Tally, Threshold, tally
from polystate.model.numbers import Number, whole

Solved = tuple[Stage, tuple[Number, ...]]
"""A stage, and the value that each of its outcomes stands for."""

_FEW_VARIABLES = 24
_MOST_COUNTS = 5
_MOST_CLASSES = 4096
_MANY_TERMS = 64
_MANY_VALUES = 32
_MOST_CELLS_TO_A_LITERAL = 20


def special_stage(gates: Sequence[Gate], arities: Sequence[int], budget: Budget) -> Solved | None:
    """A module, from its gates in postorder, by the first special method that fits it."""
    root = gates[-1]
    if isinstance(root, Total) and (leaves := _own_leaves(root)):
        variables = [leaf.variable for leaf in leaves]
        addends = root.addends([leaf.values for leaf in leaves])
        if root.steps is None:
            return whole_sum(variables, addends, budget)
        return stepped_sum(variables, addends, root.steps, budget), BINARY
    found = _extreme(root, budget) or _vectors(root, arities, budget)
    return found or (_counts(root, arities) if Total in map(type, gates) else None)


def _own_leaves(gate: Gate) -> list[Leaf]:
    """The operands if they are leaves of different variables, else none."""
    leaves = [operand for operand in gate.operands if isinstance(operand, Leaf)]
    return leaves if len({leaf.variable for leaf in leaves}) == len(gate.operands) else []


def _extreme(root: Gate, budget: Budget) -> Solved | None:
    """The minimum or maximum of constants and of many different variables, or of many values."""
    if not isinstance(root, Fold) or root.operation not in (min, max):
        return None
    leaves = _own_leaves(Gate([gate for gate in root.operands if not isinstance(gate, Fixed)]))
    rows = [leaf.values for leaf in leaves]
    has_many_values = len(set().union(*rows)) >= _MANY_VALUES
    if not has_many_values and len(rows) < _MANY_TERMS:
        return None
    constants = [gate.number for gate in root.operands if isinstance(gate, Fixed)]
    variables = [leaf.variable for leaf in leaves]
    stage, values = extreme_stage(variables, rows, constants, greatest=root.operation is max)
    return stage if has_many_values else stage.diagram(budget), values


def _vectors(root: Gate, arities: Sequence[int], budget: Budget) -> Solved | None:
    """A long sum of products (or product of sums) of literals that all rise, or all fall."""
    if not isinstance(root, Junction) or len(root.operands) < _MANY_TERMS:
        return None
    columns: dict[int, int] = {}
    cells: list[tuple[int, int, tuple[Number, ...]]] = []
    for row, term in enumerate(root.operands):
        is_term = isinstance(term, Junction) and term.deciding != root.deciding
        leaves = [term] if isinstance(term, Leaf) else _own_leaves(term) if is_term else []
        if not leaves:
            return None
        cells += [(row, columns.setdefault(x.variable, len(columns)), x.values) for x in leaves]
    if len(root.operands) * len(columns) > _MOST_CELLS_TO_A_LITERAL * len(cells):
        return None

    # A term decides the root where each of its literals has the root's deciding value.
    shapes = {values: [v == root.deciding for v in values] for _, _, values in cells}
    for reverse in (False, True):
        if all(met == sorted(met, reverse=reverse) for met in shapes.values()):
            break
    else:
        return None
    from polystate.engine.vectors import paths_diagram

    rows = np.zeros((len(root.operands), len(columns)), np.uint16)
    for row, column, values in cells:
        rows[row, column] = shapes[values].count(False)
    variables = list(columns)
    diagram = paths_diagram(rows, [arities[variable] for variable in variables], budget)
    diagram = diagram.relabelled([1 - root.deciding, root.deciding], 2, budget, reverse=reverse)
    return type(diagram)(tuple(variables[i] for i in diagram.variables), diagram.core), BINARY


def _counts(root: Gate, arities: Sequence[int]) -> Solved | None:
    """Any function of a few counts or thresholds over many shared variables."""

    def is_count(gate: Gate) -> bool:
        is_test = isinstance(gate, Junction) or (isinstance(gate, Total) and gate.steps is not None)
        return is_test and bool(_own_leaves(gate))

    above = list(postorder(root, lambda gate: () if is_count(gate) else gate.operands))
    counts = [gate for gate in above if is_count(gate) or isinstance(gate, Leaf)]
    if len(counts) > _MOST_COUNTS or not any(isinstance(gate, Total) for gate in counts):
        return None
    if any(isinstance(gate, Leaf) and not set(gate.values) <= {0, 1} for gate in counts):
        return None
    sums = [_as_sum(gate) for gate in counts]
    variables = list(dict.fromkeys(leaf.variable for gate in sums for leaf in _own_leaves(gate)))
    if len(variables) <= _FEW_VARIABLES:
        return None
    tallies = [_spread_tally(gate, variables, arities) for gate in sums]
    if not all(map(is_dense, tallies)) or prod(len(t.labels) for t in tallies) > _MOST_CLASSES:
        return None

    results = []
    for labels in product(*(counter.labels for counter in tallies)):
        known: dict[Gate, Number] = dict(zip(counts, labels, strict=True))
        for gate in above:
            if isinstance(gate, Fixed):
                known[gate] = gate.number
            elif gate not in known:
                known[gate] = whole(gate.value([known[operand] for operand in gate.operands]))
        results.append(known[root])
    values = BINARY if set(results) <= {0, 1} else tuple(sorted(set(results)))
    table = [values.index(result) for result in results]
    return counting_stage(variables, tallies, table, len(values)), values


def _as_sum(gate: Gate) -> Total:
    if isinstance(gate, Total):
        return gate
    operands = gate.operands or [gate]
    needed = len(operands) if isinstance(gate, Junction) and not gate.deciding else 1
    return Total(operands, [1] * len(operands), 0, Steps([Threshold(needed)], [0, 1]))


def _spread_tally(gate: Total, variables: Sequence[int], arities: Sequence[int]) -> Tally:
    leaves = _own_leaves(gate)
    rows = gate.addends([leaf.values for leaf in leaves])
    own = {leaf.variable: row for leaf, row in zip(leaves, rows, strict=True)}
    return tally([own.get(v) or [0] * arities[v] for v in variables], gate.steps)
