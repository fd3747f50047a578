"""Maximum-flow networks, each timed from its file."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import polystate as ps
from benchmarks.grids import COMMON, grid_arcs, grid_model
from benchmarks.harness import Comparison, Side, beside_first_release, data_file, written

# From an independent cut-table sweep, without reductions.
GRIDS = {(5, 5): 0.893442754727873, (6, 6): 0.893586094732672}
TOPOLOGIES = {
    "geant2012": 0.975302255400149,
    "ieee57": 0.688723679604745,
    "ieee118": 0.984182038070787,
    "cogentco": 0.218258404989656,
}


def comparisons(data: Path | None) -> Iterator[Comparison]:
    yield Comparison(
        "grid 4×5",
        [solving("polystate", grid_model(4, 5)), Side("relibmss", partial(by_cuts, 4, 5))],
    )
    for (rows, columns), reliability in GRIDS.items():
        sides = [solving("polystate", grid_model(rows, columns))]
        yield Comparison(f"grid {rows}×{columns}", sides, expected=reliability)
    yield Comparison("grid 7×7", beside_first_release(solving("polystate", grid_model(7, 7))))
    long = solving("polystate", series_model(100_000))
    yield Comparison("100,000 arcs in series", beside_first_release(long))
    for name, reliability in TOPOLOGIES.items():
        sides = [Side("polystate", partial(solve_file, data, f"bench/{name}.toml"))]
        yield Comparison(name, sides, expected=reliability)
    wide = grid_model(6, 8)
    yield Comparison(
        "grid 6×8", [solving("all cores", wide), solving("one thread", wide, threads=1)], 0
    )
    yield Comparison(
        "grid, ten times as long",
        [solving("4×25", grid_model(4, 25), repeats=10), solving("4×250", grid_model(4, 250))],
        tolerance=None,
    )
    scaled = grid_model(6, 6, demand=1500, values=[0, 500, 1000, 1500])
    yield Comparison(
        "grid 6×6, capacities × 500",
        [solving("demand 3", grid_model(6, 6)), solving("demand 1500", scaled)],
    )


def series_model(count: int) -> str:
    arcs = "".join(f'{{ from = "n{i}", to = "n{i + 1}" }},\n' for i in range(count))
    terminals = f'sources = ["n0"]\nsinks = {{ n{count} = 1 }}'
    return f'[system]\ntype = "network"\ncapacity = 0.99999\n{terminals}\narcs = [\n{arcs}]\n'


def solving(name: str, text: str, threads: int | None = None, repeats: int = 1) -> Side:
    return Side(name, partial(solve_text, text, threads), repeats=repeats)


def solve_text(text: str, threads: int | None):
    file = written(text)
    return lambda: ps.load(file.name).solve(limits=ps.Limits(threads=threads)).reliability


def solve_file(data: Path | None, name: str):
    path = data_file(data, name)
    return lambda: ps.load(path).solve().reliability


def by_cuts(rows: int, columns: int, demand: int = 3):
    """The AND, over the minimal cuts, of capacity ≥ demand. Finding the cuts is not timed."""
    import relibmss

    # Along the grid's length, which is the order that suits a decision diagram.
    def place(node: str) -> tuple[int, int]:
        return divmod(int(node[1:]), columns)[::-1]

    arcs = sorted(grid_arcs(rows, columns), key=lambda arc: sorted(map(place, arc)))
    cuts = minimal_cuts(arcs, "n0", f"n{rows * columns - 1}")
    names = [f"x{index}" for index in range(len(arcs))]

    def work():
        context = relibmss.MDD()
        capacities = [context.defvar(name, len(COMMON)) for name in names]
        enough = context.const(demand)
        holds = [
            sum((capacities[arc] for arc in cut[1:]), capacities[cut[0]]) >= enough for cut in cuts
        ]
        # In pairs, which is much faster than one long AND.
        while len(holds) > 1:
            holds = [context.And(holds[i : i + 2]) for i in range(0, len(holds), 2)]
        return holds[0].prob({name: list(COMMON) for name in names}, [True])

    return work


def minimal_cuts(arcs: list[tuple[str, str]], source: str, sink: str) -> list[list[int]]:
    """The arcs around each connected set that holds the source and leaves the rest connected."""
    import networkx as nx

    graph = nx.Graph(arcs)

    def filled(side: set[str]) -> frozenset[str]:
        rest = nx.node_connected_component(graph.subgraph(set(graph) - side), sink)
        return frozenset(graph) - rest

    sides = [filled({source})]
    seen = set(sides)
    for side in sides:
        for node in nx.node_boundary(graph, side) - {sink}:
            if (larger := filled({*side, node})) not in seen:
                seen.add(larger)
                sides.append(larger)
    return sorted(
        [index for index, (tail, head) in enumerate(arcs) if (tail in side) != (head in side)]
        for side in sides
    )
