"""Systems from files: the user's own, and the examples that ship in the package."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from polystate.errors import ModelError, noting, option, shown, suggestion
from polystate.formats.destination import file_name
from polystate.model.numbers import NumberLike
from polystate.system import System


def load(
    path: Any,
    *more: str | os.PathLike[str],
    demand: NumberLike | Mapping[str, Any] | None = None,
    sources: Iterable[str] | Mapping[str, NumberLike | None] | None = None,
    sinks: Iterable[str] | Mapping[str, Any] | None = None,
    terminals: Iterable[str] | None = None,
    undirected: bool = False,
    capacity: object = None,
    availability: NumberLike | None = None,
    top: str | None = None,
    ignore_columns: Iterable[str] = (),
    headings: Mapping[str, str] | None = None,
    cases: object = None,
    settings: Mapping[str, object] | None = None,
) -> System:
    """The system in a model file, a table of arcs, a graph, or one or more Open-PSA files.

    The options complete a table or a graph, and replace the keys of a model file.

    Args:
        path: A file's name; a pandas data frame of arcs; or a dict with the keys of a model file,
            in which a data frame may stand for any table's file.
        more: Further Open-PSA files of the same model.
        demand: The value that counts as success.
        sources: Nodes, or a mapping from each to its production limit.
        sinks: Nodes, or a mapping from each to its demand.
        terminals: In place of `sinks`, to ask for connectivity: "all", or some nodes.
        undirected: Arcs go both ways, unless they say that they do not.
        capacity: For arcs without one, in any form of the model file.
        availability: For arcs without a law. A bare number as a capacity is then a size.
        top: The top gate of a fault tree.
        ignore_columns: Columns of tables, and attributes of graphs, to leave out.
        headings: For a key, the heading of the column that holds it.
        cases: A table's file, a data frame or a list of dicts, in place of the model's own cases.
        settings: Keys to change, as `System.amended` takes them.

    Returns:
        The system, checked but not yet solved.

    Raises:
        ModelError: For bad input or an option that does not apply, with file, place and cure.

    >>> import pandas, polystate as ps
    >>> arcs = pandas.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "capacity": [20, 10]})
    >>> ps.load(arcs, sources=["a"], sinks=["c"], availability=0.5).solve().mean
    2.5
    >>> units = pandas.DataFrame({"Tag": ["pump"], "Qty": [2], "MTBF (h)": [90], "MTTR (h)": [30]})
    >>> ps.load({"components": units, "system": {"type": "k-out-of-n", "k": 1}}).solve().mean
    0.9375
    """
    from polystate.formats.load import read_model
    from polystate.formats.source import is_frame

    if not isinstance(undirected, Integral | np.bool_):
        raise ModelError(f"undirected is {shown(undirected)}. Give True or False.")
    is_data = not more and (is_frame(path) or isinstance(path, Mapping))
    files = [] if is_data else [_file_name(one) for one in (path, *more)]
    with noting() as notices:
        model = read_model(
            files or [path],
            demand=demand,
            sources=sources,
            sinks=sinks,
            terminals=terminals,
            undirected=undirected,
            capacity=capacity,
            availability=availability,
            top=top,
            ignore_columns=_column_names(ignore_columns),
            headings=headings,
            cases=cases,
            settings=settings,
        )
    return System._of(model, files, notices)


def example(name: str) -> System:
    """One of the systems that ship with the package.

    Args:
        name: As ``polystate example`` lists it, with or without its suffix.

    Returns:
        Its system.

    Raises:
        ModelError: If there is no such example.

    >>> example("bridge").two_valued
    False
    """
    return load(example_path(name))


def example_paths() -> dict[str, Path]:
    """The file of each example, by name."""
    folder = Path(__file__).parent.parent / "examples"
    return {path.stem: path for path in sorted(folder.iterdir(), key=lambda path: path.stem)}


def example_path(name: str) -> Path:
    """The file of the example that has this name or file name."""
    paths = example_paths()
    for stem, path in paths.items():
        if str(name) in (stem, path.name):
            return path
    raise ModelError(f"there is no example {shown(name)}. {suggestion(str(name), paths)}")


def _file_name(path: object) -> str:
    name = file_name(path)
    if os.path.lexists(name):
        return name
    if "\n" in name:
        raise ModelError(f"{shown(name)} is no file name. Save the text, and name that file.")
    for stem, shipped in example_paths().items():
        if name in (stem, shipped.name) and not os.path.exists(shipped.name):
            raise ModelError(
                "there is no such file, but an example of that name. "
                f"Get it with {option('example()', stem)}.",
                file=name,
            )
    return name


def _column_names(columns: object) -> list[str]:
    if columns is None:
        return []
    if isinstance(columns, Iterable) and not isinstance(columns, str):
        return list(map(str, columns))
    return [str(columns)]
