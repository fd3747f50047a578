import re

import pytest
from files import read

import polystate as ps
from polystate.errors import ModelError

ENDS = {"sources": "s", "sinks": "t"}
NETWORK = '[system]\ntype = "network"\nsources = "s"\nsinks = "t"\n'


@pytest.mark.parametrize(
    ("table", "options", "parts", "note"),
    [
        ("capacity\n10\n", {"availability": "90%"}, [(10, 0.9)], ""),
        ("capacity\n0.5", {"availability": 0.9}, [(0.5, 0.9)], "0.5 is the arc's size"),
        ("name\nx", {"availability": 0.9}, [(1, 0.9)], ""),
        ("FOR\n0.5\n", {"availability": 0.9, "capacity": "7"}, [(7, 0.5)], "its own law"),
        ("capacity,FOR\n3,0.5\n,", {"availability": 0.9}, [(3, 0.5), (1, 0.9)], "carries 1"),
        ("capacity,FOR\n3,\n,", {"availability": 0.9, "capacity": 7}, [(3, 0.9), (7, 0.9)], ""),
        ('values\n"[0, 4]"', {"availability": 0.9}, [(4, 0.9)], ""),
        ("reliability\n0.5", {"capacity": 0.9}, [(1, 0.5)], "default capacity makes no"),
        ("capacity\n1", {}, [(1, 1)], "the arc never fails"),
        ("count,running,capacity,mtbf\n2,1,8,100", {}, [(8, None)], ""),
    ],
    ids=range(10),
)
def test_defaults_give_an_arc_the_law_or_size_that_it_lacks(tmp_path, table, options, parts, note):
    header, *rows = table.splitlines()
    table = "\n".join([f"from,to,{header}", *(f"s,t,{row}" for row in rows)])
    model, notes = read(tmp_path, {"a.csv": table}, **ENDS, **options)
    found = [(c.values[-1], c.probabilities and c.probabilities[-1]) for c in model.components]
    assert found == parts
    assert note in notes if note else not notes


def test_a_bare_capacity_in_a_model_file_is_a_probability_unless_availability_is_set(tmp_path):
    text = NETWORK + 'arcs = [{ from = "s", to = "t", capacity = 0.5 }]'
    model, notes = read(tmp_path, {"m.toml": text})
    assert (model.components[0].values, notes) == ((0, 1), "")
    assert read(tmp_path, {"m.toml": text}, availability=0.9)[0].components[0].values == (0, 0.5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("capacity = 10", "'10' has no probability beside it"),
        ('capacity = "pump", mtbf = 5', "capacity and mtbf both describe the arc"),
        ("count = 2, availability = 0.9", "count belongs in [components], or beside running"),
        ("availabilty = 0.9", "Did you mean 'availability'?"),
    ],
)
def test_an_arc_whose_keys_make_no_component_is_refused(tmp_path, keys, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        read(tmp_path, {"m.toml": NETWORK + f'arcs = [{{ from = "s", to = "t", {keys} }}]'})


def test_one_table_serves_every_question_about_its_network(tmp_path):
    files = {"a.csv": "from,to,FOR,Lead time (d),requires\ns,t,0.5,2,duct; power"}

    def model(keys):
        text = f'[components]\nduct = 0.5\npower = 0.5\n[system]\narcs = "a.csv"\n{keys}'
        return read(tmp_path, {"m.toml": text, **files})

    delivery, notes = model('type = "delivery"\nsources = "s"\nsinks = { t = 1 }\ndeadline = 3')
    (arc,) = delivery.network.arcs
    assert (arc.lead_time, arc.requires, delivery.time_unit, notes) == (2, (0, 1), "day", "")
    connectivity, notes = model('type = "connectivity"\nterminals = "all"')
    assert connectivity.structure.terminals == ("s", "t")
    assert "lead_time would count only in a delivery network" in notes


def test_a_source_may_produce_without_limit(tmp_path):
    table = "from,to,availability\ns,t,0.9\nr,t,0.9"
    model, _ = read(tmp_path, {"a.csv": table}, sources={"s": "inf", "r": 2}, sinks="t")
    assert model.network.sources == {"s": None, "r": 2}


def test_a_capacity_may_be_a_choice_between_an_amount_and_nothing():
    def line(capacity):
        arcs = [{"from": "s", "to": "t", "capacity": capacity}]
        return {
            "components": {"duct": 0.9, "gas": {"capacity": 5, "availability": 0.8}},
            "system": {"type": "network", "sources": "s", "sinks": "t", "arcs": arcs},
        }

    assert ps.load(line("if(duct, gas, 0)")).solve().mean == pytest.approx(0.9 * 0.8 * 5)
    with pytest.raises(ModelError, match="may fall"):
        ps.load(line("if(duct, gas, 1)"))
