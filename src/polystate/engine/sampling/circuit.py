"""Gates into the kernel's circuit, in which each counts in a unit that makes its values whole."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil, floor, lcm, prod
from typing import NamedTuple, TypeAlias

from polystate._kernel import Circuit, Operation
from polystate.engine.budget import Budget
from polystate.engine.expression import gates as g
from polystate.model.numbers import Number, common_denominator

MOST_BITS = 124

Words: TypeAlias = tuple[int, int]


def words(number: Number) -> Words:
    """A whole number as the kernel takes it. Raises `OverflowError` if it is too long."""
    if abs(number) >= 2**MOST_BITS:
        raise OverflowError
    return divmod(int(number), 2**64)


def joined(parts: Words) -> int:
    """The inverse of `words`."""
    return (parts[0] << 64) + parts[1]


class _Wire(NamedTuple):
    """A kernel gate whose value is `scale` times the true one."""

    place: int
    scale: int


def circuit(root: g.Gate, arities: Sequence[int], budget: Budget) -> tuple[Circuit, int]:
    """The circuit and the scale of its value. Raises `OverflowError` if a value may not fit."""
    wiring = _Wiring()
    wires: dict[g.Gate, _Wire] = {}
    for gate in g.postorder(root):
        budget.check()
        wires[gate] = wiring.wire(gate, [wires[operand] for operand in gate.operands])
    return Circuit(arities, wiring.rows), wires[root].scale


class _Wiring:
    def __init__(self) -> None:
        self.rows: list[tuple[Operation, list[int], list[Words], list[Words], list[Words]]] = []
        self._leaves: dict[tuple[int, tuple[Number, ...]], _Wire] = {}

    def wire(self, gate: g.Gate, operands: list[_Wire]) -> _Wire:
        places = [operand.place for operand in operands]
        match gate:
            case g.Leaf():
                if (key := (gate.variable, gate.values)) not in self._leaves:
                    scale = common_denominator(gate.values)
                    numbers = [value * scale for value in gate.values]
                    place = self._add(Operation.LEAF, [gate.variable], numbers)
                    self._leaves[key] = _Wire(place, scale)
                return self._leaves[key]
            case g.Fixed():
                return self._total(g.Total([], [], gate.number), [])
            case g.Total():
                return self._total(gate, operands)
            case g.Negation():
                return _Wire(self._add(Operation.SUM, places, [1, 0], [1], [1, 0]), 1)
            case g.Junction():
                operation = Operation.MAXIMUM if gate.deciding else Operation.MINIMUM
                return _Wire(self._add(operation, places), 1)
            case g.Run():
                return _Wire(self._add(Operation.RUN, places, [gate.length]), 1)
            case g.Fold() if gate.operation in (min, max):
                operation = Operation.MAXIMUM if gate.operation is max else Operation.MINIMUM
                places, scale = self._alike(operands)
                return _Wire(self._add(operation, places), scale)
            case g.Fold():
                scale = prod(operand.scale for operand in operands)
                return _Wire(self._add(Operation.PRODUCT, places), scale)
        branches, scale = self._alike(operands[1:])
        return _Wire(self._add(Operation.SWITCH, [places[0], *branches]), scale)

    def _total(self, gate: g.Total, operands: list[_Wire]) -> _Wire:
        terms = zip(gate.coefficients, operands, strict=True)
        numbers = [c if wire.scale == 1 else Fraction(c, wire.scale) for c, wire in terms]
        scale = common_denominator([*numbers, gate.offset])
        numbers = [number * scale for number in (*numbers, gate.offset)]
        places = [operand.place for operand in operands]
        if gate.steps is None:
            return _Wire(self._add(Operation.SUM, places, numbers), scale)
        cuts = [
            floor(threshold * scale) + 1 if strict else ceil(threshold * scale)
            for threshold, strict in gate.steps.thresholds
        ]
        return _Wire(self._add(Operation.SUM, places, numbers, cuts, gate.steps.labels), 1)

    def _alike(self, wires: list[_Wire]) -> tuple[list[int], int]:
        """The same values on one scale."""
        scale = lcm(*(wire.scale for wire in wires))
        return [
            place if own == scale else self._add(Operation.SUM, [place], [scale // own, 0])
            for place, own in wires
        ], scale

    def _add(
        self,
        operation: Operation,
        operands: list[int],
        numbers: Iterable[Number] = (),
        cuts: Iterable[Number] = (),
        labels: Iterable[Number] = (),
    ) -> int:
        lists = [list(map(words, part)) for part in (numbers, cuts, labels)]
        self.rows.append((operation, operands, lists[0], lists[1], lists[2]))
        return len(self.rows) - 1
