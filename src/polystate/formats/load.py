"""The front door for files: pick the reader, and apply the options."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from polystate.errors import ModelError, listed, located, notify, option
from polystate.formats import schema
from polystate.formats.document import json_data, option_value, toml_data
from polystate.formats.model_file import inapplicable, model_from_keys
from polystate.formats.source import Source, read_source, unknown_format
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.tables import Tables
from polystate.formats.text import composed, decoded
from polystate.model.collector import collector_paused
from polystate.model.model import Model
from polystate.model.slips import notify_of_percent, notify_of_slips


def read_model(
    paths: Sequence[object],
    *,
    sources: object = None,
    sinks: object = None,
    terminals: object = None,
    demand: object = None,
    undirected: bool = False,
    capacity: object = None,
    availability: object = None,
    top: str | None = None,
    ignore_columns: Sequence[str] = (),
    headings: Mapping[str, str] | None = None,
    cases: object = None,
    settings: Mapping[str, object] | None = None,
) -> Model:
    """The model in a model file, a table of arcs, a graph, or some Open-PSA files.

    A mapping may stand for a model file, and a data frame for a table. The options complete a table
    or a graph, and replace the keys of a model file. Raises `ModelError`, also for an option that
    does not apply.
    """
    data = dict(paths[0]) if len(paths) == 1 and isinstance(paths[0], Mapping) else None
    files = _sources(paths) if data is None else []
    source = files[0] if files else None
    file = source.file if source else None
    # The files that a piped model names are looked for in the current folder.
    folder = os.path.dirname(file) if file and os.path.isfile(file) and file[:5] != "/dev/" else ""
    tables = Tables(folder, Headings())
    with located(file=file), collector_paused():
        tables.headings.ignore(ignore_columns)
        tables.headings.name(headings or {})
        ends = {"sources": sources, "sinks": sinks, "terminals": terminals}
        network = _network_keys(ends, capacity, availability, undirected=undirected)
        if top is not None and (source is None or source.kind != "open-psa"):
            raise ModelError("top applies only to an Open-PSA fault tree. Leave it out.")
        keys = schema.ModelFile({})
        if source is None or source.kind in ("toml", "json"):
            keys = schema.model_keys(_data(source) if source else data)
            model = replace(model_from_keys(keys, tables, network), file=file)
        elif source.kind == "open-psa":
            model = _fault_tree(files, network, top)
        else:
            model = replace(_bare_network(source, network, tables.headings), file=file)
        model = _with_crews_cases_and_design(model, keys, tables, cases)
        tables.headings.check_met(file, ignoring_is_option=bool(ignore_columns))
        model = replace(model, time_unit=tables.headings.time_unit or model.time_unit)
        if settings:
            from polystate.model.changes.amending import amended

            with located("set"):
                model = amended(model, settings)
        if demand is not None:
            model = model.with_demand(demand)
            notify_of_percent(demand, model)
        notify_of_slips(model)
    return model


def _sources(paths: Sequence[object]) -> list[Source]:
    if not paths:
        raise ModelError("no file is named. Name a model file, a table, a graph or a fault tree.")
    files = [read_source(path) for path in paths]
    for source in files:
        if source.kind == "open-psa" and source.is_foreign:
            raise unknown_format(source.file)
        if len(files) > 1 and source.kind != "open-psa":
            problem = "only Open-PSA files make a model together. Name one file."
            raise ModelError(problem, file=source.file)
    return files


def _network_keys(
    ends: Mapping[str, object], capacity: object, availability: object, *, undirected: bool
) -> dict[str, Any]:
    """The options that are given, as the keys of a network's [system]."""
    keys = {"capacity": capacity, "availability": availability, **ends}
    keys["directed"] = False if undirected else None
    keys = {key: value for key, value in keys.items() if value is not None}
    if not keys:
        return keys
    from polystate.formats.draft import names_in, relabelled

    if "capacity" in keys:
        with located("capacity"):
            keys["capacity"] = option_value(capacity)
    for key in keys.keys() & ends.keys():
        nodes = list(given) if isinstance(given := keys[key], Iterator) else given
        # Accents are composed, as those of every file are.
        keys[key] = relabelled(nodes, {n: composed(n) for n in names_in(nodes) if composed(n) != n})
    return keys


def _data(source: Source) -> object:
    try:
        text = decoded(source.content, source.file)
        return json_data(text) if source.kind == "json" else toml_data(text)
    except ModelError:
        if source.is_foreign:
            raise unknown_format() from None
        raise


def _with_crews_cases_and_design(
    model: Model, keys: schema.ModelFile, tables: Tables, cases: object
) -> Model:
    """With the cases that are given or else the file's, and with the file's design."""
    if cases is not None or keys.cases is not None:
        from polystate.formats.cases import with_cases

        here = replace(tables, folder="")
        model = (
            with_cases(model, keys.cases, tables)
            if cases is None
            else with_cases(model, cases, here)
        )
    if keys.design is not None:
        from polystate.formats.design import with_design

        model = with_design(model, keys.design, tables)
    return model


def _bare_network(source: Source, keys: Mapping[str, Any], headings: Headings) -> Model:
    from polystate.formats.draft import Draft
    from polystate.formats.network_file import with_arcs_from

    if "sinks" in keys and "terminals" in keys:
        raise ModelError(
            f"{option('sinks')} asks for a flow, and {option('terminals')} for connectivity. "
            "Choose one."
        )
    draft = Draft(
        (),
        keys.get("sources"),
        keys.get("sinks", keys.get("terminals")),
        directed=keys.get("directed"),
        capacity=keys.get("capacity"),
        question="connectivity" if "terminals" in keys else "network",
        availability=keys.get("availability"),
    )
    draft = with_arcs_from(source, draft, headings)
    arcs = draft.arcs
    if "terminals" not in keys:
        if "sources" not in keys or "sinks" not in keys:
            nodes = dict.fromkeys(end for arc in arcs for end in (arc.tail, arc.head))
            raise ModelError(
                "a table or a graph does not say where the flow starts and ends. "
                f"Give {option('sources')} and {option('sinks')}, or for connectivity "
                f"{option('terminals', 'all')}. The nodes are {listed(nodes)}."
            )
        if found := [k for k in ("cost", "loss") if any(getattr(a, k) is not None for a in arcs)]:
            raise ModelError(
                f"it has {' and '.join(found)}, which only a delivery network takes into account. "
                f'For that, write a model file with type = "delivery" and arcs = '
                f'"{os.path.basename(source.file)}". For plain maximum flow, add '
                f"{option('ignore_columns', found)}."
            )
    draft.check_options(keys)
    if "directed" in keys and any(arc.directed for arc in arcs):
        notify(f"{source.file}: the arcs that say that they are directed stay directed.")
    return draft.model()


def _fault_tree(files: Sequence[Source], network: Mapping[str, Any], top: str | None) -> Model:
    from polystate.formats.openpsa.reader import read_fault_tree

    for key in network:
        raise inapplicable(key)
    return read_fault_tree(files, top=top)
