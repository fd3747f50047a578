"""A command's arguments, from the annotations of its parameters.

They go through argparse, since Typer and Click take a quarter as long to import as NumPy does.
"""

import argparse
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from inspect import Parameter
from typing import Any, Literal, NoReturn, get_args, get_origin

from polystate.errors import PolystateError, notify, shown, suggestion


class Flag:
    """Marks a parameter as an option. Without `names`, it goes by the parameter's own.

    A `bool` takes no value, a `list` may be repeated, and a `Literal` lists its choices.
    """

    def __init__(self, *names: str, metavar: str | None = None, help: str) -> None:
        self.names, self.metavar, self.help = names, metavar, help


class Argument(Flag):
    """Marks a parameter as the words that follow no flag."""


class _Layout(argparse.HelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: Any = "Usage: ") -> None:
        super().add_usage(usage, actions, groups, prefix)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PolystateError(f"{message}. See {self.prog} --help.")


def parsed(
    name: str, about: str, parameters: Sequence[Parameter], words: Sequence[str]
) -> dict[str, Any]:
    """The value of each parameter. Raises `PolystateError`, and exits after printing help."""
    parser = _Parser(
        f"polystate {name}",
        description=about,
        formatter_class=_Layout,
        allow_abbrev=False,
        add_help=False,
    )
    actions = [_added(parser, parameter) for parameter in parameters]
    actions.append(parser.add_argument("-h", "--help", action="help", help="Show this, and exit."))
    parser.usage = " ".join(
        ["%(prog)s [OPTIONS]", *(str(a.metavar) for a in actions if not a.option_strings)]
    )
    flags = {flag: action for action in actions for flag in action.option_strings}
    options, plain = _separated(words, flags)
    values = vars(parser.parse_args([*options, *["--"] * bool(plain), *plain]))
    for flag, count in Counter(option.partition("=")[0] for option in options).items():
        if count > 1 and not isinstance(values[flags[flag].dest], list | bool):
            notify(f"{flag} is given more than once, and only the last counts.")
    return values


def _added(parser: argparse.ArgumentParser, parameter: Parameter) -> argparse.Action:
    kind, flag = get_args(parameter.annotation)
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    is_list, is_needed = get_origin(kind) is list, parameter.default is Parameter.empty
    shared: dict[str, Any] = {
        "help": flag.help.replace("%", "%%"),
        "default": None if is_needed else parameter.default,
    }
    if isinstance(flag, Argument):
        return parser.add_argument(
            parameter.name, nargs="+" if is_list else "?", metavar=flag.metavar, **shared
        )
    names = flag.names or ("--" + parameter.name.replace("_", "-"),)
    if kind is bool:
        return parser.add_argument(*names, dest=parameter.name, action="store_true", **shared)
    return parser.add_argument(
        *names,
        dest=parameter.name,
        action="append" if is_list else "store",
        type=int if kind is int else str,
        choices=get_args(kind) if get_origin(kind) is Literal else None,
        required=is_needed,
        metavar=flag.metavar,
        **shared,
    )


def _separated(
    words: Sequence[str], flags: Mapping[str, argparse.Action]
) -> tuple[list[str], list[str]]:
    """Each option joined to its value, which may then start with a dash; and the other words."""
    options: list[str] = []
    plain: list[str] = []
    rest: Iterator[str] = iter(words)
    for word in rest:
        if word == "--":
            plain += rest
        elif word == "-" or not word.startswith("-"):
            plain.append(word)
        else:
            flag, joined, value = (
                word.partition("=") if word[1] == "-" else (word[:2], word[2:], word[2:])
            )
            if flag not in flags:
                raise PolystateError(f"there is no option {shown(flag)}. {suggestion(flag, flags)}")
            if joined:
                options.append(f"{flag}={value}")
            elif flags[flag].nargs != 0 and (following := next(rest, None)) is not None:
                options.append(f"{flag}={following}")
            else:
                options.append(flag)
    return options, plain
