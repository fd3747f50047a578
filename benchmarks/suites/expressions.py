"""The cost of starting the command, and how a series system scales."""

import functools
import operator
import subprocess
import sys
from dataclasses import replace
from functools import partial
from importlib.resources import files

import polystate as ps
from benchmarks.harness import Comparison, Side, beside_first_release


def comparisons(data):
    sides = [Side('python -c "import numpy"', partial(python, "-c", "import numpy"))]
    for name in ("delivery-vectors", "delivery-expression", "delivery-network"):
        path = files("polystate") / "examples" / f"{name}.toml"
        command = partial(python, "-m", "polystate", "solve", str(path))
        sides.append(Side(f"polystate solve {name}.toml", command))
    sides.append(replace(sides[-1], name="the same, first release", first_release=True))
    yield Comparison("a whole command", sides, tolerance=None)
    sides = [
        Side(f"{n:,} components", partial(series, n), repeats=max(100_000 // n, 1))
        for n in (10_000, 100_000)
    ]
    yield Comparison("series, from Python", sides, tolerance=None)
    for name, width in (("a series of 100,000", 1), ("a series of 50,000 parallel pairs", 2)):
        sides = beside_first_release(Side("polystate", partial(compiled, 100_000, width)))
        yield Comparison(f"compiling {name}", sides)


def compiled(n, width):
    from polystate.engine.budget import start
    from polystate.engine.compiled import Compiled
    from polystate.model.construction import expression_model

    parts = [ps.Component(f"x{i}", 0.999999) for i in range(n)]
    groups = (functools.reduce(operator.or_, parts[i : i + width]) for i in range(0, n, width))
    model = expression_model(functools.reduce(operator.and_, groups))
    return lambda: Compiled(model).computation(start()).stages[-1].size


def python(*arguments):
    def work():
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)

    return work


def series(n):
    def work():
        components = [ps.Component(f"x{i}", 0.999999) for i in range(n)]
        return ps.System(functools.reduce(operator.and_, components)).solve().reliability

    return work
