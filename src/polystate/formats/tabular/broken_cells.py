"""The cells of a workbook that calamine would report as empty, though they hold errors.

Calamine also lays out the whole rectangle round the cells, and aborts the process if that does not
fit in memory, so its size is checked on the way.
"""

import re
import struct
import zipfile
from typing import TypeAlias

from polystate.formats.tabular.cells import Broken
from polystate.formats.tabular.sheet import check_size

BrokenCells: TypeAlias = dict[tuple[int, int], Broken]
"""By row and column, counted from 0."""

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,9})([0-9]{1,12})"[^>]*(?<!/)>(?!</)')
_ERROR = re.compile(rb'(?s)[^>]*\bt="e"[^>]*>.{0,9999}?<(?:\w+:)?v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'(?![^>]*\bt="str")[^>]*>\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)\s*'
    rb"(?:<(?:\w+:)?v\s*(?:/>|></)|</)"
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb'-repeated\s*=\s*["\']\+?([0-9]{1,18})')
# The BIFF8 records that start a sheet, and those of an error: BOOLERR, or FORMULA by its result.
_XLS_RECORD = re.compile(
    rb"(?s)\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00"
    rb"|\x05\x02\x08\x00(...\x00)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(...\x00)..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]...\xff\xff"
)
_XLS_END = b"\x0a\x00\x00\x00"


def xls_broken_cells(content: bytes) -> list[BrokenCells]:
    """Those of each sheet in turn."""
    sheets: list[BrokenCells] = []
    for record in _XLS_RECORD.finditer(content):
        if record.lastindex and sheets:
            row, column = struct.unpack("<HH", record[record.lastindex])
            sheets[-1][row, column] = Broken("an error")
        elif not record.lastindex and content.endswith(_XLS_END, 0, record.start()):
            sheets.append({})  # A chart inside a sheet starts before that sheet's end.
    return sheets


def ods_broken_cells(content: bytes, file: str) -> list[BrokenCells]:
    """Those of each sheet in turn. Of a repeated error, the first cell stands for all."""
    sheets: list[BrokenCells] = []
    row = next_row = column = width = area = earlier_area = 0
    for tag in _ODS_TAG.finditer(content):
        kind, attributes = tag.groups()
        repeats = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
        if kind == b"table":
            sheets.append({})
            next_row, width, earlier_area = 0, 0, area
        elif kind == b"table-row":
            row, next_row, column = next_row, next_row + repeats, 0
        else:
            if b"value" in attributes or b"formula" in attributes:
                width = max(width, column + repeats)
                check_size(area := earlier_area + next_row * width, file)
                if b'value-type="error"' in attributes and sheets:
                    sheets[-1][row, column] = Broken("an error")
            column += repeats
    return sheets


def xlsx_broken_cells(archive: zipfile.ZipFile, name: str, file: str) -> BrokenCells:
    """Those of the sheet of this name."""
    content = archive.read(_part(archive, name))
    suspect = b't="e"' in content or re.search(rb"<(?:\w+:)?f\b", content)
    columns: dict[bytes, int] = {}
    broken, height = {}, 0
    for cell in _FILLED_CELL.finditer(content):
        letters, row = cell[1], int(cell[2])
        if letters not in columns:
            columns[letters] = sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))
        height = max(height, row)
        if not suspect:
            continue
        if error := _ERROR.match(content, cell.start()):
            broken[row - 1, columns[letters] - 1] = Broken(f"the error {error[1].decode()}")
        elif _UNCALCULATED.match(content, cell.start()):
            broken[row - 1, columns[letters] - 1] = Broken("a formula that was never calculated")
    check_size(height * max(columns.values(), default=0), file)
    return broken


def _part(archive: zipfile.ZipFile, name: str) -> str:
    """The name in the archive of a sheet's XML."""
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    book, links = (
        etree.fromstring(archive.read(part), parser)
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    sheet = next(sheet for sheet in book.iter("{*}sheet") if sheet.get("name") == name)
    id_ = next(value for key, value in sheet.items() if str(key).endswith("}id"))
    target = next(link.get("Target", "") for link in links if link.get("Id") == id_)
    wanted = "xl/" + target.removeprefix("/").removeprefix("xl/").lower()
    return next(part for part in archive.namelist() if part.lower() == wanted)
