"""``polystate vectors``."""

from typing import Annotated

import typer

from polystate import ModelError
from polystate.cli.options import Csv, Json, Request
from polystate.cli.printing import print_result


def command(
    request: Request,
    cuts: Annotated[
        bool,
        typer.Option("--cuts", help="The maximal failing vectors; of a fault tree, its cut sets."),
    ] = False,
    count: Annotated[bool, typer.Option("--count", help="Count them without listing.")] = False,
    plans: Annotated[
        bool, typer.Option("--plans", help="For a delivery network: a shipping plan for each.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The minimal path vectors of a monotone system."""
    if plans and (cuts or count):
        other = "--cuts" if cuts else "--count"
        raise ModelError(f"--plans and {other} exclude each other. Choose one.")
    system = request.system()
    ask = system.shipping_plans if plans else system.minimal_cuts if cuts else system.minimal_paths
    with request.limits() as limits:
        result = ask(limits=limits)
    print_result(result, json=json, csv=csv, **({"count": True} if count else {}))
