"""Random plants with standby units and repair crews, and a chain that tracks each unit.

The chain is built from the definitions in the manual, and shares nothing with the library.
"""

import random
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.linalg import expm

import polystate as ps

RUNS, WAITS, FAILED = "runs", "waits", "failed"


@dataclass
class Plant:
    """`groups` maps names to model-file keys, and `crews` is a list of (size, names)."""

    groups: dict
    crews: list
    text: str
    value: object
    demand: int

    def system(self, folder):
        lines = ["[components]"]
        for name, keys in self.groups.items():
            pairs = (f"{k} = {v}" if type(v) is int else f'{k} = "{v}"' for k, v in keys.items())
            lines.append(f"{name} = {{ {', '.join(pairs)} }}")
        lines += ["[system]", 'type = "expression"', f'value = "{self.text}"']
        if self.crews:
            lines.append("[crews]")
        for number, (size, names) in enumerate(self.crews):
            lines.append(f"crew{number} = {{ size = {size}, repairs = {names} }}")
        (folder / "plant.toml").write_text("\n".join(lines))
        return ps.load(folder / "plant.toml")


def random_plant(seed, crews):
    draw = random.Random(seed)
    shared = [name for name in draw.sample("abc", 3) if draw.random() < 0.85] if crews else []
    groups = {}
    for name, most in zip("abc", (3, 3, 1), strict=True):
        keys = {"count": draw.randint(1, most), "capacity": draw.choice([10, 20])}
        keys |= {
            "failure_rate": Fraction(draw.randint(1, 9), 10),
            "repair_rate": draw.randint(1, 4),
        }
        if name == "a" or (name == "b" and draw.random() < 0.3):
            keys["running"] = draw.randint(1, keys["count"])
            keys["standby_rate"] = Fraction(draw.randint(0, 2), 10)
            keys["start_failure"] = Fraction(draw.randint(0, 3), 4)
        if name not in shared and draw.random() < 0.4:
            keys["crews"] = draw.randint(1, 2)
        groups[name] = keys
    shapes = [
        ("min(sum(a), sum(b)) + sum(c)", lambda a, b, c: min(sum(a), sum(b)) + sum(c)),
        ("max(a, c) + min(a, b)", lambda a, b, c: max(a + c) + min(a + b)),
        (
            "if(atleast(2, a, b), 20, sum(c))",
            lambda a, b, c: 20 if np.count_nonzero(a + b) >= 2 else sum(c),
        ),
        (
            "if(exactly(1, ~a, ~b), 0, 10) + max(c)",
            lambda a, b, c: (0 if (a + b).count(0) == 1 else 10) + max(c),
        ),
    ]
    if not {"running", "crews"} & groups["b"].keys():
        shapes += [("min(sum(a, c), b_1 + sum(b))", lambda a, b, c: min(sum(a + c), b[0] + sum(b)))]
    cut = draw.choice([1, 3, 3])
    teams = [(draw.randint(1, 2), names) for names in (shared[:cut], shared[cut:]) if names]
    return Plant(groups, teams, *draw.choice(shapes), draw.choice([10, 20]))


class UnitChain:
    """A state has, for each group, what each of its units does."""

    def __init__(self, plant):
        self.plant = plant
        start = tuple(
            tuple(RUNS if unit < _places(keys) else WAITS for unit in range(keys["count"]))
            for keys in plant.groups.values()
        )
        self.states, moves = [start], []
        numbers = {start: 0}
        for state in self.states:
            for target, rate in self._moves(state):
                if target not in numbers:
                    numbers[target] = len(self.states)
                    self.states.append(target)
                moves.append((numbers[state], numbers[target], float(rate)))
        self.generator = np.zeros((len(self.states),) * 2)
        for source, target, rate in moves:
            self.generator[source, target] += rate
            self.generator[source, source] -= rate
        self.values = np.array([self._value(state) for state in self.states])
        self.works = self.values >= plant.demand

    def shares(self, time=None):
        if time is not None:
            return expm(self.generator * time)[0]
        equations = self.generator.T.copy()
        equations[0] = 1
        return np.linalg.solve(equations, np.eye(len(equations))[0])

    def distribution(self, time=None):
        shares = self.shares(time)
        return {int(value): shares[self.values == value].sum() for value in set(self.values)}

    def frequency(self):
        return self.shares()[self.works] @ self.generator[self.works][:, ~self.works].sum(axis=1)

    def mttf(self):
        if not self.works[0] or self.works.all():
            return np.inf if self.works[0] else 0
        inside = self.generator[self.works][:, self.works]
        return np.linalg.solve(-inside, np.ones(len(inside)))[0]

    def _value(self, state):
        operands = []
        for units, keys in zip(state, self.plant.groups.values(), strict=True):
            if {"running", "crews"} & keys.keys():
                filled = [place < units.count(RUNS) for place in range(_places(keys))]
            else:
                filled = [unit == RUNS for unit in units]
            operands.append([keys["capacity"] * one for one in filled])
        return self.plant.value(*operands)

    def _moves(self, state):
        failed = {n: units.count(FAILED) for n, units in zip(self.plant.groups, state, strict=True)}
        served = {n: min(failed[n], keys.get("crews", 99)) for n, keys in self.plant.groups.items()}
        for free, names in self.plant.crews:
            for name in names:
                served[name] = min(failed[name], free)
                free -= served[name]
        for at, (name, keys) in enumerate(self.plant.groups.items()):
            attention = Fraction(served[name], failed[name] or 1)
            for units, rate in _unit_moves(state[at], keys, attention):
                if rate:
                    yield (*state[:at], units, *state[at + 1 :]), rate


def _places(keys):
    return keys.get("running", keys["count"])


def _set(units, unit, mode):
    return (*units[:unit], mode, *units[unit + 1 :])


def _unit_moves(units, keys, attention):
    for unit, mode in enumerate(units):
        if mode == FAILED:
            room = units.count(RUNS) < _places(keys)
            yield _set(units, unit, RUNS if room else WAITS), keys["repair_rate"] * attention
        elif mode == WAITS:
            yield _set(units, unit, FAILED), keys.get("standby_rate", 0)
        else:
            after, rate = _set(units, unit, FAILED), keys["failure_rate"]
            while WAITS in after:
                tried, refusal = after.index(WAITS), keys["start_failure"]
                yield _set(after, tried, RUNS), rate * (1 - refusal)
                after, rate = _set(after, tried, FAILED), rate * refusal
            yield after, rate
