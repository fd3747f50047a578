"""A table: the rows under a header, with each column known, ignored or refused."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import TypeVar

from polystate.errors import ModelError, listed, notify, option, shown
from polystate.formats.source import Source, told, unknown_format
from polystate.formats.tabular import cells
from polystate.formats.tabular.header import SPARE, Columns, Header, find_header
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.sheet import Delimited, Grid, column_letters, delimited_readings
from polystate.formats.text import decoded
from polystate.model.jargon import key_cure
from polystate.model.numbers import Number, number_text

T = TypeVar("T")

_QUOTE_COMMAS = "A comma in a number or a name parts it: put such a cell in quotes."
_PLAIN = re.compile(r"0\.[0-9]{1,30}|[0-9](?:\.[0-9]{1,30})?[eE]-[0-9][0-9]?")
_TOTAL = r"(?i)(?:grand |sub)?(?:total[es]?|totaal|sum|summe|somme|suma|gesamt|average|mean) ?:?"


@dataclass(slots=True)
class Row:
    """The trimmed cells of a row, one for each column, and its number or other place."""

    label: int | str
    cells: Sequence[str]

    @property
    def place(self) -> str:
        """The row, for a message."""
        return f"row {self.label}" if isinstance(self.label, int) else self.label


@dataclass(frozen=True)
class Table:
    """Rows, and the column of each key. The edges of a graph are a table too.

    `textual` are the keys whose cells say nothing of the decimal mark, and `usual_mark` is the
    mark to assume where no cell shows one.
    """

    file: str
    header: Row
    columns: Mapping[str, int]
    rows: Sequence[Row]
    textual: Collection[str] = ()
    usual_mark: str | None = "."
    from_workbook: bool = False
    _numbers: dict[tuple[type, str], Number] = field(default_factory=dict)

    @property
    def is_graph(self) -> bool:
        """Whether the rows are a graph's edges or nodes."""
        return isinstance(self.header.label, str)

    def cell(self, row: Row, key: str) -> str:
        """The text of a cell; empty if the table has no such column."""
        return row.cells[self.columns[key]] if key in self.columns else ""

    def read(self, row: Row, key: str, meaning: Callable[[str], T]) -> T:
        """The meaning of a cell that must be filled. An error names the cell."""
        cell = self.cell(row, key)
        try:
            if not cell:
                raise ModelError("it is empty. Fill it in, or delete the row.")
            return meaning(cell)
        except ModelError as error:
            raise self.error(row, key, error.args[0]) from None

    def number(self, row: Row, key: str) -> Number:
        """The number in a cell."""
        cell = self.cell(row, key)
        kept = (type(cell), cell)
        if kept not in self._numbers:
            self._numbers[kept] = self.read(row, key, self._number)
        return self._numbers[kept]

    def amount(self, row: Row, key: str) -> Number | Decimal:
        """As `number`, but a decimal that all countries read alike stays one, which is faster."""
        cell = row.cells[self.columns[key]]
        is_plain = type(cell) in (str, cells.Stored) and _PLAIN.fullmatch(cell)
        return Decimal(cell) if is_plain else self.number(row, key)

    def place(self, row: Row, key: str) -> str:
        """A cell, for a message."""
        if isinstance(row.label, str) or key not in self.columns:
            return f"{row.place}: {key}"
        column = self.columns[key]
        heading = shown(str(self.header.cells[column]), 30)
        return f"cell {column_letters(column)}{row.label} (row {row.label}, column {heading})"

    def error(self, row: Row, key: str, problem: str) -> ModelError:
        """An error in a cell."""
        return ModelError(problem, self.place(row, key), self.file or None)

    def notify(self, text: str) -> None:
        """Issue a note on the table."""
        told(self.file, text)

    def _number(self, cell: str) -> Number:
        number, mark = cells.number(cell), cells.doubtful_mark(cell)
        if mark and self._marks != {mark}:
            decimal = number_text(number).replace(".", mark)
            raise ModelError(
                f"{shown(cell)} is ambiguous, since {mark!r} may mark thousands or decimals. Write "
                f"{cell.replace(mark, '')} or {decimal if decimal != cell else cell + '0'}."
            )
        if mark == "," and not any(cells.doubtful_mark(seen) for _, seen in self._numbers):
            notify(f"{self.file} has decimal commas, so {cell} was read as {number_text(number)}.")
        return number

    @cached_property
    def _marks(self) -> frozenset[str | None]:
        numeric = [column for key, column in self.columns.items() if key not in self.textual]
        found = cells.decimal_marks(r.cells[c] for r in (self.header, *self.rows) for c in numeric)
        return found or frozenset([self.usual_mark])


