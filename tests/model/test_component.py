import inspect
from fractions import Fraction

import numpy as np
import pytest

import polystate as ps
from polystate.model.component import described, file_keys
from polystate.model.keys import KEYS, LAW_KEYS


@pytest.mark.parametrize(
    "written", [0.999999999, "0.999999999", "99.9999999%", np.float64(0.999999999)]
)
def test_a_number_is_the_decimal_as_typed(written):
    assert ps.Component("a", written).law.probabilities[0] == Fraction(1, 10**9)


def test_a_sum_within_1e_9_of_1_is_rescaled():
    assert ps.Component("a", [0.3333333333] * 3).law.probabilities == (Fraction(1, 3),) * 3


def test_normalize_rescales_any_sum():
    law = ps.Component("a", [0.333, 0.666], normalize=True).law
    assert law.probabilities == (Fraction(1, 3), Fraction(2, 3))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"probabilities": [0.5, 0.6]}, "sum to 1.1"),
        ({"probabilities": [-0.5, 1.5]}, "-0.5"),
        ({"probabilities": 1.5}, "1.5"),
        ({"probabilities": [float("nan"), 1]}, "not a finite number"),
        ({"probabilities": True}, "not a number"),
        ({"probabilities": "1/0"}, "divides by zero"),
        ({"probabilities": "1e-99999999"}, "out of range"),
        ({"probabilities": [0] * 10_000 + [1]}, "the limit is 10,000"),
        ({"probabilities": 0.5, "values": [1, 0]}, "values must rise"),
        ({"probabilities": 0.5, "values": [0, 1, 2]}, "3 values for 2 states"),
        ({"probabilities": 0.5, "failure_rate": 1}, "exclude each other"),
        ({"repair_rate": 1}, "needs a failure_rate"),
        ({}, "no probabilities"),
        ({"mtbf": 0}, "mtbf is 0"),
        ({"mtbf": 5, "mttf": 5}, "mtbf and mttf exclude each other"),
        ({"mtbf": 5, "mttr": -1}, "mttr is -1"),
        ({"availability": [0.5, 0.5]}, "one number"),
        ({"availability": 0.9, "capacity": -5}, "capacity is -5"),
        ({"availability": 0.9, "capacity": 5, "values": [0, 5]}, "exclude each other"),
        ({"probabilities": [0.2, 0.3, 0.5], "capacity": 5}, "capacity is one number"),
        ({"probabilities": 0.5, "values": [1, 1]}, "values must rise"),
        ({"mtbf": 5, "count": 2}, "count makes one component only beside running"),
        ({"mtbf": 5, "count": 2, "running": 3}, "running is 3, but count is 2"),
        ({"mtbf": 5, "count": 2, "running": 0}, "running is 0"),
        ({"mtbf": 5, "mttr": 1, "count": 2, "crews": 0}, "crews is 0"),
        ({"mtbf": 5, "count": 2, "running": 1, "start_failure": 2}, "start_failure is 2"),
        ({"mtbf": 5, "count": 2, "crews": 1, "standby_rate": 1}, "standby_rate is for units"),
        ({"availability": 0.9, "count": 2, "running": 1}, "running is for units with a constant"),
    ],
)
def test_a_bad_component_is_refused_by_name(keys, words):
    with pytest.raises(ps.ModelError, match=f"components.pump: .*{words}"):
        ps.Component("pump", **keys)


@pytest.mark.parametrize(
    ("written", "same"),
    [
        ({"availability": 0.9, "capacity": 50}, {"probabilities": [0.1, 0.9], "values": [0, 50]}),
        ({"reliability": "90%"}, {"failure_probability": 0.1}),
        ({"mtbf": 300, "mttr": 0.5}, {"failure_rate": "1/300", "repair_rate": 2}),
        ({"mttf": float("inf")}, {"failure_rate": 0}),
    ],
)
def test_an_engineers_keys_mean_the_plain_ones(written, same):
    one, other = ps.Component("a", **written), ps.Component("a", **same)
    assert (one.values, one.law) == (other.values, other.law)


@pytest.mark.parametrize(
    "keys",
    [
        {"probabilities": [0.1, 0.2, 0.7], "values": [1, 2.5, 4]},
        {"failure_probability": 1e-9, "capacity": "inf"},
        {"observed": [1, 9], "capacity": 0},
        {"rates": [[0, 1, 0], [2, 0, 3], [0, 4, 0]], "values": [0, 9, 9]},
        {"weibull": {"shape": 2, "scale": 9}, "mttr": 3},
        {"count": 4, "running": 2, "mtbf": 7, "mttr": 3, "capacity": 5, "start_failure": 0.1},
        {"count": 4, "crews": 0, "failure_rate": 0},
    ],
)
def test_a_components_file_keys_read_back_as_the_same(keys):
    component = ps.Component("a", **keys)
    again = described("a", file_keys(component))
    assert (again.values, again.law) == (component.values, component.law)


def test_a_component_shows_its_probabilities_unless_they_depend_on_time():
    assert ps.Component("a", observed=[1, 3]).probabilities == (0.25, 0.75)
    assert ps.Component("a", mtbf=5).probabilities is None


def test_a_component_is_not_none():
    pump = ps.Component("pump", 0.9)
    assert [None, pump].index(pump) == 1
    assert (pump != None) is True  # noqa: E711


def test_an_unlimited_capacity_is_no_quantity():
    with pytest.raises(ps.ModelError, match="only an arc or a node"):
        ps.Component("depot", 0.9, capacity=float("inf")) + 1


def test_equal_counts_of_two_components_are_two_records():
    a, b = (ps.Component(name, observed=[1, 9]) for name in "ab")
    assert a.law is not b.law


def test_every_keyword_reaches_its_key():
    keywords = set(inspect.signature(ps.Component).parameters) - {"name", "normalize"}
    assert keywords == set(KEYS)
    for key in set(LAW_KEYS) - {"probabilities"}:
        with pytest.raises(ps.ModelError, match=f"probabilities and {key} exclude"):
            ps.Component("a", 0.5, **{key: 1})


@pytest.mark.parametrize(
    "given", [[0.25, 0.75], ["1/4", "75%"], [1, 3], [2, 6], [Fraction(1, 8), 0.375]]
)
def test_equal_probabilities_make_equal_laws_however_they_are_written(given):
    law = ps.Component("a", given, normalize=True).law
    assert law == ps.Component("b", 0.75).law == ps.Component("c", failure_probability=0.25).law
    assert law.probabilities == (Fraction(1, 4), Fraction(3, 4))
