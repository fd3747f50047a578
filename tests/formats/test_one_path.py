"""One random network, written in every format, has one answer and the same notes."""

import csv
import itertools
import math
import re
import warnings
from fractions import Fraction

import networkx
import pandas
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import polystate as ps

NODES = ["s", "a", "b", "t"]
CHANCES = st.sampled_from([0.5, 0.75, 0.9])
TIMES = st.sampled_from([1, 4, 10])
LAWS = st.one_of(
    *(st.fixed_dictionaries({key: CHANCES}) for key in ("availability", "reliability")),
    st.fixed_dictionaries({"failure_probability": CHANCES}),
    st.fixed_dictionaries({"mtbf": TIMES, "mttr": TIMES}),
    st.fixed_dictionaries({"failure_rate": TIMES, "repair_rate": TIMES}),
)
SIZES = st.fixed_dictionaries({}, optional={"capacity": st.sampled_from([0, 1, 2.5, 40, math.inf])})
ENDS = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t"), ("s", "t")]


@st.composite
def networks(draw):
    """Arcs in the order in which NetworkX keeps them, a default, and perhaps a node's law."""
    default = draw(st.none() | CHANCES)
    laws = LAWS if default is None else LAWS | st.just({})
    ends = {("s", "a"), ("a", "t"), *draw(st.lists(st.sampled_from(ENDS), max_size=3))}
    arcs = {}
    for pair in sorted(ends, key=lambda pair: [NODES.index(end) for end in pair]):
        arcs[pair] = draw(laws) | draw(SIZES)
        if pair[0] == "s" and arcs[pair].get("capacity") == math.inf:
            arcs[pair]["capacity"] = 60
    return arcs, default, draw(st.just({}) | LAWS)


def working(law, default):
    law = {key: Fraction(str(value)) for key, value in law.items() if key != "capacity"}
    if "mttr" in law:
        return law["mtbf"] / (law["mtbf"] + law["mttr"])
    if "failure_rate" in law:
        return law["repair_rate"] / (law["failure_rate"] + law["repair_rate"])
    if "failure_probability" in law:
        return 1 - law["failure_probability"]
    return next(iter(law.values())) if law else Fraction(str(default))


def mean_flow(arcs, default, node):
    """Over every state, the least cut."""
    chances = [*(working(law, default) for law in arcs.values()), working(node, 1)]
    total = 0
    for state in itertools.product([0, 1], repeat=len(chances)):
        live = {
            pair: law.get("capacity", 1)
            for (pair, law), up in zip(arcs.items(), state, strict=False)
            if up and (state[-1] or "a" not in pair)
        }
        flow = min(
            sum(size for (tail, head), size in live.items() if tail in side and head not in side)
            for side in ("s", "sa", "sb", "sab")
        )
        pairs = zip(chances, state, strict=True)
        total += Fraction(flow) * math.prod(p if up else 1 - p for p, up in pairs)
    return total


def readers(folder, arcs, default, node):
    ends = {"sources": ["s"], "sinks": ["t"], "availability": default}
    graph = networkx.DiGraph()
    graph.add_nodes_from(NODES)
    graph.add_edges_from((*pair, law) for pair, law in arcs.items())
    graph.nodes["a"].update(node)
    networkx.write_graphml(graph, folder / "g.graphml")
    networkx.write_gml(graph, folder / "g.gml")
    rows = [{"from": tail, "to": head, **law} for (tail, head), law in arcs.items()]
    frame = pandas.DataFrame(rows)
    frame.to_csv(folder / "commas.csv", index=False)
    frame.to_csv(folder / "spaces.txt", sep=" ", na_rep="NaN", quoting=csv.QUOTE_NONE, index=False)
    system = {"type": "network", **{key: value for key, value in ends.items() if value}}
    system["nodes"] = {"a": {"capacity": math.inf, **node}} if node else {}
    (folder / "m.toml").write_text(tomli_w.dumps({"system": system | {"arcs": rows}}))
    # pandas gives every edge every attribute, with NaN for those that it lacks.
    full = networkx.from_pandas_edgelist(frame, "from", "to", list(frame)[2:] or None, graph.copy())
    full.nodes["a"].update(node)
    yield lambda: ps.load(folder / "m.toml")
    for one in (graph, full):
        yield lambda one=one: ps.System.from_network(one, **ends)
    for name in ("g.graphml", "g.gml"):
        yield lambda name=name: ps.load(folder / name, **ends)
    for table in (frame, str(folder / "commas.csv"), str(folder / "spaces.txt")):
        yield lambda table=table: ps.load({"system": system | {"arcs": table}})


@settings(max_examples=30)
@given(networks())
def test_every_format_gives_the_right_answer_and_the_same_notes(tmp_path_factory, network):
    notes = set()
    for read in readers(tmp_path_factory.mktemp("formats"), *network):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            system = read()
        notes.add(frozenset(re.sub(".*: ", "", str(note.message)) for note in caught))
        assert system.solve(exact=True).mean == mean_flow(*network)
    assert len(notes) == 1
