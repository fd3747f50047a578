"""The components on which to expand a model, so that each quotient is much easier than it."""

from collections import Counter
from collections.abc import Sequence
from typing import assert_never

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.flow.builder import graph_of
from polystate.engine.flow.order import ordered
from polystate.engine.flow.pruning import pruned
from polystate.engine.plain import plain
from polystate.model.expression import Expression, Literal, Value, postorder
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


def pivots(model: Model, most_parts: int, budget: Budget) -> list[int]:
    """The best components whose states have no more than so many combinations."""
    chosen, parts = [], 1
    for index in _ranked(model, budget):
        arity = model.arities[index]
        if arity > 1 and parts * arity <= most_parts:
            chosen.append(index)
            parts *= arity
    return chosen


def _ranked(model: Model, budget: Budget) -> Sequence[int]:
    match model.structure:
        case Formula(expression):
            return _shared(model, expression)
        case Vectors(rows):
            # A column whose entries differ the most parts the rows most evenly.
            spread = [len(rows) - np.bincount(column, minlength=1).max() for column in rows.T]
            return sorted(range(len(spread)), key=lambda index: -spread[index])
        case Network() | Connectivity():
            return _central(model, budget)
        case Delivery(network):
            ends = {*network.sources, *network.sinks}
            arcs = sorted(network.arcs, key=lambda arc: -len({arc.tail, arc.head} & ends))
            own = (arc.capacity for arc in arcs if isinstance(arc.capacity, int))
            return list(dict.fromkeys((*sorted(network.required), *own)))
        case KOutOfN() | Table():
            # Less a few components it is hardly smaller, so each part would cost as much.
            return []
        case _:
            assert_never(model.structure)


def _shared(model: Model, root: Expression) -> list[int]:
    """Those that the root reaches in several ways, the most first: they tie its branches."""
    ways: Counter[Expression] = Counter({root: 1})
    total: Counter[int] = Counter()
    for node in reversed(list(postorder(root))):
        for operand in node.operands:
            ways[operand] = min(ways[operand] + ways[node], 2**62)
        if isinstance(node, Literal | Value):
            total[model.indices[node.component.name]] += ways[node]
    return [index for index, count in total.most_common() if count > 1]


def _central(model: Model, budget: Budget) -> list[int]:
    """Those that several arcs share, and then those amid the sweep, where it is widest."""
    graph = pruned(graph_of(plain(model, budget).model))
    if all(capacity.constant for capacity in graph.capacities()):
        return []
    links = ordered(graph, budget)
    places = sorted(range(len(links)), key=lambda place: abs(2 * place - len(links)))
    uses = Counter(links[place].capacity.variable for place in places)
    return [i for i, _ in uses.most_common() if i is not None and i < len(model.components)]
