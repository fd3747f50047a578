"""``polystate importance``."""

from typing import Annotated

import typer

from polystate.cli.options import Csv, Json, Request, Time, print_csv, print_json, print_text
from polystate.cli.quantities import check_one_time
from polystate.errors import ModelError
from polystate.render.text.importance import (
    importance_json,
    importance_table,
    importance_text,
    states_table,
)


def command(
    request: Request,
    time: Time = None,
    fussell_vesely: Annotated[
        bool, typer.Option("--fussell-vesely", help="Add that measure, which costs more.")
    ] = False,
    states: Annotated[
        bool, typer.Option("--states", help="Show the system given each value of each component.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Rank the components by what making each perfect would gain."""
    check_one_time(time, "importance")
    if csv and states and fussell_vesely:
        raise ModelError("the table of --states has no Fussell-Vesely. Leave out one of the two.")
    system = request.system()
    model = system._model
    with request.limits() as limits:
        result = system.importance(fussell_vesely=fussell_vesely, time=time, limits=limits)
    if json:
        print_json(importance_json(result, model))
    elif csv:
        print_csv((states_table if states else importance_table)(result, model))
    else:
        print_text(importance_text(result, model, states=states))
