"""The wide, long and two-state layouts: rows of a table as components and arcs."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from polystate.errors import ModelError, notify, shown
from polystate.formats import cells
from polystate.formats.components import WrittenComponent
from polystate.formats.document import toml_value
from polystate.formats.header import Columns
from polystate.formats.table import Row, Table
from polystate.model.jargon import spelling
from polystate.model.networks import WrittenArc
from polystate.model.numbers import Number, number_text

_RATES = ("failure_probability", "failure_rate", "repair_rate")
_LISTS = ("values", "probabilities", "weibull", "rates", "observed")
_TWO_STATE = ("availability", *_RATES, "shape", "scale")
_LAW = ("value", "capacity", "probability", *_TWO_STATE, *_LISTS)
_ARC = ("name", "from", "to", "directed", "cost", "loss")
_SYNONYMS = {
    "source": "from",
    "target": "to",
    "component": "name",
    "weibull_shape": "shape",
    "weibull_scale": "scale",
}
_DASHES = ("-", "–", "—")
_VALUE = "value "

TEXTUAL = ("name", "from", "to", "directed")
EDGE_KEYS = ("name", "directed", "cost", "loss", "capacity", "availability", *_RATES, *_LISTS)
"""What is read from a graph's edges, where words such as value and shape mean other things."""


def _keys_of(known: Collection[str], headings: Sequence[str]) -> list[str | None]:
    words = [spelling(heading) for heading in headings]
    keys: list[str | None] = []
    for heading, word in zip(headings, words, strict=True):
        # Beside a column From, a column Source says where the figures came from.
        key = _SYNONYMS[word] if word in _SYNONYMS and _SYNONYMS[word] not in words else word
        keys.append(key if key in known else _VALUE + heading if cells.is_number(heading) else None)
    return keys


def _columns(known: Collection[str], *required: str) -> Columns:
    return Columns(partial(_keys_of, known), required, known, least=2)


COMPONENT_COLUMNS = _columns(("name", "count", *_LAW), "name")
ARC_COLUMNS = _columns((*_ARC, *_LAW), "from", "to")


def components_in(table: Table) -> Iterator[WrittenComponent]:
    """The components of a table, in order of first appearance."""
    layout = _Layout(table, ())
    for rows in layout.entries():
        first = rows[0]
        name = table.read(first, "name", cells.name)
        description = layout.description(rows)
        place = f"{first.place} ({name})"
        if not isinstance(description, dict):
            problem = "it has no probabilities. Fill them in, or delete the row."
            raise ModelError(problem, place, table.file)
        if (count := layout.shared(rows, "count")) is not None:
            description["count"] = count
        yield WrittenComponent(name, description, place, table.file)


def arcs_in(table: Table, expected: Collection[str] = ()) -> Iterator[WrittenArc]:
    """The arcs of a table, in order of first appearance. `expected` names are kept as they are."""
    layout = _Layout(table, expected)
    gaps: dict[str, Row] = {}
    for rows in layout.entries():
        for key in ("from", "to"):
            table.read(rows[0], key, str)
        given = {key: layout.shared(rows, key) for key in _ARC}
        for key in ("cost", "loss"):
            if key in table.columns and given[key] is None:
                gaps.setdefault(key, rows[0])
        yield WrittenArc(
            rows[0].place + (f" ({given['name']})" if given["name"] else ""),
            given["from"],
            given["to"],
            given["name"],
            layout.description(rows),
            given["directed"],
            given["cost"],
            given["loss"],
            table.file,
        )
    for key, row in gaps.items():
        if any(table.cell(other, key) for other in table.rows):
            notify(f"{table.file}: {table.place(row, key)} is empty. An empty {key} counts as 0.")


