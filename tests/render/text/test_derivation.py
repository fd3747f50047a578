"""A derivation reads as it does in the papers, and each result is what its command prints."""

import re
from fractions import Fraction

import pytest
from commands import on_example

import polystate as ps

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")

METHODS = ["auto", "disjoint", "inclusion-exclusion", "shellable", "factored", "rsdp", "shannon"]


def section(page, caption):
    return page.partition(f"\n{caption}")[2].partition("\n")[2].partition("\n\n")[0]


def rows(page, caption):
    """The mark and the term of each row of a step's table."""
    header, *lines = section(page, caption).splitlines()
    mark, term = header.index("origin") + len("origin"), header.index("term")
    return [(line[mark:term].strip(), line[term:]) for line in lines]


@pytest.fixture(scope="module")
def delivery():
    return ps.example("delivery-expression")


@pytest.fixture(scope="module")
def worked(delivery):
    return delivery.derive("disjoint", steps=True)


def test_the_expectation_has_the_papers_form_and_then_the_numbers(worked):
    page, tex = worked.to_text(), worked.to_text(format="latex")
    assert section(page, "Expectation").splitlines()[1] == "+ E{X2{3}} E{X3{<3}} E{X7{3}}"
    assert section(page, "With the numbers").splitlines()[1] == "+ 0.892 * 0.095 * 0.884"
    assert r"E\{X_{2}\{3\}\}\,E\{X_{3}\{{<}3\}\}\,E\{X_{7}\{3\}\}" in tex
    assert r"0.892 \times 0.095 \times 0.884" in tex


def test_json_and_python_keep_the_probabilities_of_states(worked):
    assert worked.to_dict()["expectation"] == str(worked.expectation)
    assert str(worked.expectation).startswith("p(X3=3) p(X7=3) + ")
    assert worked.to_dict(format="latex")["expectation"] == worked.expectation.latex()


@pytest.mark.parametrize("method", METHODS)
def test_the_numbers_put_in_work_out_to_the_probability(delivery, method):
    derivation = delivery.derive(method)
    numbers = " ".join(section(derivation.to_text(exact=True), "With the numbers").split())
    main, *definitions = re.sub(r"(\d+)/(\d+)", r"F(\1, \2)", numbers).split("; ")
    known = {"F": Fraction}
    for definition in reversed(definitions):
        exec(definition, known)
    assert eval(main, known) == derivation.exact


def test_the_first_step_is_equation_18_and_then_19(worked):
    page = worked.to_text()
    assert rows(page, "Step 1:")[:4] == [
        ("pivot", "X3{3} X7{3}"),
        ("narrowed", "X2{3} (X3{<3}) X7{3}"),
        ("narrowed", "X3{3} X5{3} (X7{<3}) X8{3}"),
        ("split", "X2{3} (X3{<3} | X3{3} X7{<3}) X5{3} X8{3}"),
    ]
    assert rows(page, "Step 1, simplified")[3] == ("new", "X2{3} X3{<3} X5{3} X8{3}")
    assert rows(page, "Step 3:")[4] == ("absorbed", "X2{3} X3{3} X5{3} X7{<3} X8{3} (0)")
    changed = r"X_{2}\{3\}\,\allowbreak \boldsymbol{X_{3}\{{<}3\}}\,\allowbreak X_{7}\{3\}"
    assert changed in worked.to_text(format="latex")


def test_the_working_of_every_step_is_the_system_and_simplifies_to_its_terms(delivery, worked):
    page = worked.to_text()
    for step in (step for step in worked.steps if step.replaced):
        working = " | ".join(term for _, term in rows(page, f"Step {step.number}:"))
        assert delivery.check(working).equivalent
        simplified = [term for _, term in rows(page, f"Step {step.number}, simplified")]
        assert simplified == list(map(str, step.terms))


def test_equations_35_and_36_lack_the_term_that_the_errata_name(delivery, worked):
    right = [str(term) for term in worked.steps[10].terms]
    printed = "X1{>=2} X2{>=2} X3{<2} X4{>=2} X5{<3} X6{>=2} X7{2} X8{>=2}"
    assert right[15:17] == [
        "X1{>=2} X2{3} X3{<2} X4{>=2} X5{3} X6{>=2} X7{2} X8{2}",
        "X1{>=2} X2{>=2} X3{3} X4{>=2} X5{<3} X6{>=2} X7{2} X8{>=2}",
    ]
    check = delivery.check(" | ".join([*right[:15], printed, right[17]]))
    assert (check.equivalent, check.weights[1] - check.formulas[0].weight) == (False, 16)
    assert delivery.check(" | ".join(right)).equivalent


def test_sdp_is_disjoint(delivery):
    printed = on_example("derive", "delivery-expression", "--method", "sdp", "--json").json
    assert printed == delivery.derive("sdp").to_dict() == delivery.derive("disjoint").to_dict()


@pytest.mark.parametrize(
    ("command", "ask"),
    [
        ("derive --steps", lambda system: system.derive(steps=True)),
        ("derive --level 2 --method rsdp", lambda system: system.derive("rsdp", level=2)),
        (
            "derive --level 2 --method all --max-terms 60",
            lambda system: system.derive("all", level=2, max_terms=60),
        ),
        ("check --formula 0:X1{0}", lambda system: system.check({0: "X1{0}"})),
        ("map --rows X1", lambda system: system.karnaugh_map(rows=["X1"])),
    ],
)
def test_a_result_is_what_its_command_prints(command, ask):
    name, *options = command.split()
    result = ask(ps.example("pipelines"))
    assert result.to_dict() == on_example(name, "pipelines", *options, "--json").json
    assert result.to_text() + "\n" == on_example(name, "pipelines", *options).out


def test_the_tables_become_data_frames(delivery):
    pytest.importorskip("pandas")
    terms = delivery.derive("inclusion-exclusion").to_frame(exact=True)
    assert (terms.coefficient * terms.probability).sum() == delivery.solve(exact=True).reliability
    assert ps.example("pipelines").derive().to_frame().probability.sum() == pytest.approx(1)
    methods = delivery.derive("all", max_terms=200).to_frame().set_index("method")
    assert methods.probability.isna().tolist() == [False] * 6 + [True]
    assert delivery.check().to_frame().weight.sum() == 4**8


def test_a_map_prints_as_a_latex_document():
    printed = on_example("map", "pipelines", "--format", "latex").out
    assert printed.startswith(r"\documentclass")
    assert ps.example("pipelines").karnaugh_map().latex() in printed
    assert on_example("map", "pipelines", "--format", "latex", "--csv").status == 2


def test_an_unknown_format_names_the_nearest(worked):
    with pytest.raises(ps.ModelError, match="Did you mean 'latex'"):
        worked.to_text(format="latx")
