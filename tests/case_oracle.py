"""Cases, shortfalls and answers by node, from their definitions and from a model file's keys."""

import itertools
import random
from collections import defaultdict
from fractions import Fraction
from math import prod


def outcomes(given):
    """The values of a component or a demand, each with its probability."""
    if isinstance(given, dict):
        return list(zip(given["values"], given["probabilities"], strict=True))
    return [(given, 1)]


def joint(named):
    for picks in itertools.product(*map(outcomes, named.values())):
        yield dict(zip(named, (v for v, _ in picks), strict=True)), prod(p for _, p in picks)


def maximum_flow(system, levels, sources, sinks):
    """By augmenting paths. A limit of None is no limit."""
    room, plenty = defaultdict(lambda: defaultdict(Fraction)), 10**6

    def amount(text):
        return sum(levels[name] for name in text.removeprefix("sum(").rstrip(")").split(", "))

    for node in {arc[end] for arc in system["arcs"] for end in ("from", "to")}:
        limit = system.get("nodes", {}).get(node)
        room[node][node, "out"] = plenty if limit is None else amount(limit)
    for arc in system["arcs"]:
        room[arc["from"], "out"][arc["to"]] += amount(arc["capacity"])
        if not arc["directed"]:
            room[arc["to"], "out"][arc["from"]] += amount(arc["capacity"])
    for source, limit in sources.items():
        room["start"][source] = plenty if limit is None else limit
    for sink, demand in sinks.items():
        room[sink, "out"]["end"] = plenty if demand is None else demand
    total = 0
    while True:
        paths, queue = {"start": []}, ["start"]
        for node in queue:
            for other, left in room[node].items():
                if left and other not in paths:
                    paths[other] = [*paths[node], (node, other)]
                    queue.append(other)
        if "end" not in paths:
            return total
        more = min(room[tail][head] for tail, head in paths["end"])
        total += more
        for tail, head in paths["end"]:
            room[tail][head] -= more
            room[head][tail] += more


def in_case(keys, case, held=None):
    """The unreliability, shortfall and mean demand: under None in all, and for each sink."""
    system, found = keys["system"], defaultdict(lambda: [0, 0, 0])
    components = keys["components"] | case.get("components", {}) | (held or {})
    is_network = system["type"] == "network"
    demands = {None: case.get("demand", system.get("demand"))}
    if is_network and "demand" not in system:
        demands = system["sinks"] | case.get("sinks", {})

    def delivered(levels, asked):
        if not is_network:
            value = eval(system["value"], {"sum": lambda *terms: sum(terms)}, levels)
            return min(value, asked[None])
        sources = system["sources"] | case.get("sources", {})
        if None in asked:
            flow = maximum_flow(system, levels, sources, dict.fromkeys(system["sinks"]))
            return min(flow, asked[None])
        return maximum_flow(system, levels, sources, asked)

    for (levels, p), (asked, q) in itertools.product(joint(components), joint(demands)):
        if not p * q:
            continue
        served, first = 0, {}
        for sink, demand in asked.items():
            first[sink] = demand
            before, served = served, delivered(levels, first)
            if sink is not None:
                alone = served if len(first) == 1 else delivered(levels, {sink: demand})
                for place, figure in enumerate((alone < demand, demand - served + before, demand)):
                    found[sink][place] += p * q * figure
        total = sum(asked.values())
        for place, figure in enumerate((served < total, total - served, total)):
            found[None][place] += p * q * figure
    return found


def over_cases(keys, held=None):
    """The weighted mean of `in_case`, and that of each case."""
    cases = keys.get("cases", [{"duration": 1}])
    each = [in_case(keys, case, held) for case in cases]
    total = sum(case["duration"] for case in cases)
    weights = [Fraction(case["duration"], total) for case in cases]
    mean = {
        sink: [
            sum(w * one[sink][i] for w, one in zip(weights, each, strict=True)) for i in range(3)
        ]
        for sink in each[0]
    }
    return mean, each


def random_keys(seed, kind):
    """A small "network" or "expression" under a few cases, as a model file's keys."""
    chance = random.Random(seed)
    amounts = [0, 1, 2, 3, 4, Fraction(1, 2), Fraction(7, 3)]

    def law(values):
        counts = [chance.randint(1, 9) for _ in values]
        return {"values": values, "probabilities": [Fraction(n, sum(counts)) for n in counts]}

    def component():
        return law(sorted(chance.sample(amounts, 2)))

    def demand():
        return component() if chance.random() < 0.25 else chance.choice(amounts)

    names = list("abcde")
    components = {name: component() for name in names}
    if kind == "expression":
        texts = ["sum(a, b, c, d, e)", "sum(a, min(b, c), max(d, e))", "min(sum(a, b, c), d + e)"]
        system = {"type": kind, "value": chance.choice([*texts, "sum(a, b, min(a, c), d, e)"])}
        system["demand"] = demand()
    else:
        capacities = chance.choice(
            [["sum(a, b)", "sum(c, d)", "e", "e"], ["sum(a, b, c)", "d", "e", "d"], list("abcde")]
        )
        ends = [("s", "x"), chance.choice([("r", "y"), ("x", "y")]), ("r", "x"), ("x", "y")]
        arcs = [
            {"from": tail, "to": head, "capacity": capacity, "directed": chance.random() < 0.5}
            for (tail, head), capacity in zip(ends, capacities, strict=False)
        ]
        sinks = chance.choice([["y"], ["x", "y"], ["y", "x"]])
        system = {"type": kind, "arcs": arcs, "sinks": {sink: demand() for sink in sinks}}
        system["sources"] = {source: chance.choice([None, 2, 5]) for source in "sr"}
        if len(capacities) > len(arcs):
            system["nodes"] = {chance.choice("sxy"): capacities[-1]}
        if chance.random() < 0.2:
            system |= {"sinks": sinks, "demand": demand()}
    cases = []
    for _ in range(chance.randint(1, 4)):
        case = {"duration": chance.randint(1, 5)}
        if chance.random() < 0.7:
            if "demand" in system:
                case["demand"] = demand()
            else:
                case["sinks"] = {sink: demand() for sink in sinks if chance.random() < 0.8}
        if kind == "network" and chance.random() < 0.3:
            case["sources"] = {"s": chance.choice(amounts)}
        if chance.random() < 0.6:
            name = chance.choice("ae")
            same = law(components[name]["values"])
            case["components"] = {name: chance.choice([same, component(), law([0, 1, 3])])}
        cases.append(case)
    return {"components": components, "system": system, "cases": cases}
