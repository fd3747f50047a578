"""Text for people: numbers, aligned tables, and users' text made safe to print."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Cell: TypeAlias = str | int | float | Fraction | None

DIGITS = 15
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True)
class Table:
    """Rows for the terminal, CSV or HTML. Text shows floats to `digits` significant digits."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    digits: int = DIGITS


def safe(text: str) -> str:
    """The text with every character that could steer a terminal, newlines aside, spelled out."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def figure(number: int | float | Fraction, digits: int = DIGITS) -> str:
    """A float to some significant digits; a whole number or a fraction in full."""
    if isinstance(number, float):
        return f"{number:.{digits}g}"
    # Unlike str(), Decimal has no limit on the digits of an int.
    above, below = (f"{Decimal(part):f}" for part in (number.numerator, number.denominator))
    return above if below == "1" else f"{above}/{below}"


def cell_text(cell: Cell, digits: int = DIGITS) -> str:
    """One line of text; None, for a figure that does not apply, is a dash."""
    if isinstance(cell, str):
        return safe(cell).replace("\n", "\\n")
    return "-" if cell is None else figure(cell, digits)


def table_text(table: Table) -> str:
    """Columns two spaces apart. A table without headers has no header line."""
    lines = [[cell_text(cell, table.digits) for cell in row] for row in table.rows]
    if table.headers:
        lines.insert(0, [cell_text(header) for header in table.headers])
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            text + " " * (width - _width(text)) for text, width in zip(line, widths, strict=True)
        ).rstrip()
        for line in lines
    )


def counted(count: int, noun: str) -> str:
    """Such as "1 vector" or "3,596 vectors"."""
    return f"{Decimal(count):,f} {noun}{'' if count == 1 else 's'}"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
