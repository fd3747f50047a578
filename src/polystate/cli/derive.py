"""``polystate derive``."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from time import monotonic
from typing import Annotated

import typer

from polystate.cli.options import Csv, Json, Request, Time
from polystate.cli.printing import print_bytes, print_json, print_text
from polystate.cli.quantities import check_one_time, count_of
from polystate.engine.budget import Limits
from polystate.errors import LimitError, ModelError, Notice, notify, shown, suggestion
from polystate.render.text.derivation import (
    Format,
    Stopped,
    comparison_lines,
    comparison_table,
    derivation_json,
    derivation_lines,
)
from polystate.render.text.output import csv_text
from polystate.symbolic.allowance import DEFAULT_NODES, DEFAULT_TERMS
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.derive import METHODS

_TERMS_IN_A_COMPARISON = 100_000


def command(
    request: Request,
    method: Annotated[
        str, typer.Option(metavar="NAME", help=f"{', '.join(METHODS)}; or all, to compare them.")
    ] = "auto",
    steps: Annotated[bool, typer.Option("--steps", help="Show the worked derivation.")] = False,
    failure: Annotated[
        bool, typer.Option("--failure", help="Derive failure, or all but the level.")
    ] = False,
    level: Annotated[
        str | None, typer.Option(metavar="J", help="Only the formula for the value J.")
    ] = None,
    format: Annotated[Format, typer.Option(help="The notation.")] = "text",
    max_terms: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help=f"Stop beyond N terms. By default, {DEFAULT_TERMS:,}; "
            f"of a nested formula, {DEFAULT_NODES:,}.",
        ),
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Give the probability as a fraction.")
    ] = False,
    time: Time = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The system's logical formula and its expectation, by one of the papers' methods."""
    _check_options(method, format, steps=steps, json=json, csv=csv)
    check_one_time(time, "derive")
    most = count_of(max_terms, "--max-terms")
    if method == "all" and most is None:
        most = _TERMS_IN_A_COMPARISON
    system = request.system()

    def derived(method: str, limits: Limits) -> list[Derivation]:
        result = system.derive(
            method,
            level=level,
            failure=failure,
            steps=steps,
            max_terms=most,
            time=time,
            limits=limits,
        )
        return list(result.values()) if isinstance(result, dict) else [result]

    with request.limits() as limits:
        derivations, stopped = (
            _compared(derived, limits) if method == "all" else (derived(method, limits), [])
        )
    if exact and derivations[0].exact is None:
        raise ModelError("at a given time the probability is no fraction. Leave out --exact.")
    if json:
        objects = [derivation_json(d, format, steps=steps, exact=exact) for d in derivations]
        if method == "all":
            print_json({"derivations": objects, "stopped": [s._asdict() for s in stopped]})
        else:
            several = level is None and not system.two_valued
            print_json({"derivations": objects} if several else objects[0])
        return
    if method == "all":
        table = comparison_table(derivations, stopped, exact=exact)
        if csv:
            print_bytes(csv_text(table) + "\n")
            return
        lines = comparison_lines(table, format)
    else:
        lines = derivation_lines(derivations, format, steps=steps, exact=exact)
    while some := list(islice(lines, 1000)):
        print_text("\n".join(some))


def _check_options(method: str, format: Format, *, steps: bool, json: bool, csv: bool) -> None:
    if method not in (choices := [*METHODS, "all"]):
        raise ModelError(
            f"unknown method {shown(method)}. {suggestion(method, choices)}", "--method"
        )
    if csv and (method != "all" or format != "text"):
        raise ModelError("--csv prints the table of --method all. Give that, and no --format.")
    if json:
        return
    if method == "all" and (steps or format in ("sympy", "python")):
        option = "--steps" if steps else f"--format {format}"
        raise ModelError(f"--method all prints one table, so {option} needs one method. Name it.")
    if steps and format in ("sympy", "python"):
        raise ModelError(f"a {format} program has no steps. Use --format text or latex for those.")


def _compared(
    derived: Callable[[str, Limits], list[Derivation]], limits: Limits
) -> tuple[list[Derivation], list[Stopped]]:
    """Every method, each with an equal share of the time that is left."""
    derivations, stopped, started = [], [], monotonic()
    for done, method in enumerate(METHODS):
        left = limits.time and max(limits.time - (monotonic() - started), 1e-6)
        try:
            with warnings.catch_warnings():
                if done:
                    warnings.simplefilter("ignore", Notice)
                share = left and left / (len(METHODS) - done)
                derivations += derived(method, replace(limits, time=share))
        except LimitError as error:
            stopped.append(Stopped(method, str(error)))
    if not derivations:
        raise LimitError(stopped[0].reason)
    for method, reason in stopped:
        notify(f"{method} stopped: {reason}")
    return derivations, stopped
