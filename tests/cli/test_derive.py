import math
from fractions import Fraction

import pytest
from commands import on_example, run

import polystate as ps
from polystate.symbolic.derive import METHODS


def derive(*options, name="delivery-expression"):
    return on_example("derive", name, *options)


@pytest.mark.parametrize("method", METHODS)
def test_the_json_terms_add_up_to_the_probability(method):
    result = derive("--method", method, "--json", "--steps", "--exact").json
    rows = {n: c.law.probabilities for n, c in ps.example("delivery-expression").components.items()}
    total = sum(
        term["coefficient"]
        * math.prod(sum(rows[name][v] for v in values) for name, values in term["literals"].items())
        for term in result["terms"]
    )
    assert total == Fraction(result["probability"]) == Fraction("0.98190222243129918450104")
    assert result["steps"]
    assert ("order_sums" in result) == (method in ("inclusion-exclusion", "shellable", "factored"))
    figures = [value for step in result["steps"] for value in step.values()]
    assert float not in set(map(type, [*figures, *result.get("order_sums", [])]))


def test_the_exact_steps_end_at_the_exact_probability():
    def result(method):
        return derive("--method", method, "--json", "--steps", "--exact").json

    exact = Fraction(result("auto")["probability"])
    last = result("disjoint")["steps"][-1]
    assert Fraction(last["lower"]) == Fraction(last["upper"]) == exact
    sums = list(map(Fraction, result("inclusion-exclusion")["order_sums"]))
    assert sum(sums[::2]) - sum(sums[1::2]) == exact
    outer = [step for step in result("rsdp")["steps"] if len(step["place"]) == 1]
    assert sum(Fraction(s["probability"]) - Fraction(s["overlap"]) for s in outer) == exact


@pytest.mark.parametrize("method", METHODS)
def test_the_printed_formula_passes_back_through_check(method):
    page = derive("--method", method, "--steps").out
    formula = page.partition("\nFormula\n")[2].partition("\n\n")[0]
    result = on_example("check", "delivery-expression", "--formula", formula, "--json").json
    assert result["equivalent"]
    assert result["probability_ready"] == (method in ("auto", "disjoint", "shannon"))


def test_disjoint_gives_its_bounds_unasked():
    steps = derive("--method", "disjoint", "--json").json["steps"]
    assert (len(steps), steps[0]) == (16, {"lower": 0.80002, "upper": 1})


def test_a_many_valued_system_gives_every_level():
    derivations = derive("--json", name="pipelines").json["derivations"]
    assert [d["level"] for d in derivations] == [0, 1, 2, 3]
    assert sum(d["probability"] for d in derivations) == pytest.approx(1)


def test_a_comparison_goes_on_past_a_method_that_stops():
    done = derive("--method", "all", "--max-terms", "200", "--json")
    assert [stopped["method"] for stopped in done.json["stopped"]] == ["inclusion-exclusion"]
    assert (done.status, len(done.json["derivations"])) == (0, 6)
    assert "stopped" in derive("--method", "all", "--max-terms", "200").out


def test_too_many_terms_end_with_status_3():
    done = derive("--method", "inclusion-exclusion", "--max-terms", "100")
    assert (done.status, done.out) == (3, "")
    assert "--method shannon" in done.err


def test_a_time_is_used_and_rules_out_fractions(tmp_path):
    model = tmp_path / "pump.toml"
    text = (
        '[components]\na = { failure_rate = 0.1 }\n[system]\ntype = "expression"\nsuccess = "a"\n'
    )
    model.write_text(text, encoding="utf-8")
    probability = run("derive", model, "--time", "2", "--json").json["probability"]
    assert probability == pytest.approx(math.exp(-0.2))
    assert run("derive", model, "--time", "2", "--exact").status == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--method", "al"], "Did you mean 'all'"),
        (["--method", "all", "--steps"], "one table"),
        (["--format", "python", "--steps"], "no steps"),
        (["--level", "2"], "no value 2"),
        (["--csv", "--steps"], "one table"),
    ],
)
def test_a_bad_option_ends_with_status_2(options, words):
    done = derive(*options)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_the_failure_of_a_fault_tree_is_called_its_top_event():
    assert on_example("derive", "cooling", "--failure").out.startswith("The top event, ")


def test_the_comparison_of_methods_prints_as_csv():
    header, *rows = (line.split(",") for line in derive("--method", "all", "--csv").out.split())
    terms = {row[0]: row[header.index("terms")] for row in rows}
    assert (terms["disjoint"], terms["inclusion-exclusion"]) == ("16", "32")
