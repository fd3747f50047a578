"""A structure that follows when its components get other values, or its groups other counts."""

from bisect import bisect_left, bisect_right
from collections.abc import Container
from dataclasses import replace
from typing import assert_never

import numpy as np

from polystate.errors import ModelError
from polystate.model import expression as ex
from polystate.model.construction import k_out_of_n_model
from polystate.model.model import Model
from polystate.model.numbers import number_text
from polystate.model.parsed import ParsedFormula
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Structure,
    Table,
    Vectors,
    rewired,
)

_BUILD_AGAIN = "Build the system again with the new component."


def following(old: Model, new: Model) -> Structure:
    """The old model's structure over the new one's components. It is always a new object."""
    match structure := old.structure:
        case ParsedFormula():
            expression = structure.parse(new.components, new.groups or {})
            return replace(structure, expression=expression)
        case Formula():
            return replace(structure, expression=_revalued(structure.expression, old, new))
        case KOutOfN(k, rule, single):
            return k_out_of_n_model(k[0] if single else k, new.components, rule).structure
        case Vectors() | Table():
            if new.arities != old.arities:
                raise ModelError(
                    "the system is listed state by state, so the number of components and of "
                    "their values must stay as it is. Write the system again."
                )
            return (
                _vectors(structure, old, new)
                if isinstance(structure, Vectors)
                else replace(structure)
            )
        case Network() | Delivery() | Connectivity():
            return _network(old, new)
        case _:
            assert_never(structure)


def _vectors(vectors: Vectors, old: Model, new: Model) -> Vectors:
    """Each row keeps the values that it names, and goes if a component cannot reach its own."""
    rows = vectors.rows.astype(int)
    for column, (before, after) in enumerate(zip(old.components, new.components, strict=True)):
        if vectors.cuts:
            states = [bisect_right(after.values, value) - 1 for value in before.values[:-1]]
            states.append(len(after.values) - 1)
        else:
            states = [0, *(bisect_left(after.values, value) for value in before.values[1:])]
        rows[:, column] = np.array(states)[rows[:, column]]
    kept = rows[((rows >= 0) & (rows < new.arities)).all(axis=1)]
    return replace(vectors, rows=kept.astype(np.uint16))


def _revalued(expression: ex.Expression, old: Model, new: Model) -> ex.Expression:
    """An expression that was built in Python, and so has no text to read again."""
    if new.indices != old.indices:
        raise ModelError(f"the expression names each unit, so the count must stay. {_BUILD_AGAIN}")
    pairs = zip(old.components, new.components, strict=True)
    changed = {a.name: (a, b) for a, b in pairs if (a.values, a.places) != (b.values, b.places)}
    standby = {name for name, (a, b) in changed.items() if max(a.places, b.places) > 1}
    if standby and any(_may_hold_places(node, standby) for node in ex.postorder(expression)):
        raise ModelError(f"the expression holds the places of the units that run. {_BUILD_AGAIN}")

    def leaf(node: ex.Expression) -> ex.Expression:
        if not isinstance(node, ex.Literal | ex.Value) or node.component.name not in changed:
            return node
        component = changed[node.component.name][1]
        if isinstance(node, ex.Value):
            return component.as_quantity()
        if node.test is None:
            component.as_condition()  # refuses one that no longer has two values
            return ex.Literal((), component, node.states)
        relation, *numbers = node.test
        return component.isin(*numbers) if relation == "in" else component.compared(*node.test)

    return ex.rewritten(expression, leaf)


def _may_hold_places(node: ex.Expression, groups: Container[str]) -> bool:
    """Whether a node may come from a function that spread one of these groups over its places."""
    if isinstance(node, ex.Literal):
        return node.component.name in groups and node.test is None
    is_offset = isinstance(node, ex.Sum) and any(isinstance(o, ex.Constant) for o in node.operands)
    return (is_offset or isinstance(node, ex.Minimum | ex.Maximum)) and any(
        isinstance(one, ex.Value) and one.component.name in groups for one in node.operands
    )


def _network(old: Model, new: Model) -> Structure:
    network = old.network
    assert network is not None
    for component in new.components:
        before = old.indices.get(component.name)
        if component.values[0] < 0 and (before is None or old.components[before].values[0] >= 0):
            worst = number_text(component.values[0])
            raise ModelError(f"a capacity of {worst} is negative. Use 0 or more.")

    def moved(index: int) -> int:
        name = old.components[index].name
        if name not in new.indices:
            raise ModelError(
                f"the network needs the one component {name}, which this count takes away. "
                "For several units on an arc, give running or crews beside count."
            )
        values = new.components[new.indices[name]].values
        if index in network.required and (len(values) != 2 or values[0] != 0):
            raise ModelError(f"{name} is required, so it must keep two values, the first 0.")
        return new.indices[name]

    def expression(capacity: ex.Quantity) -> ex.Expression:
        if capacity in network.parsers:
            return network.parsers[capacity](new.components, new.groups or {})
        return _revalued(capacity, old, new)

    return rewired(old.structure, expression, moved)
