"""`polystate optimize`, as its user meets it."""

from pathlib import Path

import commands
import pandas as pd
import pytest

import polystate as ps
from polystate import plot

PLANT = """
[components]
pump = 0.9
valve = 0.8
fan = { count = 2, mtbf = 90, mttr = 10 }

[system]
type = "expression"
success = "pump & valve & atleast(1, fan)"

[crews]
fitters = { size = 2, repairs = ["fan"] }

[design]
"""
UPGRADES = """
budget = 0.3
choices = [
  { component = "pump", options = [{ name = "new", availability = 0.99, cost = 0.1 }] },
  { component = "valve", options = [{ name = "new", availability = 0.9, cost = 0.2 }] },
]
"""
BUILD = """
budget = { cost = 5, weight = 5 }
[[design.choices]]
component = "pump"
units = [2, 3]
combine = "max"
options = [{ name = "A", cost = 1, weight = 4 }, { name = "B", cost = 4, weight = 1 }]
"""
SHEET = """component,option,Availability (%),cost,weight,max units,combine
pump,A,90,1,4,2,max
pump,B,95,4,1,,
valve,new,99,3,0,,
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def optimize(design, *flags):
    Path("plant.toml").write_text(PLANT + design, encoding="utf-8")
    return commands.run("optimize", "plant.toml", *flags)


def one_option(keys, component="pump", more=""):
    return f'choices = [{{ component = "{component}", {more} options = [{{ {keys} }}] }}]'


def test_a_design_that_costs_just_the_budget_fits():
    found = optimize(UPGRADES, "--json").json
    assert found["choices"] == {"pump": ["new"], "valve": ["new"]}
    assert (found["resources"], found["optimal"]) == ({"cost": 0.3}, True)
    assert found["reliability"] == pytest.approx(0.99 * 0.9 * 0.99)
    assert found["baseline"]["reliability"] == pytest.approx(0.9 * 0.8 * 0.99)
    assert optimize(UPGRADES, "--json", "--budget", "0.2999999999999999999").json["choices"] == {
        "pump": [],
        "valve": ["new"],
    }


def test_a_target_that_is_met_exactly_is_reached():
    assert optimize(UPGRADES, "--json", "--target", "78.408%").json["resources"] == {"cost": 0.1}


def test_a_gain_beyond_the_twelfth_digit_is_not_paid_for():
    done = optimize(one_option("availability = 0.90000000000001, cost = 1"))
    assert "Buy nothing" in done.out
    assert "option 1" in optimize(one_option("availability = 0.90000000001, cost = 1")).out


def test_the_flag_changes_only_the_limit_that_it_names():
    assert optimize(BUILD, "--json", "--budget", "weight=inf").json["choices"]["pump"] == ["A"] * 3
    assert optimize(BUILD, "--json", "--budget", "99").json["resources"]["weight"] <= 5


def test_a_front_is_a_table_and_a_picture():
    rows = optimize(UPGRADES, "--front", "--csv").out.splitlines()
    assert [row.split(",")[0] for row in rows] == ["cost", "0", "0.1", "0.2", "0.3"]
    designs, today = plot.front(ps.load("plant.toml").optimize(front=True)).lines
    assert list(designs.get_xdata()) == [0, 0.1, 0.2, 0.3]
    assert today.get_xydata().tolist() == [[0, pytest.approx(0.7128)]]


def test_the_written_model_has_the_units_of_a_build():
    found = optimize(BUILD, "--json", "-o", "built.toml").json
    built = ps.load("built.toml")
    assert {"pump_1", "pump_2"} <= built.components.keys()
    assert built.solve().reliability == pytest.approx(found["reliability"])
    assert "this is the model" in optimize(BUILD, "-o", "plant.toml").err


def test_options_come_from_a_table_or_a_frame():
    Path("offers.csv").write_text(SHEET, encoding="utf-8")
    wanted = {"pump": ["A", "B"], "valve": ["new"]}
    named = optimize('budget = { cost = 8, weight = 5 }\nchoices = "offers.csv"', "--json").json
    flags = ("--choices", "offers.csv", "--budget", "8", "--budget", "weight=5", "--json")
    assert named == optimize(UPGRADES, *flags).json
    assert named["choices"] == wanted
    framed = ps.load("plant.toml").optimize(pd.read_csv("offers.csv"), budget=named["resources"])
    assert framed.to_dict() == named
    ranged = SHEET.replace("max units", "units").replace("4,2,", '4,"[1, 2]",')
    Path("offers.csv").write_text(ranged, encoding="utf-8")
    assert optimize(UPGRADES, *flags).json == named


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("95,4,1", "95,,1", "offers.csv: cell D3 (row 3, column 'cost'): it is empty"),
        ("95,4,1", "95,-4,1", "offers.csv: row 3 (B): cost: it is -4"),
        ("95,4,1,,", "95,4,1,3,", "cell F3 (row 3, column 'max units'): it differs"),
        ("valve", "vlave", "offers.csv: row 4 (vlave): there is no component 'vlave'"),
        ("weight", "volume", "column E ('volume'): this unknown column holds numbers"),
        ("max units", "min units", "a build needs it"),
    ],
)
def test_a_fault_in_a_table_is_named_by_its_cell(old, new, message):
    Path("offers.csv").write_text(SHEET.replace(old, new), encoding="utf-8")
    done = optimize('budget = { cost = 8, weight = 5 }\nchoices = "offers.csv"')
    assert (done.status, message in done.err) == (2, True), done.err


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (one_option("cost = 1", "pmup"), "choice 1 (pmup): there is no component 'pmup'. Did you"),
        (one_option("weight = 1"), "(pump): option 1: 'weight' is no key of a component, and the"),
        (one_option('name = "A", cost = -1'), "(pump): option 1 (A): cost: it is -1"),
        (one_option("availability = 2"), "(pump): option 1: 2 is not a probability"),
        (one_option("failure_rate = 1"), "(pump): option 1: it depends on time"),
        (one_option("cost = 1", more="units = [1, 2],"), 'Set combine = "max"'),
        (one_option("cost = 1", more="units = [3, 2],"), "the most units is 2"),
        (one_option("cost = 1", more="mix = false,"), "mix belongs to a build"),
        (one_option("cost = 1", "fan", "units = 2,"), "fan is a group"),
        (UPGRADES.replace("valve", "pump"), "choice 2 (pump): pump is decided by an earlier"),
        (UPGRADES.replace("0.3", "{ cots = 1 }"), "no option takes any 'cots'. Did you mean"),
        (UPGRADES.replace("budget", "budgte"), "design: unknown key 'budgte'"),
        ('choices = "absent.csv"', "absent.csv"),
        ("", "there is nothing to choose"),
    ],
)
def test_a_fault_is_named_by_its_place_and_other_commands_ignore_it(design, message):
    done = optimize(design)
    assert (done.status, message in done.err) == (2, True), done.err
    assert commands.run("solve", "plant.toml").status == 0


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--budget", "weight=1"], 1, "Every design takes at least weight 2 (the limit is 1)"),
        (["--budget", "4"], 1, "The nearest takes cost 5 (the limit is 4)"),
        (["--target", "0.99"], 1, "The best reaches 0.78408 (unavailability 0.21592), at a cost"),
        (["--target", "99"], 2, "99 is not a probability"),
        (["--target", "1e-6"], 0, "To fail with at most 0.000001, give 0.999999"),
        (["--target", "0.5", "--front"], 2, "--front and --target exclude each other"),
        (["--given", "pump=1"], 2, "the value of pump is given"),
    ],
)
def test_what_cannot_be_answered_says_why(flags, status, message):
    done = optimize(BUILD, *flags)
    assert (done.status, message in done.err) == (status, True), done.err
