import gc
import json
import os
import re
import threading
import tomllib
from fractions import Fraction

import pytest
from commands import run
from files import ARCS, GML, GRAPHML, INLINE, delimited, facts, read, xlsx

from polystate.errors import ModelError
from polystate.formats.load import read_model
from polystate.formats.text import MAX_FILE_BYTES

LINKS = "from,to\nb,a\nb,c\n"
ENDS = {"sources": ["a"], "sinks": ["c"]}
COUNTING = '[components]\na = 0.9\n[system]\ntype = "k-out-of-n"\nk = 1'
TREE = """<opsa-mef><define-fault-tree name="T">
<define-gate name="top"><or><basic-event name="e"/></or></define-gate>
<define-basic-event name="e"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""
FLOW = {"sources": "Köln", "sinks": "Zürich", "ignore_columns": ["cost", "loss"]}
GRAPH = {"sources": "Köln", "sinks": "Trier", "capacity": 0.9}


def test_a_workbook_is_solved_without_a_model_file(tmp_path):
    rows = [["From", "To", "Capacity", "Availability"], ["B", "A", 3, 0.9], ["A", "B", "", ""]]
    (book := tmp_path / "arcs.xlsx").write_bytes(xlsx(Arcs=rows))
    options = "--source A --sink B --demand 4 --undirected --capacity 0.5 --exact --json"
    assert run("solve", book, *options.split()).json["reliability"] == "9/20"


@pytest.mark.parametrize(
    ("capacity", "probabilities"),
    [
        ("0.75", (0.25, 0.75)),
        ("75%", (0.25, 0.75)),
        ("0.25, 1/4,50%", (0.25, 0.25, 0.5)),
        ("0,1", (0, 1)),
        ("[0.5, 0.5]", (0.5, 0.5)),
        ("{ failure_probability = 0.25 }", (0.25, 0.75)),
        ([0.5, 0.5], (0.5, 0.5)),
    ],
)
def test_a_default_capacity_takes_any_form(tmp_path, capacity, probabilities):
    model, _ = read(tmp_path, {"a.csv": LINKS}, **ENDS, capacity=capacity)
    assert [component.law.probabilities for component in model.components] == [probabilities] * 2


@pytest.mark.parametrize("command", ["solve", "vectors", "importance", "derive", "check", "map"])
@pytest.mark.parametrize("content", ["from,to\nBonn,Köln\nBonn,Trier\n", GML], ids=["csv", "gml"])
def test_a_command_answers_for_a_bare_file_as_for_its_model_file(tmp_path, command, content):
    (tmp_path / "arcs").write_text(content, "utf-8")
    (tmp_path / "m.toml").write_text(
        '[system]\ntype = "network"\narcs = "arcs"\nsources = ["Köln"]\nsinks = { Trier = 1 }\n'
        "directed = false\ncapacity = 0.9",
        "utf-8",
    )
    options = "--source Köln --sink Trier --demand 1 --undirected --capacity 0.9 --json"
    bare = run(command, tmp_path / "arcs", *options.split())
    assert (bare.status, bare.json) == (0, run(command, tmp_path / "m.toml", "--json").json)


def test_a_node_is_found_however_its_accents_were_typed(tmp_path):
    model, _ = read(tmp_path, {"g.gml": GML}, **{**GRAPH, "sources": {"Ko\u0308ln": 2}})
    assert model.network.sources == {"Köln": 2}


def test_the_garbage_collector_runs_again_after_a_refusal(tmp_path):
    with pytest.raises(ModelError):
        read(tmp_path, {"a.csv": LINKS})
    assert gc.isenabled()


def test_options_replace_the_keys_of_a_network(tmp_path):
    options = {"sources": {"3": "4"}, "sinks": {"Köln": 1}, "undirected": True, "demand": "1/2"}
    network = read(tmp_path, {"m.toml": INLINE}, **options)[0].network
    assert (network.sources, network.sinks) == ({"3": 4}, {"Köln": Fraction(1, 2)})
    assert not any(arc.directed for arc in network.arcs)


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("m.toml", COUNTING, {"sinks": ["t"]}, "sinks= applies only to a network"),
        ("m.toml", COUNTING, {"undirected": True}, "undirected= applies only to a network"),
        ("m.toml", COUNTING, {"top": "g"}, "top applies only to an Open-PSA"),
        ("m.toml", COUNTING, {"ignore_columns": ["x"]}, "applies only to tables and graphs"),
        ("m.toml", COUNTING, {"demand": 2}, "a demand does not apply"),
        ("m.toml", INLINE, {"capacity": "0.9"}, "a default does not apply"),
        ("t.xml", TREE, {"capacity": "0.9"}, "capacity= applies only to a network"),
        ("a.csv", LINKS, {}, "Give sources= and sinks="),
        ("a.csv", LINKS, ENDS, "row 2: the arc has no capacity"),
        ("a.csv", LINKS, {**ENDS, "capacity": "0,95"}, "Write 0.95"),
        ("a.csv", LINKS, {**ENDS, "capacity": "10"}, "a.csv: capacity: 10 is not a probability"),
        ("a.csv", LINKS, {**ENDS, "capacity": "[0.5"}, "capacity: '[0.5' is no value"),
        ("a.csv", delimited(ARCS), {**FLOW, "capacity": 0.9}, "a default does not apply"),
        ("a.csv", delimited(ARCS), {**FLOW, "ignore_columns": []}, "ignore_columns=['cost', "),
        ("a.xls", "<html><table>", {}, "web page"),
    ],
    ids=range(15),
)
def test_an_option_that_does_not_fit_is_refused(tmp_path, name, content, options, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        read(tmp_path, {name: content}, **options)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("m.toml", INLINE.encode("utf-16"), {}),
        ("m.json", json.dumps(tomllib.loads(INLINE)).encode(), {}),
        ("a.csv", ("[Draft] x=1\n" + delimited(ARCS)).encode(), FLOW),
        ("a.xlsx", xlsx(Arcs=ARCS), FLOW),
        ("g.gml", GML.encode(), GRAPH),
        ("g.graphml", GRAPHML.encode(), GRAPH),
        ("t.xml", TREE.encode(), {}),
    ],
    ids=range(7),
)
@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="the system has no named pipes")
def test_the_kind_of_a_piped_file_is_recognised(tmp_path, name, content, options):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=(content,), daemon=True).start()
    model = read_model([pipe], **options)
    assert facts(model) == facts(read(tmp_path, {name: content}, **options)[0])
    assert model.file == str(pipe)


def test_a_missing_file_a_folder_a_huge_file_and_two_models_are_refused(tmp_path):
    with (tmp_path / "huge.toml").open("wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    (tmp_path / "m.toml").write_bytes(COUNTING.encode())
    for names, message in [
        (["none.toml"], "none.toml: there is no such file"),
        (["."], "this is a folder"),
        (["huge.toml"], "larger than the limit of 128 MiB"),
        (["m.toml", "m.toml"], "only Open-PSA files make a model together"),
    ]:
        with pytest.raises(ModelError, match=message):
            read_model([tmp_path / name for name in names])


@pytest.mark.parametrize("command", ["solve", "importance", "derive"])
def test_a_missing_time_names_the_basic_event_where_it_is_defined(tmp_path, command):
    law = '<exponential><float value="0.1"/><system-mission-time/></exponential>'
    (tree := tmp_path / "tree.xml").write_text(TREE.replace('<float value="0.1"/>', law))
    assert "tree.xml: line 3: basic event e: it depends on time" in run(command, tree).err


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("net.inp", "[TITLE]\nTwo pipes\n[PIPES]\nP1 R1 J1 100"),
        ("case9.m", "function mpc = case9\nmpc.version = '2';\nmpc.bus = [\n1 3 0;\n];"),
        ("net.tntp", "<NUMBER OF ZONES> 24\n<END OF METADATA>\n1 2 25900.2"),
        ("net.xml", "<network><nodes/></network>"),
        ("net.dot", "digraph { a -> b }"),
        ("net.json", '{"nodes": [], "links": []}'),
    ],
)
def test_a_format_that_is_not_read_gets_the_list_of_those_that_are(tmp_path, name, content):
    with pytest.raises(ModelError, match=r"(?s)not read.*GraphML.*networkx\.write_graphml"):
        read(tmp_path, {name: content}, **ENDS)


@pytest.mark.parametrize(
    ("tail", "message"),
    [
        ("x = " + "[" * 50_000 + "]" * 50_000, "nest more than"),
        ("x = " + '["]", ' * 50_000, "nest more than"),
        ("x = { a = 1, }", "line 10006, column 14: this is not valid TOML"),
        ("x = 1e99999999999999999999999", "out of range"),
    ],
    ids=range(4),
)
def test_a_long_file_is_read_and_refused_as_a_short_one_is(tmp_path, tail, message):
    lines = "".join(f"c{i} = 0.99999999999999999999\n" for i in range(10_000))
    text = f'[components]\n{lines}[system]\ntype = "k-out-of-n"\nk = 1\n\n'
    with pytest.raises(ModelError, match=message):
        read(tmp_path, {"m.toml": text + tail})
    if tail.endswith("}"):
        model, _ = read(tmp_path, {"m.toml": text})
        assert model.components[-1].law.probabilities[0] * 10**20 == 1
