"""The cost of starting the command, and how a series system scales."""

import functools
import operator
import subprocess
import sys
from functools import partial

import polystate as ps
from benchmarks.harness import Comparison, Side
from polystate.system.loading import example_path


def comparisons(data):
    sides = [Side('python -c "import numpy"', partial(python, "-c", "import numpy"))]
    for name in ("delivery-vectors", "delivery-expression", "delivery-network"):
        command = partial(python, "-m", "polystate", "solve", str(example_path(name)))
        sides.append(Side(f"polystate solve {name}.toml", command))
    yield Comparison("a whole command", sides, tolerance=None)
    sides = [
        Side(f"{n:,} components", partial(series, n), repeats=max(100_000 // n, 1))
        for n in (10_000, 100_000, 1_000_000)
    ]
    yield Comparison("series, from Python", sides, tolerance=None)


def python(*arguments):
    def work():
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)

    return work


def series(n):
    def work():
        components = [ps.Component(f"x{i}", 0.999999) for i in range(n)]
        return ps.System(functools.reduce(operator.and_, components)).solve().reliability

    return work
