import re

import pytest
from files import facts, read

from polystate.errors import ModelError

SYSTEM = '[system]\ntype = "k-out-of-n"\nrule = "weighted"\nk = 1\n'


def components(folder, table):
    return read(folder, {"model.toml": f'components = "c.csv"\n{SYSTEM}', "c.csv": table})[0]


@pytest.mark.parametrize(
    ("table", "inline"),
    [
        ("name,2,0\na,0.7,0.3", "a = { values = [0, 2], probabilities = [0.3, 0.7] }"),
        ("name,0,1,2\na,0,0.5,0.5\nb,0.5,0.5,", "a = [0, 0.5, 0.5]\nb = 0.5"),
        ("Component,Value,Probability\na,1,0.9\nb,0,1\na,0,0.1", "a = 0.9\nb = [1]"),
        ("name,availability\nfeed\xa0pump,0.9", '"feed pump" = 0.9'),
        ("name,value,observed\na,0,2\na,1,98", "a = { observed = [2, 98] }"),
        ("name,availability\n3.0,0.9\n'=b,99%", '3 = 0.9\n"=b" = 0.99'),
        (
            "name,capacity,availability,count\na,12,0.98,2\nb,0,0.5,",
            "a = { values = [0, 12], probabilities = [0.02, 0.98], count = 2 }\nb = [1]",
        ),
        (
            "Name,Failure rate,repair-rate,failure_probability\na,1e-4,0.1,\nb,2,,\nc,,,1e-30",
            "a = { failure_rate = 1e-4, repair_rate = 0.1 }\nb = { failure_rate = 2 }\n"
            "c = { failure_probability = 1e-30 }",
        ),
        (
            "name,capacity,shape,scale\na,5,2,100",
            "a = { values = [0, 5], weibull = { shape = 2, scale = 100 } }",
        ),
        (
            'name,values,rates\na,"[0, 4]","[[0, 2], [0.5, 0]]"',
            "a = { values = [0, 4], rates = [[0, 2], [0.5, 0]] }",
        ),
    ],
)
def test_a_table_of_components_says_what_the_model_file_says(tmp_path, table, inline):
    expected, _ = read(tmp_path, {"inline.toml": f"[components]\n{inline}\n{SYSTEM}"})
    model = components(tmp_path, table)
    assert (facts(model), model.groups) == (facts(expected), expected.groups)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,probability\na,0.9", "availability or failure_probability"),
        ("name,availability\na,0.9\na,0.8", "row 3 (a): the name 'a' is declared twice"),
        ("name,availability\na,\nb,0.9", "row 2 (a): it has no probabilities"),
        ("name,availability\n,0.9", "cell A2 (row 2, column 'name'): it is empty"),
        ("name,availability\na,98", "98 is not a probability"),
        ("name,capacity,availability\na,,0.9", "column 'capacity'): it is empty"),
        ("name,capacity,availability\na,1,", "'1' has no probability beside it"),
        ("name,capacity\na,10", "'10' has no probability beside it"),
        ("name,0,1,availability\na,0.1,0.9,0.9", "the row has probabilities already"),
        ("name,availability,failure_rate\na,0.9,1", "exclude each other"),
        ("name,value,probability,count\na,0,0.5,2\na,1,0.5,3", "it differs from row 2"),
        ("name,value,probability\na,0,0.5\n,1,0.5", "cell A3 (row 3, column 'name'): it is empty"),
        ("name,shape\na,2", "scale: it is empty"),
        ("name,rates\na,[[0", "no value of a model file"),
        ("name,maker\na,Acme", "no column holds probabilities"),
        ("thing,availability\na,0.9", "there is no column 'name'"),
    ],
)
def test_a_faulty_table_of_components_is_refused(tmp_path, table, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        components(tmp_path, table)


def test_an_arc_takes_a_declared_component_its_own_or_the_default(tmp_path):
    system = """
        components = { wind = 0.7 }
        [system]
        type = "network"
        sources = "s"
        sinks = "t"
        capacity = 0.5
        arcs = "a.csv"
    """
    table = "from,to,capacity,availability,directed\ns,t,wind,,\ns,t,4,0.9,NO\ns,t,,,wahr\n"
    model, _ = read(tmp_path, {"m.toml": system, "a.csv": table})
    assert [(c.name, c.values) for c in model.components] == [
        ("wind", (0, 1)),
        ("s->t#2", (0, 4)),
        ("s->t#3", (0, 1)),
    ]
    assert [arc.directed for arc in model.network.arcs] == [True, False, True]


def test_a_fraction_alone_under_capacity_is_a_probability_and_a_notice_says_so(tmp_path):
    model, notices = read(tmp_path, {"a.csv": "from,to,capacity\ns,t,0.5"}, sources="s", sinks="t")
    assert model.components[0].law.probabilities == (0.5, 0.5)
    assert "0.5 is the probability of the value 1" in notices


def test_a_row_of_totals_is_not_taken_for_a_component(tmp_path):
    system = 'components = "c.csv"\n[system]\ntype = "k-out-of-n"\nk = 1'
    table = "name,failure_probability\na,0.01\nb,0.02\nTotal,0.03\n"
    with pytest.raises(ModelError, match="row 4: a last row called 'Total'"):
        read(tmp_path, {"m.toml": system, "c.csv": table})
