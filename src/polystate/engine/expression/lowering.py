"""An expression into gates: chains flattened, sums gathered, thresholds pushed inward."""

from collections.abc import Callable, Mapping
from functools import partial
from math import prod
from operator import itemgetter, mul
from typing import TypeAlias

from polystate.engine.budget import Budget
from polystate.engine.expression.gates import Fixed, Fold, Gate, Run, Switch
from polystate.engine.expression.simplification import (
    collapsed,
    junction,
    leaf,
    literal,
    negation,
    total,
)
from polystate.engine.tally import Steps, Threshold
from polystate.model import expression as ex
from polystate.model.numbers import Number

Recipe: TypeAlias = tuple[list[ex.Expression], Callable[[list[Gate]], Gate]]
"""The expressions to lower first, and what to make of their gates."""

_MIRRORED = {">=": "<=", ">": "<", "<=": ">=", "<": ">", "==": "==", "!=": "!="}


def lower(root: ex.Expression, indices: Mapping[str, int], budget: Budget) -> Gate:
    """The gate of an expression, in which a component is the variable ``indices[name]``."""
    recipes = _Recipes(root)
    gates: dict[ex.Expression, Gate] = {}
    waiting: list[tuple[ex.Expression, Recipe | None]] = [(root, None)]
    while waiting:
        node, recipe = waiting.pop()
        if recipe:
            budget.check()
            gates[node] = recipe[1]([gates[part] for part in recipe[0]])
        elif node not in gates:
            recipe = recipes.of(node) if node.operands else ([node], itemgetter(0))
            waiting.append((node, recipe))
            for part in recipe[0]:
                if part.operands:
                    waiting.append((part, None))
                elif part in gates:
                    continue
                elif type(part) is ex.Literal:
                    own = part.component
                    gates[part] = literal(indices[own.name], part.states, len(own.values))
                else:
                    gates[part] = _simple(part, indices)
    return gates[root]


def _simple(node: ex.Expression, indices: Mapping[str, int]) -> Gate:
    match node:
        case ex.Value(component=component):
            return leaf(indices[component.name], component.values)
        case ex.Constant(number=number):
            return Fixed([], number)
        case ex.Truth(holds=holds):
            return Fixed([], int(holds))
        case ex.Symmetric(counts=counts):
            return Fixed([], counts & 1)
    return Fixed([], int(isinstance(node, ex.And | ex.Times)))


