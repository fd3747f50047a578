"""A table of cases: a row for each, and a column for each thing that they change."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from polystate.errors import ModelError, listed, notify, shown
from polystate.formats.document import toml_value
from polystate.formats.source import Source
from polystate.formats.tabular import cells
from polystate.formats.tabular.columns import LISTS
from polystate.formats.tabular.header import Columns, Header
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.sheet import column_letters
from polystate.formats.tabular.table import Row, Table, header_in, table_under
from polystate.formats.tabular.tables import Tables
from polystate.model.case_checks import Role, assembled, target, under_cases
from polystate.model.cases import Column, column_of, constant, decimal_column
from polystate.model.jargon import component_key, spelling, split_unit
from polystate.model.model import Model
from polystate.model.numbers import Number, number_text, whole
from polystate.model.slips import notify_of_percent

# A column's key is one of these, or a role and a name as in "sinks town" or "components a.mttr".
_OWN = {key: key for key in ("name", "duration", "probability", "demand")} | {"load": "demand"}
_LABELS = {
    "year",
    "month",
    "week",
    "day",
    "hour",
    "period",
    "date",
    "time",
    "datetime",
    "timestamp",
}
_DATE_OR_TIME = re.compile(r"\d+([-/.])\w+\1\d+([ T].*)?|\d+:\d\d.*")
_PLAIN_LINES = re.compile(r"[0-9]++(?:\.[0-9]++)?+(?:\n[0-9]++(?:\.[0-9]++)?+)*+")
_THREE_PLACES = re.compile(r"^[1-9][0-9]{0,2}\.[0-9]{3}$", re.MULTILINE)


def cases_in(model: Model, given: object, tables: Tables) -> Model:
    """The model under the cases of a table's file or of a data frame."""
    table = _table(model, given, tables)
    keys: dict[tuple[Role, str], list[str]] = {}
    for key in table.columns:
        with _in_column(table, key):
            if thing := _thing(model, key):
                keys.setdefault(thing, []).append(key)
                if thing[0] != "components" and len(keys[thing]) > 1:
                    other = column_letters(table.columns[keys[thing][0]])
                    raise ModelError(f"it repeats column {other}. Delete one.")
    weighing = [key for key in ("duration", "probability") if key in table.columns]
    if len(weighing) > 1:
        with _in_column(table, "probability"):
            raise ModelError("duration and probability exclude each other. Keep one of them.")
    if not keys:
        problem = "no column changes anything. Add one such as demand, or pump.availability."
        raise ModelError(problem, table.header.place, table.file)
    _check_rows(table)

    def where(case: int | None, role: Role, name: str) -> tuple[str, str]:
        own = weighing if role == "weight" else keys[role, name]
        if case is None:
            return _column_place(table.header.cells, table.columns[own[0]]), table.file
        row = table.rows[case]
        return listed(table.place(row, key) for key in own if table.cell(row, key)), table.file

    read = partial(_numbers, table, tables.headings)
    columns: dict[tuple[Role, str], Column[Any]] = {}
    for thing, own in keys.items():
        if thing[0] == "components":
            changes = {
                _last_key(key): _lists(table, key) if _is_list(key) else read(key, optional=True)
                for key in own
            }
            columns[thing] = _amendments(changes)
        else:
            what = "the production limit" if thing[0] == "sources" else "the demand"
            columns[thing] = read(own[0], what if model.network else None)
            if thing[0] != "sources":
                notify_of_percent(table.cell(table.rows[0], own[0]), model)
    weights = read(weighing[0], f"the {weighing[0]}") if weighing else constant(1, len(table.rows))
    cases = assembled(
        weights, columns, durations="probability" not in weighing, names=_names(table)
    )
    return under_cases(model, cases, where)


