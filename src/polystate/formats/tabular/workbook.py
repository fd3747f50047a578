"""The sheets of an XLSX, XLS or ODS workbook, with every cell as text."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from polystate.errors import ModelError, shown, suggestion
from polystate.formats.source import Source
from polystate.formats.tabular.broken_cells import (
    ods_broken_cells,
    xls_broken_cells,
    xlsx_broken_cells,
)
from polystate.formats.tabular.cells import Broken, Date, Stored
from polystate.formats.tabular.sheet import Grid, check_size
from polystate.formats.text import composed

MAX_UNPACKED_BYTES = 2**30


def workbook_sheets(source: Source) -> list[Grid]:
    """The sheet that the source names, or else all of the visible ones."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage(source.file):
        archive = _archive(source)
        parts = archive.namelist() if archive else []
        in_order = []
        if archive is None:
            in_order = xls_broken_cells(source.content)
        elif "content.xml" in parts:
            in_order = ods_broken_cells(archive.read("content.xml"), source.file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
            and (source.sheet is not None or sheet.visible == SheetVisibleEnum.Visible)
        ]
        by_name = dict(zip(book.sheet_names, in_order, strict=False))
        grids = []
        for name in names if source.sheet is None else [_named(source.sheet, names, source.file)]:
            file = f"{source.file}#{name}" if len(book.sheet_names) > 1 else source.file
            broken = by_name.get(name, {})
            if archive and "xl/workbook.xml" in parts:
                broken = xlsx_broken_cells(archive, name, file)
            grids.append(Grid(file, _cells(book.get_sheet_by_name(name), broken, file)))
    return grids


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (ModelError, KeyboardInterrupt, SystemExit, MemoryError, Warning):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        problem = f"this is no workbook that can be read ({shown(error)}). Save it again as XLSX."
        if type(error).__name__ == "PasswordError":
            problem = "the workbook has a password. Save a copy without one."
        raise ModelError(problem, file=file) from None


def _named(wanted: str, names: list[str], file: str) -> str:
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if wanted not in names and len(alike) != 1:
        problem = f"there is no sheet {shown(wanted)}. {suggestion(wanted, names)}"
        raise ModelError(problem, file=file)
    return wanted if wanted in names else alike[0]


def _archive(source: Source) -> zipfile.ZipFile | None:
    """The parts of an XLSX or ODS workbook, once checked for their size."""
    if not source.content.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        problem = f"the workbook unpacks to more than {MAX_UNPACKED_BYTES >> 30} GiB. Split it."
        raise ModelError(problem, file=source.file)
    return archive


def _cells(sheet: Any, broken: Mapping[tuple[int, int], Broken], file: str) -> list[list[str]]:
    last_row, last_column = sheet.end or (0, 0)
    check_size((last_row + 1) * (last_column + 1), file)
    texts: dict[tuple[type, object], str] = {}
    rows = [
        [texts.get((type(v), v)) or texts.setdefault((type(v), v), _text(v)) for v in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    width = max([last_column, *(column for _, column in broken)]) + 1
    rows += [[] for _ in range(max((row + 1 for row, _ in broken), default=0) - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), cell in broken.items():
        rows[row][column] = cell
    # A cell that is merged down several rows speaks for each of them.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if left < width:
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return rows


def _text(value: object) -> str:
    if isinstance(value, str):
        return composed(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Stored(_as_displayed(value))
    return Date(value)


def _as_displayed(number: float) -> str:
    """A number without the noise of a formula: spreadsheets show 1 - 0.897 as 0.103."""
    short = float(f"{number:.12g}")
    # A probability just under 1 is not noise: its complement may be all that matters.
    if float(f"{number:.15g}") == short and not (short == 1 and number < 1):
        number = short
    return repr(number).removesuffix(".0")