def header_in(source: Source, wanted: Columns, expected: Iterable[str] = ()) -> Header:
    """The header of the table in a file, which probably holds the `expected` names."""
    sheets: Sequence[Grid | Delimited]
    if source.grid is not None:
        sheets = [source.grid]
    elif source.kind == "workbook":
        from polystate.formats.tabular.workbook import workbook_sheets

        sheets = workbook_sheets(source)
    elif source.kind == "table":
        try:
            text = decoded(source.content, source.file, expected)
            return find_header(delimited_readings(text, source.file), wanted, source.file)
        except ModelError:
            if source.is_foreign:
                raise unknown_format(source.file) from None
            raise
    elif source.is_foreign:
        raise unknown_format(source.file)
    else:
        problem = "this is no table. Save it as CSV, TSV, XLSX, XLS or ODS."
        raise ModelError(problem, file=source.file)
    return find_header(sheets, wanted, source.file)


def table_under(
    header: Header, wanted: Columns, headings: Headings, textual: Collection[str] = ()
) -> Table:
    """The table under a header. Raises `ModelError` for a column that may be a misnamed key."""
    sheet, rows = header.sheet, list(_rows(header))
    if not rows:
        problem = "there are no rows under the header. Add at least one."
        raise ModelError(problem, f"row {header.row}", sheet.file)
    columns: dict[str, int] = {}
    left_out = []
    named = [heading for heading in header.cells if headings.named(heading)]
    for column, (heading, key) in enumerate(zip(header.cells, header.keys, strict=True)):
        letters = column_letters(column)
        place = f"column {letters}" + (f" ({shown(str(heading), 30)})" if heading else "")
        headings.meet(heading or letters, key)
        if headings.ignores(heading or letters) and key not in wanted.required:
            continue
        if key in columns:
            problem = f"it repeats column {column_letters(columns[key])}. Delete or rename one."
            raise ModelError(problem, place, sheet.file)
        if key:
            columns[key] = column
        elif filled := [row.cells[column] for row in rows if row.cells[column]]:
            row_numbers = not heading and not columns and _counts_rows(filled, len(rows))
            excused = named or key == SPARE or row_numbers
            if not excused and 2 * sum(map(cells.looks_numeric, filled)) >= len(filled):
                raise ModelError(_unknown_numbers(heading, letters, wanted), place, sheet.file)
            if not named and column and header.keys[column - 1] not in (None, *textual):
                _check_not_spilt(header, rows, column)
            if named or heading.casefold() != "description":
                left_out.append(shown(str(heading), 30) if heading else letters)
    if left_out:
        told(sheet.file, _left_out(left_out, counted=bool(named), spare=SPARE in header.keys))
    _check_no_total(header, rows, columns)
    # Only where commas or spaces part the cells is it plain that a point is the decimal mark.
    usual_mark = "." if _delimiter(header) in (",", " ") else None
    top = Row(header.row, header.cells)
    return Table(sheet.file, top, columns, rows, textual, usual_mark, isinstance(sheet, Grid))


def _left_out(names: Sequence[str], *, counted: bool, spare: bool) -> str:
    several = len(names) > 1
    if counted:
        return f"{len(names)} other column{'s are' if several else ' is'} left out."
    which = f"columns {listed(names)} are" if several else f"column {names[0]} is"
    return f"the {which} {'not needed' if spare else 'unknown'}, and ignored."


