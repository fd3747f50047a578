"""Many scenarios, made and evaluated a batch at a time so that they never fill the memory."""

from collections.abc import Callable
from typing import Any

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError, option
from polystate.model.numbers import Number

# What a cluster is sent at once is not tied to this machine's caches.
_BYTES_FOR_A_CLUSTER = 256 << 20


def evaluate_batches(
    compiled: Compiled,
    count: int,
    batch: Callable[[slice], Floats],
    budget: Budget,
    client: Any = None,
) -> tuple[tuple[Number, ...], Floats]:
    """The system's values, and the probability of each (a row) in each scenario (a column).

    `batch` is called with one range of scenarios after another, and gives their probabilities.
    """
    if client is None:
        computation = compiled.computation(budget)
        width = computation.scenarios_at_once(budget)
    else:
        room = min(budget.memory_limit // 8, _BYTES_FOR_A_CLUSTER)
        width = max(room // (8 * sum(compiled.model.arities) + 8), 1)
    result = None
    for first in range(0, max(count, 1), width):
        budget.set_progress(first / max(count, 1))
        budget.check()
        some = slice(first, min(first + width, count))
        if client is None:
            values, found = computation.values, computation.evaluate(batch(some), budget)
        else:
            from polystate.analysis.cluster.tasks import evaluate_on

            values, found = evaluate_on(client, compiled, batch(some), budget)
        if result is None:
            require_memory(count, 16 * (len(values) + 1), budget)
            result = np.empty((len(values), count))
        result[:, some] = found
    assert result is not None
    return tuple(values), result


def require_memory(count: int, bytes_each: int, budget: Budget, parts: str | None = None) -> None:
    """Raise `LimitError` unless so many answers fit, or so many `parts` of one answer."""
    if count * bytes_each <= budget.memory_limit:
        return
    if count == 1:
        raise LimitError("the memory limit was reached", "memory")
    cure = None if parts else f"Ask for fewer, or raise {option('limits.memory')}."
    reason = f"{count:,} {parts or 'answers'} are too many for the memory limit"
    raise LimitError(reason, "memory", cure)
