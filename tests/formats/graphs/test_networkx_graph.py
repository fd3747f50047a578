from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import polystate as ps
from polystate.formats.graphs.networkx_graph import graph_model
from polystate.model.structures import Arc


def test_an_edges_keys_are_read_and_its_other_attributes_ignored():
    graph = nx.DiGraph()
    graph.add_edge("s", 1, name=7, availability=0.9, directed=np.False_, cost=2, colour="red")
    model = graph_model(graph, "delivery", ["s"], {1: 1}, None, None, None)
    assert model.network.arcs == (Arc("7", "s", "1", 0, False, 2),)


@pytest.mark.parametrize(
    ("kind", "reliability"),
    [(nx.DiGraph, 0.5), (nx.Graph, 0.5), (nx.MultiDiGraph, 0.75), (nx.MultiGraph, 0.875)],
)
def test_each_kind_of_graph_keeps_its_directions_and_parallel_edges(kind, reliability):
    graph = kind([("s", "t"), ("s", "t"), ("t", "s")])
    system = ps.System.from_network(graph, sources=["s"], sinks={"t": 1}, capacity=0.5)
    assert system.solve().reliability == reliability


def test_nodes_may_be_tuples():
    graph = nx.grid_2d_graph(2, 2)
    system = ps.System.from_network(graph, sources=[(0, 0)], sinks={(1, 1): 2}, capacity=0.5)
    assert system.solve().reliability == 1 / 16


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (nx.Graph([(1, "1")]), "the nodes 1 and '1' would both be called 1"),
        (nx.Graph([("a", "b", {"directed": "up"})]), "edge a->b: directed: 'up' is neither"),
        (nx.Graph([(1, 2, {"capacity": [0, 1], "availability": 1})]), "capacity and avail"),
        ([("a", "b")], "is no NetworkX graph"),
    ],
)
def test_a_graph_that_cannot_be_read_is_a_clear_error(graph, words):
    with pytest.raises(ps.ModelError, match=words):
        ps.System.from_network(graph, sources=[1], sinks=[2])


@pytest.mark.parametrize(
    ("attributes", "distribution"),
    [
        ({"capacity": 10, "availability": 0.75}, {0: 0.25, 10: 0.75}),
        ({"capacity": 1, "failure_probability": 0.25}, {0: 0.25, 1: 0.75}),
        ({"failure_rate": 1, "repair_rate": 3}, {0: 0.25, 1: 0.75}),
        ({"values": [2, 5], "probabilities": [0.25, 0.75]}, {2: 0.25, 5: 0.75}),
        ({"capacity": 0, "availability": 0.75}, {0: 1}),
    ],
)
def test_an_edge_may_hold_a_components_keys_beside_its_capacity(attributes, distribution):
    graph = nx.DiGraph([("s", "t", attributes)])
    system = ps.System.from_network(graph, sources=["s"], sinks=["t"])
    assert system.solve().distribution == distribution


@pytest.mark.parametrize(
    ("capacity", "mean", "note"),
    [(1.0, 1, "the arc never fails, and the default"), (0.5, 0.5, "0.5 is the probability")],
)
def test_a_bare_capacity_keeps_its_meaning_and_a_notice_offers_availability(capacity, mean, note):
    graph = nx.DiGraph([("s", "t", {"capacity": capacity})])
    with pytest.warns(ps.Notice, match=f"{note}.*availability="):
        system = ps.System.from_network(graph, sources=["s"], sinks=["t"], capacity=0.9)
    assert system.solve().mean == mean


def test_an_edge_may_hold_any_python_object_that_describes_it():
    shared = ps.Component("line", 0.5)
    graph = nx.MultiDiGraph()
    graph.add_edges_from([("s", "t")] * 2, capacity=shared)
    graph.add_edge("s", "t", capacity=np.array([0.5, 0.25, 0.25]))
    graph.add_edge("s", "t", capacity=Fraction(1, 3), availability=np.float32(0.3))
    system = ps.System.from_network(graph, sources=["s"], sinks=["t"])
    assert system.solve(exact=True).mean == 1 + Fraction(3, 4) + Fraction(1, 10)