def _rows(header: Header) -> Iterator[Row]:
    """The rows of data, without empty rows, repeated headers, comments and closing notes."""
    width, file = len(header.cells), header.sheet.file
    lone_text_is_no_data = sum(map(bool, header.cells)) > 1
    repeatable = not all(map(cells.is_number, filter(None, header.cells)))
    padded = not isinstance(header.sheet, Delimited) or header.sheet.may_be_padded
    notes: list[Row] = []
    after_gap = False
    for number, raw in islice(enumerate(header.sheet.rows(), 1), header.row, None):
        row = [cells.trimmed(cell) for cell in raw] if padded else raw
        if not any(row) or (row == header.cells and repeatable):
            after_gap = True
            continue
        if len(row) != width or row.count("") == width - 1:
            first = next(filter(None, row))
            lone = lone_text_is_no_data and row.count("") == len(row) - 1
            if first.startswith("#") and (lone or first.startswith("# ")):
                if any(map(cells.is_number, row)):
                    notify(f"{file}: row {number} starts with #, and was taken for a comment.")
                continue
            if any(row[width:]):
                raise ModelError(_too_wide(row, header), f"row {number}", file)
            if len(row) < width and _delimiter(header) == " " and not (lone and after_gap):
                problem = f"it has {len(row)} cells for {width} headings, and spaces cannot show "
                cure = "which is empty. Fill it in, or part the cells by commas."
                raise ModelError(problem + cure, f"row {number}", file)
            row = [*row[:width], *[""] * (width - len(row))]
            if lone and (after_gap or notes) and not cells.looks_numeric(first):
                notes.append(Row(number, row))
                continue
        if notes:  # They were no closing notes after all, so they will be refused as data.
            yield from notes
            notes = []
        after_gap = False
        yield Row(number, row)
    if notes:
        notify(f"{file}: the text from {notes[0].place} on was taken for a note, and not read.")


def _too_wide(row: Sequence[str], header: Header) -> str:
    problem = f"it has {len(row)} cells, and the header has {len(header.cells)}."
    if _delimiter(header) == ",":
        return f"{problem} {_QUOTE_COMMAS}"
    return f"{problem} Give every column a heading."


def _delimiter(header: Header) -> str | None:
    return header.sheet.delimiter if isinstance(header.sheet, Delimited) else None


def _check_not_spilt(header: Header, rows: Sequence[Row], column: int) -> None:
    """Refuse 0,95 without quotes, whose decimals would vanish into a column of remarks."""
    for row in rows if _delimiter(header) == "," else ():
        text = ",".join(row.cells[column - 1 : column + 1])
        if re.fullmatch(r"[0-9]+,[0-9]+ ?%?", text):
            heading = str(header.cells[column]) or column_letters(column)
            problem = f"{shown(text)} may be one number, or two cells. {_QUOTE_COMMAS}"
            cure = f"If they are two, list {shown(heading)} in ignore_columns."
            raise ModelError(f"{problem} {cure}", row.place, header.sheet.file)


def _check_no_total(header: Header, rows: Sequence[Row], columns: Mapping[str, int]) -> None:
    """Refuse a last row that sums up the others, and could pass for one more of them."""
    if len(rows) > 2 and "name" in columns and "from" not in columns:
        name = rows[-1].cells[columns["name"]]
        if re.fullmatch(_TOTAL, name) and rows[-2].cells[columns["name"]] != name:
            raise ModelError(
                f"a last row called {shown(name)} looks like a summary of the others. Delete it, "
                "or give it another name.",
                rows[-1].place,
                header.sheet.file,
            )


def _counts_rows(column: Sequence[str], rows: int) -> bool:
    """Whether a column numbers the rows, as pandas and R do."""
    return any(column == [str(start + row) for row in range(rows)] for start in (0, 1))


def _unknown_numbers(heading: str, letters: str, wanted: Columns) -> str:
    cure = f"To leave it out, list {shown(str(heading or letters))} in ignore_columns."
    if not heading:
        return f"it holds numbers, but has no heading. Give it one. {cure}"
    naming = f"If it holds a key, say which with {option('headings')}."
    nearest = key_cure(heading, wanted.known)
    return f"this unknown column holds numbers, so it may be misnamed. {nearest} {naming} {cure}"
