"""A model under cases, once these are checked against it."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from math import fsum
from typing import Any, Literal, TypeAlias

import numpy as np

from polystate.errors import ModelError, shown, suggestion
from polystate.model.cases import Cases, Column, column_of, largest_in
from polystate.model.changes.amending import amended, amended_component, indices_of
from polystate.model.component import Component
from polystate.model.keys import STANDBY_KEYS
from polystate.model.laws import SUM_TOLERANCE
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import Connectivity

Role: TypeAlias = Literal["weight", "demand", "sinks", "sources", "components"]
Where: TypeAlias = Callable[[int | None, Role, str], tuple[str, str | None]]
"""The place and the file of what one case, or every case, says of a thing."""

# Beyond so many entries of a column, only the component is checked, and not yet its uses.
_FULLY_CHECKED = 32


def under_cases(model: Model, cases: Cases, where: Where) -> Model:
    """The model with these cases. One without a demand gains the largest of theirs."""
    _check_weights(cases, where)
    for name, column in cases.components.items():
        for code, entry in enumerate(column.entries):
            try:
                if entry is not None and code < _FULLY_CHECKED:
                    amended(model, {name: entry})
                elif entry is not None:
                    amended_members(model, [name], {name: entry})
            except ModelError as error:
                raise error.at(*where(_first(column, code), "components", name)) from None
    if model.two_valued or not (cases.demand or cases.sinks):
        return replace(model, cases=cases)
    cases = replace(cases, many_valued=True)
    if cases.demand:
        if cases.sinks:
            problem = "the cases give both a demand and sinks' own. Keep one of the two."
            raise ModelError(problem, *where(None, "demand", ""))
        return replace(model, cases=cases, demand=_largest(cases.demand, "demand", "", where))
    assert model.network is not None
    for sink in model.network.sinks:
        if sink not in cases.sinks:
            raise ModelError(
                f"some sinks have a demand here, but {sink} has none. Give one to all of them.",
                *where(None, "sinks", next(iter(cases.sinks))),
            )
    sinks = {sink: _largest(column, "sinks", sink, where) for sink, column in cases.sinks.items()}
    return replace(model.with_terminals(sinks=sinks), cases=cases)


def amended_members(
    model: Model, names: Iterable[str], changes: Mapping[str, Any]
) -> list[Component]:
    """The components of some names after some changes, for which the model is seldom made anew."""
    old = [member for name in names for member in model.named(name)]
    if not changes:
        return old
    (name, change), *others = changes.items()
    if (
        others
        or len(old) != 1
        or old[0].name != name
        or old[0].places > 1
        or not _is_simple(change)
    ):
        changed = amended(model, changes)
        return [member for name in names for member in changed.named(name)]
    return [amended_component(old[0], change)]


def _is_simple(change: object) -> bool:
    return not isinstance(change, Mapping) or change.keys().isdisjoint(("count", *STANDBY_KEYS))


def without_cases(model: Model) -> Model:
    """The model as it was before it had cases."""
    cases, model = model.cases, replace(model, cases=None)
    if cases is None or not cases.many_valued:
        return model
    if cases.demand:
        return replace(model, demand=None)
    return model.with_terminals(sinks=dict.fromkeys(cases.sinks))


def target(model: Model, role: Role, name: str = "") -> tuple[Role, str]:
    """What a case changes, under its one name: a lone sink's demand, or an arc's component."""
    if role == "demand":
        sink = model.sink_of_demand()
        return ("demand", "") if sink is None else ("sinks", sink)
    if role == "components":
        name = model.own_name(name)
        try:
            indices = indices_of(model, name)
        except ModelError:
            return role, name  # A node may yet gain a law, and `amended` refuses any other name.
        return role, name if name in (model.groups or ()) else model.components[indices[0]].name
    network = model.network
    if network is None or isinstance(model.structure, Connectivity):
        raise ModelError(f"only a flow or delivery network has amounts at {role}. Leave them out.")
    known = network.sinks if role == "sinks" else network.sources
    if (name := model.aliases.get(name, name)) not in known:
        raise ModelError(f"{shown(name)} is not among the {role}. {suggestion(name, known)}")
    if role == "sinks" and model.demand is not None:
        if len(known) == 1:
            return "demand", ""
        raise ModelError(
            "the model has one demand for all sinks together. Change that, as demand, or give "
            "each sink its own in the model."
        )
    return role, name


def assembled(
    weights: Column[Number],
    columns: dict[tuple[Role, str], Column[Any]],
    *,
    durations: bool,
    names: Sequence[str] = (),
) -> Cases:
    """Cases from a column for each `target`."""

    def having(role: Role) -> dict[str, Column[Any]]:
        return {name: column for (own, name), column in columns.items() if own == role}

    return Cases(
        weights=weights,
        durations=durations,
        names=names,
        demand=columns.get(("demand", "")),
        sinks=having("sinks"),
        sources=having("sources"),
        components=having("components"),
    )


def _check_weights(cases: Cases, where: Where) -> None:
    weights = cases.weights
    counts = np.bincount(weights.codes, minlength=len(weights.entries)).tolist()
    total = fsum(float(weight) * n for weight, n in zip(weights.entries, counts, strict=True))
    if cases.durations and not total:
        raise ModelError("all durations are 0. Give one above 0.", *where(None, "weight", ""))
    if not cases.durations and abs(total - 1) > SUM_TOLERANCE:
        raise ModelError(
            f"the probabilities of the cases sum to {total:.12g}, not 1. Correct them, or give "
            "each a duration instead.",
            *where(None, "weight", ""),
        )


def _largest(column: Column[Any], role: Role, name: str, where: Where) -> Number:
    for code, entry in enumerate(() if column.has_only_numbers else column.entries):
        if entry is None:
            raise ModelError(
                "other cases have a demand, but neither this one nor the model does. Give one.",
                *where(_first(column, code), role, name),
            )
    return largest_in(column)


def _first(column: Column[Any], code: int) -> int:
    return int((column.codes == code).argmax())


def amendments_of(model: Model, apart: Container[str] = ()) -> dict[str, Column[Any]]:
    """The cases' column for each name, without the components that are given.

    A group with a given member, or one that is to stand `apart`, is amended member by member.
    """
    columns = dict(model.cases.components) if model.cases else {}
    for name in sorted(columns, key=model.indices.__contains__):
        members = [member.name for member in model.named(name)]
        if name not in apart and model.given.isdisjoint(members):
            continue
        column = columns.pop(name)
        if any(
            isinstance(c, Mapping) and c.keys() & {"count", "running", "crews"}
            for c in column.entries
        ):
            raise ModelError(
                f"a case changes the units of {name}, so it is not clear which are given or "
                "differ. Set their probabilities in the cases instead."
            )
        for member in members:
            if member not in model.given:
                columns[member] = _then(column, columns[member]) if member in columns else column
    return columns


def _then(group: Column[Any], own: Column[Any]) -> Column[Any]:
    """In each case, a group's change and then that of one member."""

    def merged(first: Any, second: Any) -> Any:
        if first is None or second is None or Component in (type(first), type(second)):
            return first if second is None else second
        before, after = (
            c if isinstance(c, Mapping) else {"probabilities": c} for c in (first, second)
        )
        return {**before, **after}

    pairs = column_of(zip(group.codes.tolist(), own.codes.tolist(), strict=True))
    return Column([merged(group.entries[a], own.entries[b]) for a, b in pairs.entries], pairs.codes)
