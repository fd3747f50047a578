"""The limits of a run, and the kernel's budget that enforces them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

from polystate._kernel import Budget
from polystate.errors import ModelError, shown
from polystate.platform import (
    address_space,
    available_memory,
    cores,
    memory_under_caps,
    resident_memory,
)

__all__ = ["Budget", "Limits", "checked_limits", "portion", "start"]

MAX_THREADS = 1024

# A limit this low leaves no room for Python itself, so it is meant for the work alone.
_LOW_LIMIT = 100e6
# What Python may come to hold during a run, beside the kernel's tables.
_PYTHON_GROWTH = 20e6
# A thread's stack and heap. Where they do not fit, the C library ends the process.
_ADDRESSES_TO_A_THREAD = 96 << 20


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one call may use. Reaching a limit raises `LimitError`.

    Args:
        time: In seconds.
        memory: In bytes; by default, half of what the process can still get.
        threads: By default, one for each core.
        progress: Called about twenty times a second during long work, with the share that is
            done, or None where that is unknown.

    Raises:
        ModelError: For a limit that is not above 0.

    >>> import polystate as ps
    >>> ps.example("bridge").solve(limits=ps.Limits(time=60, memory=500e6)).method
    'exact'
    """

    time: float | None = None
    memory: float | None = None
    threads: int | None = None
    progress: Callable[[float | None], None] | None = None

    def __post_init__(self) -> None:
        for what, limit in (("time", self.time), ("memory", self.memory)):
            if limit is not None and not (isinstance(limit, Real) and limit > 0):
                raise ModelError(f"the {what} limit is {shown(limit)}. Give a number above 0.")
        if self.threads is not None and self.threads not in range(1, MAX_THREADS + 1):
            raise ModelError(f"threads is {shown(self.threads)}. Give 1 to {MAX_THREADS}.")


def checked_limits(limits: object) -> Limits:
    """A caller's limits, or the default ones."""
    if not isinstance(limits, Limits | None):
        raise ModelError(f"limits is {shown(limits)}. Give one such as Limits(time=30).")
    return limits or Limits()


def start(limits: Limits | None = None) -> Budget:
    """A budget whose clock starts now. Long loops in Python call its `check` too."""
    limits = checked_limits(limits)
    progress = limits.progress

    def report(share: float) -> None:
        if progress:
            progress(share if share >= 0 else None)

    if limits.memory:
        memory = int(min(limits.memory, 0.75 * memory_under_caps()))
    else:
        memory = available_memory() // 2
    most_threads = 1 + max(address_space() - memory, 0) // _ADDRESSES_TO_A_THREAD
    threads = min(int(limits.threads or cores()), most_threads)
    budget = Budget(float(limits.time or math.inf), memory, threads, report)
    if limits.memory and memory > _LOW_LIMIT:
        # So that the whole process stays within the limit, unless it is large for other reasons.
        budget.reserve(int(min(resident_memory() + _PYTHON_GROWTH, (memory - _LOW_LIMIT) / 4)))
    return budget


def portion(
    budget: Budget, seconds: float, memory: float | None = None, *, threads: int | None = None
) -> Budget:
    """At most so much of what is left, for an attempt whose failure is not the end of the run.

    Ctrl-C and progress go through the whole budget.
    """
    left = max(budget.memory_limit - budget.memory_used, 0)
    room = left if memory is None else int(min(memory, left))
    seconds = min(seconds, budget.seconds_left)
    return Budget(seconds, room, threads or budget.threads, lambda _: budget.check())
