"""What if: a model whose components have other probabilities, or are in known states."""

from collections.abc import Mapping
from dataclasses import replace
from typing import assert_never

import numpy as np

from polystate.errors import ModelError, located, notify, option
from polystate.model import laws
from polystate.model.component import Component, described, with_law
from polystate.model.expression import Expression, Literal, Truth, Value, rewritten
from polystate.model.keys import STANDBY_KEYS, written_keys
from polystate.model.model import Model
from polystate.model.numbers import by_name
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


def with_laws(model: Model, descriptions: Mapping[str, object]) -> tuple[Component, ...]:
    """The model's components, those named (or in a named group) with new probabilities.

    The members of a group get one law, and so share a posterior.
    """
    components = list(model.components)
    for name, description in by_name(descriptions, '{"pump": 0.99}').items():
        members = model.members(name)
        with located(f"components.{name}"):
            new = (
                description if isinstance(description, Component) else described(name, description)
            )
            for index in members:
                old = components[index]
                if new.values not in (old.values, tuple(range(len(old.values)))):
                    raise ModelError(
                        f"its {len(old.values)} values must stay as they are. "
                        "Give one probability for each of them."
                    )
                components[index] = with_law(old, new.law)
        _notify_of_dropped_keys(name, model.components[members[0]], new)
    return tuple(components)


def _notify_of_dropped_keys(name: str, old: Component, new: Component) -> None:
    """A new failure rate is easily taken to leave the repair as it was."""
    if laws.constant_row(new.law) is None:
        before, after = (written_keys(one.values, one.law) for one in (old, new))
        dropped = [key for key in ("repair_rate", *STANDBY_KEYS) if key in before.keys() - after]
        if dropped and "rates" not in after:
            notify(
                f"the new law of {name} drops its {' and '.join(dropped)}. Give that too, or "
                f"change one key with {option('amended()')}."
            )


def certain(
    model: Model, values: Mapping[str, object]
) -> tuple[tuple[Component, ...], dict[int, int]]:
    """The components with all probability on the given values, and the states of those."""
    components, states = list(model.components), {}
    for name, value in values.items():
        for index in model.members(name):
            old = components[index]
            states[index] = state = old.state(value)
            components[index] = with_law(old, laws.certain(state, len(old.values)))
    return tuple(components), states


def fixed(model: Model, states: Mapping[int, int]) -> Model:
    """The Boolean quotient of a model: each of these components keeps only the given state.

    The components keep their places, so indices mean the same in both models.
    """
    if not states:
        return model
    components = list(model.components)
    for index, state in states.items():
        original = components[index]
        components[index] = Component(
            original.name, laws.Fixed((1,)), values=[original.values[state]]
        )
    structure = _quotient(model, states, components)
    return replace(model, components=tuple(components), structure=structure)


def _quotient(model: Model, states: Mapping[int, int], components: list[Component]) -> Structure:
    def leaf(node: Expression) -> Expression:
        if not isinstance(node, Literal | Value):
            return node
        index = model.indices[node.component.name]
        if index not in states:
            return node
        if isinstance(node, Value):
            return Value((), components[index])
        return Truth((), bool(node.states >> states[index] & 1))

    match model.structure:
        case Formula(expression, failure):
            return Formula(rewritten(expression, leaf), failure)
        case Vectors(rows, cuts):
            columns, given = list(states), list(states.values())
            met = rows[:, columns] >= given if cuts else rows[:, columns] <= given
            kept = rows[met.all(axis=1)]
            kept[:, columns] = 0
            return Vectors(kept, cuts)
        case Table(values):
            places = np.arange(len(values))
            after = len(values)
            for index, arity in enumerate(model.arities):
                after //= arity
                if index in states:
                    places = places[places // after % arity == states[index]]
            return Table(tuple(values[place] for place in places))
        case Network() | Delivery() | Connectivity():
            return rewired(model.structure, lambda capacity: rewritten(capacity, leaf))
        case KOutOfN():
            return model.structure
        case _:
            assert_never(model.structure)
