"""What the text of a cell means: a number in some country's spelling, a name, or yes or no."""

import re
from collections.abc import Container, Iterable, Sequence

import numpy as np

from polystate.errors import ModelError, shown
from polystate.model.numbers import Number, exact

_BLANKS = " \t\n\r\v\f\xa0\u1680\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_NUMBER = re.compile(
    r"""(?P<sign>[-+−]?)
    (?: (?P<whole>[0-9]*)
      | (?P<grouped>[1-9][0-9]{0,2}(?P<gap>[.,'’\ \xa0\u2009\u202f])[0-9]{3}(?:(?P=gap)[0-9]{3})*) )
    (?: (?P<mark>[.,]) (?P<places>[0-9]*) )?
    (?P<exponent>[eE][-+−]?[0-9]+)? \s* (?P<percent>%?)""",
    re.VERBOSE,
)
_TWO_READINGS = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_LOOKS_NUMERIC = re.compile(r"[-+−(]?[$€£¥]?\s*[.,]?[0-9][0-9.,'’\s]*(?:[eE][-+]?[0-9]+|/[0-9]+)?")
_WHOLE_AS_DECIMAL = re.compile(r"(-?(?:0|[1-9][0-9]*))[.,]0")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．％－", "0123456789.%-")
_YES = "true yes y 1 wahr ja vrai oui verdadero sí vero waar"
_NO = "false no n 0 falsch nein faux non falso onwaar"
_TRUTHS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


class Stored(str):
    """A number that the file holds as a number, so that its point is a decimal point."""

    __slots__ = ()


class Date(str):
    """A date or a time in a workbook."""

    __slots__ = ()


class Broken(str):
    """A workbook's cell that has no value: an error, or a formula that was never calculated."""

    __slots__ = ()


class Held(str):
    """A Python object in a data frame or a graph, such as a list or a component."""

    value: object
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other  # Two objects may be shown alike.


def cell_of(value: object) -> str:
    """The cell that holds a Python value. None and NaN make an empty one."""
    if isinstance(value, str):
        return trimmed(str(value))
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, int | float | np.integer | np.floating):
        return "" if value != value else Stored(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if hasattr(value, "isoformat"):
        return Date(value)
    held = Held(shown(value, 200) or "?")
    held.value = value
    return held


def trimmed(cell: str) -> str:
    """A cell without the spaces, visible or not, at its ends."""
    return cell.strip(_BLANKS) if type(cell) is str else cell


def looks_numeric(cell: str) -> bool:
    """Whether a person would call the cell a number, even with a currency or percent sign."""
    return type(cell) is not Date and bool(_LOOKS_NUMERIC.fullmatch(cell.rstrip("%$€£¥) \xa0")))


def is_number(cell: str) -> bool:
    """Whether a cell is written as a decimal or a percentage, in some country."""
    return _parts(cell) is not None


def decimal_marks(cells: Iterable[str]) -> frozenset[str]:
    """The decimal marks that some cells use beyond doubt."""
    typed = {cell for cell in cells if type(cell) is str and not _TWO_READINGS.fullmatch(cell)}
    return frozenset(parts["mark"] for parts in map(_parts, typed) if parts and parts["mark"])


def doubtful_mark(cell: str) -> str | None:
    """The mark in a cell such as 1,500 or 1.500, which may part decimals or thousands."""
    match = _TWO_READINGS.fullmatch(cell) if type(cell) is str else None
    return match[1] if match else None


def number(cell: str) -> Number:
    """The number in a cell, taking a `doubtful_mark` for a decimal mark."""
    if type(cell) is str and len(cell) < 20 and cell.isascii() and cell.isdecimal():
        return int(cell)
    _check_has_value(cell)
    if isinstance(cell, Date):
        raise ModelError(
            f"it holds the date or time {cell}, which the spreadsheet may have made of a number. "
            "Format the cell as a number, and type it again."
        )
    if isinstance(cell, Held):
        return exact(cell.value)
    parts = None if type(cell) is Stored else _parts(cell)
    if parts is None:
        return exact(cell)
    whole = parts["whole"] or (parts["grouped"] or "0").replace(parts["gap"] or " ", "")
    text = f"{parts['sign']}{whole}.{parts['places'] or 0}{parts['exponent'] or ''}"
    return exact(text.replace("−", "-") + parts["percent"])


def name(cell: str, expected: Container[str] = ()) -> str:
    """The name in a cell: 3 for 3.0, and without the apostrophe that keeps '=a from a formula."""
    _check_has_value(cell)
    if cell in expected:
        return str(cell)
    if cell[:1] == "'" and cell[1:2] in ("=", "+", "-", "@"):
        return cell[1:]
    whole = _WHOLE_AS_DECIMAL.fullmatch(cell)
    return whole[1] if whole else str(cell)


def are_plain_names(column: Sequence[str]) -> bool:
    """Whether `name` would leave each of these cells as it is. It is much faster to ask once."""
    kinds, text = set(map(type, column)), "\n".join(["", *column, ""])
    return Broken not in kinds and not any(sign in text for sign in ("\n'", ".0\n", ",0\n"))


def truth(cell: str) -> bool:
    """Yes or no, as spreadsheets write them."""
    answer = _TRUTHS.get(name(cell).casefold())
    if answer is None:
        raise ModelError(f"{shown(cell)} is neither yes nor no. Write true or false.")
    return answer


def _parts(cell: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(_FULL_WIDTH))
    if match is None or not (match["whole"] or match["grouped"] or match["places"]):
        return None
    return None if match["mark"] and match["mark"] == match["gap"] else match


def _check_has_value(cell: str) -> None:
    if isinstance(cell, Broken):
        raise ModelError(f"it holds {cell}. Open the workbook, correct the cell, and save it.")
