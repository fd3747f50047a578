"""A graph as its file or NetworkX has it, and its edges and nodes as tables."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from polystate.errors import ModelError, listed, option, shown
from polystate.formats.capacities import lacks_size
from polystate.formats.draft import Draft, names_in
from polystate.formats.source import told
from polystate.formats.tabular.cells import Held, Stored, trimmed
from polystate.formats.tabular.columns import ARC, EDGE_KEYS, LAW, NODE_KEYS, TEXTUAL, Claim, claim
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.layouts import arcs_in, nodes_in
from polystate.formats.tabular.strays import without_strays
from polystate.formats.tabular.table import Row, Table
from polystate.formats.text import composed
from polystate.model.component import Component
from polystate.model.jargon import key_cure, letters, speaks_of_chance, spelling, split_unit

_FLOAT = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_NAN = ("nan", "NaN", "NAN")
_COORDINATES = (("longitude", "latitude"), ("lon", "lat"), ("x", "y"))


@dataclass(slots=True)
class Node:
    """A node, with its attributes as cells."""

    id: str
    label: str
    attributes: Mapping[str, str]
    place: str


@dataclass(slots=True)
class Edge:
    """An edge between two ids, with its attributes as cells. A drawn one may lack an arrowhead."""

    source: str
    target: str
    attributes: Mapping[str, str]
    place: str
    headless: bool = False


@dataclass(frozen=True)
class Graph:
    """Nodes and edges in their order. `directed` is None if the file does not say."""

    file: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    directed: bool | None


def cell_in(text: str) -> str:
    """The cell for an attribute in a graph file, whose numbers have a decimal point."""
    text = _clean(text)
    return Stored(text) if _FLOAT.fullmatch(text) else text


def with_graph(draft: Draft, graph: Graph, headings: Headings) -> Draft:
    """The network with a graph's edges as its arcs, and the laws of the graph's nodes."""
    if not graph.edges:
        raise ModelError("the graph has no edges. Add at least one.", file=graph.file or None)
    names, aliases = _node_names(graph)
    draft = draft.relabelled(aliases | _other_names(graph, names, aliases, draft.named_nodes()))
    expected = {*draft.expected_names(), *names.values()}
    edges = _edge_table(graph, names, headings)
    edges = without_strays(edges, expected, has_deadline=draft.deadline is not None)
    _check_small_sizes(edges)
    arcs = arcs_in(edges, headings, expected)
    headless = next((edge for edge in graph.edges if edge.headless), None)
    if headless and graph.directed and draft.directed is None:
        told(
            graph.file,
            f"{headless.place} is drawn without an arrowhead, but the file makes it one-way. If "
            f"the lines go both ways, give {option('undirected', True)}.",
        )
    expected.update(arc.name for arc in arcs if arc.name)
    laws = _node_laws(graph, names, headings, set(names_in(draft.nodes)), expected)
    return replace(
        draft,
        arcs=arcs,
        directed=graph.directed if draft.directed is None else draft.directed,
        nodes={**laws, **draft.nodes},
        isolated=list(names.values()),
        aliases=_unambiguous_names(graph, names) | aliases,
        positions={names[node.id]: place for node in graph.nodes if (place := _position(node))},
    )


def _position(node: Node) -> tuple[float, float] | None:
    cells = {name.lower(): cell for name, cell in node.attributes.items()}
    pairs = [(cells.get(x), cells.get(y)) for x, y in _COORDINATES]
    for pair in (*pairs, getattr(cells.get("pos"), "value", ())):
        with suppress(TypeError, ValueError):
            x, y = map(float, pair)  # type: ignore[arg-type]
            if math.isfinite(x + y):
                return x, y
    return None


def _node_names(graph: Graph) -> tuple[dict[str, str], dict[str, str]]:
    """Each id's name, and the labels that may stand for a name where the names are the ids."""
    labels: dict[str, str] = {}
    for node in graph.nodes:
        if node.id in labels:
            problem = f"two nodes have the id {shown(node.id)}. Give each its own."
            raise ModelError(problem, node.place, graph.file)
        labels[node.id] = _clean(node.label) if graph.file else node.label
    uses = Counter(labels.values())
    if len(uses) == len(labels) and "" not in uses:
        return labels, {}
    if any(uses):
        repeated = next((label for label in uses if label and uses[label] > 1), None)
        reason = f"several are labelled {shown(repeated)}" if repeated else "some have no label"
        told(graph.file, f"nodes go by their ids, since {reason}.")
    names = {id_: _clean(id_) for id_ in labels}
    unique = {label: names[id_] for id_, label in labels.items() if uses[label] == 1}
    return names, {label: name for label, name in unique.items() if label not in labels}


