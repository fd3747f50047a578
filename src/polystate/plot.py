"""The report's pictures as Matplotlib axes, and the decision diagram as Graphviz DOT.

Each function draws on `ax` and returns it. Without one it makes a new figure through pyplot, so
``plt.show()`` and notebooks show it. No setting of Matplotlib changes.
"""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from polystate import Derivation, Limits, ModelError, Optimum, System
from polystate.errors import shown
from polystate.model.numbers import NumberLike
from polystate.render.plots import charts, loads
from polystate.render.plots.diagram import DiagramPicture
from polystate.render.plots.figures import WIDE, Size, new_axes
from polystate.render.plots.front import draw_front
from polystate.render.plots.network import NetworkPicture, drawable

__all__ = [
    "bounds",
    "cases",
    "curve",
    "demand",
    "diagram",
    "distribution",
    "dot",
    "front",
    "importance",
    "network",
    "shortfall",
]


def network(
    system: System,
    *,
    importance: bool = True,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The network, its arcs coloured by what making each perfect would gain.

    Args:
        system: The system.
        importance: Whether to colour the arcs and shade the sites. If not, nothing is solved.
        time: As for `System.solve`.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: If the system is no network.
        LimitError: Beyond 250 arcs, or at a limit.

    >>> import polystate as ps
    >>> ax = network(ps.example("bridge"))
    """
    _check(system, ax)
    description = system.describe()
    drawable(description)
    result = system.importance(time=time, limits=limits) if importance else None
    has_sites = importance and description.has_sites
    sites = system.solve(by_node=True, time=time, limits=limits) if has_sites else None
    picture = NetworkPicture(description, result, sites)
    return picture.alone(WIDE, _figure) if ax is None else picture.draw(ax)


def distribution(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The probability of each of the system's values, and that of reaching it.

    Args:
        system: The system.
        time: As for `System.solve`.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: If a component needs a time and none is given.
        LimitError: At a limit.

    >>> import polystate as ps
    >>> distribution(ps.example("bridge")).get_xlabel()
    'flow'
    """
    _check(system, ax)
    answer = system.solve(time=time, limits=limits)
    return charts.draw_distribution(_axes(ax), answer)


def demand(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The reliability against the demand, with the system's own demand marked.

    Args:
        system: The system.
        time: As for `System.solve`.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: If the system has no single demand to vary.
        LimitError: At a limit.

    >>> import polystate as ps
    >>> demand(ps.example("bridge")).get_ylabel()
    'reliability'
    """
    _check(system, ax)
    answers = system.demand_curve(time=time, limits=limits)
    return charts.draw_demand(_axes(ax), answers)


def importance(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The fifteen components that are most worth making perfect, with what each would gain.

    Args:
        system: The system.
        time: As for `System.solve`.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: If a component needs a time and none is given.
        LimitError: At a limit.

    >>> import polystate as ps
    >>> len(importance(ps.example("bridge")).patches)
    6
    """
    _check(system, ax)
    result = system.importance(time=time, limits=limits)
    return charts.draw_ranking(_axes(ax, charts.ranking_size(result, WIDE)), result)


def curve(
    system: System,
    times: Iterable[NumberLike],
    *,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The reliability, the availability, the mean or a top event's probability, over time.

    Args:
        system: The system.
        times: At least one.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: For a time that is no number, or is negative.
        LimitError: At a limit.

    >>> import polystate as ps
    >>> curve(ps.System(ps.Component("lamp", failure_rate=0.5)), range(10)).get_xlabel()
    'time'
    """
    _check(system, ax)
    if not (answers := system.curve(times, limits=limits)):
        raise ModelError("there are no times to plot. Give at least one.")
    return charts.draw_curve(_axes(ax), answers)


def cases(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The unreliability, or the mean, within each case.

    Args:
        system: One with cases.
        time: As for `System.solve`.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: If the system has no cases.
        LimitError: At a limit.

    >>> import polystate as ps
    >>> cases(ps.example("rts79").with_cases(range(2000, 2850, 10))).get_ylabel()
    'unreliability'
    """
    _check(system, ax)
    answer = system.solve(by_case=True, time=time, limits=limits)
    return loads.draw_cases(_axes(ax), answer)


def shortfall(
    system: System,
    *,
    time: NumberLike | None = None,
    ax: Axes | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The expected shortfall of the fifteen sinks that go shortest.

    Args:
        system: A flow or delivery network with demands.
        time: As for `System.solve`.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        ModelError: If the system has no sinks with demands.
        LimitError: At a limit.

    >>> import polystate as ps
    >>> len(shortfall(ps.example("two-markets")).patches)
    2
    """
    _check(system, ax)
    answer = system.solve(shortfall=True, by_node=True, time=time, limits=limits)
    return loads.draw_shortfall(_axes(ax, loads.shortfall_size(answer, WIDE)), answer)


def front(designs: Optimum, *, ax: Axes | None = None) -> Axes:
    """The designs that no other beats, against their cost, with today's system marked.

    Args:
        designs: What `System.optimize` returns with ``front=True``.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.

    Raises:
        ModelError: For anything but a front.

    >>> import polystate as ps
    >>> build = {"component": "pump", "units": [1, 4], "options": [{"name": "A", "cost": 2}]}
    >>> system = ps.System(ps.Component("pump", 0.5) >= 1)
    >>> front(system.optimize([build], front=True)).get_xlabel()
    'cost'
    """
    if not isinstance(designs, Optimum) or not designs.front:
        raise ModelError(f"{shown(designs)} is no front. Give system.optimize(front=True).")
    _check_axes(ax)
    return draw_front(_axes(ax), designs)


def bounds(derivation: Derivation, *, ax: Axes | None = None) -> Axes:
    """The bounds after each step of `disjoint`, or each order of an inclusion-exclusion method.

    Args:
        derivation: One with its steps.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.

    Raises:
        ModelError: If its method gives no bounds.

    >>> import polystate as ps
    >>> bounds(ps.example("delivery-vectors").derive("disjoint", steps=True)).get_xlabel()
    'step'
    """
    if not isinstance(derivation, Derivation):
        raise ModelError(
            f'{shown(derivation)} is no derivation. Give one such as system.derive("disjoint"), '
            "with a level if the system has many values."
        )
    _check_axes(ax)
    charts.bound_rows(derivation)  # so that a refusal leaves no empty figure
    return charts.draw_bounds(_axes(ax), derivation)


def diagram(system: System, *, ax: Axes | None = None, limits: Limits | None = None) -> Axes:
    """The decision diagram of a small system.

    Args:
        system: The system.
        ax: The axes to draw on; by default, those of a new figure.
        limits: The time, memory and threads that it may take.

    Returns:
        The axes.

    Raises:
        LimitError: If it would be too crowded, or at a limit.

    >>> import polystate as ps
    >>> ax = diagram(ps.example("two-of-three"))
    """
    _check(system, ax)
    picture = DiagramPicture(system.diagram(limits=limits))
    return picture.alone(WIDE, _figure) if ax is None else picture.draw(ax)


def dot(system: System, *, limits: Limits | None = None) -> str:
    """The decision diagram in Graphviz's language.

    Args:
        system: The system.
        limits: The time, memory and threads that it may take.

    Returns:
        The text of a DOT file.

    Raises:
        LimitError: Beyond 100,000 nodes, or at a limit.

    >>> import polystate as ps
    >>> dot(ps.example("two-of-three")).splitlines()[0]
    'digraph system {'
    """
    _check(system, None)
    return system.diagram(limits=limits).to_text()


def _check(system: object, ax: object) -> None:
    _check_axes(ax)
    if not isinstance(system, System):
        raise ModelError(f"{shown(system)} is no System. Give the system itself, not a result.")


def _check_axes(ax: object) -> None:
    if ax is not None and not isinstance(ax, Axes):
        raise ModelError(f"ax is {shown(ax)}. Give one Matplotlib Axes, such as axes[0].")


def _axes(ax: Axes | None, size: Size | None = None) -> Axes:
    return ax or new_axes(size or charts.chart_size(WIDE), maker=_figure)


def _figure(figsize: Size) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=figsize)
