"""Why a flow network cannot meet its demand even at its best."""

from collections import defaultdict
from fractions import Fraction

from polystate.engine.budget import start
from polystate.engine.flow.graph import Translation, translated
from polystate.engine.flow.maximum import maximum_flow
from polystate.engine.flow.pruning import reached
from polystate.engine.plain import is_added, plain
from polystate.errors import listed
from polystate.model.model import Model
from polystate.model.numbers import number_text
from polystate.model.structures import Network


def flow_bottleneck(model: Model) -> str | None:
    """A sentence or two on what stops the flow, or None if some state meets the demand."""
    network = model.structure
    if not isinstance(network, Network):
        return None
    if not model.two_valued:
        return no_route(_stranded(network))
    lowered = plain(model, start()).model
    assert lowered.network is not None
    translation = translated(lowered, lowered.network)
    flow = maximum_flow(translation.graph, start())
    demand = translation.graph.ceiling
    if flow.amount == demand:
        return None
    if reason := no_route(_stranded(network)):
        return reason

    def text(amount: int) -> str:
        return number_text(Fraction(amount, translation.scale))

    limits = [limit for limit in network.sources.values() if limit is not None]
    if len(limits) == len(network.sources) and sum(limits) * translation.scale < demand:
        return (
            f"Production falls short: the sources can supply {number_text(sum(limits))}, "
            f"and the demand is {text(demand)}."
        )
    cut = _bottleneck(translation, flow.reached)
    kind = "Capacity" if set(cut) != {"production"} else "Production"
    parts = [
        f"{wording}{'s' * (len(names) > 1)} {listed(names)}"
        for key, wording in (
            ("arc", "the arc"),
            ("node", "the node"),
            ("production", "the production of the source"),
        )
        if (names := cut.get(key))
    ]
    return (
        f"{kind} falls short: with every component at its best, {text(flow.amount)} of the demand "
        f"of {text(demand)} gets through. The bottleneck is {' and '.join(parts)}."
    )


def no_route(stranded: list[str]) -> str | None:
    """The sentence on sinks that cannot be reached, if there are any."""
    if not stranded:
        return None
    cure = "Check for arcs that are missing or point the wrong way."
    return f"No route leads from a source to {listed(stranded)}. {cure}"


def _stranded(network: Network) -> list[str]:
    """The sinks that no route reaches, if that alone makes the network fail."""
    ways = [(arc.tail, arc.head) for arc in network.arcs]
    ways += [(arc.head, arc.tail) for arc in network.arcs if not arc.directed]
    served = reached(network.sources, ways)
    stranded = [sink for sink in network.sinks if sink not in served]
    if None in network.sinks.values():
        return stranded if len(stranded) == len(network.sinks) else []
    return [sink for sink in stranded if network.sinks[sink]]


def _bottleneck(translation: Translation, near: set[int]) -> dict[str, list[str]]:
    """The names, by kind, of what crosses the cut around the nodes near the sources."""
    cut = defaultdict(list)
    for link in translation.graph.split().links:
        if any(tail in near and head not in near for tail, head in link.ways()):
            kind, name = link.origin or ("node", translation.names[link.tail])
            if kind != "demand" and not is_added(name):
                cut[kind].append(name)
    return cut
