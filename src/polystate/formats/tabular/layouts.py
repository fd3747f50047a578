"""The rows of a table as components, arcs and nodes."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from polystate.errors import ModelError, listed, shown
from polystate.formats.components import WrittenComponent
from polystate.formats.tabular import cells
from polystate.formats.tabular.columns import (
    ARC,
    ARC_KEYS,
    LAW,
    TEXTUAL,
    TWO_STATE,
    VALUE,
    Claim,
    claim,
)
from polystate.formats.tabular.descriptions import Descriptions
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.table import Row, Table
from polystate.model.jargon import spelling
from polystate.model.networks import WrittenArc

_AMOUNTS = ("cost", "loss", "lead_time")
_MISSING = frozenset(("nan", "NaN", "NAN", "NA", "<NA>"))


def components_in(table: Table, headings: Headings) -> Iterator[WrittenComponent]:
    """The components of a table, in order of first appearance."""
    layout = _Layout(table, headings)
    table, told = layout.table, False
    level = "value" if "value" in table.columns else "capacity"
    has_laws = any(key in (*LAW, "probability") or key.startswith(VALUE) for key in table.columns)
    names = layout.column("name", needed=True)
    for rows, name, description in zip(layout.entries, names, layout.descriptions(), strict=True):
        row = rows[0]
        place = f"{row.place} ({name})"
        if not isinstance(description, dict):
            if not isinstance(description, int | Fraction | float):
                problem = "it has no probabilities. Fill them in, or delete the row."
                raise ModelError(problem, place, table.file)
            if has_laws or description > 1:
                cell = shown(str(table.cell(row, level)))
                cure = "Give the availability (1 if it never fails) in a column of that name."
                raise table.error(row, level, f"{cell} has no probability beside it. {cure}")
            if 0 < description < 1 and not told:
                told = True
                table.notify(
                    f"{table.place(row, level)}: with no availability beside it, "
                    f"{table.cell(row, level)} is the probability of the value 1."
                )
            description = layout.counted(rows, {"probabilities": description})
        elif description.get("capacity") == 0:
            description = layout.counted(rows, {"probabilities": [1]})
        elif level in table.columns and not description.keys() & {"capacity", "values"}:
            _check_sized(table, row, level)
        yield name, description, place, table.file


def arcs_in(table: Table, headings: Headings, expected: Collection[str] = ()) -> list[WrittenArc]:
    """The arcs of a table, in order of first appearance. `expected` names are kept as they are."""
    layout = _Layout(table, headings, expected)
    table = layout.table
    tails, heads = layout.column("from", needed=True), layout.column("to", needed=True)
    names = _unless_labels(layout.column("name"), zip(tails, heads, strict=True), table)
    others = {key: layout.column(key) for key in ARC[3:] if key in table.columns}
    for key in () if table.is_graph else _AMOUNTS:
        amounts = others.get(key, [None])
        if None in amounts and any(amount is not None for amount in amounts):
            row = layout.entries[amounts.index(None)][0]
            table.notify(f"{table.place(row, key)} is empty. An empty {key} counts as 0.")
    places = [rows[0].place for rows in layout.entries]
    if any(names):
        places = [f"{p} ({name})" if name else p for p, name in zip(places, names, strict=True)]
    directed, cost, loss, lead_time, requires = (others.get(key, repeat(None)) for key in ARC[3:])
    columns = (places, tails, heads, names, layout.descriptions(), directed, cost, loss)
    return list(map(WrittenArc, *columns, repeat(table.file or None), lead_time, requires))


def nodes_in(table: Table, headings: Headings) -> Iterator[tuple[object, object]]:
    """The description in each row, and what it requires."""
    layout = _Layout(table, headings)
    return zip(layout.descriptions(), layout.column("requires"), strict=True)


def _check_sized(table: Table, row: Row, level: str) -> None:
    """Among parts that have a capacity, one without would count for 1."""
    if any(table.cell(row, key) for key in TWO_STATE):
        table.read(row, level, str)


def _unless_labels(names: list[Any], ends: Iterable[object], table: Table) -> list[Any]:
    """Without the names that arcs between different nodes share, as a street's stretches do."""
    first: dict[str, object] = {}
    pairs = zip(names, ends, strict=True)
    if not any(names) or all(first.setdefault(name, pair) == pair for name, pair in pairs if name):
        return names
    uses = Counter(filter(None, names))
    shared = listed((shown(name, 30) for name, count in uses.items() if count > 1), 3)
    table.notify(
        f"arcs that share a name ({shared}) go by their ends, and fail independently of each other."
    )
    return [name if uses[name] == 1 else None for name in names]


