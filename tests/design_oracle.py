"""Every design of a small problem, and its worth from the definitions alone.

A problem is the keys of a model file, beside its structure as a Python function. Nothing here
is shared with the library.
"""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import isclose, prod

RESOURCES = ("cost", "weight")

STRUCTURES = {
    "min(a + b, c, sum(g))": lambda a, b, c, g: min(a + b, c, sum(g)),
    "max(min(a, c), min(b, sum(g))) + min(a, b)": lambda a, b, c, g: (
        max(min(a, c), min(b, sum(g))) + min(a, b)
    ),
    "a + b + min(g) + max(c, 1)": lambda a, b, c, g: a + b + min(g) + max(c, 1),
    "min(a, b, c) + max(g)": lambda a, b, c, g: min(a, b, c) + max(g),
    "if(atleast(1, g >= 1), a + c, b)": lambda a, b, c, g: a + c if max(g) >= 1 else b,
    "a - b + min(c, sum(g))": lambda a, b, c, g: a - b + min(c, sum(g)),
    "if(a >= 2, b, c) + if(exactly(1, g >= 1), 1, 0)": lambda a, b, c, g: (
        (b if a >= 2 else c) + (sum(unit >= 1 for unit in g) == 1)
    ),
    "if(a + b == 2 | c < 1, sum(g), 1)": lambda a, b, c, g: sum(g) if a + b == 2 or c < 1 else 1,
}


def random_problem(seed):
    """The keys of a model with upgrades and builds, and perhaps demands and weather."""
    draw = random.Random(seed)

    def unit():
        return {"capacity": draw.randint(1, 3), "availability": Fraction(draw.randint(3, 10), 10)}

    def offer(number, keys):
        changes = {key: value for key, value in keys.items() if draw.random() < 0.7}
        prices = {name: Fraction(draw.randint(0, 12), 10) for name in RESOURCES}
        return {"name": f"o{number}", **changes, **prices}

    choices = []
    for name in draw.sample("abcg", draw.randint(1, 3)):
        count = {"count": draw.randint(1, 3)} if name == "g" else {}
        offers = [offer(n, unit() | count) for n in range(draw.randint(1, 2))]
        choices.append({"component": name, "options": offers})
        if name != "g" and draw.random() < 0.5:
            least = draw.randint(0, 2)
            choices[-1]["units"] = [least, draw.randint(max(least, 1), 3)]
            choices[-1] |= {"combine": draw.choice(["sum", "max"]), "mix": draw.random() < 0.7}
    keys = {
        "components": {"a": unit(), "b": unit(), "c": unit(), "g": unit() | {"count": 2}},
        "system": {"type": "expression", "value": draw.choice(list(STRUCTURES))},
        "design": {
            "budget": {name: Fraction(draw.randint(5, 40), 10) for name in RESOURCES},
            "choices": choices,
        },
    }
    demands = draw.choice([0, 1, 1, 2])
    if demands == 1:
        keys["system"]["demand"] = draw.randint(1, 3)
    if demands == 2 or draw.random() < 0.3:
        keys["cases"] = [{"duration": draw.randint(1, 4)} for _ in range(3)]
        for case in keys["cases"]:
            case |= {"demand": draw.randint(1, 4)} if demands == 2 else {}
            if draw.random() < 0.6:
                case["components"] = {draw.choice("abcg"): dict([draw.choice([*unit().items()])])}
    return keys


def every_design(choices):
    """Each design, as the options that it takes for each component."""

    def ways(choice):
        if "units" not in choice:
            return [(), *((offer,) for offer in choice["options"])]
        least, most = choice["units"]
        return [
            units
            for count in range(least, most + 1)
            for units in combinations_with_replacement(choice["options"], count)
            if choice.get("mix", True) or len({unit["name"] for unit in units}) < 2
        ]

    names = [choice["component"] for choice in choices]
    return [dict(zip(names, taken, strict=True)) for taken in product(*map(ways, choices))]


def spent(design, resource):
    return sum(offer.get(resource, 0) for taken in design.values() for offer in taken)


def fits(design, budget):
    return all(spent(design, resource) <= limit for resource, limit in budget.items())


def names_of(design):
    return {name: tuple(offer["name"] for offer in taken) for name, taken in design.items()}


def loss(keys, design):
    """The unreliability, or the mean with its sign turned."""
    structure = STRUCTURES[keys["system"]["value"]]
    builds = {c["component"]: c["combine"] for c in keys["design"]["choices"] if "units" in c}
    cases = keys.get("cases", [{"duration": 1}])
    total = 0.0
    for case in cases:
        spreads = []
        for name, own in keys["components"].items():
            weather, taken = case.get("components", {}).get(name, {}), design.get(name)
            if name in builds and taken is not None:
                join = sum if builds[name] == "sum" else lambda values: max(values, default=0)
                spreads.append(_spread([own | offer | weather for offer in taken], join))
            else:
                unit = own | (taken[0] if taken else {}) | weather
                join = (lambda values: tuple(sorted(values))) if name == "g" else sum
                spreads.append(_spread([unit] * unit.get("count", 1), join))
        demand = case.get("demand", keys["system"].get("demand"))
        for states in product(*spreads):
            value = structure(*(value for value, _ in states))
            worth = -value if demand is None else value < demand
            total += case["duration"] * prod(chance for _, chance in states) * worth
    return total / sum(case["duration"] for case in cases)


def front(points):
    """Of some (cost, loss): those that no other beats, cheapest first."""
    kept = []
    for cost, worth in sorted(points):
        if not kept or (worth < kept[-1][1] and not same(worth, kept[-1][1])):
            kept.append((cost, worth))
    return kept


def same(first, second):
    return isclose(first, second, rel_tol=1e-12, abs_tol=1e-15)


def _spread(units, join):
    chances = defaultdict(float)
    states = [[(0, 1 - u["availability"]), (u["capacity"], u["availability"])] for u in units]
    for own in product(*states):
        chances[join([value for value, _ in own])] += prod(float(chance) for _, chance in own)
    return chances.items()
