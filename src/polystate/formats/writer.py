"""A model as the keys of a model file."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, TypeAlias, assert_never

from polystate.errors import ModelError, listed
from polystate.formats.cases import demand_keys
from polystate.formats.design import design_keys
from polystate.formats.schema import FORMAT
from polystate.model.component import file_keys
from polystate.model.expression import Condition, Expression
from polystate.model.laws import Observed
from polystate.model.model import Model
from polystate.model.parsed import ParsedFormula
from polystate.model.structures import (
    Capacity,
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)
from polystate.notation.source import source

Keys: TypeAlias = dict[str, Any]


def model_keys(model: Model) -> Keys:
    """The whole file, with exact numbers. Raises `ModelError` for a law that it cannot hold."""
    components = _components(model)
    apart = {group for group in model.groups or () if group not in components}
    for name in (name for crew in model.crews for name in crew.repairs if name in apart):
        raise ModelError(
            f"the units of {name} differ, so no crew in a file can name them as one. "
            "Declare each by itself."
        )
    demands, cases = demand_keys(model, apart)
    system = _system(model, components, as_typed=not apart)
    if not isinstance(model.structure, Connectivity):
        system |= demands
    return _set(
        format=FORMAT,
        name=model.name,
        unit=model.unit,
        time_unit=model.time_unit,
        components=components,
        system=system,
        crews={crew.name: {"size": crew.size, "repairs": crew.repairs} for crew in model.crews},
        cases=cases,
        design=model.design and design_keys(model.design),
    )


def _components(model: Model) -> Keys:
    """A group whose members are still alike stands as one entry."""
    groups: dict[str, tuple[str, int]] = {}
    for name, members in (model.groups or {}).items():
        first, *others = (model.components[model.indices[member]] for member in members)
        is_uncertain = isinstance(first.law, Observed)
        if all(
            c.values == first.values
            and (c.law is first.law if is_uncertain else c.law == first.law)
            for c in others
        ):
            groups |= dict.fromkeys(members, (name, len(members)))
    written: Keys = {}
    records = defaultdict(list)
    for component in model.components:
        name, count = groups.get(component.name, (component.name, None))
        if name not in written:
            written[name] = file_keys(component) | _set(count=count)
            if isinstance(component.law, Observed):
                records[id(component.law)].append(name)
    for names in records.values():
        if len(names) > 1:
            raise ModelError(
                f"{listed(names)} share one record of observed counts, which a model file can say "
                "only of a whole group. Change all members of the group, or none."
            )
    return written


def _system(model: Model, components: Keys, *, as_typed: bool) -> Keys:
    match structure := model.structure:
        case Formula(expression, failure):
            role = (
                "failure"
                if failure
                else "success"
                if isinstance(expression, Condition)
                else "value"
            )
            if as_typed and isinstance(structure, ParsedFormula):
                text, definitions = structure.text, structure.definitions
            else:
                text, definitions = _source(expression, model, components)
            return _set(type="expression", **{role: text}, define=definitions)
        case Vectors(rows, cuts):
            values = [component.values for component in model.components]
            vectors = [list(map(tuple.__getitem__, values, row)) for row in rows.tolist()]
            return {"type": "vectors", "cuts" if cuts else "paths": vectors}
        case Table(table):
            return {"type": "table", "values": table}
        case KOutOfN(k, rule, single):
            return {"type": "k-out-of-n", "k": k[0] if single else k, "rule": rule}
        case Network():
            return {"type": "network", **_network(model, structure, components, as_typed)}
        case Delivery(network, unit_load, budget, deadlines):
            own = _set(unit_load=unit_load, budget=budget, deadline=deadlines)
            return {"type": "delivery", **own, **_network(model, network, components, as_typed)}
        case Connectivity(network):
            keys = _network(model, network, components, as_typed)
            return {"type": "connectivity", "terminals": keys.pop("sinks"), **keys}
        case _:
            assert_never(structure)


def _network(model: Model, network: Network, components: Keys, as_typed: bool) -> Keys:
    names = list(model.indices)
    holders = [*((arc.name, arc.capacity) for arc in network.arcs), *network.nodes.items()]
    uses = Counter(capacity for _, capacity in holders)
    # A reader puts the arcs' and nodes' own components last, so those move into their lines.
    own: dict[Capacity, Keys] = {}
    for holder, capacity in reversed(holders):
        is_last = isinstance(capacity, int) and capacity == len(names) - 1 - len(own)
        if (
            is_last
            and uses[capacity] == 1
            and holder == names[-1 - len(own)]
            and holder in components
        ):
            own[capacity] = components.pop(holder)

    def written(capacity: Capacity) -> object:
        if isinstance(capacity, int):
            return own.get(capacity, names[capacity])
        if as_typed and capacity in network.parsers:
            return network.parsers[capacity].text
        text, definitions = _source(capacity, model, components)
        return "; ".join([text, *(f"{name} = {part}" for name, part in definitions.items())])

    directed = network.arcs[0].directed
    arcs = [
        _set(
            **{"from": arc.tail, "to": arc.head},
            name=None if arc.name == f"{arc.tail}->{arc.head}" else arc.name,
            directed=None if arc.directed == directed else arc.directed,
            capacity=written(arc.capacity),
            cost=arc.cost or None,
            loss=arc.loss or None,
            lead_time=arc.lead_time or None,
            requires=[names[index] for index in arc.requires],
        )
        for arc in network.arcs
    ]
    nodes = {node: written(capacity) for node, capacity in network.nodes.items()}
    for node, required in network.node_requires.items():
        keys = nodes.get(node, {})
        keys = keys if isinstance(keys, dict) else {"capacity": keys}
        nodes[node] = keys | {"requires": [names[index] for index in required]}
    sources, sinks = map(_terminals, (network.sources, network.sinks))
    return _set(directed=directed, sources=sources, sinks=sinks, arcs=arcs, nodes=nodes)


def _source(expression: Expression, model: Model, components: Keys) -> tuple[str, dict[str, str]]:
    """An expression that has no text of its own. It names each unit, so it follows no count."""
    for name, column in model.cases.components.items() if model.cases else ():
        if any(isinstance(change, Mapping) and "count" in change for change in column.entries):
            raise ModelError(
                f"a case changes the count of {name}, which the expression would not follow once "
                "it is written out unit by unit. Edit the model file itself."
            )
    return source(expression, {**model.indices, **components})


def _terminals(amounts: Mapping[str, object]) -> object:
    if all(amount is None for amount in amounts.values()):
        return list(amounts)
    return {node: "inf" if amount is None else amount for node, amount in amounts.items()}


def _set(**keys: Any) -> Keys:
    """The keys that say something."""
    return {
        key: v
        for key, v in keys.items()
        if v is not None and not (isinstance(v, dict | list) and not v)
    }
