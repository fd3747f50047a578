"""Work spread over a Dask cluster, under the limits of the run that asks for it."""

import asyncio
import logging
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from itertools import islice
from math import inf
from time import monotonic
from typing import Any, TypeVar

import numpy as np

from polystate.engine.budget import Budget, Limits, start
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError, ModelError, PolystateError, notify, option, shown
from polystate.model.numbers import Number
from polystate.platform import available_memory

Shared = TypeVar("Shared")
Part = TypeVar("Part")
Result = TypeVar("Result")

_CONNECTING_SECONDS = 4
_SECONDS_OF_SILENCE = 60
_SECONDS_WITHOUT_WORKERS = 20
_POLL_SECONDS = 0.1
_TASKS_TO_A_THREAD = 4
_MOST_BATCHES = 256
_LEAST_SCENARIOS = 64


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at an address, closed on leaving."""
    if not address.strip():
        raise ModelError(
            "it is empty. Give the address that `dask scheduler` prints.", option("client")
        )
    distributed = _distributed()
    # Dask logs a traceback for what is reported here in a sentence.
    disabled = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        try:
            # A client would wait for ever on a port that accepts and says nothing.
            asyncio.run(asyncio.wait_for(_greet(address), _CONNECTING_SECONDS))
            client = distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except Exception as error:
            raise PolystateError(
                f"no Dask scheduler answers at {shown(address)}. Start one with `dask scheduler`, "
                "and give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from error
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=_CONNECTING_SECONDS)
    finally:
        logging.disable(disabled)


async def _greet(address: str) -> None:
    distributed = _distributed()
    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as peer:
        if (await peer.identity())["type"] != "Scheduler":
            raise ConnectionError


def evaluate_on(
    client: Any, compiled: Compiled, probabilities: Floats, budget: Budget
) -> tuple[tuple[Number, ...], Floats]:
    """The system's values, and the probability of each (a row) in each scenario (a column)."""
    count = min(max(probabilities.shape[1] // _LEAST_SCENARIOS, 1), _MOST_BATCHES)
    batches = map(np.ascontiguousarray, np.array_split(probabilities, count, axis=1))
    results = gathered(client, _evaluate, compiled, list(batches), budget)
    return results[0][0], np.hstack([result for _, result in results])


def gathered(
    client: Any,
    work: Callable[[Shared, Part, Budget], Result],
    shared: Shared,
    parts: list[Part],
    budget: Budget,
) -> list[Result]:
    """All results of `spread`, with progress."""
    results = []
    with closing(spread(client, work, shared, parts, budget)) as arriving:
        for result in arriving:
            results.append(result)
            budget.set_progress(len(results) / len(parts))
    return results


def spread(
    client: Any,
    work: Callable[[Shared, Part, Budget], Result],
    shared: Shared,
    parts: Iterable[Part],
    budget: Budget,
) -> Generator[Result, None, None]:
    """``work(shared, part, budget)`` for each part, in order. Closing it stops the workers.

    Each worker holds one copy of `shared`, so what that builds and keeps is built once there.
    """
    if not isinstance(client, _distributed().Client):
        raise ModelError(
            f"{shown(client)} is no Dask client. Give distributed.Client(address).", "client"
        )
    waiting = iter(parts)
    running: deque[tuple[Any, Future[Result]]] = deque()
    with _cluster_errors():
        census = _Census(client, budget)
        # Unlike scattered data, a task's result is made again if its worker dies.
        held = client.submit(pickle.loads, pickle.dumps(shared), pure=False)
        try:
            while True:
                room = _TASKS_TO_A_THREAD * max(census.threads, 4) - len(running)
                for part in islice(waiting, max(room, 0)):
                    arguments = work, held, part, budget.memory_limit
                    task = client.submit(_on_worker, *arguments, pure=False)
                    running.append((task, _asked(client, task.result)))
                if not running:
                    return
                census.check()
                answers = [answer for _, answer in running]
                if not answers[0].done():
                    wait([a for a in answers if not a.done()], _POLL_SECONDS, FIRST_COMPLETED)
                for answer in filter(Future.done, answers):
                    answer.result()  # A failure need not wait for its turn.
                if answers[0].done():
                    yield running.popleft()[1].result()
        finally:
            for task, answer in running:
                answer.cancel()
                task.release()
            held.release()


class _Census:
    """Keeps count of the cluster's threads, and ends a run whose scheduler is gone."""

    def __init__(self, client: Any, budget: Budget) -> None:
        self.threads = 0
        self._client, self._budget = client, budget
        self._asked = self._staffed = monotonic()
        self._reply = _asked(client, client.nthreads)

    def check(self) -> None:
        self._budget.check()
        waited = monotonic() - self._asked
        is_silent = not self._reply.done() and waited > _SECONDS_OF_SILENCE
        if is_silent or self._client.status != "running":
            raise ConnectionError
        if not self._reply.done() or waited < 1:
            return
        self.threads = sum(self._reply.result().values())
        self._asked, self._reply = monotonic(), _asked(self._client, self._client.nthreads)
        if self.threads:
            self._staffed = self._asked
        elif self._asked - self._staffed > _SECONDS_WITHOUT_WORKERS:
            # A batch system may keep them in its queue for hours.
            notify(
                "the cluster has no workers yet, and they are awaited until the time limit, if "
                "there is one. To start some: dask worker ADDRESS."
            )
            self._staffed = inf


def _asked(client: Any, method: Callable[[], Any]) -> Future[Any]:
    """A call on the client's own thread, so that this one stays free to check the limits."""

    async def call() -> Any:
        # On that thread, Dask's methods return what must be awaited.
        return await method()

    if client.status != "running":
        raise ConnectionError
    return asyncio.run_coroutine_threadsafe(call(), client.loop.asyncio_loop)


def _distributed() -> Any:
    try:
        return import_module("distributed")
    except ImportError:
        raise PolystateError(
            "a cluster needs Dask. Install it with: pip install 'dask[distributed]'."
        ) from None


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except PolystateError:
        raise
    except (MemoryError, _distributed().KilledWorker) as error:
        raise LimitError(
            "a part of the work killed its workers, or used up their memory", "memory"
        ) from error
    except (OSError, CancelledError) as error:
        raise PolystateError(
            "the connection to the Dask scheduler was lost. Check that it is running."
        ) from error
    except Exception as error:
        raise PolystateError(
            f"the cluster failed with {type(error).__name__}: {shown(error, 200)}. Check that the "
            "scheduler and every worker run the same versions of polystate and Dask as this."
        ) from error


def _on_worker(work: Callable[[Any, Any, Budget], Any], shared: Any, part: Any, memory: int) -> Any:
    """One task, on one thread. The client keeps the time, and withdraws the task at the end."""
    worker = _distributed().get_worker()
    key = worker.get_current_task()

    def stop_if_withdrawn(_: float | None) -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise LimitError("the task was withdrawn", "time")

    own = min(available_memory(), worker.memory_manager.memory_limit or 2**62)
    limit = min(memory, own // (2 * worker.state.nthreads))
    return work(shared, part, start(Limits(memory=limit, threads=1, progress=stop_if_withdrawn)))


def _evaluate(
    compiled: Compiled, batch: Floats, budget: Budget
) -> tuple[tuple[Number, ...], Floats]:
    computation = compiled.computation(budget)
    return computation.values, computation.evaluate(batch, budget)
