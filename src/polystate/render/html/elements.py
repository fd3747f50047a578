"""Text, numbers and tables as HTML. Whatever is not `Markup` already is escaped."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from math import floor, isfinite, log10
from typing import TypeAlias

from markupsafe import Markup, escape

from polystate.render.text.terminal import Cell, Table, cell_text, figure

Content: TypeAlias = str | Iterable[str]

MOST_ROWS = 30
"""Of a table in a notebook."""
_LEAST_COMPLEMENT_IN_DECIMALS = 1e-9
_LONGEST_UNBROKEN = 22


def text(content: Content) -> Markup:
    """Pieces end to end. Characters that could reorder or hide text are spelled out."""
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return escape(cell_text(content))
    return Markup("".join(map(text, content)))


def tag(name: str, content: Content, kind: str = "", **attributes: object) -> Markup:
    """An element, with `kind` as its class."""
    pairs = ({"class": kind} if kind else {}) | attributes
    written = "".join(f' {key}="{escape(value)}"' for key, value in pairs.items())
    return Markup(f"<{name}{written}>{text(content)}</{name}>")


def table(source: Table, kind: str = "", *, marked: int | None = None) -> Markup:
    """Columns of numbers are set to the right. One row may be `marked`."""
    columns = zip(*source.rows, strict=True) if source.rows else [()] * len(source.headers)
    kinds = ["" if any(isinstance(c, str) for c in column) else "number" for column in columns]

    def row(name: str, cells: Sequence[Cell]) -> list[Markup]:
        contents = (_cell(cell, source.digits) for cell in cells)
        return [tag(name, content, kind) for content, kind in zip(contents, kinds, strict=True)]

    head = [tag("thead", tag("tr", row("th", source.headers)))] if source.headers else []
    body = (tag("tr", row("td", r), "marked" * (i == marked)) for i, r in enumerate(source.rows))
    return tag("div", tag("table", [*head, tag("tbody", body)], kind), "scroll")


def first_rows(source: Table, count: int | None = None) -> Markup:
    """The top of a table of `count` rows, and a line that says so."""
    count = len(source.rows) if count is None else count
    shown = table(replace(source, rows=source.rows[:MOST_ROWS]))
    rest = tag("p", f"The first {MOST_ROWS} of {count:,} rows.")
    return shown + rest if count > MOST_ROWS else shown


def number(value: float, digits: int = 6) -> Markup:
    """A number for a sentence: with separators, or as a power of ten."""
    if not isfinite(value):
        return Markup("∞")
    mantissa, _, exponent = figure(float(value), digits).partition("e")
    if not exponent or 0 < int(exponent) < 12:
        return Markup(f"{Decimal(figure(float(value), digits)):,f}".replace("-", "−"))
    power = Markup("{}&nbsp;×&nbsp;10<sup>{}</sup>").format(mantissa, int(exponent))
    return power.replace("-", "−")


def probability(value: float, complement: float, digits: int = 6) -> Markup:
    """A probability that is never rounded to 1: what it lacks keeps three digits or more."""
    if not 0 < complement < 0.5:
        return number(value, digits)
    if complement < _LEAST_COMPLEMENT_IN_DECIMALS:
        return Markup("1&nbsp;−&nbsp;") + number(complement, min(digits, 6))
    return number(value, max(digits, 2 - floor(log10(complement))))


def percent(share: float, complement: float) -> Markup:
    """A share that is never rounded to 100%: what it lacks keeps three digits."""
    if 0 < complement < _LEAST_COMPLEMENT_IN_DECIMALS:
        return Markup("over 99.9999999%")
    digits = 2 - floor(log10(complement)) if 0 < complement < 0.5 else 3
    return number(100 * share, digits) + "%"


def count(amount: int, noun: str) -> Markup:
    """Such as "3,596 vectors", or with a power of ten where there are too many digits to read."""
    if amount < 10**15:
        return text(f"{amount:,} {noun}{'' if amount == 1 else 's'}")
    mantissa, _, exponent = f"{Decimal(amount):.2e}".partition("e+")
    return Markup("about {}&nbsp;×&nbsp;10<sup>{}</sup> {}s").format(mantissa, exponent, noun)


def breakable(content: str) -> str:
    """Text for a table. A short one stays on one line, and a long one may break anywhere."""
    if isinstance(content, Markup) or len(content) <= _LONGEST_UNBROKEN:
        return content
    return tag("span", content, "long")


def _cell(cell: Cell, digits: int) -> str:
    if isinstance(cell, str):
        return breakable(cell)
    return "–" if cell is None else cell_text(cell, digits).replace("inf", "∞")
