"""Results for programs: JSON, CSV and data frames."""

import csv
import io
import json
import math
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from polystate.errors import PolystateError
from polystate.render.text.terminal import Cell, Table, figure, safe

if TYPE_CHECKING:
    from pandas import DataFrame


def json_text(result: Mapping[str, object]) -> str:
    """One JSON object."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # a count of states may have any number of digits
    try:
        return json.dumps(plain_data(result), allow_nan=False)
    finally:
        sys.set_int_max_str_digits(limit)


def csv_text(table: Table) -> str:
    """Numbers with all their digits, and text that no spreadsheet takes for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, table.headers))
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue().removesuffix("\n")


def data_frame(table: Table) -> "DataFrame":
    """The table in pandas."""
    try:
        import pandas
    except ImportError:
        raise PolystateError("a data frame needs pandas. Install it: pip install pandas") from None
    return pandas.DataFrame(list(table.rows), columns=list(table.headers))


def plain_data(value: object) -> object:
    """As JSON holds it. A fraction is a string such as "1/3", and an infinite number is "inf"."""
    if type(value) is int or isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return {
            key if isinstance(key, str) else str(key): plain_data(v) for key, v in value.items()
        }
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, Fraction):
        return figure(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + safe(cell)
    if cell is None:
        return ""
    return str(cell) if isinstance(cell, float) else figure(cell)
