"""Larger and odder flow networks than those of `strategies`, and an oracle that can take them."""

import math
from collections import defaultdict
from fractions import Fraction

from hypothesis import settings
from hypothesis import strategies as st

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled
from polystate.model.component import Component
from polystate.model.networks import WrittenArc, WrittenNetwork, network_model

COMMON = [0.05, 0.1, 0.25, 0.6]
RARE = [1e-5, 2e-5, 3e-5, 0.99994]
AMOUNTS = [
    [0, 1, 2, 3],
    [0, 1, 2, 3],
    [0, 1, 2, 5, 7, 11],
    [0, 1500, 2000, 4000],
    [0, Fraction(1, 10), Fraction(7, 3), 1],
    [0, 1, 10**30, 10**30 + 1, 2 * 10**30],
]

half_the_examples = settings(max_examples=settings().max_examples // 2)


def network(arcs, sources, sinks, capacity=COMMON, **keys):
    """A model from arcs given as (tail, head), or (tail, head, capacity)."""
    written = [WrittenArc("arc", *arc[:2], None, *arc[2:]) for arc in arcs]
    return network_model(WrittenNetwork(written, sources, sinks, capacity=capacity, **keys))


def grid(rows, columns, demand=3, capacity=COMMON):
    count = rows * columns
    arcs = [(node, node + 1) for node in range(count) if (node + 1) % columns]
    arcs += [(node, node + columns) for node in range(count - columns)]
    return network(arcs, [0], {count - 1: demand}, capacity, directed=False)


def solved(model, limits=None):
    """The probability of each of the system's values."""
    budget = start(limits)
    probabilities = distributions_at(model.components).floats()[:, None]
    return Compiled(model).computation(budget).evaluate(probabilities, budget)[:, 0].tolist()


@st.composite
def networks(draw, most_nodes=7, most_arcs=13, most_states=400, two_valued=False, switches=False):
    """Every feature of the format. Past `most_states`, arcs share components or are constant.

    With `switches`, most nodes are either closed or wide open.
    """
    rng = draw(st.randoms(use_true_random=True))
    amounts = rng.choice(AMOUNTS)
    names = list(range(rng.randint(most_nodes // 2, most_nodes)))
    made = []

    def capacity():
        size = rng.choice([1, 2, 2, 2, 2, 3])
        is_full = math.prod(len(part.values) for part in made) * size > most_states
        if made and rng.random() < (0.5 if is_full else 0.1):
            return rng.choice(made)
        size = 1 if is_full else size
        values = sorted(rng.sample(amounts[size == 1 :], size))
        weights = [rng.choice([0, 1, 1, 2, 3, 5]) for _ in values[1:]] + [rng.randint(1, 9)]
        made.append(Component(f"c{len(made)}", weights, values=values, normalize=True))
        return made[-1]

    def switch():
        if made and rng.random() < 0.2:
            return rng.choice(made)
        values = [0, rng.choice([amounts[-1], 9 * amounts[-1]])]
        made.append(Component(f"c{len(made)}", ["1/3", "2/3"], values=values))
        return made[-1]

    nodes = {node: switch() for node in names if switches and rng.random() < 0.7}
    nodes |= {node: capacity() for node in rng.sample(names, rng.choice([0, 0, 1, 2]))}
    one_way = rng.choice([0, 0, 0.3, 0.9])
    arcs = []
    for _ in range(rng.randint(most_arcs // 2, most_arcs)):
        tail, head = rng.sample(names, 2) if rng.random() < 0.95 else [rng.choice(names)] * 2
        arcs.append((tail, head, capacity(), rng.random() < one_way))
        if rng.random() < 0.08:
            arcs.append((head, tail, *arcs[-1][2:]))
    rng.shuffle(arcs)
    rng.shuffle(names)
    split = rng.choice([1, 1, 2])
    sources = {node: rng.choice([None] * 5 + amounts) for node in names[:split]}
    sinks = names[split : split + rng.choice([1, 1, 2])]
    if rng.random() < 0.6:
        sinks = {node: rng.choice(amounts + amounts[1:] * 3) for node in sinks}
    model = network(arcs, sources, sinks, nodes=nodes, isolated=names)
    if not model.two_valued and (two_valued or rng.random() < 0.3):
        return model.with_demand(sum(rng.sample(amounts, 2)))
    return model


def value(model, state):
    """The system's value in a state, by augmenting paths."""
    levels = [part.values[i] for part, i in zip(model.components, state, strict=True)]
    net = model.structure
    plenty = sum(levels[arc.component] for arc in net.arcs) + 1
    room = defaultdict(lambda: defaultdict(int))
    for arc in net.arcs:
        for tail, head in [(arc.tail, arc.head), (arc.head, arc.tail)][: 2 - arc.directed]:
            room[tail, "out"][head, "in"] += levels[arc.component]
    for node in {*net.sources, *net.sinks, *(node for node, _ in room)}:
        room[node, "in"][node, "out"] = levels[net.nodes[node]] if node in net.nodes else plenty
    for node, limit in net.sources.items():
        room["source"][node, "in"] = plenty if limit is None else limit
    for node, demand in net.sinks.items():
        room[node, "out"]["sink"] = plenty if demand is None else demand
    flow = 0
    while path := _shortest_path(room):
        amount = min(room[tail][head] for tail, head in path)
        for tail, head in path:
            room[tail][head] -= amount
            room[head][tail] += amount
        flow += amount
    if not model.two_valued:
        return flow
    return int(flow >= (sum(net.sinks.values()) if model.demand is None else model.demand))


def _shortest_path(room):
    paths = {"source": []}
    queue = ["source"]
    for tail in queue:
        for head, amount in room[tail].items():
            if amount > 0 and head not in paths:
                paths[head] = [*paths[tail], (tail, head)]
                queue.append(head)
    return paths.get("sink")


def outcome(computation, state):
    """The value that a computation's stages give in a state."""
    known = list(state)
    for stage in computation.stages:
        known.append(stage.diagram(start()).outcome(known))
    return computation.values[known[-1]]
