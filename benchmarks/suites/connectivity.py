"""Connectivity, as whole commands from a table of links in no helpful order."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.grids import grid_arcs
from benchmarks.harness import Comparison, Side, data_file

ALL, UP = "--all-terminals", 0.9


def comparisons(data: Path | None) -> Iterator[Comparison]:
    # The unreliabilities are from an independent sweep over partitions, without reductions.
    sides = [
        on_grid(11, ALL),
        Side("graphillion, set of subgraphs", partial(by_graphillion, 11, as_set=True)),
        Side("graphillion, reliability()", partial(by_graphillion, 11, as_set=False)),
    ]
    yield Comparison("grid 11×11, all terminals", sides, expected=0.09126333811185493)
    yield Comparison("grid 12×12, all terminals", [on_grid(12, ALL)], expected=0.09699726486196328)
    corners = on_grid(12, "--terminal", "n0", "--terminal", "n143")
    yield Comparison("grid 12×12, two corners", [corners], expected=0.024338369729632083)
    whole = Side("polystate", partial(on_kdl, data))
    yield Comparison("Kdl, all terminals", [whole], expected=0.5800724677333277)
    each = Side("polystate", partial(on_kdl, data, "--source", "n0", "--by-node"))
    yield Comparison("Kdl, 754 nodes by node", [each], expected=0.002293955714099008)


def on_grid(side: int, *flags: str) -> Side:
    return Side("polystate", partial(solve_grid, side, *flags))


def solve_grid(side: int, *flags: str):
    folder = tempfile.TemporaryDirectory()
    rows = "".join(f"{tail},{head}\n" for tail, head in grid_arcs(side, side))
    Path(folder.name, "links.csv").write_text(f"from,to\n{rows}", encoding="utf-8")
    return lambda: solved(Path(folder.name, "links.csv"), UP, *flags)["unreliability"]


def on_kdl(data: Path | None, *flags: str):
    path = data_file(data, "bench/kdl.csv")

    def work():
        answer = solved(path, 0.99, ALL, *flags)
        return (answer["nodes"]["n753"] if flags else answer)["unreliability"]

    return work


def solved(path: Path, availability: float, *flags: str):
    options = ["--availability", str(availability), "--json", *flags]
    command = [sys.executable, "-m", "polystate", "solve", path, *options]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def by_graphillion(side: int, *, as_set: bool):
    """It is given the links by diagonals, which beats rows, and its start-up is not timed."""
    from graphillion import GraphSet

    links = [(int(tail[1:]), int(head[1:])) for tail, head in grid_arcs(side, side)]
    links.sort(key=lambda link: (sum(divmod(link[0], side)), link))
    nodes, chances = list(range(side * side)), dict.fromkeys(links, UP)

    def work():
        GraphSet.set_universe(links, traversal="as-is")
        if as_set:
            return 1 - GraphSet.connected_components(nodes).probability(chances)
        return 1 - GraphSet.reliability(chances, nodes)

    return work
