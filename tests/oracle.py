"""Brute force, straight from the definitions. It reads models and shares no code with the engine.

A state is a tuple of state indices, one for each component.
"""

import itertools
import math
import operator
from collections import defaultdict
from fractions import Fraction

from polystate.model import expression as ex
from polystate.model import structures

RELATIONS = {
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
    "==": operator.eq,
    "!=": operator.ne,
}


def states(model):
    return itertools.product(*(range(len(c.values)) for c in model.components))


def truth_table(model):
    """The system's value in every state: 0 or 1 if it is two-valued."""
    return {state: value(model, state) for state in states(model)}


def distribution(model, probabilities=None):
    """The probability of each value that some state gives."""
    rows = probabilities or [c.law.probabilities for c in model.components]
    result = defaultdict(Fraction)
    for state, outcome in truth_table(model).items():
        result[outcome] += math.prod(row[i] for row, i in zip(rows, state, strict=True))
    return dict(result)


def is_monotone(table):
    return all(table[s] <= table[t] for s in table for t in _neighbours(table, s, 1))


def minimal_paths(table):
    return sorted(
        s for s in table if table[s] and not any(map(table.get, _neighbours(table, s, -1)))
    )


def maximal_failures(table):
    return sorted(
        s for s in table if not table[s] and all(map(table.get, _neighbours(table, s, 1)))
    )


def _neighbours(table, state, step):
    moved = ((*state[:i], state[i] + step, *state[i + 1 :]) for i in range(len(state)))
    return [other for other in moved if other in table]


def value(model, state):
    result = _structure_value(model, state)
    return result if model.demand is None else int(result >= model.demand)


def _structure_value(model, state):
    levels = [c.values[i] for c, i in zip(model.components, state, strict=True)]
    match model.structure:
        case structures.Formula(expression, failure):
            by_name = {c.name: i for c, i in zip(model.components, state, strict=True)}
            result = evaluate(expression, by_name)
            return int(result != failure) if isinstance(result, bool) else result
        case structures.Vectors(rows, cuts):
            compare = operator.le if cuts else operator.ge
            return int(any(all(map(compare, state, row)) for row in rows.tolist()) != cuts)
        case structures.Table(values):
            place = 0
            for component, i in zip(model.components, state, strict=True):
                place = place * len(component.values) + i
            return values[place]
        case structures.KOutOfN(k, rule):
            return _k_out_of_n(k, rule, levels)
        case structures.Network() as network:
            flow = _minimum_cut(network, *capacities(model, state))
            demands = list(network.sinks.values())
            return flow if None in demands else int(flow >= sum(demands))
        case structures.Delivery() as delivery:
            return int(_can_deliver(delivery, *capacities(model, state)))
        case structures.Connectivity(network):
            sources = network.sources or list(network.sinks)[:1]
            return int(reached(model, state, sources) >= set(network.sinks))


def capacities(model, state):
    """What each arc, by name, and each node with a limit lets through."""
    levels = [c.values[i] for c, i in zip(model.components, state, strict=True)]
    by_name = {c.name: i for c, i in zip(model.components, state, strict=True)}
    network = model.network

    def amount(capacity):
        return levels[capacity] if isinstance(capacity, int) else evaluate(capacity, by_name)

    def all_work(required):
        return all(levels[index] > 0 for index in required)

    arcs = {arc.name: amount(arc.capacity) * all_work(arc.requires) for arc in network.arcs}
    nodes = {node: amount(capacity) for node, capacity in network.nodes.items()}
    nodes |= {node: 0 for node, needs in network.node_requires.items() if not all_work(needs)}
    return arcs, nodes


def reached(model, state, sources):
    """The working nodes to which working arcs and nodes lead from a working source."""
    arcs, nodes = capacities(model, state)
    ways = [(arc.tail, arc.head) for arc in model.network.arcs if arcs[arc.name]]
    ways += [(a.head, a.tail) for a in model.network.arcs if arcs[a.name] and not a.directed]
    found, new = set(), set(sources)
    while new := {node for node in new - found if nodes.get(node, 1)}:
        found |= new
        new = {head for tail, head in ways if tail in new}
    return found


