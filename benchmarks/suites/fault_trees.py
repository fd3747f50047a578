"""The Aralia fault trees, from the file to the top event's probability, beside SCRAM."""

import re
import shutil
import subprocess
from functools import partial
from importlib.resources import files
from statistics import geometric_mean
from time import perf_counter

import polystate as ps
from benchmarks.harness import (
    Comparison,
    OwnTime,
    Side,
    UnavailableError,
    beside_first_release,
    data_file,
)

SCRAM = "scram --bdd --probability true -l 1"
# SCRAM prints six digits.
TOLERANCE = 1e-5
MIDDLE_SECONDS = (0.02, 1)


def comparisons(data):
    middle = middle_trees(data)
    for name, trees in (
        (f"geometric mean of {len(middle)} trees that take SCRAM 0.02 to 1 s", middle),
        ("cea9601", ["cea9601"]),
    ):
        sides = beside_first_release(Side("polystate", partial(ours, data, trees)))
        sides.append(Side(f"{SCRAM}, less its start-up", partial(scram, data, trees)))
        yield Comparison(name, sides, tolerance=TOLERANCE)
    sides = [Side("polystate", partial(likeliest, data, "edfpa14b"))]
    yield Comparison("the 100 likeliest cut sets of edfpa14b, once solved", sides, tolerance=None)


def path_of(data, tree):
    return data_file(data, f"data/aralia/{tree}.xml")


def some(trees):
    if not trees:
        raise UnavailableError("needs scram, and data/aralia under --data")
    return trees


def best_of(runs, work, *arguments):
    """The least time of some runs, and the answer."""
    times = []
    while len(times) < runs and sum(times) < 1:
        started = perf_counter()
        answer = work(*arguments)
        times.append(perf_counter() - started)
    return min(times), answer


def mean_time(results):
    times, answers = zip(*results, strict=True)
    return OwnTime(geometric_mean(times), answers)


def ours(data, trees):
    paths = [path_of(data, tree) for tree in some(trees)]

    def solved(path):
        return ps.load(path).solve().unreliability

    return lambda: mean_time(best_of(5, solved, path) for path in paths)


def scram(data, trees):
    paths, start_up = [path_of(data, tree) for tree in some(trees)], scram_start_up()

    def work():
        results = (best_of(5, by_scram, path) for path in paths)
        return mean_time((max(seconds - start_up, 1e-3), answer) for seconds, answer in results)

    return work


def by_scram(path, *options, timeout=None):
    command = [*SCRAM.split(), *options, path]
    report = subprocess.run(command, check=True, capture_output=True, text=True, timeout=timeout)
    return float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report.stdout)[1])


def scram_start_up():
    if not shutil.which("scram"):
        raise UnavailableError("needs scram")
    return best_of(9, by_scram, files("polystate") / "examples" / "cooling.xml", "--ccf", "true")[0]


def middle_trees(data):
    try:
        paths, start_up = sorted(data_file(data, "data/aralia").glob("*.xml")), scram_start_up()
    except UnavailableError:
        return []
    least, most = (start_up + seconds for seconds in MIDDLE_SECONDS)
    found = []
    for path in paths:
        try:
            seconds, _ = best_of(3, partial(by_scram, timeout=1.5 * most), path)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            continue
        if least <= seconds <= most:
            found.append(path.stem)
    return found


def likeliest(data, tree):
    system = ps.load(path_of(data, tree))
    system.solve()
    return lambda: system.minimal_cuts(most_likely=100).probabilities
