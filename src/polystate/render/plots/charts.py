"""Charts of results: distribution, demand, importance, time and converging bounds."""

from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Any, Literal, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from polystate.analysis.answer import Answer, Curve
from polystate.analysis.importance import Importance
from polystate.errors import ModelError
from polystate.render.plots.figures import (
    BLUE,
    INK,
    PALE_BLUE,
    QUIET,
    RED,
    RULE,
    VERBATIM,
    Size,
    shortened,
    size_of,
)
from polystate.render.text import importance as importance_view
from polystate.render.text.answer import distribution_rows, is_two_valued
from polystate.render.text.breakdown import heading
from polystate.render.text.terminal import figure
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.steps import DisjointStep, OrderStep

MOST_RANKED = 15
_MOST_MARKED = 40
_TAIL = 1e-4
_RARE = 0.01
"""Below this, a chart shows the unreliability, since the reliability would be a flat line."""


class AtDemand(NamedTuple):
    """Both sides at a demand."""

    demand: float
    reliability: float
    unreliability: float


def demand_rows(curve: Curve) -> list[AtDemand]:
    sides = ((a.demand or 0, a.distribution[1], a.distribution[0]) for a in curve)
    return [AtDemand(*map(float, row)) for row in sides]


def chart_size(width: float) -> Size:
    return width, 130 + width / 5.5


def bars_size(count: int, width: float) -> Size:
    return width, 44 + 17 * min(count, MOST_RANKED)


def ranking_size(result: Importance, width: float) -> Size:
    return bars_size(len(importance_view.ranked(result)), width)


def draw_distribution(ax: Axes, answer: Answer) -> Axes:
    """Bars for the probability of each value, and steps for that of reaching it."""
    values, chances, tails = (
        list(map(float, column)) for column in zip(*distribution_rows(answer), strict=True)
    )
    if len(values) <= _MOST_MARKED:
        gap = min((high - low for low, high in pairwise(values)), default=1)
        width = max(0.6 * gap, (values[-1] - values[0]) / 100)
        ax.bar(values, chances, width, color=PALE_BLUE, label="exactly")
    else:
        # Of many values, those far out in the tails would take up most of the width.
        kept = [i for i, tail in enumerate(tails) if tail > _TAIL and tail - chances[i] < 1 - _TAIL]
        some = slice(max(kept[0] - 1, 0), kept[-1] + 2)
        values, chances, tails = values[some], chances[some], tails[some]
        # One line that rises to each value is a far smaller file than a bar for each.
        least = max(chances) / 1000
        seen = [(v, p) for v, p in zip(values, chances, strict=True) if p >= least]
        heights = [height for _, chance in seen for height in (0, chance, 0)]
        ax.plot([v for v, _ in seen for _ in range(3)], heights, color=PALE_BLUE, label="exactly")
    _steps(ax, values, tails, label="at least")
    ax.set_ylim(0, 1.04)
    dress(ax, answer.words.labelled(answer.words.value, answer.words.unit), "probability")
    _tick_values(ax, values)
    legend(ax)
    return ax


def draw_demand(ax: Axes, curve: Curve) -> Axes:
    """The reliability alengthst the demand, with the model's own demand marked."""
    rows, measure, words = demand_rows(curve), curve[0].measure, curve[0].words
    demands, own = [row.demand for row in rows], curve.demand
    met = next((row for row in rows if own is not None and row.demand >= own), None)
    if met and 0 < met.unreliability < _RARE:
        shown = [row for row in rows if row.unreliability >= met.unreliability * 1e-12]
        _steps(ax, [row.demand for row in shown], [row.unreliability for row in shown])
        if shown[-1].unreliability > 100 * shown[0].unreliability:
            ax.set_yscale("log")
            ax.yaxis.set_minor_formatter(NullFormatter())
        name, height = f"un{measure}", met.unreliability
    else:
        _steps(ax, demands, [row.reliability for row in rows])
        name, height = measure, met.reliability if met else 0
    dress(ax, words.labelled("demand", words.unit), name)
    _tick_values(ax, sorted({*demands, *([] if own is None else [own])}))
    if own is not None:
        ax.plot(
            [own],
            [height],
            "o",
            color=RED,
            markersize=7,
            label=f"demand {words.amount(figure(own))}",
        )
        legend(ax)
    return ax


def draw_ranking(ax: Axes, result: Importance) -> Axes:
    """A bar for each of the components that are most worth improving."""
    ranked = islice(importance_view.ranked(result).items(), MOST_RANKED)
    return draw_bars(
        ax, [(name, part.improvement) for name, part in ranked], importance_view.gain_name(result)
    )


