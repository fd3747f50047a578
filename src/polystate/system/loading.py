"""Systems from files: the user's own, and the examples that ship in the package."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path

import numpy as np

from polystate.errors import ModelError, noting, option, shown, suggestion
from polystate.formats.destination import file_name
from polystate.model.numbers import NumberLike
from polystate.system import System


def load(
    path: str | os.PathLike[str],
    *more: str | os.PathLike[str],
    demand: NumberLike | None = None,
    sources: Iterable[str] | Mapping[str, NumberLike | None] | None = None,
    sinks: Iterable[str] | Mapping[str, NumberLike | None] | None = None,
    undirected: bool = False,
    capacity: object = None,
    top: str | None = None,
    ignore_columns: Iterable[str] = (),
) -> System:
    """The system in a model file, a table of arcs, a graph, or one or more Open-PSA files.

    `sources`, `sinks`, `undirected` and `capacity` complete a table or a graph, and `top` chooses
    a fault tree's top gate. Raises `ModelError`, naming the file, the place and the cure.
    """
    from polystate.formats.load import read_model

    if not isinstance(undirected, Integral | np.bool_):
        raise ModelError(f"undirected is {shown(undirected)}. Give True or False.")
    files = [_file_name(one) for one in (path, *more)]
    with noting() as notices:
        model = read_model(
            files,
            demand=demand,
            sources=sources,
            sinks=sinks,
            undirected=undirected,
            capacity=capacity,
            top=top,
            ignore_columns=_column_names(ignore_columns),
        )
    return System._of(model, files, notices)


def example(name: str) -> System:
    """One of the systems that ``polystate example`` lists."""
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
