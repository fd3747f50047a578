import re
from fractions import Fraction

import pandas
import pytest
from files import facts, read, xlsx

import polystate as ps
from polystate.errors import ModelError

SYSTEM = '[system]\ntype = "expression"\nvalue = "sum(*)"\n'
FLEET = "GEN UID,Bus,Fuel,PMax MW,FOR,MTTF Hr,MTTR Hr,2020\ncoal,101,Coal,100,0.1,950,50,7\n"
NAMED = 'headings = { name = "GEN UID", capacity = "PMax MW"%s }'


def components(folder, table, top="", **options):
    model = f'components = "c.csv"\n{top}\n{SYSTEM}'
    return read(folder, {"model.toml": model, "c.csv": table}, **options)


@pytest.mark.parametrize(
    ("table", "top", "inline", "note"),
    [
        (
            "Tag,Qty,Capacity (%),MTBF (h),MTTR [hours]\nV,1,100,500,4\nK,3,50,400,12",
            'time_unit = "hr"',
            "V = { capacity = 100, mtbf = 500, mttr = 4 }\n"
            "K = { count = 3, capacity = 50, mtbf = 400, mttr = 12 }",
            "",
        ),
        (
            "tag,Description,Capacity （%）,FOR\na,Pump,50%,1%",
            "",
            "a = { capacity = 50, availability = 0.99 }",
            "",
        ),
        ("tag,MTBF,MTTF\na,inf,\nb,9,8", "", "a = { mtbf = inf }\nb = { mtbf = 8 }", "not 'MTBF'"),
        ("Unit,Availability (%)\na,99\nb,95%", "", "a = 0.99\nb = 0.95", ""),
        ("id,Availability %\na,0.5", "", "a = 0.005", "0.5 was read as 0.5%"),
        ("ID,Tag,Reliability\n7,a,0.9", "", "a = 0.9", "'ID' is not needed"),
        ("ID,Unit,Reliability\n7,a,0.9", 'ignore_columns = ["id"]', "a = 0.9", ""),
        ("name,availability,reliability\na,0.9,0.5", "", "a = 0.9", "and not 'reliability'"),
        ("name,availability,Qty\na,0.9,4", 'ignore_columns = ["qty"]', "a = 0.9", ""),
        ("name,availability,Running\na,0.9,yes", "", "a = 0.9", "'Running' holds no numbers"),
        ("name,failure.rate (per year)\na,2", "", "a = { failure_rate = 2 }", ""),
        (
            "name,FOR,MTBF,MTTR\na,0.1,5,5\nb,,9,1",
            "",
            "a = 0.9\nb = { mtbf = 9, mttr = 1 }",
            "'FOR' was read, and not 'MTBF', 'MTTR'",
        ),
        (FLEET, NAMED % "", "coal = { capacity = 100, availability = 0.9 }", "5 other columns"),
        (
            FLEET,
            NAMED % ', mttf = "MTTF Hr", mttr = "MTTR Hr"',
            "coal = { capacity = 100, mtbf = 950, mttr = 50 }",
            "and not 'FOR'",
        ),
        (
            "tag,qty,running,mtbf,mttr\np,3,2,90,10\nv,1,,90,10",
            "",
            "p = { count = 3, running = 2, mtbf = 90, mttr = 10 }\nv = { mtbf = 90, mttr = 10 }",
            "",
        ),
        ("  name   0\t1 \n  a  0.1   0.9\n", "", "a = 0.9", ""),
        ("name,availability,FOR\na,0.9,NaN\nb,NA,0.5", "", "a = 0.9\nb = 0.5", ""),
    ],
    ids=range(17),
)
def test_an_ordinary_table_says_what_the_model_file_says(tmp_path, table, top, inline, note):
    expected, _ = read(tmp_path, {"inline.toml": f"[components]\n{inline}\n{SYSTEM}"})
    model, notes = components(tmp_path, table, top)
    assert (facts(model), model.groups) == (facts(expected), expected.groups)
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("table", "top", "message"),
    [
        (
            "tag,MTBF (years),MTTR (h)\na,2,8",
            "",
            "the hour, but that of 'MTBF (years)' is the year",
        ),
        ("tag,failure rate (1/yr),MTTR (h)\na,2,8", "", "its unit of time is the hour"),
        ("tag,MTBF (h)\na,2", 'time_unit = "day"', "that of time_unit is the day"),
        ("tag,Failure rate (FIT)\na,2", "", "'FIT' is no plain rate"),
        ("tag,Failure rate (per 10^6 h)\na,2", "", "is no plain rate"),
        ("tag,MTBF (1000 h)\na,2", "", "is no plain unit of time"),
        ("tag,FOR (ppm)\na,1", "", "'ppm' is no unit of failure_probability"),
        (
            "tag,up,down Days\na,9,1",
            'time_unit = "h"\nheadings = { mtbf = "up", mttr = "down Days" }',
            "day",
        ),
        (
            FLEET,
            "",
            "row 1: there is no column 'name'. The row that is most like a header has 'GEN",
        ),
        (
            FLEET,
            NAMED % ', mttr = "MTR Hr"',
            "no column is called 'MTR Hr'. Did you mean 'MTTR Hr'",
        ),
        (FLEET, NAMED % ', colour = "Fuel"', "headings.colour: the table that has 'Fuel' takes no"),
        ("tag,MTBF\n,h\na,5", "", "row 2: it seems to hold units"),
        ("name 0 1 2\na 0.5 0.5", "", "row 2: it has 3 cells for 4 headings"),
    ],
    ids=range(13),
)
def test_a_doubtful_table_is_refused_with_its_cause(tmp_path, table, top, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        components(tmp_path, table, top)


def test_a_heading_given_as_an_option_replaces_the_files(tmp_path):
    model, _ = components(tmp_path, FLEET, NAMED % "", headings={"capacity": "Bus"})
    assert model.components[0].values == (0, 101)


def test_a_percentage_that_a_workbook_holds_as_a_fraction_gets_a_note(tmp_path):
    book = xlsx(units=[["tag", "FOR (%)"], ["a", 0.05]])
    _, notes = read(tmp_path, {"m.toml": f'components = "c.xlsx"\n{SYSTEM}', "c.xlsx": book})
    assert "0.05 was read as 0.05%" in notes


@pytest.mark.parametrize(
    "ends", ["From Bus,To Bus", "from_node,to_node", "Start node,End node", "fbus,tbus", "u,v"]
)
def test_the_ends_of_arcs_have_many_names(tmp_path, ends):
    table = f"Source,{ends},Tag,Availability\nsurvey,s,t,L1,0.9"
    model, _ = read(tmp_path, {"a.csv": table}, sources="s", sinks="t")
    assert [arc.name for arc in model.network.arcs] == ["s->t"]


def test_a_data_frame_stands_for_a_table_and_its_index_for_a_column():
    units = pandas.DataFrame({"probabilities": [[0.5, 0.25, 0.25], 0.5]}, index=["a", "b"])
    paths = pandas.DataFrame({"b": [1], "a": [2.0]})
    system = ps.load({"components": units, "system": {"type": "vectors", "paths": paths}})
    assert system.solve(exact=True).reliability == Fraction(1, 8)
