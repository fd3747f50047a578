"""A grid of cells, from delimited text or a workbook, before any of it has a meaning."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from polystate.errors import ModelError

MAX_CELLS = 20_000_000

_DELIMITERS = ";\t,|"
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n ])"?[,;\t ]*\n', re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """A sheet of a workbook. `file` includes the sheet's name where there are several."""

    file: str
    cells: Sequence[Sequence[str]]

    def rows(self, *, strict: bool = True) -> Iterator[Sequence[str]]:
        """Every row from the first, empty ones too."""
        return iter(self.cells)


@dataclass(frozen=True)
class Delimited:
    """Text, as one delimiter would part it."""

    file: str
    text: str
    delimiter: str

    @property
    def may_be_padded(self) -> bool:
        """Whether some cell may have blanks at its ends."""
        blanks = ' \t\v\f"'.replace(self.delimiter, "")
        return not self.text.isascii() or any(blank in self.text for blank in blanks)

    def rows(self, *, strict: bool = True) -> Iterator[Sequence[str]]:
        """Every row from the first. With `strict`, a quote that is left open is an error."""
        text = self.text
        if self.delimiter == " ":
            text = "\n".join(line.rstrip(" ") for line in text.replace("\t", " ").split("\n"))
        if strict and '" ' in text:
            text = re.sub(rf'" +(?=[{re.escape(self.delimiter)}\n]|\Z)', '"', text)
        reader = csv.reader(
            io.StringIO(text) if strict else (line[0] for line in re.finditer(r".*\n?", text)),
            delimiter=self.delimiter,
            skipinitialspace=True,
            strict=strict,
        )
        line = cells = 0
        try:
            for row in reader:
                line, cells = reader.line_num, cells + len(row) + 1
                if cells > MAX_CELLS:
                    check_size(cells, self.file)
                yield row
        except csv.Error:
            if strict:
                problem = 'a cell is too long, or a quote (") is not closed at the end of its cell.'
                problem += " Correct the cell."
                raise ModelError(problem, f"line {line + 1}", self.file) from None


def delimited_readings(text: str, file: str) -> list[Delimited]:
    """The text under each delimiter that it may have. Only its header can tell them apart."""
    if declared := _DECLARED_DELIMITER.match(text):
        return [Delimited(file, "\n" + text[declared.end() :], declared[1])]
    likeliest_first = sorted(_DELIMITERS, key=text[: 2**16].count, reverse=True)
    readings = [Delimited(file, text, delimiter) for delimiter in likeliest_first]
    return [*readings, Delimited(file, text, " ")]


def check_size(cells: int, file: str) -> None:
    """Refuse a table that spans more cells than the limit."""
    if cells > MAX_CELLS:
        raise ModelError(
            f"the table spans more than {MAX_CELLS:,} cells. Delete stray cells far from the "
            "rest, or split it.",
            file=file,
        )


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0.

    >>> column_letters(0), column_letters(25), column_letters(26)
    ('A', 'Z', 'AA')
    """
    letters = ""
    while column >= 0:
        column, last = divmod(column, 26)
        letters, column = chr(ord("A") + last) + letters, column - 1
    return letters
