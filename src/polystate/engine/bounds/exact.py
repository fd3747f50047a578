"""Bounds from the exact answer, tried with ever more time and memory."""

from collections.abc import Iterator, Sequence

from polystate.engine.bounds.rounding import UNKNOWN, Rounding, around
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget, portion
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.numbers import Number

# Memory ends nearly every failed attempt, and does so alike on every machine. The time is for the
# few models that are slow in little memory.
_FIRST_SECONDS, _FIRST_BYTES = 8.0, 24e6


def exact_bounds(
    compiled: Compiled,
    rows: Sequence[Sequence[Number]] | None,
    probabilities: Floats,
    attempts: int,
    budget: Budget,
) -> Iterator[Bracket]:
    """Nothing until an attempt succeeds; then the answer in floats, and last from exact `rows`."""
    for attempt in range(attempts):
        seconds, memory = _FIRST_SECONDS * 4**attempt, _FIRST_BYTES * 4**attempt
        # Other methods must have some of the time, or a failed attempt would leave no bounds.
        most_seconds = budget.seconds_left / 2
        # On one thread, the memory that it takes is the same on any number of cores.
        part = portion(budget, min(seconds, most_seconds), memory, threads=1)
        try:
            computation = compiled.computation(part)
            failing, working = computation.evaluate(probabilities[:, None], part)[:, 0].tolist()
            break
        except LimitError:
            ran_out_of_time = part.seconds_left <= 0
            if seconds > most_seconds if ran_out_of_time else memory > budget.memory_limit:
                raise
        yield UNKNOWN
    else:
        return
    yield Rounding(probabilities).bracket(failing, working)
    if rows is not None:
        yield around(computation.exact(rows, budget)[1])
