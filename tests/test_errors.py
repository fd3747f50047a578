"""Errors carry data, and each front end words them."""

import pickle
import re
import warnings
from pathlib import Path

import commands
import numpy as np
import pytest

import polystate as ps


def test_python_reads_of_a_keyword_and_the_shell_of_a_flag():
    with pytest.raises(ps.ModelError) as caught:
        ps.example("two-of-three").solve()
    assert "time=" in caught.value.problem
    assert "--" not in str(caught.value)
    said = commands.on_example("solve", "two-of-three").err
    assert "--time" in said
    assert "time=" not in said


@pytest.mark.parametrize(("kind", "limit"), [("time", 1e-9), ("memory", 1e3)])
def test_a_limit_has_a_kind_and_names_the_option_that_lifts_it(kind, limit):
    with pytest.raises(ps.LimitError) as caught:
        ps.example("rts79").solve(limits=ps.Limits(**{kind: limit}))
    again = pickle.loads(pickle.dumps(caught.value))
    assert (again.kind, str(again)) == (kind, str(caught.value))
    assert f"Limits({kind}=" in str(again)


def test_no_library_message_names_a_flag():
    package = Path(ps.__file__).parent
    front_ends = (
        package / "cli",
        package / "render" / "report",
        package / "render" / "text" / "flags.py",
    )
    files = [f for f in package.rglob("*.py") if not any(map(f.is_relative_to, front_ends))]
    flag = re.compile(r"(?<![`\w-])--[a-z]")
    assert [f.name for f in files if flag.search(f.read_text(encoding="utf-8"))] == []


def test_a_notice_points_at_the_line_that_asked():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ps.example("bridge").solve(time=5)
    assert [(notice.category, notice.filename) for notice in caught] == [(ps.Notice, __file__)]


def test_demands_that_print_alike_do_not_share_an_answer():
    system = ps.System(ps.Component("a", [0.25, 0.25, 0.5]))
    assert system.solve(demand=np.array(1.0)).reliability == 0.75
    assert system.solve(demand=np.array(1.000000001)).reliability == 0.5


def test_the_reason_for_leaving_out_a_section_does_not_depend_on_the_path(tmp_path):
    reasons = []
    for name in ("plain", "time limit study", "memory"):
        (tmp_path / name).mkdir()
        file = tmp_path / name / "model.toml"
        file.write_text(
            "[components]\na = { availability = 0.9, count = 300 }\n"
            '[system]\ntype = "k-out-of-n"\nk = 3'
        )
        with pytest.warns(ps.Notice) as caught:
            ps.load(file).report()
        reasons.append([str(notice.message) for notice in caught])
    assert reasons[0] == reasons[1] == reasons[2]
    assert any("too crowded" in reason for reason in reasons[0])
