"""A network on its way from any format to a model."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, TypeAlias, assert_never

from polystate.errors import ModelError, notify, option
from polystate.formats.capacities import lacks_size, with_capacities
from polystate.model import networks
from polystate.model.model import Model
from polystate.model.networks import WrittenNetwork, node_name
from polystate.model.numbers import is_list

Question: TypeAlias = Literal["network", "delivery", "connectivity"]


@dataclass(frozen=True, kw_only=True)
class Draft(WrittenNetwork):
    """A network as the user gave it, with what is asked of it and the default `availability`.

    Its arcs are `typed` if they stand in a model file, and do not come from a table or a graph.
    """

    question: Question = "network"
    availability: object = None
    unit_load: object = 1
    budget: object = None
    deadline: object = None
    groups: Collection[str] = ()
    typed: bool = False
    aliases: Mapping[str, str] = field(default_factory=dict)

    def named_nodes(self) -> list[str]:
        """The nodes that the user speaks of."""
        deadlines = self.deadline if isinstance(self.deadline, Mapping) else None
        given = (self.sources, None if self._asks_for_all else self.sinks, self.nodes, deadlines)
        return list(dict.fromkeys(name for nodes in given for name in names_in(nodes)))

    def expected_names(self) -> set[str]:
        """The names that the arcs' file probably holds."""
        return {*self.named_nodes(), *(component.name for component in self.components)}

    def relabelled(self, labels: Mapping[str, str]) -> Self:
        """With each node that the user calls by one of the `labels` under its own name."""
        by_sink = isinstance(self.deadline, Mapping)
        return replace(
            self,
            sources=relabelled(self.sources, labels),
            sinks=self.sinks if self._asks_for_all else relabelled(self.sinks, labels),
            nodes=relabelled(self.nodes, labels),
            deadline=relabelled(self.deadline, labels) if by_sink else self.deadline,
        )

    def check_options(self, options: Collection[str]) -> None:
        """Refuse a default that is given for this run alone, where each arc has its own size."""
        sized = (
            arc.capacity is not None
            and not (isinstance(arc.capacity, Mapping) and lacks_size(arc.capacity))
            for arc in self.arcs
        )
        if "capacity" in options and self.availability is None and all(sized):
            raise ModelError(
                "every arc has its own, so a default does not apply. Leave it out or, if theirs "
                f"are sizes, give {option('availability')}.",
                "capacity",
            )

    def model(self) -> Model:
        """The checked model."""
        return replace(self._model(), aliases=self.aliases)

    def _model(self) -> Model:
        draft = self if self.typed else self._without_idle_amounts()
        written = with_capacities(draft, self.availability, self.groups, typed=self.typed)
        match self.question:
            case "network":
                return networks.network_model(written)
            case "delivery":
                return networks.delivery_model(written, self.unit_load, self.budget, self.deadline)
            case "connectivity":
                return networks.connectivity_model(written)
            case _:
                assert_never(self.question)

    @property
    def _asks_for_all(self) -> bool:
        return (
            self.question == "connectivity" and isinstance(self.sinks, str) and self.sinks == "all"
        )

    def _without_idle_amounts(self) -> Self:
        """One table or graph may serve several questions, and each reads what bears on it."""
        idle = {"network": ["lead_time"], "connectivity": ["cost", "loss", "lead_time"]}
        keys = idle.get(self.question, [])
        found = [key for key in keys if any(getattr(arc, key) is not None for arc in self.arcs)]
        if not found:
            return self
        notify(f"the arcs' {' and '.join(found)} would count only in a delivery network.")
        gaps: dict[str, Any] = dict.fromkeys(found)
        return replace(self, arcs=[replace(arc, **gaps) for arc in self.arcs])


def names_in(nodes: object) -> list[str]:
    """The names in a mapping or a collection of nodes, or that of a lone node."""
    if nodes is None:
        return []
    several = isinstance(nodes, Mapping | set | frozenset) or is_list(nodes)
    return list(map(node_name, nodes if several and isinstance(nodes, Iterable) else [nodes]))


def relabelled(nodes: Any, labels: Mapping[str, str]) -> Any:
    """Some nodes, or a mapping of them, with each name that `labels` has replaced."""
    if not any(name in labels for name in names_in(nodes)):
        return nodes
    names = [labels.get(name, name) for name in names_in(nodes)]
    if not isinstance(nodes, Mapping):
        return sorted(names) if isinstance(nodes, set | frozenset) else names
    renamed = dict(zip(names, nodes.values(), strict=True))
    # A node that is named by both its id and its label is left to be refused.
    return renamed if len(renamed) == len(nodes) else nodes
