"""The model file: [components] and one [system], in TOML or JSON."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import msgspec

from polystate.errors import ModelError, located, option, shown
from polystate.formats import schema
from polystate.formats.components import Declared, WrittenComponent, declared
from polystate.formats.tabular.tables import Tables
from polystate.model import construction
from polystate.model.model import Model
from polystate.model.parsed import ParsedFormula
from polystate.model.slips import notify_of_percent


@dataclass(frozen=True)
class _Context:
    """What the top of the file says, for reading its [system]."""

    declared: Declared
    tables: Tables
    normalize: bool


def model_from_keys(top: schema.ModelFile, tables: Tables, overrides: Mapping[str, Any]) -> Model:
    """The model that a file describes, without its cases and its design.

    `overrides` replace keys of a network's [system], and the headings gain the file's own.
    """
    system = _overridden(top.system, overrides)
    columns, headings = top.ignore_columns, tables.headings
    headings.ignore([columns] if isinstance(columns, str) else map(str, columns))
    headings.name(top.headings)
    headings.time_unit = top.time_unit
    components = declared(_components(top, system, tables), normalize=top.normalize)
    if not components.components and not isinstance(system, schema.ArcsKeys):
        raise ModelError("there are no components. Declare them in [components].")
    model = _system(system, _Context(components, tables, top.normalize), overrides)
    model = replace(model, name=top.name, groups=components.groups or None, unit=top.unit)
    if system.demand is not None:
        with _keys_of_system():
            model = model.with_demand(system.demand)
        notify_of_percent(system.demand, model)
    if top.crews is not None:
        from polystate.model.crews import checked_crews

        model = replace(model, crews=checked_crews(model, top.crews))
    return model


def inapplicable(key: str) -> ModelError:
    """The error for an option of networks that is given for another kind of system."""
    name = "undirected" if key == "directed" else key
    kind = {"terminals": 'type = "connectivity", a table or a graph'}.get(key, "a network")
    return ModelError(f"{option(name)} applies only to {kind}. Leave it out.")


def _overridden(table: dict[str, Any], overrides: Mapping[str, Any]) -> schema.SystemKeys:
    kind = schema.SYSTEM_TYPES.get(str(table.get("type")))
    for key in overrides if kind else ():
        if key == "sinks" and kind is schema.ConnectivityKeys:
            raise ModelError(f"connectivity has no sinks. Give {option('terminals')}.")
        if kind and key not in kind.__struct_fields__:
            raise inapplicable(key)
    ends: dict[str, Any] = {
        key: [] for key in ("sources", "sinks", "terminals") if key in overrides
    }
    return msgspec.structs.replace(schema.system_keys(table | ends), **overrides)


def _components(
    top: schema.ModelFile, system: schema.SystemKeys, tables: Tables
) -> Iterable[WrittenComponent]:
    if isinstance(top.components, dict):
        return ((name, given, None, None) for name, given in top.components.items())
    from polystate.formats.tabular.columns import component_columns
    from polystate.formats.tabular.layouts import components_in

    wanted = component_columns(tables.headings)
    table = tables.read(top.components, "components", wanted, ["name"], _words(system))
    return components_in(table, tables.headings)


def _words(system: schema.SystemKeys) -> Iterator[str]:
    """The words of an expression, among which are names that a table of components will have."""
    if isinstance(system, schema.ExpressionKeys):
        for text in (system.success, system.failure, system.value, *system.define.values()):
            yield from re.findall(r"\w+", text if isinstance(text, str) else "")


def _system(system: schema.SystemKeys, context: _Context, options: Mapping[str, Any]) -> Model:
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
            assert isinstance(system, schema.ArcsKeys)
            with _keys_of_system():
                return _network(system, context, options)


def _expression(system: schema.ExpressionKeys, components: Declared) -> Model:
    from polystate.notation.parser import parse_formula

    role, text = _one_of(system, "success", "failure", "value")
    for name, definition in system.define.items():
        if not isinstance(definition, str):
            problem = f"{shown(definition)} is no expression. Put it in quotes."
            raise ModelError(problem, f"system.define.{name}")
    formula = parse_formula(
        text,
        components.components,
        role=role,
        groups=components.groups,
        definitions=system.define,
        within="system",
    )
    return Model(components.components, formula)


def _vectors(system: schema.VectorsKeys, context: _Context) -> Model:
    key, rows = _one_of(system, "paths", "cuts")
    components = context.declared.components
    if not isinstance(rows, list):
        from polystate.formats.tabular.vector_table import vectors_in

        source = context.tables.source(rows, f"system.{key}")
        return vectors_in(source, components, context.tables.headings, cuts=key == "cuts")
    with located(f"system.{key}"):
        return construction.vectors_model(components, rows, cuts=key == "cuts")


def _network(system: schema.ArcsKeys, context: _Context, options: Mapping[str, Any]) -> Model:
    from polystate.formats.draft import Draft
    from polystate.formats.typed_arcs import typed_arcs

    keys = msgspec.structs.asdict(system)
    draft = Draft(
        typed_arcs(system.arcs) if isinstance(system.arcs, list) else [],
        keys["sources"],
        keys.get("sinks", keys.get("terminals")),
        context.declared.components,
        system.directed,
        system.capacity,
        keys["nodes"],
        normalize=context.normalize,
        parse=partial(_capacity, context.declared),
        question=keys["type"],
        availability=system.availability,
        groups=context.declared.groups,
        typed=isinstance(system.arcs, list),
        **{key: keys[key] for key in ("unit_load", "budget", "deadline") if key in keys},
    )
    if not draft.typed:
        from polystate.formats.network_file import with_arcs_from

        source = context.tables.source(system.arcs, "arcs")
        draft = with_arcs_from(source, draft, context.tables.headings)
    draft.check_options(options)
    return draft.model()


def _capacity(components: Declared, text: str) -> ParsedFormula:
    from polystate.notation.parser import parse_formula

    return parse_formula(text, components.components, role="value", groups=components.groups)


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
