"""Text for programs: JSON and CSV."""

import csv
import io
import json
import math
import sys
from collections.abc import Mapping
from fractions import Fraction

from polystate.render.text.terminal import Cell, Table, figure, safe


def json_text(result: Mapping[str, object]) -> str:
    """One JSON object. A fraction is a string such as "1/3", and an infinite number is "inf"."""
    prepared = _prepared(result)
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # a count of states may have any number of digits
    try:
        return json.dumps(prepared, allow_nan=False)
    finally:
        sys.set_int_max_str_digits(limit)


def csv_text(table: Table) -> str:
    """Numbers with all their digits, and text that no spreadsheet takes for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, table.headers))
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue().removesuffix("\n")


def _prepared(value: object) -> object:
    if type(value) is int or isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return {key if isinstance(key, str) else str(key): _prepared(v) for key, v in value.items()}
    if isinstance(value, list | tuple):
        return [_prepared(item) for item in value]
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
