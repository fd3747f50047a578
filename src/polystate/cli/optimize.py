"""``polystate optimize``."""

import os
from typing import Annotated

from polystate import ModelError
from polystate.cli.arguments import Flag
from polystate.cli.options import Csv, Json, Request, Time
from polystate.cli.printing import print_result
from polystate.cli.quantities import check_one_time
from polystate.errors import shown


def command(
    request: Request,
    choices: Annotated[
        str | None,
        Flag(metavar="FILE", help="A table of options, in place of the model's own."),
    ] = None,
    budget: Annotated[
        list[str] | None,
        Flag(metavar="[NAME=]LIMIT", help="The limit on cost, or a resource. Repeatable."),
    ] = None,
    target: Annotated[
        str | None,
        Flag(metavar="R", help="Find the cheapest design with this reliability, or mean."),
    ] = None,
    front: Annotated[
        bool, Flag("--front", help="List every design that no other beats for the money.")
    ] = False,
    output: Annotated[
        str | None,
        Flag("--output", "-o", metavar="FILE", help="Write the model with the design."),
    ] = None,
    time: Time = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Find the best design for the money: which upgrades to buy, or how many units to build."""
    check_one_time(time, "optimize")
    if output is not None:
        _check_output(output, request.model)
    system = request.system()
    with request.limits() as limits:
        result = system.optimize(
            choices,
            budget=_limits(budget or []),
            target=target,
            front=front,
            time=time,
            limits=limits,
        )
    print_result(result, json=json, csv=csv)
    if output is not None:
        system.with_design(result).save(output)


def _check_output(name: str, models: list[str]) -> None:
    """Before a long search, rather than after it."""
    if not name.lower().endswith((".toml", ".json")):
        raise ModelError("a model file is TOML or JSON. Name it such as best.toml.", file=name)
    if not os.path.isdir(os.path.dirname(name) or "."):
        raise ModelError("its folder does not exist. Make it, or name another file.", file=name)
    if os.path.exists(name) and any(
        os.path.exists(m) and os.path.samefile(m, name) for m in models
    ):
        raise ModelError("this is the model. Name another file, such as best.toml.", file=name)


def _limits(texts: list[str]) -> dict[str, str]:
    limits: dict[str, str] = {}
    for text in texts:
        name, _, limit = text.rpartition("=")
        if (name := name.strip() or "cost") in limits:
            raise ModelError(f"{shown(name)} is limited twice. Give it once.", "--budget")
        limits[name] = limit
    return limits
