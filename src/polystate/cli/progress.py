"""Progress on standard error, once a run has lasted long enough to need it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

from polystate import Answer
from polystate.render.text.terminal import safe

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def progress_display() -> Iterator[Callable[[float | None], None]]:
    """A bar that vanishes at the end on a terminal; elsewhere, a line now and then."""
    started = last_line = monotonic()
    # A bar puts a stand-in for standard error, which may not know that it is a terminal.
    is_terminal = sys.stderr.isatty()
    bars: list[Callable[[float | None], None]] = []

    def show(share: float | None) -> None:
        nonlocal last_line
        now = monotonic()
        if is_terminal:
            if not bars and now - started >= _QUIET_SECONDS:
                bars.append(_bar(stack, started))
            for bar in bars:
                bar(share)
        elif now - last_line >= _SECONDS_BETWEEN_LINES:
            last_line = now
            done = "" if share is None else f", {share:.0%} of this step"
            print(f"working: {now - started:.0f} s{done}", file=sys.stderr, flush=True)

    with ExitStack() as stack:
        yield show


def bounds_display() -> Callable[[Answer], None]:
    """A line for each step by which bounds close in, short of the last, which is the answer."""
    started, last = monotonic(), ""

    def show(answer: Answer) -> None:
        nonlocal last
        line = safe(answer.to_text(brief=True))
        if answer.bounds and not answer.bounds.converged and line != last:
            last = line
            print(f"{monotonic() - started:.1f} s: {line}", file=sys.stderr, flush=True)

    return show


def _bar(stack: ExitStack, started: float) -> Callable[[float | None], None]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    progress = Progress(
        "{task.description}",
        BarColumn(),
        TaskProgressColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    )
    stack.enter_context(progress)
    task = progress.add_task("", total=None)

    def update(share: float | None) -> None:
        progress.tasks[0].total = None if share is None else 1
        text = f"working, {monotonic() - started:.0f} s"
        progress.update(task, completed=share or 0, description=text, refresh=True)

    return update
