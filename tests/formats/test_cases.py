import commands
import numpy as np
import pandas as pd
import pytest

import polystate as ps

PLANT = """
unit = "MW"
time_unit = "hour"
[components]
unit = { count = 2, capacity = 50, availability = 0.9 }
[system]
type = "expression"
value = "sum(unit)"
"""
GRID = """
[system]
type = "network"
sources = { well = 9 }
sinks = { town = 1, day = 1 }
arcs = [
  { name = "main", from = "well", to = "town", capacity = 3, availability = 0.9 },
  { name = "spur", from = "town", to = "day", capacity = 2, availability = 0.8 },
]
"""


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(model, table, *options):
        (tmp_path / "m.toml").write_text(model, encoding="utf-8")
        if table is not None:
            (tmp_path / "c.csv").write_text(table, encoding="utf-8")
            options += ("--cases", "c.csv")
        return commands.run("solve", "m.toml", *options)

    return run


@pytest.mark.parametrize(
    "table",
    [
        "load\n40\n50.5\n",
        "Load (MW)\n40\n50,5\n",
        "hour;Demand\n1;40\n2;50,5\n",
        "Loads of 2024\n\nyear,month,day,period,demand\n2024,1,1,1,40\n2024,1,1,2,5.05e1\n",
        "Stamp,MW\n2024-01-01 00:00,40\n2024-01-01 01:00,50.5\n",
        "Datum;Last\n01.01.2024;40\n02.01.2024;50,5\n",
        "Report\n\nLOAD\n40\n50.5\n",
        "MW\n40\n50.5\n",
        "load,UNIT.AVAILABILITY\n40,0.9\n50.5,0.9\n",
        ",load\n0,40\n1,50.5\n",
        "name,duration (h),demand,unit.Availability (%)\na,1,40,\nb,1,50.5,90\n",
    ],
)
def test_a_load_curve_is_read_as_people_save_it(solve, table):
    found = solve(PLANT, table, "--shortfall", "--json").json
    assert (found["duration"], found["loss_of_load"]) == (2, pytest.approx(0.2))
    assert found["unserved"] == pytest.approx(0.4 + 0.505 + 0.09)


@pytest.mark.parametrize(
    ("model", "table", "words"),
    [
        (PLANT, "duration,demand\n1,5\n-2,6\n", ["cell A3", "0 or more"]),
        (PLANT, "probability,demand\n0.5,5\n0.6,6\n", ["column A", "sum to 1.1"]),
        (PLANT, "duration,demand\n0,5\n", ["column A", "all durations are 0"]),
        (PLANT, "duration,probability,demand\n1,1,5\n", ["column B", "exclude each other"]),
        (PLANT, "hour,load\n1,5\n2,\n3,6\n", ["cell B3", "empty"]),
        (PLANT, "load\n5\n\n6\n", ["cell A3", "empty"]),
        (PLANT, "load\n5\nn/a\n", ["cell A3", "not a number"]),
        (PLANT, "hour;load\n1;1.500\n", ["cell B2", "ambiguous"]),
        (PLANT, "load\n\n6\n", ["cell A2", "empty"]),
        (PLANT, "hour,load\n1,5\n2,6\nTotal,11\n", ["row 4", "summary"]),
        (PLANT, "40\n50\n", ["no header"]),
        (PLANT, "load,wind\n5,6\n", ["column B", "unknown column"]),
        (PLANT, "north,south\n5,6\n", ["column A", "unknown column"]),
        (PLANT, "load,demand\n5,6\n", ["column B", "repeats"]),
        (PLANT, "unit.availabilty\n0.5\n", ["column A", "unit.availability"]),
        (PLANT, "load,unti.availability\n5,0.5\n", ["B2", "Did you mean 'unit'"]),
        (PLANT, "load,unit.availability\n5,0.5\n5,1.5\n", ["cell B3", "not a probability"]),
        (PLANT, "hour,name\n1,a\n", ["no column changes anything"]),
        (GRID, "town,day\n1,2\n", ["column B", "fits both the sink day and a label"]),
        (GRID, "demand\n1\n", ["column A", "each of the sinks has its own"]),
        (GRID, "town,well\n1,-2\n", ["cell B2", "0 or more"]),
        ("cases = [{ demand = 1 }, {}]" + PLANT, None, ["case 2", "neither this one"]),
        ("cases = [{ duration = 1 }, { probability = 1 }]" + PLANT, None, ["case 2", "first case"]),
        ('cases = [{ name = "x", load = 1 }]' + PLANT, None, ["case 1 (x)", "'demand'"]),
        ("cases = [{ sinks = { twon = 1 } }]" + GRID, None, ["sinks.twon", "'town'"]),
        ("cases = [{ sinks = { a = 1 } }]" + PLANT, None, ["only a flow or delivery network"]),
        ("cases = []" + PLANT, None, ["empty"]),
        (PLANT + "demand = { values = [1, 2], probabilities = [0.5, 0.6] }", None, ["sum to 1.1"]),
    ],
)
def test_a_bad_case_is_refused_with_its_place(solve, model, table, words):
    done = solve(model, table)
    assert done.status == 2
    assert [word for word in words if word not in done.err] == [], done.err


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (PLANT, "--shortfall", "Give a --demand"),
        (PLANT, "--demand 5 --by-case", "no cases"),
        (PLANT, "--demand 5 --by-node", "only a network"),
        (PLANT, "--demand 5 --shortfall --method bounds", "does not apply"),
        (PLANT, "--demand 0:5:2 --by-case", "does not go with a range of demands"),
        (GRID, "--demand 0:5:2", "no single demand"),
    ],
)
def test_a_question_that_does_not_fit_is_refused(solve, model, options, words):
    assert words in solve(model, None, *options.split()).err


