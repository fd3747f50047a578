"""All that a program can rely on in the polystate that is installed.

At a release, record it: ``python tests/releases/surface.py > tests/releases/COMMIT.json``.
"""

import dataclasses
import inspect
import io
import json
import os
import re
import shlex
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import polystate as ps
from polystate import logic, plot
from polystate.cli.app import main

ONLY_RETURNED = (ps.Answer, logic.Literal, logic.Product, logic.SumOfProducts, logic.Variable)
TIMED = """
[components]
a = { failure_rate = 0.01 }
b = { observed = [2, 18] }
[system]
type = "expression"
success = "a & b"
"""
LINES = [
    "solve bridge.toml --exact",
    "solve bridge.toml --demand 3 --given a1=0 --time-limit 1m --memory-limit 1GB --threads 1",
    "solve bridge.toml --demand 3 --method bounds",
    "solve bridge.toml --method sample --samples 1000 --seed 1",
    "solve bridge.toml --demand 3 --method sample --samples 1000",
    "solve repaired.toml",
    "solve timed.toml --mttf",
    "solve timed.toml --time 0:100:2 --mttf",
    "solve timed.toml --time 10 --uncertainty --samples 100",
    "solve cooling.xml --time 100",
    "importance three-pipes.toml",
    "importance cooling.xml --time 100 --fussell-vesely",
    "vectors delivery-vectors.toml",
    "vectors cooling.xml --cuts",
    "vectors two-markets.toml --plans",
    "derive delivery-vectors.toml --method disjoint --steps --exact",
    "derive two-of-three.toml --method inclusion-exclusion --steps --time 100",
    "derive three-pipes.toml --method shannon",
    "derive two-of-three.toml --method all --time 100",
    "check three-pipes.toml",
    "check timed.toml --formula a|b",
    "map three-pipes.toml",
    "example",
]


def run(line):
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with redirect_stdout(out), redirect_stderr(io.StringIO()):
        try:
            main(shlex.split(line))
        except SystemExit as end:
            return end.code or 0, out.buffer.getvalue().decode()


def names():
    """Each public name; of a function, its parameters."""
    found = {}
    for module in (ps, logic, plot):
        for name in module.__all__:
            found |= _members(f"{module.__name__}.{name}", getattr(module, name))
    bridge, delivery = ps.example("bridge").with_demand(3), ps.example("two-markets")
    uncertain = ps.System(ps.Component("a", observed=[1, 9]))
    bounded, sampled = bridge.solve(method="bounds"), bridge.solve(method="sample", samples=99)
    results = {
        "bounds": bounded.bounds,
        "interval": sampled.interval,
        "sampling": sampled.sampling,
        "importance": bridge.importance(),
        "importance.component": bridge.importance().components["a1"],
        "scenarios": uncertain.scenarios({"a": [0.5]}),
        "uncertainty": uncertain.uncertainty(samples=9),
        "minimal_paths": bridge.minimal_paths(),
        "shipping_plan": next(iter(delivery.shipping_plans().values())),
        "derive": bridge.derive(),
        "derive.formula": bridge.derive().formula,
        "check": bridge.check(),
        "karnaugh_map": uncertain.karnaugh_map(),
    }
    for name, result in results.items():
        found |= _members(name, type(result), is_made_by_users=False)
    return found


def flags():
    """Those of each command."""
    commands = re.findall(r"^  (\w+)  ", run("--help")[1].partition("Commands:")[2], re.M)
    return {
        c: re.findall(r"^  (?:-\w, )?(--[\w-]+)", run(f"{c} --help")[1], re.M) for c in commands
    }


def outputs(files):
    """For each of `LINES`, in the current folder: the status, and the type of each JSON field."""
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    found = {}
    for line in LINES:
        status, text = run(f"{line} --json")
        found[line] = [f"status {status}", *sorted(set(_fields(json.loads(text), "")))]
    return found


def answers(files):
    """The mean of each model in the current folder."""
    return {name: ps.load(name).solve(time=100).mean for name in files}


def _members(name, thing, is_made_by_users=True):
    if not inspect.isclass(thing):
        return {name: _parameters(thing)}
    is_constructed = is_made_by_users and thing not in ONLY_RETURNED
    found = {name: _parameters(thing.__init__) if is_constructed else []}
    fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    for member in {*dir(thing), *fields} - set(dir(Exception)):
        if not member.startswith("_"):
            found[f"{name}.{member}"] = _parameters(getattr(thing, member, None))
    return found


def _parameters(function):
    if not (inspect.isfunction(function) or inspect.ismethod(function)):
        return []
    listed = []
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        position = "" if p.kind is p.KEYWORD_ONLY else f"{place}:"
        is_plain = isinstance(p.default, str | int | float | tuple | None)
        default = "" if p.default is p.empty else f"={p.default!r}" if is_plain else "=…"
        listed.append(f"{position}{'*' * (p.kind is p.VAR_POSITIONAL)}{p.name}{default}")
    return listed


def _fields(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _fields(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _fields(item, f"{path}[]")
    else:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


if __name__ == "__main__":
    files = {
        p.name: p.read_text("utf-8") for p in (Path(ps.__file__).parent / "examples").iterdir()
    }
    files |= {"timed.toml": TIMED, "repaired.toml": TIMED.replace("0.01", "0.01, repair_rate = 1")}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        record = {"names": names(), "flags": flags(), "outputs": outputs(files)}
        record |= {"files": files, "answers": answers(files)}
    parts = (
        f'"{part}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in sorted(rows.items()))
        for part, rows in record.items()
    )
    print("{" + "\n},\n".join(parts) + "\n}}")
