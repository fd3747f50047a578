"""``polystate example``."""

from typing import Annotated

from polystate.cli.arguments import Argument
from polystate.cli.options import Json
from polystate.cli.printing import print_json, print_text
from polystate.render.text.terminal import Table, table_text
from polystate.system.loading import example_path, example_paths, load


def command(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The example to print.")] = None,
    json: Json = False,
) -> None:
    """List the models that ship with polystate, or print one."""
    if name is not None:
        path = example_path(name)
        text = path.read_text(encoding="utf-8")
        if json:
            print_json({"name": path.stem, "file": path.name, "text": text})
        else:
            print_text(text.rstrip("\n"))
        return
    rows = [(stem, path.name, load(path).name) for stem, path in example_paths().items()]
    if json:
        keys = ("name", "file", "title")
        print_json({"examples": [dict(zip(keys, row, strict=True)) for row in rows]})
    else:
        print_text(table_text(Table((), [(file, title) for _, file, title in rows])))
        print_text("\nTo use one: polystate example bridge.toml > bridge.toml")