def _other_names(
    graph: Graph, names: Mapping[str, str], aliases: Mapping[str, str], words: Collection[str]
) -> dict[str, str]:
    """The nodes that some of the user's words stand for by their attribute `name`."""
    bearers = _bearers(graph, names, words)
    known = {**{name: name for name in names.values()}, **aliases}
    found = {}
    for word in words:
        nodes = bearers.get(word, [])
        if word in known:
            if nodes and known[word] not in nodes:
                told(
                    graph.file,
                    f"{shown(word)} was taken for the node with that id or label. It is also the "
                    f"name of the node {shown(nodes[0])}: write that if you mean it.",
                )
        elif len(nodes) > 1:
            problem = f"several nodes have the name {shown(word)}. Use one of: {listed(nodes)}."
            raise ModelError(problem, file=graph.file or None)
        elif nodes:
            found[word] = nodes[0]
    return found


def _unambiguous_names(graph: Graph, names: Mapping[str, str]) -> dict[str, str]:
    """The node of each attribute `name` that can stand for no other."""
    taken = set(names.values())
    bearers = _bearers(graph, names, ()).items()
    return {word: nodes[0] for word, nodes in bearers if len(nodes) == 1 and word not in taken}


def _bearers(
    graph: Graph, names: Mapping[str, str], words: Collection[str]
) -> dict[str, list[str]]:
    """The nodes that have each attribute `name`. 3.0 is 3, unless it is one of the `words`."""
    bearers: dict[str, list[str]] = {}
    for node in graph.nodes:
        for attribute, cell in node.attributes.items():
            if cell and attribute.lower() == "name":
                word = str(cell) if cell in words else cell.removesuffix(".0")
                bearers.setdefault(word, []).append(names[node.id])
    return bearers


def _check_small_sizes(edges: Table) -> None:
    """Alone, a capacity below 1 is a probability, so say where a law beside it makes it a size."""
    laws = [key for key in LAW if key in edges.columns and key != "availability"]
    for row in edges.rows if laws else ():
        size = edges.cell(row, "capacity")
        law = next((key for key in laws if edges.cell(row, key)), None)
        if law and type(size) is Stored and 0 < float(size) < 1:
            edges.notify(f"{row.place}: beside {law}, {size} is the size, and no probability.")
            return


def _edge_table(graph: Graph, names: Mapping[str, str], headings: Headings) -> Table:
    table = _table(graph.file, "edges", graph.edges, EDGE_KEYS, headings, ("from", "to"))
    for edge, row in zip(graph.edges, table.rows, strict=True):
        for end in (edge.source, edge.target):
            if end not in names:
                problem = f"no node has the id {shown(end)}. Declare it, or correct the edge."
                raise ModelError(problem, edge.place, graph.file)
        assert isinstance(row.cells, list)
        row.cells[:2] = names[edge.source], names[edge.target]
    return table


