"""``polystate derive``."""

from itertools import islice
from typing import Annotated, Literal

from polystate import MethodComparison, ModelError
from polystate.cli.arguments import Flag
from polystate.cli.options import Csv, Json, Request, Time
from polystate.cli.printing import print_result, print_text
from polystate.cli.quantities import check_one_time, count_of

Format = Literal["text", "latex", "sympy", "python"]


def command(
    request: Request,
    method: Annotated[
        str,
        Flag(
            metavar="NAME",
            help="auto, disjoint (or sdp), inclusion-exclusion, shellable, factored, rsdp, "
            "shannon; or all, to compare them.",
        ),
    ] = "auto",
    steps: Annotated[bool, Flag("--steps", help="Show the worked derivation.")] = False,
    failure: Annotated[
        bool, Flag("--failure", help="Derive failure, or all but the level.")
    ] = False,
    level: Annotated[
        str | None, Flag(metavar="J", help="Only the formula for the value J.")
    ] = None,
    format: Annotated[Format, Flag(help="The notation.")] = "text",
    max_terms: Annotated[
        str | None,
        Flag(
            metavar="N",
            help="Stop beyond N terms. By default, 2,000,000; of a nested formula, 100,000.",
        ),
    ] = None,
    exact: Annotated[bool, Flag("--exact", help="Give the probability as a fraction.")] = False,
    time: Time = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The system's logical formula and its expectation, by one of the papers' methods."""
    _check_options(method, format, steps=steps, json=json, csv=csv)
    check_one_time(time, "derive")
    most = count_of(max_terms, "--max-terms")
    system = request.system()
    with request.limits() as limits:
        result = system.derive(
            method,
            level=level,
            failure=failure,
            steps=steps,
            max_terms=most,
            time=time,
            limits=limits,
        )
    if csv and not json:
        print_result(result, csv=True, exact=exact)
    elif json or isinstance(result, MethodComparison):
        print_result(result, json=json, format=format, exact=exact)
    else:
        lines = result.to_lines(format=format, exact=exact)
        while some := list(islice(lines, 1000)):
            print_text("\n".join(some))


def _check_options(method: str, format: Format, *, steps: bool, json: bool, csv: bool) -> None:
    if csv and not json and (steps or format != "text"):
        raise ModelError("--csv prints one table. Leave out --steps and --format.")
    if json:
        return
    if method == "all" and (steps or format in ("sympy", "python")):
        option = "--steps" if steps else f"--format {format}"
        raise ModelError(f"--method all prints one table, so {option} needs one method. Name it.")
    if steps and format in ("sympy", "python"):
        raise ModelError(f"a {format} program has no steps. Use --format text or latex for those.")
