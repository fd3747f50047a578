import json
import re
import tomllib
from fractions import Fraction

import oracle
import pytest
from files import INLINE, facts, read

from polystate.errors import ModelError
from polystate.model import laws

PARTS = "[components]\na = 0.9\nb = [0.2, 0.3, 0.5]\n"
EXPRESSION = PARTS + '[system]\ntype = "expression"\n'
SERIES = EXPRESSION + 'success = "a b{2}"\n'
NETWORK = PARTS + '[system]\ntype = "network"\nsources = ["s"]\nsinks = ["t"]\n'
ARC = NETWORK + 'arcs = [{ from = "s", to = "t", capacity = "b" }]\n'


def loaded(folder, text, name="m.toml"):
    return read(folder, {name: text})[0]


@pytest.mark.parametrize(
    ("system", "probability"),
    [
        ('type = "expression"\nsuccess = "a b{2}"', "0.45"),
        ('type = "expression"\nfailure = "~a | low"\ndefine = { low = "b < 2" }', "0.45"),
        ('type = "expression"\nvalue = "a + b"\ndemand = "5/2"', "0.45"),
        ('type = "vectors"\npaths = [[1, 0], [0, 2.0]]', "0.95"),
        ('type = "vectors"\ncuts = [[0, 1]]', "0.95"),
        ('type = "table"\nvalues = [0, 0, 1, 0, 0, 0]', "0.05"),
        ('type = "k-out-of-n"\nk = 2', "0.72"),
        ('type = "k-out-of-n"\nk = [2, 1]\nrule = "any-level"', "0.27"),
        (
            'type = "network"\nsources = 1\nsinks = { 2 = 2 }\ndirected = false\ncapacity = "a"\n'
            'arcs = [{ from = 2, to = 1 }, { from = 1, to = 2, capacity = "b" }]',
            "0.77",
        ),
        (
            'type = "delivery"\nsources = { s = 9 }\nsinks = { t = 1 }\nunit_load = 0.5\n'
            'budget = 3\nnodes = { t = "a" }\n'
            'arcs = [{ from = "s", to = "t", capacity = "b", cost = 3, loss = "2%" }]',
            "0.72",
        ),
    ],
)
def test_each_type_of_system_is_read_from_toml_and_json(tmp_path, system, probability):
    text = f"{PARTS}[system]\n{system}"
    for model in (
        loaded(tmp_path, text),
        loaded(tmp_path, json.dumps(tomllib.loads(text)), "m.json"),
    ):
        assert oracle.distribution(model)[1] == Fraction(probability)


def test_numbers_are_the_decimals_as_typed(tmp_path):
    nines = "0." + "9" * 30
    system = '"system": {"type": "k-out-of-n", "k": 1}'
    for model in (
        loaded(tmp_path, SERIES.replace("0.9", nines)),
        loaded(tmp_path, f'{{"components": {{"a": {nines}}}, {system}}}', "m.json"),
    ):
        assert model.components[0].law.probabilities[0] == Fraction(1, 10**30)


def test_a_count_declares_numbered_components_and_their_group(tmp_path):
    text = SERIES.replace("[system]", "pump = { failure_rate = 2, count = 2 }\n[system]")
    model = loaded(tmp_path, 'name = "Plant"\nformat = 1\n' + text)
    assert [component.name for component in model.components] == ["a", "b", "pump_1", "pump_2"]
    assert model.components[3].law == laws.exponential(2, None)
    assert (model.groups, model.name) == ({"pump": ("pump_1", "pump_2")}, "Plant")
    assert model.file == str(tmp_path / "m.toml")


def test_components_that_are_written_alike_are_independent(tmp_path):
    text = '[components]\na = 0.5\nb = 0.5\nc = [0.5, 0.5]\n[system]\ntype = "k-out-of-n"\nk = 3'
    assert oracle.distribution(loaded(tmp_path, text))[1] == Fraction(1, 8)


@pytest.mark.parametrize("count", ["2", "2.0", '"2"'])
def test_a_count_is_a_whole_number_however_it_was_exported(tmp_path, count):
    text = SERIES.replace("[system]", f"c = {{ failure_rate = 1, count = {count} }}\n[system]")
    assert loaded(tmp_path, text).groups == {"c": ("c_1", "c_2")}


def test_inline_nodes_that_differ_only_in_case_are_pointed_out(tmp_path):
    text = ARC.replace("}]", '}, { from = "S", to = "t", capacity = "a" }]')
    assert "'s' and 'S' are two nodes" in read(tmp_path, {"m.toml": text})[1]


def test_normalize_reaches_components_and_arcs(tmp_path):
    text = ARC.replace('"b" }', "[1, 3] }").replace("a = 0.9", "a = [3, 1]")
    model, notices = read(tmp_path, {"m.toml": "normalize = true\n" + text})
    assert [c.law.probabilities[0] for c in model.components] == [0.75, Fraction(1, 5), 0.25]
    assert "no arc or node has a, b, so they" in notices


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_endings_make_no_difference(tmp_path, encoding, ending):
    saved = INLINE.replace("\n", ending).encode(encoding)
    assert facts(loaded(tmp_path, saved)) == facts(loaded(tmp_path, INLINE))


