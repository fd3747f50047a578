"""A year of hourly loads on one, two and three areas, beside gen-adequacy; and a million cases."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import polystate as ps
from benchmarks.harness import Comparison, Side, UnavailableError, data_file

# The IEEE Reliability Test System (1979): capacity, count and forced outage rate.
UNITS = (
    (12, 5, 0.02),
    (20, 4, 0.1),
    (50, 6, 0.01),
    (76, 4, 0.02),
    (100, 3, 0.04),
    (155, 4, 0.04),
    (197, 3, 0.05),
    (350, 1, 0.08),
    (400, 2, 0.12),
)
LOADS = "cases/planning/rts79-load.csv"
COMMANDS = {
    "one area": (("cases/rts79.toml", LOADS), (9.394175489454783, 1176.298460044823)),
    "two areas": (("bench/two-areas.toml",), (0.5311910528891391, 75.54170538109608)),
    "three areas": (("bench/three-areas.toml",), (0.138658237410103, 24.2685773138146)),
}


def comparisons(data):
    for name, (files, expected) in COMMANDS.items():
        sides = [Side("polystate", partial(command, data, files))]
        yield Comparison(f"{name}, 8,736 hours, whole command", sides, expected=expected)
    sides = [Side("polystate", partial(ours, data)), Side("gen-adequacy", partial(theirs, data))]
    # gen-adequacy puts the loads on a grid of 1 MW.
    yield Comparison("one area, 8,736 hours, without start-up", sides, tolerance=5e-3)
    sides = [
        Side(f"{hours:,} rows", partial(from_file, hours), repeats=1_000_000 // hours)
        for hours in (100_000, 1_000_000)
    ]
    yield Comparison("a load curve from CSV, every load different", sides, tolerance=None)


def command(data, files):
    model, *cases = (data_file(data, name) for name in files)
    words = [sys.executable, "-m", "polystate", "solve", model, "--shortfall", "--json"]
    words += ["--cases", *cases] if cases else []

    def work():
        found = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
        return found["loss_of_load"], found["unserved"]

    return work


def fleet():
    units = [
        ps.Component(f"u{size}_{i}", capacity=size, failure_probability=outage)
        for size, count, outage in UNITS
        for i in range(count)
    ]
    return ps.System(sum(units))


def hourly_loads(data):
    return np.loadtxt(data_file(data, LOADS), delimiter=",", skiprows=1, usecols=1)


def ours(data):
    loads = hourly_loads(data)
    fleet().with_cases(loads[:2]).solve(shortfall=True)  # for the imports

    def work():
        answer = fleet().with_cases(loads).solve(shortfall=True)
        return answer.loss_of_load, answer.unserved

    return work


def theirs(data):
    try:
        from gen_adequacy import Generator, SingleNodeSystem
    except ImportError:
        raise UnavailableError("needs gen-adequacy") from None
    loads = hourly_loads(data)

    def work():
        units = [Generator(size, 1 - outage, 1000, count) for size, count, outage in UNITS]
        system = SingleNodeSystem(units, loads)
        return system.lole(), system.epns() * len(loads)

    return work


def from_file(hours):
    loads = np.random.default_rng(0).uniform(1000, 2850, hours)
    folder = tempfile.TemporaryDirectory()
    np.savetxt(Path(folder.name, "load.csv"), loads, "%.6f", header="load", comments="")
    return lambda: fleet().with_cases(Path(folder.name, "load.csv")).solve(shortfall=True).unserved
