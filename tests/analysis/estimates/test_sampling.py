from collections import Counter

import commands
import large
import numpy as np
import pytest
from scipy.stats import binomtest

import polystate as ps
from polystate.analysis.estimates import sampling
from polystate.analysis.estimates.intervals import mean_interval, share_intervals
from polystate.system.loading import example_paths

RARE = [1e-5, 2e-5, 3e-5, 0.99994]
RUNS = 200
# If the coverage is 95%, fewer hits than this have a chance of 1 in 800.
LEAST_HITS = 180


def hits(system, samples, field):
    exact = getattr(system.solve(), field)
    answers = [system.solve(method="sample", samples=samples, seed=seed) for seed in range(RUNS)]
    pairs = [getattr(answer.interval, field) for answer in answers]
    return sum(low <= exact <= high for low, high in pairs), answers


def hidden_failure_mode():
    """Two pumps fail together often enough to be found at once; any 6 of 30 valves, rarely."""
    a, b = (ps.Component(name, failure_probability=2e-3) for name in "ab")
    valves = [ps.Component(f"valve{i}", failure_probability=0.016) for i in range(30)]
    return ps.System((a | b) & ps.atleast(25, valves))


def test_the_interval_of_plain_sampling_covers_95_percent():
    covered, answers = hits(large.grid(3, 3), 2000, "unreliability")
    assert LEAST_HITS <= covered < RUNS
    assert {answer.sampling.estimator for answer in answers} == {sampling.PLAIN}


@pytest.mark.parametrize("system", [large.grid(3, 4, RARE), hidden_failure_mode()])
@pytest.mark.parametrize("samples", [100, 3000])
def test_the_interval_for_a_rare_failure_covers_95_percent(system, samples):
    covered, answers = hits(system, samples, "unreliability")
    assert covered >= LEAST_HITS
    assert sampling.DECOMPOSED in {answer.sampling.estimator for answer in answers}


def test_the_interval_for_a_mean_covers_a_large_value_that_is_seldom_seen():
    a, b = ps.Component("a", [0.5, 0.499, 0.001], values=[0, 1, 1000]), ps.Component("b", 0.5)
    assert hits(ps.System(a + b), 500, "mean")[0] >= LEAST_HITS


def test_the_interval_for_an_ordinary_mean_is_no_wider_than_it_must_be():
    system = ps.System(sum(ps.Component(f"c{i}", [0.2, 0.3, 0.5]) for i in range(5)))
    assert LEAST_HITS <= hits(system, 2000, "mean")[0] < RUNS


def test_with_no_failure_seen_the_interval_is_not_empty():
    parts = [ps.Component(f"c{i}", 0.5) for i in range(100)]
    answer = ps.System.k_out_of_n(10, parts).solve(method="sample", samples=1000)
    assert answer.unreliability == 0
    assert answer.interval.unreliability == pytest.approx((0, 1 - 0.025 ** (1 / 1000)))


@pytest.mark.parametrize("seen", [0, 1, 17, 50])
def test_both_intervals_are_those_of_clopper_and_pearson_on_zeros_and_ones(seen):
    expected = pytest.approx(tuple(binomtest(seen, 50).proportion_ci()))
    assert share_intervals([seen], 50)[0] == expected
    assert mean_interval(+Counter({1: seen, 0: 50 - seen}), (0, 1)) == expected


def test_a_failure_of_three_in_a_billion_is_estimated_closely():
    system = large.grid(5, 8, RARE)
    answer = system.solve(method="sample", samples=50_000)
    assert answer.interval.unreliability == pytest.approx((3.000112e-9,) * 2, rel=0.01, abs=0)


def test_a_rare_success_is_estimated_as_closely():
    answer = large.grid(2, 4, RARE[::-1]).solve(method="sample", samples=50_000)
    exact = large.grid(2, 4, RARE[::-1]).solve().reliability
    assert answer.interval.reliability == pytest.approx((exact, exact), rel=0.02, abs=0)


