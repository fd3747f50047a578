"""``polystate vectors``."""

from functools import partial
from typing import Annotated

from polystate import ModelError
from polystate.cli.arguments import Flag
from polystate.cli.options import Csv, Json, Request, Time
from polystate.cli.printing import print_result


def command(
    request: Request,
    cuts: Annotated[
        bool,
        Flag("--cuts", help="The maximal failing vectors; of a fault tree, its cut sets."),
    ] = False,
    count: Annotated[bool, Flag("--count", help="Count them without listing.")] = False,
    max_order: Annotated[
        int | None, Flag(metavar="N", help="Rank the cut sets of at most N events.")
    ] = None,
    cutoff: Annotated[
        str | None, Flag(metavar="P", help="Rank the cut sets of probability P or more.")
    ] = None,
    most_likely: Annotated[
        int | None, Flag(metavar="N", help="Rank the N most likely cut sets.")
    ] = None,
    time: Time = None,
    plans: Annotated[
        bool, Flag("--plans", help="For a delivery network: a shipping plan for each.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The minimal path vectors of a monotone system."""
    if plans and (cuts or count):
        other = "--cuts" if cuts else "--count"
        raise ModelError(f"--plans and {other} exclude each other. Choose one.")
    if not cuts and any(given is not None for given in (max_order, cutoff, most_likely, time)):
        raise ModelError(
            "--max-order, --cutoff, --most-likely and --time are for cut sets. Add --cuts."
        )
    system = request.system()
    ranked = partial(
        system.minimal_cuts, max_order=max_order, cutoff=cutoff, most_likely=most_likely, time=time
    )
    ask = system.shipping_plans if plans else ranked if cuts else system.minimal_paths
    with request.limits() as limits:
        result = ask(limits=limits)
    print_result(result, json=json, csv=csv, **({"count": True} if count else {}))