class _Layout:
    """A table whose columns have been checked to make one layout."""

    def __init__(self, table: Table, expected: Collection[str]) -> None:
        self._table, self._expected = table, expected
        self._name = partial(cells.name, expected=expected)
        self._level = "value" if "value" in table.columns else "capacity"
        self._given = [key for key in (*_TWO_STATE, *_LISTS) if key in table.columns]
        numbered = [key for key in table.columns if key.startswith(_VALUE)]
        self._wide = sorted((table.number(table.header, key), key) for key in numbered)
        self._weight = "probability" if "probability" in table.columns else None
        if self._level in table.columns and "observed" in table.columns and not self._weight:
            self._weight = "observed"
        self._warned = False
        self._check_columns()

    def entries(self) -> Iterator[Sequence[Row]]:
        """The rows of each component or arc: one, or in the long layout one for each value."""
        table = self._table
        groups: dict[object, list[Row]] = {}
        for row in table.rows:
            identity: object = row.label
            if self._weight and table.cell(row, self._weight):
                unnamed_arc = "from" in table.columns and not table.cell(row, "name")
                keys = ("from", "to") if unnamed_arc else ("name",)
                identity = tuple(table.read(row, key, self._name) for key in keys)
            groups.setdefault(identity, []).append(row)
        if self._weight == "probability" and len(groups) == len(table.rows):
            self._check_certain()
        return iter(groups.values())

    def shared(self, rows: Sequence[Row], key: str) -> Any:
        """What the rows of one entry say under a key, or None. They must agree."""
        table, found, where = self._table, None, None
        for row in rows:
            if not table.cell(row, key):
                continue
            meaning: object
            if key in TEXTUAL:
                meaning = table.read(row, key, cells.truth if key == "directed" else self._name)
            else:
                meaning = table.number(row, key)
            if where is not None and meaning != found:
                raise table.error(
                    row,
                    key,
                    f"it differs from {where.place}, which has the same name or ends. "
                    "Make them agree, or give each its own name.",
                )
            found, where = meaning, where or row
        return found

    def description(self, rows: Sequence[Row]) -> object:
        """An entry's component in a form of the model file, or None if its cells are empty."""
        table, row = self._table, rows[0]
        level = table.cell(row, self._level)
        given = [key for key in self._given if key != self._weight and table.cell(row, key)]
        wide = [(v, key) for v, key in self._wide if table.cell(row, key) not in ("", *_DASHES)]
        long = self._weight and table.cell(row, self._weight)
        if (wide and (level or given or long)) or (long and given):
            extra = given[0] if given else self._level
            raise table.error(row, extra, "the row has probabilities already. Empty this cell.")
        if wide:
            probabilities = [table.number(row, key) for _, key in wide]
            return {"values": [value for value, _ in wide], "probabilities": probabilities}
        if long:
            return self._long(rows)
        if given:
            return self._keyed(row, given)
        return self._alone(row) if level else None

    def _check_columns(self) -> None:
        table = self._table
        if "value" in table.columns and "capacity" in table.columns:
            problem = "value and capacity are one column under two names. Delete one."
            raise table.error(table.header, "capacity", problem)
        if self._weight and self._level not in table.columns:
            raise table.error(
                table.header,
                self._weight,
                "it does not say of what. Add a column value, or rename this one to "
                "availability or failure_probability.",
            )
        for (value, _), (following, key) in pairwise(self._wide):
            if value == following:
                problem = f"two columns stand for the value {number_text(value)}. Delete one."
                raise table.error(table.header, key, problem)

    def _check_certain(self) -> None:
        """Where no entry has a second row, a probability below 1 was meant as an availability."""
        table = self._table
        for row in table.rows:
            if table.cell(row, "probability") and 0 < table.number(row, "probability") < 1:
                raise table.error(
                    row,
                    "probability",
                    "no row has the rest of this probability. Add a row for each value or, if the "
                    "other value is 0, rename the column to availability.",
                )

    def _long(self, rows: Sequence[Row]) -> dict[str, object]:
        table, weight = self._table, self._weight
        assert weight is not None
        by_value: dict[Number, Row] = {}
        for row in rows:
            earlier = by_value.setdefault(table.number(row, self._level), row)
            if earlier is not row:
                raise table.error(
                    row,
                    self._level,
                    f"{earlier.place} has this value already. Delete one row, or, if they belong "
                    "to different arcs or components, give each its own name.",
                )
        values = sorted(by_value)
        weights = [table.number(by_value[value], weight) for value in values]
        return {"values": values, "probabilities" if weight == "probability" else weight: weights}

    def _keyed(self, row: Row, given: Sequence[str]) -> dict[str, object]:
        table = self._table
        keys: dict[str, object] = {
            key: table.read(row, key, toml_value) if key in _LISTS else table.number(row, key)
            for key in given
        }
        for short, key in (("availability", "probabilities"), ("shape", "weibull")):
            if short in keys and key in keys:
                raise table.error(row, short, f"the row has {key} already. Empty one of them.")
        if "availability" in keys:
            keys["probabilities"] = keys.pop("availability")
        if "shape" in keys or "scale" in keys:
            keys.pop("shape", None), keys.pop("scale", None)
            keys["weibull"] = {key: table.number(row, key) for key in ("shape", "scale")}
        two_state = any(key in _TWO_STATE for key in given) and "values" not in keys
        if table.cell(row, self._level) or (two_state and self._level in table.columns):
            if "values" in keys:
                raise table.error(row, self._level, "the row has values already. Empty this cell.")
            working = table.number(row, self._level)
            if working < 0:
                raise table.error(row, self._level, "it is negative. Give 0 or more.")
            return {**keys, "values": [0, working]} if working else {"probabilities": [1]}
        return keys

    def _alone(self, row: Row) -> object:
        """A capacity without probabilities beside it, which is then the model file's key."""
        table, cell = self._table, self._table.cell(row, self._level)
        if cell in self._expected and "from" in table.columns:
            return str(cell)
        if cell.startswith(("[", "{")):
            form = table.read(row, self._level, toml_value)
            return form if isinstance(form, dict) else {"probabilities": form}
        if type(cell) is str and not cells.looks_numeric(cell):
            return cell
        number = table.number(row, self._level)
        if self._weight or self._given or self._wide or not 0 <= number <= 1:
            raise table.error(
                row,
                self._level,
                f"{shown(str(cell))} has no probability beside it. Give the availability "
                "(1 if it never fails) in a column or attribute of that name.",
            )
        if 0 < number < 1 and not self._warned:
            self._warned = True
            notify(
                f"{table.file}: {table.place(row, self._level)}: with no availability beside it, "
                f"{cell} is the probability of the value 1, and the other value is 0."
            )
        return {"probabilities": number}
