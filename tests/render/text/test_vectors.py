"""A fault tree's vectors are sets of events."""

from itertools import combinations

import networkx as nx
import pytest
from commands import run
from fault_trees import define, events, tag, tree

import polystate as ps


@pytest.fixture
def on_tree(tmp_path):
    def vectors(formula, *options, names="abcd"):
        text = tree(define("gate", "top", formula), events(**dict.fromkeys(names, 0.1)))
        (path := tmp_path / "tree.xml").write_text(text, "utf-8")
        return run("vectors", path, *options)

    return vectors


VOTE = tag("or", tag("atleast", "c", "b", "a", min=2), "d")


def test_cut_sets_are_listed_by_name_the_smallest_first(on_tree):
    assert on_tree(VOTE, "--cuts", "--json").json["cut_sets"] == [
        ["d"],
        *map(list, combinations("abc", 2)),
    ]
    assert on_tree(VOTE, "--cuts", "--csv").out == "order,events\n1,d\n2,a b\n2,a c\n2,b c\n"
    assert on_tree(VOTE, "--cuts", "--count").out == "4 minimal cut sets\n"


def test_path_sets_are_the_events_that_must_not_occur(on_tree):
    found = on_tree(VOTE, "--json").json["path_sets"]
    assert found == [[*pair, "d"] for pair in combinations("abc", 2)]


def test_names_with_spaces_are_told_apart_and_stay_text(on_tree):
    names = ["=pump fails", "valve"]
    done = on_tree(tag("and", *names), "--cuts", "--csv", names=names)
    assert done.out == "order,events\n2,`=pump fails` valve\n"


def test_a_tree_that_is_not_coherent_is_refused_with_events_that_show_it(on_tree):
    done = on_tree(tag("and", "a", tag("not", "b")), "--cuts")
    assert done.status == 2
    assert "with only a the top event occurs, but with b as well it does not" in done.err


def test_the_cut_sets_of_connectivity_are_sets_of_links_and_are_ranked():
    graph = nx.Graph()
    for ends, availability in (("ab", 0.9), ("bc", 0.8), ("ac", 0.7), ("cd", 0.99)):
        graph.add_edge(*ends, name=ends, availability=availability)
    found = ps.System.from_connectivity(graph).minimal_cuts(most_likely=3).to_dict()
    assert found["cut_sets"] == [["ac", "bc"], ["ab", "ac"], ["ab", "bc"]]
    assert (found["probabilities"], found["total"]) == ([0.06, 0.03, 0.02], 4)
