"""The `polystate` command: its subcommands, and how errors become exit statuses."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer

from polystate import __version__
from polystate.cli.options import Command, with_request
from polystate.errors import InfeasibleError, LimitError, Notice, PolystateError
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


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command line, and exit with its status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", Notice)
            warnings.showwarning = _show_notice
            _app(arguments)(args=list(arguments), prog_name="polystate")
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
    except OSError as error:
        _drop_unwritten_output()
        _fail(f"{error.filename or 'output'}: {error.strerror or error}.", BAD_INPUT)
    sys.exit(0)


def _app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    # Only the subcommand that runs is imported, so that it starts fast.
    chosen = [name for name in arguments[:1] if name in COMMANDS]
    for name in chosen or ([] if "--version" in arguments[:1] else COMMANDS):
        app.command(name, cls=Command)(
            with_request(import_module(f"polystate.cli.{COMMANDS[name]}").command)
        )
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"polystate {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact reliability of multi-state systems. To begin, try: polystate example"""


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