def _table(model: Model, given: object, tables: Tables) -> Table:
    network, headings = model.network, tables.headings
    terminals = {"sinks": network.sinks, "sources": network.sources} if network else {}
    spelt: dict[str, list[str]] = {}
    for role, names in terminals.items():
        for name in names:
            spelt.setdefault(spelling(name), []).append(f"{role} {name}")
    taken = set(spelt)
    for alias, name in model.aliases.items():
        for role, names in terminals.items():
            if name in names and spelling(alias) not in taken:
                spelt.setdefault(spelling(alias), []).append(f"{role} {name}")

    declared = [*(model.groups or ()), *model.indices]

    def spelt_as_declared(name: str) -> str:
        alike = [other for other in declared if other.casefold() == name.casefold()]
        return alike[0] if len(alike) == 1 else name

    def meanings(heading: str) -> list[str]:
        """The keys that a heading fits: as it stands or else without its unit."""
        named = headings.named(heading)
        for text in [named] if named else dict.fromkeys((heading, split_unit(heading)[0])):
            word, found = spelling(text), spelt.get(spelling(text), [])
            found = [key for key in found if key.partition(" ")[2] == text] or [*found]
            if named and word in _OWN:
                return [_OWN[word]]
            if word in _OWN and not (_OWN[word] == "demand" and _is_lone(found, model)):
                found.append(_OWN[word])
            name, _, written = text.rpartition(".")
            key = spelling(written) if spelling(written) in LISTS else component_key(written)
            if word in _LABELS:
                found.append(f"label {word}")
            elif name and key and (not found or name in model.indices):
                found.append(f"components {spelt_as_declared(name.strip())}.{key}")
            if found:
                return found
        return []

    known = [*_OWN, *(name for names in terminals.values() for name in names)]
    known += [f"{name}.availability" for name in declared[:999]]
    wanted = Columns(lambda row: [next(iter(meanings(cell)), None) for cell in row], (), known)
    header = _header(tables.source(given, "cases"), wanted)
    for column, heading in enumerate(header.cells):
        if len(fits := meanings(heading)) > 1 and not headings.ignores(heading):
            things = " and ".join(map(_described, fits))
            problem = f"the heading fits both {things}. Rename the node in the model and here."
            raise ModelError(problem, _column_place(header.cells, column), header.sheet.file)
    header = _settled(header, headings)
    textual = [key for key in header.keys if key and key.startswith(("name", "label"))]
    # As the rows' name, the first label is checked for a last row that sums up the others.
    label = "name" if "name" in textual or not textual else textual[0]
    named = replace(header, keys=["name" if key == label else key for key in header.keys])
    lists = [key for key in header.keys if key and _is_list(key)]
    table = table_under(named, wanted, headings, ["name", *textual, *lists])
    columns = {label if key == "name" else key: index for key, index in table.columns.items()}
    return replace(table, columns=columns)


def _header(source: Source, wanted: Columns) -> Header:
    """The row with known headings or, since any word may head the demand, that with most words."""
    with suppress(ModelError):
        header = header_in(source, wanted, wanted.known)
        above = islice(header.sheet.rows(strict=False), header.row - 1)
        if not any(any(row) and all(map(cells.looks_numeric, filter(None, row))) for row in above):
            return header

    def words(row: Sequence[str]) -> list[str | None]:
        return [f"? {cell}" if cell and not cells.looks_numeric(cell) else None for cell in row]

    header = header_in(source, Columns(words, (), wanted.known, least=0), wanted.known)
    return replace(header, keys=wanted.keys_of(header.cells))


def _is_lone(keys: list[str], model: Model) -> bool:
    """Whether the keys are those of the only sink, whose demand is the demand."""
    sinks = model.network.sinks if model.network else {}
    return len(sinks) == 1 and keys == [f"sinks {sink}" for sink in sinks]


def _settled(header: Header, headings: Headings) -> Header:
    """Each unknown column becomes a label, the demand or nothing, by what it holds."""
    keys, file = list(header.keys), header.sheet.file
    rows = list(islice(filter(any, islice(header.sheet.rows(), header.row, None)), 100))
    if not any(keys) and any(cells.looks_numeric(cell) or _is_date(cell) for cell in header.cells):
        problem = "the table has no header. Add a first row that names the columns, such as demand."
        raise ModelError(problem, f"row {header.row}", file)
    numeric = []
    for column, (heading, key) in enumerate(zip(header.cells, header.keys, strict=True)):
        if key is None:
            filled = [
                cell for row in rows if column < len(row) and (cell := cells.trimmed(row[column]))
            ]
            keys[column] = f"label {column}" if filled and all(map(_is_date, filled)) else None
            is_numeric = 2 * sum(map(cells.looks_numeric, filled)) > len(filled)
            if heading and not keys[column] and is_numeric and not headings.ignores(heading):
                numeric.append(column)
    if len(numeric) == 1 and not any(map(_is_understood, keys)):
        heading = str(header.cells[numeric[0]])
        # A misspelt key of a component, such as pump.availabilty, is no load.
        if not re.search(r"\w\.[^\W\d]{3}", heading):
            notify(f"{file}: the column {shown(heading)} was taken for the demand.")
            keys[numeric[0]] = "demand"
    return replace(header, keys=keys)


def _is_understood(key: str | None) -> bool:
    return key is not None and not key.startswith(("label", "name"))


