"""The order in which the sweep takes the links. Its cost is steep in the frontier's width."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import exp, inf, log

from polystate._kernel import Layout
from polystate.engine.budget import Budget
from polystate.engine.flow.capacity import Capacity
from polystate.engine.flow.graph import SINK, SOURCE, Graph, Link
from polystate.engine.flow.schedule import scheduled
from polystate.engine.frontier.order import STATES_TO_A_STEP, WIDEST_BEAM, searched
from polystate.engine.frontier.sweep import layer_sizes

# Logarithms of the factors by which the number of states grows, measured at a demand of three
# units: for a node in the frontier, for one with a switch, for one with another limit, and by
# whether none, some or all links of the source (a row) and of the sink (a column) are done.
_NODE = 2.6
_SWITCHED_NODE = 2.9
_LIMITED_NODE = 3.6
_TERMINALS = ((0.0, 2.7, 1.8), (2.7, 3.8, 2.3), (1.8, 2.3, 0.2))
# The first nodes of a frontier add little.
_FREE_NODES = 1.6

_MOST_TRIAL_STEPS = 2_000_000
# Trial sweeps pay between these many states. Above, even they take too long.
_WORTH_TRIALS = (1e5, 1e11)
# An order that looks this many times worse than the best gets no trial, which alone could cost
# more than the whole sweep.
_HOPELESS = 30


def ordered(graph: Graph, budget: Budget) -> list[Link]:
    """The links, in a repeatable order, with the limited nodes split unless they are switches.

    A long sweep earns a longer search.
    """
    unswitched = graph.without_limits(graph.switches())
    pieces, attached = _pieces(unswitched)
    ranked = _searched(graph, pieces, (4, WIDEST_BEAM), budget)
    orders = (
        _links(unswitched, [pieces[index] for index in order], attached)
        for cost, order in ranked
        if cost <= _HOPELESS * ranked[0][0]
    )
    steepness = _steepness(graph)
    if steepness < 2 or not _WORTH_TRIALS[0] < ranked[0][0] < _WORTH_TRIALS[1]:
        return next(orders)
    return _best_on_trial(orders, steepness, budget)


def estimated_states(graph: Graph, budget: Budget) -> float:
    """A quick guess at the number of states in a sweep of the graph."""
    if all(capacity.constant for capacity in graph.capacities()):
        return 1
    pieces, _ = _pieces(graph.without_limits(graph.switches()))
    return _searched(graph, pieces, (4,), budget)[0][0]


def rough_width(graph: Graph, budget: Budget) -> int:
    """The most nodes in the frontier, in an order that is quick to find."""
    unswitched = graph.without_limits(graph.switches())
    pieces, attached = _pieces(unswitched)
    _, order = _searched(graph, pieces, (), budget)[0]
    links = _links(unswitched, [pieces[index] for index in order], attached)
    last = {node: place for place, link in enumerate(links) for node in link[:2]}
    frontier: set[int] = set()
    width = 0
    for place, link in enumerate(links):
        frontier.update(node for node in link[:2] if abs(node) > SINK)
        width = max(width, len(frontier))
        frontier.difference_update(node for node in link[:2] if last[node] == place)
    return width


def _searched(
    graph: Graph, pieces: list[Link], beams: Iterable[int], budget: Budget
) -> list[tuple[float, list[int]]]:
    """Orders of the pieces with their numbers of states, the fewest first."""
    scale = _steepness(graph) / _steepness_at(3)
    layout = _layout(graph, pieces, scale)
    discount = exp(-_FREE_NODES * _NODE * scale)
    return searched(layout, list(map(_ends, pieces)), discount, beams, budget)


def _best_on_trial(orders: Iterable[list[Link]], steepness: float, budget: Budget) -> list[Link]:
    """Cost orders by sweeping for a single unit, which sees directions and what is planar."""
    best: list[Link] = []
    least, steps = inf, 0
    for links in orders:
        sizes = layer_sizes(scheduled([_coarse(link) for link in links], 1, budget).core, budget)
        if (cost := sum(size**steepness for size in sizes)) < least:
            best, least = links, cost
        steps += sum(sizes) + len(links) * STATES_TO_A_STEP
        if steps > min(least / 10, _MOST_TRIAL_STEPS):
            break
    return best


def _coarse(link: Link) -> Link:
    amounts = (1,) if link.tail == -link.head < 0 else (0, 1)
    return link._replace(capacity=Capacity(amounts, link.capacity.variable))


def _steepness_at(units: float) -> float:
    return min(1 + 1.2 * log(units), 3.5)


def _steepness(graph: Graph) -> float:
    """The power of a layer's size at a demand of one unit that gives its size at the ceiling."""
    rows = {capacity.amounts for capacity in graph.capacities() if not capacity.constant}
    unit = min(high - low for row in rows for low, high in pairwise(row) if high > low)
    return _steepness_at(min(graph.ceiling // unit, 100))


def _links(graph: Graph, pieces: list[Link], attached: Mapping[int, list[Link]]) -> list[Link]:
    links: list[Link] = []
    waiting = dict(attached)
    for piece in pieces:
        if piece.tail == -piece.head:
            # Cuts that hold the node's way out but not its way in are never the least.
            links += piece, Link(piece.head, piece.tail, True, Capacity((graph.ceiling,)))
        else:
            links += graph.around_limits(piece)
        for node in _ends(piece):
            for link in waiting.pop(node, ()):
                links += graph.around_limits(link)
    return links


def _ends(piece: Link) -> list[int]:
    return [piece.tail] if piece.tail == -piece.head else [piece.tail, piece.head]


def _pieces(graph: Graph) -> tuple[list[Link], dict[int, list[Link]]]:
    """What must be ordered, and each node's constant links to the terminals, which cost nothing."""
    pieces = []
    attached = defaultdict(list)
    for link in graph.links:
        low, high = sorted(link[:2])
        if link.capacity.constant and low <= SINK < high:
            attached[high].append(link)
        else:
            pieces.append(link)
    pieces += [Link(node, -node, True, limit) for node, limit in graph.limits.items()]
    touched = {node for piece in pieces for node in _ends(piece)}
    for node in [node for node in attached if node not in touched]:
        pieces += attached.pop(node)
    return pieces, attached


def _layout(graph: Graph, pieces: list[Link], scale: float) -> Layout:
    switches = graph.switches()
    uses = Counter(capacity.variable for capacity in graph.capacities())
    kinds = dict.fromkeys(graph.limits, _LIMITED_NODE) | dict.fromkeys(switches, _SWITCHED_NODE)
    numbers = {SOURCE: 0, SINK: 1}
    shared: dict[int, int] = {}
    weights = [0.0, 0.0]
    touched = []
    for piece in pieces:
        for node in _ends(piece):
            if numbers.setdefault(node, len(weights)) == len(weights):
                weights.append(scale * kinds.get(node, _NODE))
        touched.append([numbers[node] for node in _ends(piece)])
        for capacity in piece.capacity, *(switches[n] for n in _ends(piece) if n in switches):
            if (variable := capacity.variable) is not None and uses[variable] > 1:
                if shared.setdefault(variable, len(weights)) == len(weights):
                    weights.append(log(len(capacity.amounts)))
                if shared[variable] not in touched[-1]:
                    touched[-1].append(shared[variable])
    return Layout(touched, weights, [[scale * weight for weight in row] for row in _TERMINALS])