class _Recipes:
    def __init__(self, root: ex.Expression) -> None:
        self._shared = _shared_parts(root)
        self._tests: dict[tuple[int, str, Number], ex.Expression] = {}

    def of(self, node: ex.Expression) -> Recipe:
        if connective := _CONNECTIVES.get(type(node)):
            return self._chain(node), connective
        operands = list(node.operands)
        match node:
            case ex.Not():
                return operands, lambda gates: negation(gates[0])
            case ex.Symmetric(counts=counts):
                return self._symmetric(operands, counts)
            case ex.Consecutive(length=length):
                return operands, lambda gates: collapsed(Run(gates, length))
            case ex.Comparison(relation=relation):
                return self._comparison(operands[0], operands[1], relation)
            case ex.Choice():
                return operands, _switch
            case ex.Sum():
                return self._linear([(1, operand) for operand in operands], None)
        if scaled := _scaled(node):
            return self._linear([scaled], None)
        operation = mul if isinstance(node, ex.Times) else _EXTREMES[type(node)]
        return self._chain(node), lambda gates: collapsed(Fold(gates, operation))

    def _chain(self, node: ex.Expression) -> list[ex.Expression]:
        """The operands, with those of the same kind opened up unless something else shares them."""
        found, waiting, kind = [], list(node.operands), type(node)
        while waiting:
            part = waiting.pop()
            if type(part) is kind and part not in self._shared:
                waiting += part.operands
            else:
                found.append(part)
        return found[::-1]

    def _linear(self, terms: list[tuple[Number, ex.Expression]], steps: Steps | None) -> Recipe:
        coefficients, parts = [], []
        waiting = [(coefficient, part, True) for coefficient, part in reversed(terms)]
        while waiting:
            coefficient, part, outermost = waiting.pop()
            # A shared sum is opened at the top alone, which cannot multiply the work.
            is_open = part not in self._shared or (outermost and steps is not None)
            if is_open and isinstance(part, ex.Sum):
                waiting.extend((coefficient, inner, False) for inner in reversed(part.operands))
            elif is_open and (scaled := _scaled(part)):
                waiting.append((coefficient * scaled[0], scaled[1], False))
            else:
                coefficients.append(coefficient)
                parts.append(part)
        return parts, lambda gates: total(zip(coefficients, gates, strict=True), steps)

    def _symmetric(self, operands: list[ex.Expression], counts: int) -> Recipe:
        holds = [int(bit) for bit in reversed(f"{counts:0{len(operands) + 1}b}")]
        changes = [i for i in range(1, len(operands) + 1) if holds[i] != holds[i - 1]]
        if changes in ([1], [len(operands)]) and not holds[0]:
            return operands, partial(junction, deciding=int(changes == [1]))
        steps = Steps([Threshold(count) for count in changes], [holds[i] for i in (0, *changes)])
        return operands, lambda gates: total(((1, gate) for gate in gates), steps)

    def _comparison(self, left: ex.Expression, right: ex.Expression, relation: str) -> Recipe:
        if isinstance(left, ex.Constant):
            left, right, relation = right, left, _MIRRORED[relation]
        if isinstance(right, ex.Constant):
            if isinstance(left, ex.Value):
                holds, values = ex.RELATIONS[relation], left.component.values
                states = sum(holds(value, right.number) << i for i, value in enumerate(values))
                return [ex.Literal((), left.component, states)], itemgetter(0)
            if isinstance(left, ex.Choice):
                branches = [self._test(branch, relation, right) for branch in left.operands[1:]]
                return [left.operands[0], *branches], _switch
            if type(left) in _EXTREMES and relation[0] in "<>":
                tests = [self._test(part, relation, right) for part in self._chain(left)]
                deciding = isinstance(left, ex.Maximum) == (relation[0] == ">")
                return tests, partial(junction, deciding=int(deciding))
        labels = [int(ex.RELATIONS[relation](sign, 0)) for sign in (-1, 0, 1)]
        return self._linear(
            [(1, left), (-1, right)], Steps([Threshold(0), Threshold(0, True)], labels)
        )

    def _test(self, part: ex.Expression, relation: str, limit: ex.Constant) -> ex.Expression:
        key = (id(part), relation, limit.number)
        return self._tests.setdefault(key, ex.Comparison((part, limit), relation))


_EXTREMES: dict[type, Callable[[Number, Number], Number]] = {ex.Minimum: min, ex.Maximum: max}
_CONNECTIVES: dict[type, Callable[[list[Gate]], Gate]] = {
    ex.And: partial(junction, deciding=0),
    ex.Or: partial(junction, deciding=1),
}


def _shared_parts(root: ex.Expression) -> set[ex.Expression]:
    """The nodes, leaves aside, that are an operand more than once."""
    seen, shared, inner = set(), set(), [root]
    for node in inner:
        for part in node.operands:
            if not part.operands:
                continue
            if part in seen:
                shared.add(part)
            else:
                seen.add(part)
                inner.append(part)
    return shared


def _scaled(node: ex.Expression) -> tuple[Number, ex.Expression] | None:
    """A product of constants and one other factor, as (their product, that factor)."""
    if not isinstance(node, ex.Times):
        return None
    others = [part for part in node.operands if not isinstance(part, ex.Constant)]
    if len(others) != 1:
        return None
    return prod(part.number for part in node.operands if isinstance(part, ex.Constant)), others[0]


def _switch(gates: list[Gate]) -> Gate:
    if isinstance(gates[0], Fixed):
        return gates[1] if gates[0].number else gates[2]
    return collapsed(Switch(gates))
