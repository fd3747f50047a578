import pytest
import reports
from lxml import html

import polystate as ps


def shown(thing):
    return html.fromstring(thing._repr_html_())


def rows(thing):
    return [[cell.text_content() for cell in row] for row in shown(thing).iter("tr")]


def test_a_system_shows_its_network_and_components_without_being_solved():
    system = ps.example("bridge")
    assert {"s", "t", "a1"} <= set(shown(system).xpath("//svg//text/text()"))
    assert rows(system)[1] == ["a1", "0, 1, 2, 3", "0.05, 0.1, 0.25, 0.6"]
    assert system._compiled._built.computation is None


def test_an_answer_shows_its_figures_and_says_if_it_is_an_estimate():
    system = ps.example("bridge")
    assert rows(system.solve(demand=3, exact=True))[1] == ["reliability", "122283/200000"]
    assert "The mean is 2.6875275." in shown(system.solve()).text_content()
    sampled = system.solve(demand=3, method="sample", samples=1000, seed=1)
    assert "An estimate" in shown(sampled).text_content()
    assert "bounds" in shown(system.solve(demand=3, method="bounds")).text_content()


def test_importance_vectors_and_maps_show_as_tables():
    system = ps.example("delivery-vectors")
    assert rows(system.importance())[1][0] == "X7"
    assert len(rows(system.minimal_paths())) == 1 + 8
    assert "10 minimal cut sets" in shown(ps.example("cooling").minimal_cuts()).text_content()
    assert shown(system.karnaugh_map(rows=["X7"], columns=["X8"])).xpath("//td//math")


def test_a_large_result_is_cut_short_and_says_so():
    system = ps.System.k_out_of_n(50, [ps.Component(f"c{i}", 0.5) for i in range(100)])
    for thing, words in (
        (system, "The first 30 of 100 rows"),
        (system.importance(), "The first 30 of 100 rows"),
        (system.minimal_paths(), "of which these are 30"),
    ):
        assert len(rows(thing)) == 31
        assert words in shown(thing).text_content()


@pytest.mark.parametrize("question", [lambda s: s, ps.System.importance, ps.System.minimal_cuts])
def test_users_text_stays_text(question, tmp_path):
    tree = shown(question(ps.load(reports.hostile_model(tmp_path))))
    assert not tree.xpath("//script | //img | //comment()")
    assert reports.HOSTILE[0] in tree.text_content()


@pytest.mark.filterwarnings("ignore::polystate.Notice")
def test_a_fault_trees_results_speak_of_its_top_event():
    tree = ps.example("cooling")
    for answer in (tree.solve(), tree.solve(method="bounds"), *tree.curve([1])):
        assert rows(answer)[1][0] == "top event no-cooling"
    assert "Top event no-cooling" in shown(tree.importance()).text_content()
