import pickle
import warnings

import pytest

import polystate as ps
from polystate.analysis.solve import solve
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled
from polystate.formats.components import declared
from polystate.formats.document import option_value
from polystate.model.changes.amending import amended
from polystate.model.component import described, file_keys
from polystate.model.construction import expression_model, k_out_of_n_model, table_model
from polystate.model.functions import maximum, total
from polystate.model.model import Model
from polystate.model.networks import WrittenArc, WrittenNetwork, network_model
from polystate.notation.parser import parse_formula

PUMP = {"count": 3, "capacity": 50, "mtbf": 400, "mttr": 100}
TANK = {"capacity": 120, "availability": 0.9}


def plant(text, role="value", **descriptions):
    written = ((n, d, n, None) for n, d in descriptions.items())
    found = declared(written, normalize=False)
    formula = parse_formula(text, found.components, role=role, groups=found.groups)
    return Model(found.components, formula, groups=found.groups or None)


def distribution(model):
    return solve(Compiled(model), None, start(), exact=True).distribution


def keys_after(description, change):
    return file_keys(amended(plant("a", a=description), {"a": change}).components[0])


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        ({"mtbf": 300, "mttr": 7}, {"mttf": 600}, {"mtbf": 600, "mttr": 7}),
        ({"failure_rate": "1/3", "mttr": 7}, {"repair_rate": 2}, {"mtbf": 3, "repair_rate": 2}),
        ({"mtbf": 300, "mttr": 7, "capacity": 5}, 1, {"availability": 1, "capacity": 5}),
        ({"mtbf": 300, "mttr": 7}, {"reliability": 1}, {"availability": 1}),
        ({"mtbf": 300, "values": [2, 3]}, {"capacity": 9}, {"mtbf": 300, "capacity": 9}),
        ({"mtbf": 300, "capacity": 0}, {"capacity": 9}, {"mtbf": 300, "capacity": 9}),
        ({"mtbf": 300, "capacity": 0}, 1, {"availability": 1, "capacity": 0}),
        ([0, 0, 1], {"observed": [1, 2, 3]}, {"observed": [1, 2, 3]}),
    ],
)
def test_a_key_replaces_its_synonym_and_another_form_replaces_the_law(before, change, after):
    assert keys_after(before, change) == after


def test_a_new_kind_of_life_says_that_it_drops_the_repair():
    with pytest.warns(ps.Notice, match="give mttr too"):
        keys_after({"mtbf": 300, "mttr": 7}, {"weibull": {"shape": 2, "scale": 9}})


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("min(sum(pump), tank)", "value"),
        ("sum(*)", "value"),
        ("max(pump) + min(pump)", "value"),
        ("atleast(2, pump) & tank >= 100", "success"),
        ("atleast(2, ~*)", "failure"),
    ],
)
@pytest.mark.parametrize(
    ("pump", "tank"),
    [
        ({"count": 5}, {}),
        ({"count": 2, "capacity": 70}, {"capacity": 90}),
        ({"mtbf": 900}, {"availability": 0.5}),
        ({"running": 2, "crews": 1}, {}),
    ],
)
def test_amending_is_editing_the_file(text, role, pump, tank):
    model = pickle.loads(pickle.dumps(plant(text, role, pump=PUMP, tank=TANK)))
    edited = plant(text, role, pump=PUMP | pump, tank=TANK | tank)
    changed = amended(model, {"tank": tank, "pump": pump})
    assert (changed.indices, changed.groups) == (edited.indices, edited.groups)
    assert distribution(changed) == distribution(edited)


def test_the_structure_is_kept_unless_values_or_counts_change():
    model = plant("sum(*)", pump=PUMP, tank=TANK)
    same = {"pump": {"mttr": 1, "count": 3}, "tank": {"capacity": 120}}
    assert amended(model, same).structure is model.structure
    assert amended(model, {"tank": {"capacity": 1}}).structure is not model.structure


def test_a_member_keeps_its_change_whatever_the_order():
    changes = {"pump_4": {"capacity": 7}, "pump": {"count": 4, "capacity": 9}}
    model = amended(plant("sum(pump)", pump=PUMP), changes)
    assert [c.values[1] for c in model.components] == [9, 9, 9, 7]
    with pytest.raises(ps.ModelError, match="pump_1 and pump_4 differ"):
        amended(model, {"pump": {"count": 5}})


@pytest.mark.parametrize("change", [{"observed": [3, 17]}, {"capacity": 4}, {"count": 5}])
def test_an_amended_group_shares_one_posterior(change):
    model = amended(plant("sum(a)", a={"observed": [2, 18], "count": 3}), {"a": change})
    assert len({id(component.law) for component in model.components}) == 1


def test_k_out_of_n_follows_the_count():
    pumps = plant("sum(pump)", pump=PUMP)
    structure = k_out_of_n_model(3, pumps.components).structure
    model = amended(Model(pumps.components, structure, groups=pumps.groups), {"pump": {"count": 4}})
    assert float(distribution(model)[1]) == pytest.approx(0.8**4 + 4 * 0.8**3 * 0.2)


