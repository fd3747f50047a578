"""``polystate check``."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from polystate import ModelError
from polystate.cli.arguments import Flag
from polystate.cli.options import Json, Request
from polystate.cli.printing import print_result
from polystate.formats.text import decoded, read_bytes

FORMULA_WRONG = 1

_LEVEL = re.compile(r"\s*([-+]?[\d.][\d./eE+-]*)\s*:(.*)", re.DOTALL)


def command(
    request: Request,
    formula: Annotated[
        list[str] | None,
        Flag(
            metavar="[J:]TEXT",
            help="A formula for success, or for the value J; @FILE reads it. Repeat it for each J.",
        ),
    ] = None,
    json: Json = False,
) -> None:
    """Monotonicity, causality, relevance and weights; and whether a formula is right."""
    system = request.system()
    written = _by_level(formula or [])
    texts = {level: _text(option) for level, option in written.items()}
    if None in written and not system.two_valued:
        raise ModelError(
            "the system has many values. Say which one the formula is for, as in --formula 2:TEXT, "
            "or give a --demand.",
            "--formula",
        )
    with request.limits() as limits, _naming_files(written):
        check = system.check(texts.get(None, texts or None), limits=limits)
    print_result(check, json=json)
    if not check.passed:
        raise SystemExit(FORMULA_WRONG)


def _by_level(options: list[str]) -> dict[str | None, str]:
    by_level: dict[str | None, str] = {}
    for option in options:
        match = _LEVEL.fullmatch(option)
        if match is None:
            if len(options) == 1:
                return {None: option}
            raise ModelError("with several, each needs its level. Write J:TEXT.", "--formula")
        if match[1] in by_level:
            raise ModelError(f"level {match[1]} has two formulas. Give it one.", "--formula")
        by_level[match[1]] = match[2]
    return by_level


def _file(option: str) -> str | None:
    return option.strip()[1:] if option.lstrip().startswith("@") else None


def _text(option: str) -> str:
    return option if (file := _file(option)) is None else decoded(read_bytes(file), file)


@contextmanager
def _naming_files(written: dict[str | None, str]) -> Iterator[None]:
    """An error in a formula that was read from a file names that file, and not the model."""
    try:
        yield
    except ModelError as error:
        for level, option in written.items():
            place = "formula" if level is None else f"formula {level}"
            if (error.place or "").split(":")[0] == place:
                error.file = _file(option) or error.file
        raise
