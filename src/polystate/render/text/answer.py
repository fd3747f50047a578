"""An answer as text, as a table and as JSON."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import accumulate
from math import ceil, log10
from typing import Any, Protocol

from polystate.analysis.answer import Answer, Measure, Probability
from polystate.model.model import Model
from polystate.render.text.terminal import Cell, Table, counted, figure, table_text

_STEADY_FIGURES = ("failure_frequency", "mean_up_time", "mean_down_time")


class Timed(Protocol):
    """A result that says what its figures are called, and when they hold."""

    @property
    def measure(self) -> Measure: ...
    @property
    def time(self) -> float | None: ...
    @property
    def steady_state(self) -> bool: ...


def is_two_valued(answer: Answer) -> bool:
    """Whether the answer has a reliability, or bounds on one."""
    return answer.reliability is not None or answer.bounds is not None


def side_names(answer: Timed, model: Model) -> tuple[str, str]:
    """What the probabilities of success and of failure are called."""
    if model.top_event is not None:
        return "no top event", f"top event {model.top_event}"
    return answer.measure, f"un{answer.measure}"


def distribution_rows(answer: Answer) -> list[tuple[int | float, Probability, Probability]]:
    """Each value with its probability and that of reaching it, which is summed from the top."""
    values = sorted(answer.distribution, reverse=True)
    chances = [answer.distribution[value] for value in values]
    tails = (min(tail, 1.0) if isinstance(tail, float) else tail for tail in accumulate(chances))
    return list(zip(values, chances, tails, strict=True))[::-1]


def setting_json(result: Timed, model: Model) -> dict[str, object]:
    """The fields that say what a result's figures are called, and when they hold."""
    fields: dict[str, object] = {"measure": result.measure, "time": result.time}
    if result.steady_state:
        fields["steady_state"] = True
    if model.top_event is not None:
        fields["top_event"] = model.top_event
    return fields


def answer_json(answer: Answer, model: Model) -> dict[str, object]:
    """The fields of ``solve --json``."""
    fields = {"method": answer.method, **setting_json(answer, model)}
    if answer.bounds:
        fields["bounds"] = vars(answer.bounds)
    elif is_two_valued(answer):
        fields |= {"reliability": answer.reliability, "unreliability": answer.unreliability}
    else:
        keys = ("value", "probability", "at_least")
        rows = [dict(zip(keys, row, strict=True)) for row in distribution_rows(answer)]
        fields |= {"distribution": rows, "mean": answer.mean}
    if answer.failure_frequency is not None:
        fields |= {key: getattr(answer, key) for key in _STEADY_FIGURES}
    if answer.interval:
        interval = {key: pair for key, pair in vars(answer.interval).items() if pair is not None}
        if answer.interval.distribution is not None:
            interval["distribution"] = [
                {"value": value, "probability": pair}
                for value, pair in answer.interval.distribution.items()
            ]
        fields["interval"] = interval
    if answer.sampling:
        fields |= vars(answer.sampling)
    return fields


def answer_table(answer: Answer, model: Model, *, mttf: float | None = None) -> Table:
    """Both sides of a two-valued answer, or the distribution of a many-valued one."""
    interval, bounds = answer.interval, answer.bounds
    rows: list[list[Cell]]
    if not is_two_valued(answer):
        rows = [list(row) for row in distribution_rows(answer)]
        if interval is None or interval.distribution is None:
            return Table(("value", "probability", "at least"), rows)
        for row, value in zip(rows, sorted(answer.distribution), strict=True):
            row[2:2] = interval.distribution[value]
        return Table(("value", "estimate", "low", "high", "at least"), rows, digits=6)
    success, failure = side_names(answer, model)
    if bounds:
        headers, digits = ["lower bound", "upper bound"], 17
        rows = [[success, *bounds.reliability], [failure, *bounds.unreliability]]
    else:
        headers, digits = ["probability"], 15
        rows = [[success, answer.reliability], [failure, answer.unreliability]]
        if interval and interval.reliability and interval.unreliability:
            headers, digits = ["estimate", "low", "high"], _digits(interval.reliability, 2)
            rows = [[*rows[0], *interval.reliability], [*rows[1], *interval.unreliability]]
    if model.top_event is not None:
        rows.reverse()
    if answer.failure_frequency is not None:
        rows += [[key.replace("_", " "), getattr(answer, key)] for key in _STEADY_FIGURES]
    if mttf is not None:
        rows += map(list, mttf_table(mttf, model).rows)
    return Table(["measure", *(headers if len(rows) == 2 else ["value"])], rows, digits)


