"""``polystate report``."""

import os
from typing import Annotated

import typer

from polystate.cli.options import Request
from polystate.cli.printing import print_bytes, print_text
from polystate.cli.quantities import times_of


def command(
    request: Request,
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The page to write; - for standard output."
        ),
    ],
    time: Annotated[
        str | None,
        typer.Option(metavar="T|A:B:N", help="A time, or a curve of N times that ends at B."),
    ] = None,
) -> None:
    """One self-contained web page: the answer, its pictures, its formula and its inputs."""
    times = times_of(time)
    system = request.system()
    with request.limits() as limits:
        path = None if output == "-" else output
        page = system.report(path, time=None if times else time, times=times, limits=limits)
    if page is not None:
        print_bytes(page)
    elif os.path.isfile(output):
        print_text(f"Wrote {output}.")
