"""The sections on numbers: the network, the distribution, demand, importance and time."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from polystate.analysis.answer import Answer
from polystate.analysis.importance import Importance
from polystate.analysis.time.long_run import settling_time
from polystate.errors import LimitError, ModelError, option
from polystate.model.laws import is_timed
from polystate.render.html import elements
from polystate.render.plots import charts
from polystate.render.plots.network import MOST_ARCS, NetworkPicture
from polystate.render.report.parts import chart, note, paragraph, picture
from polystate.render.report.study import LeftOutError, Study
from polystate.render.text.answer import table as answer_table
from polystate.render.text.breakdown import heading
from polystate.render.text.curve import table as curve_table
from polystate.render.text.importance import group_notes
from polystate.render.text.importance import table as importance_table
from polystate.render.text.terminal import Table, figure

_MOST_ROWS = 25
_DIGITS = 6
_TIMES = 61
_TIMES_LISTED = 11
_LANDMARKS = (1e-9, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)
_COLUMNS = {"raw": "RAW", "rrw": "RRW"}
_MEASURES_OF_RISK = (
    " Criticality is the share of the risk that would go {0.perfect}. RAW is the factor by which "
    "the risk would rise {0.lost}, and RRW that by which it would fall {0.perfect}."
)


def network(study: Study) -> Iterator[Markup]:
    model = study.model
    if model.network is None:
        return
    if (arcs := len(model.network.arcs)) > MOST_ARCS:
        raise LeftOutError(f"It is too large to draw: {arcs:,} arcs, of at most {MOST_ARCS}.")
    for finding in (study.importance, *[study.service] * study.has_nodes):
        with suppress(LimitError):
            finding()
    importance, service = study.known("importance", Importance), study.known("service", Answer)
    drawing = NetworkPicture(study.description, importance, service, study.check_drawing)
    yield paragraph(drawing.key)
    yield picture(study, "The network", drawing.alone)


def distribution(study: Study) -> Iterator[Markup]:
    answer, model = study.answer, study.model
    if model.two_valued:
        return
    name = study.words.value
    yield paragraph(
        f"The probability of each {name}; and that of reaching it, which is the {answer.measure} "
        "for that demand."
    )
    yield chart(study, "The distribution", lambda ax: charts.draw_distribution(ax, answer))
    rows = answer_table(answer).rows
    below = np.cumsum([0, *(float(row[1] or 0) for row in rows[:-1])]).tolist()
    listed = [(*rows[place], below[place]) for place in _landmarks(below)]
    yield elements.table(
        Table(
            (heading("mean", name, study.words), "probability", "at least", "less than"),
            listed,
            _DIGITS,
        )
    )
    if len(listed) < len(rows):
        yield note(f"{len(listed)} of {len(rows):,} values. polystate solve lists them all.")


def demand(study: Study) -> Iterator[Markup]:
    model, measure = study.model, study.answer.measure
    if (own := model.lone_demand) is None or study.model.demand_varies:
        return
    answers = study.system.demand_curve(time=study.time, limits=study.remaining())
    rows = charts.demand_rows(answers)
    yield paragraph(
        f"The {measure} for each demand, with all else as it is. No demand above "
        f"{study.words.amount(figure(rows[-1].demand))} is ever met."
    )
    yield chart(study, "The curve against demand", lambda ax: charts.draw_demand(ax, answers))
    sides = study.answer.distribution
    at_own = charts.AtDemand(float(own), float(sides[1]), float(sides[0]))
    landmarks = (rows[place] for place in _landmarks([row.unreliability for row in rows]))
    listed = sorted([at_own, *(row for row in landmarks if row.demand != at_own.demand)])
    table = Table(
        (heading("demand", "demand", study.words), measure, f"un{measure}"), listed, _DIGITS
    )
    yield elements.table(table, marked=listed.index(at_own))


def ranking(study: Study) -> Iterator[Markup]:
    model = study.model
    if not model.components:
        return
    result = study.importance()
    words = study.words
    yield paragraph(f"The {words.parts}, by what {words.perfecting.format('each')} would gain.")
    yield chart(
        study,
        "The importance ranking",
        lambda ax: charts.draw_ranking(ax, result),
        lambda width: charts.ranking_size(result, width),
    )
    table = importance_table(result, grouped=True)
    headers = [
        _COLUMNS.get(header, header.replace("birnbaum", "Birnbaum")) for header in table.headers
    ]
    yield elements.table(Table(headers, table.rows[: charts.MOST_RANKED], 4))
    if len(table.rows) > charts.MOST_RANKED:
        yield note(
            f"The first {charts.MOST_RANKED} of {len(table.rows):,}. polystate importance has all."
        )
    legend = words.birnbaum + _MEASURES_OF_RISK.format(words) * model.two_valued
    yield note(" ".join([legend, *group_notes(result)]))


def curve(study: Study) -> Iterator[Markup]:
    model, system = study.model, study.system
    if not any(is_timed(component.law) for component in model.components):
        return
    times = study.times or np.linspace(0, _horizon(study), _TIMES).tolist()
    answers = system.curve(times, limits=study.remaining())
    if study.mttf is None and study.answer.measure == "reliability":
        with suppress(ModelError, LimitError):
            study.mttf = system.mttf(limits=study.remaining())
    if study.answer.steady_state:
        yield paragraph(
            "From time 0, with the repairable components at their best, to the steady state."
        )
    else:
        yield paragraph(
            f"From time {figure(times[0])} to time {study.words.duration(figure(times[-1]))}."
        )
    yield chart(study, "The curve over time", lambda ax: charts.draw_curve(ax, answers))
    count = len(answers) if len(answers) <= _MOST_ROWS else _TIMES_LISTED
    some = [answers[round(place)] for place in np.linspace(0, len(answers) - 1, count)]
    table = curve_table(some, brief=True)
    yield elements.table(replace(table, digits=_DIGITS))


def _horizon(study: Study) -> float:
    """Where the curve ends, if no range is given."""
    if study.time:
        return float(figure(3 * study.time, 2)) if study.time_is_mttf else study.time
    if study.time is None:
        return float(figure(settling_time(study.model.components), 1))
    raise LeftOutError(f"At time 0 there is no curve. Give a range, with {option('times')}.")


def _landmarks(risks: Sequence[float]) -> list[int]:
    """All places, if they are few; else the ends, and where the risk passes round figures."""
    last = len(risks) - 1
    if last < _MOST_ROWS:
        return list(range(last + 1))
    return sorted({0, last, *(min(bisect_left(risks, mark), last) for mark in _LANDMARKS)})
