"""A model with a design built in. This is what a design means; the searches only go faster."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from itertools import count, islice

from polystate.analysis.design.catalogue import Taken, changes_of
from polystate.analysis.distributions import Distributions, distributions_at
from polystate.engine.budget import Budget
from polystate.errors import ModelError, located, notify
from polystate.model import expression as ex
from polystate.model.cases import Column
from polystate.model.changes.amending import amended, amended_component, indices_of
from polystate.model.component import Component, twin
from polystate.model.design import Choice, Combine, Option
from polystate.model.laws import constant_row
from polystate.model.model import Model
from polystate.model.numbers import UNLIMITED, Number, whole
from polystate.model.structures import Formula, Structure, with_network


def built(
    model: Model, design: Iterable[tuple[Choice, Taken]], time: object, *, is_kept: bool = False
) -> Model:
    """The model with the options that are taken, and nothing left to choose.

    Where the structure has no room for a build's units, they become one component, which has
    their probabilities at that `time`. If the model `is_kept`, a note says so.
    """
    model, builds = replace(model, design=None), []
    for choice, taken in design:
        if len(taken) == 1:
            model = with_option(model, choice, choice.options[taken[0]])
        elif choice.units:
            builds.append((choice, taken))
    # These go last, since an expression that has units put into it cannot be read again.
    for choice, taken in builds:
        (index,) = indices_of(model, choice.component)
        old = model.components[index]
        units = [amended_component(old, changes_of(choice.options[one])) for one in taken]
        apart = _with_units(model, old, units, choice.combine)
        model = apart or _with_one(model, old, units, choice.combine, time)
        if is_kept and not apart and _is_timed(units):
            when = "in steady state" if time is None else "at this time"
            notify(f"the units of {old.name} become one component, which holds only {when}.")
    return model


def with_option(model: Model, choice: Choice, offer: Option) -> Model:
    """The model with one upgrade, or with a build of one unit."""
    with blaming(offer):
        return amended(model, {choice.component: changes_of(offer)})


@contextmanager
def blaming(what: Choice | Option) -> Iterator[None]:
    """Move an error to the place where a choice or an option was written."""
    try:
        yield
    except ModelError as error:
        raise error.at(what.place, what.file) from None


def probabilities_at(
    components: Sequence[Component], time: object, budget: Budget | None = None
) -> Distributions:
    """Of a part of a model, which need not depend on time for the whole to do so."""
    return distributions_at(components, time if _is_timed(components) else None, budget)


def combined(combine: Combine, first: Number, second: Number) -> Number:
    """The value of two units together."""
    return max(first, second) if combine == "max" else whole(min(first + second, UNLIMITED))


def _is_timed(components: Iterable[Component]) -> bool:
    return any(constant_row(component.law) is None for component in components)


def _with_units(
    model: Model, old: Component, units: Sequence[Component], combine: Combine
) -> Model | None:
    """With each unit as a component, if the structure can hold an expression of them."""
    if not units or any(unit.values[-1] == UNLIMITED for unit in units):
        return None
    taken = {*model.indices, *(model.groups or ())}
    names = (name for n in count(1) if (name := f"{old.name}_{n}") not in taken)
    units = list(map(twin, units, islice(names, len(units))))
    index = model.indices[old.name]
    if not (structure := _over_units(model, index, units, combine)):
        return None
    # The first unit takes the old one's index, so that no other index changes.
    components = (*model.components[:index], units[0], *model.components[index + 1 :], *units[1:])
    cases = model.cases
    if cases and old.name in cases.components:
        columns = dict(cases.components)
        columns |= dict.fromkeys((unit.name for unit in units), columns.pop(old.name))
        cases = replace(cases, components=columns)
    return replace(model, components=components, structure=structure, cases=cases)


def _over_units(
    model: Model, index: int, units: Sequence[Component], combine: Combine
) -> Structure | None:
    name, network = model.components[index].name, model.network
    value = (ex.Maximum if combine == "max" else ex.Sum)(tuple(u.as_quantity() for u in units))

    def leaf(node: ex.Expression) -> ex.Expression:
        if not isinstance(node, ex.Literal | ex.Value) or node.component.name != name:
            return node
        if isinstance(node, ex.Value):
            return value
        if node.test is None:
            works = ex.Or(tuple(unit.as_condition() for unit in units))
            return works if node.states == 0b10 else ex.Not((works,))
        relation, *numbers = node.test
        if relation == "in":
            return ex.Or(tuple(value.compared("==", number) for number in numbers))
        return value.compared(relation, *numbers)

    if isinstance(model.structure, Formula):
        return Formula(ex.rewritten(model.structure.expression, leaf), model.structure.failure)
    if network is None or index in network.required:
        return None

    def is_old(capacity: object) -> bool:
        return isinstance(capacity, int) and capacity == index

    if sum(map(is_old, (*(arc.capacity for arc in network.arcs), *network.nodes.values()))) != 1:
        return None
    arcs = tuple(replace(a, capacity=value) if is_old(a.capacity) else a for a in network.arcs)
    nodes = {node: value if is_old(own) else own for node, own in network.nodes.items()}
    return with_network(model.structure, replace(network, arcs=arcs, nodes=nodes))


def _with_one(
    model: Model, old: Component, units: Sequence[Component], combine: Combine, time: object
) -> Model:
    def keys(change: object) -> dict[str, list[Number]]:
        own = units if change is None else [amended_component(unit, change) for unit in units]
        rows = probabilities_at(own, time).rows
        spreads = [dict(zip(u.values, row, strict=True)) for u, row in zip(own, rows, strict=True)]
        if not spreads:
            spreads = [{value: int(not value) for value in old.values}]
        spread = reduce(lambda first, second: _joined(combine, first, second), spreads)
        return {"values": sorted(spread), "probabilities": [spread[v] for v in sorted(spread)]}

    with located(old.name):
        cases = model.cases
        if cases and (column := cases.components.get(old.name)):
            entries = [None if entry is None else keys(entry) for entry in column.entries]
            columns = {**cases.components, old.name: Column(entries, column.codes)}
            model = replace(model, cases=replace(cases, components=columns))
        return amended(model, {old.name: keys(None)})


def _joined(
    combine: Combine, first: dict[Number, Number], second: dict[Number, Number]
) -> dict[Number, Number]:
    spread: dict[Number, Number] = defaultdict(int)
    for value, chance in first.items():
        for other, other_chance in second.items():
            spread[combined(combine, value, other)] += chance * other_chance
    return spread
