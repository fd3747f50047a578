"""A Karnaugh map as an HTML table."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from markupsafe import Markup

from polystate.render.html import elements, mathml
from polystate.render.html.derivation import terms_html
from polystate.render.text.terminal import figure
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.karnaugh import Cell, KarnaughMap, Value

_MOST_LETTERS_SIDE_BY_SIDE = 20


def map_html(map_: KarnaughMap) -> Markup:
    """Headings span the cells that they hold for, and the better a value, the deeper its shade."""
    numbers = sorted({c for row in map_.cells for c in row if isinstance(c, int | float)})
    shades = {value: place / max(len(numbers) - 1, 1) for place, value in enumerate(numbers)}
    left, rows = max(len(map_.row_components), 1), []
    for depth, name in enumerate(map_.column_components):
        spans = _spans(map_.columns, depth).items()
        headings = (elements.tag("th", figure(map_.columns[i][depth]), colspan=n) for i, n in spans)
        rows.append(
            elements.tag(
                "tr",
                [elements.tag("th", elements.breakable(name), "name", colspan=left), *headings],
            )
        )
    if map_.row_components:
        kind = "name" + " upright" * (
            len("".join(map_.row_components)) > _MOST_LETTERS_SIDE_BY_SIDE
        )
        names = (elements.tag("th", elements.breakable(name), kind) for name in map_.row_components)
        rows.append(elements.tag("tr", [*names, elements.tag("th", "", colspan=len(map_.columns))]))
    starts = [_spans(map_.rows, depth) for depth in range(len(map_.row_components))]
    for place, (row, cells) in enumerate(zip(map_.rows, map_.cells, strict=True)):
        side = [
            elements.tag("th", figure(value), rowspan=spans[place])
            for value, spans in zip(row, starts, strict=True)
            if place in spans
        ]
        side = side if starts else [elements.tag("th", "")]
        rows.append(elements.tag("tr", [*side, *(_cell(cell, shades) for cell in cells)]))
    return elements.tag(
        "div", elements.tag("table", rows, "map" + " entered" * bool(map_.entered)), "scroll"
    )


def _spans(side: Sequence[tuple[Value, ...]], depth: int) -> dict[int, int]:
    """Where each heading of one component starts, and how far it reaches."""
    runs = (list(run) for _, run in groupby(range(len(side)), lambda i: side[i][: depth + 1]))
    return {run[0]: len(run) for run in runs}


def _cell(cell: Cell, shades: Mapping[Value, float]) -> Markup:
    if isinstance(cell, int | float):
        return _shaded(figure(cell, 6), shades[cell])
    if isinstance(cell, Mapping):
        return elements.tag("td", _by_value(cell))
    if (text := repr(cell)) in ("false", "true"):
        return _shaded(str(int(text == "true")), text == "true")
    return _shaded(_formula(cell), 0.3)


def _by_value(cell: Mapping[Value, LogicalFormula]) -> Iterator[Markup]:
    for value, formula in cell.items():
        yield elements.tag("div", [f"{figure(value)} if ", _formula(formula)])


def _formula(formula: LogicalFormula) -> Markup:
    ((_, terms),) = formula.statements(mathml.NOTATION.logic)
    return terms_html(terms)


def _shaded(content: str, shade: float) -> Markup:
    if not shade:
        return elements.tag("td", content)
    return elements.tag("td", content, style=f"background:#3f86c9{round(140 * shade):02x}")
