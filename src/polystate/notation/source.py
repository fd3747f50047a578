"""An expression as text that parses back."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import TypeAlias

from polystate.model import expression as ex
from polystate.model.numbers import number_text
from polystate.notation.names import quoted

Piece: TypeAlias = str | tuple[ex.Expression, int]
"""Text; or an operand, with the least binding strength that spares it brackets."""

_OR, _AND, _COMPARISON, _SUM, _TIMES, _TIGHT = range(6)
_OPERATORS: Mapping[type[ex.Expression], tuple[int, str, str]] = {
    ex.Or: (_OR, " | ", "false"),
    ex.And: (_AND, " & ", "true"),
    ex.Sum: (_SUM, " + ", "0"),
    ex.Times: (_TIMES, " * ", "1"),
}
"""Each one's strength, its sign, and what it is of no operands."""
_FUNCTIONS: Mapping[type[ex.Expression], str] = {
    ex.Minimum: "min",
    ex.Maximum: "max",
    ex.Choice: "if",
}


def source(root: ex.Expression, taken: Mapping[str, object]) -> tuple[str, dict[str, str]]:
    """The text, and a definition for each part that is used twice, under a name not `taken`.

    >>> from polystate import Component
    >>> a, b = Component("a", 0.9), Component("b", [0.1, 0.2, 0.7])
    >>> either = ~a | (b >= 1)
    >>> source(either & (either | (a + b > 2)), {})
    ('part1 & (part1 | a + b > 2)', {'part1': '~a | b{>=1}'})
    """
    uses = Counter(operand for node in ex.postorder(root) for operand in node.operands)
    free = (name for number in count(1) if (name := f"part{number}") not in taken)
    names = {
        n: next(free) for n, used in uses.items() if used > 1 and n.operands and not _is_failed(n)
    }
    return _text(root, names), {name: _text(node, names) for node, name in names.items()}


def _text(root: ex.Expression, names: Mapping[ex.Expression, str]) -> str:
    words = []
    waiting: list[Piece] = [(root, _OR)]
    while waiting:
        if isinstance(piece := waiting.pop(), str):
            words.append(piece)
            continue
        node, least = piece
        if node is not root and node in names:
            words.append(names[node])
            continue
        strength, pieces = _pieces(node)
        waiting += reversed(pieces if strength >= least else ["(", *pieces, ")"])
    return "".join(words)


def _pieces(node: ex.Expression) -> tuple[int, list[Piece]]:
    operands = node.operands
    if type(node) in _OPERATORS:
        strength, sign, empty = _OPERATORS[type(node)]
        return strength, list(_between(operands, sign, strength)) or [empty]
    match node:
        case ex.Truth(holds=holds):
            return _TIGHT, [str(holds).lower()]
        case ex.Literal():
            return _TIGHT, [_literal(node)]
        case ex.Constant(number=number):
            return _TIGHT, [number_text(number)]
        case ex.Value(component=component):
            # Named alone in a function, a standby group would stand for its places.
            name = quoted(component.name)
            return _TIGHT, [f"sum({name})" if component.places > 1 else name]
        case ex.Not((ex.Literal(component=component),)) if _is_failed(node):
            return _TIGHT, ["~" + quoted(component.name)]
        case ex.Not((operand,)):
            return _TIGHT, ["~", (operand, _TIGHT)]
        case ex.Comparison(relation=relation):
            return _COMPARISON, list(_between(operands, f" {relation} ", _SUM))
        case ex.Symmetric(counts=counts):
            return _TIGHT, _call(_counting(counts, len(operands)), operands)
        case ex.Consecutive(length=length):
            return _TIGHT, _call(f"consecutive({length}, ", operands)
        case _:
            return _TIGHT, _call(f"{_FUNCTIONS[type(node)]}(", operands)


def _between(operands: Sequence[ex.Expression], sign: str, least: int) -> Iterator[Piece]:
    for place, operand in enumerate(operands):
        if place:
            yield sign
        yield operand, least


def _call(start: str, operands: Sequence[ex.Expression]) -> list[Piece]:
    return [start, *_between(operands, ", ", _OR), ")"]


def _counting(counts: int, operands: int) -> str:
    among = [number for number in range(operands + 1) if counts >> number & 1]
    if among and among == list(range(among[0], operands + 1)):
        return f"atleast({among[0]}, "
    return f"sy({{{', '.join(map(str, among))}}}, "


def _literal(literal: ex.Literal) -> str:
    name, test = quoted(literal.component.name), literal.test
    if test is None and literal.states == 2 and literal.component.values[:-1] == (0,):
        return f"{name}{{>0}}"  # which holds whatever its capacity becomes
    if test and test[0] in (">=", ">", "<=", "<"):
        return f"{name}{{{test[0]}{number_text(test[1])}}}"
    values = [v for state, v in enumerate(literal.component.values) if literal.states >> state & 1]
    return f"{name}{{{','.join(map(number_text, values))}}}" if values else "false"


def _is_failed(node: ex.Expression) -> bool:
    """Whether it says that a two-state component has failed."""
    literal = node.operands[0] if isinstance(node, ex.Not) else None
    return isinstance(literal, ex.Literal) and (literal.states, len(literal.component.values)) == (
        2,
        2,
    )
