import re
import shutil
import subprocess
from fractions import Fraction
from functools import cache

import oracle
import pytest
import strategies
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polystate as ps
from polystate.notation import layout
from polystate.notation.text import LOGIC, text_lines
from polystate.symbolic.derive import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")

AWKWARD = ["s->t#2", "F1", "min", "a`b", "50% & {x}_^~\\", "Pümpe α 泵", 'it\'s "q"', "G_1", "7"]


def awkward_system():
    parts = [ps.Component(name, [0.2, 0.3, 0.5], values=[-1, "1/3", 2.5]) for name in AWKWARD]
    return ps.System(ps.atleast(3, [part >= 0 for part in parts]))


def program(derivation, format):
    names = {"__name__": "formulas"}
    exec(derivation.to_text(format=format), names)
    return names


def value_of_text(polynomial, model):
    """The text of an expectation, turned into Python by plain substitution."""
    rows = {c.name: dict(zip(c.values, c.law.probabilities, strict=True)) for c in model.components}
    known = {"P": lambda name, value: rows[name][Fraction(value)]}
    text = re.sub(r"p\(`?(.+?)`?=([-\d./]+)\)", r"P('\1','\2')", str(polynomial))
    main, *definitions = re.sub(r"(?<=[\d)]) (?=[(Pf\d])", "*", text).split("; ")
    for definition in reversed(definitions):
        exec(definition, known)
    return eval(main, known)


