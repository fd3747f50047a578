import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from agreement import assert_agrees_with_brute_force

import polystate as ps
from polystate.engine import counting


def pumps(count, seed=0):
    draw = random.Random(seed)
    rows = ([1, draw.randint(1, 3), draw.randint(2, 6), 12] for _ in range(count))
    return [ps.Component(f"x{i}", row, normalize=True) for i, row in enumerate(rows)]


def dense_levels(parts, k, rule):
    """The distribution from a plain table of all three counts, with nothing clipped or dropped."""
    table = np.zeros([len(parts) + 1] * 3)
    table[0, 0, 0] = 1
    for part in parts:
        table = sum(
            float(chance) * np.roll(table, [value > i for i in range(3)], (0, 1, 2))
            for value, chance in enumerate(part.law.probabilities)
        )
    met = np.indices(table.shape) >= np.reshape(k, (3, 1, 1, 1))
    if rule == "every-level":
        levels = met.cumprod(axis=0).sum(axis=0)
    else:
        levels = (met * np.reshape([1, 2, 3], (3, 1, 1, 1))).max(axis=0)
    return [math.fsum(table[levels == level]) for level in range(4)]


@pytest.mark.parametrize("rule", ["every-level", "any-level"])
@pytest.mark.parametrize("k", [(45, 40, 30), (14, 25, 33), (40, 47, 28), (16, 13, 11), (30, 20, 2)])
def test_tables_large_enough_to_drop_cells_agree_with_a_plain_one(k, rule):
    parts = pumps(50)
    found = ps.System.k_out_of_n(k, parts, rule=rule).solve().distribution
    assert list(found.values()) == pytest.approx(dense_levels(parts, k, rule), rel=1e-13, abs=0)


def test_a_level_of_probability_below_1e_40_keeps_its_digits():
    system = ps.System.k_out_of_n([14, 12, 11], pumps(60))
    exact = system.solve(exact=True).distribution
    assert 0 < exact[0] < 1e-40
    assert system.solve().distribution == pytest.approx(exact, rel=1e-13, abs=0)


@pytest.mark.parametrize("rule", ["every-level", "any-level"])
@pytest.mark.parametrize("k", [(9, 7, 4, 2), (10, 8, 6, 4, 2), (9, 5, 7, 2, 3)])
def test_four_and_five_counts_agree_with_a_list_of_all_counts(k, rule):
    draw = random.Random(len(k))
    laws = [[draw.randint(1, 9) for _ in range(len(k) + 1)] for _ in range(11)]
    parts = [ps.Component(f"x{i}", law, normalize=True) for i, law in enumerate(laws)]
    chances = {(0,) * len(k): 1.0}
    for law in laws:
        before, chances = chances, Counter()
        for value, weight in enumerate(law):
            for counts, chance in before.items():
                after = (*(count + 1 for count in counts[:value]), *counts[value:])
                chances[after] += chance * weight / sum(law)
    expected = Counter()
    for counts, chance in chances.items():
        met = [count >= least for count, least in zip(counts, k, strict=True)]
        highest = max((level for level, is_met in enumerate(met, 1) if is_met), default=0)
        expected[[*met, False].index(False) if rule == "every-level" else highest] += chance
    found = ps.System.k_out_of_n(k, parts, rule=rule).solve().distribution
    assert found == pytest.approx({level: expected[level] for level in found}, rel=1e-12, abs=0)


@pytest.mark.parametrize(("rule", "served"), [("every-level", 3), ("any-level", 20)])
def test_too_many_falling_levels_are_a_limit_of_size_that_a_demand_cures(rule, served):
    parts = [ps.Component(f"x{i}", [0.25, *[0] * 21, 0.75]) for i in range(22)]
    system = ps.System.k_out_of_n(range(22, 0, -1), parts, rule=rule)
    with pytest.raises(ps.LimitError) as raised:
        system.solve(method="exact")
    assert raised.value.kind == "size"
    expected = 0.75**22 if rule == "every-level" else 1 - 0.25**22
    assert system.solve(demand=served, method="exact").reliability == pytest.approx(expected)


def test_one_thread_and_two_give_the_same_digits():
    system = ps.System.k_out_of_n([160, 130, 100], pumps(220))
    one, two = (system.solve(limits=ps.Limits(threads=n)) for n in (1, 2))
    assert one == two


def test_5000_out_of_10000_takes_linear_memory():
    system = ps.System.k_out_of_n(5000, [ps.Component(f"x{i}", 0.5) for i in range(10_000)])
    wanted = (1 + Fraction(math.comb(10_000, 5000), 2**10_000)) / 2
    answer = system.solve(limits=ps.Limits(memory=1e6))
    assert answer.reliability == pytest.approx(wanted, rel=1e-13)


def test_a_backward_pass_from_checkpoints_equals_one_with_every_layer_kept():
    roomy, tight = (
        ps.System.k_out_of_n([75, 65, 45], pumps(80)).importance(limits=ps.Limits(memory=size))
        for size in (1e9, 1e6)
    )
    for name, row in roomy.components.items():
        assert tight.components[name].conditional == pytest.approx(row.conditional, rel=1e-13)


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_dense_and_listed_sums_agree_with_brute_force(seed, dense, monkeypatch):
    monkeypatch.setattr(counting, "is_dense", lambda _: dense)
    draw = random.Random(seed)
    parts = [
        ps.Component(f"x{i}", [0.2, 0.3, 0.5], values=sorted(draw.sample(range(40), 3)))
        for i in range(4)
    ]
    total = sum(draw.choice([1, 1, -2, Fraction(1, 3)]) * part for part in parts)
    for formula in (total, total >= draw.randint(0, 40), total != draw.randint(0, 40)):
        assert_agrees_with_brute_force(ps.System(formula, components=parts)._model)


def test_values_too_large_for_a_machine_word_are_summed_exactly():
    sizes = [10**30, 10**30 + 1, 7]
    parts = [ps.Component(f"x{i}", [0.5, 0.5], values=[0, n]) for i, n in enumerate(sizes)]
    totals = Counter(a + b + c for a in (0, sizes[0]) for b in (0, sizes[1]) for c in (0, 7))
    found = ps.System(sum(parts)).solve(exact=True).distribution
    assert found == {total: Fraction(count, 8) for total, count in totals.items()}
