"""Bounds from the exact answer, which for many models is quicker than any approximation.

Nothing tells beforehand whether it is. So it is tried within small limits, and between the other
methods' turns again within limits that are four times as high.
"""

from collections.abc import Iterator, Sequence

from polystate.engine.bounds.rounding import UNKNOWN, Rounding, around
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget, portion
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.numbers import Number

# The limits of the first attempt. Memory ends nearly every failed one, and does so alike on every
# machine. The time is for the few models that are slow in little memory.
_FIRST_SECONDS, _FIRST_BYTES = 8.0, 24e6


def exact_bounds(
    compiled: Compiled,
    rows: Sequence[Sequence[Number]] | None,
    probabilities: Floats,
    attempts: int,
    budget: Budget,
) -> Iterator[Bracket]:
    """`UNKNOWN` for each attempt that fails, and then the answer with a margin for rounding.

    If `rows` has the probabilities as fractions, the floats next to the true answer follow.
    """
    for attempt in range(attempts):
        sides = _attempt(compiled, probabilities, 4**attempt, budget)
        if sides is None:
            yield UNKNOWN
            continue
        yield Rounding(probabilities).bracket(*sides)
        if rows is not None:
            yield around(compiled.computation(budget).exact(rows, budget)[1])
        return


def _attempt(
    compiled: Compiled, probabilities: Floats, factor: int, budget: Budget
) -> tuple[float, float] | None:
    """The probabilities of failure and of success, or None if higher limits may yet give them.

    Raises `LimitError` if it was stopped by the run's own limits, which no later attempt can pass.
    """
    seconds, memory = factor * _FIRST_SECONDS, factor * _FIRST_BYTES
    # Other methods must have some of the time, or a failed attempt would leave no bounds.
    most_seconds = budget.seconds_left / 2
    # On one thread, the memory that it takes is the same on any number of cores.
    part = portion(budget, min(seconds, most_seconds), memory, threads=1)
    try:
        failing, working = compiled.computation(part).evaluate(probabilities[:, None], part)[:, 0]
    except LimitError:
        had_all_time, had_all_memory = seconds > most_seconds, memory > budget.memory_limit
        if had_all_time if part.seconds_left <= 0 else had_all_memory:
            raise
        return None
    return float(failing), float(working)
