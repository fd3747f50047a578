import pytest
from lxml import html as trees

import polystate as ps
from polystate.render.html.derivation import block_html
from polystate.render.html.mathml import NOTATION
from polystate.render.text.derivation_blocks import Formula

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


def typeset(formula, style=NOTATION.logic):
    return trees.fromstring(block_html(Formula(NOTATION.symbol("S"), formula.statements(style))))


def shown(result):
    return "".join(trees.fromstring(result._repr_html_()).text_content().split())


def test_a_literal_has_its_index_below_and_each_factor_may_start_a_line():
    first, second = ps.Component("X3", [0.25] * 4), ps.Component("a b", [0.25] * 4)
    formula = ps.System((first >= 2) & second.isin(0, 2)).derive().formula
    factors = typeset(formula).xpath("//span/math")
    assert [factor.text_content() for factor in factors] == ["X3{≥2}", "a b{0,2}"]
    assert [part.tag for part in factors[0][0]] == ["mi", "mn"]


def test_a_name_is_never_read_as_notation():
    name = "p(x=1) | `<b>` ~true </math>"
    derivation = ps.System(ps.Component(name, 0.5) >= 1).derive("shannon", steps=True)
    tree = trees.fromstring(derivation._repr_html_())
    assert tree.xpath("//mtext/text()").count(name) == 3
    assert not tree.xpath("//b")


@pytest.mark.parametrize("method", ["disjoint", "shannon", "inclusion-exclusion", "factored"])
def test_the_mathematics_holds_every_sign_and_literal_of_the_text(method):
    derivation = ps.example("delivery-vectors").derive(method)
    signs = str.maketrans({"|": "∨", "-": "−", "*": "×", ";": None, " ": None, "\n": None})
    page = shown(derivation)
    for block in derivation.to_text().split("\n\n"):
        assert block.partition("\n")[2].replace(">=", "≥").translate(signs) in page


def test_a_notebook_shows_the_steps_if_they_were_asked_for():
    system = ps.example("delivery-expression")
    worked = system.derive("disjoint", steps=True)
    assert "splitX2{3}(X3{<3}∨X3{3}X7{<3})X5{3}X8{3}" in shown(worked)
    assert "Step 1" in worked._repr_latex_()
    assert "Step" not in shown(system.derive("disjoint"))
    assert "S2=Sy(4;{2,3,4};X1{≥2}," in shown(ps.example("pipelines").derive(steps=True))


def test_a_notebook_cuts_a_long_derivation_short_and_keeps_its_probability():
    system = ps.System.k_out_of_n(5, [ps.Component(f"x{i}", 0.5) for i in range(11)])
    page = system.derive("disjoint", steps=True)
    assert len(page._repr_html_()) < 300_000
    assert "toolongtoshow" in shown(page)
    assert shown(page).endswith("E{S}=0.7255859375")


def test_a_check_a_map_and_a_comparison_show_as_tables():
    system = ps.example("pipelines")
    for result in (
        system.check({0: "X1{0}"}),
        system.karnaugh_map(),
        system.derive("all", level=1),
    ):
        assert trees.fromstring(result._repr_html_()).xpath("//table//td")
