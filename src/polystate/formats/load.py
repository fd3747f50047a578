"""The front door for files: pick the reader, and apply the options."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from polystate.errors import ModelError, listed, located, notify, option
from polystate.formats.capacities import capacity_option, check_capacities
from polystate.formats.document import json_data, toml_data
from polystate.formats.headings import Headings
from polystate.formats.nodes import names_in, relabelled
from polystate.formats.source import Source, read_source
from polystate.formats.text import composed, decoded
from polystate.model.model import Model
from polystate.model.networks import WrittenNetwork, network_model


def read_model(
    paths: Sequence[object],
    *,
    sources: object = None,
    sinks: object = None,
    demand: object = None,
    undirected: bool = False,
    capacity: object = None,
    top: str | None = None,
    ignore_columns: Sequence[str] = (),
) -> Model:
    """The model in a model file, a table of arcs, a graph, or some Open-PSA files.

    `sources`, `sinks`, `undirected` and `capacity` complete a table or a graph, and replace the
    keys of a network's model file. Raises `ModelError`, also for an option that does not apply.
    """
    if not paths:
        raise ModelError("no file is named. Name a model file, a table, a graph or a fault tree.")
    files = [read_source(path) for path in paths]
    source = files[0]
    for other in files:
        if len(files) > 1 and other.kind != "open-psa":
            problem = "only Open-PSA files make a model together. Name one file."
            raise ModelError(problem, file=other.file)
    headings = Headings()
    headings.ignore(ignore_columns)
    with located(file=source.file), _collector_paused():
        keys = {"sources": _as_in_files(sources), "sinks": _as_in_files(sinks)}
        keys["capacity"] = capacity_option(capacity)
        keys["directed"] = False if undirected else None
        network = {key: value for key, value in keys.items() if value is not None}
        if source.kind == "open-psa":
            model = _fault_tree(files, network, top)
        elif top is not None:
            raise ModelError("top applies only to an Open-PSA fault tree. Leave it out.")
        elif source.kind in ("toml", "json"):
            model = _model_file(source, network, headings)
        else:
            model = _bare_network(source, network, headings)
        if ignore_columns and not headings.consulted:
            raise ModelError("ignore_columns applies only to tables and graphs. Leave it out.")
        if unmet := headings.unmet():
            notify(
                f"{source.file}: ignore_columns lists {listed(unmet)}, which no column is called."
            )
        return model if demand is None else model.with_demand(demand)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many lasting objects, which Python would search for cycles again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _as_in_files(nodes: object) -> object:
    """Nodes with their accents composed, as those of every file are."""
    if isinstance(nodes, Iterator):
        nodes = list(nodes)
    return relabelled(nodes, {n: composed(n) for n in names_in(nodes) if composed(n) != n})


def _model_file(source: Source, network: Mapping[str, Any], headings: Headings) -> Model:
    from polystate.formats.model_file import model_from_data

    text = decoded(source.content, source.file)
    data = json_data(text) if source.kind == "json" else toml_data(text)
    return model_from_data(data, source.file, network, headings)


def _bare_network(source: Source, keys: Mapping[str, Any], headings: Headings) -> Model:
    from polystate.formats.network_file import with_arcs_from

    written = WrittenNetwork(
        (), keys.get("sources"), keys.get("sinks"), capacity=keys.get("capacity")
    )
    written = with_arcs_from(source, written, headings, directed=keys.get("directed"))
    if "sources" not in keys or "sinks" not in keys:
        nodes = dict.fromkeys(end for arc in written.arcs for end in (arc.tail, arc.head))
        raise ModelError(
            "a table or a graph does not say where the flow starts and ends. "
            f"Give {option('sources')} and {option('sinks')}. The nodes are {listed(nodes)}."
        )
    _check_is_flow(written, source)
    check_capacities(written, (), default_is_option="capacity" in keys)
    if "directed" in keys and any(arc.directed for arc in written.arcs):
        notify(f"{source.file}: the arcs that say that they are directed stay directed.")
    for arc in written.arcs:
        if arc.capacity is None and "capacity" not in keys:
            problem = (
                "the arc has no capacity. Give it one, or a default such as "
                f"{option('capacity', 0.95)}."
            )
            raise ModelError(problem, arc.place, arc.file)
    return replace(network_model(written), file=source.file)


def _check_is_flow(written: WrittenNetwork, source: Source) -> None:
    arcs = written.arcs
    if keys := [k for k in ("cost", "loss") if any(getattr(arc, k) is not None for arc in arcs)]:
        raise ModelError(
            f"it has {' and '.join(keys)}, which only a delivery network takes into account. "
            f'For that, write a model file with type = "delivery" and arcs = '
            f'"{os.path.basename(source.file)}". For plain maximum flow, add '
            f"{option('ignore_columns', keys)}."
        )


def _fault_tree(files: Sequence[Source], network: Mapping[str, Any], top: str | None) -> Model:
    from polystate.formats.openpsa.reader import read_fault_tree

    for key in network:
        option = "undirected" if key == "directed" else key
        raise ModelError(f"{option} applies only to a network. Leave it out.")
    return read_fault_tree(files, top=top)
