"""The searches, held against trying every design."""

import random
from fractions import Fraction
from itertools import product

import design_oracle as oracle
import numpy as np
import pytest

import polystate as ps
from polystate.analysis.design import variant
from polystate.analysis.design.batches import BatchSearch
from polystate.engine.budget import Budget
from polystate.engine.design import DiagramSearch

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


@pytest.fixture(params=["diagrams", "batches"])
def method(request, monkeypatch):
    monkeypatch.setattr(variant, "_FEW_DESIGNS", 0)
    if request.param == "batches":
        monkeypatch.setattr(variant, "_MOST_DIAGRAM_BYTES", 0)


def loss_of(figures):
    return -figures.mean if figures.unreliability is None else figures.unreliability


def check_questions(system, designs, losses, budget, **settings):
    """The best design, the front and a target, where the designs have these losses."""
    known = {
        tuple(oracle.names_of(design).items()): (oracle.spent(design, "cost"), loss)
        for design, loss in zip(designs, losses, strict=True)
        if oracle.fits(design, budget)
    }
    if not known:
        with pytest.raises(ps.InfeasibleError, match="no design fits"):
            system.optimize(**settings)
        return None

    def check(found, wanted):
        cost, loss = known[tuple(found.choices.items())]
        assert cost == found.resources["cost"] == wanted[0]
        assert [loss, loss_of(found)] == pytest.approx([wanted[1]] * 2, rel=1e-10, abs=1e-14)

    front = oracle.front(known.values())
    best = system.optimize(**settings)
    assert best.optimal
    check(best, front[-1])
    for found, wanted in zip(system.optimize(front=True, **settings).front, front, strict=True):
        check(found, wanted)
    middle = front[len(front) // 2]
    target = system.two_valued - Fraction(middle[1]) - Fraction(1, 10**13)
    check(
        system.optimize(target=max(target, 0) if system.two_valued else target, **settings), middle
    )
    built = system.with_design(best).solve(**settings)
    assert loss_of(built) == pytest.approx(loss_of(best), rel=1e-10, abs=1e-14)
    return best


@pytest.mark.parametrize("seed", range(24))
def test_every_question_agrees_with_the_definitions(seed, method):
    keys = oracle.random_problem(seed)
    designs = oracle.every_design(keys["design"]["choices"])
    losses = [oracle.loss(keys, design) for design in designs]
    best = check_questions(ps.load(keys), designs, losses, keys["design"]["budget"])
    if best:
        assert loss_of(best.baseline) == pytest.approx(oracle.loss(keys, {}), abs=1e-12)


def arcs(**more):
    ends = ["sa", "sb", "ab", "at", "bt", "bu"]
    return [{"name": name, "from": name[0], "to": name[1], "capacity": 2, **more} for name in ends]


RATES = {"mtbf": 90, "mttr": 20}
PARTS = dict.fromkeys(["sa", "ab", "bt"], RATES)
FLOW = {"type": "network", "arcs": arcs(**RATES), "sources": ["s"]}
RANDOM = {"values": [1, 2], "probabilities": [0.3, 0.7]}
PLANT = {
    "sa": RATES | {"capacity": 2, "count": 3, "running": 2},
    "ab": RATES | {"capacity": 2, "count": 2},
    "bt": RATES | {"capacity": 3},
}
PLANT_VALUE = {"type": "expression", "value": "min(sum(sa), sum(ab), bt)"}
KINDS = {
    "flow": {"system": FLOW | {"sinks": ["t"]}},
    "random demands": {"system": FLOW | {"sinks": {"t": RANDOM, "u": RANDOM}}},
    "storms": {
        "system": FLOW | {"sinks": {"t": 2, "u": 1}},
        "cases": [
            {"probability": 0.7, "sinks": {"t": 3}},
            {"probability": 0.3, "components": {"sa": {"mttr": 99}, "sb": {"capacity": 1}}},
        ],
    },
    "areas": {
        "system": FLOW | {"sinks": {"t": 2, "u": 1}},
        "cases": [{"duration": 1, "sinks": {"t": n % 4, "u": n // 4}} for n in range(1, 12)],
    },
    "delivery": {
        "system": FLOW
        | {
            "type": "delivery",
            "arcs": arcs(**RATES, cost=1),
            "sinks": {"t": 2, "u": 1},
            "budget": 7,
        }
    },
    "connectivity": {"system": {"type": "connectivity", "arcs": arcs(**RATES), "terminals": "all"}},
    "k-out-of-n": {"components": PARTS, "system": {"type": "k-out-of-n", "k": 2}},
    "weighted": {"components": PLANT, "system": {"type": "k-out-of-n", "k": 8, "rule": "weighted"}},
    "table": {"components": PARTS, "system": {"type": "table", "values": [0, 3, 1, 0, 2, 1, 5, 2]}},
    "vectors": {
        "components": PARTS,
        "system": {"type": "vectors", "paths": [[1, 1, 0], [0, 0, 1]]},
    },
    "failure": {
        "components": PARTS,
        "system": {"type": "expression", "failure": "~sa & ab > 0 | ~bt"},
    },
    "standby": {"components": PLANT, "system": PLANT_VALUE},
    "crews": {
        "components": PLANT,
        "system": PLANT_VALUE | {"demand": 3},
        "crews": {"fitters": {"size": 1, "repairs": ["bt", "ab"]}},
    },
}


@pytest.mark.parametrize("kind", KINDS)
def test_upgrades_of_every_kind_of_system_agree_with_solving_each_design(kind, method, tmp_path):
    draw, keys = random.Random(kind), KINDS[kind]
    choices = []
    for name in PARTS:
        changes = [{"mtbf": draw.randint(60, 300)}, draw.choice([{"mttr": 8}, {"capacity": 3}])]
        if keys.get("components") is PLANT and name != "bt":
            changes[1] = {"count": 4}
        offers = [{"name": str(n), **c, "cost": draw.randint(1, 9)} for n, c in enumerate(changes)]
        choices.append({"component": name, "options": offers})
    system = ps.load(keys | {"design": {"budget": 12, "choices": choices}})
    time = draw.choice([None, 30])

    def solved(design):
        changes = {
            name: dict(list(taken[0].items())[1:-1]) for name, taken in design.items() if taken
        }
        return loss_of(system.amended(changes).solve(time=time))

    designs = oracle.every_design(choices)
    best = check_questions(system, designs, map(solved, designs), {"cost": 12}, time=time)
    system.with_design(best).save(tmp_path / "best.toml")
    assert ps.load(tmp_path / "best.toml").solve(time=time).mean == pytest.approx(best.mean)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "crews"])
def test_builds_in_every_kind_of_system_agree_with_solving_each_design(kind, method, tmp_path):
    keys = KINDS[kind]
    offers = [{"name": "A", "mttr": 40, "cost": 2}, {"name": "B", "mtbf": 200, "cost": 3}]
    combine = "max" if keys.get("components") is PARTS else "sum"
    choices = [{"component": "bt", "units": [1, 2], "combine": combine, "options": offers}]
    system = ps.load(keys | {"design": {"choices": choices}})
    capacity = system.components["bt"].values[1]

    def solved(design):
        first, second, *_ = [{"A": 9 / 13, "B": 10 / 11}[u["name"]] for u in design["bt"]] + [0]
        none, both = (1 - first) * (1 - second), first * second
        law = {
            "values": [0, capacity, 2 * capacity],
            "probabilities": [none, 1 - none - both, both],
        }
        return loss_of(system.amended({"bt": law if combine == "sum" else 1 - none}).solve())

    designs = oracle.every_design(choices)
    best = check_questions(system, designs, map(solved, designs), {})
    system.with_design(best).save(tmp_path / "best.toml")
    assert ps.load(tmp_path / "best.toml").solve().mean == pytest.approx(best.mean)


def many_upgrades(seed, count=14):
    """Random path sets, prices with every digit of a float, and the figures of each design."""
    draw = random.Random(seed)
    parts = [ps.Component(f"c{n}", draw.uniform(0.5, 0.8)) for n in range(count)]
    paths = [[int(draw.random() < 0.4) for _ in parts] for _ in range(30)]
    system = ps.System.from_vectors(parts, paths=[path for path in paths if sum(path) > 3])
    offers = [
        {"availability": draw.uniform(0.8, 1), "cost": 10 ** draw.uniform(-2, 0) * 3}
        | {"weight": draw.uniform(0, 1e3), "volume": draw.randint(1, 9)}
        for _ in parts
    ]
    budget = {"cost": 4, "weight": 3000, "volume": 35}
    taken = np.array(list(product([0, 1], repeat=count)))
    spent = {key: taken @ [offer[key] for offer in offers] for key in budget}
    fits = np.all([spent[key] <= limit for key, limit in budget.items()], axis=0)
    chances = {
        part.name: np.where(bought, offer["availability"], float(part.law.probabilities[1]))
        for part, offer, bought in zip(parts, offers, taken[fits].T, strict=True)
    }
    choices = [{"component": p.name, "options": [o]} for p, o in zip(parts, offers, strict=True)]
    return system, choices, budget, spent["cost"][fits], system.scenarios(chances).unreliability


@pytest.mark.parametrize("seed", range(4))
def test_the_front_under_three_resources_holds_on_coarse_grids(seed):
    system, choices, budget, costs, losses = many_upgrades(seed)
    front = system.optimize(choices, budget=budget, front=True).front
    wanted = oracle.front(zip(costs, losses, strict=True))
    found = [(float(design.resources["cost"]), design.unreliability) for design in front]
    assert np.array(found) == pytest.approx(np.array(wanted), rel=1e-11)


class Expiring:
    """A budget that runs out after so many checks."""

    def __init__(self, checks):
        self.checks = checks

    def check(self):
        self.checks -= 1
        if self.checks < 0:
            raise ps.LimitError("time is up", "time")


@pytest.mark.parametrize("checks", [1, 17, 25])
def test_when_time_runs_out_in_batches_the_bound_holds(checks, monkeypatch):
    system, choices, budget, _, losses = many_upgrades(0)
    branches, clock = BatchSearch._branches, Expiring(checks)
    monkeypatch.setattr(variant, "_MOST_DIAGRAM_BYTES", 0)
    monkeypatch.setattr(BatchSearch, "_branches", lambda *given: clock.check() or branches(*given))
    found = system.optimize(choices, budget=budget)
    assert not found.optimal
    assert 0 < found.bound.unreliability <= min(losses) <= found.unreliability * (1 + 1e-12)
    assert found.to_dict()["bound"] == found.bound.reliability
    assert "none does better than reliability" in found.to_text()


def test_when_time_runs_out_on_a_diagram_the_bound_holds(monkeypatch):
    system, choices, budget, _, losses = many_upgrades(1, 16)
    run = DiagramSearch.run

    def hurried(search, limits, worst, gain, real):
        run(search, limits, -1.0, gain, real)  # makes the tables
        return run(search, limits, worst, gain, Budget(0, 1 << 30, 1, lambda _: None))

    monkeypatch.setattr(DiagramSearch, "run", hurried)
    found = system.optimize(choices, budget=budget)
    assert not found.optimal
    assert 0 < found.bound.unreliability <= min(losses) <= found.unreliability * (1 + 1e-12)


def test_when_time_runs_out_with_a_target_the_bound_is_a_cost(monkeypatch):
    system, choices, budget, costs, losses = many_upgrades(2)
    goal, run, clock = np.quantile(losses, 0.05), DiagramSearch.run, Expiring(5)
    monkeypatch.setattr(DiagramSearch, "run", lambda *given: clock.check() or run(*given))
    found = system.optimize(choices, budget=budget, target=1 - goal)
    assert (found.optimal, found.unreliability <= goal) == (False, True)
    assert (
        0 < found.to_dict()["bound"] <= min(costs[losses <= goal]) <= found.resources["cost"] + 1e-9
    )