def mttf_table(mttf: float, model: Model) -> Table:
    """The mean time to failure, to the digits that its integral is good for."""
    end = "failure" if model.top_event is None else f"top event {model.top_event}"
    return Table(("measure", "value"), [[f"mean time to {end}", float(figure(mttf, 12))]])


def answer_text(answer: Answer, model: Model, *, mttf: float | None = None) -> str:
    """The answer for people, labelled as a bound or an estimate where it is one."""
    table = answer_table(answer, model, mttf=mttf)
    if answer.method == "exact" and is_two_valued(answer):
        table = Table((), table.rows)
    elif answer.bounds:
        rows = [[name, *_outward(pair, 4)] for name, pair in _bounded_sides(answer, model)]
        table = Table(table.headers, rows)
    elif answer.interval and is_two_valued(answer):
        table = Table(table.headers, [_estimate_row(*row) for row in table.rows])
    lines = [*captions(answer), table_text(table)]
    if not is_two_valued(answer) and answer.mean is not None:
        mean = f"mean {figure(answer.mean, table.digits)}"
        if answer.interval and answer.interval.mean:
            mean += " (low {}, high {})".format(*(figure(x, 6) for x in answer.interval.mean))
        lines.append(mean)
    return "\n".join(lines)


def bounds_line(answer: Answer, model: Model) -> str:
    """The bounds so far, on the side of failure unless that of success is surely the smaller."""
    sides = dict(_bounded_sides(answer, model))
    success, failure = side_names(answer, model)
    name = success if sides[success][1] < sides[failure][0] else failure
    return "{} between {} and {}".format(name, *_outward(sides[name], 2))


def _bounded_sides(answer: Answer, model: Model) -> list[tuple[str, tuple[float, float]]]:
    assert answer.bounds
    pairs = answer.bounds.reliability, answer.bounds.unreliability
    sides = list(zip(side_names(answer, model), pairs, strict=True))
    return sides if model.top_event is None else sides[::-1]


def _estimate_row(name: Any, estimate: Any, low: Any, high: Any) -> list[Cell]:
    return [name, figure(estimate, _digits((low, high), 2)), *_outward((low, high), 2)]


def _digits(pair: tuple[float, float], more: int) -> int:
    """About so many more than the two ends share."""
    low, high = pair
    return min(ceil(log10(high / (high - low))) + more, 17) if high > low else 17


def _outward(pair: tuple[float, float], more_digits: int) -> list[str]:
    """Both ends, rounded so that they still hold."""
    contexts = (Context(_digits(pair, more_digits), way) for way in (ROUND_FLOOR, ROUND_CEILING))
    ends = (
        context.normalize(context.create_decimal(end))
        for context, end in zip(contexts, pair, strict=True)
    )
    return [_decimal_text(end) for end in ends]


def _decimal_text(number: Decimal) -> str:
    """In the form that `figure` gives a float."""
    if not 0 < number < 1e-4:
        return f"{number:f}"
    digits, _, exponent = f"{number:e}".partition("e")
    return f"{digits}e{int(exponent):03d}"


def time_captions(result: Timed) -> list[str]:
    """A sentence on when a result holds, if it depends on time."""
    if result.steady_state:
        return ["In steady state."]
    return [] if result.time is None else [f"At time {figure(result.time)}."]


def captions(answer: Answer) -> list[str]:
    """Sentences on when the answer holds, and on how it was found unless it is exact."""
    lines = time_captions(answer)
    if answer.bounds:
        end = "within the tolerance" if answer.bounds.converged else "as far as the limits allowed"
        lines.append(f"Guaranteed bounds, {end}.")
    if answer.sampling and answer.interval:
        sampling = answer.sampling
        source = (
            f"{counted(sampling.samples, 'sample')} ({sampling.estimator}, seed {sampling.seed})"
        )
        if not sampling.samples:
            source = "a decomposition that left no state to sample"
        lines.append(f"An estimate with {answer.interval.confidence:.0%} intervals, from {source}.")
    return lines
