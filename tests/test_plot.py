import shutil
import subprocess
from itertools import product
from json import loads

import matplotlib
import networkx as nx
import numpy as np
import pytest
import reports
from matplotlib import pyplot
from matplotlib.figure import Figure

import polystate as ps
from polystate import plot

BRIDGE, DELIVERY = ps.example("bridge"), ps.example("delivery-network")
DRAWINGS = {
    "network": lambda **options: plot.network(BRIDGE, **options),
    "distribution": lambda **options: plot.distribution(BRIDGE, **options),
    "demand": lambda **options: plot.demand(DELIVERY, **options),
    "importance": lambda **options: plot.importance(BRIDGE, **options),
    "curve": lambda **options: plot.curve(ps.example("two-of-three"), [0, 500], **options),
    "bounds": lambda **options: plot.bounds(DELIVERY.derive("disjoint"), **options),
    "diagram": lambda **options: plot.diagram(ps.example("three-pipes"), **options),
}


def texts(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_plot_draws_on_the_axes_given_and_changes_no_setting(name):
    before = dict.copy(matplotlib.rcParams)
    figure = Figure()
    ax, other = figure.subplots(1, 2)
    assert DRAWINGS[name](ax=ax) is ax
    assert (ax.has_data(), other.has_data(), figure.axes) == (True, False, [ax, other])
    assert dict.copy(matplotlib.rcParams) == before


def test_a_plot_of_its_own_is_pyplots_current_figure_and_a_refusal_makes_none():
    ax = plot.distribution(BRIDGE)
    with pytest.raises(ps.ModelError):
        plot.bounds(DELIVERY.derive("shannon"))
    assert pyplot.gca() is ax


def test_the_charts_hold_the_systems_own_figures():
    heights = [bar.get_height() for bar in plot.distribution(BRIDGE).patches]
    assert heights == list(BRIDGE.solve().distribution.values())
    ranking, gains = plot.importance(BRIDGE), BRIDGE.importance().components
    assert [label.get_text() for label in ranking.get_yticklabels()] == list(gains)
    assert [bar.get_width() for bar in ranking.patches] == [g.improvement for g in gains.values()]
    times = np.linspace(0, 900, 4)
    working = np.exp(-times / 1000)
    curve = plot.curve(ps.example("two-of-three"), times).lines[0].get_ydata()
    assert curve == pytest.approx(3 * working**2 - 2 * working**3)


def test_a_rare_failure_is_plotted_from_the_failure_side():
    assert plot.curve(ps.example("two-of-three"), [0, 1]).get_ylabel() == "unreliability"
    ax = plot.demand(ps.example("rts79").with_demand(2000))
    assert (ax.get_ylabel(), ax.get_yscale()) == ("unreliability", "log")


@pytest.mark.parametrize("method", ["disjoint", "inclusion-exclusion"])
def test_the_bounds_close_in_on_the_probability(method):
    derivation = DELIVERY.derive(method, steps=True)
    upper, lower = (np.array(line.get_ydata()) for line in plot.bounds(derivation).lines[:2])
    exact = derivation.probability
    assert (lower <= exact + 1e-12).all()
    assert (upper >= exact - 1e-12).all()
    assert [lower[-1], upper[-1]] == pytest.approx([exact, exact])


def test_the_most_important_arc_is_the_widest_and_is_drawn_last():
    ax = plot.network(DELIVERY)
    widths = [line.get_linewidth() for line in ax.lines]
    assert len(widths) == 8
    assert widths == sorted(widths)
    assert widths[-1] > widths[-2]
    places = {text.get_text(): np.array(text.get_position()) for text in ax.texts}
    ends = ax.lines[-1].get_xydata()[[0, -1]]
    assert abs(ends - [places["c2"], places["t"]]).max() < 25


def test_parallel_arcs_keep_apart_and_only_directed_ones_have_arrows():
    for graph, arrows in ((nx.MultiGraph, 0), (nx.MultiDiGraph, 4)):
        arcs = graph([("s", "t")] * 3 + [("t", "t")])
        system = ps.System.from_network(arcs, sources=["s"], sinks=["t"], capacity=0.9)
        ax = plot.network(system, importance=False)
        middles = sorted(line.get_xydata()[:, 1].mean() for line in ax.lines[1:])
        assert min(np.diff(middles)) > 5
        assert sum(type(patch).__name__ == "Polygon" for patch in ax.patches) == arrows


@pytest.mark.filterwarnings("ignore:Glyph", "ignore:Matplotlib currently")
@pytest.mark.parametrize("draw", [plot.network, plot.importance, plot.diagram])
def test_a_dollar_in_a_name_is_no_mathematics(draw, tmp_path):
    ax = draw(ps.load(reports.hostile_model(tmp_path)))
    ax.figure.draw_without_rendering()
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert reports.HOSTILE[2] in texts(ax) + labels


@pytest.mark.parametrize(
    ("draw", "error", "words"),
    [
        (lambda: plot.network(ps.example("rts79")), ps.ModelError, "no network"),
        (lambda: plot.demand(ps.example("two-markets")), ps.ModelError, "no single demand"),
        (lambda: plot.distribution(BRIDGE.solve()), ps.ModelError, "no System"),
        (lambda: plot.curve(ps.example("two-of-three"), []), ps.ModelError, "no times"),
        (lambda: plot.bounds(BRIDGE.derive()), ps.ModelError, "with a level"),
        (lambda: plot.bounds(DELIVERY.derive("shannon")), ps.ModelError, "no bounds"),
        (lambda: plot.diagram(ps.example("rts79")), ps.LimitError, "plot.dot"),
    ],
)
def test_what_cannot_be_drawn_says_why(draw, error, words):
    with pytest.raises(error, match=words):
        draw()


def graphviz(system):
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    done = subprocess.run(
        ["dot", "-Tjson"], input=plot.dot(system).encode(), capture_output=True, timeout=60
    )
    assert (done.returncode, done.stderr) == (0, b"")
    graph = loads(done.stdout)
    labels = {
        node["_gvid"]: "".join(step.get("text", "") for step in node["_ldraw_"])
        for node in graph["objects"]
        if "_ldraw_" in node
    }
    return labels, graph.get("edges", [])


def allows(label, value):
    if label[0] in "≥<≠":
        limit = int(label[1:])
        return {"≥": value >= limit, "<": value < limit, "≠": value != limit}[label[0]]
    return str(value) in label.split(",")


def test_following_the_dot_as_graphviz_reads_it_gives_the_systems_value():
    a, b, c = (ps.Component(n, [0.25] * 4, values=[0, 2, 5, 7]) for n in "abc")
    labels, edges = graphviz(ps.System(ps.minimum(a + b, 2 * c)))
    for values in product([0, 2, 5, 7], repeat=3):
        state, node = dict(zip("abc", values, strict=True)), min(labels)
        while labels[node] in state:
            leaving = (edge for edge in edges if edge["tail"] == node)
            (node,) = (e["head"] for e in leaving if allows(e["label"], state[labels[node]]))
        assert int(labels[node]) == min(state["a"] + state["b"], 2 * state["c"])


def test_graphviz_shows_every_name_as_it_is():
    names = ['a"];x[label="', "back\\N\\", "&lt;", "<b>"]
    labels, _ = graphviz(ps.System.k_out_of_n(2, [ps.Component(name, 0.9) for name in names]))
    assert set(labels.values()) == {*names, "success", "failure"}


@pytest.mark.parametrize("draw", [plot.network, plot.importance, plot.distribution, plot.diagram])
def test_a_whole_array_of_axes_is_refused(draw):
    with pytest.raises(ps.ModelError, match="one Matplotlib Axes"):
        draw(ps.example("bridge"), ax=Figure().subplots(1, 2))
