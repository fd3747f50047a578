import pytest

import polystate as ps

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


@pytest.mark.parametrize(
    "text",
    [
        "S = a b | ~a c",
        r"$S\{1\} = a b \vee \bar{a} c$",
        r"$$\begin{aligned} S &= a \\ & b \vee \\ & \bar{a} c. \end{aligned} \quad (51)$$",
        "\\begin{align}\nS = & a b \\nonumber \\\\\n&\\vee \\bar{a} c, \\tag{40}\n\\end{align}\n",
        "a b | ~a c.",
        "S = a b | ~a c,",
        "a b | ~a c  (12)",
        "a{1} b{1} | a{0} c{1}, (31b)",
        "a b | ~a c (A.4).",
        r"$$S = a b \vee \bar{a} c, \quad (13)$$",
        r"\[ S(\mathbf{X}) = a b \vee \bar{a} c. \tag{2} \]",
        r"\mathbf{S} = \mathbf{a\{1\} b} \vee \bar{\mathbf{a}} \mathbf c",
        r"a b \vee \bar{a} c \vee b\{1\}(\mathbf{0})",
        r"a b \vee \bar{a} c \vee \mathbf{b\{1\}} \mathbf{(0)}.",
    ],
)
def test_an_equation_is_checked_as_it_is_pasted(text):
    a, b, c = (ps.Component(name, 0.9) for name in "abc")
    assert ps.System(a & b | ~a & c).check(text).passed


@pytest.mark.parametrize("method", ["auto", "shannon"])
@pytest.mark.parametrize("name", ["delivery-expression", "two-markets", "cooling"])
def test_printed_latex_passes_back_through_check(name, method):
    system = ps.example(name)
    assert system.check(system.derive(method).formula.latex()).passed


def test_definitions_run_on_from_one_environment_to_the_next():
    system = ps.System.k_out_of_n(15, [ps.Component(f"x_{i}", 0.5) for i in range(30)])
    text = system.derive("shannon").formula.latex()
    assert text.count(r"\begin") > 1
    assert system.check(text).passed


def test_an_error_keeps_its_place_and_two_equations_are_not_run_together():
    system = ps.System(ps.Component("a", 0.9) & ps.Component("b", 0.9))
    with pytest.raises(ps.ModelError, match="line 2, column 8: there is no component 'z'"):
        system.check("\\begin{align}\nS &= a z\n\\end{align}")
    with pytest.raises(ps.ModelError):
        system.check(r"\begin{align} S &= a \\ &= b \end{align}")


def test_a_component_named_s_is_no_left_side():
    with pytest.raises(ps.ModelError):
        ps.System(ps.Component("S", 0.9) >= 1).check("S = true")


def test_bold_type_leaves_a_subscript_on_its_name_and_a_quoted_name_alone():
    x, odd = ps.Component("X1", 0.9), ps.Component(r"\mathbf{b}) (0)", 0.9)
    assert ps.System(x & odd).check(r"\mathbf{X}_1 `\mathbf{b}) (0)`").passed


def test_a_number_in_brackets_after_an_operator_is_no_equation_number():
    a = ps.Component("a", [0.2, 0.3, 0.5])
    system = ps.System(a >= 2)
    for text in ("a >= (2)", r"a \geq (2)", "a >= max (2)", "a >= 2.", "a >= 2, (1)"):
        assert system.check(text).equivalent
    with pytest.raises(ps.ModelError):
        system.check("a(2)")
