"""The options that every command on a model shares."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

from polystate import Limits, System, load
from polystate.cli.arguments import Argument, Flag, parsed
from polystate.cli.progress import progress_display
from polystate.errors import ModelError, located, shown
from polystate.formats.document import option_value
from polystate.model.jargon import component_key
from polystate.model.numbers import Number, non_negative, whole

Time = Annotated[
    str | None, Flag(metavar="T", help="The time, for components that age or are repaired.")
]
Json = Annotated[bool, Flag("--json", help="Print one JSON object.")]
Csv = Annotated[bool, Flag("--csv", help="Print the table as CSV.")]

_MOST_STEPS = 100_000
_BYTES = {"": 10**6, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_BYTES |= {"ki": 2**10, "mi": 2**20, "gi": 2**30, "ti": 2**40}
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}


def _option(metavar: str, text: str) -> Flag:
    return Flag(metavar=metavar, help=text)


@dataclass(frozen=True, kw_only=True)
class Request:
    """Which system to load, and within what limits to work on it."""

    model: Annotated[
        list[str],
        Argument(
            metavar="MODEL",
            help="A model file, a table of arcs, a graph, or one or more Open-PSA files.",
        ),
    ]
    demand: Annotated[str | None, _option("D", "Success is a value of D or more.")] = None
    given: Annotated[
        list[str] | None, _option("NAME=VALUE", "Fix a component, or a house event. Repeatable.")
    ] = None
    settings: Annotated[
        list[str] | None,
        Flag(
            "--set",
            metavar="NAME.KEY=VALUE",
            help="Amend a component or a group, as in pump.mtbf=8000. Repeatable.",
        ),
    ] = None
    cases: Annotated[
        str | None, _option("FILE", "A table of hours, seasons or storms to average over.")
    ] = None
    source: Annotated[
        list[str] | None, _option("NODE[=LIMIT]", "A source of a table or graph. Repeatable.")
    ] = None
    sink: Annotated[
        list[str] | None, _option("NODE[=DEMAND]", "A sink of a table or graph. Repeatable.")
    ] = None
    terminal: Annotated[
        list[str] | None, _option("NODE", "A node that must stay connected. Repeatable.")
    ] = None
    all_terminals: Annotated[
        bool, Flag("--all-terminals", help="All nodes must stay connected.")
    ] = False
    undirected: Annotated[
        bool, Flag("--undirected", help="Arcs of a table or graph go both ways.")
    ] = False
    capacity: Annotated[
        str | None, _option("P", "For arcs without one: 0.95, or a list such as 0.1,0.2,0.7.")
    ] = None
    availability: Annotated[
        str | None, _option("P", "For arcs without a law. A bare capacity is then a size.")
    ] = None
    heading: Annotated[
        list[str] | None, _option("KEY=HEADING", "The column that holds a key. Repeatable.")
    ] = None
    ignore_columns: Annotated[
        list[str] | None, _option("NAMES", "Columns of a table to leave out, with commas between.")
    ] = None
    top: Annotated[str | None, _option("GATE", "The top gate of a fault tree.")] = None
    time_limit: Annotated[str | None, _option("SECONDS", "Such as 30, 5m or 2h.")] = None
    memory_limit: Annotated[
        str | None, _option("SIZE", "Such as 500MB or 4GB. By default, half of what is available.")
    ] = None
    threads: Annotated[int | None, _option("N", "By default, one for each core.")] = None

    def demands(self) -> list[Number] | None:
        """The demands of ``--demand A:B:N``, or None if it is no range."""
        is_range = self.demand is not None and ":" in self.demand
        return _range(self.demand or "", "demand", "0:100:11") if is_range else None

    def system(self, *, demand_range: bool = False) -> System:
        """Load the system, with its demand and whatever is given.

        A command that allows a `demand_range` applies the `demands` itself.
        """
        demand = None if self.demands() else _demand(self.demand)
        if self.demands() and not demand_range:
            raise ModelError("only solve takes a range. Give one number.", "--demand")
        if self.terminal and self.all_terminals:
            raise ModelError("--terminal and --all-terminals exclude each other. Choose one.")
        system = load(
            *self.model,
            demand=demand,
            sources=_terminals(self.source, "--source"),
            sinks=_terminals(self.sink, "--sink"),
            undirected=self.undirected,
            capacity=self.capacity,
            availability=self.availability,
            terminals="all" if self.all_terminals else self.terminal or None,
            headings=dict(_assignments(self.heading, "--heading", 'capacity="Rated MW"')),
            cases=self.cases,
            settings=_settings(self.settings),
            top=self.top,
            ignore_columns=[
                n.strip() for text in self.ignore_columns or [] for n in text.split(",")
            ],
        )
        given = {}
        for name, value in _pairs(self.given or [], "--given").items():
            if value is None:
                raise ModelError(f"{shown(name)} has no value. Write {name}=0.", "--given")
            if "=" in name and name not in system.components:
                raise ModelError("it takes one component. Repeat the flag for each.", "--given")
            given[name] = value
        return system.given(given) if given else system

    @contextmanager
    def limits(self) -> Iterator[Limits]:
        """The limits, with progress shown on standard error while inside."""
        time = _quantity(self.time_limit, _SECONDS, "", "--time-limit", "30 or 5m")
        memory = _quantity(self.memory_limit, _BYTES, "b?", "--memory-limit", "500MB or 4GB")
        with progress_display() as progress:
            yield Limits(time=time, memory=memory, threads=self.threads, progress=progress)


def run(name: str, command: Callable[..., None], words: Sequence[str]) -> None:
    """Call a command. A first parameter `request` stands for the fields of `Request`."""
    own = dict(inspect.signature(command, eval_str=True).parameters)
    shared = inspect.signature(Request).parameters if own.pop("request", None) else {}
    values = parsed(name, command.__doc__ or "", [*own.values(), *shared.values()], words)
    if values.get("json") and values.get("csv"):
        raise ModelError("--json and --csv exclude each other. Choose one.")
    request = [Request(**{key: values.pop(key) for key in shared})] if shared else []
    command(*request, **values)


def time_range(text: str) -> list[float]:
    """N evenly spaced times, both ends included."""
    return list(map(float, _range(text, "time", "0:8760:50")))


def _range(text: str, what: str, example: str) -> list[Number]:
    first_is = "earlier" if what == "time" else "lower"
    with located(f"--{what}"):
        if text.count(":") != 2:
            raise ModelError(f"{shown(text)} is no range. Write FIRST:LAST:COUNT, as in {example}.")
        first, last, count = (non_negative(part, "a part of it") for part in text.split(":"))
        if last <= first:
            raise ModelError(f"{shown(text)} does not rise. Put the {first_is} {what} first.")
        if not isinstance(count, int) or not 2 <= count <= _MOST_STEPS:
            raise ModelError(
                f"the last part of {shown(text)} is the number of {what}s. Give a whole number "
                f"from 2 to {_MOST_STEPS:,}."
            )
    step = Fraction(last - first, count - 1)
    return [whole(first + step * place) for place in range(count)]


def _demand(text: str | None) -> Any:
    """A number as it was typed, or the table of a random demand."""
    with located("--demand"):
        return option_value(text) if text and text.lstrip().startswith("{") else text


def _pairs(texts: list[str], flag: str) -> dict[str, str | None]:
    pairs: dict[str, str | None] = {}
    for text in texts:
        name, equals, value = text.rpartition("=")
        name = (name if equals else value).strip()
        if name in pairs:
            raise ModelError(f"{shown(name)} is named twice. Name it once.", flag)
        pairs[name] = value if equals else None
    return pairs


def _assignments(texts: list[str] | None, flag: str, example: str) -> list[tuple[str, str]]:
    """The two sides of each first =, since the right one may hold more."""
    pairs: dict[str, str] = {}
    for text in texts or []:
        name, _, value = map(str.strip, text.partition("="))
        if not name or not value:
            raise ModelError(f"{shown(text)} has no value. Write one as in {example}.", flag)
        if name in pairs:
            raise ModelError(f"{shown(name)} is named twice. Name it once.", flag)
        pairs[name] = value
    return list(pairs.items())


def _settings(texts: list[str] | None) -> dict[str, dict[str, object]]:
    settings: dict[str, dict[str, object]] = {}
    for target, text in _assignments(texts, "--set", "pump.mtbf=8000"):
        with located(f"--set {target}"):
            value = option_value(text, is_list=target.endswith((".values", ".observed")))
        name, _, key = target.rpartition(".")
        if not name or not key.isidentifier():
            name, keys = target, value if isinstance(value, dict) else {"probabilities": value}
        else:
            keys = {component_key(key) or key: value}
        if twice := keys.keys() & settings.setdefault(name, {}).keys():
            raise ModelError(f"{name}.{twice.pop()} is set twice. Set it once.", "--set")
        settings[name] |= keys
    return settings


def _terminals(texts: list[str] | None, flag: str) -> list[str] | dict[str, str | None] | None:
    if not texts:
        return None
    pairs = _pairs(texts, flag)
    return list(pairs) if set(pairs.values()) == {None} else pairs


def _quantity(
    text: str | None, units: Mapping[str, int], suffix: str, flag: str, example: str
) -> float | None:
    if text is None:
        return None
    found = re.fullmatch(rf"(\d*\.?\d+(?:e[-+]?\d+)?) *([a-z]*?){suffix}", text.strip().lower())
    if not found or found[2] not in units or not float(found[1]) > 0:
        raise ModelError(f"{shown(text)} is no limit. Write one such as {example}.", flag)
    number = float(found[1])
    # A size without a unit is in megabytes, unless it ends in B or could only be meant in bytes.
    if suffix and not found[2] and (text.strip()[-1] in "bB" or number >= 10**6):
        return number
    return number * units[found[2]]
