"""What all printers share: naming sub-expressions, placing brackets and breaking lines.

A formula becomes statements, a statement becomes terms, and a term becomes tokens. Each token but
the first starts with the sign or space that joins it on, so a line may break before any of them.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, repeat
from math import inf
from typing import TypeAlias

from polystate.logic.axis import Axis, members
from polystate.model.expression import And, Expression, Literal, Not, Or, Truth, postorder
from polystate.notation.forms import TRUE, Combination, Form, Products, Reference, axis_of

Tokens: TypeAlias = list[str]
Statement: TypeAlias = tuple[str | None, Iterable[Tokens]]
"""A definition's name, or None for the main formula, and its terms."""

DEEPEST = 6
"""A sub-expression that is nested deeper gets a name, which also bounds the recursion here."""
WIDEST = 100
"""Python's compiler recurses along a + b + c, so code has another joint for more operands."""
_UNBROKEN = 48
_MANY_TERMS = 10_000


@dataclass(frozen=True)
class Joint:
    """What stands between operands, and around them all."""

    between: str
    before: str = ""
    after: str = ""


@dataclass(frozen=True, kw_only=True)
class Style:
    """The words of one language, for logic or for arithmetic."""

    plus: Joint
    times: Joint
    name: Callable[[str, int], str]
    """A definition's name, from its letter and number."""
    literal: Callable[[Axis, int], str] | None = None
    state: Callable[[Axis, int], str] | None = None
    """The probability of one state. Without `literal`, a literal is the sum of its states."""
    constants: tuple[str, str] = ("0", "1")
    negation: Joint | None = None
    """None in arithmetic, where a complement is 1 - x."""
    brackets: tuple[str, str] = ("(", ")")
    minus: tuple[str, str] = (" - ", "-")
    """Between two terms, and before the first."""
    coefficient: Callable[[int], str] = str
    wide_plus: Joint | None = None
    wide_times: Joint | None = None


def statements(form: Form, style: Style, letter: str = "F") -> Iterator[Statement]:
    """The main formula, then what is shared or deep in it, each before the parts that it uses."""
    if isinstance(form, Products):
        yield None, _Writer(style, {}).products(form)
        return
    writer = _Writer(style, {node: style.name(letter, n) for node, n in _numbered(form).items()})
    yield None, writer.terms(form)
    for node, name in writer.names.items():
        yield name, writer.terms(node)


def free_letter(names: Iterable[str]) -> str:
    """A letter for definitions that no component's name could be mistaken for."""
    taken = {match[1] for name in names if (match := re.fullmatch(r"([A-Z]+)_?\d+", name))}
    choices = (letter * size for size in range(1, len(taken) + 2) for letter in "FGH")
    return next(choice for choice in choices if choice not in taken)


def lines(
    terms: Iterable[Tokens], width: float, size: Callable[[str], float] = len, *, pack: bool = False
) -> Iterator[tuple[bool, str]]:
    """Lines of about a width, and whether each starts a term. With `pack`, terms share lines."""
    line, used, starts = "", 0.0, True
    for tokens in terms:
        whole = sum(map(size, tokens))
        if line and (not pack or (used + whole > width and used > width / 8)):
            yield starts, line
            line, used, starts = "", 0, True
        if used + whole <= width:
            line, used = line + "".join(tokens), used + whole
            continue
        place = 0
        while (end := _break(tokens, place, width - used, size)) < len(tokens):
            yield starts, line + "".join(tokens[place:end])
            line, used, starts, place = "", 4, False, end
        line, used = line + "".join(tokens[place:]), used + sum(map(size, tokens[place:]))
    yield starts, line


def _break(tokens: Tokens, start: int, room: float, size: Callable[[str], float]) -> int:
    """Where a line ends: the last place within the fewest brackets, once it is a third full."""
    best, least, depth, used = None, inf, 0, 0.0
    for place in range(start, len(tokens)):
        if used > room / 3 and depth <= least and place > start:
            best, least = place, depth
        used += size(tokens[place])
        if used > room and place > start:
            return best or place
        depth += tokens[place].count("(") - tokens[place].count(")")
    return len(tokens)


def _numbered(root: Expression) -> dict[Expression, int]:
    nodes = [node for node in postorder(root) if node.operands]
    uses = Counter(id(operand) for node in nodes for operand in node.operands)
    depths: dict[int, int] = {}
    named = []
    for node in nodes[:-1]:
        merges = type(node) in (And, Or)
        depth = max(
            depths.get(id(operand), 0) + (not merges or type(operand) is not type(node))
            for operand in node.operands
        )
        if uses[id(node)] > 1 or (depth >= DEEPEST and not isinstance(node, And)):
            named.append(node)
        else:
            depths[id(node)] = depth
    return {node: number for number, node in enumerate(reversed(named), 1)}


