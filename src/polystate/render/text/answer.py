"""An answer as text, as a table and as JSON."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import accumulate
from math import ceil, log10
from typing import Any

from polystate.analysis.answer import Answer, Probability, TimedResult
from polystate.errors import ModelError, option, shown
from polystate.model.vocabulary import Vocabulary
from polystate.render.text import breakdown
from polystate.render.text.terminal import Cell, Table, cell_text, counted, figure, table_text

_STEADY_FIGURES = ("failure_frequency", "mean_up_time", "mean_down_time")
_MOST_VALUES_SHOWN = 40
_QUANTILES = (1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95)


def is_two_valued(answer: Answer) -> bool:
    """Whether the answer has a reliability, or bounds on one."""
    return answer.reliability is not None or answer.bounds is not None


def distribution_rows(answer: Answer) -> list[tuple[int | float, Probability, Probability]]:
    """Each value with its probability and that of reaching it, which is summed from the top."""
    values = sorted(answer.distribution, reverse=True)
    chances = [answer.distribution[value] for value in values]
    tails = (min(tail, 1.0) if isinstance(tail, float) else tail for tail in accumulate(chances))
    return list(zip(values, chances, tails, strict=True))[::-1]


def setting_fields(result: TimedResult) -> dict[str, object]:
    """The fields that say what a result's figures are called, and when they hold."""
    found: dict[str, object] = {"measure": result.measure, "time": result.time}
    optional = {"steady_state": result.steady_state, "top_event": result.top_event}
    return found | {key: value for key, value in optional.items() if value}


def fields(answer: Answer) -> dict[str, object]:
    """The JSON of `solve`."""
    found = {"method": answer.method, **setting_fields(answer)}
    if answer.demand is not None:
        found["demand"] = answer.demand
    found |= _figure_fields(answer)
    if answer.mttf is not None:
        found["mttf"] = answer.mttf
    if answer.cases is not None:
        found["cases"] = [{"name": case.name, **_figure_fields(case)} for case in answer.cases]
    if answer.nodes is not None:
        found["nodes"] = {name: _figure_fields(node) for name, node in answer.nodes.items()}
    return found


def _figure_fields(answer: Answer) -> dict[str, object]:
    found: dict[str, object] = {}
    if answer.bounds:
        found["bounds"] = vars(answer.bounds) | breakdown.load_ranges(answer)
    elif is_two_valued(answer):
        found |= {"reliability": answer.reliability, "unreliability": answer.unreliability}
    elif answer.distribution:
        keys = ("value", "probability", "at_least")
        rows = [dict(zip(keys, row, strict=True)) for row in distribution_rows(answer)]
        found |= {"distribution": rows, "mean": answer.mean}
    if answer.failure_frequency is not None:
        found |= {key: getattr(answer, key) for key in _STEADY_FIGURES}
    found |= breakdown.load_fields(answer)
    if answer.interval:
        interval = {key: pair for key, pair in vars(answer.interval).items() if pair is not None}
        if answer.interval.distribution is not None:
            interval["distribution"] = [
                {"value": value, "probability": pair}
                for value, pair in answer.interval.distribution.items()
            ]
        found["interval"] = interval | breakdown.load_ranges(answer)
    if answer.sampling:
        found |= vars(answer.sampling)
    return found


def table(answer: Answer, *, brief: bool = False, by: str | None = None) -> Table:
    """A row for each case or node, if the answer has them; or else its own figures.

    `by` chooses among "case", "node" and "measure". A `brief` table is cut to fit a screen.
    """
    if by not in (None, "case", "node", "measure"):
        raise ModelError(f"by is {shown(by)}. Give 'case', 'node' or 'measure'.")
    if answer.cases is not None and by in (None, "case"):
        return breakdown.case_table(answer.cases, brief=brief)
    if answer.nodes is not None and by in (None, "node"):
        return breakdown.node_table(answer.nodes, brief=brief)
    if by in ("case", "node"):
        raise ModelError(f"the answer has no {by}s. Solve with {option(f'by_{by}', True)}.")
    if not is_two_valued(answer) and not _has_mttf_alone(answer):
        return _distribution_table(answer, brief=brief)
    measures = _measures(answer)
    headers, digits = ["probability" if len(measures) == 2 else "value"], 15
    if answer.bounds:
        headers, digits = ["lower bound", "upper bound"], 17
    elif answer.interval and answer.interval.reliability:
        headers, digits = ["estimate", "low", "high"], _digits(answer.interval.reliability, 2)
    return Table(["measure", *headers], [row for row, _ in measures], digits)


