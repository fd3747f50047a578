"""Every law that some case uses, in one list, so that each is worked out once."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from operator import itemgetter

import numpy as np

from polystate.analysis.cases.distinct import Amendments
from polystate.engine.budget import Budget
from polystate.model.cases import Column, Indices, column_of
from polystate.model.component import Component
from polystate.model.laws import certain
from polystate.model.model import Model

_MANY_SHAPES = 16


class Pool:
    """A list of components that grows, in which each keeps its place."""

    def __init__(self) -> None:
        self._places: dict[Component, int] = {}
        self.certain = cache(_certain)

    @property
    def components(self) -> tuple[Component, ...]:
        return tuple(self._places)

    def add(self, components: Iterable[Component]) -> Indices:
        """The place of each, which is a new one unless it is there already."""
        places = self._places
        return np.array([places.setdefault(one, len(places)) for one in components], np.intp)

    def places(self, column: Column[Component]) -> Indices:
        return self.add(column.entries)[column.codes]


@dataclass(frozen=True, eq=False)
class Amended:
    """A column of amendments, and the components that each of its entries makes, by name.

    Cases with the same entry in `shapes` differ only in laws, and so can share a structure.
    """

    amendments: Column[Amendments]
    components: Column[Mapping[str, Component]]
    shapes: Indices

    @property
    def has_many_shapes(self) -> bool:
        """Whether it gives too many structures to build one by one, if that can be avoided."""
        return bool(self.shapes.max() >= _MANY_SHAPES)


def laws_in(changes: Sequence[Amended], cases: Indices) -> dict[str, Column[Component]]:
    """Each amended component in each of some cases, which must have the same components."""
    laws: dict[str, Column[Component]] = {}
    for change in changes:
        made = change.components.at(cases)
        laws |= {name: made.mapped(itemgetter(name)) for name in made.entries[0]}
    return laws


def applied(model: Model, amendments: Column[Amendments], budget: Budget) -> Amended:
    """What a column of amendments does to a model."""
    from polystate.model.case_checks import amended_members

    names = {name: None for entry in amendments.entries for name in entry}
    # A crew's joint states depend on the laws of all that it repairs.
    served = {model.components[index] for index in model.served}
    is_served = any(member in served for name in names for member in model.named(name))
    made: list[Mapping[str, Component]] = []
    shapes: list[Hashable] = []
    for entry in amendments.entries:
        budget.check()
        members = amended_members(model, names, entry)
        made.append({member.name: member for member in members})
        shape = tuple((member.name, member.values, member.places) for member in members)
        shapes.append(len(shapes) if is_served else shape)
    codes = amendments.codes
    return Amended(amendments, Column(made, codes), column_of(shapes).codes[codes])


def _certain(states: int, state: int) -> Component:
    """Scenarios find components by name, so this has one that no file can hold."""
    return Component("\0certain", certain(state, states))
