"""``polystate map``."""

from collections.abc import Container
from typing import Annotated, Literal

from polystate import ModelError
from polystate.cli.arguments import Flag
from polystate.cli.options import Csv, Json, Request
from polystate.cli.printing import print_result


def command(
    request: Request,
    rows: Annotated[
        list[str] | None,
        Flag(metavar="NAMES", help="The components down the side, with commas between."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        Flag(metavar="NAMES", help="Those along the top. The rest are entered in cells."),
    ] = None,
    level: Annotated[str | None, Flag(metavar="J", help="Map only where the value is J.")] = None,
    format: Annotated[Literal["text", "latex"], Flag(help="The notation.")] = "text",
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The multi-valued Karnaugh map, plain or variable-entered."""
    if format != "text" and (json or csv):
        raise ModelError(f"--format {format} prints a document. Leave out --json and --csv.")
    system = request.system()
    known = system.components
    with request.limits() as limits:
        map_ = system.karnaugh_map(
            rows=_names(rows, known), columns=_names(columns, known), level=level, limits=limits
        )
    print_result(map_, json=json, csv=csv, **({} if json or csv else {"format": format}))


def _names(options: list[str] | None, known: Container[str]) -> list[str] | None:
    """A name may itself hold a comma, if it stands alone."""
    if not options:
        return None
    split = ([text] if text in known else map(str.strip, text.split(",")) for text in options)
    return [name for names in split for name in names if name]
