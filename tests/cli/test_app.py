import csv
import io
import signal
import subprocess
import sys

import pytest
from commands import on_example, run
from hard import hard_file

import polystate as ps
from polystate.cli.app import COMMANDS
from polystate.system.loading import example_path

MODULE = [sys.executable, "-m", "polystate"]


def model_with(folder, name):
    path = folder / "model.toml"
    path.write_text(f'[components]\n"{name}" = 0.9\n[system]\ntype = "k-out-of-n"\nk = 1\n')
    return path


def test_the_version_is_the_packages():
    assert run("--version").out == f"polystate {ps.__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_is_listed_and_has_help(command):
    assert f"\n  {command} " in run("--help").out
    assert run(command, "--help").out.startswith(f"Usage: polystate {command}")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--time-limit", "soon"], "--time-limit: 'soon' is no limit"),
        (["--memory-limit", "0"], "--memory-limit: '0' is no limit"),
        (["--threads", "0"], "threads is 0"),
        (["--given", "b1"], "Write b1=0"),
        (["--given", "b1=0", "--given", "b1=1"], "named twice"),
        (["--given", "b1=9"], "b1 has no value 9"),
        (["--json", "--csv"], "exclude each other"),
        (["--exactly"], "--exact"),
    ],
)
def test_a_bad_option_gives_status_2_and_nothing_on_standard_output(options, words):
    done = on_example("solve", "delivery-network", *options)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


@pytest.mark.parametrize("limit", [("--time-limit", "0.2"), ("--memory-limit", "5MB")])
def test_a_limit_gives_status_3(limit, tmp_path):
    done = run("solve", hard_file(tmp_path), "--json", *limit)
    assert (done.status, done.out) == (3, "")
    assert "hard.json" in done.err
    assert "--method bounds" in done.err


@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@a"])
@pytest.mark.parametrize("command", ["importance", "vectors"])
def test_a_name_like_a_formula_stays_text_in_csv(command, name, tmp_path):
    rows = csv.reader(io.StringIO(run(command, model_with(tmp_path, name), "--csv").out))
    assert f"'{name}" in [cell for row in rows for cell in row]


@pytest.mark.parametrize("command", ["importance", "vectors", "derive", "check", "map"])
def test_a_name_cannot_steer_the_terminal(command, tmp_path):
    done = run(command, model_with(tmp_path, "a\\u001b[2J"))
    assert "\x1b" not in done.out + done.err
    assert "Traceback" not in done.err


@pytest.mark.process
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_gives_status_130_and_no_traceback(tmp_path):
    program = (
        "import sys, polystate.cli.progress as progress, polystate.cli.app as app\n"
        "progress._SECONDS_BETWEEN_LINES = 0.3\n"
        "app.main(sys.argv[1:])"
    )
    command = [sys.executable, "-c", program, "solve", hard_file(tmp_path), "--time-limit", "60"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("working")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130


@pytest.mark.process
def test_a_small_solve_imports_no_heavy_library():
    model = example_path("delivery-network")
    command = [sys.executable, "-X", "importtime", *MODULE[1:], "solve", model]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "0.981902222431299" in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"scipy", "sympy", "matplotlib", "networkx", "lxml", "dask", "jinja2"}


def test_a_value_may_start_with_a_dash_and_options_may_stand_anywhere():
    model = example_path("three-pipes")
    assert run("solve", "--demand", "-1/2", model, "--json").json["reliability"] == 1
    assert run("solve", "--json", "--demand=9000", "--", model).json["reliability"] == 0


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["slove"], "Did you mean 'solve'?"),
        (["solve"], "required: MODEL"),
        (["solve", "x", "--demnd", "3"], "Did you mean '--demand'?"),
        (["solve", "x", "--demand"], "--demand: expected one argument"),
        (["solve", "x", "--threads", "two"], "--threads: invalid int"),
        (["solve", "x", "--exact=no"], "--exact: ignored explicit argument"),
    ],
)
def test_a_slip_in_the_arguments_is_named(words, said):
    done = run(*words)
    assert (done.status, done.out) == (2, "")
    assert said in done.err
