"""A Monte Carlo estimate, with an interval.

Where a pilot run finds one outcome rare, the likeliest states are first decided exactly, a box at
a time, and only the rest are sampled. Every sample then has the same weight, so the interval is
still an exact binomial one: a way to fail that no sample showed is inside it.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from math import fsum, inf
from time import monotonic
from typing import Any, NamedTuple

from polystate.analysis.answer import Answer, Interval, Sampling
from polystate.analysis.cases.distinct import duration_of
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.distributions import Distributions
from polystate.analysis.estimates.case_draws import CaseDraws
from polystate.analysis.estimates.intervals import CONFIDENCE, mean_interval, share_intervals
from polystate.analysis.solve import answer, with_load
from polystate.engine.bounds.rounding import Rounding, complement
from polystate.engine.budget import Budget, portion
from polystate.engine.compiled import Compiled
from polystate.engine.sampling.experiment import BLOCK, MOST_OPEN_BOXES, Draws, Experiment
from polystate.engine.stage import Floats
from polystate.errors import LimitError, ModelError, option, shown
from polystate.model.model import Model
from polystate.model.numbers import Number, plain, whole_number
from polystate.model.structures import Delivery

DEFAULT_SAMPLES = 1_000_000
DEFAULT_SEED = 0
MOST_SAMPLES = 10**15

PLAIN, DECOMPOSED = "plain Monte Carlo", "decomposition and Monte Carlo"

_PILOT_BLOCK = 2**63  # far from the blocks of the estimate, which is so independent of the pilot
_RARE = 0.02
_SAMPLES_TO_A_STEP = 16
_SECONDS_TO_A_BATCH = 0.2


class _Strata(NamedTuple):
    """The probability of the states known to fail and to work, and the experiment on the rest."""

    experiment: Experiment | None
    failing: float = 0.0
    working: float = 0.0
    undecided: float = 1.0


def sample(
    compiled: Compiled,
    time: object,
    budget: Budget,
    *,
    shortfall: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    client: Any = None,
) -> Answer:
    """An estimate from so many samples: by default a million, or all that a time limit allows."""
    seed = _within(DEFAULT_SEED if seed is None else seed, "seed", 0, 2**64 - 1)
    usual = DEFAULT_SAMPLES if budget.seconds_left == inf else MOST_SAMPLES
    samples = _within(usual if samples is None else samples, "samples", 1, MOST_SAMPLES)
    model = compiled.model
    if shortfall and isinstance(model.structure, Delivery):
        raise ModelError(
            "the shortfall of a delivery network is not sampled. "
            f"Use {option('method', 'exact')}, or leave out {option('shortfall', True)}."
        )
    mixture = mixture_of(compiled, budget, time=time, shortfall=shortfall)
    distributions = mixture.distributions(budget)
    draws = CaseDraws(mixture, distributions.floats(), seed, shortfall=shortfall)
    probabilities, strata, estimator = distributions.floats(), _Strata(None), PLAIN
    counts: Counter[Number] = Counter()
    if experiment := draws.lone_experiment():
        strata = _Strata(experiment)
        if model.two_valued:
            pilot = min(samples, DEFAULT_SAMPLES)
            strata = _stratified(experiment, draws.probabilities(0), seed, pilot, budget)
        if strata.experiment:
            counts = _counted(strata.experiment, seed, samples, budget, client)
        estimator = PLAIN if strata.experiment is experiment else DECOMPOSED
    else:
        counts = draws.counted(samples, budget, client)
    if model.two_valued:
        result = _two_valued(model, strata, counts, distributions, Rounding(probabilities))
    else:
        result = _many_valued(model, counts, draws.span(budget), distributions)
    sampling = Sampling(samples=counts.total(), seed=seed, estimator=estimator)
    result = replace(result, method="sample", sampling=sampling)
    if not shortfall:
        return with_load(result, duration_of(model))
    assert result.interval is not None
    mean = fsum(gap * count for gap, count in draws.shortfalls.items()) / counts.total()
    low, high = mean_interval(draws.shortfalls, (0, draws.greatest_shortfall(budget)))
    demand = mixture.cases.mean_demand()
    filled = (1 - high / demand, 1 - low / demand) if demand > 0 else None
    interval = replace(result.interval, expected_shortfall=(low, high), fill_rate=filled)
    return with_load(replace(result, interval=interval), duration_of(model), mean, demand)


def _within(given: object, name: str, least: int, most: int) -> int:
    if (number := whole_number(given, name, least)) > most:
        raise ModelError(f"{name} is {shown(given)}. Give a whole number up to {most:,}.")
    return number


def _stratified(
    experiment: Experiment, probabilities: Floats, seed: int, samples: int, budget: Budget
) -> _Strata:
    """Decompose if an outcome is rare, for as long as that pays."""
    structure, most_steps = experiment.structure(budget), max(samples // _SAMPLES_TO_A_STEP, 1)
    part = portion(budget, budget.seconds_left / 2)
    partition = structure.partition(probabilities, budget)
    try:
        pilot = experiment.count(Draws(seed, _PILOT_BLOCK, min(most_steps, 2048)), part)
        if min(pilot[0], pilot[1]) > _RARE * pilot.total():
            return _Strata(experiment)
        for steps in sorted({min(4**power, most_steps) for power in range(2, 10)}):
            partition.refine(steps, MOST_OPEN_BOXES, part)
            failing, working, undecided = structure.masses(partition)
            is_hopeless = steps >= 1024 and undecided > 0.5
            if is_hopeless or undecided <= min(failing, working):
                break
    except LimitError:
        budget.check()
    failing, working, undecided = structure.masses(partition)
    if undecided > 0.5:
        return _Strata(experiment)
    rest = experiment.within(partition, budget) if undecided else None
    return _Strata(rest, failing, working, undecided)


def _counted(
    experiment: Experiment, seed: int, samples: int, budget: Budget, client: Any
) -> Counter[Number]:
    """The counts of the first samples of the seed's stream: all of them, or until time is up."""
    counts: Counter[Number] = Counter()
    drawn, size, allowed = 0, BLOCK, budget.seconds_left

    def batches() -> Iterator[Draws]:
        first = 0
        while first < samples:
            draws = Draws(seed, first // BLOCK, min(size, samples - first))
            first += draws.samples
            yield draws

    if client is None:
        results = (_timed(experiment, draws, budget) for draws in batches())
    else:
        from polystate.analysis.cluster.tasks import spread

        results = spread(client, _timed, experiment, batches(), budget)
    try:
        with closing(results):
            for batch, seconds in results:
                counts.update(batch)
                drawn += batch.total()
                growth = min(_SECONDS_TO_A_BATCH / max(seconds, 1e-6), 16)
                size = BLOCK * max(int(batch.total() * growth / BLOCK), 1)
                elapsed = 0 if allowed == inf else 1 - budget.seconds_left / allowed
                budget.set_progress(min(max(drawn / samples, elapsed), 1))
                if len(counts) * 1000 > budget.memory_limit:
                    raise LimitError(
                        "the system has more different values than fit in the memory limit",
                        "memory",
                        f"Give a {option('demand')}, or fewer {option('samples')}.",
                    )
    except LimitError:
        if not drawn or budget.seconds_left > 0:
            raise
    return counts


def _timed(experiment: Experiment, draws: Draws, budget: Budget) -> tuple[Counter[Number], float]:
    started = monotonic()
    return experiment.count(draws, budget), monotonic() - started


def _two_valued(
    model: Model,
    strata: _Strata,
    counts: Counter[Number],
    distributions: Distributions,
    rounding: Rounding,
) -> Answer:
    samples, undecided = max(counts.total(), 1), strata.undecided
    known, seen = (strata.failing, strata.working), (counts[0], counts[1])
    estimates = [min(k + undecided * s / samples, 1.0) for k, s in zip(known, seen, strict=True)]
    pairs = [
        rounding.outward(k + undecided * low, k + undecided * high)
        for k, (low, high) in zip(known, share_intervals(seen, samples), strict=True)
    ]
    # The larger side is known better as the complement of the smaller.
    small = int(estimates[1] < estimates[0])
    estimates[1 - small] = 1 - estimates[small]
    pairs[1 - small] = complement(pairs[small])
    interval = Interval(confidence=CONFIDENCE, reliability=pairs[1], unreliability=pairs[0])
    return replace(answer((0, 1), estimates, distributions, model), interval=interval)


def _many_valued(
    model: Model, counts: Counter[Number], span: tuple[Number, Number], distributions: Distributions
) -> Answer:
    samples = counts.total()
    # Two exact values may round to one float.
    merged: Counter[int | float] = Counter()
    for value in sorted(counts):
        merged[plain(value)] += counts[value]
    pairs = share_intervals(list(merged.values()), samples)
    interval = Interval(
        confidence=CONFIDENCE,
        mean=mean_interval(counts, span),
        distribution=dict(zip(merged, pairs, strict=True)),
    )
    values = sorted(counts)
    shares = [counts[value] / samples for value in values]
    return replace(answer(values, shares, distributions, model), interval=interval)
