"""Every snippet of the README and the docs is run, page by page, in a folder with the examples.

A `console` block holds commands and their output, in which `...` stands for anything but a
note. A `pycon` block is a doctest, and may give no notice. A block with a title is written to a
file of that name. An `sh` block holds what sets up a machine; its make targets and extras must
exist.
"""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import commands
import pytest

import polystate
from polystate.cli.app import COMMANDS
from polystate.system.loading import example_paths

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(text):
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        line, _, wanted = entry.replace("\\\n    ", " ").partition("\n")
        program, *words = shlex.split(line, comments=True)
        assert program == "polystate", line
        target = words.pop() if words[-2:-1] == [">"] else None
        done = commands.run(*(words[:-1] if target else words))
        if target:
            Path(target).write_text(done.out, encoding="utf-8")
        got = done.err + ("" if target else done.out)
        checker = doctest.OutputChecker()
        orders = (got, done.out + done.err)
        assert any(checker.check_output(wanted, order, FLAGS) for order in orders), (
            f"$ {line}\n{got}"
        )
        notes = re.findall(r"^note: .*", done.err, re.MULTILINE)
        assert len(notes) == wanted.count("note: "), f"`...` hides a note:\n$ {line}\n{got}"
        assert done.status in (0, 1) or "polystate: " in wanted, f"$ {line}\n{got}"


def check_setup(text):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for target in re.findall(r"^make (\w+)", text, re.MULTILINE):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text(encoding="utf-8")
    for extra in re.findall(r"pip install .*\[(\w+)\]", text):
        assert extra in project["optional-dependencies"]


def run_doctest(test):
    report = []
    result = doctest.DocTestRunner(optionflags=FLAGS).run(
        test, out=report.append, clear_globs=False
    )
    assert not result.failed, "".join(report)


@pytest.mark.filterwarnings("error::polystate.Notice")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_snippet_gives_the_output_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in example_paths().values():
        shutil.copy(path, tmp_path)
    names = {}
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "console":
            run_console(text)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            run_doctest(test)
            names = test.globs
        elif language == "sh":
            check_setup(text)
        else:
            assert language == "text", f"a {language!r} block is never run"


def test_every_example_in_a_docstring_gives_the_output_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = 0
    names = [module.name for module in pkgutil.walk_packages(polystate.__path__, "polystate.")]
    for name in ["polystate", *names]:
        for test in doctest.DocTestFinder().find(importlib.import_module(name)):
            found += len(test.examples)
            run_doctest(test)
    assert found > 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_on_the_page_of_the_command_line(command):
    page = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    options = re.findall(r"^  (?:-\w, )?(--[\w-]+)", commands.run(command, "--help").out, re.M)
    assert options
    assert [option for option in options if f"`{option}" not in page] == []


def test_every_public_name_is_on_the_page_of_the_api():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    names = [*polystate.__all__, *(name for name in dir(polystate.System) if name[0] != "_")]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []


def test_the_version_is_that_of_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert polystate.__version__ == project["version"]
    assert f"version: {project['version']}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
