"""``polystate solve``."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from polystate.analysis.answer import Answer, Method
from polystate.cli.options import Csv, Json, Request, print_csv, print_json, print_text
from polystate.cli.progress import bounds_display
from polystate.cli.quantities import count_of, share_of, times_of
from polystate.errors import ModelError
from polystate.model.model import Model
from polystate.render.text.answer import (
    answer_json,
    answer_table,
    answer_text,
    mttf_table,
    setting_json,
)
from polystate.render.text.curve import curve_json, curve_table
from polystate.render.text.terminal import Table, table_text

if TYPE_CHECKING:
    from polystate.analysis.uncertainty import Uncertainty

_RANGE = "a range of times"
_ALLOWED_WITH = {
    "--uncertainty": ("--samples", "--seed", "--scheduler"),
    "--mttf": (_RANGE,),
    _RANGE: ("--mttf",),
}


def command(
    request: Request,
    exact: Annotated[bool, typer.Option("--exact", help="Give exact fractions.")] = False,
    time: Annotated[
        str | None,
        typer.Option(metavar="T|A:B:N", help="A time, or a curve of N times from A to B."),
    ] = None,
    mttf: Annotated[
        bool, typer.Option("--mttf", help="The mean time to failure, without repair.")
    ] = False,
    uncertainty: Annotated[
        bool, typer.Option("--uncertainty", help="Quantiles, from the observed counts.")
    ] = False,
    method: Annotated[
        Method, typer.Option(help="The exact answer, guaranteed bounds, or a sampled estimate.")
    ] = "exact",
    tolerance: Annotated[
        str | None,
        typer.Option(
            metavar="GAP",
            help="For bounds: relative to the smaller of reliability and unreliability.",
        ),
    ] = None,
    samples: Annotated[str | None, typer.Option(metavar="N", help="How many to draw.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="For the random draws.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Spread the work over a Dask cluster.")
    ] = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The reliability, or the distribution of the system's value."""
    times = times_of(time)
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
        _RANGE: times is not None,
    }
    _check_combination([option for option, is_used in used.items() if is_used])
    if csv and mttf and times:
        raise ModelError("--csv holds one table. Ask for the curve and --mttf one at a time.")
    system = request.system()
    model = system._model
    with request.limits() as limits, _cluster(scheduler) as client:
        started = monotonic()
        life = system.mttf(limits=limits) if mttf else None
        if mttf and limits.time:
            limits = replace(limits, time=max(limits.time - (monotonic() - started), 1e-3))
        if uncertainty:
            posterior = system.uncertainty(
                samples=draws, seed=seed, time=time, client=client, limits=limits
            )
            output = _posterior_output(posterior, model)
        elif times:
            output = _curve_output(system.curve(times, limits=limits), life, model)
        elif life is not None and time is None:
            output = _mttf_output(life, model)
        else:
            answer = system.solve(
                time=time,
                exact=exact,
                method=method,
                tolerance=gap,
                watch=bounds_display(model) if method == "bounds" else None,
                samples=draws,
                seed=seed,
                client=client,
                limits=limits,
            )
            output = _answer_output(answer, life, model)
    if json:
        print_json(output.json() | ({"mttf": life} if mttf else {}))
    elif csv:
        print_csv(output.table())
    else:
        print_text(output.text())


class _Output(NamedTuple):
    """A result in each form, made only when chosen."""

    json: Callable[[], dict[str, object]]
    table: Callable[[], Table]
    text: Callable[[], str]


def _answer_output(answer: Answer, mttf: float | None, model: Model) -> _Output:
    return _Output(
        lambda: answer_json(answer, model),
        lambda: answer_table(answer, model, mttf=mttf),
        lambda: answer_text(answer, model, mttf=mttf),
    )


def _mttf_output(mttf: float, model: Model) -> _Output:
    table = mttf_table(mttf, model)
    return _Output(
        lambda: {"method": "exact", **setting_json(Answer(distribution={}), model)},
        lambda: table,
        lambda: table_text(Table((), table.rows)),
    )


def _curve_output(answers: Sequence[Answer], mttf: float | None, model: Model) -> _Output:
    last = [] if mttf is None else [_mttf_output(mttf, model).text()]
    return _Output(
        lambda: curve_json(answers, model),
        lambda: curve_table(answers, model),
        lambda: "\n".join([table_text(curve_table(answers, model, brief=True)), *last]),
    )


def _posterior_output(result: "Uncertainty", model: Model) -> _Output:
    from polystate.render.text.uncertainty import (
        uncertainty_json,
        uncertainty_table,
        uncertainty_text,
    )

    return _Output(
        lambda: uncertainty_json(result, model),
        lambda: uncertainty_table(result, model),
        lambda: uncertainty_text(result, model),
    )


def _check_combination(options: list[str]) -> None:
    for question, allowed in _ALLOWED_WITH.items():
        others = [option for option in options if option not in (question, *allowed)]
        if question in options and others:
            raise ModelError(f"{others[0]} does not go with {question}. Leave out one of the two.")


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    from polystate.analysis.cluster.tasks import connect

    with connect(address) as client:
        yield client
