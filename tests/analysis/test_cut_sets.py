"""Ranked cut sets, against all subsets of the events."""

import random
from fractions import Fraction
from itertools import combinations
from math import prod

import pytest
from commands import run
from fault_trees import TIME, define, events, loaded, tag, tree

import polystate as ps
from polystate.analysis import cut_sets

CHANCES = [Fraction(text) for text in ("0", "0.001", "0.01", "0.1", "0.1", "0.3", "0.5", "1")]


def random_tree(draw):
    """A coherent tree with shared gates, its probabilities, and a test of its top event."""
    chances = {f"e{i}": draw.choice(CHANCES) for i in range(draw.randint(4, 8))}
    gates = {}
    for i in range(draw.randint(2, 7)):
        inputs = draw.sample([*chances, *gates], draw.randint(2, 4))
        inputs = list(dict.fromkeys([*inputs, *list(gates)[-1:]]))
        gates[f"g{i}"] = draw.randint(1, len(inputs)), inputs

    def occurs(some):
        occurring = set(some)
        for name, (least, inputs) in gates.items():
            if len(occurring.intersection(inputs)) >= least:
                occurring.add(name)
        return name in occurring

    written = [define("gate", name, tag("atleast", *x, min=k)) for name, (k, x) in gates.items()]
    return tree(*written, events(**{e: float(p) for e, p in chances.items()})), chances, occurs


@pytest.mark.parametrize("seed", range(60))
def test_ranked_cut_sets_agree_with_all_subsets(seed):
    draw = random.Random(seed)
    text, chances, occurs = random_tree(draw)
    subsets = (some for size in range(9) for some in combinations(chances, size))
    minimal = {
        some: prod(chances[event] for event in some)
        for some in subsets
        if occurs(some) and not any(occurs(set(some) - {event}) for event in some)
    }
    system = loaded(text)
    for _ in range(8):
        order, most = draw.choice([None, 1, 2, 3, 4, 99]), draw.choice([None, 1, 2, 3, 7])
        cutoff = draw.choice([0, draw.choice(list(minimal.values()))])
        kept = {s: p for s, p in minimal.items() if len(s) <= (order or 9) and p >= cutoff}
        cuts = system.minimal_cuts(max_order=order, cutoff=cutoff, most_likely=most)
        found = [tuple(sorted(some)) for some in cuts.sparse()]
        wanted = sorted(kept.values(), reverse=True)[:most]
        assert [kept[some] for some in found] == wanted
        assert cuts.probabilities == tuple(map(float, wanted))
        assert (cuts.count, cuts.total) == (len(set(found)), len(minimal))


def trains(count, width=5):
    """One event alone, or one event in each of some trains."""
    names = [[f"e{i}_{j}" for j in range(width)] for i in range(count)]
    chances = {name: (j + 1) / 100 for row in names for j, name in enumerate(row)}
    every = tag("and", *(tag("or", *row) for row in names))
    return tree(define("gate", "top", tag("or", "single", every)), events(single=1e-4, **chances))


def test_the_likeliest_of_trillions_are_found_without_the_rest():
    system, limits = loaded(trains(20)), ps.Limits(memory=5e6)
    cuts = system.minimal_cuts(most_likely=3, limits=limits)
    assert cuts.total == 5**20 + 1
    assert cuts.probabilities == pytest.approx([1e-4, 0.05**20, 0.05**19 * 0.04], rel=1e-12, abs=0)
    on_the_cutoff = Fraction(5**19 * 4, 100**20)
    assert system.minimal_cuts(cutoff=on_the_cutoff, limits=limits).count == 22
    assert list(system.minimal_cuts(max_order=19, limits=limits).sparse()) == [{"single": 0}]


def test_sets_too_unlikely_for_a_float_are_still_ranked():
    likeliest = list(loaded(trains(300, 2)).minimal_cuts(most_likely=3).sparse())
    assert [sum(name.endswith("_0") for name in some) for some in likeliest] == [0, 0, 1]


def test_too_many_to_rank_can_be_counted_but_not_listed(monkeypatch):
    system = loaded(trains(20))
    cuts = system.minimal_cuts(max_order=20)
    assert cuts.to_dict(count=True)["count"] == 5**20 + 1
    with pytest.raises(ps.LimitError, match=r"too many to rank.*most_likely"):
        cuts.to_text()
    monkeypatch.setattr(cut_sets, "MOST_RANKED", 100)
    with pytest.raises(ps.LimitError, match="too many to rank"):
        system.minimal_cuts(cutoff=1e-99)


def test_cut_sets_are_ranked_at_a_time_and_under_what_is_given():
    ageing = define("basic-event", "a", tag("exponential", 0.001, TIME))
    gate = define("gate", "top", tag("or", "a", tag("and", "b", "c")))
    system = loaded(tree(gate, ageing, events(b=0.2, c=0.1)))
    assert list(system.minimal_cuts(most_likely=1, time=1).sparse()) == [{"b": 0, "c": 0}]
    assert list(system.minimal_cuts(most_likely=1, time=100).sparse()) == [{"a": 0}]
    assert system.given(c=0).minimal_cuts(most_likely=1, time=100).probabilities == (0.2,)
    assert system.given(a=0).minimal_cuts(max_order=1).probabilities == (1,)
    with pytest.raises(ps.ModelError, match="Give a time"):
        system.minimal_cuts(most_likely=1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"max_order": 0}, "whole number, 1 or more"),
        ({"most_likely": 2.5}, "whole number, 1 or more"),
        ({"cutoff": 2}, "Give a probability"),
        ({"cutoff": "small"}, "not a number"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused(options, words):
    with pytest.raises(ps.ModelError, match=f"{next(iter(options))}.*{words}"):
        ps.example("cooling").minimal_cuts(**options)


def test_only_a_fault_tree_is_ranked():
    with pytest.raises(ps.ModelError, match="only the cut sets of a fault tree"):
        ps.example("two-of-three").minimal_cuts(most_likely=1)


def test_the_command_gives_probabilities_beside_the_cut_sets(tmp_path):
    (path := tmp_path / "tree.xml").write_text(trains(2, 2))
    found = run("vectors", path, "--cuts", "--cutoff", "2e-4", "--json").json
    assert found["cut_sets"] == [["e0_1", "e1_1"], ["e0_0", "e1_1"], ["e0_1", "e1_0"]]
    assert (found["probabilities"], found["count"], found["total"]) == ([4e-4, 2e-4, 2e-4], 3, 5)
    assert "Add --cuts" in run("vectors", path, "--max-order", "2").err


def test_cut_sets_are_listed_under_cases_but_not_ranked():
    storm = {"probability": 0.5, "components": {"tank-leaks": 0.5}}
    system = ps.example("cooling").with_cases([storm, {"probability": 0.5}])
    assert system.minimal_cuts().count == ps.example("cooling").minimal_cuts().count
    with pytest.raises(ps.ModelError, match="not independent"):
        system.minimal_cuts(most_likely=3)
