"""``polystate map``."""

from collections.abc import Container
from typing import Annotated

import typer

from polystate.cli.options import Csv, Json, Request
from polystate.cli.printing import print_bytes, print_json, print_text
from polystate.render.text.karnaugh import map_json, map_table, map_text
from polystate.render.text.output import csv_text


def command(
    request: Request,
    rows: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="The components down the side, with commas between."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="Those along the top. The rest are entered in cells."),
    ] = None,
    level: Annotated[
        str | None, typer.Option(metavar="J", help="Map only where the value is J.")
    ] = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The multi-valued Karnaugh map, plain or variable-entered."""
    system = request.system()
    known = system.components
    with request.limits() as limits:
        map_ = system.karnaugh_map(
            rows=_names(rows, known), columns=_names(columns, known), level=level, limits=limits
        )
    if json:
        print_json(map_json(map_))
    elif csv:
        print_bytes(csv_text(map_table(map_)) + "\n")
    else:
        print_text(map_text(map_))


def _names(options: list[str] | None, known: Container[str]) -> list[str] | None:
    """A name may itself hold a comma, if it stands alone."""
    if not options:
        return None
    split = ([text] if text in known else map(str.strip, text.split(",")) for text in options)
    return [name for names in split for name in names if name]
