"""Columns and attributes that only share a key's name. They are left out, with a note."""

import re
from collections.abc import Collection
from dataclasses import replace

from polystate.errors import listed, shown
from polystate.formats.tabular import cells
from polystate.formats.tabular.columns import LAW, REPAIRS
from polystate.formats.tabular.table import Row, Table

_ONLY_LISTS = ("values", "weibull", "rates", "observed")


def without_strays(table: Table, names: Collection[str], *, has_deadline: bool) -> Table:
    """A table of arcs or nodes, without what cannot be meant for the model.

    `names` are those that a requirement may use, beside the names in the table itself.
    """
    columns = dict(table.columns)
    times = _filled(table, "lead_time")
    if not has_deadline and not all(map(cells.is_number, times)):
        table.notify("lead_time is ignored, since there is no deadline and not all are numbers.")
        del columns["lead_time"]
    required = _filled(table, "requires")
    if required and not _names_any(required, {*names, *_filled(table, "name")}):
        some = listed(map(shown, required), 3)
        table.notify(f"requires is ignored, since it names no component: {some}.")
        del columns["requires"]
    table = replace(table, columns=columns)
    return _with_whole_laws(table) if table.is_graph else table


def _filled(table: Table, key: str) -> list[str]:
    rows = table.rows if key in table.columns else ()
    return list(filter(None, dict.fromkeys(table.cell(row, key) for row in rows)))


def _names_any(required: Collection[str], names: Collection[str]) -> bool:
    for cell in required:
        words = [cell, *(word.strip(" []\"'") for word in re.split("[,;]", cell))]
        if isinstance(cell, cells.Held) or "->" in cell:
            return True
        if any(word in names or word.removesuffix(".0") in names for word in words):
            return True
    return False


def _with_whole_laws(table: Table) -> Table:
    """Without a number where a list belongs, and without a repair where nothing fails."""
    keys = [key for key in LAW if key in table.columns]
    if not {*_ONLY_LISTS, *REPAIRS}.intersection(keys):
        return table
    rows = []
    ignored: dict[str, str] = {}
    for row in table.rows:
        given = [key for key in keys if table.cell(row, key)]
        strays = [key for key in given if key in _ONLY_LISTS and not _is_form(table.cell(row, key))]
        if all(key in (*strays, *REPAIRS) for key in given):
            strays = given
        emptied = {table.columns[key] for key in strays}
        rows.append(Row(row.label, ["" if i in emptied else c for i, c in enumerate(row.cells)]))
        ignored |= {key: row.place for key in strays if key not in ignored}
    for key, place in ignored.items():
        table.notify(f"{place}: {key} is ignored, since it makes no whole law.")
    return replace(table, rows=rows)


def _is_form(cell: str) -> bool:
    return isinstance(cell, cells.Held) or cell.startswith(("[", "{"))
