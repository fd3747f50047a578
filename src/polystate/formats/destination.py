"""Writing a page to a file: all of it or nothing, and never over an input."""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from polystate.errors import ModelError, shown

_PAGE_START = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*(<!doctype html|<html|\Z)")
_OTHER_FORMATS = (".pdf", ".docx", ".xlsx", ".png", ".svg", ".md", ".tex", ".json", ".csv")


def file_name(path: object) -> str:
    """A path as text."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise ModelError(
            f"{shown(path)} is no file name. Give each file as text or a Path, and options by "
            "keyword."
        )
    return os.fsdecode(path)


def check_destination(name: str, inputs: Sequence[str]) -> None:
    """Refuse, before any work is done, a name that cannot be written or must not be."""
    with _explained(name):
        _check(name, Path(os.path.realpath(name)), inputs)


def write_whole(name: str, content: bytes) -> None:
    """Replace a file in one step, keeping its permissions and any link that leads to it."""
    with _explained(name):
        if _is_stream(name):
            Path(name).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(name)), content)


def _check(name: str, path: Path, inputs: Sequence[str]) -> None:
    if path.is_dir() or name.endswith((os.sep, "/")):
        raise ModelError("this is a folder. Name a file, such as report.html.", file=name or ".")
    if _is_stream(name):
        return
    if not path.parent.is_dir():
        raise ModelError("its folder does not exist. Make it, or name another file.", file=name)
    if not path.exists():
        if path.suffix.lower() in _OTHER_FORMATS:
            raise ModelError(
                "the report is a web page. Name it report.html; a browser prints that to PDF.",
                file=name,
            )
        return
    models = [Path(model) for model in inputs if os.path.isfile(model)]
    if any(map(path.samefile, models)):
        raise ModelError("this is the model. Name another file, such as report.html.", file=name)
    if not os.access(path, os.W_OK):
        raise ModelError("it is read-only. Name another file.", file=name)
    with path.open("rb") as stream:
        is_page = _PAGE_START.match(stream.read(1024))
    # A model may draw on tables and other files, none of which is a web page.
    if not is_page and (
        path.suffix.lower() not in (".html", ".htm")
        or any(os.fsencode(path.name) in model.read_bytes() for model in models)
    ):
        raise ModelError(
            "it exists and is no web page, so it may be an input. Name another file, such as "
            "report.html, or remove it first.",
            file=name,
        )


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".polystate-{os.urandom(6).hex()}")
    try:
        with draft.open("xb") as stream:
            with suppress(OSError):
                shutil.copymode(path, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"it cannot be written ({error.strerror or error}). Name another file."
        raise ModelError(problem, file=name) from None


def _is_stream(name: str) -> bool:
    """Whether it is a pipe or a device, which is written to and not replaced."""
    return os.path.exists(name) and not os.path.isfile(name)
