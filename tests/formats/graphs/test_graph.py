import re
import socket
import warnings
from fractions import Fraction

import networkx
import pytest
from files import GML, GRAPHML, facts, read

import polystate as ps
from polystate.errors import ModelError

LATIN = GRAPHML.replace("utf-8", "ISO-8859-1")


def network(folder, name, content, **options):
    options = {"sources": ["Köln"], "sinks": ["Trier"], "capacity": "0.9", **options}
    return read(folder, {name: content}, **options)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.gml", GML),
        ("g.GML", GML.replace("&#246;", "ö").replace("\n", "\r").encode("latin-1")),
        ("g.txt", GML.replace("&#246;", "&ouml;")),
        ("g.graphml", GRAPHML),
        ("g.graphml", GRAPHML.encode("utf-16")),
        ("g.graphml", LATIN.encode("latin-1")),
        ("g.graphml", "\n" + GRAPHML),
        ("g.xml", re.sub(' xmlns=".*"', "", GRAPHML)),
    ],
    ids=range(8),
)
def test_edges_keep_their_order_direction_and_repeats(tmp_path, name, content):
    model, _ = network(tmp_path, name, content)
    assert [(arc.name, arc.directed) for arc in model.network.arcs] == [
        ("Bonn->Köln", False),
        ("Bonn->Köln#2", False),
        ("Bonn->Trier", False),
    ]
    assert [c.values[1] for c in model.components] == [1, 1, 2.5]
    assert [c.law.probabilities[0] * 100 for c in model.components] == [10, 10, 1]


@pytest.mark.parametrize("write", [networkx.write_gml, networkx.write_graphml])
def test_what_networkx_writes_is_read(tmp_path, write):
    graph = networkx.MultiDiGraph()
    graph.add_edge("Köln", "Trier", name="north", capacity=1.125, availability=1e-05)
    graph.add_edge("Köln", "Trier", capacity="[0.5, 0.25, 0.25]", weight=3)
    write(graph, tmp_path / "written")
    content = (tmp_path / "written").read_bytes()
    model, _ = network(tmp_path, "graph", content, capacity=None)
    assert [(c.name, c.values, c.law.probabilities[1]) for c in model.components] == [
        ("north", (0, 1.125), Fraction(1, 10**5)),
        ("Köln->Trier", (0, 1, 2), 0.25),
    ]
    assert all(arc.directed for arc in model.network.arcs)


def test_a_block_or_a_repeated_key_of_gml_is_a_component(tmp_path):
    block = "capacity [ values 0 values 2.5 probabilities 0.01 probabilities 0.99 ]"
    changed = GML.replace("capacity 2.5 availability 0.99", block)
    assert facts(network(tmp_path, "a.gml", changed)[0]) == facts(
        network(tmp_path, "b.gml", GML)[0]
    )


def test_direction_comes_from_the_edge_then_the_user_then_the_file(tmp_path):
    def directions(text, **options):
        return [a.directed for a in network(tmp_path, "g.xml", text, **options)[0].network.arcs]

    directed = GRAPHML.replace('"undirected"', '"directed"')
    assert directions(directed) == [True] * 3
    marked = directed.replace('target="2"', 'target="2" directed="true"')
    assert directions(marked, undirected=True) == [False, False, True]


def test_a_key_has_a_default(tmp_path):
    text = GRAPHML.replace("<graph ", '<key id="n" attr.name="failure_rate"/><graph ')
    text = text.replace('"double"/>', '"double"><default>1</default></key>')
    model, _ = network(tmp_path, "g.graphml", text, capacity=None)
    assert model.components[0].law.probabilities == (0, 1)


def test_nodes_go_by_id_where_labels_repeat_and_a_unique_label_still_names_one(tmp_path):
    model, notices = network(tmp_path, "g.gml", GML.replace("Island", "Bonn"), sinks={"2": 1})
    assert (list(model.network.sources), list(model.network.sinks)) == (["0"], ["2"])
    assert "several are labelled 'Bonn'" in notices


def test_a_node_without_edges_may_be_a_sink(tmp_path):
    assert list(network(tmp_path, "g.gml", GML, sinks=["Island"])[0].network.sinks) == ["Island"]


def test_an_attribute_is_left_out_when_listed(tmp_path):
    text = GML.replace("value 7", "cost 7")
    with pytest.raises(ModelError, match=r"ignore_columns=\['cost"):
        network(tmp_path, "g.gml", text)
    assert len(network(tmp_path, "g.gml", text, ignore_columns=["cost"])[0].components) == 3