def evaluate(node, state_by_name):
    """The value of an expression: a bool for a condition."""
    parts = [evaluate(operand, state_by_name) for operand in node.operands]
    match node:
        case ex.Truth():
            return node.holds
        case ex.Literal():
            return bool(node.states >> state_by_name[node.component.name] & 1)
        case ex.Not():
            return not parts[0]
        case ex.And():
            return all(parts)
        case ex.Or():
            return any(parts)
        case ex.Symmetric():
            return bool(node.counts >> sum(parts) & 1)
        case ex.Consecutive():
            return "1" * node.length in "".join(str(int(part)) for part in parts)
        case ex.Comparison():
            return RELATIONS[node.relation](*parts)
        case ex.Constant():
            return node.number
        case ex.Value():
            return node.component.values[state_by_name[node.component.name]]
        case ex.Choice():
            return parts[1] if parts[0] else parts[2]
    return {ex.Sum: sum, ex.Times: math.prod, ex.Minimum: min, ex.Maximum: max}[type(node)](parts)


def _k_out_of_n(k, rule, levels):
    if rule == "weighted":
        met = [sum(levels) >= threshold for threshold in k]
    else:
        met = [sum(v >= j for v in levels) >= threshold for j, threshold in enumerate(k, 1)]
    if rule == "every-level":
        return [*met, False].index(False)
    return max((j for j, holds in enumerate(met, 1) if holds), default=0)


def _minimum_cut(network, of_arcs, of_nodes):
    """The maximum flow, as the least capacity over every way to part the nodes in two."""

    def way_out(node):
        return (node, "out") if node in of_nodes else node

    def limit(amount):
        return math.inf if amount is None else amount

    links = [(node, way_out(node), amount) for node, amount in of_nodes.items()]
    links += [(True, node, limit(amount)) for node, amount in network.sources.items()]
    links += [(way_out(node), False, limit(amount)) for node, amount in network.sinks.items()]
    for arc in network.arcs:
        links.append((way_out(arc.tail), arc.head, of_arcs[arc.name]))
        if not arc.directed:
            links.append((way_out(arc.head), arc.tail, of_arcs[arc.name]))
    inner = list({end for link in links for end in link[:2]} - {True, False})
    best = math.inf
    for sides in itertools.product([True, False], repeat=len(inner)):
        side = {True: True, False: False, **dict(zip(inner, sides, strict=True))}
        best = min(best, sum(capacity for u, v, capacity in links if side[u] and not side[v]))
    return best


def routes(network):
    """Every simple path from a source to a sink, as (nodes, arcs)."""
    found = []

    def extend(nodes, arcs):
        if nodes[-1] in network.sinks:
            found.append((nodes, arcs))
        for arc in network.arcs:
            for u, v in [(arc.tail, arc.head)] + [(arc.head, arc.tail)] * (not arc.directed):
                if u == nodes[-1] and v not in nodes:
                    extend([*nodes, v], [*arcs, arc])

    for source in network.sources:
        extend([source], [])
    return found


def _can_deliver(delivery, of_arcs, of_nodes):
    network = delivery.network
    paths = [
        (nodes, arcs)
        for nodes, arcs in routes(network)
        if sum(arc.lead_time for arc in arcs) <= delivery.deadlines.get(nodes[-1], math.inf)
    ]

    def allowed(units):
        sent = list(zip(paths, units, strict=False))
        cost = 0
        for arc in network.arcs:
            load = math.ceil(delivery.unit_load * sum(f for (_, arcs), f in sent if arc in arcs))
            cost += arc.cost * load
            if load > of_arcs[arc.name]:
                return False
        for node, amount in of_nodes.items():
            through = sum(f for (nodes, _), f in sent if node in nodes)
            if math.ceil(delivery.unit_load * through) > amount:
                return False
        for source, limit in network.sources.items():
            if limit is not None and sum(f for (nodes, _), f in sent if nodes[0] == source) > limit:
                return False
        return delivery.budget is None or cost <= delivery.budget

    def search(units):
        if len(units) == len(paths):
            arrived = defaultdict(int)
            for (nodes, arcs), f in zip(paths, units, strict=True):
                arrived[nodes[-1]] += math.floor(f * math.prod(1 - arc.loss for arc in arcs))
            return all(arrived[sink] >= demand for sink, demand in network.sinks.items())
        amounts = itertools.takewhile(lambda f: allowed([*units, f]), itertools.count())
        return any(search([*units, f]) for f in amounts)

    return search([])
