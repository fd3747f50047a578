"""The best design, as whole commands: redundancy allocation beside RePyability, and upgrades.

The peer's command imports this module, which therefore leaves polystate to its functions.
"""

import json
import random
import subprocess
import sys
import tomllib
from functools import partial
from itertools import pairwise

from benchmarks.harness import Comparison, Side, data_file, written

FYFFE = "cases/planning/fyffe.toml"
# The optima of Feng, Chen, Che and Chu (2025), doi:10.1287/ijoc.2024.0842.cd, by system and types.
REDUNDANCY = {
    (11, 2): (0.99371860172, 0.989402458694),
    (11, 3): (0.995755048907, 0.953870225271),
    (11, 4): (0.971011747233, 0.994211028614),
    (12, 2): (0.991358934192, 0.947776646972),
    (12, 3): (0.991762235027, 0.94220600093),
    (12, 4): (0.942197504971, 0.992764462999),
}


def comparisons(data):
    for (system, types), optima in REDUNDANCY.items():
        for seed, optimum in enumerate(optima, 1):
            name = f"bench/redundancy/system{system}-types{types}-seed{seed}.toml"
            side = Side("polystate optimize", partial(command, data, name))
            title = f"12 places: system {system}, {types} types, seed {seed}"
            yield Comparison(title, [side], expected=optimum)
    sides = [
        Side("polystate optimize", partial(command, data, FYFFE)),
        Side("RePyability, with its import", partial(peer_command, data)),
    ]
    yield Comparison("Fyffe's 14 places, as a command", sides)
    sides = [Side("polystate", partial(ours, data)), Side("RePyability", partial(peer, data))]
    yield Comparison("Fyffe's 14 places, the call alone", sides)
    coal = partial(command, data, "cases/planning/coal.toml", "--target", "0.99")
    side = Side("polystate optimize --target 0.99", coal)
    yield Comparison("coal supply, four demands", [side], expected=0.9921141163801598)
    for seed in (1, 2, 3):
        side = Side("polystate optimize", partial(reinforcement, data, seed))
        yield Comparison(f"IEEE 118, about 8 of 30 upgrades, seed {seed}", [side])


def proved(path, *options):
    words = [sys.executable, "-m", "polystate", "optimize", path, "--json", *options]
    found = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)
    assert found["optimal"]
    return found["reliability"]


def command(data, name, *options):
    return partial(proved, data_file(data, name), *options)


def reinforcement(data, seed):
    """A better law for each of 30 arcs, at a cost of 50 to 150, and 800 to spend."""
    import polystate as ps

    path, draw = data_file(data, "bench/ieee118.toml"), random.Random(seed)
    lines = [path.read_text(encoding="utf-8"), "[design]", "budget = 800", "choices = ["]
    for arc in draw.sample(list(ps.load(path).components), 30):
        better = f"probabilities = [0.01, 0.04, 0.15, 0.8], cost = {draw.randint(50, 150)}"
        lines.append(f'{{ component = "{arc}", options = [{{ {better} }}] }},')
    file = written("\n".join([*lines, "]"]))
    return lambda: proved(file.name)


def ours(data):
    import polystate as ps

    system = ps.load(data_file(data, FYFFE))
    return lambda: system.optimize().reliability


def peer(data):
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    design = tomllib.loads(data_file(data, FYFFE).read_text(encoding="utf-8"))["design"]
    options = {
        choice["component"]: [
            ComponentOption(one["name"], one["availability"], {k: one[k] for k in design["budget"]})
            for one in choice["options"]
        ]
        for choice in design["choices"]
    }
    diagram = NonRepairableRBD(
        list(pairwise(["in", *options, "out"])),
        {name: FixedEventProbability.from_params(0.1) for name in options},
    )
    search = partial(diagram.allocate_redundancy, options, budget=design["budget"], max_units=8)
    return lambda: search().reliability


def peer_command(data):
    peer(data)
    program = (
        "import pathlib, sys; from benchmarks.suites.design import peer; "
        "print(peer(pathlib.Path(sys.argv[1]))())"
    )
    words = [sys.executable, "-c", program, data]
    return lambda: float(subprocess.run(words, check=True, capture_output=True).stdout)
