"""k-out-of-n systems from the file, beside relibmss and plain NumPy tables."""

import random
import tomllib
from functools import partial
from pathlib import Path

import numpy as np

import polystate as ps
from benchmarks.harness import Comparison, Side, beside_first_release, written


def comparisons(data):
    for name, peer in (
        ("k-out-of-100", relibmss),
        ("k-out-of-200", relibmss),
        ("weighted-1000", shifted_adds),
    ):
        sides = [
            Side("polystate", partial(ours, data, name)),
            Side(PEERS[peer], partial(peer, data, name)),
        ]
        yield Comparison(name, sides)
    thousand = Side("polystate", partial(ours, data, "k-out-of-1000"))
    yield Comparison("k-out-of-1000", beside_first_release(thousand))
    yield Comparison(
        "200 components, 4 falling levels", beside_first_release(Side("polystate", falling))
    )
    sides = [
        Side(f"{n // 2:,} of {n:,}", partial(binary, n), repeats=100_000 // n)
        for n in (1000, 10_000, 100_000)
    ]
    yield Comparison("binary k-out-of-n, from Python", sides, tolerance=None)


def model_file(data, name):
    """The model of that name under ``--data``, or else a seeded one of the same kind and size."""
    if data and (path := data / "bench" / f"{name}.toml").exists():
        return written(path.read_text(encoding="utf-8"))
    kind, _, size = name.rpartition("-")
    n, chance = int(size), random.Random(0)

    def probabilities(*ranges):
        counts = [chance.randint(*ends) for ends in ranges]
        return [count / 1000 for count in (*counts, 1000 - sum(counts))]

    if kind == "weighted":
        sizes = [chance.randint(10, 400) for _ in range(n)]
        laws = [
            f"{{ values = {[0, s // 2, s]}, probabilities = {probabilities((10, 80), (10, 80))} }}"
            for s in sizes
        ]
        rule = f'rule = "weighted"\nk = {sum(sizes) * 9 // 10}'
    else:
        laws = [probabilities((30, 70), (70, 130), (200, 300)) for _ in range(n)]
        rule = f"k = {[n * percent // 100 for percent in (93, 83, 60)]}"
    components = "".join(f"x{i} = {law}\n" for i, law in enumerate(laws))
    return written(f'[components]\n{components}[system]\ntype = "k-out-of-n"\n{rule}\n')


def ours(data, name):
    file = model_file(data, name)
    return lambda: list(ps.load(file.name).solve().distribution.values())


def falling():
    """Five states of about equal probability, and each k at the mean of its count."""
    chance = random.Random(0)
    rows = [[chance.randint(140, 260) for _ in range(5)] for _ in range(200)]
    parts = [ps.Component(f"x{i}", row, normalize=True) for i, row in enumerate(rows)]
    return lambda: list(
        ps.System.k_out_of_n([160, 120, 80, 40], parts).solve().distribution.values()
    )


def binary(n):
    def work():
        components = [ps.Component(f"x{i}", 0.45 + i % 100 / 1000) for i in range(n)]
        return ps.System.k_out_of_n(n // 2, components).solve().reliability

    return work


def relibmss(data, name):
    import relibmss

    file = model_file(data, name)

    def work():
        model = tomllib.loads(Path(file.name).read_text(encoding="utf-8"))
        context = relibmss.MDD()
        variables = [context.defvar(name, len(row)) for name, row in model["components"].items()]
        one, zero = context.const(1), context.const(0)
        met, tails = [], [1.0]
        for level, k in enumerate(model["system"]["k"], 1):
            counts = [(x >= context.const(level)).ifelse(one, zero) for x in variables]
            while len(counts) > 1:
                pairs = [counts[i : i + 2] for i in range(0, len(counts), 2)]
                counts = [sum(rest, first) for first, *rest in pairs]
            met = [context.And([*met, counts[0] >= context.const(k)])]
            tails.append(met[0].prob(model["components"], [True]))
        return -np.diff([*tails, 0.0])

    return work


def shifted_adds(data, name):
    file = model_file(data, name)

    def work():
        model = tomllib.loads(Path(file.name).read_text(encoding="utf-8"))
        table = np.ones(1)
        for component in model["components"].values():
            before, table = table, np.zeros(len(table) + component["values"][-1])
            for value, chance in zip(component["values"], component["probabilities"], strict=True):
                table[value : value + len(before)] += chance * before
        k = model["system"]["k"]
        return [table[:k].sum(), table[k:].sum()]

    return work


PEERS = {
    relibmss: "relibmss",
    shifted_adds: "NumPy, shifted adds",
}
