import warnings

import pytest

import polystate as ps
from polystate.system.loading import example_paths


def notes(make):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        make()
    return [str(one.message) for one in caught]


def expression(value, **options):
    parts = {
        "sep": 0.99,
        "fan": {"availability": 0.9, "count": 2},
        "level": [0.1, 0.2, 0.7],
        "pump": {"capacity": 50, "availability": 0.9, "count": 2},
    }
    used = {name: law for name, law in parts.items() if name in value}
    return {"components": used, "system": {"type": "expression", "value": value, **options}}


def network(arcs, **options):
    tables = [
        {"from": tail, "to": head, "capacity": float(size), "availability": 0.9}
        if size != "1"
        else {"from": tail, "to": head, "capacity": 0.9}
        for tail, head, size in map(str.split, arcs.split(","))
    ]
    return {"system": {"type": "network", "sources": "s", "sinks": "t", "arcs": tables, **options}}


@pytest.mark.parametrize(
    ("model", "note"),
    [
        (expression("min(sep, sum(pump))"), "sep has the values 0 and 1, so it holds min(…) to 1"),
        (expression("min(max(fan), sum(pump))"), "fan_1 has the values 0 and 1"),
        (expression("min(100 * sep, sum(pump))"), None),
        (expression("min(sep, level)"), None),
        (expression("min(sum(fan), 100)"), None),
        (expression("min(sep, sum(pump))", demand=1), None),
        (expression("pump_1"), "does not use pump_2"),
        (expression("sum(pump)", demand="100%"), "the demand 100% is read as 1"),
        (expression("1/2 * sum(fan)", demand="50%"), None),
        (network("s d 60, d t 40", nodes={"d": 0.99}), "d has the values 0 and 1"),
        (network("s d 60, d t 40", nodes={"d": 0.99}, sinks={"t": 1}), None),
        (network("s a 60, a b 1, b t 40"), "a->b has the values 0 and 1"),
        (network("s a 60, a t 1", directed=False), "a->t has the values 0 and 1"),
        (network("s a 60, a t 40, a t 1, s t 1"), None),
        (network("s a 1, a t inf"), None),
        (network("s t 1, s. a 1, a t 1"), "'s' and 's.' are two nodes"),
        (network("s t 1, x t 1"), "nothing feeds 'x'"),
        (network("s t 1, s x 1"), "nothing is fed by 'x'"),
        (network("s t 1, s x 1", directed=False), None),
        (network("s a 1, a t 1", sinks={"a": 1, "t": 1}), 'type = "connectivity"'),
        (network("s t 1") | {"components": {"spare": 0.5}}, "no arc or node has spare"),
    ],
    ids=range(21),
)
def test_a_likely_slip_gets_one_note_and_a_sound_model_none(model, note):
    found = notes(lambda: ps.load(model))
    assert [note in text for text in found] == [True] if note else not found


def test_a_system_made_in_python_gets_the_same_notes():
    sep, pump = ps.Component("sep", 0.99), ps.Component("pump", 0.9, capacity=50)
    assert notes(lambda: ps.System(ps.minimum(sep, pump))) == notes(
        lambda: ps.load(
            {
                "components": {"sep": 0.99, "pump": {"capacity": 50, "availability": 0.9}},
                "system": {"type": "expression", "value": "min(sep, pump)"},
            }
        )
    )


@pytest.mark.parametrize("name", example_paths())
def test_an_example_is_free_of_notes(name):
    assert notes(lambda: ps.example(name)) == []
