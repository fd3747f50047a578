"""Why a network is not connected even at its best."""

from collections.abc import Iterable

from polystate.analysis.networks.flow_bottleneck import no_route
from polystate.engine.budget import Budget
from polystate.engine.flow.pruning import leaders_of, reached
from polystate.engine.plain import plain
from polystate.errors import listed
from polystate.model.model import Model

_MOST_PARTS, _MOST_NAMES = 6, 5


def disconnection(model: Model, budget: Budget) -> str | None:
    """A sentence or two on the terminals that are cut off, or None if none need be."""
    model = plain(model, budget).model
    network = model.network
    assert network is not None

    def can_work(indices: Iterable[int]) -> bool:
        return all(model.components[index].values[-1] > 0 for index in indices)

    dead = {node for node, index in network.node_components.items() if not can_work([index])}
    dead |= {node for node, needs in network.node_requires.items() if not can_work(needs)}
    if terminals := [node for node in network.sinks if node in dead]:
        return f"Every terminal must work, and {listed(terminals)} never can."
    arcs = [
        arc
        for arc in network.arcs
        if can_work((arc.component, *arc.requires)) and dead.isdisjoint((arc.tail, arc.head))
    ]
    ways = [(arc.tail, arc.head) for arc in arcs]
    if network.sources:
        ways += [(arc.head, arc.tail) for arc in arcs if not arc.directed]
        served = reached(network.sources, ways)
        return no_route([node for node in network.sinks if node not in served])
    leaders = leaders_of(ways)
    parts: dict[str, list[str]] = {}
    for node in network.sinks:
        parts.setdefault(leaders.get(node, node), []).append(node)
    if len(parts) == 1:
        return None
    names = [f"({listed(part, _MOST_NAMES)})" for part in sorted(parts.values(), key=len)]
    return (
        f"With every arc working, the terminals still lie in {len(parts):,} separate parts: "
        f"{listed(names, _MOST_PARTS)}. Check for missing arcs and for names that differ."
    )
