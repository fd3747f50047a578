import math
import random

import pytest
from agreement import assert_agrees_with_brute_force

import polystate as ps
from polystate.engine.expression import patterns


@pytest.mark.parametrize("seed", range(60))
def test_extremes_by_tail_sums_agree_with_brute_force(seed, monkeypatch):
    monkeypatch.setattr(patterns, "_MANY_VALUES", 1)
    draw = random.Random(seed)
    a, b, c, d = parts = [
        ps.Component(name, [0.2, 0.3, 0.5], values=sorted(draw.sample(range(6), 3)))
        for name in "abcd"
    ]
    inner, outer = (draw.choice([ps.minimum, ps.maximum]) for _ in range(2))
    extreme = inner(a, draw.choice([b, 4 - b]), *draw.sample([1, 3, 8], draw.randint(0, 1)))
    formula = draw.choice([outer(extreme, c + d), outer(extreme * c, 2, d), extreme + c >= d])
    assert_agrees_with_brute_force(ps.System(formula, components=parts)._model)


def test_a_plant_of_many_sections_with_many_outputs_takes_little_memory():
    """Each of 40 sections has 1,024 equally likely outputs."""
    sections = [
        sum(ps.Component(f"x{i}_{j}", 0.5, values=[0, 2**j]) for j in range(10)) for i in range(40)
    ]
    answer = ps.System(ps.minimum(sections)).solve(limits=ps.Limits(memory=10e6))
    assert answer.mean == pytest.approx(math.fsum((n / 1024) ** 40 for n in range(1024)), rel=1e-12)
    assert answer.distribution[1023] == pytest.approx(1024.0**-40, rel=1e-12, abs=0)


@pytest.mark.parametrize("greatest", [False, True])
def test_the_extreme_of_many_short_components_is_a_product_of_their_tails(greatest):
    step = -1 if greatest else 1
    rows = [(0, 2, 5), (1, 2, 3), (0, 1, 4)] * 25
    parts = [ps.Component(f"x{i}", [1, i, 2], values=v, normalize=True) for i, v in enumerate(rows)]

    def all_within(limit):
        """The probability that every value is at most, or else at least, this."""
        pairs = (zip(part.values, part.law.probabilities, strict=True) for part in parts)
        return math.prod(sum(p for v, p in own if step * v >= step * limit) for own in pairs)

    wanted = {v: p for v in range(6) if (p := all_within(v) - all_within(v + step))}
    found = ps.System((ps.maximum if greatest else ps.minimum)(parts)).solve(exact=True)
    assert {v: p for v, p in found.distribution.items() if p} == wanted