def test_a_table_changes_sinks_sources_and_arcs(solve):
    table = "name,probability,town,well,spur.availability\ncalm,90%,1,9,\nstorm,10%,2,2,0.5\n"
    found = solve(GRID, table, "--by-case", "--by-node", "--json").json
    assert [(c["name"], c["reliability"]) for c in found["cases"]] == [
        ("calm", pytest.approx(0.72)),
        ("storm", 0),
    ]
    assert found["nodes"]["day"]["reliability"] == pytest.approx(0.9 * 0.72 + 0.1 * 0.45)
    assert "duration" not in found
    assert solve(GRID, table, "--by-case", "--csv").out.startswith("case,probability,reliability,")


def test_a_list_an_array_a_series_and_a_data_frame_are_the_same_cases():
    plant = ps.System(ps.Component("unit", capacity="50.1", availability=0.9))
    loads = [40.0, 50.1, 60.0]
    forms = [
        loads,
        np.array(loads),
        np.float32(loads),
        pd.Series(loads),
        pd.DataFrame({"load": loads}),
    ]
    forms.append([{"demand": load} for load in loads])
    assert [plant.with_cases(form).solve(exact=True).loss_of_load * 5 for form in forms] == [6] * 6
    assert not plant.with_cases(loads).with_cases(None).two_valued
    with pytest.raises(ps.ModelError, match=r"case 2: .*nan"):
        plant.with_cases(np.array([1, np.nan]))


def test_a_demand_takes_the_place_of_the_cases_own_with_a_note(solve):
    done = solve(PLANT, "load\n40\n60\n", "--demand", "50", "--json")
    assert done.json["loss_of_load"] == pytest.approx(0.02)
    assert "takes the place" in done.err


def test_units_label_the_text_and_leave_json_and_csv_alone(solve):
    text = solve(PLANT, "load\n40\n60\n", "--shortfall").out
    for line in ("(LOLE)  0.2 hours", "1.4 MW\n", "(EUE)       2.8 MW-hours"):
        assert line in text
    bare = PLANT.replace('unit = "MW"\ntime_unit = "hour"', "")
    for form in ("--json", "--csv"):
        options = "load\n40\n", "--shortfall", "--by-case", form
        assert solve(PLANT, *options).out == solve(bare, *options).out
    assert "mean 90 MW" in solve(PLANT, None).out
    assert "demand (MW)" in solve(PLANT, None, "--demand", "0:100:3").out


def test_a_repaired_system_has_its_steady_state_beside_its_mean_time_to_failure(solve):
    repaired = PLANT.replace("availability = 0.9", "mtbf = 90, mttr = 10")
    text = solve(repaired, None, "--demand", "100", "--mttf").out
    for words in ("steady state", "0.81\n", "0.018 per hour", "mean time to failure  45 hours"):
        assert words in text


def test_a_long_distribution_is_summarised_in_text_alone(solve):
    many = PLANT.replace("count = 2", "count = 200")
    lines = solve(many, None).out.splitlines()
    assert len(lines) < 16
    assert lines[0].startswith("Of 201 values")
    assert len(solve(many, None, "--json").json["distribution"]) == 201
    assert len(solve(many, None, "--csv").out.splitlines()) == 202


def test_the_text_shows_the_worst_of_many_cases(solve):
    table = "hour,load\n" + "".join(f"{hour},{hour}\n" for hour in range(1, 102))
    lines = solve(PLANT, table, "--by-case").out.splitlines()
    assert lines[-22].startswith("The worst 20 of 101 cases")
    assert lines[-20].startswith("101 ")


def test_a_column_may_hold_a_list_for_a_component(solve):
    table = 'load,unit.observed\n100,"[1, 3]"\n100,\n'
    assert solve(PLANT, table, "--exact", "--json").json["reliability"] == "549/800"
    frame = pd.DataFrame({"load": [100, 100], "unit.probabilities": [[0.25, 0.75], None]})
    found = ps.load("m.toml", cases=frame).solve().reliability
    assert found == pytest.approx((0.75**2 + 0.9**2) / 2)
    assert "cell B2" in solve(PLANT, 'load,unit.observed\n100,"[1, "\n').err


def test_a_load_in_per_cent_is_noted_as_no_share_of_the_whole(solve):
    assert "50% is read as 0.5" in solve(PLANT, "load\n50%\n80%\n").err
    for cases in (["50%", "80%"], [{"demand": "50%"}]):
        with pytest.warns(ps.Notice, match="50% is read as 0.5"):
            ps.load("m.toml", cases=cases)
