"""Formulas as MathML, which browsers typeset by themselves.

They are read from their text form, which keeps every name exactly. A browser breaks no line
inside a ``math`` element, so each factor gets one of its own.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, repeat

from markupsafe import Markup

from polystate.notation import text
from polystate.notation.layout import Tokens
from polystate.notation.names import IDENTIFIER
from polystate.render.html import elements
from polystate.render.text.terminal import figure
from polystate.symbolic.formula import Printable

_NAME = rf"`(?:[^`]|``)*`|{IDENTIFIER}"
_TOKEN = re.compile(
    rf"""p\((?P<of>{_NAME})=(?P<value>[^)]*)\)
       | (?P<name>{_NAME})
       | (?P<number>\d[\d/]*(?:\.\d+)?)
       | (?P<sign>[<>!]=|\.\.\.|\S)
       | (?P<space>\s+)""",
    re.VERBOSE,
)
_INDEXED = re.compile(r"([A-Za-z]+)([0-9]+)")
_CONSTANTS = {"true": "1", "false": "0"}
_SIGNS = {">=": "≥", "<=": "≤", "!=": "≠", "|": "∨", "~": "¬", "-": "−", "...": "…"}
_BETWEEN = ("|", "+", "-", "=", ">=", "<=", "<", "!=")
_LONGEST_NAME = 44


def inline(source: str) -> Markup:
    """Mathematics in the notation that `derive` prints, with a break allowed at each space."""
    pieces: list[list[Markup]] = [[]]
    tokens = list(_TOKEN.finditer(source.strip()))
    for place, token in enumerate(tokens):
        spaced = place + 1 < len(tokens) and tokens[place + 1].lastgroup == "space"
        if token.lastgroup != "space":
            pieces[-1].append(_element(token[0], spaced))
        elif tokens[place - 1][0] not in _BETWEEN:
            pieces.append([])
    return Markup("&#8201;").join(elements.tag("math", piece) for piece in pieces)


def equations(formula: Printable, left: str, value: float | None = None) -> Markup:
    """A formula set equal to `left` and to its `value`, and then its definitions."""
    return elements.tag("div", _sides(formula, left, value), "formula scroll")


def chained(left: str, sides: Iterable[str]) -> Markup:
    """`left` set equal to each of some sides in turn."""
    starts = chain([f"{left} ="], repeat("="))
    cells = (part for pair in zip(starts, sides, strict=False) for part in pair)
    return elements.tag(
        "div", (elements.tag("div", inline(cell)) for cell in cells), "formula scroll"
    )


def products(formula: Printable) -> Markup:
    """A sum of products alone."""
    ((_, terms),) = formula._statements(text.LOGIC, text.ARITHMETIC)
    return _terms(terms)


def _terms(terms: Iterable[Tokens]) -> Markup:
    return Markup(" ").join(elements.tag("span", inline("".join(term)), "term") for term in terms)


def _sides(formula: Printable, left: str, value: float | None) -> Iterator[Markup]:
    for name, terms in formula._statements(text.LOGIC, text.ARITHMETIC):
        yield elements.tag("div", inline(f"{name or left} ="))
        yield elements.tag("div", _terms(terms))
        if name is None and value is not None:
            yield elements.tag("div", inline("="))
            yield elements.tag("div", elements.tag("math", _float(value)))


@lru_cache(maxsize=4096)
def _element(source: str, spaced: bool) -> Markup:
    token = _TOKEN.fullmatch(source)
    assert token
    if token["of"]:
        value = elements.tag("mn", token["value"].replace("-", "−"))
        below = elements.tag("mrow", [_name(token["of"]), elements.tag("mo", ","), value])
        return elements.tag("msub", [elements.tag("mi", "p"), below])
    if token["number"] or token[0] in _CONSTANTS:
        return elements.tag("mn", _CONSTANTS.get(token[0], token[0]))
    if token["name"]:
        return _name(token[0])
    sign = _SIGNS.get(token[0], token[0])
    if token[0] in _BETWEEN and spaced:
        return elements.tag(
            "mo", sign, lspace="0.28em" if sign == "=" else "0.1em", rspace="0.28em"
        )
    # As plain text, a sign within a literal gets no space around it, and no bracket stretches.
    return elements.tag("mtext", sign)


def _name(symbol: str) -> Markup:
    name = symbol[1:-1].replace("``", "`") if symbol.startswith("`") else symbol
    if len(name) > _LONGEST_NAME:
        return elements.tag("mtext", elements.tag("span", name, "long"))
    if indexed := _INDEXED.fullmatch(name):
        return elements.tag(
            "msub", [elements.tag("mi", indexed[1]), elements.tag("mn", indexed[2])]
        )
    return elements.tag("mi" if len(name) == 1 else "mtext", name.replace("->", "→"))


def _float(value: float) -> list[Markup]:
    mantissa, _, exponent = figure(value).partition("e")
    if not exponent:
        return [elements.tag("mn", mantissa)]
    power = [elements.tag("mn", "10"), elements.tag("mn", str(int(exponent)).replace("-", "−"))]
    return [elements.tag("mn", mantissa), elements.tag("mo", "×"), elements.tag("msup", power)]
