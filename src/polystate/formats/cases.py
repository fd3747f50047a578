"""Cases as a list of tables of keys, as a list of demands, or as a table."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from polystate.errors import ModelError, located, shown, suggestion
from polystate.formats.tabular.tables import Tables, is_table
from polystate.model.case_checks import (
    Role,
    amendments_of,
    assembled,
    target,
    under_cases,
    without_cases,
)
from polystate.model.cases import (
    Column,
    RandomDemand,
    checked_demand,
    column_of,
    constant,
    decimal_column,
)
from polystate.model.component import Component, file_keys
from polystate.model.model import Model
from polystate.model.networks import node_name
from polystate.model.numbers import LARGEST, Number, by_name, is_list, non_negative
from polystate.model.slips import notify_of_percent

_WEIGHTS = ("duration", "probability")
_NAMED: dict[Role, str] = {
    "sinks": "{ town = 3 }",
    "sources": "{ well = 0 }",
    "components": "{ line = 0.6 }",
}
_KEYS = ("name", *_WEIGHTS, "demand", *_NAMED)


def with_cases(model: Model, given: Any, tables: Tables) -> Model:
    """The model under these cases, in the place of any that it had. With None it has none."""
    model = without_cases(model)
    if given is None:
        return model
    if is_table(given):
        from polystate.formats.tabular.case_table import cases_in

        return cases_in(model, given, tables)
    if not is_list(given):
        raise ModelError(
            f"{shown(given)} is no list of cases. Name a table's file, or write each case under "
            "[[cases]].",
            "cases",
        )
    if getattr(given, "ndim", 1) > 1:
        problem = "the array has several columns. Give one of demands, or a data frame."
        raise ModelError(problem, "cases")
    # A shorter float counts as its own shortest decimal, which a list of floats would lose.
    is_short = getattr(getattr(given, "dtype", None), "name", "") in ("float16", "float32")
    listed = (
        list(np.asarray(given))
        if is_short
        else given.tolist()
        if hasattr(given, "tolist")
        else list(given)
    )
    if not listed:
        raise ModelError("the list is empty. Give at least one case.", "cases")
    if any(issubclass(kind, Iterable) and kind is not str for kind in set(map(type, listed))):
        return _from_keys(model, listed)
    return _from_demands(model, listed)


def demand_keys(model: Model, apart: Container[str]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """As a file would have them: the keys of [system] that hold demands, and the cases.

    The groups that stand `apart` are written member by member.
    """
    own = without_cases(model)
    system: dict[str, Any] = {}
    if own.demand is not None or None in own.random_demands:
        system["demand"] = _written(own.random_demands.get(None, own.demand))
    if own.network:
        sinks = {
            s: _written(own.random_demands.get(s, due)) for s, due in own.network.sinks.items()
        }
        system["sinks"] = list(sinks) if None in own.network.sinks.values() else sinks
    cases = model.cases
    if cases is None:
        return system, []
    named: dict[str, Mapping[str, Column[Any]]] = {
        "sinks": cases.sinks,
        "sources": cases.sources,
        "components": amendments_of(model, apart),
    }

    def keys(case: int) -> dict[str, Any]:
        found: dict[str, Any] = {
            "name": cases.names[case] or None if cases.names else None,
            _WEIGHTS[not cases.durations]: cases.weights[case],
            "demand": _written(cases.demand[case]) if cases.demand else None,
        }
        for role, columns in named.items():
            entries = {name: _written(column[case]) for name, column in columns.items()}
            found[role] = {name: e for name, e in entries.items() if e is not None} or None
        return {key: entry for key, entry in found.items() if entry is not None}

    return system, list(map(keys, range(len(cases))))


def _written(entry: object) -> Any:
    if isinstance(entry, RandomDemand):
        return {"values": list(entry.values), "probabilities": list(entry.probabilities)}
    return file_keys(entry) if isinstance(entry, Component) else entry


def _from_demands(model: Model, demands: Sequence[Any]) -> Model:
    """A load curve, in which each case lasts 1."""
    with located("cases"):
        thing = target(model, "demand")
    columns = {thing: _demand_column(demands, _demand_name(model))}
    notify_of_percent(demands[0], model)
    cases = assembled(constant(1, len(demands)), columns, durations=True)
    return under_cases(model, cases, lambda *_: ("cases", None))


def _demand_column(demands: Sequence[Any], what: str | None) -> Column[Any]:
    if set(map(type, demands)) == {float}:
        floats = np.array(demands)
        if ((floats >= 0) & (floats <= float(LARGEST) / 2)).all():
            return decimal_column(floats)
    # True is equal to 1, but is no demand.
    written = column_of(zip(map(type, demands), demands, strict=True))
    entries = []
    try:
        for _, demand in written.entries:
            entries.append(checked_demand(demand, what))
    except ModelError as error:
        raise error.at(f"cases: case {(written.codes == len(entries)).argmax() + 1}") from None
    return Column(entries, written.codes)


def _from_keys(model: Model, listed: Sequence[Any]) -> Model:
    def place(case: int) -> str:
        name = listed[case].get("name") if isinstance(listed[case], Mapping) else None
        return f"cases: case {case + 1}" + ("" if name is None else f" ({name})")

    def where(case: int | None, role: Role, name: str) -> tuple[str, None]:
        return "cases" if case is None else f"{place(case)}: {role}{'.' * bool(name)}{name}", None

    weights: list[Number] = []
    known: dict[tuple[Role, str], tuple[list[Any], dict[str, int], Any]] = {}
    for number, case in enumerate(listed):
        with located(place(number)):
            weights.append(_weight(case, listed[0]))
            for thing, entry in _changes(model, case):
                if thing not in known:
                    known[thing] = [None], {}, np.zeros(len(listed), np.intp)
                entries, seen, codes = known[thing]
                if codes[number]:
                    raise ModelError(f"it changes {thing[1] or thing[0]} twice. Keep one change.")
                # A table of keys has no hash, and the text of another object may not tell it apart.
                text = repr(entry) if _is_plain(entry) else str(number)
                codes[number] = seen.setdefault(text, len(entries))
                if codes[number] == len(entries):
                    entries.append(entry)
    notify_of_percent(listed[0].get("demand"), model)
    every = np.arange(len(listed))
    cases = assembled(
        column_of(weights),
        {thing: Column(entries, codes).at(every) for thing, (entries, _, codes) in known.items()},
        durations="probability" not in listed[0],
        names=[str(case.get("name", "")) for case in listed],
    )
    return under_cases(model, cases, where)


def _weight(case: object, first: Mapping[str, Any]) -> Number:
    if not isinstance(case, Mapping):
        raise ModelError(f"{shown(case)} is no case. Write one as {{ duration = 8, demand = 50 }}.")
    for key in case:
        if key not in _KEYS:
            cure = suggestion("demand" if key == "load" else str(key), _KEYS)
            raise ModelError(f"unknown key {shown(key)}. {cure}")
    keys, usual = ([key for key in _WEIGHTS if key in one] for one in (case, first))
    if len(keys) > 1:
        raise ModelError("duration and probability exclude each other. Give one of them.")
    if keys != usual:
        own, other = (f"a {some[0]}" if some else "no weight" for some in (keys, usual))
        raise ModelError(
            f"it has {own}, but the first case has {other}. Give every case a duration, or every "
            "case a probability."
        )
    return non_negative(case[keys[0]], f"the {keys[0]}") if keys else 1


def _changes(model: Model, case: Mapping[str, Any]) -> Iterator[tuple[tuple[Role, str], object]]:
    if "demand" in case:
        with located("demand"):
            demand = target(model, "demand"), checked_demand(case["demand"], _demand_name(model))
        yield demand
    for role, example in _NAMED.items():
        with located(role):
            named = by_name(case.get(role, {}), example)
        for key, entry in named.items():
            with located(f"{role}.{key}"):
                thing = target(model, role, node_name(key))
                if role == "sinks":
                    entry = checked_demand(entry, "the demand")
                elif role == "sources":
                    entry = non_negative(entry, "the production limit")
            yield thing, entry


def _demand_name(model: Model) -> str | None:
    """What to call a demand that must be 0 or more, as that of a network must."""
    return "the demand" if model.network else None


def _is_plain(entry: object) -> bool:
    if isinstance(entry, dict | list | tuple):
        return all(map(_is_plain, entry.values() if isinstance(entry, dict) else entry))
    return isinstance(entry, int | float | str | Decimal | Fraction | RandomDemand)
