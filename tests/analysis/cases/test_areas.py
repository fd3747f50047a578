import itertools

import numpy as np
import pytest

import polystate as ps
from polystate.analysis.cases.areas import supplies
from polystate.engine.budget import start


@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize("has_table", [False, True])
@pytest.mark.parametrize("are_sources", [False, True])
def test_supplies_agree_with_a_sum_over_all_their_states(
    count, has_table, are_sources, monkeypatch
):
    monkeypatch.setattr(supplies, "uses_table", lambda sizes, *_: has_table and len(sizes) > 1)
    random, budget = np.random.default_rng(count), start()
    amounts = [np.sort(np.append(0, random.choice(range(1, 9), 3, False))) for _ in range(count)]
    chances = [random.dirichlet([1] * 4) for _ in amounts]
    sets = np.array(list(itertools.product([0, 1], repeat=count)))
    if are_sources:
        needs = np.maximum(sets @ random.uniform(0, 11, (count, 60)) - random.uniform(-1, 5, 60), 0)
    else:
        raw = np.maximum(random.uniform(-4, 9, (len(sets), 60)), 0)
        needs = np.array([raw[(sets <= some).all(axis=1)].max(axis=0) for some in sets])
    needs[:, :20] = needs[:, :20].round()
    risk = shortfall = 0
    for states in itertools.product(range(4), repeat=count):
        picked = [(a[s], p[s]) for a, p, s in zip(amounts, chances, states, strict=True)]
        gaps = (needs - (sets @ [amount for amount, _ in picked])[:, None]).max(axis=0)
        weight = np.prod([chance for _, chance in picked])
        risk, shortfall = risk + weight * (gaps > 0), shortfall + weight * gaps
    every = supplies.Supplies(list(map(supplies.Supply, amounts, chances)), 60, budget)
    down, up = every.expected(np.ceil(needs), budget, None, shortfall=False)
    assert (down, up) == (pytest.approx(risk, abs=1e-14), pytest.approx(1 - risk, abs=1e-14))
    for load in range(0, 60, 3):
        found = every.expected(needs[:, load, None], budget, None, shortfall=True)
        assert found.item() == pytest.approx(shortfall[load], abs=1e-13)


def ring(areas, hours):
    """Areas with a fleet of 128 values each, and ties that may fail."""
    names = "abcdefg"[:areas]
    units = {f"{n}{i}": {"capacity": 2**i, "availability": 0.9} for n in names for i in range(7)}
    arcs = [
        {"from": "plants", "to": n, "capacity": f"sum({', '.join(f'{n}{i}' for i in range(7))})"}
        for n in names
    ]
    tie = {"directed": False, "capacity": 20, "availability": 0.95}
    arcs += [{"from": a, "to": b, **tie} for a, b in zip(names, names[1:] + names[0], strict=True)]
    loads = np.random.default_rng(0).uniform(40, 110, (hours, areas)).round(1).tolist()
    return ps.load(
        {
            "components": units,
            "system": {"type": "network", "arcs": arcs, "sources": "plants", "sinks": list(names)},
            "cases": [{"sinks": dict(zip(names, row, strict=True))} for row in loads],
        }
    )


def test_three_areas_are_exact_and_an_estimate_agrees():
    system = ring(3, 40)
    answer = system.solve(shortfall=True, by_node=True)
    drawn = system.solve(shortfall=True, method="sample", samples=200_000)
    assert drawn.loss_of_load == pytest.approx(answer.loss_of_load, rel=0.02)
    assert drawn.unserved == pytest.approx(answer.unserved, rel=0.02)
    assert sum(node.unserved for node in answer.nodes.values()) == pytest.approx(answer.unserved)
    lost = system.given(b6=0).solve().unreliability
    assert system.importance()["b6"].conditional_unreliability[0] == pytest.approx(lost, rel=1e-12)


def test_too_many_areas_are_refused_at_once_and_can_be_sampled():
    system = ring(7, 100)
    with pytest.raises(ps.LimitError, match="sample"):
        system.solve()
    assert 0 < system.solve(method="sample", samples=2000).loss_of_load < 100
