import pytest

import polystate as ps
from polystate.notation.parser import parse_expression

PARTS = [ps.Component(name, 0.5, capacity=10) for name in ("K-201_1", "K-201_2", "K-20", "b")]
GROUPS = {"K-201": ("K-201_1", "K-201_2")}


@pytest.mark.parametrize(
    ("text", "role", "mean"),
    [
        ("sum(*)", "value", 20),
        ("2 * max(0, *) * 1", "value", 20 * 15 / 16),
        ("atleast(4, *)", "success", 1 / 16),
        ("atleast(1, ~*)", "success", 15 / 16),
        ("exactly(2, * >= 10)", "success", 6 / 16),
    ],
)
def test_a_star_stands_for_all_components(text, role, mean):
    assert ps.System(parse_expression(text, PARTS, GROUPS, role=role)).solve().mean == mean


@pytest.mark.parametrize(
    ("text", "words"),
    [("(*) + 1", r"as in atleast\(1, \*\)"), ("sum(K-201)", "`K-201`"), ("K-201_2", "`K-201_2`")],
)
def test_an_error_offers_what_was_meant(text, words):
    with pytest.raises(ps.ModelError, match=words):
        parse_expression(text, PARTS, GROUPS, role="value")