def _node_laws(
    graph: Graph,
    names: Mapping[str, str],
    headings: Headings,
    given: Collection[object],
    expected: Collection[str],
) -> dict[object, object]:
    """The nodes that have a law, but for those of which the user has `given` one."""
    nodes = [node for node in graph.nodes if node.attributes and names[node.id] not in given]
    table = _table(graph.file, "nodes", nodes, NODE_KEYS, headings)
    table = without_strays(table, expected, has_deadline=False)
    laws: dict[object, object] = {}
    lawless = []
    for node, (law, required) in zip(nodes, nodes_in(table, headings), strict=True):
        keys = dict(law) if isinstance(law, dict) else {}
        if lacks_size(keys):
            keys["capacity"] = math.inf
        if required:
            keys["requires"] = required
        if keys or isinstance(law, Component):
            laws[names[node.id]] = keys or law
        if not isinstance(law, dict | Component | None) and law is not math.inf:
            lawless.append(names[node.id])
    if lawless:
        told(
            graph.file,
            f"the capacity of the node {listed(lawless, 3)} is ignored, since it has no law. Give "
            "the node an availability (1 if it never fails).",
        )
    return laws


def _table(
    file: str,
    what: str,
    items: Sequence[Node | Edge],
    known: Collection[str],
    headings: Headings,
    first: Sequence[str] = (),
) -> Table:
    """A row for each node or edge, with a column for each key that some attribute stands for."""
    attributes = dict.fromkeys(name for item in items for name in item.attributes)
    # In a file, a lifetime is a number of years, and no distribution.
    if not any(isinstance(item.attributes.get("lifetime"), Held) for item in items):
        known = [key for key in known if key != "lifetime"]
    used = _used(file, what, attributes, known, headings)
    header = {key: key for key in first} | {key: name for name, key in reversed(used.items())}
    columns = {key: i for i, key in enumerate(header)}
    rows = []
    for item in items:
        cells = [""] * len(columns)
        for attribute, cell in item.attributes.items():
            if cell and (key := used.get(attribute)) and cell not in _NAN:
                if cells[columns[key]]:
                    raise ModelError(f"{key} is given twice. Give it once.", item.place, file)
                cells[columns[key]] = cell
        rows.append(Row(item.place, cells))
    return Table(file, Row(f"the {what}", list(header.values())), columns, rows, TEXTUAL)


def _used(
    file: str, what: str, attributes: Collection[str], known: Collection[str], headings: Headings
) -> dict[str, str]:
    """The key of each attribute that is read. A note tells of near misses."""
    claims = {name: claim(name, known, headings) for name in attributes}
    if not file:
        # Python's keys are exact, and a flow through edges that have a Cost has always been solved.
        claims |= {n: (None, r) for n, (key, r) in claims.items() if key in ARC[:6] and n != key}
    keys = {key for key, _ in claims.values()}
    used, best = {}, dict(sorted(claims.values(), key=lambda one: -one[1]))
    for name, (key, rank) in claims.items():
        headings.meet(name, key)
        # Drawings have shapes, and counts are of traffic.
        other_sense = rank != Claim.NAMED and (
            spelling(name) in ("shape", "scale", "component")
            or (key == "count" and not keys & {"running", "crews"})
        )
        if headings.ignores(name):
            continue
        if key and rank == best[key] and not other_sense:
            used[name] = key
        elif key and not other_sense:
            told(
                file, f"the {what}' attribute {shown(name)} is ignored, since another gives {key}."
            )
        elif key == "shape" and "scale" in keys:
            told(file, f"the {what}' shape and scale are ignored. Did you mean weibull_shape?")
        elif not key and _is_near_miss(name, known):
            told(file, f"the {what}' attribute {shown(name)} is ignored. {key_cure(name, known)}")
    return used


def _is_near_miss(attribute: str, known: Collection[str]) -> bool:
    from difflib import get_close_matches

    word = letters(split_unit(attribute)[0])[:50]
    long_keys = [letters(key) for key in known if key in ("capacity", *LAW) and len(key) > 7]
    is_key = word in ("cost", "loss", "directed") and word in known
    return is_key or speaks_of_chance(attribute) or bool(get_close_matches(word, long_keys, 1, 0.8))


def _clean(text: str) -> str:
    return trimmed(text if text.isascii() else composed(text))
