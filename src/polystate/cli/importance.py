"""``polystate importance``."""

from typing import Annotated

from polystate import ModelError
from polystate.cli.arguments import Flag
from polystate.cli.options import Csv, Json, Request, Time
from polystate.cli.printing import print_result
from polystate.cli.quantities import check_one_time


def command(
    request: Request,
    time: Time = None,
    fussell_vesely: Annotated[
        bool, Flag("--fussell-vesely", help="Add that measure, which costs more.")
    ] = False,
    states: Annotated[
        bool, Flag("--states", help="Show the system given each value of each component.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Rank the components by what making each perfect would gain."""
    check_one_time(time, "importance")
    if csv and states and fussell_vesely:
        raise ModelError("the table of --states has no Fussell-Vesely. Leave out one of the two.")
    system = request.system()
    with request.limits() as limits:
        result = system.importance(fussell_vesely=fussell_vesely, time=time, limits=limits)
    print_result(result, json=json, csv=csv, **({} if json else {"states": states}))
