"""The papers' methods on the minimal vectors of a 33-arc network, against the engine."""

import csv
import math
import random
import tomllib
import warnings
from functools import partial

import polystate as ps
from benchmarks.harness import Comparison, Side, beside_first_release, data_file


def comparisons(data):
    def sides(count, *methods):
        solve = Side("solve", partial(_solve, data, count))
        return [solve, *(Side(f"derive {m}", partial(_derive, data, count, m)) for m in methods)]

    # Inclusion-exclusion doubles with each vector, so it gets as many as it can do in seconds.
    plain = Side("plain inclusion-exclusion, floats only", partial(_plain, data, 18))
    yield Comparison("18 vectors", [*sides(18, "rsdp", "inclusion-exclusion"), plain])
    yield Comparison("500 vectors", sides(500, "rsdp", "disjoint"))
    yield Comparison("3,596 vectors", sides(3596, "shannon", "auto"))
    for name, work in {
        "disjoint, 500 vectors": partial(_derive, data, 500, "disjoint"),
        "disjoint, 100 generated vectors": partial(_generated, None),
        "disjoint, stopping at 100,000 terms": partial(_generated, 100_000),
    }.items():
        yield Comparison(name, beside_first_release(Side("derive", work)))


def _first_vectors(data, count):
    """Each side starts from the same probabilities and rows in memory, with nothing built."""
    model = tomllib.loads(data_file(data, "bench/vectors-hebei.toml").read_text(encoding="utf-8"))
    with data_file(data, "bench/vectors-hebei.csv").open(encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file)
    laws = {name: model["components"][name] for name in names}
    return laws, [list(map(int, row)) for row in rows[:count]]


def _system(data, count):
    laws, paths = _first_vectors(data, count)
    return ps.System.from_vectors([ps.Component(*law) for law in laws.items()], paths=paths)


def _solve(data, count):
    system = _system(data, count)
    return lambda: system.solve().reliability


def _derive(data, count, method):
    system = _system(data, count)
    warnings.simplefilter("ignore", ps.Notice)
    return lambda: system.derive(method).probability


def _generated(most_terms):
    """Random vectors over 24 components of three states, which need no data file."""
    rng = random.Random(1)
    parts = [ps.Component(f"x{i}", [0.05, 0.25, 0.7]) for i in range(24)]
    paths = [[rng.choice([0, 1, 2]) for _ in parts] for _ in range(100)]
    system = ps.System.from_vectors(parts, paths=paths)
    warnings.simplefilter("ignore", ps.Notice)

    def work():
        try:
            return system.derive("disjoint", max_terms=most_terms).probability
        except ps.LimitError:
            if most_terms is None:
                raise
            return None

    return work


def _plain(data, count):
    """The number alone: no formula and no fractions. Each intersection extends an earlier one."""
    laws, paths = _first_vectors(data, count)
    tails = [[sum(row[value:]) for value in range(len(row))] for row in laws.values()]

    def union(floor, first):
        total = 0.0
        for place in range(first, len(paths)):
            both = list(map(max, floor, paths[place]))
            total += math.prod(map(list.__getitem__, tails, both)) - union(both, place + 1)
        return total

    return lambda: union([0] * len(tails), 0)
