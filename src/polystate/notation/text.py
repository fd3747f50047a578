"""Formulas as text. A logical one parses back; its expectation is for reading."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from polystate.logic.axis import Axis
from polystate.notation.layout import Joint, Statement, Style, lines
from polystate.notation.names import quoted
from polystate.notation.typesetting import Notation

LOGIC = Style(
    plus=Joint(" | "),
    times=Joint(" "),
    name=lambda letter, number: f"{letter}{number}",
    literal=Axis.text,
    constants=("false", "true"),
    negation=Joint("", "~"),
)
ARITHMETIC = Style(
    plus=Joint(" + "),
    times=Joint(" "),
    name=lambda letter, number: f"{letter.lower()}{number}",
    state=lambda axis, state: f"p({axis.symbol}={axis.labels[state]})",
)
NOTATION = Notation(
    logic=LOGIC,
    arithmetic=ARITHMETIC,
    symbol=quoted,
    number=str,
    sign=str,
    bar="~{}".format,
    bold=str,
)


def one_line(statements: Iterable[Statement], between: str = "; ", equals: str = " = ") -> str:
    """``MAIN; F1 = …; F2 = …``"""
    return between.join(
        (name + equals if name else "") + "".join(map("".join, terms)) for name, terms in statements
    )


def text_lines(statements: Iterable[Statement], width: int = 96) -> Iterator[str]:
    """The same, with a line for each term of the main formula and for each definition."""
    marked = _marked(statements, width)
    for (_, line), (defines, _) in pairwise(marked):
        yield line + ";" * defines


def _marked(statements: Iterable[Statement], width: int) -> Iterator[tuple[bool, str]]:
    """Each line and whether it starts a definition; then one spare."""
    for name, terms in statements:
        head = f"{name} =" if name else " "
        for place, (starts, line) in enumerate(lines(terms, width - len(head), pack=bool(name))):
            indent = " " * (len(head) - 1 + 4 * (not starts))
            yield bool(name and not place), indent + line.lstrip() if place else f"{head} {line}"
    yield False, ""
