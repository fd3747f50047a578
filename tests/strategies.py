"""Hypothesis strategies for small random models of every kind."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from polystate.model import construction, functions, networks
from polystate.model import expression as ex
from polystate.model.component import Component

NUMBERS = [0, 1, 2, 3, 5, Fraction(1, 2), Fraction(7, 3)]


@st.composite
def component(draw, name, most_states=4, plain=False):
    """A component, perhaps with states of probability 0; with `plain`, of values 0, 1, 2, …"""
    size = draw(st.integers(2, most_states))
    weights = draw(st.lists(st.integers(0, 9), min_size=size, max_size=size).filter(any))
    values = None
    if not plain and draw(st.booleans()):
        values = sorted(draw(st.permutations(NUMBERS))[:size])
    return Component(name, weights, values=values, normalize=True)


@st.composite
def components(draw, most=5, most_states=3, plain=False):
    count = draw(st.integers(1, most))
    return [draw(component(f"X{i + 1}", most_states, plain)) for i in range(count)]


@st.composite
def conditions(draw, parts, depth=3, monotone=False):
    if depth == 0 or draw(st.integers(0, 5)) == 0:
        part = draw(st.sampled_from(parts))
        if monotone:
            return part >= draw(st.sampled_from(part.values[1:]))
        return ex.Literal((), part, draw(st.integers(0, 2 ** len(part.values) - 1)))
    kinds = ["and", "or", "atleast", "consecutive", "compare"]
    kind = draw(st.sampled_from(kinds if monotone else [*kinds, "not", "sy"]))
    if kind == "compare":
        left = draw(quantities(parts, depth - 1, monotone))
        if monotone:
            return left >= draw(st.sampled_from(NUMBERS))
        right = draw(quantities(parts, depth - 1))
        return left.compared(draw(st.sampled_from(sorted(ex.RELATIONS))), right)
    if kind == "not":
        return ~draw(conditions(parts, depth - 1))
    operands = draw(st.lists(conditions(parts, depth - 1, monotone), min_size=2, max_size=4))
    if kind in ("and", "or"):
        return (ex.And if kind == "and" else ex.Or)(tuple(operands))
    if kind == "sy":
        return functions.sy(draw(st.sets(st.integers(0, len(operands)))), operands)
    return getattr(functions, kind)(draw(st.integers(0, len(operands) + 1)), operands)


@st.composite
def quantities(draw, parts, depth=2, monotone=False):
    if depth == 0 or draw(st.integers(0, 5)) == 0:
        return ex.quantity(draw(st.sampled_from([*parts, *parts, 2, Fraction(1, 2)])))
    kinds = [ex.Sum, ex.Times, ex.Minimum, ex.Maximum]
    kind = draw(st.sampled_from(kinds if monotone else [*kinds, "minus", "if"]))
    operands = draw(st.lists(quantities(parts, depth - 1, monotone), min_size=2, max_size=3))
    if kind == "minus":
        return operands[0] - operands[1]
    if kind == "if":
        return functions.where(draw(conditions(parts, depth - 1)), *operands[:2])
    return kind(tuple(operands))


@st.composite
def condition_models(draw, monotone=False):
    parts = draw(components())
    success = draw(conditions(parts, monotone=monotone))
    if draw(st.booleans()):
        return construction.expression_model(~success, parts, failure=True)
    return construction.expression_model(success, parts)


@st.composite
def quantity_models(draw, monotone=False):
    parts = draw(components())
    return construction.expression_model(draw(quantities(parts, monotone=monotone)), parts)


@st.composite
def vector_models(draw):
    parts = draw(components())
    row = st.tuples(*(st.sampled_from(part.values) for part in parts))
    rows = draw(st.lists(row, min_size=1, max_size=6))
    return construction.vectors_model(parts, rows, cuts=draw(st.booleans()))


@st.composite
def table_models(draw):
    parts = draw(components(most=3))
    size = math.prod(len(part.values) for part in parts)
    values = st.lists(st.sampled_from([0, 1, Fraction(5, 2)]), min_size=size, max_size=size)
    return construction.table_model(parts, draw(values))


@st.composite
def k_out_of_n_models(draw):
    rule = draw(st.sampled_from(["every-level", "any-level", "weighted"]))
    parts = draw(components(most_states=4, plain=rule != "weighted"))
    threshold = st.integers(0, 10 if rule == "weighted" else len(parts) + 1)
    levels = max(len(part.values) for part in parts) - 1
    k = draw(threshold | st.lists(threshold, min_size=1, max_size=levels))
    return construction.k_out_of_n_model(k, parts, rule)


@st.composite
def network_models(draw, delivery=False):
    """Directed, undirected and parallel arcs, shared components, limits and unreliable nodes."""
    names = list("abcde"[: draw(st.integers(2, 4 if delivery else 5))])
    shared = draw(component("shared", 3, plain=delivery))
    arcs = []
    for i in range(draw(st.integers(1, 4 if delivery else 5))):
        tail, head = draw(st.permutations(names))[:2]
        own = draw(st.integers(0, 4)) > 0
        capacity = draw(component(f"arc{i}", 3, plain=delivery)) if own else shared
        cost = draw(st.integers(0, 3)) if delivery else None
        loss = draw(st.sampled_from([0, 0, "0.1", "0.5"])) if delivery else None
        directed = draw(st.booleans())
        arcs.append(networks.WrittenArc("arc", tail, head, None, capacity, directed, cost, loss))
    ends = draw(st.permutations(names))
    split = draw(st.integers(1, min(2, len(ends) - 1)))
    sources = {node: draw(st.sampled_from([None, None, 1, 2, 4])) for node in ends[:split]}
    sinks = ends[split : split + draw(st.integers(1, 2))]
    if delivery or draw(st.booleans()):
        sinks = {node: draw(st.sampled_from([1, 1, 2, Fraction(3, 2), 0])) for node in sinks}
    limited = draw(st.lists(st.sampled_from(names), max_size=1))
    nodes = {node: draw(component(node, 2, plain=delivery)) for node in limited}
    written = networks.WrittenNetwork(arcs, sources, sinks, nodes=nodes, isolated=names)
    if not delivery:
        return networks.network_model(written)
    unit_load = draw(st.sampled_from([1, "0.7", "0.5"]))
    return networks.delivery_model(written, unit_load, draw(st.sampled_from([None, 3, 8])))


def _two_state(rng, name, size=1):
    return Component(
        name, [rng.choice([0, 1, 1, 2]), rng.randint(1, 9)], values=[0, size], normalize=True
    )


@st.composite
def risky_network_models(draw, delivery=False):
    """Flows with required components, some of them capacities too, sums and unlimited nodes."""
    rng = draw(st.randoms(use_true_random=True))
    names = list("abcd"[: rng.randint(2, 3 if delivery else 4)])
    risks = [_two_state(rng, "duct"), _two_state(rng, "feed", 2)]

    summed = rng.choice(["arc0", "arc0", "node", None])

    def capacity(name):
        if name == summed:
            return _two_state(rng, f"{name}_1") + _two_state(rng, f"{name}_2", rng.randint(1, 2))
        return rng.choice(risks) if rng.random() < 0.2 else _two_state(rng, name, rng.randint(1, 3))

    def required():
        return rng.sample(risks, rng.choice([0, 1, 1, 2]))

    extras = {"cost": 1, "loss": rng.choice([0, "0.2"])} if delivery else {}
    arcs = [
        networks.WrittenArc(
            "arc",
            *rng.sample(names, 2),
            None,
            capacity(f"arc{i}"),
            rng.random() < 0.3,
            requires=required(),
            **extras,
        )
        for i in range(rng.randint(2, 3))
    ]
    unlimited = {"capacity": math.inf, "availability": "3/4", "requires": required()}
    nodes = {rng.choice(names): rng.choice([capacity("node"), unlimited, {"requires": risks[:1]}])}
    sinks = {names[-1]: rng.choice([1, 2] if delivery else [None, 1, 2])}
    written = networks.WrittenNetwork(arcs, ["a"], sinks, nodes=nodes, isolated=names)
    if delivery:
        return networks.delivery_model(written, rng.choice([1, "0.5"]), rng.choice([None, 3]))
    return networks.network_model(written)


@st.composite
def connectivity_models(draw, most_nodes=6, most_arcs=9, most_components=6, sources=None):
    """Failing nodes, sources, one-way arcs and shared risks. Some arcs share a component."""
    rng = draw(st.randoms(use_true_random=True))
    names = [f"n{i}" for i in range(rng.randint(most_nodes // 2, most_nodes))]
    has_sources = rng.random() < 0.5 if sources is None else sources
    one_way, risky, fragile = (rng.choice([0, 0, 0.3]) for _ in range(3))
    made = [_two_state(rng, "duct"), _two_state(rng, "power")] if risky else []

    def capacity():
        if len(made) >= most_components or (made and rng.random() < risky / 2):
            return rng.choice([[1], {"probabilities": [1], "values": [1]}] * 2 + made[-3:])
        size = 3 if rng.random() < 0.1 else 2
        made.append(
            Component(f"c{len(made)}", [rng.randint(1, 4) for _ in range(size)], normalize=True)
        )
        return made[-1]

    def required():
        return rng.sample(made[:2], rng.choice([1, 1, 2])) if rng.random() < risky else None

    nodes = {node: capacity() for node in names if rng.random() < fragile}
    nodes |= {node: {"requires": needs} for node in names[:2] if (needs := required())}
    # A tree first, so that most networks can be connected.
    pairs = [(rng.choice(names[:i]), names[i]) for i in range(1, len(names)) if rng.random() < 0.97]
    pairs += [rng.choices(names, k=2) for _ in range(rng.randint(1, most_arcs - len(pairs)))]
    rng.shuffle(pairs)
    arcs = [
        networks.WrittenArc(
            "arc",
            *pair,
            None,
            capacity(),
            has_sources and rng.random() < one_way,
            requires=required(),
        )
        for pair in pairs
    ]
    starts = rng.sample(names, rng.choice([1, 1, 2])) if has_sources else None
    terminals = rng.choice([names, rng.sample(names, rng.randint(2 - has_sources, len(names)))])
    written = networks.WrittenNetwork(arcs, starts, terminals, nodes=nodes, isolated=names)
    return networks.connectivity_model(written)


@st.composite
def with_demand(draw, models):
    """The same models, made two-valued where they are not."""
    model = draw(models)
    return model if model.two_valued else model.with_demand(draw(st.sampled_from(NUMBERS)))


def models(monotone=False):
    """Models of every kind."""
    kinds = [
        condition_models(monotone),
        quantity_models(monotone),
        vector_models(),
        k_out_of_n_models(),
        network_models(),
        network_models(delivery=True),
        connectivity_models(most_components=5),
    ]
    return st.one_of(kinds if monotone else [*kinds, table_models()])
