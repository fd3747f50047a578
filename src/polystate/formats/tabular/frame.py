"""A pandas data frame as a grid of cells, read without importing pandas."""

from typing import Any

from polystate.formats.tabular.cells import cell_of
from polystate.formats.tabular.sheet import Grid, check_size
from polystate.model.jargon import spelling

FRAME = "the data frame"


def frame_grid(frame: Any) -> Grid:
    """The frame under its headings. An index that does more than number the rows is a column."""
    check_size(frame.size, FRAME)
    headings = [cell_of(heading) for heading in frame.columns]
    columns = [_cells(column) for _, column in frame.items()]
    taken = set(map(spelling, headings))
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        heading = cell_of(name) or ("" if labels.dtype.kind in "iu" else "name")
        if heading and spelling(heading) not in taken:
            taken.add(spelling(heading))
            headings.append(heading)
            columns.append(_cells(labels))
    return Grid(FRAME, [headings, *zip(*columns, strict=True)])


def _cells(column: Any) -> list[str]:
    # NumPy's own numbers keep their short decimals, which a float32 loses as a Python float.
    values = column.to_numpy() if column.dtype.kind == "f" else column.tolist()
    pairs = zip(values, column.isna().tolist(), strict=True)
    return ["" if missing else cell_of(value) for value, missing in pairs]