def test_an_expression_from_python_compares_the_new_values():
    a, b = described("a", TANK), described("b", TANK)
    model = expression_model(((a >= 100) | (a + b >= 200)) & b)
    assert float(distribution(amended(model, {"a": {"capacity": 90}}))[1]) == pytest.approx(0.81)
    assert distribution(amended(model, {"a": {"capacity": 70}}))[1] == 0


def test_an_expression_from_python_follows_a_standby_group_only_as_a_total():
    pumps = described("pump", PUMP | {"running": 2})
    assert 150 in distribution(amended(expression_model(total(pumps)), {"pump": {"running": 3}}))
    with pytest.raises(ps.ModelError, match="Build the system again"):
        amended(expression_model(maximum(pumps)), {"pump": {"capacity": 3}})


def network():
    arcs = [
        WrittenArc("", "s", "m", "feed", "pipe"),
        WrittenArc("", "m", "t", None, TANK),
        WrittenArc("", "s", "t", "left", "duct"),
        WrittenArc("", "s", "t", "right", "duct"),
    ]
    parts = [described("pipe", TANK), described("duct", [1, 0])]
    return network_model(WrittenNetwork(arcs, "s", "t", parts, nodes={"m": TANK}))


@pytest.mark.parametrize("name", ["feed", "pipe", "m->t", "m"])
def test_arcs_and_nodes_are_amended_by_name(name):
    model = amended(network(), {name: {"capacity": 30, "availability": 1}})
    assert float(distribution(model)[30]) == pytest.approx(0.81)


def test_a_node_without_a_law_takes_one_and_limits_nothing():
    model = amended(network(), {"t": {"availability": 0.5}})
    assert float(distribution(model)[120]) == pytest.approx(0.5 * 0.9**3)


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        (network(), {"left": 0.5}, "left: it shares the component duct"),
        (network(), {"fed": 0.5}, "Did you mean 'feed'"),
        (network(), {"feed": {"count": 2}}, "running or crews"),
        (network(), {"feed": {"mttr": 2}}, "mttr needs an mtbf"),
        (network(), {"feed": {"capcity": 2}}, "Did you mean 'capacity'"),
        (network(), {"feed": [0.1, 0.2, 0.7]}, "capacity is one number"),
        (network(), {"feed": {"values": [-1, 2]}}, "negative"),
        (table_model([described("a", 0.5)], [0, 1]), {"a": {"count": 2}}, "state by state"),
        (plant("pump_3", pump=PUMP), {"pump": {"count": 2}}, "no component 'pump_3'"),
        (plant("pump_3", pump=PUMP), {"pump": {"count": 0}}, "count is 0"),
        (plant("pump_4", pump=PUMP, pump_4=0.5), {"pump": {"count": 4}}, "called 'pump_4'"),
    ],
)
def test_a_change_that_cannot_be_followed_is_refused(model, changes, words):
    with pytest.raises(ps.ModelError, match=words):
        amended(model, changes)


def test_new_counts_for_a_group_keep_its_shared_posterior(tmp_path):
    path = tmp_path / "six.toml"
    path.write_text(
        "[components]\npump = { observed = [2, 18], count = 6 }\n"
        '[system]\ntype = "expression"\nsuccess = "atleast(6, pump)"\n'
    )
    system = ps.load(path)
    again = system.with_probabilities({"pump": {"observed": [2, 18]}})
    assert again.uncertainty(samples=200).reliability == system.uncertainty(samples=200).reliability


def test_new_probabilities_say_when_they_drop_a_repair_rate():
    system = ps.System(ps.Component("pump", mtbf=100, mttr=1))
    with pytest.warns(ps.Notice, match="drops its repair_rate"):
        system.with_probabilities({"pump": {"failure_rate": 0.1}})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        system.with_probabilities({"pump": {"mtbf": 10, "mttr": 1}})


@pytest.mark.parametrize(("key", "row"), [("paths", [5, 0]), ("cuts", [0, 1])])
@pytest.mark.parametrize(("capacity", "reached"), [(3, False), (7, True)])
def test_a_vector_keeps_the_values_that_it_names(key, row, capacity, reached):
    parts = [ps.Component("a", capacity=5, availability=0.5), ps.Component("b", 0.9)]
    system = ps.System.from_vectors(parts, **{key: [row]}).amended({"a": {"capacity": capacity}})
    assert system.solve().reliability == (0.5 if reached or key == "cuts" else 0)


def test_a_later_table_keeps_to_the_models_unit_of_time(tmp_path):
    (tmp_path / "offers.csv").write_text("component,option,MTBF (years),cost\npump,new,10,1\n")
    components = {"pump": {"mtbf": 500, "mttr": 5}}
    keys = {"time_unit": "h", "components": components, "system": {"type": "k-out-of-n", "k": 1}}
    with pytest.raises(ps.ModelError, match="its unit of time is the year"):
        ps.load(keys).optimize(tmp_path / "offers.csv")


def test_a_member_of_a_group_takes_no_count():
    with pytest.raises(ps.ModelError, match="one unit of pump"):
        amended(plant("sum(pump)", pump=PUMP), {"pump_1": {"count": 2}})


def test_values_set_in_the_shell_may_look_like_a_decimal_comma():
    change = {"a": {"values": option_value("0,5", is_list=True)}}
    assert amended(plant("a", a=0.9), change).components[0].values == (0, 5)