ENTITY = '<!DOCTYPE graphml [<!ENTITY e SYSTEM "other.txt">]>\n<graphml '


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.gml", GML.replace("target 2", "target 9"), "edge 3, line 10: no node has the id '9'"),
        ("g.gml", GML.replace("id 3", "id 2"), "line 7: two nodes have the id '2'"),
        ("g.gml", GML.replace("target 2 ", ""), "line 10: this block needs one target"),
        ("g.gml", GML.replace(" availability 0.99", ""), "'2.5' has no probability beside it"),
        ("g.gml", GML[:-3], "line 2: the file ends before this block does"),
        ("g.gml", GML + "]", "line 12: this is not valid GML"),
        ("g.gml", GML + GML, "it holds 2 graphs"),
        ("g.gml", "graph [ node [ id 0 ] ]", "no edges"),
        ("g.gml", "a [ " * 100_000, "nest more than 100 deep"),
        ("g.graphml", GRAPHML[:-20], "this is not valid XML"),
        ("g.graphml", GRAPHML.replace('target="2"', ""), "line 14: <edge> has no target"),
        ("g.graphml", GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "not supported"),
        ("g.graphml", GRAPHML.replace("undirected", "both"), "edgedefault is 'both'"),
        ("g.graphml", GRAPHML.replace("<graphml ", ENTITY).replace("Bonn", "&e;"), "entities"),
        ("g.graphml", "<svg/>", "its root is not <graphml>"),
    ],
    ids=range(15),
)
def test_a_fault_is_named_with_its_line(tmp_path, name, content, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        network(tmp_path, name, content)


def test_graphml_reaches_no_network_and_neither_expands_nor_drops_an_entity(tmp_path):
    (tmp_path / "label.txt").write_text("Bonn", "utf-8")
    options = {"sources": "Köln", "sinks": "Trier", "capacity": 0.9}

    def with_doctype(doctype, old="", new=""):
        text = GRAPHML.replace("<graphml", f"<!DOCTYPE graphml {doctype}><graphml")
        return read(tmp_path, {"g.graphml": text.replace(old, new)}, **options)[0]

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        outside = f'SYSTEM "http://127.0.0.1:{listener.getsockname()[1]}/g.dtd"'
        assert len(with_doctype(outside).components) == 3
        for doctype, old, new in [
            (f"[<!ENTITY x {outside}>]", "Bonn", "&x;"),
            (f'[<!ENTITY x SYSTEM "{(tmp_path / "label.txt").as_uri()}">]', "Bonn", "&x;"),
            ('[<!ENTITY x "Bonn">]', "Bonn", "&x;"),
            (outside, "Bonn", "&x;"),
            (outside, 'target="2"', 'target="2&x;"'),
        ]:
            with pytest.raises(ModelError, match="entities are not expanded"):
                with_doctype(doctype, old, new)
        with pytest.raises(BlockingIOError):
            listener.accept()


def line(first="", second="", node="", top=""):
    """A to B to C in GML."""
    nodes = f'node [ id 1 name "A" ] node [ id 2 name "B" {node} ] node [ id 3 name "C" ]'
    edges = f"edge [ source 1 target 2 {first} ] edge [ source 2 target 3 {second} ]"
    return f"graph [ directed 1 {top} {nodes} {edges} ]"


GOOD = "availability 0.8"


@pytest.mark.parametrize(
    ("text", "mean", "note"),
    [
        (line("capacity 1 reliability 0.9", GOOD), 0.72, ""),
        (line("failureprobability 0.1 mtbf NaN", GOOD), 0.72, ""),
        (line("availability 0.9 reliability 0.1", GOOD), 0.72, "and not 'reliability'"),
        (line("capacity 1 availabilty 0.9", GOOD), 0.8, "'availabilty' is ignored. Did you mean"),
        (line(f"{GOOD} capacty 9 count 120 shape 3", GOOD), 0.64, "Did you mean 'capacity'"),
        (line(f'{GOOD} mtbf "high"', GOOD), 0.64, "'mtbf' holds no numbers"),
        (line(f"{GOOD} capacity 5", "capacity +INF", "availability 0.5"), 2, ""),
        (line(f"{GOOD} capacity 5", "capacity +INF", "availability 0.5 capacity 2"), 0.8, ""),
        (line(GOOD, GOOD, "capacity 0.5"), 0.64, "the capacity of the node 2 is ignored"),
        (line(GOOD, GOOD, 'observed "by Ann"'), 0.64, "observed is ignored"),
        (line(GOOD, 'probabilities "_networkx_list_start" probabilities 1 values "[4]"'), 0.8, ""),
        (line(*[f'{GOOD} name "High St"'] * 2), 0.64, "share a name ('High St') go by their ends"),
        (line(f'{GOOD} graphics [ fill "#000000" ]', GOOD), 0.64, "without an arrowhead"),
        (line(f'{GOOD} graphics [ fill "#000000" targetArrow "standard" ]', GOOD), 0.64, ""),
    ],
    ids=range(14),
)
def test_what_is_clear_in_a_graph_is_read_and_the_rest_is_told(tmp_path, text, mean, note):
    (tmp_path / "g.gml").write_text(text)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        system = ps.load(tmp_path / "g.gml", sources=["A"], sinks=["C"])
    notes = "\n".join(str(one.message) for one in caught)
    assert system.solve().mean == pytest.approx(mean)
    assert note in notes if note else not notes


def test_an_id_wins_over_another_nodes_name_and_a_note_says_so(tmp_path):
    text = line(GOOD, GOOD).replace('"B"', '"3"')
    model, notes = read(tmp_path, {"g.gml": text}, sources="A", sinks="3")
    assert [arc.name for arc in model.network.arcs] == ["1->2", "2->3"]
    assert (list(model.network.sources), list(model.network.sinks)) == (["1"], ["3"])
    assert "also the name of the node '2'" in notes


def test_a_line_that_yed_draws_without_an_arrowhead_gets_a_note_if_it_is_one_way(tmp_path):
    drawn = '<data key="d3"><Line><Arrows source="none" target="none"/></Line></data>'
    text = GRAPHML.replace('<data key="d3">0</data>', drawn).replace("undirected", "directed")
    assert "edge 1, line 12 is drawn without an arrowhead" in network(tmp_path, "g.xml", text)[1]
    assert not network(tmp_path, "g.xml", text, undirected=True)[1]


def test_nodes_keep_their_places_for_pictures(tmp_path):
    model, _ = network(tmp_path, "g.gml", GML.replace("6.95", "6.95 Latitude 50.9"))
    assert model.network.positions == {"Köln": (6.95, 50.9), "Bonn": (1, -2)}


def two_edges(node="", edge=""):
    nodes = f'node [ id 0 label "A" ] node [ id 1 label "B" {node} ] node [ id 2 label "C" ]'
    edges = (f"edge [ source {i} target {i + 1} capacity 0.9 {edge} ]" for i in (0, 1))
    return f"graph [ directed 1 {nodes} {' '.join(edges)} ]"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.gml", two_edges(node="mttr 4")),
        ("g.gml", two_edges(node="values 3")),
        ("g.gml", two_edges(node="observed 1")),
        ("g.gml", two_edges(node="rates 2")),
        ("g.gml", two_edges(node='requires "x"')),
        ("g.gml", two_edges(edge="mttr 5")),
        ("g.gml", two_edges(edge='requires "permit"')),
        ("g.csv", "from,to,availability,lead_time\nA,B,0.9,2 days\nB,C,0.9,1 day"),
        ("g.csv", "from,to,availability,requires\nA,B,0.9,permit\nB,C,0.9,none"),
    ],
    ids=range(9),
)
def test_what_only_shares_the_name_of_a_key_is_ignored_with_a_note(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.warns(ps.Notice) as notes:
        system = ps.load(tmp_path / name, sources="A", sinks="C", demand=1)
    assert any("is ignored, since" in str(note.message) for note in notes)
    assert system.solve().reliability == pytest.approx(0.81)


def test_a_note_tells_that_a_small_capacity_beside_a_law_is_a_size(tmp_path):
    files = {"g.gml": two_edges(edge="unavailability 0.1")}
    assert "0.9 is the size" in read(tmp_path, files, sources="A", sinks="C")[1]


def test_a_table_of_cases_may_call_a_sink_by_its_attribute_name(tmp_path):
    (tmp_path / "g.gml").write_text(two_edges(node='name "Mill"'))
    (tmp_path / "cases.csv").write_text("Mill,C\n1,0\n0,1\n")
    sinks, cases = {"Mill": 1, "C": 0}, tmp_path / "cases.csv"
    with pytest.warns(ps.Notice, match="is the probability"):
        system = ps.load(tmp_path / "g.gml", sources="A", sinks=sinks, cases=cases)
    assert system.solve().reliability == pytest.approx((0.9 + 0.81) / 2)


@pytest.mark.filterwarnings("ignore::polystate.Notice")
def test_every_question_may_call_a_node_by_its_attribute_name(tmp_path):
    (tmp_path / "g.gml").write_text(two_edges(node='name "Mill" availability 0.5'))
    system = ps.load(tmp_path / "g.gml", sources="A", sinks="C", demand=1)
    assert system.given(Mill=0).solve().reliability == 0
    assert system.amended({"Mill": 1}).solve().reliability == pytest.approx(0.81)
    with pytest.raises(ModelError, match="changed too"):
        system.amended({"Mill": 1, "B": 0})
    options = [{"name": "old", "cost": 0}, {"name": "new", "availability": 1, "cost": 1}]
    keys = {"type": "network", "arcs": str(tmp_path / "g.gml"), "sources": "A", "sinks": {"C": 1}}
    design = {"budget": {"cost": 1}, "choices": [{"component": "Mill", "options": options}]}
    assert ps.load({"system": keys, "design": design}).optimize().reliability == pytest.approx(0.81)
