"""``polystate solve``."""

from typing import Annotated, Literal

from polystate import ModelError, Result
from polystate.cli.arguments import Flag
from polystate.cli.options import Csv, Json, Request
from polystate.cli.printing import print_result
from polystate.cli.progress import bounds_display
from polystate.cli.quantities import count_of, share_of, times_of

_RANGE, _DEMANDS = "a range of times", "a range of demands"
_ALLOWED_WITH = {
    "--uncertainty": ("--samples", "--seed", "--scheduler"),
    "--mttf": (_RANGE, "--shortfall"),
    _RANGE: ("--mttf", "--shortfall"),
    _DEMANDS: ("--exact", "--shortfall"),
}


def command(
    request: Request,
    exact: Annotated[bool, Flag("--exact", help="Give exact fractions.")] = False,
    time: Annotated[
        str | None,
        Flag(metavar="T|A:B:N", help="A time, or a curve of N times from A to B."),
    ] = None,
    mttf: Annotated[bool, Flag("--mttf", help="The mean time to the first failure.")] = False,
    shortfall: Annotated[
        bool, Flag("--shortfall", help="The expected shortfall, and the fill rate.")
    ] = False,
    by_case: Annotated[bool, Flag("--by-case", help="The answer in each case.")] = False,
    by_node: Annotated[
        bool, Flag("--by-node", help="The answer for each sink or terminal.")
    ] = False,
    uncertainty: Annotated[
        bool, Flag("--uncertainty", help="Quantiles, from the observed counts.")
    ] = False,
    method: Annotated[
        Literal["exact", "bounds", "sample"],
        Flag(help="The exact answer, guaranteed bounds, or a sampled estimate."),
    ] = "exact",
    tolerance: Annotated[
        str | None,
        Flag(
            metavar="GAP",
            help="For bounds: relative to the smaller of reliability and unreliability.",
        ),
    ] = None,
    samples: Annotated[str | None, Flag(metavar="N", help="How many to draw.")] = None,
    seed: Annotated[int | None, Flag(metavar="N", help="For the random draws.")] = None,
    scheduler: Annotated[
        str | None, Flag(metavar="ADDRESS", help="Spread the work over a Dask cluster.")
    ] = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The reliability, or the distribution of the system's value."""
    times = times_of(time)
    demands = request.demands()
    draws, gap = count_of(samples, "--samples"), share_of(tolerance, "--tolerance")
    used = {
        "--exact": exact,
        f"--method {method}": method != "exact",
        "--tolerance": tolerance is not None,
        "--samples": samples is not None,
        "--seed": seed is not None,
        "--scheduler": scheduler is not None,
        "--uncertainty": uncertainty,
        "--mttf": mttf,
        "--shortfall": shortfall,
        "--by-case": by_case,
        "--by-node": by_node,
        _RANGE: times is not None,
        _DEMANDS: demands is not None,
    }
    _check_combination([option for option, is_used in used.items() if is_used])
    if csv and mttf and times:
        raise ModelError("--csv holds one table. Ask for the curve and --mttf one at a time.")
    if csv and by_case and by_node:
        raise ModelError("--csv holds one table. Ask for --by-case and --by-node one at a time.")
    system = request.system(demand_range=True)
    result: Result
    with request.limits() as limits:
        if uncertainty:
            result = system.uncertainty(
                samples=draws, seed=seed, time=time, client=scheduler, limits=limits
            )
        elif times:
            result = system.curve(times, mttf=mttf, shortfall=shortfall, limits=limits)
        elif demands:
            result = system.demand_curve(
                demands, time=time, exact=exact, shortfall=shortfall, limits=limits
            )
        else:
            result = system.solve(
                time=time,
                exact=exact,
                mttf=mttf,
                shortfall=shortfall,
                by_case=by_case,
                by_node=by_node,
                method=method,
                tolerance=gap,
                watch=bounds_display() if method == "bounds" else None,
                samples=draws,
                seed=seed,
                client=scheduler,
                limits=limits,
            )
    print_result(result, json=json, csv=csv)


def _check_combination(options: list[str]) -> None:
    for question, allowed in _ALLOWED_WITH.items():
        others = [option for option in options if option not in (question, *allowed)]
        if question in options and others:
            raise ModelError(f"{others[0]} does not go with {question}. Leave out one of the two.")
