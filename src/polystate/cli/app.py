"""The `polystate` command: its subcommands, and how errors become exit statuses."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NoReturn

from polystate import __version__
from polystate.errors import InfeasibleError, LimitError, Notice, PolystateError, shown, suggestion
from polystate.platform import prepare_console
from polystate.render.text.flags import flag
from polystate.render.text.terminal import safe

COMMANDS = {
    "solve": "solve",
    "importance": "importance",
    "optimize": "optimize",
    "vectors": "vectors",
    "derive": "derive",
    "check": "check",
    "map": "karnaugh",
    "report": "report",
    "example": "example",
}
"""Each subcommand, and the module of this package whose `command` runs it."""

NO_DESIGN, BAD_INPUT, LIMIT_REACHED, INTERRUPTED = 1, 2, 3, 130

_USAGE = """Usage: polystate COMMAND [OPTIONS] MODEL, or polystate --version

Exact reliability of multi-state systems. To begin, try: polystate example

Commands:"""
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command line, and exit with its status."""
    if arguments is None:
        # The process is ours. Searching all its objects for cycles, as they are made and again at
        # the end, would be a fifth of a small run.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
        arguments = sys.argv[1:]
    prepare_console()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", Notice)
            warnings.showwarning = _show_notice
            _run(arguments)
    except LimitError as error:
        _fail(error.worded(flag), LIMIT_REACHED)
    except MemoryError:
        _fail("memory ran out. Free some, or use a smaller model.", LIMIT_REACHED)
    except InfeasibleError as error:
        _fail(error.worded(flag), NO_DESIGN)
    except PolystateError as error:
        _fail(error.worded(flag), BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        _drop_unwritten_output()
        sys.exit(1)
    except OSError as error:
        _drop_unwritten_output()
        _fail(f"{error.filename or 'output'}: {error.strerror or error}.", BAD_INPUT)
    sys.exit(0)


def _run(arguments: Sequence[str]) -> None:
    name, *words = arguments or [""]
    if name == "--version":
        print(f"polystate {__version__}")
    elif name in COMMANDS:
        from polystate.cli.options import run

        run(name, _command(name), words)
    elif name in ("", "-h", "--help"):
        rows = (f"  {name:10}  {_command(name).__doc__}" for name in COMMANDS)
        print(_USAGE, *rows, sep="\n", file=sys.stdout if name else sys.stderr)
        sys.exit(0 if name else BAD_INPUT)
    else:
        raise PolystateError(f"there is no command {shown(name)}. {suggestion(name, COMMANDS)}")


def _command(name: str) -> Callable[..., None]:
    command: Callable[..., None] = import_module(f"polystate.cli.{COMMANDS[name]}").command
    return command


def _show_notice(message: Warning | str, *_: Any, **__: Any) -> None:
    text = message.worded(flag) if isinstance(message, Notice) else str(message)
    print(f"note: {safe(text)}", file=sys.stderr)


def _drop_unwritten_output() -> None:
    """What could not be written would fail again as Python exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, status: int) -> NoReturn:
    print(f"polystate: {safe(message)}", file=sys.stderr)
    sys.exit(status)
