"""Repair crews that serve several components or groups, which are then not independent."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from polystate.errors import ModelError, located, shown, suggestion
from polystate.model import laws
from polystate.model.numbers import by_name, is_list, whole_number

if TYPE_CHECKING:
    from polystate.model.component import Component
    from polystate.model.model import Model

_KEYS = ("size", "repairs")
_EXAMPLE = '{ size = 1, repairs = ["pump", "fan"] }'


@dataclass(frozen=True, slots=True)
class Crew:
    """At most `size` units of the entries in `repairs` are under repair at once, earlier first."""

    name: str
    size: int
    repairs: tuple[str, ...]


def checked_crews(model: Model, written: object) -> tuple[Crew, ...]:
    """The crews of a mapping from each one's name to its keys, as [crews] holds them."""
    with located("crews"):
        tables = by_name(written, f"mechanics = {_EXAMPLE}")
    crews = []
    for name, keys in tables.items():
        with located(f"crews.{name}"):
            crews.append(_crew(str(name), keys))
    entries_of(model, tuple(crews))
    return tuple(crews)


def entries_of(model: Model, crews: tuple[Crew, ...]) -> list[list[list[int]]]:
    """For each entry of each crew, its components, but for those in a known state.

    Raises `ModelError` for one that a crew cannot serve.
    """
    served: dict[int, str] = {}
    found: list[list[list[int]]] = []
    for crew in crews:
        found.append([])
        with located(f"crews.{crew.name}"):
            for entry in crew.repairs:
                members = model.members(entry)
                for index in members:
                    if index in served:
                        raise ModelError(
                            f"{entry} is in the care of {served[index]} already. "
                            "List it once, under one crew."
                        )
                    served[index] = crew.name
                found[-1].append([i for i in members if _needs_crew(model.components[i], entry)])
    return found


def _crew(name: str, keys: object) -> Crew:
    if not isinstance(keys, Mapping):
        raise ModelError(f"{shown(keys)} is no crew. Write {_EXAMPLE}.")
    for key in keys:
        if key not in _KEYS:
            raise ModelError(f"unknown key {shown(key)}. {suggestion(str(key), _KEYS)}")
    for key in _KEYS:
        if key not in keys:
            raise ModelError(f"{key} is missing. Write {_EXAMPLE}.")
    repairs = list(keys["repairs"]) if is_list(keys["repairs"]) else []
    if not repairs or not all(isinstance(entry, str) for entry in repairs):
        raise ModelError(
            f"repairs is {shown(keys['repairs'])}. List names in order of priority: {_EXAMPLE}."
        )
    return Crew(name, whole_number(keys["size"], "size", 1), tuple(repairs))


def _needs_crew(component: Component, entry: str) -> bool:
    if isinstance(component.law, laws.Fixed) and 1 in component.law.probabilities:
        return False
    units = laws.as_standby(component.law)
    if units is None:
        raise ModelError(
            f"{entry} has no constant rates of failure and repair, which a shared crew needs. "
            "Give it an mtbf and an mttr, or take it out of repairs."
        )
    if units.crews is not None:
        raise ModelError(f"{entry} has crews of its own. Leave that key out, or this entry.")
    if not units.repair_rate and (units.failure_rate or units.standby_rate):
        raise ModelError(f"{entry} is not repaired. Give it an mttr, or take it out of repairs.")
    return True
