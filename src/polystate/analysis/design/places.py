"""Choices that change only probabilities, once their components have room for every option.

An answer is linear in each component's probabilities, so one diagram then serves all designs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from polystate.analysis.cases.distinct import distinct_cases
from polystate.analysis.design.building import blaming, combined, probabilities_at, with_option
from polystate.analysis.design.catalogue import Catalogue
from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.errors import LimitError, ModelError
from polystate.model import expression as ex
from polystate.model.cases import Column, constant
from polystate.model.changes.amending import amended, indices_of
from polystate.model.component import Component
from polystate.model.design import Choice
from polystate.model.keys import MAX_STATES
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import Formula, KOutOfN


@dataclass(frozen=True, eq=False)
class Place:
    """A choice, by its number in the catalogue, over `members` that all have the same `values`.

    `amendments` are what the cases do to it. `chances` has a probability for each option, each
    entry of those, each member and each value. An upgrade's last option is to keep it as it is.
    Each of the `widening` amendments in turn gives a model these members and values. `offered`
    has a component with each law that the place can have.
    """

    choice: int
    members: tuple[str, ...]
    values: tuple[Number, ...]
    amendments: Column[Mapping[str, object]]
    chances: Floats
    widening: Sequence[Mapping[str, object]]
    offered: Sequence[Component]


def places_of(model: Model, catalogue: Catalogue, time: object, budget: Budget) -> list[Place]:
    """Every build, and the upgrades that leave the structure and the crews' work as they are."""
    cases = distinct_cases(model)
    served = model.served
    bare = replace(model, cases=None)
    touching = {
        index: Column(column.entries, column.codes[cases.places])
        for column in cases.amendments
        for name in {name for entry in column.entries for name in entry}
        for index in model.members(name)
    }
    places = []
    for number, choice in enumerate(catalogue.choices):
        indices = indices_of(model, choice.component)
        own = (touching[index] for index in indices if index in touching)
        amendments = next(own, None) or constant({}, len(cases.places))
        outcomes = _outcomes(bare, choice, amendments.entries, time, budget)
        if served.isdisjoint(indices):
            try:
                places.append(_place(bare, catalogue, number, amendments, outcomes, time, budget))
            except ModelError as error:
                if choice.units:
                    raise _no_room(choice, error) from None
    return places


def _outcomes(
    model: Model,
    choice: Choice,
    entries: Sequence[Mapping[str, object]],
    time: object,
    budget: Budget,
) -> list[list[list[Component]]]:
    """The members that each option gives, under each entry of the cases."""

    def members(changed: Model) -> list[list[Component]]:
        budget.check()
        models = (amended(changed, entry) for entry in entries)
        return [[m.components[i] for i in indices_of(m, choice.component)] for m in models]

    found = []
    for offer in choice.options:
        with blaming(offer):
            found.append(members(with_option(model, choice, offer)))
            if choice.units and any(len(own) > 1 or own[0].places > 1 for own in found[-1]):
                raise ModelError("each option of a build is one unit. Leave out count.")
            probabilities_at([own[0] for own in found[-1]], time, budget)
    return found if choice.units else [*found, members(model)]


def _place(
    model: Model,
    catalogue: Catalogue,
    number: int,
    amendments: Column[Mapping[str, object]],
    outcomes: list[list[list[Component]]],
    time: object,
    budget: Budget,
) -> Place:
    """Raises `ModelError` if no one structure serves all the outcomes."""
    choice = catalogue.choices[number]
    old = [model.components[index] for index in indices_of(model, choice.component)]
    groups = [members for option in outcomes for members in option]
    components = [component for members in groups for component in members]
    values = tuple(sorted({value for component in components for value in component.values}))
    if choice.units:
        values = _built_values(catalogue, number, outcomes, budget)
    counts = {len(members) for members in groups} | {len(old)}
    widening: list[Mapping[str, object]] = []
    shapes = {(component.values, component.places) for component in (*old, *components)}
    if len(counts) > 1 or shapes != {(values, old[0].places)}:
        if any(places > 1 for _, places in shapes):
            raise ModelError("a standby group's places are part of the structure.")
        wide = Component(old[0].name, [Fraction(1, len(values))] * len(values), values=values)
        widening.append({choice.component: wide})
        if len(counts) > 1:
            widening.append({choice.component: {"count": max(counts)}})
    for change in widening:
        model = amended(model, change)
    members = tuple(model.components[i].name for i in indices_of(model, choice.component))
    if len(counts) > 1 and (values[0] or not _may_be_absent(model, members[min(counts) :])):
        raise ModelError("its count is part of the structure.")

    states = {value: state for state, value in enumerate(values)}
    chances = np.zeros((len(groups), len(members), len(values)))
    for own, group in zip(chances, groups, strict=True):
        own[len(group) :, 0] = 1
        for member, row in enumerate(probabilities_at(group, time, budget).rows):
            own[member, [states[value] for value in group[member].values]] = row
    by_option = chances.reshape(len(outcomes), -1, *chances.shape[1:])
    offered = [group[0] for group in groups]
    return Place(number, members, values, amendments, by_option, widening, offered)


def _built_values(
    catalogue: Catalogue, number: int, outcomes: list[list[list[Component]]], budget: Budget
) -> tuple[Number, ...]:
    """Every value of the most units that the budget allows, and of any fewer."""
    choice = catalogue.choices[number]
    assert choice.units
    kinds = [{value for (unit,) in option for value in unit.values} for option in outcomes]
    values: set[Number] = set() if choice.units[0] else {0}
    join = partial(combined, choice.combine)
    for kind in [set().union(*kinds)] if choice.mix else kinds:
        found, latest = set(kind), kind
        for _ in range(most_units(catalogue, number) - 1):
            budget.check()
            latest = {join(value, more) for value in latest for more in kind} - found
            found |= latest
            if len(values) + len(found) > MAX_STATES:
                raise LimitError(
                    f"the units of {choice.component} add up to more than {MAX_STATES:,} values",
                    "size",
                    "Round their capacities, allow fewer, or set mix = false.",
                )
        values |= found
    return tuple(sorted(values))


def most_units(catalogue: Catalogue, number: int) -> int:
    """How many units a build can have within the budget."""
    least, most = catalogue.choices[number].units or (0, 1)
    cheapest = map(min, zip(*catalogue.costs[number], strict=True))
    pairs = zip(catalogue.spare(), cheapest, strict=True)
    return min([most, *(least + max(spare, 0) // cost for spare, cost in pairs if cost)])


def _may_be_absent(model: Model, names: Sequence[str]) -> bool:
    """Whether it is all the same if these members of a group have the value 0, or do not exist."""
    if isinstance(model.structure, Formula):
        roots: Sequence[ex.Expression] = [model.structure.expression]
    elif model.network:
        roots = model.network.expressions
    else:
        return isinstance(model.structure, KOutOfN)
    return all(
        isinstance(node, ex.Sum | ex.Maximum)
        if isinstance(leaf, ex.Value)
        else isinstance(node, ex.Or | ex.Symmetric) and not leaf.states & 1
        for root in roots
        for node in ex.postorder(root)
        for leaf in node.operands
        if isinstance(leaf, ex.Value | ex.Literal) and leaf.component.name in names
    )


def _no_room(choice: Choice, error: ModelError) -> ModelError:
    cure = 'Set combine = "max" if one unit is enough. ' if choice.combine == "sum" else ""
    problem = f"the system has no room for the values of these units. {cure}Otherwise: "
    return ModelError(problem + error.args[0], choice.place, choice.file)
