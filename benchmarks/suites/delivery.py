"""Delivery networks, from their arcs to the reliability."""

import itertools
import random
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import polystate as ps
from benchmarks.harness import Comparison, Side, beside_first_release, data_file, written

# From an independent enumeration of every shipment.
SUPPLY_CHAINS = {"supply-chain-15": 0.7353582281533944, "supply-chain-26": 0.5914098072656315}


def comparisons(data: Path | None) -> Iterator[Comparison]:
    for name, reliability in SUPPLY_CHAINS.items():
        sides = beside_first_release(Side("polystate", partial(solve_file, data, name)))
        if name == "supply-chain-15":
            sides.append(Side("relibmss, given the vectors", partial(by_vectors, data, name)))
        yield Comparison(name, sides, expected=reliability)
    yield Comparison(
        "supply-chain-38", [Side("polystate", partial(solve_file, data, "supply-chain-38"))]
    )
    for name, text in {
        "30 arcs in three tiers, 3 markets": tiers_model((4, 5, 3), 30, (3, 2, 2), 480, seed=5),
        "30 arcs in five tiers, 2 markets": tiers_model((3, 3, 3, 3, 2), 30, (2, 2), 600, seed=7),
    }.items():
        yield Comparison(name, beside_first_release(solving("polystate", text)))
    long = tiers_model((1, *[2] * 9, 1), 36, (2,), 5000, seed=1)
    yield Comparison(
        "36 arcs in a long, narrow chain",
        [solving("polystate, by a diagram", long), Side("by factoring", partial(factoring, long))],
    )
    yield Comparison(
        "12 arcs, ever larger demands",
        [
            solving(f"{20 * scale:,} units", chain_model(2, 3, 2, scale))
            for scale in (1, 100, 10**4)
        ],
        tolerance=None,
    )


def solving(name: str, text: str) -> Side:
    return Side(name, partial(solve_text, text))


def solve_text(text: str):
    file = written(text)
    return lambda: ps.load(file.name).solve().reliability


def solve_file(data: Path | None, name: str):
    return solve_text(data_file(data, f"bench/{name}.toml").read_text(encoding="utf-8"))


def factoring(text: str):
    """With no steps for the diagram. Each side has a process of its own."""
    from polystate.engine.delivery import union

    vars(union).update(_FIRST_STEPS=0, _STEPS_TO_A_TERM=0, _STEPS_TO_A_NODE=0)
    return solve_text(text)


def tiers_model(
    sizes: Sequence[int], arcs: int, demands: Sequence[int], budget: int, seed: int
) -> str:
    """Tiers of nodes, from suppliers to markets, with some of the arcs from each to the next."""
    chance = random.Random(seed)
    tiers = [[f"n{tier}_{i}" for i in range(size)] for tier, size in enumerate(sizes)]
    pairs = [pair for ends in itertools.pairwise(tiers) for pair in itertools.product(*ends)]
    kept = set(chance.sample(pairs, arcs))
    lines = [
        "[system]",
        'type = "delivery"',
        *(f"sources.{supplier} = 6" for supplier in tiers[0]),
        *(f"sinks.{market} = {units}" for market, units in zip(tiers[-1], demands, strict=True)),
        "unit_load = 0.7",
        f"budget = {budget}",
    ]
    for tail, head in filter(kept.__contains__, pairs):
        ends = [0, *sorted(chance.sample(range(1, 600), 3)), 1000]
        lines += [
            f'[[system.arcs]]\nfrom = "{tail}"\nto = "{head}"',
            f"capacity = {[(high - low) / 1000 for low, high in itertools.pairwise(ends)]}",
            f"cost = {chance.randrange(10, 45, 5)}",
            f"loss = {chance.choice([0, 0.01, 0.02, 0.05, 0.1])}",
        ]
    return "\n".join(lines) + "\n"


def chain_model(suppliers: int, hubs: int, markets: int, scale: int) -> str:
    """Every supplier serves every hub, and every hub every market, which wants 10 × `scale`."""
    chance = random.Random(0)
    tiers = [
        [f"{letter}{i}" for i in range(count)]
        for letter, count in zip("shm", (suppliers, hubs, markets), strict=True)
    ]
    values = [step * scale for step in (0, 4, 8, 12)]
    demands = ", ".join(f"{market} = {10 * scale}" for market in tiers[2])
    lines = [
        "[system]",
        'type = "delivery"',
        f"sources = {tiers[0]}",
        f"sinks = {{ {demands} }}",
        f"budget = {110 * markets * scale}",
        f"capacity = {{ values = {values}, probabilities = [0.05, 0.1, 0.25, 0.6] }}",
        "arcs = [",
        *(
            f'{{ from = "{tail}", to = "{head}", cost = {chance.randint(1, 9)}, '
            f"loss = {chance.choice([0.01, 0.02, 0.05])} }},"
            for before, after in itertools.pairwise(tiers)
            for tail, head in itertools.product(before, after)
        ),
        "]",
    ]
    return "\n".join(lines) + "\n"


def by_vectors(data: Path | None, name: str):
    """A balanced OR over the minimal path vectors. Finding them is not timed."""
    import relibmss

    system = ps.load(data_file(data, f"bench/{name}.toml"))
    rows = sorted(system.minimal_paths().states())
    chances = {n: list(map(float, c.law.probabilities)) for n, c in system.components.items()}

    def work():
        context = relibmss.MDD()
        variables = [context.defvar(arc, len(row)) for arc, row in chances.items()]
        terms = [
            context.And([x >= context.const(v) for x, v in zip(variables, row, strict=True) if v])
            for row in rows
        ]
        while len(terms) > 1:
            terms = [context.Or(terms[i : i + 2]) for i in range(0, len(terms), 2)]
        return terms[0].prob(chances, [True])

    return work
