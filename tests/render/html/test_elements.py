import pytest
from lxml import html as trees

import polystate as ps
from polystate.render.html import elements, mathml


def plain(markup):
    return trees.fromstring(f"<p>{markup}</p>").text_content().replace("\xa0", " ")


@pytest.mark.parametrize(
    ("complement", "text"),
    [(0, "1"), (0.25, "0.75"), (1.234e-7, "0.999999877"), (2e-20, "1 − 2 × 10−20"), (1, "0")],
)
def test_a_probability_is_never_rounded_to_one(complement, text):
    assert plain(elements.probability(1 - complement, complement)) == text


def test_large_numbers_are_readable():
    assert plain(elements.number(-1234567.8)) == "−1,234,570"
    assert plain(elements.count(3**10_000, "vector")) == "about 1.63 × 104771 vectors"


def test_a_literal_has_its_index_below_and_each_factor_may_start_a_line():
    factors = trees.fragments_fromstring(mathml.inline("X3{>=2} `a b`{0,1} | ~F1"))
    assert [factor.text_content() for factor in factors] == ["X3{≥2}", "a b{0,1}", "∨¬F1"]
    assert [part.tag for part in factors[0][0]] == ["mi", "mn"]


def test_a_name_is_never_read_as_notation():
    name = "p(x=1) | `<b>` ~true"
    derivation = ps.System(ps.Component(name, 0.5) >= 1).derive()
    for formula in (derivation.formula, derivation.expectation):
        tree = trees.fromstring(mathml.equations(formula, "S"))
        assert name in tree.xpath("//mtext/text()")


@pytest.mark.parametrize("method", ["disjoint", "shannon", "inclusion-exclusion"])
def test_the_mathematics_holds_every_sign_and_literal_of_the_text(method):
    formula = ps.example("delivery-vectors").derive(method).formula
    typeset = "".join(plain(mathml.equations(formula, "S")).split())
    text = repr(formula).replace(">=", "≥").replace("|", "∨").replace(";", "")
    assert typeset == "S=" + "".join(text.split())
