"""A table of options: a row for each, with the component that it is for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from polystate.formats.document import toml_value
from polystate.formats.tabular import cells, columns
from polystate.formats.tabular.descriptions import Descriptions
from polystate.formats.tabular.header import Columns
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.table import Row, Table
from polystate.formats.tabular.tables import Tables
from polystate.model.design import Choice, Option
from polystate.model.jargon import letters, split_unit

_OWN = {"component": "component", "option": "name", "name": "name", "combine": "combine"}
_OWN |= {"mix": "mix", "units": "units", "minunits": "min_units", "maxunits": "max_units"}
_TEXTUAL = ("component", "name", "units", "combine", "mix")
_ENDS = ("min_units", "max_units")
_AMENDING = tuple(key for key in columns.COMPONENT_KEYS if key not in ("name", "probability"))
_RESOURCE = "resource "


def choices_in(
    given: object, tables: Tables, resources: Sequence[str]
) -> Iterator[tuple[Choice, dict[str, Any]]]:
    """Each component's options, and the keys of its build. `resources` may have columns too."""
    resources = list(dict.fromkeys(["cost", *resources]))
    known = (*_OWN.values(), *resources, *_AMENDING)
    wanted = Columns(partial(_keys_of, resources, tables.headings), ["component"], known, least=2)
    table = tables.read(given, "design.choices", wanted, _TEXTUAL)
    descriptions = Descriptions(table, tables.headings)
    by_component: dict[str, list[Row]] = {}
    for row in table.rows:
        by_component.setdefault(table.read(row, "component", cells.name), []).append(row)
    for component, rows in by_component.items():
        options = [_option(table, descriptions, row, n) for n, row in enumerate(rows, 1)]
        place = f"{rows[0].place} ({component})"
        yield Choice(component, tuple(options), place, table.file or None), _build(table, rows)


def _keys_of(resources: Sequence[str], headings: Headings, row: Sequence[str]) -> list[str | None]:
    own = _OWN | {letters(resource): _RESOURCE + resource for resource in resources}
    words = [letters(headings.named(heading) or split_unit(heading)[0]) for heading in row]
    amending = columns.keys_of(_AMENDING, headings, row)
    return [own.get(word, key) for word, key in zip(words, amending, strict=True)]


def _option(table: Table, descriptions: Descriptions, row: Row, number: int) -> Option:
    found = descriptions.of([row])
    keys: dict[str, Any] = dict(found) if isinstance(found, dict) else {}
    if found is not None and not keys:
        keys["capacity"] = found
    for key in ("count", *columns.STANDBY):
        if table.cell(row, key):
            keys[key] = descriptions.number(row, key)
    for key in table.columns:
        # An empty cell is refused, since a price that was forgotten would be the best bargain.
        if key.startswith(_RESOURCE):
            keys[key.removeprefix(_RESOURCE)] = table.number(row, key)
    name = table.read(row, "name", cells.name) if table.cell(row, "name") else f"option {number}"
    return Option(name, keys, f"{row.place} ({name})", table.file or None)


def _build(table: Table, rows: Sequence[Row]) -> dict[str, Any]:
    """What any of a component's rows say of its build. They must agree."""
    meanings: dict[str, Callable[[str], object]]
    meanings = {"units": _units, "combine": str.casefold, "mix": cells.truth}
    build: dict[str, Any] = {}
    for row in rows:
        for key in (*_ENDS, *meanings):
            if not table.cell(row, key):
                continue
            said = table.number(row, key) if key in _ENDS else table.read(row, key, meanings[key])
            if build.setdefault(key, said) != said:
                problem = "it differs from an earlier row of this component. Make them agree."
                raise table.error(row, key, problem)
    if ends := [key for key in _ENDS if key in build]:
        if "units" in build:
            raise table.error(rows[0], ends[0], "units says this already. Keep one of them.")
        if "max_units" not in build:
            raise table.error(rows[0], "max_units", "a build needs it. Give the most units to buy.")
        build["units"] = [build.pop("min_units", 1), build.pop("max_units")]
    return build


def _units(cell: str) -> object:
    if isinstance(cell, cells.Held):
        return list(cell.value) if isinstance(cell.value, Iterable) else cell.value
    return toml_value(cell) if cell.startswith("[") else cells.number(cell)
