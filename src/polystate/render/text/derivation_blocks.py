"""The pieces that a derivation's page is made of, as text or as a LaTeX document."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from polystate.logic.axis import latex_text
from polystate.notation import latex
from polystate.notation.layout import lines
from polystate.render.text.terminal import Cell, Table, cell_text, table_text
from polystate.symbolic.formula import Printable


@dataclass(frozen=True)
class Math:
    """A short piece of mathematics in both notations."""

    text: str
    latex: str


@dataclass(frozen=True)
class Grid:
    """A table, whose last column may be mathematics."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Cell | Math]]
    digits: int = 15


@dataclass(frozen=True)
class Equation:
    """`left` equals each of the `sides`, whose lines may break between terms or arguments."""

    left: Math
    sides: Sequence[Math]


@dataclass(frozen=True)
class Title:
    """The first line of one derivation."""

    text: str


Block: TypeAlias = Title | str | Equation | Grid | Printable
"""A string is a caption for what follows."""

_PREAMBLE = r"""\documentclass[fleqn]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,longtable}
\allowdisplaybreaks
\setcounter{LTchunksize}{300}
\begin{document}"""
_TEXT_BREAKS = re.compile(r"(?= [|+] | Sy\(| ~?S\d)|(?<=[,;}])(?= )")
_LATEX_BREAKS = re.compile(r"(?= \\vee | \+ |\\,)|(?<=[^\\][,;])(?= )")
_PAGE_POINTS = 490


def as_text(blocks: Iterable[Block]) -> Iterator[str]:
    """Lines, with an empty one before each caption but the first."""
    for place, block in enumerate(blocks):
        if isinstance(block, Title | str):
            yield from [""] * bool(place) + [block if isinstance(block, str) else block.text]
        elif isinstance(block, Equation):
            yield from _equation_lines(block)
        elif isinstance(block, Grid):
            rows = [[c.text if isinstance(c, Math) else c for c in row] for row in block.rows]
            text = table_text(Table(block.headers, rows, block.digits))
            yield from ("  " + line for line in text.split("\n"))
        else:
            yield from block._lines()


def as_latex(blocks: Iterable[Block]) -> Iterator[str]:
    """The lines of a whole document."""
    yield _PREAMBLE
    for block in blocks:
        if isinstance(block, Title):
            yield from ("", rf"\subsection*{{{_prose(block.text)}}}")
        elif isinstance(block, str):
            yield from ("", rf"\subsubsection*{{{_prose(block)}}}")
        elif isinstance(block, Grid):
            yield from _longtable(block)
        else:
            rows = _equation_rows(block) if isinstance(block, Equation) else block._rows()
            yield from latex.aligned(rows)
    yield from ("", r"\end{document}")


def _equation_lines(equation: Equation) -> Iterator[str]:
    left = equation.left.text
    for side in equation.sides:
        terms = [_TEXT_BREAKS.split(term) for term in re.split(r"(?= \| | Sy\()", side.text)]
        for place, (_, line) in enumerate(lines(terms, 92 - len(left), pack=True)):
            yield f"  {left} {' ' if place else '='} {line.lstrip()}"
            left = " " * len(left)


def _equation_rows(equation: Equation) -> Iterator[str]:
    for place, side in enumerate(equation.sides):
        terms = map(_LATEX_BREAKS.split, re.split(r"(?= \\vee |\\,\\mathrm)", side.latex))
        yield from latex.rows([(None, terms)], "" if place else equation.left.latex, pack=True)


def _prose(text: str) -> str:
    return latex_text(text).replace("\\ ", " ")


def _longtable(grid: Grid) -> Iterator[str]:
    if not grid.rows:
        return
    columns = "l" * len(grid.headers)
    if isinstance(grid.rows[0][-1], Math):
        texts = ([_latex_cell(c, grid.digits) for c in r[:-1]] for r in [grid.headers, *grid.rows])
        used = sum(5 * min(max(map(len, column)), 22) + 12 for column in zip(*texts, strict=True))
        width = max(_PAGE_POINTS - 12 - used, 100)
        columns = columns[1:] + rf">{{\raggedright\arraybackslash}}p{{{width}pt}}"
    yield rf"{{\small\begin{{longtable}}[l]{{{columns}}}"
    yield " & ".join(map(_prose, grid.headers)) + r" \\ \hline\noalign{\smallskip}"
    for row in grid.rows:
        yield " & ".join(_latex_cell(cell, grid.digits) for cell in row) + r" \\"
    yield r"\end{longtable}}"


def _latex_cell(cell: Cell | Math, digits: int) -> str:
    if isinstance(cell, Math):
        breakable = cell.latex.replace(r"\,", r"\,\allowbreak ").replace(", ", r",\allowbreak ")
        # TeX reads its input a line at a time, into a buffer of fixed size.
        return f"${textwrap.fill(breakable, 200, break_long_words=False, break_on_hyphens=False)}$"
    if isinstance(cell, float):
        return f"${latex.number(cell, digits)}$"
    return latex_text(cell_text(cell, digits))
