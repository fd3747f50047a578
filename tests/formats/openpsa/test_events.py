"""House events, members of groups, and events with no probability or with repair."""

import math
import pickle

import pytest
from fault_trees import TIME, define, events, loaded, single, tag, tree

import polystate as ps

SWITCHED = tree(
    define("gate", "top", tag("or", tag("and", "h", "a"), tag("and", "b", "c"))),
    define("house-event", "h"),
    events(a=0.1, b=0.2, c=0.3),
)


def cut_sets(system):
    return sorted(map(sorted, system.minimal_cuts().sparse()))


def test_a_house_event_is_set_and_is_no_component():
    system = pickle.loads(pickle.dumps(loaded(SWITCHED)))
    assert system.solve().unreliability == pytest.approx(0.06)
    switched = system.given(h=True)
    assert switched.solve().unreliability == pytest.approx(0.154)
    assert list(switched.components) == list(system.components) == ["a", "b", "c"]
    assert (cut_sets(system), cut_sets(switched)) == ([["b", "c"]], [["a"], ["b", "c"]])
    assert switched.given(h="false").solve().unreliability == pytest.approx(0.06)
    for both in (system.given(h="TRUE", b=0), system.given(b=0).given(h=True)):
        assert both.solve().unreliability == pytest.approx(0.37)
        assert cut_sets(both) == [["a"], ["c"]]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"h": 1}, "h is a house event. Set it to true or false"),
        ({"a": "true"}, "a is a basic event. Give 0 if it occurs"),
        ({"hh": True}, "no house event 'hh'.*'h'"),
    ],
)
def test_house_events_and_basic_events_are_not_confused(given, words):
    with pytest.raises(ps.ModelError, match=words):
        loaded(SWITCHED).given(given)


def pumps(probability):
    members = tag("members", tag("basic-event", name="a"), tag("basic-event", name="b"))
    parts = members, tag("distribution", probability), tag("factor", 0.1)
    return loaded(
        tree(
            define("gate", "top", tag("or", tag("and", "a", "b"), "tank")),
            define("basic-event", "tank", tag("exponential", 1e-6, TIME)),
            define("CCF-group", "pumps", *parts, model="beta-factor"),
        )
    )


def test_a_group_that_ages_has_no_mean_time_to_failure():
    with pytest.raises(ps.ModelError, match=r"common-cause group pumps.*levels off below 1"):
        pumps(tag("exponential", 1e-3, TIME)).mttf()
    assert pumps(0.5).mttf() == pytest.approx((1 - 0.05) * (1 - 0.45**2) * 1e6)


def test_a_member_of_a_group_is_told_from_its_events():
    with pytest.raises(ps.ModelError, match=r"a is a member of a common-cause.*\[a\], \[a b\]"):
        pumps(0.5).given(a=0)
    given = pumps(0.5).given({"[a]": 0, "tank": 1})
    assert given.solve().unreliability == pytest.approx(1 - 0.95 * 0.55)


SKETCH = tree(
    define("gate", "top", tag("or", tag("and", "a", "b"), "c")),
    define("basic-event", "a"),
    events(b=0.5, c=0.5),
)


def test_cut_sets_need_no_probabilities():
    system = loaded(SKETCH)
    assert cut_sets(system) == [["a", "b"], ["c"]]
    assert system.minimal_paths().count == 2
    with pytest.warns(ps.Notice, match="not ranked"):
        smallest = system.minimal_cuts(max_order=1).to_dict()
    assert (smallest["cut_sets"], smallest["probabilities"]) == ([["c"]], None)
    assert system.with_probabilities({"a": 0.5}).solve().unreliability == 0.625


@pytest.mark.filterwarnings("ignore::polystate.Notice")
@pytest.mark.parametrize(
    "ask",
    [
        lambda system: system.solve(),
        lambda system: system.solve(time=1),
        lambda system: system.solve(method="sample"),
        lambda system: system.solve(method="bounds"),
        lambda system: system.curve([0, 1]),
        lambda system: system.mttf(),
        lambda system: system.importance(),
        lambda system: system.uncertainty(),
        lambda system: system.minimal_cuts(most_likely=1),
    ],
)
def test_a_question_that_needs_a_missing_probability_names_the_event(ask):
    with pytest.raises(ps.ModelError, match=r"line \d+: basic event a: it has no probability"):
        ask(loaded(SKETCH))


def test_a_glm_event_forgets_its_start_in_steady_state():
    system = loaded(single(tag("GLM", 0.2, 0.001, 0.009, TIME)))
    steady = system.solve()
    assert steady.unreliability == pytest.approx(0.1, rel=1e-14)
    assert steady.failure_frequency == pytest.approx(0.9 * 0.001)
    assert system.solve(time=100).unreliability == pytest.approx(0.1 + 0.1 * math.exp(-1))
