"""Runs each side of a comparison in a fresh process, and measures its time and peak memory."""

import math
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

ENOUGH_SECONDS = 2.0
MOST_RUNS = 7
ROOT = Path(__file__).parent.parent
FIRST_RELEASE = ROOT / ".venv" / "first-release" / "bin" / "python"
"""`make bench` installs it there."""


class UnavailableError(Exception):
    """A peer or a data file is not on this machine."""


@dataclass(frozen=True)
class Side:
    """One contender. `prepare` is not timed; it returns the work that is.

    It must pickle: use a module's function, or `functools.partial` of one. The work returns a
    number or a list of them, or None if it has no answer to compare. Where the work does only a
    part of the job, `scale` multiplies its time.

    A run times the work `repeats` times in a row and takes the mean. The best of a few short runs
    dodges the machine's noise and a long run cannot, so sizes that are compared should last alike.

    With `first_release`, it runs in the Python that has release e03c66d, so its module may import
    only what that release had.
    """

    name: str
    prepare: Callable[[], Callable[[], float | Sequence[float] | None]]
    scale: float = 1.0
    repeats: int = 1
    first_release: bool = False


def beside_first_release(side: Side) -> list[Side]:
    """A side, and the same work under release e03c66d."""
    return [side, replace(side, name="first release", first_release=True)]


@dataclass(frozen=True)
class Comparison:
    """polystate's side, then those that it is held against.

    Answers must agree to a relative `tolerance`, with each other and with `expected` if given.
    With a tolerance of None the sides do different jobs, and only their costs are compared.
    """

    name: str
    sides: Sequence[Side]
    tolerance: float | None = 1e-9
    expected: float | Sequence[float] | None = None


class OwnTime(NamedTuple):
    """What work returns if it times itself, as for a mean over several models."""

    seconds: float
    answer: Sequence[float]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    answer: list[float] | None


def data_file(data: Path | None, name: str) -> Path:
    """A file or folder under ``--data``, such as "bench/ieee118.toml". Call it in `prepare`."""
    if data is None or not (data / name).exists():
        raise UnavailableError(f"needs {name} under --data")
    return data / name


def written(text: str):
    """A model file, which lasts as long as the result does."""
    # Windows lets nothing else open a file that is deleted on closing.
    file = tempfile.NamedTemporaryFile(  # noqa: SIM115
        "w", suffix=".toml", encoding="utf-8", delete=sys.platform != "win32"
    )
    file.write(text)
    file.flush()
    return file


def measure(side: Side, timeout: float) -> Measurement | str:
    """The best time of a few runs, or why there is none."""
    python = FIRST_RELEASE if side.first_release else Path(sys.executable)
    if not python.exists():
        return "skipped: needs the first release"
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "side")
        file.write_bytes(pickle.dumps(side))
        program = "import sys; from benchmarks.harness import serve; serve(sys.argv[1])"
        try:
            done = subprocess.run([python, "-c", program, file], cwd=ROOT, timeout=timeout)
        except subprocess.TimeoutExpired:
            return f"no answer in {timeout:g} s"
        return "FAILED" if done.returncode else pickle.loads(file.read_bytes())


def serve(name: str) -> None:
    """In the fresh process: replace the side in a file by its measurement."""
    file = Path(name)
    file.write_bytes(pickle.dumps(_run(pickle.loads(file.read_bytes()))))


def agree(answers: Sequence[Sequence[float]], tolerance: float) -> bool:
    return all(
        len(other) == len(answers[0])
        and all(
            math.isclose(a, b, rel_tol=tolerance) for a, b in zip(answers[0], other, strict=True)
        )
        for other in answers[1:]
    )


def as_list(answer: float | Sequence[float]) -> list[float]:
    return [float(x) for x in answer] if hasattr(answer, "__iter__") else [float(answer)]


def _run(side: Side) -> Measurement | str:
    try:
        times, peak = [], None
        while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
            work = side.prepare()
            times.append(0.0)
            for _ in range(side.repeats):
                started = perf_counter()
                answer = work()
                seconds = perf_counter() - started
                if isinstance(answer, OwnTime):
                    seconds, answer = answer
                times[-1] += seconds
                peak = peak or _peak_megabytes()
            del work
        listed = None if answer is None else as_list(answer)
        return Measurement(min(times) * side.scale / side.repeats, peak, listed)
    except UnavailableError as error:
        return f"skipped: {error}"
    except ModuleNotFoundError as error:
        return f"skipped: needs {error.name}"


def _peak_megabytes() -> float:
    """Of this process, or of the largest that it started."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    own, children = (
        resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    # On Linux that figure starts from the size of the parent, and this one does not.
    if (status := Path("/proc/self/status")).exists():
        own = 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
    return max(own, children) / 1e6
