"""A model with some keys of its components changed, as if its file had been edited."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from polystate.errors import ModelError, listed, located, notify, shown, suggestion
from polystate.model import laws
from polystate.model.changes.following import following
from polystate.model.component import MAX_COMPONENTS, Component, described, distinct, twin, with_law
from polystate.model.keys import (
    FAILURE_KEYS,
    LAW_KEYS,
    REPAIR_KEYS,
    VALUE_KEYS,
    is_standby,
    written_keys,
)
from polystate.model.model import Model
from polystate.model.numbers import UNLIMITED, by_name, whole_number
from polystate.model.structures import with_network


def amended(model: Model, changes: Mapping[str, object]) -> Model:
    """The model in which each named component, group, arc or node has some keys changed.

    A key replaces the same key or its synonym, and keeps the rest. A key of another form, or a
    bare probability or list, replaces the law and keeps the values. A `Component` replaces both.
    Unless values or counts change, the result has the very same `structure`. An error's place is
    the name.
    """
    named = by_name(changes, '{"pump": {"mtbf": 8000}}')
    for alias in [name for name in named if model.own_name(name) != name]:
        if (own := model.own_name(alias)) in named:
            raise ModelError(f"it is the node {own}, which is changed too. Keep one change.", alias)
        named[own] = named.pop(alias)
    model = _with_nodes(model, named)
    of_groups = {name: named.pop(name) for name in list(named) if _is_group(model, name)}
    # Groups go first, so that a change to one member holds whatever is done to its group.
    for some in (of_groups, named):
        model = _amended(model, some) if some else model
    return model


def never_failing(model: Model, indices: Iterable[int]) -> Model:
    """The model in which some components keep their best values, and so need no crew."""
    components = list(model.components)
    for index in indices:
        old = components[index]
        components[index] = with_law(old, laws.certain(len(old.values) - 1, len(old.values)))
    return replace(model, components=tuple(components))


def indices_of(model: Model, name: str) -> list[int]:
    """The components that a name stands for: a component's, a group's, an arc's or a node's."""
    network, name = model.network, model.own_name(name)
    if name in model.indices or _is_group(model, name):
        return model.members(name)
    uses = [(arc.name, arc.capacity) for arc in network.arcs] if network else []
    uses += network.nodes.items() if network else ()
    index = next((index for user, index in uses if user == name), None)
    if index is None:
        if network and any(name in (arc.tail, arc.head) for arc in network.arcs):
            raise ModelError("this node is no component. List it in nodes, with a law.")
        known = dict.fromkeys([*(model.groups or ()), *model.indices, *(user for user, _ in uses)])
        raise ModelError(f"there is no component {shown(name)}. {suggestion(str(name), known)}")
    if not isinstance(index, int):
        raise ModelError("its capacity is an expression. Name a component of that instead.")
    if sum(isinstance(other, int) and other == index for _, other in uses) > 1:
        shared = model.components[index].name
        raise ModelError(f"it shares the component {shared} with others. Name {shared} instead.")
    return [index]


def amended_component(old: Component, change: object) -> Component:
    """One component with some keys changed."""
    if isinstance(change, Component):
        return twin(change, old.name)
    keys = _as_keys(change)
    new = described(old.name, _merged(old, keys))
    # Components that were observed together share one law, and with it one posterior.
    law = old.law if new.law == old.law and "observed" not in keys else new.law
    return with_law(old if new.values == old.values and new.places == 1 else new, law)


def _is_group(model: Model, name: str) -> bool:
    return name not in model.indices and name in (model.groups or ())


def _with_nodes(model: Model, changes: Mapping[str, object]) -> Model:
    """A named node that is no component yet becomes one that always passes everything."""
    network = model.network
    names = [name for name in changes if name not in model.indices and not _is_group(model, name)]
    if network is None or not names:
        return model
    ends = {end for arc in network.arcs for end in (arc.tail, arc.head)}
    bare = ends - network.nodes.keys() - {arc.name for arc in network.arcs}
    added = [described(n, {"availability": 1, "capacity": UNLIMITED}) for n in names if n in bare]
    if not added:
        return model
    nodes = {node.name: index for index, node in enumerate(added, len(model.components))}
    structure = with_network(model.structure, replace(network, nodes={**network.nodes, **nodes}))
    return replace(model, components=(*model.components, *added), structure=structure)


def _as_keys(change: object) -> dict[str, Any]:
    return dict(change) if isinstance(change, Mapping) else {"probabilities": change}


def _merged(old: Component, change: Mapping[str, Any]) -> dict[str, Any]:
    keys = written_keys(old.values, old.law)
    form = next((key for key in change if key in LAW_KEYS), None)
    if form and form not in keys and not (form in FAILURE_KEYS and "failure_rate" in keys):
        drops_repair = "repair_rate" in keys and change.keys().isdisjoint(REPAIR_KEYS)
        if drops_repair and form in (*FAILURE_KEYS, "weibull"):
            notify(
                f"{form} replaces the whole law of {old.name}. To keep its repair, give mttr too."
            )
        keys = _without_law(old, keys, form)
    for synonyms in (LAW_KEYS, REPAIR_KEYS, VALUE_KEYS):
        if not change.keys().isdisjoint(synonyms):
            keys = {key: value for key, value in keys.items() if key not in synonyms}
    return keys | dict(change)


def _without_law(old: Component, keys: Mapping[str, Any], form: str) -> dict[str, Any]:
    """What a key of another form keeps. `probabilities` are for a standby group as a whole."""
    if is_standby(keys) and form != "probabilities":
        return {key: value for key, value in keys.items() if key not in REPAIR_KEYS}
    if "capacity" in keys and len(old.values) <= 2:
        return {"capacity": keys["capacity"]}
    return {"capacity": 1} if old.values == (0, 1) else {"values": old.values}


def _amended(model: Model, changes: Mapping[str, object]) -> Model:
    components, groups = list(model.components), dict(model.groups or {})
    resized: list[tuple[list[int], list[Component]]] = []
    reshaping = []
    for name, change in changes.items():
        with located(str(name)):
            indices, was_group = indices_of(model, name), _is_group(model, name)
            old = [components[index] for index in indices]
            own = name if was_group else old[0].name
            new, is_group = _units(own, old, change, was_group)
        if (len(new), is_group) != (len(old), was_group):
            for group in (g for g, members in (model.groups or {}).items() if own in members):
                problem = f"it is one unit of {group}, and has no count. Give {group} the count."
                raise ModelError(problem, str(name))
            resized.append((indices, new))
            groups[own] = tuple(one.name for one in new) if is_group else ()
            reshaping.append(name)
            continue
        components[indices[0] : indices[-1] + 1] = new
        if any((a.values, a.places) != (b.values, b.places) for a, b in zip(old, new, strict=True)):
            reshaping.append(name)
    if not reshaping:
        return replace(model, components=tuple(components))
    for indices, new in sorted(resized, key=lambda change: -change[0][0]):
        components[indices[0] : indices[-1] + 1] = new
    with located(listed(reshaping)):
        groups = {name: members for name, members in groups.items() if members}
        result = replace(model, components=distinct(components), groups=groups or None)
        for name in groups.keys() & result.indices.keys():
            raise ModelError(f"a group and a component are both called {name!r}. Rename one.")
        return replace(result, structure=following(model, result))


def _units(
    name: str, old: list[Component], change: object, is_group: bool
) -> tuple[list[Component], bool]:
    """What takes the place of a component or of a group's members, and whether that is a group."""
    count = len(old)
    if not isinstance(change, Component):
        change = keys = _as_keys(change)
        has_units = isinstance(laws.unmerged(old[0].law), laws.Standby)
        if is_group and is_standby(keys):
            _require_alike(old)
            return [amended_component(twin(old[0], name), {"count": count} | keys)], False
        if "count" in keys and not (has_units or is_standby(keys)):
            count = whole_number(keys.pop("count"), "count", 1)
            is_group = is_group or count > 1
    if count > MAX_COMPONENTS:
        raise ModelError(f"there are more than {MAX_COMPONENTS:,} components. Split the model.")
    if not is_group:
        return [amended_component(old[0], change)], False
    if count > len(old):
        _require_alike(old)
    made: dict[object, Component] = {}
    is_observed = not isinstance(change, Component) and "observed" in _as_keys(change)
    new = []
    for number, one in enumerate((old + old[:1] * (count - len(old)))[:count], 1):
        kind = (id(one.law), one.values)
        if kind not in made:
            made[kind] = amended_component(one, change)
            first = next(iter(made.values()))
            if is_observed and made[kind].law == first.law:
                made[kind] = with_law(made[kind], first.law)
        new.append(twin(made[kind], f"{name}_{number}"))
    return new, True


def _require_alike(members: list[Component]) -> None:
    first = members[0]
    for other in members:
        if (other.values, other.law) != (first.values, first.law):
            raise ModelError(
                f"{first.name} and {other.name} differ, so it is unclear what a unit is. "
                "Amend the group before its members."
            )