def _distribution_table(answer: Answer, *, brief: bool) -> Table:
    rows: list[list[Cell]] = [list(row) for row in distribution_rows(answer)]
    headers, digits = ["value", "probability", "at least"], 15
    if answer.interval and answer.interval.distribution:
        headers, digits = ["value", "estimate", "low", "high", "at least"], 6
        for row, value in zip(rows, sorted(answer.distribution), strict=True):
            row[2:2] = answer.interval.distribution[value]
    if brief and len(rows) > _MOST_VALUES_SHOWN:
        below = list(accumulate(float(answer.distribution[v]) for v in sorted(answer.distribution)))
        marks = {0, len(rows) - 1, *(bisect_left(below, level) for level in _QUANTILES)}
        rows = [rows[mark] for mark in sorted(marks)]
    return Table(headers, rows, digits)


def _measures(answer: Answer) -> list[tuple[list[Cell], str]]:
    """Each row of a two-valued answer, and the key of its figure."""
    bounds, interval, words = answer.bounds, answer.interval, answer.words
    names = dict(zip(("reliability", "unreliability"), words.sides(answer.measure), strict=True))
    keys = [] if _has_mttf_alone(answer) else words.ordered(list(names))
    if answer.failure_frequency is not None:
        keys += _STEADY_FIGURES
    estimate = bounds or interval
    ranges = vars(estimate) | breakdown.load_ranges(answer) if estimate else {}
    known = breakdown.load_fields(answer) | breakdown.load_ranges(answer)
    keys += [key for key in breakdown.LOAD_NAMES if key in known]
    names |= breakdown.LOAD_NAMES
    rows: list[tuple[list[Cell], str]] = []
    for key in keys:
        point = getattr(answer, key)
        ends = (ranges.get(key) or (point, point)) if estimate else ()
        rows.append(
            ([names.get(key, key.replace("_", " ")), *([] if bounds else [point]), *ends], key)
        )
    return rows if answer.mttf is None else [*rows, (mttf_row(answer.mttf, words), "mttf")]


def mttf_row(mttf: float, words: Vocabulary) -> list[Cell]:
    """The mean time to failure, to the digits that its integral is good for."""
    return [words.mttf, float(figure(mttf, 12))]


def text(answer: Answer, *, brief: bool = False) -> str:
    """The answer, labelled as a bound or an estimate where it is one. `brief` bounds are a line."""
    if brief and answer.bounds:
        return _bounds_line(answer)
    own, words = table(answer, brief=True, by="measure"), answer.words
    lines = captions(answer)
    if is_two_valued(answer) or _has_mttf_alone(answer):
        rows = [
            [name, *(breakdown.with_unit(cell, key, words) for cell in _rounded(cells))]
            for (name, *cells), key in _measures(answer)
        ]
        lines.append(table_text(Table(() if answer.method == "exact" else own.headers, rows)))
    else:
        headers = [words.labelled("value", words.unit), *own.headers[1:]]
        lines += [*_summary_caption(answer), table_text(Table(headers, own.rows, own.digits))]
        mean = f"mean {words.amount(cell_text(answer.mean, own.digits))}"
        if answer.interval and answer.interval.mean:
            mean += " (low {}, high {})".format(*(figure(x, 6) for x in answer.interval.mean))
        lines.append(mean)
    return "\n".join([*lines, *breakdown.texts(answer)])


def caption(answer: Answer) -> list[str]:
    """What stands above the table alone."""
    lines = captions(answer)
    if not is_two_valued(answer) and answer.mean is not None:
        mean = figure(answer.mean, 15 if answer.method == "exact" else 6)
        lines.append(f"The mean is {answer.words.amount(mean)}.")
    return lines


def _summary_caption(answer: Answer) -> list[str]:
    if len(answer.distribution) <= _MOST_VALUES_SHOWN:
        return []
    return [
        f"Of {len(answer.distribution):,} values, these are the least, the greatest, and quantiles "
        "from one in a million to 95%. CSV and JSON have all."
    ]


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


def _rounded(cells: Sequence[Any]) -> list[str]:
    """A figure, two bounds, or an estimate and its interval, to the digits that count."""
    if len(cells) == 1 or None in cells or cells[-2] == cells[-1]:
        return [cell_text(cell) for cell in cells]
    ends = cells[-2], cells[-1]
    if len(cells) == 2:
        return _outward(ends, 4)
    return [figure(cells[0], max(_digits(ends, 2), 3)), *_outward(ends, 2)]


def _digits(pair: tuple[float, float], more: int) -> int:
    """About so many more than the two ends share."""
    low, high = pair
    return min(ceil(log10(max(high, -low) / (high - low))) + more, 17) if high > low else 17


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


def time_captions(result: TimedResult) -> list[str]:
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
