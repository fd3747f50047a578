"""The kinds of system, as data. Components are named by their index in the model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal, TypeAlias, assert_never, cast

import numpy as np
from numpy.typing import NDArray

from polystate.model.component import Component
from polystate.model.expression import Condition, Expression, Quantity
from polystate.model.numbers import Number

States: TypeAlias = NDArray[np.uint16]
Rule: TypeAlias = Literal["every-level", "any-level", "weighted"]
Capacity: TypeAlias = int | Quantity
"""A component, which others may share, or a monotone expression over components of its own."""


@dataclass(frozen=True, eq=False)
class Formula:
    """An expression: a condition for success (or, with `failure`, for failure), or a quantity."""

    expression: Expression
    failure: bool = False


@dataclass(frozen=True, eq=False)
class Vectors:
    """Rows of state indices, as written and not always minimal.

    Success is a state at or above some row; with `cuts`, failure is one at or below some row.
    """

    rows: States
    cuts: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """The system's value in every state, the last component changing fastest."""

    values: tuple[Number, ...]


@dataclass(frozen=True, eq=False)
class KOutOfN:
    """The thresholds k(1) … k(M) over all components. With `single`, M is 1 and it is two-valued.

    Under the weighted rule, the level is the highest j whose k(j) the sum reaches.
    """

    k: tuple[Number, ...]
    rule: Rule
    single: bool


@dataclass(frozen=True)
class Parser:
    """An expression's text, which a call reads again over other components and groups."""

    text: str
    parse: Callable[[Iterable[Component], Mapping[str, Sequence[str]]], Expression]

    def __call__(
        self, components: Iterable[Component], groups: Mapping[str, Sequence[str]]
    ) -> Expression:
        return self.parse(components, groups)


@dataclass(frozen=True, slots=True)
class Arc:
    """An arc. It carries nothing while one of the components that it `requires` has the value 0."""

    name: str
    tail: str
    head: str
    capacity: Capacity
    directed: bool
    cost: Number = 0
    loss: Number = 0
    lead_time: Number = 0
    requires: tuple[int, ...] = ()

    @property
    def component(self) -> int:
        """The capacity of an arc of a plain network."""
        assert isinstance(self.capacity, int), "the network is not plain"
        return self.capacity


@dataclass(frozen=True, eq=False)
class Network:
    """Maximum flow. A source has a production limit or None; all sinks have a demand, or none.

    `nodes` gives the capacity that limits what may pass through a node, and `node_requires` the
    components without which nothing does. `positions` are (x, y), and serve only for pictures.
    `parsers` has the expressions that were written as text.
    """

    arcs: tuple[Arc, ...]
    sources: Mapping[str, Number | None]
    sinks: Mapping[str, Number | None]
    nodes: Mapping[str, Capacity]
    node_requires: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    parsers: Mapping[Quantity, Parser] = field(default_factory=dict)

    @cached_property
    def expressions(self) -> tuple[Quantity, ...]:
        """The capacities that are no single component. No two share a component."""
        capacities = chain((arc.capacity for arc in self.arcs), self.nodes.values())
        return tuple(capacity for capacity in capacities if not isinstance(capacity, int))

    @cached_property
    def required(self) -> frozenset[int]:
        """The components that some arc or node requires."""
        return frozenset(chain(*(arc.requires for arc in self.arcs), *self.node_requires.values()))

    @property
    def is_plain(self) -> bool:
        """Whether each capacity is one component, and nothing is required."""
        return not self.expressions and not self.required

    @property
    def node_components(self) -> Mapping[str, int]:
        """The `nodes` of a plain network."""
        assert not self.expressions, "the network is not plain"
        return cast("Mapping[str, int]", self.nodes)


@dataclass(frozen=True, eq=False)
class Delivery:
    """Whole units sent along the paths of a network, with loss, a unit load and a budget.

    A route may serve a sink of `deadlines` only if its lead times add up to that or less.
    """

    network: Network
    unit_load: Number
    budget: Number | None
    deadlines: Mapping[str, Number] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Connectivity:
    """Whether the terminals work and are joined or, given sources, each is reached from one.

    An arc or node works while its capacity is above 0. The terminals are the network's sinks. They
    have no demands, the sources have no limits, and a node may be both.
    """

    network: Network

    @property
    def terminals(self) -> tuple[str, ...]:
        return tuple(self.network.sinks)


Structure: TypeAlias = Formula | Vectors | Table | KOutOfN | Network | Delivery | Connectivity


def is_two_valued(structure: Structure) -> bool:
    """Whether it only succeeds (value 1) or fails (value 0)."""
    match structure:
        case Formula(expression):
            return isinstance(expression, Condition)
        case KOutOfN(single=single):
            return single
        case Network(sinks=sinks):
            return None not in sinks.values()
        case Vectors() | Delivery() | Connectivity():
            return True
        case Table():
            return False
        case _:
            assert_never(structure)


def network_of(structure: Structure) -> Network | None:
    """Its arcs and nodes, if it has any."""
    match structure:
        case Network():
            return structure
        case Delivery(network) | Connectivity(network):
            return network
        case Formula() | Vectors() | Table() | KOutOfN():
            return None
        case _:
            assert_never(structure)


def with_network(structure: Structure, network: Network) -> Structure:
    """The same question about another network."""
    match structure:
        case Network():
            return network
        case Delivery() | Connectivity():
            return replace(structure, network=network)
        case Formula() | Vectors() | Table() | KOutOfN():
            raise AssertionError("it has no network")
        case _:
            assert_never(structure)


def rewired(
    structure: Structure,
    expression: Callable[[Quantity], Expression | int] = lambda same: same,
    index: Callable[[int], int] = lambda same: same,
) -> Structure:
    """A network of any kind, with each `expression` and each component `index` mapped."""
    network = network_of(structure)
    assert network is not None
    parsers = {}

    def changed(capacity: Capacity) -> Capacity:
        if isinstance(capacity, int):
            return index(capacity)
        if not isinstance(new := expression(capacity), int):
            new = new.as_quantity()
            if capacity in network.parsers:
                parsers[new] = network.parsers[capacity]
        return new

    arcs = tuple(
        replace(arc, capacity=changed(arc.capacity), requires=tuple(map(index, arc.requires)))
        for arc in network.arcs
    )
    nodes = {node: changed(capacity) for node, capacity in network.nodes.items()}
    needs = {node: tuple(map(index, needed)) for node, needed in network.node_requires.items()}
    return with_network(
        structure, replace(network, arcs=arcs, nodes=nodes, node_requires=needs, parsers=parsers)
    )
