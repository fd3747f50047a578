"""Independent parts of one run, on its threads or on a cluster."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from itertools import islice
from math import inf
from threading import Event
from typing import Any, TypeVar

from polystate.engine.budget import Budget
from polystate.errors import LimitError

Shared = TypeVar("Shared")
Part = TypeVar("Part")
Found = TypeVar("Found")

_POLL_SECONDS = 0.05


def in_parallel(
    client: Any,
    work: Callable[[Shared, Part, Budget], Found],
    shared: Shared,
    parts: Sequence[Part],
    budget: Budget,
) -> Iterator[Found]:
    """``work(shared, part, budget)`` for each part, in order, with progress."""
    if client is None:
        results = _on_threads(lambda part, own: work(shared, part, own), parts, budget)
    else:
        from polystate.analysis.cluster.tasks import spread

        results = spread(client, work, shared, parts, budget)
    with closing(results):
        for done, result in enumerate(results, 1):
            budget.set_progress(done / len(parts))
            yield result


def _on_threads(
    work: Callable[[Part, Budget], Found], parts: Sequence[Part], budget: Budget
) -> Generator[Found, None, None]:
    """The threads share the memory. Once that is too little, the rest run one at a time."""
    threads, done = min(budget.threads, len(parts)), 0
    if threads > 1:
        try:
            for result in _side_by_side(work, parts, threads, budget):
                yield result
                done += 1
        except LimitError as error:
            if error.kind != "memory":
                budget.check()
                raise
    for part in parts[done:]:
        budget.check()
        yield work(part, budget)


def _side_by_side(
    work: Callable[[Part, Budget], Found], parts: Sequence[Part], threads: int, budget: Budget
) -> Iterator[Found]:
    """This thread keeps the time and hears Ctrl-C, and stops the others when it leaves."""
    stopped, memory = Event(), max(budget.memory_limit - budget.memory_used, 0) // threads

    def heed(_: float) -> None:
        if stopped.is_set():
            raise LimitError("the part was withdrawn", "time")

    def task(part: Part) -> Found:
        return work(part, Budget(inf, memory, budget.threads // threads, heed))

    waiting = iter(parts)
    running: deque[Future[Found]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                room = 2 * threads - len(running)
                running.extend(pool.submit(task, part) for part in islice(waiting, room))
                if not running:
                    return
                budget.check()
                if wait([running[0]], _POLL_SECONDS).done:
                    yield running.popleft().result()
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)
