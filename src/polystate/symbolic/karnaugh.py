"""The multi-valued Karnaugh map, plain or variable-entered (figure 2 of Rushdi 2019)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import TypeAlias, cast

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, ModelError, located, option, shown
from polystate.logic.axis import latex_name
from polystate.logic.space import Space
from polystate.model.component import Component
from polystate.model.model import Model
from polystate.model.numbers import plain
from polystate.notation import latex
from polystate.notation.forms import Products, axis_of
from polystate.notation.layout import free_letter
from polystate.notation.text import one_line
from polystate.result import Result
from polystate.symbolic.event import Event, system_value, system_values
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.support.decisions import Decisions
from polystate.symbolic.support.term_limit import TermLimit, TooManyTermsError

Value: TypeAlias = int | float
Cell: TypeAlias = Value | LogicalFormula | Mapping[Value, LogicalFormula]

USUAL_CELLS = 256
MOST_CELLS = 65_536
_MOST_PATHS_IN_A_CELL = 10_000
_MOST_TERMS = 200_000
_WIDEST_ROW_IN_LATEX = 50


@dataclass(frozen=True)
class Grid:
    """One table of a map as it is shown. A constant formula is 0 or 1."""

    level: Value | None
    cells: Sequence[Sequence[Value | LogicalFormula]]
    names: Mapping[LogicalFormula, str]


@dataclass(frozen=True, kw_only=True)
class KarnaughMap(Result):
    """``cells[i][j]`` is where the components have the values ``rows[i]`` and ``columns[j]``.

    In a plain map it is the system's value, or for one `level` 1 or 0. With `entered` components
    it is the formula in those for success or the level; for a whole many-valued system, a
    mapping from each value that can occur there to its formula.

    `to_text` takes ``format="latex"``, for a whole document.

    >>> import polystate as ps
    >>> a, b, c = (ps.Component(name, 0.9) for name in "abc")
    >>> ps.System(a | b & c).karnaugh_map(rows=["a"], columns=["b"]).cells
    ((false, c{1}), (true, true))
    """

    view = "karnaugh"

    row_components: tuple[str, ...]
    column_components: tuple[str, ...]
    entered: tuple[str, ...]
    level: Value | None
    rows: tuple[tuple[Value, ...], ...] = field(repr=False)
    columns: tuple[tuple[Value, ...], ...] = field(repr=False)
    cells: tuple[tuple[Cell, ...], ...] = field(repr=False)

    def latex(self) -> str:
        r"""The map for a document of your own.

        Returns:
            An array in a display for each grid. They need the package amsmath.

        >>> import polystate as ps
        >>> print(ps.System(ps.Component("a", 0.9) >= 1).karnaugh_map().latex().splitlines()[0])
        \[ \begin{array}{cc|c}
        """
        parts = []
        for grid in self.grids(_WIDEST_ROW_IN_LATEX):
            parts += [rf"\[ {self._array(grid)} \]", *latex.aligned(_legend(grid))]
        return "\n".join(parts)

    def _repr_latex_(self) -> str | None:
        grids = list(self.grids())
        if len(grids) * len(self.rows) * len(self.columns) > 8 * USUAL_CELLS:
            return None
        parts = []
        for grid in grids:
            parts.append(f"$${self._array(grid)}$$")
            parts += [latex.for_notebook(_legend(grid))] if grid.names else []
        return "\n\n".join(parts)

    def grids(self, widest: int = 110) -> Iterator[Grid]:
        """The tables that are shown.

        Args:
            widest: Where a row would pass this many characters, the formulas get names.

        Returns:
            One grid; for a variable-entered map of many values, one for each.

        >>> import polystate as ps
        >>> [grid.level for grid in ps.example("pipelines").karnaugh_map(rows=["X1"]).grids()]
        [0, 1, 2, 3]
        """
        cells = (cell for row in self.cells for cell in row)
        levels = sorted({level for cell in cells if isinstance(cell, Mapping) for level in cell})
        letter = free_letter([*self.row_components, *self.column_components, *self.entered])
        for level in cast("list[Value | None]", levels) or [self.level]:
            table = [[_shown(cell, level) for cell in row] for row in self.cells]
            formulas = dict.fromkeys(c for r in table for c in r if isinstance(c, LogicalFormula))
            sizes = {formula: len(str(formula)) for formula in formulas}
            columns = zip(*table, strict=True)
            width = sum(max(sizes.get(c, 1) + 2 for c in column) for column in columns)
            named = enumerate(formulas if width > widest else (), 1)
            yield Grid(level, table, {formula: f"{letter}{n}" for n, formula in named})

    def _array(self, grid: Grid) -> str:
        def entry(cell: Value | LogicalFormula) -> str:
            if not isinstance(cell, LogicalFormula):
                return latex.number(cell)
            if cell in grid.names:
                return latex_name(grid.names[cell])
            return one_line(cell.statements(latex.LOGIC))

        title = "S" if grid.level is None else rf"S\{{{latex.number(grid.level)}\}}"
        down, blank = len(self.row_components), [""] * len(self.columns)
        head = [[title, *[""] * down, *blank]]
        for i, name in enumerate(self.column_components):
            head.append([*[""] * down, latex_name(name), *(entry(c[i]) for c in self.columns)])
        head += [[*map(latex_name, self.row_components), "", *blank]] if down else []
        rows = zip(self.rows, grid.cells, strict=True)
        body = [[*map(entry, values), "", *map(entry, cells)] for values, cells in rows]
        top, bottom = (" \\\\\n".join(map(" & ".join, part)) for part in (head, body))
        layout = "c" * (down + 1) + "|" + "c" * len(blank)
        return f"\\begin{{array}}{{{layout}}}\n{top} \\\\ \\hline\n{bottom}\n\\end{{array}}"


def _shown(cell: Cell, level: Value | None) -> Value | LogicalFormula:
    if isinstance(cell, Mapping):
        cell = 0 if level is None else cell.get(level, 0)
    if isinstance(cell, LogicalFormula) and isinstance(cell.form, Products):
        return cell if any(cell.form.cubes) else len(cell.form.cubes)
    return cell


def _legend(grid: Grid) -> Iterator[str]:
    for formula, name in grid.names.items():
        statements = formula.statements(latex.LOGIC)
        yield from latex.rows(statements, latex_name(name), pack=True)


def karnaugh_map(
    compiled: Compiled,
    budget: Budget,
    *,
    rows: Iterable[str] | None = None,
    columns: Iterable[str] | None = None,
    level: object = None,
) -> KarnaughMap:
    """The map over these components; by default, over as many as fit in 256 cells."""
    model = compiled.model
    down, across = _sides(model, rows, columns)
    mapped = {*down, *across}
    entered = [i for i, arity in enumerate(model.arities) if arity > 1 and i not in mapped]
    value = None if level is None else system_value(level, compiled, budget)
    row_states, column_states = _reflected(model, down), _reflected(model, across)
    points = [row | column for row in row_states for column in column_states]
    values = system_values(compiled, budget)
    cells: Sequence[Cell]
    if not entered:
        diagram, rest = compiled.diagram(budget), range(len(model.arities))
        found = [values[diagram.outcome([p.get(i, 0) for i in rest])] for p in points]
        cells = [plain(v) if value is None else int(v == value) for v in found]
    elif value is not None or model.two_valued:
        cells = _Entries(compiled, budget).of(Event(value), points)
    else:
        if len(values) * len(points) > _MOST_TERMS:
            raise LimitError(
                f"the system has {len(values):,} values, each with a map of its own",
                "size",
                f"Choose one with {option('level')}, or use {option('with_demand()')}.",
            )
        entries = _Entries(compiled, budget)
        by_value = {plain(v): entries.of(Event(v), points) for v in values}
        cells = [
            {v: formulas[i] for v, formulas in by_value.items() if _shown(formulas[i], v) != 0}
            for i in range(len(points))
        ]

    def names(indices: Iterable[int]) -> tuple[str, ...]:
        return tuple(model.components[index].name for index in indices)

    def headings(side: list[dict[int, int]]) -> tuple[tuple[Value, ...], ...]:
        return tuple(tuple(plain(model.components[i].values[h[i]]) for i in h) for h in side)

    width = len(column_states)
    return KarnaughMap(
        row_components=names(down),
        column_components=names(across),
        entered=names(entered),
        level=None if value is None else plain(value),
        rows=headings(row_states),
        columns=headings(column_states),
        cells=tuple(tuple(cells[i : i + width]) for i in range(0, len(cells), width)),
    )


class _Entries:
    """The cells of variable-entered maps, as sums of prime implicants."""

    def __init__(self, compiled: Compiled, budget: Budget) -> None:
        self._compiled, self._space = compiled, Space(map(axis_of, compiled.model.components))
        self._limit = TermLimit.of(self._space, budget)
        self._terms = 0

    def of(self, event: Event, points: Sequence[dict[int, int]]) -> list[LogicalFormula]:
        space, limit, components = self._space, self._limit, self._compiled.model.components
        known: dict[object, LogicalFormula] = {}
        cells = []
        try:
            decisions = Decisions.of(event.diagram(self._compiled, limit.budget), limit)
            for point in points:
                rest = decisions.quotient(point)
                key = rest.root, *rest.nodes
                if key not in known:
                    terms = rest.cover(space, limit.at_most(_MOST_PATHS_IN_A_CELL))
                    known[key] = LogicalFormula(
                        Products(space, terms), components, "F", event.latex
                    )
                    self._terms += len(terms)
                cells.append(known[key])
                self._terms += 1
                limit.at_most(_MOST_TERMS).require(self._terms)
        except TooManyTermsError as error:
            raise LimitError(
                f"the map's formulas {error.reason}",
                error.kind,
                "Put more components on its rows and columns, fix some with "
                f"{option('given()')}, or map one level.",
            ) from None
        return cells


def _sides(
    model: Model, rows: Iterable[str] | None, columns: Iterable[str] | None
) -> tuple[list[int], list[int]]:
    if rows is None and columns is None:
        chosen: list[int] = []
        cells = 1
        for index, arity in enumerate(model.arities):
            cells *= arity
            if chosen and cells > USUAL_CELLS:
                break
            chosen += [index] * (arity > 1)
        return chosen[len(chosen) // 2 :], chosen[: len(chosen) // 2]
    down, across = _indices(model, rows, "rows"), _indices(model, columns, "columns")
    for index, count in Counter(down + across).items():
        if count > 1:
            raise ModelError(f"{model.components[index].name} is on the map twice. Name it once.")
    if prod(model.arities[index] for index in down + across) > MOST_CELLS:
        raise LimitError(
            f"the map would have more than {MOST_CELLS:,} cells",
            "size",
            "Name fewer components: the others are entered in the cells.",
        )
    return down, across


def _indices(model: Model, names: Iterable[object] | None, place: str) -> list[int]:
    with located(place):
        if isinstance(names, str | Component):
            names = [names]
        if not isinstance(names, Iterable | None):
            raise ModelError(f"{shown(names)} is no list of names. Give one such as ['X1', 'X2'].")
        return [model.index(str(getattr(name, "name", name))) for name in names or ()]


def _reflected(model: Model, components: Sequence[int]) -> list[dict[int, int]]:
    """All states of some components, so that neighbours differ in one component by one state."""
    points: list[dict[int, int]] = [{}]
    for index in components:
        states = range(model.arities[index])
        points = [
            point | {index: state}
            for place, point in enumerate(points)
            for state in (reversed(states) if place % 2 else states)
        ]
    return points
