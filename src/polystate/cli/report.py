"""``polystate report``."""

import os
from typing import Annotated

from polystate.cli.arguments import Flag
from polystate.cli.options import Request
from polystate.cli.printing import print_bytes, print_text
from polystate.cli.quantities import times_of


def command(
    request: Request,
    output: Annotated[
        str,
        Flag("--output", "-o", metavar="FILE", help="The page to write; - for standard output."),
    ],
    time: Annotated[
        str | None,
        Flag(metavar="T|A:B:N", help="A time, or a curve of N times that ends at B."),
    ] = None,
    sections: Annotated[
        str | None,
        Flag(metavar="NAMES", help="The parts to keep, such as summary,importance."),
    ] = None,
) -> None:
    """One self-contained web page: the answer, what to improve, and the working."""
    times = times_of(time)
    parts = None if sections is None else [name.strip() for name in sections.split(",")]
    system = request.system()
    with request.limits() as limits:
        path = None if output == "-" else output
        page = system.report(
            path, time=None if times else time, times=times, sections=parts, limits=limits
        )
    if page is not None:
        print_bytes(page)
    elif os.path.isfile(output):
        print_text(f"Wrote {output}.")
