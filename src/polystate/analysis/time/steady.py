"""The long-run probabilities of a Markov chain.

States are removed from the last down, each passing on its rates, and then put back. Nothing is
subtracted, so a small probability keeps its digits however stiff the rates. This follows
Grassmann, Taksar and Heyman (1985), doi:10.1287/opre.33.5.1107.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polystate.analysis.time.chains import Chain, Check
from polystate.engine.stage import Floats

MOST_EXACT_STEPS = 30_000
_BLOCK = 96


def steady_state(chain: Chain, check: Check, exact_steps: int = 0) -> NDArray[Any]:
    """For a chain with one closed class: fractions if so many steps will do, or else floats."""
    (closed,) = chain.closed_classes
    places = np.full(chain.size, -1)
    places[closed] = range(len(closed))
    inside = places[chain.sources] >= 0
    moves = places[chain.sources[inside]], places[chain.targets[inside]]
    rates = chain.rates[inside]
    band = int(abs(np.subtract(*moves)).max(initial=1))
    is_exact = rates.dtype == object and len(closed) * band**2 <= exact_steps
    table = np.zeros((len(closed),) * 2, object if is_exact else float)
    if is_exact:
        np.add.at(table, moves, rates * Fraction(1))
    elif len(rates):
        np.add.at(table, moves, _scaled(rates))
    shares = np.zeros(chain.size, table.dtype)
    shares[closed] = _in_fractions(table, check) if is_exact else _in_floats(table, check)
    return shares


def _scaled(rates: NDArray[Any]) -> Floats:
    """Floats of which the largest is 1, even from fractions that are too small for a float."""
    floats = rates.astype(float)
    scaled: Floats = floats / floats.max() if floats.min() > 1e-300 else rates / rates.max()
    return scaled.astype(float)


def _in_fractions(table: NDArray[Any], check: Check) -> list[Fraction]:
    for last in range(len(table) - 1, 0, -1):
        into, out = np.flatnonzero(table[:last, last]), np.flatnonzero(table[last, :last])
        table[into, last] /= table[last, out].sum()
        for state in into.tolist():
            check()
            table[state, out] += table[state, last] * table[last, out]
    shares, total = [Fraction(1)], Fraction(1)
    for last in range(1, len(table)):
        check()
        into = np.flatnonzero(table[:last, last])
        shares.append(sum((shares[i] * table[i, last] for i in into), Fraction(0)))
        total += shares[last]
    for state in range(len(shares)):
        check()
        shares[state] /= total
    return shares


def _in_floats(table: Floats, check: Check) -> Floats:
    leaving = np.zeros(len(table))
    for end in range(len(table), 1, -_BLOCK):
        _remove(table, leaving, max(end - _BLOCK, 1), end, check)
    shares = np.ones(len(table))
    for last in range(1, len(table)):
        check()
        entering = shares[:last] @ table[:last, last]
        if entering >= leaving[last]:
            # The largest share stays at 1, so that none overflows.
            shares[:last] *= leaving[last] / entering if entering else 1
            shares[last] = entering > 0
        else:
            shares[last] = entering / leaving[last]
    shares /= shares.sum()
    return shares


def _remove(table: Floats, leaving: Floats, first: int, end: int, check: Check) -> None:
    """Remove a block of states, so that the states that remain take one matrix product.

    Each one's column is left as it was when it went, and `leaving` gets the sum of its row.
    """
    block = np.arange(first, end)
    into = np.flatnonzero(table[:first, first:end].any(axis=1))
    out = np.flatnonzero(table[first:end, :first].any(axis=0))
    rows = table[first:end, np.concatenate([out, block])].copy()
    columns = table[np.concatenate([into, block]), first:end].T.copy()
    for state in reversed(range(len(block))):
        check()
        gone = slice(state + 1, None)
        row, column = rows[state, : len(out) + state], columns[state, : len(into) + state]
        row += columns[gone, len(into) + state] @ rows[gone, : len(row)]
        column += rows[gone, len(out) + state] @ columns[gone, : len(column)]
        leaving[first + state] = total = row.sum()
        row /= total or 1
    table[np.concatenate([into, block]), first:end] = columns.T
    passed = columns[:, : len(into)].T @ rows[:, : len(out)]
    for state, rates in zip(into.tolist(), passed, strict=True):
        table[state, out] += rates