class _Layout:
    """A table's entries: each is one row or, in the long layout, a row for each value."""

    def __init__(self, table: Table, headings: Headings, expected: Collection[str] = ()) -> None:
        self.table = table = _without_remarks(_with_gaps(table, expected), headings)
        _check_no_row_of_units(table)
        self._descriptions = Descriptions(table, headings, expected)
        self._name = partial(cells.name, expected=expected)
        # A count of 1 makes a member pump_1, as in a model file; an equipment list's Qty does not.
        self._one_is_a_group = "name" in table.columns and "count" in map(
            spelling, table.header.cells
        )
        self.entries = self._entries()

    def column(self, key: str, *, needed: bool = False) -> list[Any]:
        """What each entry says under a key, or None."""
        table = self.table
        if key not in table.columns:
            return [None] * len(self.entries)
        index = table.columns[key]
        texts = [rows[0].cells[index] for rows in self.entries]
        if needed and "" in texts:
            table.read(self.entries[texts.index("")][0], key, str)
        if len(self.entries) < len(table.rows):
            return [self._shared(rows, key) for rows in self.entries]
        if key in ("name", "from", "to") and cells.are_plain_names(texts):
            return [str(text) or None for text in texts]
        meanings: dict[str, Any] = {}
        for text, rows in zip(texts, self.entries, strict=True):
            if text not in meanings:
                meanings[text] = self._shared(rows, key)
        return [meanings[text] for text in texts]

    def descriptions(self) -> Iterator[object]:
        """Each entry's component. Large tables repeat a few, so each is made once."""
        describing = [column for key, column in self.table.columns.items() if key not in ARC]
        cells_of = itemgetter(*describing) if describing else lambda _: None
        known: dict[object, object] = {}
        for rows in self.entries:
            alike = cells_of(rows[0].cells) if len(rows) == 1 else rows[0].label
            if alike not in known:
                known[alike] = self.counted(rows, self._descriptions.of(rows))
            yield known[alike]

    def counted(self, rows: Sequence[Row], description: object) -> object:
        """A description with the entry's count."""
        count = self._shared(rows, "count") if "count" in self.table.columns else None
        if count is None or (count == 1 and not self._one_is_a_group):
            return description
        if isinstance(description, dict):
            return {**description, "count": count}
        return {"count": count} if "from" in self.table.columns else description

    def _entries(self) -> list[Sequence[Row]]:
        table, weight = self.table, self._descriptions.weight
        if not weight or table.is_graph:
            return [(row,) for row in table.rows]
        groups: dict[object, list[Row]] = {}
        for row in table.rows:
            identity: object = row.label
            if table.cell(row, weight):
                unnamed_arc = "from" in table.columns and not table.cell(row, "name")
                keys = ("from", "to") if unnamed_arc else ("name",)
                identity = tuple(table.read(row, key, self._name) for key in keys)
            groups.setdefault(identity, []).append(row)
        if weight == "probability" and len(groups) == len(table.rows):
            self._check_certain()
        return list(groups.values())

    def _shared(self, rows: Sequence[Row], key: str) -> Any:
        """What the rows of one entry say under a key, or None. They must agree."""
        table, found, where = self.table, None, None
        for row in rows:
            if not table.cell(row, key):
                continue
            if key in TEXTUAL:
                meaning = table.read(row, key, _MEANINGS.get(key, self._name))
            else:
                meaning = self._descriptions.number(row, key)
            if where is not None and meaning != found:
                raise table.error(
                    row,
                    key,
                    f"it differs from {where.place}, which has the same name or ends. "
                    "Make them agree, or give each its own name.",
                )
            found, where = meaning, where or row
        return found

    def _check_certain(self) -> None:
        """Where no entry has a second row, a probability below 1 was meant as an availability."""
        table, number = self.table, self._descriptions.number
        for row in table.rows:
            if table.cell(row, "probability") and 0 < number(row, "probability") < 1:
                raise table.error(
                    row,
                    "probability",
                    "no row has the rest of this probability. Add a row for each value or, if the "
                    "other value is 0, rename the column to availability.",
                )


def _required(cell: str) -> object:
    """Names between commas or semicolons, perhaps written as a list."""
    if isinstance(cell, cells.Held):
        return cell.value
    return re.sub("[\"']", "", cell[1:-1]) if cell.startswith("[") else cells.name(cell)


_MEANINGS: dict[str, Callable[[str], object]] = {"directed": cells.truth, "requires": _required}


def _check_no_row_of_units(table: Table) -> None:
    if not table.is_graph and len(table.rows) > 1:
        row, key = table.rows[0], "from" if "from" in table.columns else "name"
        if not table.cell(row, key) and not any(map(cells.looks_numeric, row.cells)):
            problem = "it seems to hold units. Put each in its heading, as in MTBF (h)."
            raise ModelError(problem, row.place, table.file)


def _with_gaps(table: Table, expected: Collection[str]) -> Table:
    """With an empty cell for each NaN or NA, which is how pandas and R write one."""
    missing = _MISSING.difference(expected)
    columns = {column for key, column in table.columns.items() if key not in ARC[:3]}

    def with_gaps(row: Row) -> Row:
        pairs = enumerate(row.cells)
        return Row(row.label, ["" if i in columns and c in missing else c for i, c in pairs])

    if missing.isdisjoint(chain.from_iterable(row.cells for row in table.rows)):
        return table
    rows = [row if missing.isdisjoint(row.cells) else with_gaps(row) for row in table.rows]
    return replace(table, rows=rows)


def _without_remarks(table: Table, headings: Headings) -> Table:
    """Without columns such as a Reliability of high and low, which only share a key's name."""
    columns = dict(table.columns)
    for key, column in table.columns.items():
        heading = str(table.header.cells[column])
        if key in TEXTUAL or key.startswith(VALUE):
            continue
        is_of_nodes = "from" not in columns and "name" not in columns
        if not is_of_nodes and claim(heading, ARC_KEYS, headings)[1] <= Claim.FIRST_SYNONYM:
            continue
        texts = {row.cells[column] for row in table.rows} - {""}
        if texts and all(map(_is_remark, texts)) and not headings.named(heading):
            del columns[key]
            table.notify(f"{shown(heading, 30)} holds no numbers, and is ignored.")
    return replace(table, columns=columns)


def _is_remark(cell: str) -> bool:
    digits = re.search(r"[0-9]|inf|∞", cell, re.IGNORECASE)
    return type(cell) is str and not digits
