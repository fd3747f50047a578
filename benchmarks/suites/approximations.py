"""Bounds and sampling, on models that are too large to solve or fail too seldom to be seen."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import polystate as ps
from benchmarks.grids import COMMON, RARE, grid_arcs, grid_model
from benchmarks.harness import Comparison, Side, data_file, written

SAMPLES = 1_000_000
NETWORKX_SAMPLES = 1000
RARE_SAMPLES = 100_000
SEEDS = 20
# The tolerance is relative, and the unreliability of these grids is a little over 0.1.
TOLERANCE_FOR_A_GAP_OF_1E_3 = 0.009


def comparisons(data: Path | None) -> Iterator[Comparison]:
    grid, wide = (partial(loaded, grid_model(size, size)) for size in (8, 14))
    yield Comparison(
        "grid 8×8, bounds within 1e-3",
        [
            Side("bounds", partial(bounding, grid, TOLERANCE_FOR_A_GAP_OF_1E_3, 1e-3)),
            Side("a million samples", partial(sampling, grid, SAMPLES)),
        ],
        tolerance=0.02,
    )
    yield Comparison(
        "grid 14×14, bounds within 1e-2",
        [Side("bounds", partial(bounding, wide, 0.09, 1e-2))],
    )
    scale = SAMPLES / NETWORKX_SAMPLES
    yield Comparison(
        "grid 8×8, a million samples",
        [
            Side("one thread", partial(sampling, grid, SAMPLES, threads=1)),
            Side("all cores", partial(sampling, grid, SAMPLES)),
            Side("NetworkX maximum_flow_value, 1,000 scaled", partial(by_networkx, False), scale),
            Side("NetworkX Edmonds-Karp with cutoff, the same", partial(by_networkx, True), scale),
        ],
        # The error of a thousand samples is a tenth of the unreliability.
        tolerance=0.3,
    )
    yield rare_comparison()
    tree = partial(tree_file, data, "data/aralia/nus9601.xml")
    yield Comparison(
        "fault tree nus9601",
        [
            Side("bounds within 2%", partial(bounding, tree, 0.02, 1)),
            Side("a million samples", partial(sampling, tree, SAMPLES)),
        ],
        tolerance=0.02,
    )
    yield Comparison(
        "grid 14×14, ended by a limit of 500 MB", [Side("exact", partial(ending, wide))]
    )


def rare_comparison() -> Comparison:
    """The error is the root mean square over some seeds."""
    rare = partial(loaded, grid_model(8, 5, probabilities=RARE))
    system = rare()
    exact = system.solve().unreliability
    error = statistics.fmean(
        (system.solve(method="sample", samples=RARE_SAMPLES, seed=seed).unreliability - exact) ** 2
        for seed in range(SEEDS)
    )
    return Comparison(
        f"grid 8×5, unreliability 3e-9, to an error of {error**0.5 / exact:.1e} of it",
        [
            Side(f"{RARE_SAMPLES:,} samples", partial(sampling, rare, RARE_SAMPLES)),
        ],
        tolerance=0.1,
        expected=exact,
    )


def loaded(text: str) -> ps.System:
    with written(text) as file:
        return ps.load(file.name)


def tree_file(data: Path | None, name: str) -> ps.System:
    return ps.load(data_file(data, name))


def bounding(load, tolerance: float, widest_gap: float):
    system = load()

    def work():
        found = system.solve(method="bounds", tolerance=tolerance, limits=ps.Limits(time=60)).bounds
        low, high = found.unreliability
        assert found.converged and high - low <= widest_gap, found  # noqa: PT018
        return (low + high) / 2

    return work


def sampling(load, samples: int, threads: int | None = None):
    system, limits = load(), ps.Limits(threads=threads)
    return lambda: system.solve(method="sample", samples=samples, limits=limits).unreliability


def ending(load):
    system = load()

    def work():
        try:
            system.solve(limits=ps.Limits(memory=500e6))
        except ps.LimitError:
            return
        raise AssertionError("the limit was not reached")

    return work


def by_networkx(tuned: bool):
    """As a user would write it, or with the quickest options. Drawing the states is not timed."""
    import networkx as nx

    arcs = grid_arcs(8, 8)
    graph = nx.Graph(arcs)
    states = np.random.default_rng(0).choice(len(COMMON), (NETWORKX_SAMPLES, len(arcs)), p=COMMON)
    edges = [graph.edges[arc] for arc in arcs]
    options = {"flow_func": nx.flow.edmonds_karp, "cutoff": 3} if tuned else {}

    def work():
        failures = 0
        for state in states.tolist():
            for edge, capacity in zip(edges, state, strict=True):
                edge["capacity"] = capacity
            failures += nx.maximum_flow_value(graph, "n0", "n63", **options) < 3
        return failures / NETWORKX_SAMPLES

    return work
