"""Importance under cases and crews, and of groups, against solving each changed system."""

from fractions import Fraction

import commands
import pytest
from hypothesis import given
from hypothesis import strategies as st

import polystate as ps

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")

CHANCES = st.sampled_from([0.1, 0.5, 0.75, 0.9])
CHANGES = st.fixed_dictionaries(
    {},
    optional={
        "a": st.fixed_dictionaries(
            {}, optional={"availability": CHANCES, "capacity": st.integers(0, 3)}
        ).filter(bool),
        "b": st.fixed_dictionaries({"count": st.integers(1, 3)}),
    },
)
SYSTEMS = [
    {"type": "expression", "value": "min(a + c, sum(b))"},
    {"type": "expression", "value": "2 * a + sum(b) - c"},
    {
        "type": "network",
        "sources": ["s"],
        "sinks": ["t"],
        "arcs": [
            {"from": "s", "to": "m", "capacity": "a"},
            {"from": "s", "to": "m", "capacity": "c"},
            {"from": "m", "to": "t", "capacity": "sum(b)"},
        ],
    },
]


def model(system, changes=None, **keys):
    components = {
        "a": {"availability": 0.8, "capacity": 2},
        "b": {"availability": 0.7, "count": 2},
        "c": {"probabilities": [0.2, 0.3, 0.5]},
    }
    for name, change in (changes or {}).items():
        components[name] |= change
    return ps.load({"components": components, "system": system, **keys})


def at(system, name, state):
    """The mean with a component, or all of a group, in its worst or best state."""
    members = [c for c in system.components.values() if name in (c.name, c.name.split("_")[0])]
    return system.given({c.name: c.values[state] for c in members}).solve(exact=True).mean


@given(
    st.sampled_from(SYSTEMS),
    st.lists(st.tuples(st.integers(1, 3), st.integers(1, 3), CHANGES), min_size=1, max_size=3),
    st.booleans(),
)
def test_each_measure_is_the_weighted_mean_over_the_cases(system, rows, has_demands):
    cases = [
        {"duration": w, "components": changes} | ({"demand": d} if has_demands else {})
        for w, d, changes in rows
    ]
    result = model(system, cases=cases).importance()
    each = [
        (w, model(system, c).with_demand(d) if has_demands else model(system, c))
        for w, d, c in rows
    ]

    def mean(figure):
        return sum(w * Fraction(figure(one)) for w, one in each) / sum(w for w, _ in each)

    standing = mean(lambda one: one.solve(exact=True).mean)
    assert result.mean == pytest.approx(standing)
    for name in ("a", "b", "b_1", "b_2", "c"):
        worst, best = (mean(lambda one, s=state, n=name: at(one, n, s)) for state in (0, -1))
        assert result[name].improvement == pytest.approx(best - standing, abs=1e-13)
        if name != "b":
            found = result[name].conditional
            assert (found[0], found[-1]) == pytest.approx((worst, best), abs=1e-13)
            assert sum(result[name].birnbaum) == pytest.approx(best - worst, abs=1e-13)
        if has_demands and standing < 1:
            assert result[name].criticality == pytest.approx(
                (best - standing) / (1 - standing), abs=1e-12
            )


def test_fussell_vesely_is_over_the_risk_of_all_cases():
    system = {"type": "expression", "value": "a + c"}
    cases = [{"duration": 1, "demand": 1}, {"duration": 3, "demand": 3}]
    found = model(system, cases=cases).importance(fussell_vesely=True)
    each = [model(system).with_demand(d).importance(fussell_vesely=True) for d in (1, 3)]
    met = sum(
        w * r.unreliability * r["a"].fussell_vesely for w, r in zip((0.25, 0.75), each, strict=True)
    )
    assert found["a"].fussell_vesely == pytest.approx(met / found.unreliability)


def test_a_group_far_less_important_than_the_rest_keeps_its_digits():
    components = {"a": 0.5, "b": {"failure_probability": 1e-20, "count": 3}}
    system = ps.load(
        {"components": components, "system": {"type": "expression", "success": "a & atleast(3, b)"}}
    )
    assert system.importance()["b"].improvement == pytest.approx(1.5e-20, rel=1e-12, abs=0)


def test_what_never_fails_frees_its_crew_and_has_no_measure_that_needs_independence():
    a, b, c = (ps.Component(name, mtbf=1, mttr=1) for name in "abc")
    system = ps.System(a & b & c).with_crews({"fitters": {"size": 1, "repairs": ["a", "b"]}})
    result = system.importance()
    # With one crew both work a fifth of the time, and either alone half of it.
    assert result.reliability == pytest.approx(0.1)
    assert result["b"].improvement == pytest.approx(0.25 - 0.1)
    assert (result["b"].birnbaum, result["b"].conditional, result["b"].raw) == (None, None, None)
    assert result["c"].birnbaum == pytest.approx((0.2,))
    assert "-" in result.to_text(states=True).splitlines()[-3].split()


def test_the_screen_ranks_a_group_as_a_whole_and_the_table_keeps_each_unit(tmp_path):
    file = tmp_path / "model.toml"
    file.write_text(
        "[components]\nvalve = 0.85\npump = { availability = 0.9, count = 3 }\n"
        '[system]\ntype = "expression"\nsuccess = "valve & atleast(3, pump)"'
    )
    rows = commands.run("importance", file).out.splitlines()
    assert rows[2].split()[:4] == ["pump", "(all", "3)", "0.23035"]
    assert rows[3].startswith("valve")
    assert len(commands.run("importance", file, "--csv").out.splitlines()) == 1 + 4


def two_units(cases, unit, **keys):
    system = {"type": "expression", "value": "sum(a, b)"}
    cases = [{"duration": 1}, {"duration": 1, "components": {"a": cases}}]
    return ps.load({"components": {"a": unit, "b": unit}, "system": system, "cases": cases, **keys})


def test_what_never_fails_still_has_the_capacity_of_each_case():
    crews = {"fitters": {"size": 2, "repairs": ["a", "b"]}}
    system = two_units(
        {"capacity": 5, "mttr": 3}, {"capacity": 10, "mtbf": 9, "mttr": 1}, crews=crews
    )
    assert system.importance()["a"].improvement == pytest.approx((10 * 0.1 + 5 * 0.25) / 2)


def test_a_case_that_makes_a_group_is_refused_where_its_units_must_be_named():
    system = two_units({"count": 2}, {"availability": 0.5})
    with pytest.raises(ps.ModelError, match=r"components\.a: it is a group"):
        system.importance()
    with pytest.raises(ps.ModelError, match="not clear which are given"):
        system.given(a=1).solve()


def test_like_units_that_share_a_crew_have_the_same_fussell_vesely():
    system = ps.load(
        {
            "components": {"pump": {"mtbf": 10, "mttr": 3, "count": 3}},
            "system": {"type": "k-out-of-n", "k": 2},
            "crews": {"fitters": {"size": 1, "repairs": ["pump"]}},
        }
    )
    # Two are down 10/3 times as often as three, and then a given pump is one of them 2 times in 3.
    share = (10 / 3 * 2 / 3 + 1) / (10 / 3 + 1)
    ranking = system.importance(fussell_vesely=True)
    assert [ranking[name].fussell_vesely for name in ranking] == pytest.approx([share] * 3)
