"""Which sheet, which delimiter and which row hold a table's header."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter

from polystate.errors import ModelError, listed, notify, option, shown
from polystate.formats.tabular.cells import looks_numeric, trimmed
from polystate.formats.tabular.sheet import Delimited, Grid

MAX_TITLE_ROWS = 200
_rank = attrgetter("rank")
SPARE = ""
"""In place of the key of a column that another makes needless."""


@dataclass(frozen=True)
class Columns:
    """The columns of one kind of table.

    `keys_of` gives the key of each cell of a header, or None. A header has all the `required`
    keys, and at least `least` keys. `known` are the words to suggest for an unknown column.
    """

    keys_of: Callable[[Sequence[str]], list[str | None]]
    required: Collection[str]
    known: Collection[str]
    least: int = 1


@dataclass(frozen=True)
class Header:
    """A row, counted from 1, that may be the header of a sheet."""

    sheet: Grid | Delimited
    row: int
    cells: Sequence[str]
    keys: Sequence[str | None]
    missing: Sequence[str]
    complete: bool

    @property
    def rank(self) -> tuple[bool, int, int, int, int, bool]:
        """Higher for a row that is more like a header."""
        # In a table of one column, a comma can only be a decimal mark.
        commas = isinstance(self.sheet, Delimited) and self.sheet.delimiter == ","
        keys, words = set(filter(None, self.keys)), 0
        if not self.complete:
            # Numbers may head columns, but a row of them is more likely to be data.
            pairs = [(c, key) for c, key in zip(self.cells, self.keys, strict=True) if c]
            texts = [key for cell, key in pairs if not looks_numeric(cell)]
            keys, words = set(filter(None, texts)), len(texts) + (len(pairs) > 1)
        return self.complete, -len(self.missing), len(keys), words, len(self.cells), not commas


def find_header(sheets: Sequence[Grid | Delimited], wanted: Columns, file: str) -> Header:
    """The header among a text's readings or a workbook's sheets. Raises `ModelError` if none."""
    headers: list[Header] = []
    for sheet in sheets:
        # Under another delimiter, a header cannot lie below the one that has been found.
        found = [h.row for h in headers if h.complete and isinstance(sheet, Delimited)]
        by_spaces = isinstance(sheet, Delimited) and sheet.delimiter == " "
        if by_spaces and found:
            break
        if header := _likeliest_row(sheet, wanted, min(found, default=None)):
            # Spaces part the words of any heading, so they are the last resort.
            is_parted = any(len(other.cells) > 1 for other in headers)
            headers += [header] if header.complete or not (by_spaces and is_parted) else []
    if not headers:
        raise ModelError("the table is empty. Check that it was saved.", file=file)
    best = max(headers, key=_rank)
    if not best.complete:
        raise _no_header(best)
    if isinstance(best.sheet, Grid) and len(headers) > 1:
        fitting = [header.sheet.file for header in headers if header.complete]
        if len(fitting) > 1:
            problem = f"several sheets hold such a table. Name one: {listed(fitting)}."
            raise ModelError(problem, file=file)
        notify(f"{best.sheet.file} was read, since no other sheet has the columns of this table.")
    for row, cells in _filled(islice(best.sheet.rows(strict=False), best.row - 1)):
        if sum(map(bool, cells)) > 1:
            notify(f"{best.sheet.file}: row {row} stands above the header, and was not read.")
            break
    return best


def _likeliest_row(sheet: Grid | Delimited, wanted: Columns, last: int | None) -> Header | None:
    best: Header | None = None
    for row, cells in islice(_filled(islice(sheet.rows(strict=False), last)), MAX_TITLE_ROWS + 1):
        keys = wanted.keys_of(cells)
        found = set(filter(None, keys))
        missing = [key for key in wanted.required if key not in found]
        complete = not missing and len(found) >= wanted.least
        header = Header(sheet, row, cells, keys, missing, complete)
        # Of a header in two rows, merged cells make the lower row the fuller one.
        if best is None or header.rank[:4] > best.rank[:4]:
            best = header
        elif best.complete:
            break
    return best


def _filled(rows: Iterable[Sequence[str]]) -> Iterable[tuple[int, list[str]]]:
    for number, row in enumerate(rows, 1):
        if any(row) and any(cells := [trimmed(cell) for cell in row]):
            yield number, cells


def _no_header(nearest: Header) -> ModelError:
    found = listed((shown(cell, 30) for cell in nearest.cells if cell), 8)
    problem = "no column holds probabilities. Head each with its value, or add availability."
    if nearest.missing:
        problem = (
            f"there is no column {listed(map(shown, nearest.missing), 6)}. The row that is most "
            f"like a header has {found}. Add or rename the columns, or say which they are with "
            f"{option('headings', {nearest.missing[0]: '…'})}."
        )
    return ModelError(problem, f"row {nearest.row}", nearest.sheet.file)
