"""The ways to make a `System` other than from an expression or a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

from polystate.errors import ModelError, located, noting
from polystate.model import construction
from polystate.model.component import Component
from polystate.model.numbers import NumberLike
from polystate.system.core import Core

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from polystate.formats.draft import Question

Terminals = Iterable[Any] | Mapping[Any, NumberLike | None]


class Constructors(Core):
    """One for each kind of system."""

    @classmethod
    def from_vectors(
        cls,
        components: Iterable[Component],
        *,
        paths: Iterable[Iterable[NumberLike]] | ArrayLike | None = None,
        cuts: Iterable[Iterable[NumberLike]] | ArrayLike | None = None,
    ) -> Self:
        """A system from its path vectors or its failing vectors, minimal or not.

        Args:
            components: One for each column. A data frame's columns go by their names.
            paths: Success is a state at or above some row.
            cuts: In its place: failure is a state at or below some row.

        Returns:
            A two-valued system.

        Raises:
            ModelError: For a row of the wrong length, or a value that its component lacks.

        >>> import polystate as ps
        >>> parts = [ps.Component("a", 0.5), ps.Component("b", 0.5)]
        >>> ps.System.from_vectors(parts, paths=[[1, 0], [0, 1]]).solve().reliability
        0.75
        """
        if (paths is None) == (cuts is None):
            raise ModelError("give either paths or cuts.")
        with located("paths" if cuts is None else "cuts"):
            rows = paths if cuts is None else cuts
            return cls._of(construction.vectors_model(components, rows, cuts=cuts is not None))

    @classmethod
    def from_table(
        cls, components: Iterable[Component], values: Iterable[NumberLike] | ArrayLike
    ) -> Self:
        """A system from its value in every state.

        Args:
            components: In the order of the table.
            values: One for each state, the last component changing fastest.

        Returns:
            A many-valued system.

        Raises:
            ModelError: Unless there is one number for each state.

        >>> import polystate as ps
        >>> parts = [ps.Component("a", 0.5), ps.Component("b", 0.5)]
        >>> ps.System.from_table(parts, [0, 10, 10, 40]).solve().mean
        15.0
        """
        return cls._of(construction.table_model(components, values))

    @classmethod
    def k_out_of_n(
        cls,
        k: NumberLike | Iterable[NumberLike],
        components: Iterable[Component],
        *,
        rule: str = "every-level",
    ) -> Self:
        """A system that counts its components.

        Args:
            k: One threshold, or one for each level.
            components: The n of them.
            rule: "every-level", "any-level", or "weighted" to add up their values.

        Returns:
            A system that is two-valued for one threshold, and many-valued for a list.

        Raises:
            ModelError: For an unknown rule, or a threshold that is no count.

        >>> import polystate as ps
        >>> voters = [ps.Component(name, 0.5) for name in "abc"]
        >>> ps.System.k_out_of_n(2, voters).solve().reliability
        0.5
        """
        return cls._of(construction.k_out_of_n_model(k, components, rule))

    @classmethod
    def from_network(
        cls,
        graph: Any,
        *,
        sources: Terminals,
        sinks: Terminals,
        capacity: object = None,
        availability: NumberLike | None = None,
        nodes: Mapping[Any, object] | None = None,
    ) -> Self:
        """Maximum flow through a NetworkX graph.

        Args:
            graph: Its edges may have the keys of an arc as attributes, and its nodes a law.
            sources: Nodes, or a mapping from each to its production limit.
            sinks: Nodes, or a mapping from each to its demand.
            capacity: For edges without one: a `Component`, or any form of the model file.
            availability: For edges without a law. A bare number as a capacity is then a size.
            nodes: The capacity of each node that limits what passes through it.

        Returns:
            A two-valued system if the sinks have demands; else one whose value is the flow.

        Raises:
            ModelError: For an unknown node or a bad attribute, with the edge that has it.

        >>> import networkx, polystate as ps
        >>> line = networkx.path_graph(3)
        >>> ps.System.from_network(line, sources=[0], sinks={2: 1}, availability=0.5).solve().mean
        0.25
        """
        return cls._of_graph(graph, "network", sources, sinks, capacity, availability, nodes)

    @classmethod
    def from_connectivity(
        cls,
        graph: Any,
        terminals: Iterable[Any] = "all",
        *,
        sources: Iterable[Any] | None = None,
        capacity: object = None,
        availability: NumberLike | None = None,
        nodes: Mapping[Any, object] | None = None,
    ) -> Self:
        """Whether some nodes of a NetworkX graph work and stay connected.

        Args:
            graph: As for `from_network`. An edge or a node works while its value is above 0.
            terminals: The nodes that must stay connected, or "all".
            sources: If given, each terminal must be reached from one of these.
            capacity: For edges without a law, in any form of the model file.
            availability: The same, as the probability that an edge works.
            nodes: The law of each node that can fail.

        Returns:
            A two-valued system.

        Raises:
            ModelError: For an unknown node, a bad attribute, or one-way edges without sources.

        >>> import networkx, polystate as ps
        >>> ps.System.from_connectivity(networkx.cycle_graph(3), availability=0.5).solve().mean
        0.5
        """
        return cls._of_graph(
            graph, "connectivity", sources, terminals, capacity, availability, nodes
        )

    @classmethod
    def from_delivery_network(
        cls,
        graph: Any,
        *,
        sources: Terminals,
        sinks: Mapping[Any, NumberLike],
        capacity: object = None,
        availability: NumberLike | None = None,
        nodes: Mapping[Any, object] | None = None,
        unit_load: NumberLike = 1,
        budget: NumberLike | None = None,
        deadline: NumberLike | Mapping[Any, NumberLike] | None = None,
    ) -> Self:
        """Whole units sent along the paths of a NetworkX graph.

        Args:
            graph: As for `from_network`. Its edges may also have `cost`, `loss` and `lead_time`.
            sources: Nodes, or a mapping from each to its production limit.
            sinks: The units that must reach each sink intact.
            capacity: For edges without one.
            availability: For edges without a law.
            nodes: The capacity of each node that has one.
            unit_load: The capacity that one unit takes up.
            budget: The most that transport may cost.
            deadline: The most that a route's lead times may add up to, for all sinks or for each.

        Returns:
            A two-valued system.

        Raises:
            ModelError: For an unknown node or a bad attribute, with the edge that has it.

        >>> import networkx, polystate as ps
        >>> road = networkx.DiGraph([("farm", "shop", {"capacity": [0.1, 0.4, 0.5], "loss": 0.1})])
        >>> ps.System.from_delivery_network(road, sources=["farm"], sinks={"shop": 1}).solve().mean
        0.5
        """
        limits = {"unit_load": unit_load, "budget": budget, "deadline": deadline}
        return cls._of_graph(
            graph, "delivery", sources, sinks, capacity, availability, nodes, **limits
        )

    @classmethod
    def _of_graph(cls, graph: Any, question: Question, *keys: object, **limits: object) -> Self:
        from polystate.formats.graphs.networkx_graph import graph_model

        with noting() as notices:
            model = graph_model(graph, question, *keys, **limits)
        return cls._of(model, (), notices)