def draw_bars(ax: Axes, named: Sequence[tuple[str, float]], label: str) -> Axes:
    """A bar for each name, from the top down, with its figure beside it."""
    lengths = [length for _, length in named]
    bars = ax.barh(range(len(lengths)), lengths, 0.68, color=BLUE)
    ax.bar_label(
        bars, [figure(length, 3) for length in lengths], padding=3, fontsize=8, color=QUIET
    )
    low, high = min(*lengths, 0), max(*lengths, 0)
    narrow = size_of(ax)[0] < 300
    room = (high - low or 1) * (0.45 if narrow else 0.16)
    ax.set(xlim=(low - room * (low < 0), high + room), ylim=(len(lengths) - 0.4, -0.6))
    dress(ax, label, "", grid=None)
    names = [shortened(name, 19 if narrow else 30) for name, _ in named]
    ax.set_yticks(range(len(lengths)), names, color=INK, fontsize=9, **VERBATIM)
    ax.set_xticks([])
    ax.set_xlabel(ax.get_xlabel(), loc="right" if narrow else "center", fontsize=8.5)
    ax.spines["bottom"].set_visible(False)
    return ax


def draw_curve(ax: Axes, answers: Sequence[Answer]) -> Axes:
    """The reliability or the mean over time; for a top event or a rare failure, its probability."""
    answers = sorted(answers, key=lambda answer: answer.time or 0)
    words = answers[0].words
    name, heights = str(answers[0].measure), [float(answer.mean or 0) for answer in answers]
    if not is_two_valued(answers[0]):
        name = words.labelled(f"mean {words.value}", words.unit)
    else:
        risks = [float(answer.distribution[0]) for answer in answers]
        if words.from_failure or max(risks) < _RARE:
            name, heights = words.risk(name), risks
    marker = "o" if len(answers) <= 12 else ""
    times = [answer.time or 0 for answer in answers]
    ax.plot(times, heights, color=BLUE, linewidth=2, marker=marker, markersize=4)
    dress(ax, heading("time", "time", words), name)
    return ax


def bound_rows(derivation: Derivation) -> list[tuple[int, float, float]]:
    """The step, the lower bound and the upper bound. Raises `ModelError` if it has none."""
    rows, low, high = [], 0.0, 1.0
    for step in derivation.steps:
        if isinstance(step, DisjointStep):
            rows.append((step.number, step.lower, step.upper))
        elif isinstance(step, OrderStep):
            last = step is derivation.steps[-1]
            high = min(high, step.partial) if last or step.order % 2 else high
            low = max(low, step.partial) if last or not step.order % 2 else low
            rows.append((step.order, low, high))
    if not rows:
        raise ModelError(
            'this derivation has no bounds. Use derive("disjoint", steps=True), or an '
            "inclusion-exclusion method."
        )
    return rows


def draw_bounds(ax: Axes, derivation: Derivation) -> Axes:
    """The bounds after each step, closing in on the exact probability."""
    steps, lows, highs = zip(*bound_rows(derivation), strict=True)
    marker = "o" if len(steps) <= _MOST_MARKED else ""
    ax.fill_between(steps, lows, highs, color=PALE_BLUE, alpha=0.3, linewidth=0)
    ax.plot(steps, highs, color=RED, marker=marker, markersize=3.5, label="upper")
    ax.plot(steps, lows, color=BLUE, marker=marker, markersize=3.5, label="lower")
    ax.axhline(derivation.probability, color=QUIET, linewidth=0.8, linestyle="--", label="exact")
    by_order = isinstance(derivation.steps[0], OrderStep)
    dress(ax, "order" if by_order else "step", "probability")
    _tick_values(ax, steps)
    legend(ax)
    return ax


def _steps(ax: Axes, values: Sequence[float], heights: Sequence[float], label: str = "") -> None:
    marker = "o" if len(values) <= _MOST_MARKED else ""
    ax.step(values, heights, where="pre", color=BLUE, marker=marker, markersize=4, label=label)


def dress(ax: Axes, across: str, up: str, grid: Literal["y"] | None = "y") -> None:
    """The labels, ticks and grid that all charts share."""
    ax.set_xlabel(across, fontsize=9, color=QUIET, **VERBATIM)
    ax.set_ylabel(up, fontsize=9, color=QUIET, **VERBATIM)
    ax.tick_params(colors=QUIET, labelsize=8.5, length=3)
    ax.tick_params(axis="y", which="both", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(QUIET)
    ax.set_axisbelow(True)
    if grid:
        ax.grid(axis=grid, color=RULE, linewidth=0.7)
    ax.xaxis.set_major_locator(MaxNLocator(_ticks(ax), steps=[1, 2, 5, 10]))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: figure(float(value), 10)))


def _tick_values(ax: Axes, values: Sequence[float]) -> None:
    """Ticks at the values themselves where there is room, and never between whole ones."""
    closest = min((high - low for low, high in pairwise(values)), default=1)
    digits = max(len(figure(float(value), 10)) for value in values)
    if closest * size_of(ax)[0] > (values[-1] - values[0]) * (10 + 8 * digits):
        ax.set_xticks(values)
    elif all(value == int(value) for value in values):
        ax.xaxis.set_major_locator(MaxNLocator(_ticks(ax), steps=[1, 2, 5, 10], integer=True))


def _ticks(ax: Axes) -> int:
    return max(3, int(size_of(ax)[0] / 48))


def legend(ax: Axes) -> None:
    style: dict[str, Any] = {"frameon": False, "fontsize": 8.5, "handlelength": 1.5}
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, ncols=3, **style)
