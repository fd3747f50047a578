"""A model in words and tables, as the report's inputs and a notebook show it."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, assert_never

from polystate.analysis.description import Description
from polystate.errors import ModelError, listed, shown
from polystate.model import structures
from polystate.model.changes.house_events import house_events
from polystate.model.component import Component, file_keys
from polystate.model.keys import VALUE_KEYS
from polystate.model.laws import Fixed, Unknown
from polystate.model.model import Model
from polystate.model.numbers import Number, number_text, plain
from polystate.model.structures import (
    Capacity,
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Structure,
    Vectors,
)
from polystate.notation.source import source
from polystate.render.text.terminal import Cell, Table, counted, figure, safe, table_text

if TYPE_CHECKING:
    from markupsafe import Markup

_MOST_LISTED = 24
_MOST_ARCS_DRAWN = 60


def fields(description: Description) -> dict[str, object]:
    model = description.model
    components = {
        c.name: {"values": list(map(plain, c.values)), "law": _law(c)} for c in model.components
    }
    return {
        "name": model.name,
        "kind": kind(description),
        "settings": dict(settings(description)),
        "components": components,
    }


def table(description: Description, *, most: int | None = None) -> Table:
    """The values and the law of the components, or of the first few."""
    some = description.model.components[:most]
    if description.words.from_failure:
        return Table(
            (description.words.part, "probability"), [(c.name, _event_law(c)) for c in some]
        )
    rows = [(c.name, _numbers(c.values), _law(c)) for c in some]
    return Table(("component", "values", "probabilities"), rows)


def caption(description: Description) -> list[str]:
    facts = "".join(f"; {key}: {value}" for key, value in settings(description))
    return [*filter(None, [description.model.name]), kind(description) + facts]


def text(description: Description) -> str:
    return "\n".join([*map(safe, caption(description)), table_text(table(description))])


def html(description: Description) -> "Markup":
    """With a picture, if it is a small network."""
    from polystate.render.html import elements

    model = description.model
    *name, facts = caption(description)
    parts = [elements.tag("p", elements.tag("strong", line)) for line in name]
    parts.append(elements.tag("p", facts))
    if model.network and len(model.network.arcs) <= _MOST_ARCS_DRAWN:
        from polystate.render.plots.figures import framed
        from polystate.render.plots.network import NetworkPicture

        parts.append(framed(NetworkPicture(description).alone, "The network"))
    first = table(description, most=elements.MOST_ROWS)
    return elements.text([*parts, elements.first_rows(first, len(model.components))])


def kind(description: Description) -> str:
    """Such as "A flow network of 6 arcs"."""
    model = description.model
    components = counted(len(model.components), "component")
    match model.structure:
        case Formula() if description.words.from_failure:
            return f"A fault tree of {counted(len(model.components), 'basic event')}"
        case Formula():
            return f"A system of {components}, given by an expression"
        case Network(arcs):
            return f"A flow network of {counted(len(arcs), 'arc')}"
        case Delivery(network):
            return f"A delivery network of {counted(len(network.arcs), 'arc')}"
        case Connectivity(network):
            return f"The connectivity of a network of {counted(len(network.arcs), 'arc')}"
        case KOutOfN():
            return f"A k-out-of-n system of {components}"
        case Vectors(rows, cuts):
            vectors = counted(len(rows), "failing vector" if cuts else "path vector")
            return f"A system of {components}, given by {vectors}"
        case structures.Table():
            return f"A system of {components}, given by a table"
        case _:
            assert_never(model.structure)


def given_values(description: Description) -> list[str]:
    """Such as "pump = 0", for each component whose value is known."""
    return [f"{name} = {number_text(value)}" for name, value in description.given.items()]


def settings(description: Description) -> list[tuple[str, str]]:
    """What defines the system, besides its components and arcs."""
    model, words = description.model, description.words
    structure, rows = model.structure, []
    if words.top_event:
        rows.append((words.failure, words.top_event))
    if switches := house_events(model):
        rows.append(
            ("house events", listed((f"{n} = {str(v).lower()}" for n, v in switches.items()), 200))
        )
    rows += _of_structure(structure)
    if model.demand is not None and not model.demand_varies:
        rows.append(("demand", words.amount(number_text(model.demand))))
    for sink, demand in model.random_demands.items():
        chances = f"{_numbers(demand.values)}, with probabilities {_numbers(demand.probabilities)}"
        rows.append((f"demand at {sink}" if sink else "demand", chances))
    if model.cases:
        rows.append(("cases", f"{len(model.cases):,}"))
    rows += [(f"crew {c.name}", f"{c.size} for {listed(c.repairs)}") for c in model.crews]
    if given := given_values(description):
        rows.append(("given", listed(given, 200)))
    return rows


def _of_structure(structure: Structure) -> list[tuple[str, str]]:
    match structure:
        case Formula() | Vectors() | structures.Table():
            rows = {}
        case KOutOfN(k, rule, single):
            rows = {"k": _numbers(k), "rule": rule if not single or rule == "weighted" else ""}
        case Network():
            rows = _of_network(structure, "sinks")
        case Connectivity(network):
            rows = _of_network(network, "terminals")
        case Delivery(network, unit_load, budget, deadlines):
            rows = _of_network(network, "sinks") | {
                "unit load": number_text(unit_load),
                "budget": "" if budget is None else number_text(budget),
                "deadlines": _terminals(deadlines, "by"),
            }
        case _:
            assert_never(structure)
    return [(key, value) for key, value in rows.items() if value]


def _of_network(network: Network, sinks: str) -> dict[str, str]:
    return {
        "sources": _terminals(network.sources, "at most"),
        sinks: _terminals(network.sinks, "demand"),
        "limiting nodes": listed({**network.nodes, **network.node_requires}, _MOST_LISTED),
    }


def _capacity(model: Model, capacity: Capacity) -> str:
    if isinstance(capacity, int):
        return model.components[capacity].name
    return shown(source(capacity, model.indices)[0], 200).strip("'")


def arcs_table(model: Model, network: Network, most: int) -> Table:
    """The ends of the first few arcs, and whichever of their other keys are in use."""
    arcs = network.arcs[:most]
    columns: dict[str, list[Cell]] = {
        "arc": [arc.name for arc in arcs],
        "from": [arc.tail for arc in arcs],
        "to": [arc.head for arc in arcs],
    }
    if not all(arc.directed for arc in arcs):
        columns["direction"] = ["one way" if arc.directed else "both ways" for arc in arcs]
    capacities: list[Cell] = [_capacity(model, arc.capacity) for arc in arcs]
    if capacities != columns["arc"]:
        columns["capacity"] = capacities
    if isinstance(model.structure, Delivery):
        columns["cost"] = [plain(arc.cost) for arc in arcs]
        columns["loss"] = [plain(arc.loss) for arc in arcs]
    if any(arc.lead_time for arc in arcs):
        columns["lead time"] = [plain(arc.lead_time) for arc in arcs]
    if any(arc.requires for arc in arcs):
        columns["requires"] = [listed(model.components[i].name for i in a.requires) for a in arcs]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def _terminals(amounts: Mapping[str, Number | None], word: str) -> str:
    return listed(
        (n if x is None else f"{n} ({word} {number_text(x)})" for n, x in amounts.items()), 200
    )


def _numbers(numbers: Iterable[Number]) -> str:
    return listed(map(_number, numbers), _MOST_LISTED)


def _number(number: Number) -> str:
    """As typed where that is short. Rounding never makes a number whole."""
    text = number_text(number)
    if len(text) <= 14:
        return text
    if 0 < 1 - number < 1e-9:
        return f"1 − {figure(float(1 - number), 12)}"
    return figure(float(number), 12)


def _law(component: Component) -> str:
    law = component.law
    if isinstance(law, Fixed):
        return _numbers(law.probabilities)
    try:
        keys = file_keys(component)
    except ModelError:
        return "not given" if isinstance(law, Unknown) else "a function of time"
    return ", ".join(
        f"{k.replace('_', ' ')} {_written(v)}" for k, v in keys.items() if k not in VALUE_KEYS
    )


def _written(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_written(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{listed(map(_written, value), _MOST_LISTED)}]"
    return _number(value) if isinstance(value, int | Fraction) else str(value)


def _event_law(event: Component) -> str:
    return _number(event.law.probabilities[0]) if isinstance(event.law, Fixed) else _law(event)
