"""Results on standard output."""

import sys
from collections.abc import Mapping
from typing import Any

from polystate import Result
from polystate.render.text.output import json_text
from polystate.render.text.terminal import safe


def print_result(result: Result, *, json: bool = False, csv: bool = False, **options: Any) -> None:
    """Print a result in the form that was asked for."""
    if json:
        print_json(result.to_dict(**options))
    elif csv:
        print_bytes(result.to_csv(**options) + "\n")
    else:
        print_text(result.to_text(**options))


def print_text(text: str) -> None:
    """Print for people. Users' text in it cannot steer the terminal."""
    print(safe(text), flush=True)


def print_json(fields: Mapping[str, object]) -> None:
    """Print the one object of ``--json``."""
    print(json_text(fields), flush=True)


def print_bytes(text: str) -> None:
    """Print for programs, in UTF-8 whatever the locale."""
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()
