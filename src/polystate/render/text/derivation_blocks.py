"""The pieces that a derivation's page is made of, as text or as a LaTeX document.

Their mathematics is already written in the `Notation` of the page that they are for.
"""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias, assert_never

from polystate.logic.axis import latex_text
from polystate.notation import latex
from polystate.notation.layout import Statement, Tokens, lines
from polystate.notation.text import text_lines
from polystate.render.text.terminal import Cell, Table, cell_text, table_text


class Math(str):
    """A cell of mathematics."""

    __slots__ = ()


@dataclass(frozen=True)
class Equation:
    """`left` equals each of the `sides`, whose terms share lines."""

    left: str
    sides: Sequence[Sequence[Tokens]]


@dataclass(frozen=True)
class Formula:
    """A formula with a line for each term, and its definitions. It can be read only once."""

    left: str
    statements: Iterator[Statement]


@dataclass(frozen=True)
class Title:
    """The first line of one derivation."""

    text: str


Block: TypeAlias = Title | str | Equation | Formula | Table
"""A string is a caption for what follows. A table's last column may be `Math`."""

_PREAMBLE = r"""\documentclass[fleqn]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,longtable}
\allowdisplaybreaks
\setcounter{LTchunksize}{300}
\begin{document}"""
_PAGE_POINTS = 490


def as_text(blocks: Iterable[Block]) -> Iterator[str]:
    """Lines, with an empty one before each caption but the first."""
    for place, block in enumerate(blocks):
        match block:
            case Title() | str():
                yield from [""] * bool(place) + [block if isinstance(block, str) else block.text]
            case Equation():
                yield from _equation_lines(block)
            case Formula():
                yield from text_lines(block.statements)
            case Table():
                yield from ("  " + line for line in table_text(block).split("\n"))
            case _:
                assert_never(block)


def as_latex(blocks: Iterable[Block]) -> Iterator[str]:
    """The lines of a document's body."""
    for block in blocks:
        match block:
            case Title():
                yield from ("", rf"\subsection*{{{_prose(block.text)}}}")
            case str():
                yield from ("", rf"\subsubsection*{{{_prose(block)}}}")
            case Equation() | Formula():
                yield from latex.aligned(latex_rows(block))
            case Table():
                yield from _longtable(block)
            case _:
                assert_never(block)


def document(body: Iterable[str]) -> Iterator[str]:
    """The lines of a whole LaTeX document."""
    yield _PREAMBLE
    yield from body
    yield from ("", r"\end{document}")


def latex_rows(block: Equation | Formula) -> Iterator[str]:
    """The rows of an alignment."""
    if isinstance(block, Formula):
        yield from latex.rows(block.statements, block.left)
        return
    for place, side in enumerate(block.sides):
        yield from latex.rows([(None, side)], "" if place else block.left, pack=True)


def _equation_lines(equation: Equation) -> Iterator[str]:
    left = equation.left
    for side in equation.sides:
        for place, (_, line) in enumerate(lines(side, 92 - len(left), pack=True)):
            yield f"  {left} {' ' if place else '='} {line.lstrip()}"
            left = " " * len(left)


def _prose(text: str) -> str:
    return latex_text(text).replace("\\ ", " ")


def _longtable(table: Table) -> Iterator[str]:
    if not table.rows:
        return
    columns = "l" * len(table.headers)
    if isinstance(table.rows[0][-1], Math):
        texts = (
            [_latex_cell(c, table.digits) for c in r[:-1]] for r in [table.headers, *table.rows]
        )
        used = sum(5 * min(max(map(len, column)), 22) + 12 for column in zip(*texts, strict=True))
        width = max(_PAGE_POINTS - 12 - used, 100)
        columns = columns[1:] + rf">{{\raggedright\arraybackslash}}p{{{width}pt}}"
    yield rf"{{\small\begin{{longtable}}[l]{{{columns}}}"
    yield " & ".join(map(_prose, table.headers)) + r" \\ \hline\noalign{\smallskip}"
    for row in table.rows:
        yield " & ".join(_latex_cell(cell, table.digits) for cell in row) + r" \\"
    yield r"\end{longtable}}"


def _latex_cell(cell: Cell, digits: int) -> str:
    if isinstance(cell, Math):
        breakable = cell.replace(r"\,", r"\,\allowbreak ")
        # TeX reads its input a line at a time, into a buffer of fixed size.
        return f"${textwrap.fill(breakable, 200, break_long_words=False, break_on_hyphens=False)}$"
    if isinstance(cell, float):
        return f"${latex.number(cell, digits)}$"
    return latex_text(cell_text(cell, digits))
