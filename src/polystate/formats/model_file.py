"""The model file: [components] and one [system], in TOML or JSON."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import msgspec

from polystate.errors import ModelError, located, shown
from polystate.formats import schema
from polystate.formats.capacities import check_capacities
from polystate.formats.components import Declared, WrittenComponent, check_trimmed, declared
from polystate.formats.headings import Headings
from polystate.formats.nodes import notify_of_twins
from polystate.formats.tables import Tables
from polystate.model import construction
from polystate.model.model import Model
from polystate.model.networks import WrittenArc, WrittenNetwork, delivery_model, network_model
from polystate.model.structures import Formula


@dataclass(frozen=True)
class _Context:
    """What the top of the file says, for reading its [system]."""

    declared: Declared
    file: str
    tables: Tables
    normalize: bool
    default_is_option: bool


def model_from_data(
    data: object, file: str, overrides: Mapping[str, Any], headings: Headings
) -> Model:
    """The model that the parsed content of `file` describes.

    `overrides` replace keys of a network's [system], and `headings` gains the file's own list.
    """
    with located(file=file):
        top = schema.model_keys(data)
        system = _overridden(top.system, overrides)
        columns = top.ignore_columns
        headings.ignore([columns] if isinstance(columns, str) else map(str, columns))
        # The files that a piped model names are looked for in the current folder.
        piped = not os.path.isfile(file) or file.startswith("/dev/")
        folder = "" if piped else os.path.dirname(file)
        context = _Context(
            Declared((), {}), file, Tables(folder, headings), top.normalize, "capacity" in overrides
        )
        components = declared(_components(top, system, context), normalize=top.normalize)
        if not components.components and not isinstance(system, schema.NetworkKeys):
            raise ModelError("there are no components. Declare them in [components].")
        model = _system(system, replace(context, declared=components))
        if system.demand is not None:
            with _keys_of_system():
                model = model.with_demand(system.demand)
    return replace(model, name=top.name, file=file, groups=components.groups or None)


def _overridden(table: dict[str, Any], overrides: Mapping[str, Any]) -> schema.SystemKeys:
    if table.get("type") not in ("network", "delivery"):
        system = schema.system_keys(table)
        for key in overrides:
            option = "undirected" if key == "directed" else key
            raise ModelError(f"{option} applies only to a network. Leave it out.")
        return system
    terminals: dict[str, Any] = {key: [] for key in ("sources", "sinks") if key in overrides}
    return msgspec.structs.replace(schema.system_keys(table | terminals), **overrides)


def _components(
    top: schema.ModelFile, system: schema.SystemKeys, context: _Context
) -> Iterable[WrittenComponent]:
    if isinstance(top.components, dict):
        return (WrittenComponent(n, d, f"components.{n}") for n, d in top.components.items())
    from polystate.formats.layouts import COMPONENT_COLUMNS, components_in
    from polystate.formats.table import header_in, table_under

    source = context.tables.source(top.components, "components")
    header = header_in(source, COMPONENT_COLUMNS, _words(system))
    return components_in(table_under(header, COMPONENT_COLUMNS, context.tables.headings, ["name"]))


def _words(system: schema.SystemKeys) -> Iterator[str]:
    """The words of an expression, among which are names that a table of components will have."""
    if isinstance(system, schema.ExpressionKeys):
        for text in (system.success, system.failure, system.value, *system.define.values()):
            yield from re.findall(r"\w+", text if isinstance(text, str) else "")


def _system(system: schema.SystemKeys, context: _Context) -> Model:
    components = context.declared.components
    match system:
        case schema.ExpressionKeys():
            return _expression(system, context.declared)
        case schema.VectorsKeys():
            return _vectors(system, context)
        case schema.TableKeys():
            with located("system.values"):
                return construction.table_model(components, system.values)
        case schema.KOutOfNKeys():
            with _keys_of_system():
                return construction.k_out_of_n_model(system.k, components, system.rule)
        case _:
            assert isinstance(system, schema.NetworkKeys)
            with _keys_of_system():
                return _network(system, context)


def _expression(system: schema.ExpressionKeys, components: Declared) -> Model:
    from polystate.notation.parser import parse_expression

    role, text = _one_of(system, "success", "failure", "value")
    for name, definition in system.define.items():
        if not isinstance(definition, str):
            problem = f"{shown(definition)} is no expression. Put it in quotes."
            raise ModelError(problem, f"system.define.{name}")
    expression = parse_expression(
        text,
        components.components,
        role=role,
        groups=components.groups,
        definitions=system.define,
        within="system",
    )
    return Model(components.components, Formula(expression, role == "failure"))


def _vectors(system: schema.VectorsKeys, context: _Context) -> Model:
    key, rows = _one_of(system, "paths", "cuts")
    components = context.declared.components
    if isinstance(rows, str):
        from polystate.formats.vector_table import vectors_in

        source = context.tables.source(rows, f"system.{key}")
        return vectors_in(source, components, context.tables.headings, cuts=key == "cuts")
    with located(f"system.{key}"):
        return construction.vectors_model(components, rows, cuts=key == "cuts")


def _network(system: schema.NetworkKeys, context: _Context) -> Model:
    written = WrittenNetwork(
        [] if isinstance(system.arcs, str) else list(_arcs(system.arcs)),
        system.sources,
        system.sinks,
        context.declared.components,
        system.directed is not False,
        system.capacity,
        dict(system.nodes.items()),
        normalize=context.normalize,
    )
    if isinstance(system.arcs, str):
        from polystate.formats.network_file import with_arcs_from

        source = context.tables.source(system.arcs, "arcs")
        written = with_arcs_from(source, written, context.tables.headings, directed=system.directed)
    else:
        notify_of_twins(written, context.file)
    check_capacities(written, context.declared.groups, default_is_option=context.default_is_option)
    if isinstance(system, schema.DeliveryKeys):
        return delivery_model(written, system.unit_load, system.budget)
    return network_model(written)


def _arcs(tables: list[Any]) -> Iterator[WrittenArc]:
    for number, table in enumerate(tables, 1):
        place = f"arcs: arc {number}"
        arc = schema.checked(table, schema.ArcKeys, place)
        name = None if arc.name is None else str(arc.name)
        place += f" ({name})" if name else ""
        with located(place):
            for text in (arc.tail, arc.head, name):
                check_trimmed(text)
        yield WrittenArc(
            place, arc.tail, arc.head, name, arc.capacity, arc.directed, arc.cost, arc.loss
        )


def _one_of(system: schema.SystemKeys, *keys: str) -> tuple[Any, Any]:
    given = [key for key in keys if getattr(system, key) is not None]
    if len(given) != 1:
        found = f"{' and '.join(given)} exclude each other" if given else "a key is missing"
        raise ModelError(f"{found}. Give one of: {', '.join(keys)}.", "system")
    return given[0], getattr(system, given[0])


@contextmanager
def _keys_of_system() -> Iterator[None]:
    """For errors whose place starts with a key of [system]."""
    try:
        yield
    except ModelError as error:
        if error.file is None:
            error.place = f"system.{error.place}" if error.place else "system"
        raise
