"""All that the Python side takes from the operating system: memory, cores and the console."""

import io
import os
import sys
from collections.abc import Iterator
from pathlib import PurePosixPath

_LEAST, _UNLIMITED = 2**24, 2**60


def cores() -> int:
    """How many this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def prepare_console() -> None:
    """Let standard output and error take any text, and write the same bytes on every system."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
            # Windows gives a file or a pipe a code page, which lacks the symbols of formulas.
            if sys.platform == "win32" and not stream.isatty():
                is_chosen = "PYTHONIOENCODING" in os.environ
                stream.reconfigure(
                    encoding=None if is_chosen else "utf-8", errors=stream.errors, newline="\n"
                )


def available_memory() -> int:
    """The least, in bytes, that the machine, the control groups and `ulimit` leave."""
    if sys.platform == "linux":
        machine = _field("/proc/meminfo", "MemAvailable:")
        machine = machine or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    else:
        import psutil

        machine = psutil.virtual_memory().available
    return max(min(machine, memory_under_caps()), _LEAST)


def memory_under_caps() -> int:
    """The same without the machine's own limit, which swapping can stretch."""
    return max(min([address_space(), *_under_control_groups()]), _LEAST)


def address_space() -> int:
    """What `ulimit` leaves, which counts memory that is set aside and never used."""
    left = _UNLIMITED
    if sys.platform == "linux":
        import resource

        for kind, field in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                left = min(left, limit - _field("/proc/self/status", field))
    return left


def resident_memory() -> int:
    """What the process holds now."""
    if sys.platform == "linux":
        return _field("/proc/self/status", "VmRSS:")
    import psutil

    return psutil.Process().memory_info().rss


def _under_control_groups() -> Iterator[int]:
    for line in _text("/proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if controllers == "":
            root, file = "/sys/fs/cgroup", "memory.max"
        elif "memory" in controllers.split(","):
            root, file = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
        else:
            continue
        group = PurePosixPath(path)
        for folder in (group, *group.parents):
            limit = _text(f"{root}{folder}/{file}").strip()
            if limit.isdigit() and int(limit) < _UNLIMITED:
                yield int(limit) - resident_memory()


def _field(path: str, label: str) -> int:
    """In bytes, a figure that Linux gives in kilobytes."""
    rest = _text(path).partition(label)[2]
    return int(rest.split(maxsplit=1)[0]) * 1024 if rest else 0


def _text(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read().decode(errors="replace")
    except OSError:
        return ""
