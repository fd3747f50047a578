"""The report's pictures as Matplotlib axes, and the decision diagram as Graphviz DOT.

Each function draws on `ax` and returns it. Without one it makes a figure that pyplot does not know
of: save it with ``ax.figure.savefig``, or let a notebook show it. No setting of Matplotlib changes.

>>> import polystate as ps
>>> from polystate import plot
>>> plot.distribution(ps.example("bridge")).get_xlabel()
'flow'
"""

from collections.abc import Iterable

from matplotlib.axes import Axes

from polystate.analysis.demands import by_demand
from polystate.engine.budget import Limits
from polystate.errors import ModelError, shown
from polystate.model.model import Model
from polystate.model.numbers import NumberLike
from polystate.render.plots import charts, nodes
from polystate.render.plots.diagram import DiagramPicture
from polystate.render.plots.figures import WIDE, new_axes
from polystate.render.plots.network import NetworkPicture, drawable
from polystate.symbolic.derivation import Derivation
from polystate.system import System

__all__ = ["bounds", "curve", "demand", "diagram", "distribution", "dot", "importance", "network"]

_MOST_NODES_IN_DOT = 100_000


def network(
    system: System,
    *,
    importance: bool = True,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The network from sources to sinks, its arcs coloured by what making each perfect would gain.

    Without `importance` nothing is solved. Raises `LimitError` beyond 250 arcs.
    """
    model = _model(system, ax)
    drawable(model)
    result = system.importance(time=time, limits=limits) if importance else None
    picture = NetworkPicture(model, result)
    return picture.alone(WIDE) if ax is None else picture.draw(ax)


def distribution(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The probability of each of the system's values, and that of reaching it."""
    model = _model(system, ax)
    answer = system.solve(time=time, limits=limits)
    return charts.draw_distribution(_chart(ax), answer, model)


def demand(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The reliability against the demand, for a system with many values or with one demand."""
    model = _model(system, ax)
    with system._run(limits) as budget:
        distributions = system._distributions(time)
        rows = by_demand(system._compiled, distributions, budget)
    return charts.draw_demand(_chart(ax), rows, distributions.measure, model)


def importance(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The fifteen components that are most worth making perfect, with what each would gain."""
    model = _model(system, ax)
    result = system.importance(time=time, limits=limits)
    return charts.draw_ranking(ax or new_axes(charts.ranking_size(result, WIDE)), result, model)


def curve(
    system: System,
    times: Iterable[NumberLike],
    *,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The reliability, the availability, the mean or a top event's probability, over time."""
    model = _model(system, ax)
    if not (answers := system.curve(times, limits=limits)):
        raise ModelError("there are no times to plot. Give at least one.")
    return charts.draw_curve(_chart(ax), answers, model)


def bounds(derivation: Derivation, *, ax: Axes | None = None) -> Axes:
    """The bounds after each step of `disjoint`, or each order of an inclusion-exclusion method."""
    if not isinstance(derivation, Derivation):
        raise ModelError(
            f'{shown(derivation)} is no derivation. Give one such as system.derive("disjoint"), '
            "with a level if the system has many values."
        )
    _check_axes(ax)
    return charts.draw_bounds(_chart(ax), derivation)


def diagram(system: System, *, ax: Axes | None = None, limits: Limits | None = None) -> Axes:
    """The decision diagram of a small system. Raises `LimitError` if it would be too crowded."""
    _model(system, ax)
    with system._run(limits) as budget:
        picture = DiagramPicture(system._quotient, budget)
    return picture.alone(WIDE) if ax is None else picture.draw(ax)


def dot(system: System, *, limits: Limits | None = None) -> str:
    """The decision diagram in Graphviz's language. Raises `LimitError` beyond 100,000 nodes."""
    _model(system)
    with system._run(limits) as budget:
        cure = "Fix some components with given()."
        return nodes.dot(nodes.diagram_nodes(system._quotient, budget, _MOST_NODES_IN_DOT, cure))


def _model(system: object, ax: object = None) -> Model:
    """The system's model, once both arguments are known to be what they should be."""
    _check_axes(ax)
    if not isinstance(system, System):
        raise ModelError(f"{shown(system)} is no System. Give the system itself, not a result.")
    return system._model


def _check_axes(ax: object) -> None:
    if ax is not None and not isinstance(ax, Axes):
        raise ModelError(f"ax is {shown(ax)}. Give one Matplotlib Axes, such as axes[0].")


def _chart(ax: Axes | None) -> Axes:
    return ax or new_axes(charts.chart_size(WIDE))
