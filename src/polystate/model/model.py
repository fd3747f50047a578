"""A model: components, the structure that joins them, and perhaps a demand."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

from polystate.errors import ModelError, located, shown, suggestion
from polystate.model.component import Component
from polystate.model.numbers import Number, exact, non_negative
from polystate.model.structures import (
    Delivery,
    Network,
    Structure,
    is_two_valued,
    network_of,
)


@dataclass(frozen=True, eq=False)
class Model:
    """Everything that defines a system.

    `demand` is set only on a many-valued structure, and makes success ``value >= demand``.
    `groups` holds the members of each `count` declaration. `top_event` is set for a fault tree.
    `places` holds the place and the file of each component that is not under [components].
    `unit` and `time_unit` are labels for values and times.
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
        """The arcs, sources and sinks of a flow or delivery network."""
        return network_of(self.structure)

    @property
    def two_valued(self) -> bool:
        """Whether the system only succeeds (value 1) or fails (value 0)."""
        return self.demand is not None or is_two_valued(self.structure)

    def index(self, name: str) -> int:
        """A component's index. Raises `ModelError`, with the nearest name, if there is none."""
        if name not in self.indices:
            raise ModelError(
                f"there is no component {shown(name)}. {suggestion(str(name), self.indices)}"
            )
        return self.indices[name]

    def members(self, name: str) -> list[int]:
        """The index of a component, or those of all members of a group."""
        if name not in self.indices and self.groups and name in self.groups:
            return [self.indices[member] for member in self.groups[name]]
        return [self.index(name)]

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

    def with_demand(self, demand: object) -> "Model":
        """The two-valued model that succeeds at this value or more, or has it at its lone sink."""
        with located("demand"):
            network = self.network
            number = exact(demand) if network is None else non_negative(demand, "the demand")
            if self.demand is not None or not self.two_valued:
                return replace(self, demand=number)
            if network is None:
                raise ModelError(
                    "the system only succeeds or fails, so a demand does not apply. Leave it out."
                )
            if len(network.sinks) > 1:
                raise ModelError(
                    "each of the sinks has its own demand, which one number cannot replace. "
                    "Change them under sinks."
                )
        network = replace(network, sinks=dict.fromkeys(network.sinks, number))
        if isinstance(self.structure, Delivery):
            return replace(self, structure=replace(self.structure, network=network))
        return replace(self, structure=network)
