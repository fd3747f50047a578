import os
import stat
import sys

import commands
import pytest

from polystate.system.loading import example_path

MODEL = '[system]\ntype = "network"\nsources = ["s"]\nsinks = ["t"]\narcs = "{arcs}"\n'
ARCS = "from,to,0,1\ns,t,0.5,0.5\n"
NEEDS_LINKS = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX links")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("polystate.render.report.parts.svg", lambda *_: "")
    (tmp_path / "model.toml").write_text(MODEL.format(arcs="arcs.csv"))
    (tmp_path / "arcs.csv").write_text(ARCS)
    (tmp_path / "old.html").write_text("old")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@NEEDS_LINKS
def test_a_page_replaces_the_file_behind_a_link_and_keeps_its_permissions(folder):
    (folder / "link.html").symlink_to("old.html")
    (folder / "old.html").chmod(0o600)
    done = commands.run("report", "model.toml", "-o", "link.html")
    assert (done.status, done.out) == (0, "Wrote link.html.\n")
    assert (folder / "link.html").is_symlink()
    assert (folder / "old.html").read_text("utf-8").startswith("<!doctype html>")
    assert stat.S_IMODE((folder / "old.html").stat().st_mode) == 0o600
    assert sorted(contents(folder)) == ["arcs.csv", "link.html", "model.toml", "old.html"]


def test_a_page_of_any_name_can_be_written_again_and_is_the_same(folder):
    assert commands.run("report", "model.toml", "-o", "page").status == 0
    before = contents(folder)
    assert commands.run("report", "model.toml", "-o", "page").status == 0
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("output", "words"),
    [
        ("model.toml", "this is the model"),
        ("alias.html", "this is the model"),
        ("arcs.csv", "may be an input"),
        ("missing/report.html", "folder does not exist"),
        ("report.pdf", "a browser prints that to PDF"),
        (".", "this is a folder"),
        ("x" * 300, "too long"),
    ],
)
@NEEDS_LINKS
def test_an_input_or_an_impossible_name_is_refused(folder, output, words):
    (folder / "alias.html").symlink_to("model.toml")
    before = contents(folder)
    done = commands.run("report", "model.toml", "-o", output)
    assert (done.status, contents(folder)) == (2, before)
    assert words in done.err


def test_a_table_that_is_named_like_a_page_is_not_overwritten(folder):
    (folder / "model.toml").write_text(MODEL.format(arcs="old.html"))
    (folder / "old.html").write_text(ARCS)
    assert commands.run("report", "model.toml", "-o", "old.html").status == 2
    assert (folder / "old.html").read_text() == ARCS


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["model.toml", "--given", "nothing=1"], 2, "no component"),
        (["model.toml", "--time", "5:1:3"], 2, "does not rise"),
        ([example_path("rts79"), "--memory-limit", "100B"], 3, "For solve: Try --method bounds"),
    ],
)
def test_a_failed_run_leaves_the_old_file(folder, arguments, status, words):
    before = contents(folder)
    done = commands.run("report", *arguments, "-o", "old.html")
    assert (done.status, contents(folder)) == (status, before)
    assert words in done.err


@pytest.mark.parametrize(
    ("error", "status"), [(OSError(28, "No space left"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failed_write_leaves_the_old_file_and_no_draft(folder, monkeypatch, error, status):
    def fail(_):
        raise error

    monkeypatch.setattr(os, "fsync", fail)
    before = contents(folder)
    done = commands.run("report", "model.toml", "-o", "old.html")
    assert (done.status, contents(folder)) == (status, before)


def test_a_many_valued_system_that_wears_out_asks_for_a_time(folder):
    (folder / "arcs.csv").write_text("from,to,failure_rate\ns,t,0.5\n")
    done = commands.run("report", "model.toml", "-o", "old.html")
    assert done.status == 2
    assert "Give a time with --time." in done.err


def test_a_long_mean_life_is_named_without_an_exponent(folder):
    text = '[components]\na = { failure_rate = "1/12345" }\n[system]\ntype = "k-out-of-n"\nk = 1'
    (folder / "part.toml").write_text(text)
    assert "the report is for 12300," in commands.run("report", "part.toml", "-o", "-").err
