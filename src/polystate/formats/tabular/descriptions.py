"""The cells of a table's rows as the description of a component, in the model file's forms.

Graphs are made into tables too, so this is where every column and attribute gets its meaning.
"""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from polystate.errors import ModelError, listed, option, shown
from polystate.formats.document import toml_value
from polystate.formats.tabular import cells
from polystate.formats.tabular.columns import (
    CHANCES,
    LAW,
    REPAIRS,
    STANDBY,
    TWO_STATE,
    VALUE,
    Claim,
    claim,
)
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.table import Row, Table
from polystate.model.jargon import split_unit
from polystate.model.numbers import Number, is_list, number_text, whole

_GAPS = ("", "-", "–", "—")
_AGEING = ("failure_rate", "mtbf", "mttf", "weibull", "shape", "scale")


class Descriptions:
    """A table whose columns have been checked to make one layout: two-state, wide or long.

    `weight` is the column that holds the long layout's probabilities or counts, if there is one.
    """

    def __init__(self, table: Table, headings: Headings, expected: Collection[str] = ()) -> None:
        self._table, self._expected = table, expected
        self._level = "value" if "value" in table.columns else "capacity"
        self._laws = [key for key in LAW if key in table.columns]
        numbered = [key for key in table.columns if key.startswith(VALUE)]
        self._wide = sorted((table.number(table.header, key), key) for key in numbered)
        self.weight = "probability" if "probability" in table.columns else None
        if self._level in table.columns and "observed" in table.columns and not self.weight:
            self.weight = "observed"
        self._ranks = {key: self._rank(key, headings) for key in self._laws}
        self._percent = {key for key in table.columns if self._divisor(key, headings) == 100}
        has_level = self._level in table.columns
        self._size_in_percent = has_level and split_unit(self._heading(self._level))[1] == "%"
        self._told_of_choice = False
        self._chosen: dict[tuple[str, ...], list[str]] = {}
        self._standby = [key for key in STANDBY if key in table.columns]
        self._check_columns()
        self._check_percentages()

    def number(self, row: Row, key: str) -> Number:
        """The number in a cell, under the unit of its column."""
        number = self._table.number(row, key)
        has_sign = self._table.cell(row, key).endswith("%")
        if key == self._level and has_sign and self._size_in_percent:
            return whole(number * 100)  # Here the unit is only a label, so 50% is 50.
        return whole(Fraction(number, 100)) if key in self._percent and not has_sign else number

    def of(self, rows: Sequence[Row]) -> object:
        """A table of keys; what stands alone under capacity; or None if the cells are empty."""
        table, row = self._table, rows[0]
        texts, columns = row.cells, table.columns
        level = table.cell(row, self._level)
        given = tuple([key for key in self._laws if texts[columns[key]] and key != self.weight])
        wide = self._wide and [one for one in self._wide if texts[columns[one[1]]] not in _GAPS]
        long = self.weight and table.cell(row, self.weight)
        if (wide and (level or given or long)) or (long and given):
            extra = given[0] if given else self._level
            raise table.error(row, extra, "the row has probabilities already. Empty this cell.")
        if wide:
            probabilities = [table.amount(row, key) for _, key in wide]
            return {"values": [value for value, _ in wide], "probabilities": probabilities}
        if long:
            return self._long(rows)
        if given:
            if given not in self._chosen:
                self._chosen[given] = self._one_law(given)
            return self._keyed(row, self._chosen[given])
        return self._alone(row) if level else None

    def _heading(self, key: str) -> str:
        return str(self._table.header.cells[self._table.columns[key]])

    def _rank(self, key: str, headings: Headings) -> int:
        """A law that the user names comes first, and a probability before mean times."""
        rank = claim(self._heading(key), LAW, headings)[1]
        if rank <= Claim.FIRST_SYNONYM:
            return min(rank, 1)
        # Where both are given, the time between failures includes the repair.
        return 2 if key in CHANCES else 4 if key == "mtbf" else 3

    def _divisor(self, key: str, headings: Headings) -> int:
        try:
            return headings.divisor(key, self._heading(key))
        except ModelError as error:
            raise self._table.error(self._table.header, key, error.args[0]) from None

    def _check_columns(self) -> None:
        table = self._table
        if "value" in table.columns and "capacity" in table.columns:
            problem = "value and capacity are one column under two names. Delete one."
            raise table.error(table.header, "capacity", problem)
        if self.weight and self._level not in table.columns:
            raise table.error(
                table.header,
                self.weight,
                "it does not say of what. Add a column value, or rename this one to "
                "availability or failure_probability.",
            )
        for (value, _), (following, key) in pairwise(self._wide):
            if value == following:
                problem = f"two columns stand for the value {number_text(value)}. Delete one."
                raise table.error(table.header, key, problem)

    def _check_percentages(self) -> None:
        """A spreadsheet shows 95% where it holds 0.95, which (%) would divide again."""
        table = self._table
        for key in sorted(self._percent):
            plain = [row for row in table.rows if table.cell(row, key)[-1:] not in ("", "%")]
            doubtful = key in CHANCES[:2] or table.from_workbook
            if plain and doubtful and all(table.number(row, key) <= 1 for row in plain):
                cell = table.cell(plain[0], key)
                table.notify(
                    f"under {shown(self._heading(key))}, {cell} was read as {cell}%. If the column "
                    "holds fractions, take the % out of its heading."
                )

    def _one_law(self, given: Sequence[str]) -> list[str]:
        """Of a row's keys, those of its best law. Two that are equally good are left to clash."""
        ranks = {key: self._ranks[key] for key in given}
        repairs = sorted((key for key in given if key in REPAIRS), key=ranks.__getitem__)
        if repairs and not ranks[repairs[0]]:
            ranks |= {key: 0 for key in given if key in _AGEING}
        if "shape" in ranks and "scale" in ranks:
            ranks["shape"] = ranks["scale"] = min(ranks["shape"], ranks["scale"])
        laws = [key for key in given if key not in (*REPAIRS, "values")]
        best = min((ranks[key] for key in laws), default=4)
        kept = [key for key in laws if ranks[key] == best]
        ages = any(key in _AGEING for key in kept)
        kept += [key for key in repairs[:1] if ages or ranks[key] <= best]
        left = [key for key in given if key not in (*kept, "values")]
        if left and not self._told_of_choice:
            self._told_of_choice = True
            read, unread = (listed(shown(self._heading(k)) for k in keys) for keys in (kept, left))
            other = option("headings", {left[0]: self._heading(left[0])})
            self._table.notify(f"{read} was read, and not {unread}. For the latter, give {other}.")
        return [key for key in given if key not in left]

    def _long(self, rows: Sequence[Row]) -> dict[str, object]:
        table, weight = self._table, self.weight
        assert weight is not None
        by_value: dict[Number, Row] = {}
        for row in rows:
            earlier = by_value.setdefault(self.number(row, self._level), row)
            if earlier is not row:
                raise table.error(
                    row,
                    self._level,
                    f"{earlier.place} has this value already. Delete one row, or, if they belong "
                    "to different arcs or components, give each its own name.",
                )
        values = sorted(by_value)
        weights = [self.number(by_value[value], weight) for value in values]
        return {"values": values, "probabilities" if weight == "probability" else weight: weights}

    def _keyed(self, row: Row, given: Sequence[str]) -> dict[str, object]:
        table = self._table
        keys: dict[str, object] = {
            key: self._parameter(row, key) if key in TWO_STATE else table.read(row, key, _form)
            for key in given
        }
        if "shape" in keys or "scale" in keys:
            if "weibull" in keys:
                raise table.error(row, "weibull", "the row has a shape already. Empty one of them.")
            keys.pop("shape", None), keys.pop("scale", None)
            keys["weibull"] = {key: table.number(row, key) for key in ("shape", "scale")}
        for key in self._standby:
            if table.cell(row, key):
                keys[key] = self.number(row, key)
        if cell := table.cell(row, self._level):
            if "values" in keys or cell.startswith(("[", "{", "<")):
                problem = f"{self._level} and {given[-1]} both describe it. Keep one."
                raise table.error(row, self._level, problem)
            keys["capacity"] = self._size(row)
        return keys

    def _parameter(self, row: Row, key: str) -> Number | Decimal | float:
        if key in ("mtbf", "mttf") and _is_unlimited(self._table.cell(row, key)):
            return math.inf
        return self.number(row, key) if key in self._percent else self._table.amount(row, key)

    def _size(self, row: Row) -> Number | float:
        if _is_unlimited(self._table.cell(row, self._level)):
            return math.inf
        size = self.number(row, self._level)
        if size < 0:
            raise self._table.error(row, self._level, "it is negative. Give 0 or more.")
        return size

    def _alone(self, row: Row) -> object:
        """A capacity without a law beside it, which is then the model file's key."""
        cell = self._table.cell(row, self._level)
        if cell in self._expected:
            return str(cell)
        if isinstance(cell, cells.Held):
            return {"probabilities": cell.value} if is_list(cell.value) else cell.value
        if cell.startswith(("[", "{")):
            form = self._table.read(row, self._level, toml_value)
            return form if isinstance(form, dict) else {"probabilities": form}
        if type(cell) is str and not cells.looks_numeric(cell) and not _is_unlimited(cell):
            return cell
        return self._size(row)


def _is_unlimited(cell: str) -> bool:
    return cell.casefold().lstrip("+") in ("inf", "infinity", "∞", "unlimited")


def _form(cell: str) -> Any:
    """The list or table of keys in a cell."""
    return cell.value if isinstance(cell, cells.Held) else toml_value(cell)
