"""An answer as text, as a table and as JSON."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import accumulate
from math import ceil, log10
from typing import Any

from polystate.analysis.answer import Answer, Probability, Timed
from polystate.model.vocabulary import Vocabulary
from polystate.render.text.terminal import Cell, Table, counted, figure, table_text

_STEADY_FIGURES = ("failure_frequency", "mean_up_time", "mean_down_time")


def is_two_valued(answer: Answer) -> bool:
    """Whether the answer has a reliability, or bounds on one."""
    return answer.reliability is not None or answer.bounds is not None


def distribution_rows(answer: Answer) -> list[tuple[int | float, Probability, Probability]]:
    """Each value with its probability and that of reaching it, which is summed from the top."""
    values = sorted(answer.distribution, reverse=True)
    chances = [answer.distribution[value] for value in values]
    tails = (min(tail, 1.0) if isinstance(tail, float) else tail for tail in accumulate(chances))
    return list(zip(values, chances, tails, strict=True))[::-1]


def setting_fields(result: Timed) -> dict[str, object]:
    """The fields that say what a result's figures are called, and when they hold."""
    found: dict[str, object] = {"measure": result.measure, "time": result.time}
    optional = {"steady_state": result.steady_state, "top_event": result.top_event}
    return found | {key: value for key, value in optional.items() if value}


def fields(answer: Answer) -> dict[str, object]:
    """The JSON of `solve`."""
    found = {"method": answer.method, **setting_fields(answer)}
    if answer.demand is not None:
        found["demand"] = answer.demand
    if answer.bounds:
        found["bounds"] = vars(answer.bounds)
    elif is_two_valued(answer):
        found |= {"reliability": answer.reliability, "unreliability": answer.unreliability}
    elif answer.distribution:
        keys = ("value", "probability", "at_least")
        rows = [dict(zip(keys, row, strict=True)) for row in distribution_rows(answer)]
        found |= {"distribution": rows, "mean": answer.mean}
    if answer.failure_frequency is not None:
        found |= {key: getattr(answer, key) for key in _STEADY_FIGURES}
    if answer.interval:
        interval = {key: pair for key, pair in vars(answer.interval).items() if pair is not None}
        if answer.interval.distribution is not None:
            interval["distribution"] = [
                {"value": value, "probability": pair}
                for value, pair in answer.interval.distribution.items()
            ]
        found["interval"] = interval
    if answer.sampling:
        found |= vars(answer.sampling)
    if answer.mttf is not None:
        found["mttf"] = answer.mttf
    return found


def table(answer: Answer) -> Table:
    """Both sides of a two-valued answer, or the distribution of a many-valued one."""
    interval, bounds = answer.interval, answer.bounds
    rows: list[list[Cell]]
    if answer.mttf is not None and _has_mttf_alone(answer):
        return Table(("measure", "value"), [mttf_row(answer.mttf, answer.words)])
    if not is_two_valued(answer):
        rows = [list(row) for row in distribution_rows(answer)]
        if interval is None or interval.distribution is None:
            return Table(("value", "probability", "at least"), rows)
        for row, value in zip(rows, sorted(answer.distribution), strict=True):
            row[2:2] = interval.distribution[value]
        return Table(("value", "estimate", "low", "high", "at least"), rows, digits=6)
    success, failure = answer.words.sides(answer.measure)
    if bounds:
        headers, digits = ["lower bound", "upper bound"], 17
        rows = [[success, *bounds.reliability], [failure, *bounds.unreliability]]
    else:
        headers, digits = ["probability"], 15
        rows = [[success, answer.reliability], [failure, answer.unreliability]]
        if interval and interval.reliability and interval.unreliability:
            headers, digits = ["estimate", "low", "high"], _digits(interval.reliability, 2)
            rows = [[*rows[0], *interval.reliability], [*rows[1], *interval.unreliability]]
    rows = answer.words.ordered(rows)
    if answer.failure_frequency is not None:
        rows += [[key.replace("_", " "), getattr(answer, key)] for key in _STEADY_FIGURES]
    if answer.mttf is not None:
        rows.append(mttf_row(answer.mttf, answer.words))
    return Table(["measure", *(headers if len(rows) == 2 else ["value"])], rows, digits)


def mttf_row(mttf: float, words: Vocabulary) -> list[Cell]:
    """The mean time to failure, to the digits that its integral is good for."""
    return [words.mttf, float(figure(mttf, 12))]


def text(answer: Answer, *, brief: bool = False) -> str:
    """The answer, labelled as a bound or an estimate where it is one. `brief` bounds are a line."""
    if brief and answer.bounds:
        return _bounds_line(answer)
    shown = table(answer)
    if _has_mttf_alone(answer):
        return table_text(Table((), shown.rows))
    if answer.method == "exact" and is_two_valued(answer):
        shown = Table((), shown.rows)
    elif answer.bounds:
        rows = [[name, *_outward(pair, 4)] for name, pair in _bounded_sides(answer)]
        shown = Table(shown.headers, rows)
    elif answer.interval and is_two_valued(answer):
        shown = Table(shown.headers, [_estimate_row(*row) for row in shown.rows])
    lines = [*captions(answer), table_text(shown)]
    if not is_two_valued(answer) and answer.mean is not None:
        mean = f"mean {figure(answer.mean, shown.digits)}"
        if answer.interval and answer.interval.mean:
            mean += " (low {}, high {})".format(*(figure(x, 6) for x in answer.interval.mean))
        lines.append(mean)
    return "\n".join(lines)


def caption(answer: Answer) -> list[str]:
    """What stands above the table alone."""
    lines = captions(answer)
    if not is_two_valued(answer) and answer.mean is not None:
        lines.append(f"The mean is {figure(answer.mean, 15 if answer.method == 'exact' else 6)}.")
    return lines


def _has_mttf_alone(answer: Answer) -> bool:
    return not answer.distribution and not answer.bounds


def _bounds_line(answer: Answer) -> str:
    """The bounds so far, on the side of failure unless that of success is surely the smaller."""
    sides = dict(_bounded_sides(answer))
    success, failure = answer.words.sides(answer.measure)
    name = success if sides[success][1] < sides[failure][0] else failure
    return "{} between {} and {}".format(name, *_outward(sides[name], 2))


def _bounded_sides(answer: Answer) -> list[tuple[str, tuple[float, float]]]:
    assert answer.bounds
    pairs = answer.bounds.reliability, answer.bounds.unreliability
    sides = list(zip(answer.words.sides(answer.measure), pairs, strict=True))
    return answer.words.ordered(sides)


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
    return [] if result.time is None else [f"At time {result.words.duration(figure(result.time))}."]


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
