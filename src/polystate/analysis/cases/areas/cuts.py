"""The cuts of a system that has few. What it delivers is the least that crosses any of them."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias, assert_never, cast

import numpy as np
from numpy.typing import NDArray

from polystate.model.expression import Quantity, Sum, Value
from polystate.model.model import Model
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)

Addend: TypeAlias = int | Quantity
"""A component's index, or an expression that is no sum."""
_Ways: TypeAlias = frozenset[tuple[Hashable, Hashable]]

_MOST_NODES = 10
_SOURCE, _SINK = 0, 1


@dataclass(frozen=True)
class Cuts:
    """`crossing` has a row for each cut, and says which links cross it.

    The links are those with `capacities`, each a sum, and then the limits of `sources` and the
    demands of `sinks`.
    """

    capacities: list[list[Addend]]
    sources: list[str]
    sinks: list[str]
    crossing: NDArray[np.bool_]


def cuts_of(model: Model, limited: Collection[str], asking: Collection[str | None]) -> Cuts | None:
    """For a sum or a small flow network, in which some sources are `limited` and sinks `asking`."""
    lone = np.ones((1, 1), bool)
    match structure := model.structure:
        case Formula(Quantity() as expression):
            return Cuts([list(_addends(model, expression))], [], [], lone)
        case KOutOfN(rule="weighted", single=True) if model.demand is None:
            return Cuts([list(range(len(model.components)))], [], [], lone)
        case Network():
            return None if structure.required else _of_network(model, structure, limited, asking)
        case Formula() | KOutOfN() | Table() | Vectors() | Delivery() | Connectivity():
            return None
        case _:
            assert_never(structure)


def _addends(model: Model, capacity: Addend) -> Iterator[Addend]:
    waiting = [capacity]
    while waiting:
        match addend := waiting.pop():
            case Sum():
                waiting.extend(cast(Iterable[Quantity], reversed(addend.operands)))
            case Value():
                yield model.indices[addend.component.name]
            case _:
                yield addend


def _of_network(
    model: Model, network: Network, limited: Collection[str], asking: Collection[str | None]
) -> Cuts | None:
    """Each way to part the nodes. One with a capacity is two, and arcs side by side are one."""
    ends = {("in", source): _SOURCE for source in network.sources if source not in limited}
    if None in asking:
        ends |= {("out" if sink in network.nodes else "in", sink): _SINK for sink in network.sinks}

    def into(node: str) -> Hashable:
        return ends.get(("in", node), ("in", node))

    def out_of(node: str) -> Hashable:
        return ends.get(("out", node), ("out", node)) if node in network.nodes else into(node)

    links: dict[_Ways, list[Addend]] = {}
    for arc in network.arcs:
        pairs = [(arc.tail, arc.head), (arc.head, arc.tail)][: 1 if arc.directed else 2]
        both = ((out_of(tail), into(head)) for tail, head in pairs)
        useful = frozenset(way for way in both if way[0] != _SINK and way[1] != _SOURCE)
        links.setdefault(useful, []).extend(_addends(model, arc.capacity))
    for node, capacity in network.nodes.items():
        way = into(node), out_of(node)
        links.setdefault(frozenset([way]), []).extend(_addends(model, capacity))
    sources, sinks = list(limited), [sink for sink in asking if sink is not None]
    every: list[_Ways] = [
        *links,
        *(frozenset([(_SOURCE, into(source))]) for source in sources),
        *(frozenset([(out_of(sink), _SINK)]) for sink in sinks),
    ]
    nodes = {end for ways in every for way in ways for end in way} - {_SOURCE, _SINK}
    if len(nodes) > _MOST_NODES:
        return None
    cuts = np.arange(1 << len(nodes))
    sides = {node: cuts >> bit & 1 == 1 for bit, node in enumerate(sorted(nodes, key=str))}
    sides |= {_SOURCE: cuts >= 0, _SINK: cuts < 0}
    crossing = np.zeros((len(cuts), len(every)), bool)
    for link, ways in enumerate(every):
        for tail, head in ways:
            crossing[:, link] |= sides[tail] & ~sides[head]
    return Cuts(list(links.values()), sources, sinks, np.unique(crossing, axis=0))