@pytest.mark.parametrize("capacity", [large.COMMON, RARE])
def test_a_seed_gives_the_same_answer_on_any_number_of_threads(capacity):
    def solve(seed, threads):
        limits = ps.Limits(threads=threads)
        system = large.grid(4, 4, capacity)
        return system.solve(method="sample", samples=30_001, seed=seed, limits=limits)

    assert solve(np.int64(5), 1) == solve(5, 3)
    assert solve(5, 1).unreliability != solve(6, 1).unreliability


def test_the_time_limit_is_a_normal_end_and_the_run_can_be_repeated():
    system = large.grid(6, 6)
    cut_short = system.solve(method="sample", limits=ps.Limits(time=1))
    assert cut_short == system.solve(method="sample", samples=cut_short.sampling.samples)


def test_a_limit_that_leaves_no_sample_is_an_error():
    with pytest.raises(ps.LimitError, match="time limit"):
        large.grid(6, 6).solve(method="sample", limits=ps.Limits(time=1e-6))


def test_too_many_different_values_reach_the_memory_limit():
    system = ps.System(sum(2**i * ps.Component(f"c{i}", 0.5) for i in range(40)))
    with pytest.raises(ps.LimitError, match="memory limit"):
        system.solve(method="sample", limits=ps.Limits(memory=2e6))


@pytest.mark.parametrize(
    "option", [{"samples": 0}, {"samples": 1.5}, {"samples": 10**30}, {"seed": -1}, {"seed": "a"}]
)
def test_a_bad_number_of_samples_or_seed_is_refused(option):
    with pytest.raises(ps.ModelError, match="Give a whole number"):
        large.grid(2, 2).solve(method="sample", **option)


def test_the_gain_over_plain_sampling_is_more_than_a_billion():
    system, samples = large.grid(4, 5, RARE), 5000
    exact = system.solve().unreliability
    answers = [system.solve(method="sample", samples=samples, seed=seed) for seed in range(20)]
    squared_error = np.mean([(answer.unreliability - exact) ** 2 for answer in answers])
    assert 0 < squared_error < exact / samples / 1e9


@pytest.mark.parametrize("name", example_paths())
def test_every_example_is_sampled_near_its_exact_answer(name):
    system = ps.example(name)
    time = 100 if name == "two-of-three" else None
    exact = system.solve(time=time)
    found = system.solve(method="sample", samples=20_000, time=time)
    field = "unreliability" if system.two_valued else "mean"
    low, high = getattr(found.interval, field)
    assert abs(getattr(found, field) - getattr(exact, field)) <= high - low


def test_an_estimate_is_labelled_in_text_and_in_csv():
    options = "solve", "two-markets", "--method", "sample", "--samples", 1000
    assert commands.on_example(*options).out.startswith(
        "An estimate with 95% intervals, from 1,000"
    )
    assert commands.on_example(*options, "--csv").out.startswith("measure,estimate,low,high")


def test_the_command_reports_the_default_seed_and_an_interval_for_each_value():
    fields = commands.on_example("solve", "pipelines", "--method", "sample", "--json").json
    exact = commands.on_example("solve", "pipelines", "--json").json
    assert (fields["method"], fields["seed"], fields["samples"]) == ("sample", 0, 1_000_000)
    assert fields["mean"] == pytest.approx(exact["mean"], rel=0.002)
    assert len(fields["interval"]["distribution"]) == len(exact["distribution"])


def test_the_fill_rate_has_an_interval_though_no_sample_falls_short():
    system = ps.System(ps.Component("unit", capacity=100, availability=1 - 1e-9)).with_demand(50)
    found = system.solve(shortfall=True, method="sample", samples=1000)
    low, high = found.to_dict()["interval"]["fill_rate"]
    assert found.expected_shortfall == 0
    assert low < system.solve(shortfall=True).fill_rate < high == 1
