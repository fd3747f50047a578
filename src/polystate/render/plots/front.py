"""What each sum of money can buy."""

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from polystate.analysis.design.optimum import Figures, Optimum
from polystate.errors import ModelError, option
from polystate.render.plots.charts import dress, legend
from polystate.render.plots.figures import BLUE, INK

_MOST_MARKED = 60
# Failures that span more than this factor are drawn on a log scale.
_WIDE_SPAN = 30


def draw_front(ax: Axes, result: Optimum) -> Axes:
    """The reliability or the mean against the cost, with today's system marked.

    For a top event, or failures that span decades, it is their probability.
    """
    if not result.front:
        raise ModelError(f"the result has no front. Optimize with {option('front', True)}.")
    words, name = result.words, str(result.measure)
    risks = [design.unreliability or 0 for design in (*result.front, result.baseline)]
    is_wide = 0 < _WIDE_SPAN * min(risks) < max(risks)
    is_risk = is_wide or words.from_failure
    if result.reliability is None:
        name = words.labelled(f"mean {words.value}", words.unit)

    def height(figures: Figures) -> float:
        return (figures.unreliability or 0) if is_risk else figures.mean

    costs = [float(design.resources["cost"]) for design in result.front]
    marker = "o" if len(costs) <= _MOST_MARKED else ""
    heights = list(map(height, result.front))
    label = "best designs" if result.optimal else "best designs found"
    ax.step(costs, heights, where="post", color=BLUE, marker=marker, markersize=4, label=label)
    today = height(result.baseline)
    # To keep things as they are costs nothing, but a build has no price for what stands today.
    if any(purchase.choice.units for purchase in result.purchases):
        ax.axhline(today, color=INK, linewidth=1, linestyle="--", label="today")
    else:
        ax.plot([0], [today], "D", color=INK, markersize=6, label="today")
    if is_wide:
        ax.set_yscale("log")
        ax.yaxis.set_minor_formatter(NullFormatter())
        if max(risks) < _WIDE_SPAN**2 * min(risks):
            ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    dress(ax, "cost", words.risk(name) if is_risk else name)
    legend(ax)
    return ax
