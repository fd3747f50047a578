"""Expressions, k-out-of-n systems and tables as gates."""

from collections.abc import Sequence
from math import prod

from polystate.engine.budget import Budget
from polystate.engine.expression.gates import Fold, Gate, Total
from polystate.engine.expression.lowering import lower
from polystate.engine.expression.simplification import junction, leaf, total
from polystate.engine.tally import Steps, Threshold
from polystate.model.expression import Not
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import Formula, KOutOfN, Table


def formula_gate(model: Model, formula: Formula, budget: Budget) -> Gate:
    """The gate whose value is the system's."""
    expression = Not((formula.expression,)) if formula.failure else formula.expression
    if model.demand is not None:
        expression = expression >= model.demand
    return lower(expression, model.indices, budget)


def k_out_of_n_gate(model: Model, structure: KOutOfN, budget: Budget) -> Gate:
    """The gate whose value is the system's."""
    levels = range(1, len(structure.k) + 1)
    every = structure.rule == "every-level"
    demand = 1 if structure.single and model.demand is None else model.demand
    if demand is not None:
        if not 0 < demand <= len(levels):
            return junction([], int(demand > 0))
        wanted = [j for j in levels if (j - 1 < demand if every else j >= demand)]
        if structure.rule == "weighted":
            wanted = [min(wanted, key=lambda j: structure.k[j - 1])]
        return junction([_reaches(model, structure, j, budget) for j in wanted], int(not every))
    tests = [_reaches(model, structure, level, budget) for level in levels]
    if every:
        for i in range(1, len(tests)):
            tests[i] = junction(tests[i - 1 : i + 1], 0)
    return Fold([total([term], None) for term in zip(levels, tests, strict=True)], max)


def table_gate(model: Model, table: Table) -> tuple[Gate, Sequence[Number]]:
    """A gate that finds the state's cell, and the value that each of its labels stands for."""
    demand = model.demand
    cells = table.values if demand is None else [int(value >= demand) for value in table.values]
    values = sorted(set(cells)) if demand is None else [0, 1]
    labels = {value: label for label, value in enumerate(values)}
    changes = [place for place in range(1, len(cells)) if cells[place] != cells[place - 1]]
    steps = Steps(
        [Threshold(place) for place in changes], [labels[cells[i]] for i in (0, *changes)]
    )
    digits = [leaf(index, tuple(range(arity))) for index, arity in enumerate(model.arities)]
    strides: list[Number] = [prod(model.arities[index + 1 :]) for index in range(len(digits))]
    return Total(digits, strides, 0, steps), values


def _reaches(model: Model, structure: KOutOfN, level: int, budget: Budget) -> Gate:
    """Whether a level's count, or the weighted sum, reaches its k."""
    budget.check()
    rows = [component.values for component in model.components]
    if structure.rule != "weighted":
        rows = [tuple(int(value >= level) for value in row) for row in rows]
    terms = ((1, leaf(index, row)) for index, row in enumerate(rows))
    return total(terms, Steps([Threshold(structure.k[level - 1])], [0, 1]))
