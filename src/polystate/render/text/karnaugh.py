"""Karnaugh maps as text, as JSON and as a table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from polystate.errors import ModelError, shown, suggestion
from polystate.notation.names import quoted
from polystate.render.text.derivation_blocks import document
from polystate.render.text.terminal import Table, figure, table_text
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.karnaugh import Cell, Grid, KarnaughMap

if TYPE_CHECKING:
    from markupsafe import Markup

_MOST_CELLS_IN_A_NOTEBOOK = 4096


def fields(map_: KarnaughMap) -> dict[str, object]:
    """A row or a column is an object from component to value. A formula is text that parses."""
    return {
        "rows": [dict(zip(map_.row_components, row, strict=True)) for row in map_.rows],
        "columns": [dict(zip(map_.column_components, c, strict=True)) for c in map_.columns],
        "entered": map_.entered,
        "level": map_.level,
        "cells": [list(map(_cell_json, row)) for row in map_.cells],
    }


def html(map_: KarnaughMap) -> "Markup | None":
    from polystate.render.html.karnaugh import map_html

    fits = len(map_.rows) * len(map_.columns) <= _MOST_CELLS_IN_A_NOTEBOOK
    return map_html(map_) if fits else None


def text(map_: KarnaughMap, *, format: Literal["text", "latex"] = "text") -> str:
    """One grid; for a variable-entered map of many values, one for each."""
    if format == "latex":
        return "\n".join(document([map_.latex()]))
    if format != "text":
        cure = suggestion(str(format), ["text", "latex"])
        raise ModelError(f"a map has no format {shown(format)}. {cure}")
    return "\n\n".join(_grid_text(map_, grid) for grid in map_.grids())


def table(map_: KarnaughMap) -> Table:
    """The grids under one header, with each entered formula written out."""
    grids = list(map_.grids())
    by_level = grids[0].level is not None
    settings = (zip(map_.column_components, column, strict=True) for column in map_.columns)
    columns = [" ".join(f"{name}={figure(v)}" for name, v in pairs) or "S" for pairs in settings]
    rows = [
        [*[grid.level] * by_level, *row, *(c if isinstance(c, int | float) else str(c) for c in cs)]
        for grid in grids
        for row, cs in zip(map_.rows, grid.cells, strict=True)
    ]
    return Table([*["level"] * by_level, *map_.row_components, *columns], rows)


def _cell_json(cell: Cell) -> object:
    if isinstance(cell, Mapping):
        return {level: repr(formula) for level, formula in cell.items()}
    return repr(cell) if isinstance(cell, LogicalFormula) else cell


def _grid_text(map_: KarnaughMap, grid: Grid) -> str:
    """A line of values for each column component, then the rows under their components' names."""
    title = "S" if grid.level is None else f"S{{{figure(grid.level)}}}"
    names, blank = list(map(quoted, map_.row_components)), [""] * len(map_.columns)
    lines = [
        [*[""] * len(names), quoted(name), *(figure(column[i]) for column in map_.columns)]
        for i, name in enumerate(map_.column_components)
    ]
    lines += [[*names, "", *blank]] if names else []
    for row, cells in zip(map_.rows, grid.cells, strict=True):
        texts = (figure(c) if isinstance(c, int | float) else grid.names.get(c, c) for c in cells)
        lines.append([*map(figure, row), "", *map(str, texts)])
    legend = [f"{name} = {formula}" for formula, name in grid.names.items()]
    return "\n".join([title, table_text(Table((), lines)), *[""] * bool(legend), *legend])
