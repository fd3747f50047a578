import random
import re
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import commands
import large
import oracle
import pytest
import strategies
from hypothesis import given

import polystate as ps
from polystate.analysis.estimates import bounds as module
from polystate.engine.bounds import exact
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled


@pytest.fixture
def no_exact_attempt(monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_BYTES", 1e-30)


def holds(pair, number):
    return pair[0] <= number <= pair[1]


@given(strategies.with_demand(strategies.models()))
def test_bounds_on_a_small_model_close_at_once(model):
    found = module.bounds(Compiled(model), None, start()).bounds
    reliability = oracle.distribution(model).get(1, 0)
    assert found.converged
    assert holds(found.reliability, reliability)
    assert holds(found.unreliability, 1 - reliability)
    assert found.reliability == pytest.approx((reliability, reliability), rel=1e-9)


def test_a_tolerance_of_zero_gives_the_floats_on_either_side():
    found = ps.System(ps.Component("a", "1/3")).solve(method="bounds", tolerance=0).bounds
    assert found.converged
    assert found.reliability == (0.3333333333333333, 0.33333333333333337)


def test_a_tiny_unreliability_keeps_its_digits():
    a, b, c = (ps.Component(name, failure_probability=1e-12) for name in "abc")
    found = ps.System(a | b | c).solve(method="bounds").bounds
    assert holds(found.unreliability, Fraction(1, 10**36))
    assert found.unreliability == pytest.approx((1e-36, 1e-36), rel=1e-9, abs=0)
    assert found.reliability[0] < 1


def test_an_unreliability_too_small_for_a_float_is_not_called_zero():
    parts = [ps.Component(f"c{i}", failure_probability=1e-100) for i in range(4)]
    found = ps.System.k_out_of_n(1, parts).solve(method="bounds").bounds
    assert found.converged
    assert holds(found.unreliability, Fraction(1, 10**400))


@pytest.mark.parametrize("tolerance", [0.3, 0.01])
@pytest.mark.usefixtures("no_exact_attempt")
def test_bounds_stop_at_the_tolerance_around_the_exact_answer(tolerance):
    found = large.grid(4, 6).solve(method="bounds", tolerance=tolerance).bounds
    low, high = found.unreliability
    assert found.converged
    assert low <= large.grid(4, 6).solve().unreliability <= high <= low * (1 + tolerance)


@pytest.mark.usefixtures("no_exact_attempt")
def test_a_reliable_system_gets_close_bounds_without_its_diagram():
    found = large.tangle(30, 1e-4).solve(method="bounds", tolerance=0.1).bounds
    low, high = found.unreliability
    assert found.converged
    assert low <= large.tangle(30, 1e-4).solve().unreliability <= high <= 1.1 * low


def test_a_weighted_sum_with_too_many_totals_gets_close_bounds():
    chooser = random.Random(1)
    weights = [chooser.randrange(10**11, 10**12) for _ in range(60)]
    parts = [ps.Component(f"c{i}", 0.5, values=[0, weight]) for i, weight in enumerate(weights)]
    # All states and their opposites pair off, and an odd total leaves no tie.
    parts.append(ps.Component("odd", 0.5, values=[0, 1 + sum(weights) % 2]))
    half = Fraction(sum(part.values[1] for part in parts), 2)
    found = ps.System(sum(parts) >= half).solve(method="bounds", tolerance=0.01).bounds
    assert found.converged
    assert holds(found.reliability, 0.5)


@pytest.mark.parametrize("limits", [ps.Limits(time=0.3), ps.Limits(memory=1e5)])
def test_a_limit_is_a_normal_end(limits):
    found = large.tangle(150, 0.1).solve(method="bounds", limits=limits).bounds
    assert not found.converged
    assert found.reliability[0] < found.reliability[1]


def test_a_run_without_tolerance_or_time_limit_still_ends(monkeypatch):
    monkeypatch.setattr(module, "DEFAULT_SECONDS", 0.2)
    assert not large.tangle(150, 0.1).solve(method="bounds").bounds.converged


def test_an_interrupt_is_not_taken_for_a_limit():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        large.tangle(150, 0.1).solve(method="bounds", limits=ps.Limits(progress=interrupt))


@pytest.mark.usefixtures("no_exact_attempt")
def test_watched_bounds_close_in_on_the_answer_and_the_last_is_returned():
    seen = []
    last = large.grid(4, 5).solve(method="bounds", watch=seen.append)
    pairs = [answer.bounds.unreliability for answer in seen]
    assert len(pairs) > 3
    assert seen[-1] == last
    assert all(a[0] <= b[0] and b[1] <= a[1] for a, b in pairwise(pairs))
    assert holds(pairs[-1], large.grid(4, 5).solve().unreliability)


@pytest.mark.usefixtures("no_exact_attempt")
def test_the_command_shows_bounds_that_hold_as_they_close_in(tmp_path):
    command = "solve", *large.grid_arguments(tmp_path, 4, 5)
    done, exact_fields = (
        commands.run(*command, "--method", "bounds"),
        commands.run(*command, "--json").json,
    )
    lines = re.findall(r"s: (\w+) between (\S+) and (\S+)", done.err)
    rows = re.findall(r"^(\w+) +([\d.]+) +([\d.]+)$", done.out, re.MULTILINE)
    assert len(lines) == done.err.count("\n") > 3
    assert done.out.startswith("Guaranteed bounds, within the tolerance.")
    assert [name for name, *_ in rows] == ["reliability", "unreliability"]
    for name, low, high in lines + rows:
        assert float(low) <= exact_fields[name] <= float(high)


def test_bounds_are_the_same_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_BYTES", 1e6)
    one, three = (
        large.grid(7, 7).solve(method="bounds", tolerance=0.5, limits=ps.Limits(threads=threads))
        for threads in (1, 3)
    )
    assert one == three


def test_probabilities_that_are_not_fractions_keep_their_margin_for_rounding():
    a, b = (ps.Component(name, failure_rate=1e-20) for name in "ab")
    found = ps.System(a | b).solve(method="bounds", tolerance=0, time=1).bounds
    assert 0.999999e-40 < found.unreliability[0] < 1e-40 < found.unreliability[1] < 1.000001e-40


@pytest.mark.parametrize("options", [{"method": "bounds", "watch": 3}, {"watch": print}])
def test_a_watch_that_would_never_be_called_is_refused(options):
    with pytest.raises(ps.ModelError, match="watch"):
        large.grid(2, 2).solve(**options)


@pytest.mark.parametrize("tolerance", [-1, float("nan"), float("inf"), "1e-3", True])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(ps.ModelError, match="tolerance is"):
        large.grid(2, 2).solve(method="bounds", tolerance=tolerance)


def test_a_many_valued_system_is_asked_for_a_demand():
    done = commands.on_example("solve", "pipelines", "--method", "bounds")
    assert done.status == 2
    assert "--demand" in done.err


def test_the_command_gives_bounds_and_no_point_value():
    fields = commands.on_example("solve", "two-markets", "--method", "bounds", "--json").json
    assert "reliability" not in fields
    exact_fields = commands.on_example("solve", "two-markets", "--json").json
    assert holds(fields["bounds"]["reliability"], exact_fields["reliability"])


@pytest.mark.process
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize(
    ("cap", "options"), [("488281", "--threads 16"), ("unlimited", "--memory-limit 500MB")]
)
def test_under_a_500_mb_cap_a_14_by_14_grid_ends_with_status_3(tmp_path, cap, options):
    command = sys.executable, "-m", "polystate", "solve", *large.grid_arguments(tmp_path, 14, 14)
    capped = f'ulimit -v {cap}; exec "$0" "$@" {options}'
    # A child's peak starts at its parent's size, so a small process stands between.
    measuring = (
        "import resource, subprocess, sys; status = subprocess.call(sys.argv[1:]); "
        "print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)"
    )
    done = subprocess.run(
        [sys.executable, "-c", measuring, "sh", "-c", capped, *command],
        capture_output=True,
        text=True,
    )
    status, peak = map(int, done.stdout.split())
    assert status == 3, done.stderr
    assert peak < 500e6
    assert "--method bounds" in done.stderr
    assert "--method sample" in done.stderr