def _is_date(cell: str) -> bool:
    return isinstance(cell, cells.Date) or bool(
        _DATE_OR_TIME.fullmatch(cell) and not cells.is_number(cell)
    )


def _described(key: str) -> str:
    role, _, name = key.partition(" ")
    if role in ("sinks", "sources"):
        return f"the {role[:-1]} {name}"
    return {"label": "a label of the row", "components": "a component's key"}.get(
        role, f"the {role}"
    )


def _thing(model: Model, key: str) -> tuple[Role, str] | None:
    role, _, name = key.partition(" ")
    if role == "components":
        return target(model, "components", name.rpartition(".")[0])
    if role in ("demand", "sinks", "sources"):
        return target(model, cast(Role, role), name)
    return None


def _last_key(key: str) -> str:
    return key.rpartition(".")[2] if key.startswith("components") else key.partition(" ")[0]


def _is_list(key: str) -> bool:
    return _last_key(key) in LISTS


def _check_rows(table: Table) -> None:
    """In a table of one column, an empty row is an empty cell."""
    if len(table.header.cells) == 1:
        for above, row in pairwise([table.header, *table.rows]):
            if isinstance(above.label, int) and row.label != above.label + 1:
                problem = "it is empty. Fill it in, or delete the row."
                raise table.error(Row(above.label + 1, [""]), next(iter(table.columns)), problem)


def _numbers(
    table: Table, headings: Headings, key: str, what: str | None = None, *, optional: bool = False
) -> Column[Any]:
    """Each different cell is read once. With `what`, a number below 0 is an error."""
    index = table.columns[key]
    with _in_column(table, key):
        divisor = headings.divisor(_last_key(key), table.header.cells[index])
    texts = [row.cells[index] for row in table.rows]
    if divisor == 1 and (floats := _plain_floats(table, key, texts)) is not None:
        return decimal_column(floats)
    written = column_of(texts)
    entries: list[Number | None] = []
    for first in np.unique(written.codes, return_index=True)[1].tolist():
        row = table.rows[first]
        if optional and not row.cells[index]:
            entries.append(None)
            continue
        number = table.number(row, key)
        if what and number.numerator < 0:
            raise table.error(row, key, f"{what} is {number_text(number)}. It must be 0 or more.")
        entries.append(number if divisor == 1 else whole(Fraction(number, divisor)))
    return Column(entries, written.codes)


def _lists(table: Table, key: str) -> Column[Any]:
    """A list or a table of keys in each cell, or None where it is empty."""
    written = column_of(table.cell(row, key) for row in table.rows)

    def entry(row: Row) -> object:
        if isinstance(cell := table.cell(row, key), cells.Held):
            return cell.value
        return table.read(row, key, toml_value) if cell else None

    firsts = np.unique(written.codes, return_index=True)[1].tolist()
    return Column([entry(table.rows[first]) for first in firsts], written.codes)


def _plain_floats(table: Table, key: str, texts: list[str]) -> NDArray[np.float64] | None:
    """A column at NumPy's speed, if every cell is a plain decimal that a float holds in full."""
    joined = "\n".join(texts)
    if joined.count("\n") >= len(texts) or not _PLAIN_LINES.fullmatch(joined):
        return None
    if any(len(text) > 15 and repr(float(text)) != text for text in texts):
        return None
    if doubtful := _THREE_PLACES.search(joined):
        # The table refuses 1.500 unless it knows the point for a decimal mark.
        table.number(table.rows[joined.count("\n", 0, doubtful.start())], key)
    return np.array(texts, float)


def _amendments(keys: dict[str, Column[Any]]) -> Column[Any]:
    """One component's keys in each row, or None where all of its cells are empty."""
    rows = column_of(zip(*(column.codes.tolist() for column in keys.values()), strict=True))

    def amendment(codes: tuple[int, ...]) -> dict[str, object] | None:
        found = zip(
            keys, (c.entries[i] for c, i in zip(keys.values(), codes, strict=True)), strict=True
        )
        return {key: entry for key, entry in found if entry is not None} or None

    return rows.mapped(amendment)


def _names(table: Table) -> list[str]:
    labels = [index for key, index in table.columns.items() if key.startswith("label")]
    columns = [table.columns["name"]] if "name" in table.columns else labels
    return [" ".join([row.cells[i] for i in columns]) for row in table.rows] if columns else []


def _column_place(headings: Sequence[str], column: int) -> str:
    return f"column {column_letters(column)} ({shown(str(headings[column]), 30)})"


@contextmanager
def _in_column(table: Table, key: str) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise error.at(_column_place(table.header.cells, table.columns[key]), table.file) from None
