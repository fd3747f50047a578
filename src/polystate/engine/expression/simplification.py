"""Constructors of gates that fold constants and collapse whatever depends on one variable."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import add, and_, or_
from typing import Any

from polystate.engine.expression.gates import Fixed, Gate, Junction, Leaf, Negation, Total
from polystate.engine.tally import Steps
from polystate.model.numbers import Number, whole

# Shared, since a long model has a literal for each component.
_NO_OPERANDS: list[Gate] = []


def leaf(variable: int, values: tuple[Number, ...]) -> Gate:
    """A function of one variable, or a constant."""
    return Fixed([], values[0]) if len(set(values)) == 1 else Leaf([], variable, values)


def literal(variable: int, states: int, arity: int) -> Gate:
    """The condition that a variable is in one of the states whose bits are set."""
    if 0 < states < (1 << arity) - 1:
        return Leaf(_NO_OPERANDS, variable, _bits(states, arity))
    return leaf(variable, _bits(states, arity))


@lru_cache(256)
def _bits(states: int, arity: int) -> tuple[Number, ...]:
    return tuple([states >> state & 1 for state in range(arity)])


def collapsed(gate: Gate) -> Gate:
    """The gate, or a leaf or constant if it reads one variable at most, and that directly."""
    first: Leaf | None = None
    for operand in gate.operands:
        if isinstance(operand, Leaf):
            first = first or operand
            if operand.variable != first.variable:
                return gate
        elif not isinstance(operand, Fixed):
            return gate
    states = len(first.values) if first else 1
    columns = [_column(operand, states) for operand in gate.operands]
    rows = zip(*columns, strict=True) if columns else [()]
    return leaf(first.variable if first else 0, tuple(whole(gate.value(row)) for row in rows))


def negation(operand: Gate) -> Gate:
    """NOT."""
    return operand.operands[0] if isinstance(operand, Negation) else collapsed(Negation([operand]))


def junction(operands: Iterable[Gate], deciding: int) -> Gate:
    """OR where `deciding` is 1, and AND where it is 0."""
    kept = list(operands)
    if len({gate.variable if type(gate) is Leaf else gate for gate in kept}) < len(kept):
        kept = _merged(dict.fromkeys(kept), or_ if deciding else and_)
    if Fixed in map(type, kept):
        if any(isinstance(gate, Fixed) and gate.number == deciding for gate in kept):
            return Fixed([], deciding)
        kept = [gate for gate in kept if not isinstance(gate, Fixed)]
    if len(kept) > 1:
        return Junction(kept, deciding)
    return kept[0] if kept else Fixed([], 1 - deciding)


def total(terms: Iterable[tuple[Number, Gate]], steps: Steps | None) -> Gate:
    """The sum of coefficients times gates, or a condition on it."""
    coefficients: dict[Gate, Number] = {}
    simple: list[Gate] = []
    for coefficient, gate in terms:
        if isinstance(gate, Fixed):
            simple.append(Fixed([], coefficient * gate.number))
        elif not isinstance(gate, Leaf):
            coefficients[gate] = coefficients.get(gate, 0) + coefficient
        elif coefficient == 1:
            simple.append(gate)
        else:
            simple.append(leaf(gate.variable, tuple(coefficient * v for v in gate.values)))
    offset: Number = 0
    weighted: dict[Gate, Number] = {}
    for gate in _merged(simple, add):
        if isinstance(gate, Fixed):
            offset += gate.number
        else:
            weighted[gate] = 1
    weighted.update((gate, factor) for gate, factor in coefficients.items() if factor)
    return collapsed(Total(list(weighted), list(weighted.values()), offset, steps))


def _merged(gates: Iterable[Gate], operation: Any) -> list[Gate]:
    """The gates, with the leaves of each variable combined into one."""
    merged: list[Gate] = []
    rows: dict[int, tuple[int, tuple[Number, ...]]] = {}
    for gate in gates:
        if isinstance(gate, Leaf):
            if gate.variable in rows:
                place, values = rows[gate.variable]
                values = tuple(map(operation, values, gate.values))
                rows[gate.variable] = place, values
                merged[place] = leaf(gate.variable, values)
                continue
            rows[gate.variable] = len(merged), gate.values
        merged.append(gate)
    return merged


def _column(operand: Gate, states: int) -> Sequence[Number]:
    if isinstance(operand, Leaf):
        return operand.values
    assert isinstance(operand, Fixed)
    return (operand.number,) * states
