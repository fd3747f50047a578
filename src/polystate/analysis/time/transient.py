"""The probabilities of a Markov chain's states at given times, by uniformisation.

The chain is made to jump at one steady pace, often to the state that it is in. Every sum is then
of positive terms, so a small probability keeps its digits however stiff the rates.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import frexp, ldexp, sqrt

import numpy as np

from polystate.analysis.time.chains import Chain, Check
from polystate.analysis.time.steady import steady_state
from polystate.engine.stage import Floats

_MOST_TERMS = 160  # of the series for one short step; later ones underflow
_SMALL_CHAIN = 64
_JUMPS_AT_ONCE = 256
_JUMPS_WORTH_A_STEADY_STATE = 2048


def transient(chain: Chain, times: Floats, check: Check) -> Floats:
    """The probability of each state (a row) at each time (a column), from the chain's start."""
    rates = chain.rates.astype(float)
    leaving = np.bincount(chain.sources, rates, chain.size)
    # A pace above every state's own keeps the jumps from going round in step.
    pace = max(1.0625 * float(leaving.max()), 1e-300)
    stays = (pace - leaving) / pace
    jumps = replace(chain, rates=rates / pace)
    rows = None
    if chain.size > _SMALL_CHAIN:
        with np.errstate(over="ignore"):
            rows = _jump_by_jump(jumps, stays, pace * times, check)
    if rows is None:
        rows = _by_squaring(jumps, stays, pace, times, check)
    return _stochastic(rows).T


def _jump_by_jump(jumps: Chain, stays: Floats, means: Floats, check: Check) -> Floats | None:
    """The state after each number of jumps, weighted by its chance, until it has settled.

    None if that would take longer than squaring does.
    """
    most = 2 * jumps.size**3 // (len(jumps.rates) + 2000)
    windows = [_poisson(mean) if mean < 2 * most else None for mean in means.tolist()]
    rows, limit = np.zeros((len(means), jumps.size)), None
    for done, states in enumerate(_after_jumps(jumps, stays, check), 1):
        end = done * _JUMPS_AT_ONCE
        for row, window in zip(rows, windows, strict=True):
            if window:
                offset = end - _JUMPS_AT_ONCE - window[0]
                weights = window[1][max(offset, 0) : max(offset + _JUMPS_AT_ONCE, 0)]
                row += weights @ states[max(-offset, 0) :][: len(weights)]
        if all(window and window[0] + len(window[1]) <= end for window in windows):
            return rows
        if end == _JUMPS_WORTH_A_STEADY_STATE and len(jumps.closed_classes) == 1:
            limit = steady_state(jumps, check)
        if limit is not None and (abs(states[-1] - limit) <= 1e-12 * limit + 1e-290).all():
            later = [w[1][max(end - w[0], 0) :].sum() if w else 1 for w in windows]
            return rows + np.outer(later, limit)
        if end > most:
            break
    return None


def _after_jumps(jumps: Chain, stays: Floats, check: Check) -> Iterator[Floats]:
    """The probabilities of the states after 0, 1, 2, … jumps, so many rows at a time."""
    now = np.zeros(jumps.size)
    now[jumps.start] = 1
    states = np.empty((_JUMPS_AT_ONCE, jumps.size))
    while True:
        for row in states:
            check()
            row[:] = now
            now *= stays
            now += np.bincount(jumps.targets, row[jumps.sources] * jumps.rates, jumps.size)
        now /= now.sum()
        yield states


def _poisson(mean: float) -> tuple[int, Floats]:
    """The first count whose probability a float can hold, and the probabilities from there on."""
    mode, reach = int(mean), int(38 * sqrt(mean)) + 200
    below = np.cumprod(np.arange(mode, max(mode - reach, 0), -1) / mean)
    weights = np.concatenate([below[::-1], [1], np.cumprod(mean / (mode + 1 + np.arange(reach)))])
    return mode - len(below), weights / weights.sum()


def _by_squaring(chain: Chain, stays: Floats, pace: float, times: Floats, check: Check) -> Floats:
    """From the transitions over a short step, those over 2, 4, 8, … steps.

    Each time takes the ones that its binary digits name.
    """
    jumps = np.diag(stays)
    np.add.at(jumps, (chain.sources, chain.targets), chain.rates)
    step = ldexp(0.5, -frexp(pace)[1])
    start = np.zeros((len(times), chain.size))
    start[:, chain.start] = 1
    rows = _series(start, jumps, pace * np.fmod(times, step)[:, None], check)
    transitions = _series(np.eye(chain.size), jumps, pace * step, check)
    while (later := times >= step).any():
        check()
        doubled = _stochastic(transitions @ transitions)
        if (abs(doubled - transitions) <= 1e-15 * transitions).all():
            rows[later] = rows[later] @ doubled
            break
        named = np.fmod(times, 2 * step) >= step
        rows[named] = rows[named] @ transitions
        transitions, step = doubled, 2 * step
    return rows


def _series(start: Floats, jumps: Floats, mean_jumps: Floats | float, check: Check) -> Floats:
    total, term = start.copy(), start
    for count in range(1, _MOST_TERMS):
        check()
        term = term @ jumps * (mean_jumps / count)
        total += term
        if (term <= 1e-18 * total).all():
            break
    return _stochastic(total)


def _stochastic(rows: Floats) -> Floats:
    """Rows that sum to 1 again, without which each squaring would double the rounding error."""
    scaled: Floats = rows / rows.sum(axis=1, keepdims=True)
    return scaled
