"""The order of the components in a delivery network's diagram, from its topology.

A level is wide when many nodes have both arcs above it and arcs below. So a good order finishes
one hub before it opens the next; the order in which people write arcs, tier by tier, is the worst.
"""

import math
from collections import defaultdict
from functools import cache

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.delivery.routes import distances, ways_out
from polystate.model.structures import Delivery, States

_MOST_SEARCHED = 200
_SAMPLE = 4096
_MOST_WORK = 20_000
# Fitted on random supply chains. A node's weight in a level's width grows with the root of the
# entropy of its arcs above, until few are left below. A sink counts less, since its total is
# known, and a source only through its limit.
_NODE, _SINK, _LIMITED_SOURCE = 2.0, 0.8, 0.2
_BELOW = 0.3


def component_order(delivery: Delivery, rows: States, budget: Budget) -> list[int]:
    """An order of all components, for the diagram of these path vectors."""
    network = delivery.network
    touched: defaultdict[int, set[str]] = defaultdict(set)
    for arc in network.arcs:
        touched[arc.component] |= {arc.tail, arc.head}
    for node, component in network.node_components.items():
        touched[component].add(node)
    varies = rows.max(axis=0, initial=0) > rows.min(axis=0, initial=np.iinfo(np.uint16).max)
    settled = np.flatnonzero(~varies).tolist()
    varying = np.flatnonzero(varies).tolist()
    if len(varying) > _MOST_SEARCHED:
        steps = distances(
            dict.fromkeys(network.sources, 0), ways_out(delivery), [1] * len(network.arcs)
        )
        nearest = {c: min((steps.get(n, 0) for n in touched[c]), default=-1) for c in varying}
        return settled + sorted(varying, key=nearest.__getitem__)
    sample = rows[:: 1 + len(rows) // _SAMPLE]
    weights = {n: _LIMITED_SOURCE * (limit is not None) for n, limit in network.sources.items()}
    weights |= dict.fromkeys(network.sinks, _SINK)
    beam = 1 + min(len(rows), _MOST_WORK) // (1 + len(varying) ** 2)
    found = _search(
        [sorted(touched[c]) for c in varying],
        [_entropy(sample[:, c]) for c in varying],
        weights,
        beam,
        budget,
    )
    return settled + [varying[place] for place in found]


def _entropy(column: States) -> float:
    shares = np.unique(column, return_counts=True)[1] / len(column)
    return abs(float(shares @ np.log(shares)))


def _search(
    nodes_of: list[list[str]],
    entropies: list[float],
    weights: dict[str, float],
    beam: int,
    budget: Budget,
) -> list[int]:
    """A beam search for the least sum of the levels' widths. Sets of components are bit masks."""
    places = range(len(nodes_of))
    at_node: defaultdict[str, list[int]] = defaultdict(list)
    for place in places:
        for node in nodes_of[place]:
            at_node[node].append(place)
    masks = {node: sum(1 << place for place in at_node[node]) for node in at_node}

    @cache
    def weight(node: str, done: int) -> float:
        """What a node adds to the logarithm of a level's width."""
        above = sum(entropies[place] for place in at_node[node] if done >> place & 1)
        below = sum(entropies[place] for place in at_node[node] if not done >> place & 1)
        return weights.get(node, _NODE) * math.sqrt(min(above, _BELOW * below))

    # For each set that is done: the widths so far, the last one's logarithm, and the order.
    best: dict[int, tuple[float, float, tuple[int, ...]]] = {0: (0.0, 0.0, ())}
    for _ in places:
        longer: dict[int, tuple[float, float, tuple[int, ...]]] = {}
        for done, (cost, logarithm, order) in best.items():
            budget.check()
            for place in places:
                if (more := done | 1 << place) == done:
                    continue
                after = logarithm + sum(
                    weight(node, more & masks[node]) - weight(node, done & masks[node])
                    for node in nodes_of[place]
                )
                entry = cost + math.exp(min(after, 600)), after, (*order, place)
                longer[more] = min(entry, longer.get(more, entry))
        best = dict(sorted(longer.items(), key=lambda item: item[1])[:beam])
    return list(next(iter(best.values()))[2])
