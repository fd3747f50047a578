"""Derivations that would grow too large: how they stop, and what they advise."""

import warnings

import pytest

import polystate as ps

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


@pytest.mark.parametrize("method", ["disjoint", "inclusion-exclusion", "shellable", "rsdp"])
def test_too_many_terms_stop_the_run_and_name_a_method_that_works(method):
    system = ps.System.k_out_of_n(6, [ps.Component(f"x{i}", 0.9) for i in range(12)])
    with pytest.raises(ps.LimitError, match=f"{method} would pass 100 terms. Use method='shannon'"):
        system.derive(method, max_terms=100)
    assert system.derive("shannon", max_terms=100).exact == system.solve(exact=True).reliability


def test_the_limits_of_memory_and_time_stop_a_derivation():
    system = ps.System.k_out_of_n(9, [ps.Component(f"x{i}", 0.9) for i in range(18)])
    with pytest.raises(ps.LimitError, match="memory limit"):
        system.derive("disjoint", limits=ps.Limits(memory=10e6))
    with pytest.raises(ps.LimitError, match="time limit"):
        system.derive("rsdp", limits=ps.Limits(time=0.05))


def test_a_much_shorter_failure_side_is_pointed_out():
    parts = [ps.Component(f"x{i}", 0.9) for i in range(6)]
    with pytest.warns(ps.Notice, match="5 operations against 20"):
        ps.System.k_out_of_n(1, parts).derive()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ps.System.k_out_of_n(1, parts).derive(failure=True)
        ps.System.k_out_of_n(5, parts).derive()


def test_a_level_with_a_much_shorter_complement_is_pointed_out():
    with pytest.warns(ps.Notice, match="side of level 0 is much shorter: 3 operations against 9"):
        ps.example("pipelines").derive()


def test_too_many_levels_are_refused_before_any_is_derived(monkeypatch):
    monkeypatch.setattr("polystate.symbolic.derive.DEFAULT_NODES", 10)
    with pytest.raises(ps.LimitError, match=r"all 4 values would pass 10 terms. Choose one"):
        ps.example("pipelines").derive(max_terms=10)


@pytest.mark.parametrize("level", [None, 2])
def test_100_components_of_four_states_are_refused_before_any_formula_is_made(level, monkeypatch):
    monkeypatch.setattr("polystate.symbolic.support.decisions.Decisions.__init__", None)
    parts = [ps.Component(f"x{i}", [0.25] * 4) for i in range(100)]
    with pytest.raises(ps.LimitError, match=r"pass 100,000 terms.*max_terms=.*solve"):
        ps.System.k_out_of_n([93, 83, 60], parts).derive(level=level)


def test_max_terms_lifts_the_default_limit_on_sub_expressions(monkeypatch):
    monkeypatch.setattr("polystate.symbolic.derive.DEFAULT_NODES", 10)
    system = ps.System.k_out_of_n(6, [ps.Component(f"x{i}", 0.9) for i in range(12)])
    with pytest.raises(ps.LimitError, match="'shannon' with max_terms=42;"):
        system.derive("shannon")
    assert system.derive("shannon", max_terms=42).exact == system.solve(exact=True).reliability


@pytest.mark.parametrize("method", ["auto", "disjoint"])
def test_a_diagram_far_too_large_for_a_formula_is_given_up(method, monkeypatch):
    monkeypatch.setattr("polystate.symbolic.support.term_limit._DIAGRAM_BYTES_PER_TERM", 2)
    parts = [ps.Component(f"x{i}", [0.25] * 4) for i in range(300)]
    system = ps.System.k_out_of_n([220, 150, 80], parts)
    with pytest.raises(ps.LimitError, match="diagram would pass the 4 MB"):
        system.derive(method, level=3)


def test_the_time_limit_holds_while_the_diagram_is_built():
    parts = [ps.Component(f"x{i}", [0.25] * 4) for i in range(600)]
    system = ps.System.k_out_of_n([440, 300, 160], parts)
    with pytest.raises(ps.LimitError, match=r"time limit of 0.1 s"):
        system.derive(level=3, limits=ps.Limits(time=0.1))
