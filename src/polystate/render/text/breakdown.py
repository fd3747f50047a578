"""The figures of a load, with their units, and tables that have a row for each of many answers."""

from collections.abc import Iterable, Mapping, Sequence
from heapq import nlargest
from math import inf, nextafter
from typing import Any, cast

from polystate.analysis.answer import Answer
from polystate.model.vocabulary import Vocabulary
from polystate.render.text.terminal import Cell, Table, table_text

LOAD_NAMES = {
    "duration": "duration",
    "loss_of_load": "loss of load (LOLE)",
    "expected_shortfall": "expected shortfall",
    "fill_rate": "fill rate",
    "unserved": "unserved (EUE)",
}
_COLUMN_NAMES = LOAD_NAMES | {"loss_of_load": "LOLE", "unserved": "EUE"}
_TIMES = ("time", "duration", "loss_of_load", "mean_up_time", "mean_down_time", "mttf")
_AMOUNTS = ("demand", "mean", "expected_shortfall")
_MOST_ROWS_SHOWN, _WORST_ROWS = 60, 20


def load_fields(answer: Answer) -> dict[str, object]:
    """The JSON fields that cases and the shortfall add. A demand of 0 has no fill rate."""
    found = {key: getattr(answer, key) for key in ("probability", *LOAD_NAMES)}
    kept = () if answer.expected_shortfall is None else ("fill_rate",)
    return {key: figure for key, figure in found.items() if figure is not None or key in kept}


def load_ranges(answer: Answer) -> dict[str, tuple[float, float]]:
    """The ends of the figures over a duration, for a pair of bounds or an estimate."""
    estimate = vars(answer.bounds or answer.interval) if answer.bounds or answer.interval else {}
    ranges = {}
    for key, source in (("loss_of_load", "unreliability"), ("unserved", "expected_shortfall")):
        if answer.duration is not None and estimate.get(source):
            low, high = (answer.duration * end for end in estimate[source])
            ranges[key] = low and nextafter(low, 0), high and nextafter(high, inf)
    return ranges


def unit_of(key: str, words: Vocabulary) -> str | None:
    """The unit of a figure, if the model names it."""
    times = words.duration("").strip()
    if key == "unserved":
        return f"{words.unit}-{times}" if words.unit and times else None
    if key == "failure_frequency":
        return words.time_unit and f"per {words.time_unit}"
    return words.unit if key in _AMOUNTS else times if key in _TIMES else None


def with_unit(figure: str, key: str, words: Vocabulary) -> str:
    """A figure, followed by its unit."""
    if figure == "-" or not (unit := unit_of(key, words)):
        return figure
    if key in _AMOUNTS:
        return words.amount(figure)
    return words.duration(figure) if key in _TIMES else f"{figure} {unit}"


def heading(key: str, name: str, words: Vocabulary) -> str:
    """A column's name, followed by its unit."""
    return words.labelled(name, unit_of(key, words))


def figure_table(
    label: str,
    answers: Sequence[tuple[Cell, Answer]],
    *,
    labelled: bool,
    digits: int = 6,
    weights: bool = False,
) -> Table:
    """A row for each answer, under headings that are `labelled` with units, or else JSON's keys."""
    first = answers[0][1]
    words, keys = first.words, list(load_fields(first))
    names = dict(zip(("reliability", "unreliability"), words.sides(first.measure), strict=True))
    weight = [key for key in keys if key in ("probability", "duration")]
    sides = ["mean"] if first.reliability is None and not first.bounds else words.ordered([*names])
    keys = [*(weight if weights else ()), *sides, *(key for key in keys if key not in weight)]
    if labelled:
        names |= _COLUMN_NAMES
    headers = [names.get(key, key) for key in (label, *keys)]
    if labelled:
        headers = [heading(k, name, words) for k, name in zip((label, *keys), headers, strict=True)]
    if first.method == "exact":
        rows = [[name, *(getattr(answer, key) for key in keys)] for name, answer in answers]
        return Table(headers, rows, digits)
    ends = [f"{names['unreliability']}: {end}" for end in ("low", "high")]
    if first.bounds:
        headers, keys = headers[:1], []
    rows = [
        [name, *(getattr(answer, key) for key in keys), *_failure_range(answer)]
        for name, answer in answers
    ]
    return Table([*headers, *ends], rows, 17 if first.bounds else digits)


def case_table(cases: Sequence[Answer], *, brief: bool = False) -> Table:
    """A row for each case or, in a `brief` table of many, for the worst."""
    named = _shown(((case.name, case) for case in cases), len(cases), brief)
    return figure_table("case", named, labelled=brief, weights=True)


def node_table(nodes: Mapping[str, Answer], *, brief: bool = False) -> Table:
    """A row for each node or, in a `brief` table of many, for the worst."""
    return figure_table("node", _shown(nodes.items(), len(nodes), brief), labelled=brief)


def texts(answer: Answer) -> list[str]:
    """The lines of the tables of nodes and of cases, each after an empty one."""
    lines = []
    for noun, parts, table in (
        ("nodes", answer.nodes, node_table),
        ("cases", answer.cases, case_table),
    ):
        if parts is not None:
            lines.append("")
            if len(parts) > _MOST_ROWS_SHOWN:
                lines.append(
                    f"The worst {_WORST_ROWS} of {len(parts):,} {noun}. CSV and JSON have all."
                )
            lines.append(table_text(table(cast(Any, parts), brief=True)))
    return lines


def _shown(
    named: Iterable[tuple[Cell, Answer]], count: int, brief: bool
) -> list[tuple[Cell, Answer]]:
    if not brief or count <= _MOST_ROWS_SHOWN:
        return list(named)
    return nlargest(_WORST_ROWS, named, key=lambda pair: _harm(pair[1]))


def _harm(answer: Answer) -> float:
    """What a case or a node adds to the failures, or else how low its mean is."""
    if answer.bounds:
        return answer.bounds.unreliability[1]
    if answer.unreliability is None:
        return -float(answer.mean or 0)
    weight = answer.duration if answer.probability is None else answer.probability
    return float(answer.unreliability * (1 if weight is None else weight))


def _failure_range(answer: Answer) -> tuple[float, float]:
    estimate = answer.bounds or answer.interval
    assert estimate is not None
    assert estimate.unreliability is not None
    return estimate.unreliability
