"""A model: components, the structure that joins them, and perhaps a demand."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeGuard

from polystate.errors import ModelError, listed, located, notify, shown, suggestion
from polystate.model.cases import Cases, RandomDemand, checked_demand, largest
from polystate.model.component import Component
from polystate.model.numbers import Number
from polystate.model.structures import (
    Connectivity,
    KOutOfN,
    Network,
    Structure,
    is_two_valued,
    network_of,
    with_network,
)

if TYPE_CHECKING:
    from polystate.model.crews import Crew
    from polystate.model.design import Design


@dataclass(frozen=True, eq=False)
class Model:
    """Everything that defines a system.

    `demand` is set only on a many-valued structure, and makes success ``value >= demand``.
    `groups` holds the members of each `count` declaration. `top_event` is set for a fault tree.
    `places` holds the place and the file of each component that is not under [components].
    `unit` and `time_unit` are labels for values and times. `given` names the components that
    are known to have some value, which no case changes. `common_causes` holds the events into
    which each member of a common-cause group is split. `aliases` holds the node that each label or
    attribute `name` in a graph stands for.

    Where a demand is random, the structure has its largest value, and `random_demands` has the
    rest, under the sink's name or, for the model's own demand, under None.
    """

    components: tuple[Component, ...]
    structure: Structure
    demand: Number | None = None
    name: str | None = None
    file: str | None = None
    top_event: str | None = None
    groups: Mapping[str, tuple[str, ...]] | None = None
    places: Mapping[str, tuple[str, str]] | None = None
    unit: str | None = None
    time_unit: str | None = None
    given: frozenset[str] = frozenset()
    random_demands: Mapping[str | None, RandomDemand] = field(default_factory=dict)
    cases: Cases | None = None
    crews: "tuple[Crew, ...]" = ()
    design: "Design | None" = None
    common_causes: Mapping[str, tuple[str, ...]] | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def arities(self) -> tuple[int, ...]:
        """Each component's number of states."""
        return tuple(len(component.values) for component in self.components)

    @cached_property
    def indices(self) -> Mapping[str, int]:
        """Each component's index, by name."""
        return {component.name: index for index, component in enumerate(self.components)}

    @property
    def network(self) -> Network | None:
        """The arcs, sources and sinks of any kind of network."""
        return network_of(self.structure)

    @property
    def two_valued(self) -> bool:
        """Whether the system only succeeds (value 1) or fails (value 0)."""
        return self.demand is not None or is_two_valued(self.structure)

    def own_name(self, name: str) -> str:
        """The node that an alias stands for, unless a component, group or arc has that name."""
        if name not in self.aliases or name in self.indices or name in (self.groups or ()):
            return name
        arcs = self.network.arcs if self.network else ()
        return name if any(arc.name == name for arc in arcs) else self.aliases[name]

    @property
    def varies(self) -> bool:
        """Whether it has cases or a random demand."""
        return self.cases is not None or bool(self.random_demands)

    @property
    def demand_varies(self) -> bool:
        """Whether a demand is random, or the cases change it."""
        cases = self.cases
        return bool(self.random_demands or (cases and (cases.demand or cases.sinks)))

    @cached_property
    def served(self) -> frozenset[int]:
        """The indices of the components that share a repair crew."""
        names = (name for crew in self.crews for name in crew.repairs)
        return frozenset(index for name in names for index in self.members(name))

    def index(self, name: str) -> int:
        """A component's index. Raises `ModelError`, with the nearest name, if there is none."""
        if (name := self.own_name(name)) not in self.indices:
            if events := (self.common_causes or {}).get(name):
                raise ModelError(
                    f"{name} is a member of a common-cause group, so it is no event of its own: it "
                    f"fails with any of {listed(events)}. Name one of those, in quotes."
                )
            raise ModelError(
                f"there is no component {shown(name)}. {suggestion(str(name), self.indices)}"
            )
        return self.indices[name]

    def members(self, name: str) -> list[int]:
        """The index of a component, or those of all members of a group."""
        if name not in self.indices and self.groups and name in self.groups:
            return [self.indices[member] for member in self.groups[name]]
        return [self.index(name)]

    def named(self, name: str) -> list[Component]:
        """A component, or the members of a group; for any other name, none."""
        is_known = name in self.indices or name in (self.groups or ())
        return [self.components[index] for index in self.members(name)] if is_known else []

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give an error the model's file or, if it is about a component, that one's own place."""
        with located(file=self.file):
            try:
                yield
            except ModelError as error:
                section, _, name = (error.place or "").partition(".")
                if section == "components" and self.places and name in self.places:
                    error.place, error.file = self.places[name]
                raise

    @property
    def lone_demand(self) -> Number | None:
        """The one number that success must reach: the demand, a lone sink's, or a weighted `k`."""
        if self.demand is not None:
            return self.demand
        if _is_weighted_sum(self.structure):
            return self.structure.k[0]
        sinks = list(self.network.sinks.values()) if self.network else []
        return sinks[0] if len(sinks) == 1 else None

    def sink_of_demand(self) -> str | None:
        """The sink that one demand is for, or None if it is the model's own.

        Raises `ModelError` if no single demand applies.
        """
        if self.demand is not None or not self.two_valued or _is_weighted_sum(self.structure):
            return None
        if self.network is None or isinstance(self.structure, Connectivity):
            raise ModelError(
                "the system only succeeds or fails, so a demand does not apply. Leave it out."
            )
        if len(self.network.sinks) > 1:
            raise ModelError(
                "each of the sinks has its own demand, which one number cannot replace. "
                "Change them under sinks."
            )
        return next(iter(self.network.sinks))

    def with_demand(self, demand: object) -> "Model":
        """The two-valued model that succeeds at this value or more, or has it at its lone sink.

        The demand may be random, and it takes the place of those of the cases.
        """
        with located("demand"):
            checked = checked_demand(demand, "the demand" if self.network else None)
            sink = self.sink_of_demand()
        number, cases = largest(checked), self.cases
        if cases and (cases.demand or cases.sinks):
            notify("the demand that is given takes the place of the cases' own.")
            cases = replace(cases, demand=None, sinks={}, many_valued=False)
        random = {sink: checked} if isinstance(checked, RandomDemand) else {}
        model = replace(self, cases=cases, random_demands=random)
        if sink is not None:
            return model.with_terminals(sinks={sink: number})
        if self.demand is None and _is_weighted_sum(self.structure):
            return replace(model, structure=replace(self.structure, k=(number,)))
        return replace(model, demand=number)

    def with_terminals(
        self,
        *,
        sources: Mapping[str, Number | None] | None = None,
        sinks: Mapping[str, Number | None] | None = None,
    ) -> "Model":
        """A network in which these sources have other limits, and these sinks other demands."""
        network = self.network
        assert network is not None
        network = replace(
            network,
            sources={**network.sources, **(sources or {})},
            sinks={**network.sinks, **(sinks or {})},
        )
        return replace(self, structure=with_network(self.structure, network))


def _is_weighted_sum(structure: Structure) -> TypeGuard[KOutOfN]:
    return isinstance(structure, KOutOfN) and structure.single and structure.rule == "weighted"
