"""Continuous-time Markov chains: the state at a time, and in the long run.

Nothing is subtracted, so a small probability keeps its digits however stiff the rates. The steady
state follows Grassmann, Taksar and Heyman (1985), doi:10.1287/opre.33.5.1107.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import frexp, ldexp
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polystate.engine.stage import Floats
from polystate.model.laws import Markov

# Beyond a path's own length, the series needs this many terms; past the most, they underflow.
_EXTRA_TERMS, _MOST_TERMS = 18, 160
_MOST_EXACT_STEPS = 30_000


def is_repaired(chain: Markov) -> bool:
    """Whether some rate leads to a better state."""
    return any(any(row[state + 1 :]) for state, row in enumerate(chain.rates))


def transient(chain: Markov, times: Floats, check: Callable[[], None]) -> Floats:
    """The probability of each state (a row) at each time (a column), from the best state.

    Uniformisation gives the transitions over a short step, and squaring those over 2, 4, 8, …
    steps. Each time takes the ones that its binary digits name.
    """
    exits = [sum(row) for row in chain.rates]
    pace = max(*exits, Fraction(1, 10**300))
    jumps = np.array([[rate / pace if rate else 0 for rate in row] for row in chain.rates], float)
    np.fill_diagonal(jumps, [float((pace - leaving) / pace) for leaving in exits])
    step = ldexp(0.5, -frexp(pace)[1])

    start = np.zeros((len(times), len(jumps)))
    start[:, -1] = 1
    rows = _uniformised(start, jumps, float(pace) * np.fmod(times, step)[:, None], check)
    transitions = _uniformised(np.eye(len(jumps)), jumps, float(pace) * step, check)
    while (later := times >= step).any():
        check()
        doubled = _stochastic(transitions @ transitions)
        if (abs(doubled - transitions) <= 1e-15 * transitions).all():
            rows[later] = rows[later] @ doubled
            break
        named = np.fmod(times, 2 * step) >= step
        rows[named] = rows[named] @ transitions
        transitions, step = doubled, 2 * step
    return _stochastic(rows).T


def closed_classes(chain: Markov) -> list[list[int]]:
    """The sets of states that the chain never leaves. One alone means a unique steady state."""
    ahead = [[to for to, rate in enumerate(row) if rate] for row in chain.rates]
    behind = [[to for to, rate in enumerate(row) if rate] for row in zip(*chain.rates, strict=True)]
    classes, open_states = [], set(range(len(ahead)))
    while open_states:
        state = min(open_states)
        while one_way := set(_reached(ahead, state)) - set(_reached(behind, state)):
            state = min(one_way)
        classes.append(sorted(_reached(ahead, state)))
        open_states -= set(_reached(behind, state))
    return classes


def steady_state(
    chain: Markov, closed: list[int], check: Callable[[], None]
) -> list[Fraction] | list[float]:
    """The long-run probabilities of a chain with one closed class: fractions unless it is large."""
    if len(chain.rates) == 2:
        (_, repair), (failure, _) = chain.rates
        return [Fraction(failure, failure + repair), Fraction(repair, failure + repair)]
    rates = np.array([[Fraction(chain.rates[i][j]) for j in closed] for i in closed], object)
    band = int(abs(np.subtract(*np.nonzero(rates))).max(initial=0))
    if len(closed) * band**2 > _MOST_EXACT_STEPS:
        rates = (rates / rates.max()).astype(float)
    shares = np.full(len(chain.rates), rates[0, 0])
    shares[closed] = _eliminated(rates, check)
    return list(shares)


def _eliminated(table: NDArray[Any], check: Callable[[], None]) -> NDArray[Any]:
    """Remove the states from the last down, passing on their rates; then put them back."""
    for last in range(len(table) - 1, 0, -1):
        check()
        into, out = np.flatnonzero(table[:last, last]), np.flatnonzero(table[last, :last])
        table[into, last] /= table[last, out].sum()
        table[np.ix_(into, out)] += np.outer(table[into, last], table[last, out])
    shares = np.ones(len(table), table.dtype) + 0 * table[0, 0]
    for last in range(1, len(table)):
        into = np.flatnonzero(table[:last, last])
        shares[last] = shares[into] @ table[into, last]
        if table.dtype == float:
            shares[: last + 1] /= shares[: last + 1].sum()
    result: NDArray[Any] = shares / shares.sum()
    return result


def _uniformised(
    start: Floats, jumps: Floats, mean_jumps: Floats | float, check: Callable[[], None]
) -> Floats:
    total, term = start.copy(), start
    for count in range(1, min(len(jumps) + _EXTRA_TERMS, _MOST_TERMS)):
        check()
        term = term @ jumps * (mean_jumps / count)
        total += term
    return _stochastic(total)


def _stochastic(rows: Floats) -> Floats:
    """Rows that sum to 1 again, without which each squaring would double the rounding error."""
    scaled: Floats = rows / rows.sum(axis=1, keepdims=True)
    return scaled


def _reached(neighbours: list[list[int]], start: int) -> Iterator[int]:
    seen, waiting = {start}, [start]
    while waiting:
        yield (state := waiting.pop())
        new = set(neighbours[state]) - seen
        seen |= new
        waiting.extend(new)
