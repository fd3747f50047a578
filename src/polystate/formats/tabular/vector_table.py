"""Path or cut vectors from a table whose header names the components."""

import io
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from polystate.errors import ModelError
from polystate.formats.source import Source
from polystate.formats.tabular import cells
from polystate.formats.tabular.header import Columns, Header
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.sheet import Delimited
from polystate.formats.tabular.table import Table, header_in, table_under
from polystate.model.component import Component
from polystate.model.construction import vectors_model
from polystate.model.jargon import spelling
from polystate.model.model import Model
from polystate.model.structures import States, Vectors


def vectors_in(
    source: Source, components: Sequence[Component], headings: Headings, *, cuts: bool
) -> Model:
    """The system whose vectors are the rows of a table, whatever the order of its columns."""
    names = [component.name for component in components]
    wanted = _columns(names)
    header = header_in(source, wanted, names)
    if (values := _whole_numbers(header, names)) is not None:
        with suppress(ModelError):  # Read cell by cell, the error will name its cell.
            return vectors_model(components, values, cuts=cuts)
    table = table_under(header, wanted, headings)
    return Model(tuple(components), Vectors(_states(table, components), cuts))


def _columns(names: Sequence[str]) -> Columns:
    exact = dict.fromkeys(names)
    spellings = [spelling(name) for name in names]
    uses = Counter(spellings)
    loose = {word: name for word, name in zip(spellings, names, strict=True) if uses[word] == 1}

    def key_of(heading: str) -> str | None:
        if isinstance(heading, cells.Broken) or not heading:
            return None
        name = cells.name(heading, exact)
        return name if name in exact else loose.get(spelling(name))

    return Columns(lambda headings: [key_of(heading) for heading in headings], exact, names)


def _whole_numbers(header: Header, names: Sequence[str]) -> NDArray[np.int32] | None:
    """The rows at NumPy's speed, if they hold only whole numbers under the components' names."""
    sheet = header.sheet
    if not isinstance(sheet, Delimited) or len(header.keys) != len(names):
        return None
    *above, rest = sheet.text.split("\n", header.row)
    body, delimiter = rest.strip().encode(), sheet.delimiter.encode()
    if len(above) < header.row or any(line.count('"') % 2 for line in above):
        return None
    if not body or body.translate(None, b"0123456789 \n" + delimiter):
        return None
    try:
        values = np.loadtxt(io.BytesIO(body), np.int32, delimiter=sheet.delimiter, ndmin=2)
    except (ValueError, OverflowError):
        return None
    if values.shape[1] != len(names):
        return None
    columns = {key: column for column, key in enumerate(header.keys)}
    return values if header.keys == names else values[:, [columns[name] for name in names]]


def _states(table: Table, components: Sequence[Component]) -> States:
    states = np.empty((len(table.rows), len(components)), np.uint16)
    for index, component in enumerate(components):
        name = component.name
        column = [row.cells[table.columns[name]] for row in table.rows]
        state_of = {}
        # In reverse, so that each text keeps the first row that has it.
        rows = dict(zip(reversed(column), reversed(table.rows), strict=True))
        for cell, row in sorted(rows.items(), key=lambda item: item[1].label):
            value = table.number(row, name)
            try:
                state_of[cell] = component.state(value)
            except ModelError as error:
                raise table.error(row, name, error.args[0]) from None
        states[:, index] = [state_of[cell] for cell in column]
    return states