def with_a(description):
    return SERIES.replace("a = 0.9", f"a = {description}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        ("\ufeff", "the file is empty"),
        ("# nothing", "there is no [system] table"),
        ("format = 2\nnovelty = 1\n" + SERIES, "format: the file is in format 2"),
        ("normalise = true\n" + SERIES, "unknown key 'normalise'. Did you mean 'normalize'?"),
        ('normalize = "yes"\n' + SERIES, "normalize: 'yes' does not fit here. Give true or false."),
        ("demand = 1\n" + SERIES, "It belongs in [system]"),
        (SERIES + "normalize = true", "It belongs at the top of the file"),
        (with_a("0,9"), "line 2, column 6: this is not valid TOML"),
        (with_a("0.9\na = 0.8"), "Give each key once"),
        (with_a("nan"), "components.a: NaN is not a finite number"),
        (with_a("true"), "components.a: True is not a number"),
        (with_a("1979-05-27"), "is not a number"),
        (with_a("[0.5, 0.6]"), "components.a: probabilities sum to 1.1"),
        (with_a("1e99999999999999999999"), "out of range"),
        (with_a("1" * 5000), "out of range"),
        (with_a("[" * 100_000), "nest more than 100 deep"),
        ("a" + ".a" * 100_000 + " = 1", "nest more than 100 deep"),
        (with_a("[" + "0, " * 10_000 + "1]"), "10,001 states"),
        (with_a("{ failure_rat = 1 }"), "Did you mean 'failure_rate'?"),
        (with_a('{ failure_rate = 1, count = "300%" }'), "count is '300%'"),
        (with_a("{ failure_rate = 1, count = inf }"), "not a finite number"),
        (with_a('"0.9_5"'), "'0.9_5' is not a number"),
        (with_a('0.9\n"a " = 0.9'), "'a ' starts or ends with a space"),
        (ARC.replace('to = "t"', 'to = " t"'), "arc 1: the name ' t' starts or ends with a space"),
        (with_a("{ failure_rate = 1, count = 0 }"), "count is 0"),
        (with_a("{ failure_rate = 1, count = 1e12 }"), "more than 1,000,000 components"),
        (with_a("{ failure_rate = 1, count = 2 }\na_2 = 0.5"), "'a_2' is declared twice"),
        (SERIES.replace(PARTS, ""), "there are no components"),
        (SERIES.replace(PARTS, 'components = "c.csv"\n'), "c.csv: there is no such file"),
        (PARTS + '[system]\nsuccess = "a"', "system: it has no type. Use one of: expression,"),
        (PARTS + '[system]\ntype = "vector"', "system.type: unknown type 'vector'. Did you mean"),
        (EXPRESSION, "Give one of: success, failure, value"),
        (SERIES + 'value = "a"', "success and value exclude each other"),
        (SERIES + "demand = 1", "system.demand: the system only succeeds or fails"),
        (SERIES + "k = 1", 'It belongs to type = "k-out-of-n"'),
        (EXPRESSION + "success = true", "system.success: True does not fit here. Give text"),
        (EXPRESSION + 'success = "a \\vee b"', "single quotes"),
        (EXPRESSION + 'value = "a | b{1}"', "a condition stands where a number belongs"),
        (SERIES + "define = { x = 'a |' }", "system.define.x: line 1, column 3"),
        (SERIES + "define = { x = 1.5 }", "system.define.x: 1.5 is no expression"),
        (SERIES + "define = { a = 'b{1}' }", "system.define.a: the name 'a' is taken"),
        (PARTS + '[system]\ntype = "vectors"\npaths = [[1, 3]]', "system.paths: row 1: b has no"),
        (PARTS + '[system]\ntype = "table"\nvalues = [1]', "system.values: there are 1 values"),
        (PARTS + '[system]\ntype = "k-out-of-n"', "system: there is no key 'k'"),
        (PARTS + '[system]\ntype = "k-out-of-n"\nk = 9', "system.k: 9 is no count"),
        (ARC + "budget = 1", 'It belongs to type = "delivery"'),
        (ARC.replace('"b" }', '"b", cost = 1 }'), "system.arcs: arc 1: cost belongs to a delivery"),
        (ARC.replace("from =", "source ="), "ends are called from and to"),
        (ARC.replace('"s", to', "[1.5], to"), "arc 1: from: [1.5] does not fit here"),
        (ARC.replace('["s"]', '["s", 1.5]'), "system.sources: 1.5 does not fit here"),
        (ARC.replace('["s"]', '["x"]'), "system.sources: no arc touches a node 'x'"),
        (ARC.replace('"b" }', "{ failure_rate = 1, count = 2 } }"), "count belongs in"),
        (ARC.replace("[0.2, 0.3, 0.5]", "{ failure_rate = 1, count = 2 }"), "such as b_1"),
        (NETWORK + 'arcs = [["s", "t"]]', "arc 1: ['s', 't'] is no table of keys"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_toml_is_refused_with_its_place(tmp_path, text, message):
    with pytest.raises(ModelError, match=re.escape(message)) as refusal:
        loaded(tmp_path, text)
    assert refusal.value.file == str(tmp_path / "m.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"components": {"a": 0.9, "a": 0.8}}', "the key 'a' is given twice"),
        ('{\n"system": {},\n}', "this is not valid JSON"),
        ('{"components": {"a": NaN}, "system": {"type": "table", "values": []}}', "not a finite"),
        ('{"components": {"\\ud800": 0.9}}', "half of a character"),
        ("[1]", "is no table of keys"),
        ("[" * 100_000, "nest more than 100 deep"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_json_is_refused(tmp_path, text, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        loaded(tmp_path, text, "m.json")
