"""Charts of a changing demand: the risk over the cases, and the shortfall by sink."""

import numpy as np
from matplotlib.axes import Axes

from polystate.analysis.answer import Answer
from polystate.render.plots.charts import MOST_RANKED, bars_size, draw_bars, dress
from polystate.render.plots.figures import BLUE, Size
from polystate.render.text.breakdown import heading

_MOST_POINTS = 1500


def draw_cases(ax: Axes, answer: Answer) -> Axes:
    """Each case's unreliability, or its mean: as bars for a few, and as a line for many."""
    cases, words = answer.cases or (), answer.words
    if answer.unreliability is None:
        name, heights = heading("mean", f"mean {words.value}", words), [case.mean for case in cases]
    else:
        name, heights = words.risk(answer.measure), [case.unreliability for case in cases]
    line = np.array(heights, float)
    if len(cases) <= MOST_RANKED:
        names = [case.name or "" for case in cases]
        return draw_bars(
            ax, list(zip(names, line.tolist(), strict=True)), f"{name} within the case"
        )
    # Of more cases than can be seen, each stretch keeps its least and its greatest.
    starts = np.unique(np.linspace(0, len(line), _MOST_POINTS, endpoint=False).astype(int))
    ends = np.column_stack([np.minimum.reduceat(line, starts), np.maximum.reduceat(line, starts)])
    ax.plot(np.repeat(starts + 1, 2), ends.ravel(), color=BLUE, linewidth=0.9)
    dress(ax, "case", name)
    return ax


def shortfall_size(answer: Answer, width: float) -> Size:
    return bars_size(len(answer.nodes or ()), width)


def draw_shortfall(ax: Axes, answer: Answer) -> Axes:
    """A bar for each of the sinks that go shortest."""
    short = [(name, float(n.expected_shortfall or 0)) for name, n in (answer.nodes or {}).items()]
    label = heading("expected_shortfall", "expected shortfall", answer.words)
    return draw_bars(ax, sorted(short, key=lambda pair: -pair[1])[:MOST_RANKED], label)
