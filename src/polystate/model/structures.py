"""The kinds of system, as data. Components are named by their index in the model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias, assert_never

import numpy as np
from numpy.typing import NDArray

from polystate.model.expression import Condition, Expression
from polystate.model.numbers import Number

States: TypeAlias = NDArray[np.uint16]
Rule: TypeAlias = Literal["every-level", "any-level", "weighted"]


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


@dataclass(frozen=True, slots=True)
class Arc:
    """An arc, whose capacity is the value of a component that other arcs may share."""

    name: str
    tail: str
    head: str
    component: int
    directed: bool
    cost: Number = 0
    loss: Number = 0


@dataclass(frozen=True, eq=False)
class Network:
    """Maximum flow. A source has a production limit or None; all sinks have a demand, or none.

    `nodes` gives the component that limits what may pass through a node.
    """

    arcs: tuple[Arc, ...]
    sources: Mapping[str, Number | None]
    sinks: Mapping[str, Number | None]
    nodes: Mapping[str, int]


@dataclass(frozen=True, eq=False)
class Delivery:
    """Whole units sent along the paths of a network, with loss, a unit load and a budget."""

    network: Network
    unit_load: Number
    budget: Number | None


Structure: TypeAlias = Formula | Vectors | Table | KOutOfN | Network | Delivery


def is_two_valued(structure: Structure) -> bool:
    """Whether it only succeeds (value 1) or fails (value 0)."""
    match structure:
        case Formula(expression):
            return isinstance(expression, Condition)
        case KOutOfN(single=single):
            return single
        case Network(sinks=sinks):
            return None not in sinks.values()
        case Vectors() | Delivery():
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
        case Delivery(network):
            return network
        case Formula() | Vectors() | Table() | KOutOfN():
            return None
        case _:
            assert_never(structure)