@settings(max_examples=settings().max_examples // 3)
@given(strategies.with_demand(strategies.models()), st.sampled_from(sorted(METHODS)))
def test_every_printed_form_evaluates_to_the_exact_probability(model, method):
    try:
        derivation = ps.System._of(model).derive(method, max_terms=500)
    except ps.LimitError:
        return
    exact, table = oracle.distribution(model).get(1, 0), oracle.truth_table(model)
    assert value_of_text(derivation.expectation, model) == exact
    python, script = program(derivation, "python"), program(derivation, "sympy")
    rows = {
        c.name: dict(zip(map(float, c.values), c.law.probabilities, strict=True))
        for c in model.components
    }
    assert python["reliability"](rows) == exact
    assert python["reliability"]() == pytest.approx(float(exact), abs=1e-12)
    for polynomial in (script["reliability"], derivation.expectation.sympy()):
        assert polynomial.xreplace(script["probabilities"]) == exact
    logic = [script["success"], derivation.formula.sympy()]
    for place, (state, value) in enumerate(table.items()):
        point = {c.name: c.values[i] for c, i in zip(model.components, state, strict=True)}
        assert python["success"]({name: float(v) for name, v in point.items()}) == value
        if place % (len(table) // 4 + 1) == 0:
            symbols = {sympy.Symbol(name): sympy.Rational(v) for name, v in point.items()}
            assert [bool(formula.xreplace(symbols)) for formula in logic] == [value] * 2


@pytest.mark.parametrize("method", ["disjoint", "shannon"])
def test_awkward_names_and_values_survive_every_notation(method):
    system = awkward_system()
    derivation = system.derive(method)
    for text in (
        str(derivation.formula),
        "\n".join(text_lines(derivation.formula.statements(LOGIC))),
    ):
        assert system.check(text).passed
    assert program(derivation, "python")["reliability"]() == pytest.approx(derivation.probability)
    script = program(derivation, "sympy")
    assert script["reliability"].xreplace(script["probabilities"]) == derivation.exact


def test_a_deep_formula_is_cut_into_definitions_that_parse_and_run():
    # Python's parser refuses more than 200 brackets within each other.
    system = ps.System.k_out_of_n(1, [ps.Component(f"x{i}", 0.5) for i in range(250)])
    derivation = system.derive("shannon")
    assert system.check(str(derivation.formula)).passed
    halves = {name: [Fraction(1, 2)] * 2 for name in system.components}
    assert program(derivation, "python")["reliability"](halves) == 1 - Fraction(1, 2**250)


def test_wide_sums_and_products_compile_as_python():
    series = ps.System.k_out_of_n(150, [ps.Component(f"x{i}", 0.5) for i in range(150)]).derive()
    assert "prod([" in series.python()
    assert program(series, "python")["reliability"]() == 0.5**150
    signed = ps.System.k_out_of_n(1, [ps.Component(f"x{i}", 0.5) for i in range(8)]).derive("rsdp")
    assert "sum([" in signed.python()
    assert program(signed, "python")["reliability"]() == 255 / 256


def test_a_line_breaks_outside_brackets_where_it_can():
    tokens = ["aaaaaaaa", " (b", " + c", " + d)", " e"]
    assert [line for _, line in layout.lines([tokens], 18)] == ["aaaaaaaa", " (b + c + d) e"]


def test_the_quick_way_for_very_many_terms_prints_the_same_text(monkeypatch):
    formula = awkward_system().derive("disjoint").formula
    text = str(formula)
    monkeypatch.setattr(layout, "_MANY_TERMS", 0)
    assert str(formula) == text


def test_a_notebook_gets_mathematics_which_is_cut_short_if_very_long():
    derivation = ps.example("delivery-expression").derive("disjoint")
    assert derivation._repr_latex_().startswith("$$\\begin{aligned}\nS &= X_{3}\\{3\\}\\,X_{7}")
    assert r"E\{X_{3}\{3\}\}" in derivation.expectation._repr_latex_()
    assert "p_{X_{3},3}" in derivation.expectation.latex()
    long = ps.System.k_out_of_n(5, [ps.Component(f"x{i}", 0.5) for i in range(11)])
    *rows, dots, value, _ = long.derive("disjoint")._repr_latex_().split("\n")
    assert (len(rows), r"\vdots" in dots, value) == (21, True, r"E\{S\} &= 0.7255859375")


def test_every_level_shows_in_a_notebook_and_becomes_one_program():
    levels, names = ps.example("pipelines").derive(), {"__name__": "formulas"}
    exec(levels.python(), names)
    for level, derivation in levels.items():
        assert rf"S\{{{level}\}} &= X_" in levels._repr_latex_()
        assert names[f"probability_of_level_{level}"]() == pytest.approx(derivation.probability)


def compiled(source, folder):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    (folder / "page.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    return log


@cache
def some_derivations():
    pipelines, delivery = ps.example("pipelines"), ps.example("delivery-expression")
    return [
        *pipelines.derive(steps=True).values(),
        *pipelines.derive(steps=True, failure=True).values(),
        awkward_system().derive("shannon", steps=True),
        ps.System.k_out_of_n(2, [ps.Component(f"x{i}", 0.987654) for i in range(30)]).derive(
            steps=True
        ),
        *(delivery.derive(method, steps=True) for method in METHODS),
    ]


def test_the_latex_document_compiles_and_no_line_overflows(tmp_path):
    pages = [
        ps.Derivations(enumerate(some_derivations())).to_text(format="latex", exact=True),
        some_derivations()[-6].to_text(format="latex"),
        ps.example("delivery-expression").derive("all", max_terms=200).to_text(format="latex"),
        ps.example("pipelines").karnaugh_map(rows="X3", columns="X1").to_text(format="latex"),
        ps.example("pipelines").karnaugh_map().to_text(format="latex"),
    ]
    first, *rest = (page.removesuffix(r"\end{document}") for page in pages)
    bodies = (page.partition(r"\begin{document}")[2] for page in rest)
    assert "Overfull" not in compiled(first + "".join(bodies) + r"\end{document}", tmp_path)


def test_a_latex_formula_fits_a_plain_article(tmp_path):
    body = "\n".join(x.latex() for d in some_derivations() for x in (d.formula, d.expectation))
    body += "\n".join(d.expectation.latex(papers=True) for d in some_derivations())
    body += ps.example("pipelines").karnaugh_map(rows="X3", columns="X1").latex()
    body += ps.example("pipelines").karnaugh_map().latex()
    source = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    assert "Overfull \\hbox" not in compiled(source, tmp_path)