class _Writer:
    def __init__(self, style: Style, names: Mapping[Expression, str]) -> None:
        self.style, self.names = style, names
        self._axis = cache(axis_of)

    def products(self, form: Products) -> Iterator[Tokens]:
        axes, style = form.space.axes, self.style
        if len(form.cubes) > _MANY_TERMS and style.times == Joint(" ") and not form.coefficients:
            return self._many_products(form)
        read = form.space.reader(lambda index, states: self._literal(axes[index], states))
        signed = zip(form.coefficients or repeat(1), map(read, form.cubes), strict=False)
        return self._sum(signed, len(form.cubes))

    def _many_products(self, form: Products) -> Iterator[Tokens]:
        """The same text with a token for each run of literals, which is several times faster."""
        axes = form.space.axes
        read = form.space.reader(
            lambda index, states: " " + "".join(self._literal(axes[index], states)), joined="".join
        )
        before, between = "", self.style.plus.between
        for cube in form.cubes:
            tokens = read(cube) or [" " + self.style.constants[True]]
            tokens[0] = before + tokens[0][1:]
            before = between
            yield tokens

    def terms(self, node: Expression) -> Iterator[Tokens]:
        """A node written out, even if it has a name."""
        signed: Sequence[tuple[int, Expression]]
        if isinstance(node, Or):
            signed = [(1, operand) for operand in self._merged(node)]
        elif isinstance(node, Combination):
            signed = list(zip(node.coefficients, node.operands, strict=True))
        elif isinstance(node, Not) and not self.style.negation:
            signed = [(1, TRUE), (-1, node.operands[0])]
        else:
            factors = self._merged(node) if isinstance(node, And) else None
            written = list(map(self._factor, factors)) if factors else [self._plain(node)]
            return self._sum([(1, written)], 1)
        return self._sum(((c, self._factors(operand)) for c, operand in signed), len(signed))

    def _merged(self, node: Expression) -> list[Expression]:
        merged, stack = [], list(reversed(node.operands))
        while stack:
            operand = stack.pop()
            if type(operand) is type(node) and operand not in self.names:
                stack += reversed(operand.operands)
            else:
                merged.append(operand)
        return merged

    def _factors(self, node: Expression) -> list[Tokens]:
        whole = node in self.names or not isinstance(node, And)
        return list(map(self._factor, [node] if whole else self._merged(node)))

    def _factor(self, node: Expression) -> Tokens:
        if node in self.names:
            return [self.names[node]]
        if not node.operands or (isinstance(node, Not) and self.style.negation):
            return self._plain(node)
        return self._bracketed(self.terms(node))

    def _plain(self, node: Expression) -> Tokens:
        if isinstance(node, Truth):
            return [self.style.constants[node.holds]]
        if isinstance(node, Literal):
            return self._literal(self._axis(node.component), node.states)
        if isinstance(node, Reference):
            return [self.style.name(node.letter, node.number)]
        negation = self.style.negation
        assert negation
        return enclosed(self._factor(node.operands[0]), negation.before, negation.after)

    def _literal(self, axis: Axis, states: int) -> Tokens:
        if not states:
            return [self.style.constants[False]]
        if self.style.literal:
            return [self.style.literal(axis, states)]
        assert self.style.state
        summands = [(1, [[self.style.state(axis, state)]]) for state in members(states)]
        terms = self._sum(summands, len(summands))
        return self._bracketed(terms) if len(summands) > 1 else next(terms)

    def _sum(self, signed: Iterable[tuple[int, list[Tokens]]], count: int) -> Iterator[Tokens]:
        style = self.style
        if not count:
            yield [style.constants[False]]
        joint = (count > WIDEST and style.wide_plus) or style.plus
        for place, (coefficient, factors) in enumerate(signed):
            if abs(coefficient) != 1:
                factors = [[style.coefficient(abs(coefficient))], *factors]
            before = joint.between if place else joint.before if count > 1 else ""
            if coefficient < 0:
                before = (
                    style.minus[0] if place and joint is style.plus else before + style.minus[1]
                )
            after = joint.after if place == count - 1 > 0 else ""
            yield enclosed(self._product(factors), before, after)

    def _product(self, factors: list[Tokens]) -> Tokens:
        if len(factors) < 2:
            return factors[0] if factors else [self.style.constants[True]]
        joint = (len(factors) > WIDEST and self.style.wide_times) or self.style.times
        return enclosed(joined(factors, joint.between), joint.before, joint.after)

    def _bracketed(self, terms: Iterable[Tokens]) -> Tokens:
        """A sum in brackets: one token if it is short, so that no line breaks inside it."""
        tokens = enclosed(list(chain.from_iterable(terms)), *self.style.brackets)
        return ["".join(tokens)] if sum(map(len, tokens)) <= _UNBROKEN else tokens


def joined(operands: Iterable[Tokens], between: str) -> Tokens:
    """Operands end to end, with a sign before each but the first."""
    tokens: Tokens = []
    for operand in operands:
        tokens.append(between + operand[0] if tokens else operand[0])
        if len(operand) > 1:
            tokens += operand[1:]
    return tokens


def enclosed(tokens: Tokens, before: str, after: str) -> Tokens:
    """The same tokens, with something before the first and after the last."""
    result = tokens.copy()
    result[0] = before + result[0]
    result[-1] += after
    return result
