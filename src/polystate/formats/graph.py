"""A graph as its file has it, and its edges as a table of arcs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from polystate.errors import ModelError, notify, shown
from polystate.formats.cells import Stored, is_number, trimmed
from polystate.formats.headings import Headings
from polystate.formats.layouts import EDGE_KEYS, TEXTUAL
from polystate.formats.table import Row, Table
from polystate.formats.text import composed
from polystate.model.jargon import spelling


@dataclass(frozen=True, slots=True)
class Node:
    """A node, and the line where it is declared."""

    id: str
    label: str
    line: int


@dataclass(frozen=True, slots=True)
class Edge:
    """An edge between two ids, with its attributes as text."""

    source: str
    target: str
    attributes: Mapping[str, str]
    line: int


@dataclass(frozen=True)
class Graph:
    """Nodes and edges in the order of the file. `directed` is None if the file does not say."""

    file: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    directed: bool | None


def node_names(graph: Graph) -> tuple[dict[str, str], dict[str, str]]:
    """Each id's name, and the labels that may stand for a name where the names are the ids."""
    labels: dict[str, str] = {}
    for node in graph.nodes:
        if node.id in labels:
            problem = f"two nodes have the id {shown(node.id)}. Give each its own."
            raise ModelError(problem, f"line {node.line}", graph.file)
        labels[node.id] = _clean(node.label)
    uses = Counter(labels.values())
    if len(uses) == len(labels) and "" not in uses:
        return labels, {}
    if any(uses):
        repeated = next((label for label in uses if label and uses[label] > 1), None)
        reason = f"several are labelled {shown(repeated)}" if repeated else "some have no label"
        notify(f"{graph.file}: nodes go by their ids, since {reason}.")
    names = {id_: _clean(id_) for id_ in labels}
    unique = {label: names[id_] for id_, label in labels.items() if uses[label] == 1}
    return names, {label: name for label, name in unique.items() if label not in labels}


def edge_table(graph: Graph, names: Mapping[str, str], headings: Headings) -> Table:
    """A row for each edge, with a column for each attribute that is a key of an arc."""
    if not graph.edges:
        raise ModelError("the graph has no edges. Add at least one.", file=graph.file)
    attributes = dict.fromkeys(name for edge in graph.edges for name in edge.attributes)
    used = {
        a: spelling(a) for a in attributes if not headings.covers(a) and spelling(a) in EDGE_KEYS
    }
    columns = {key: i for i, key in enumerate(dict.fromkeys(("from", "to", *used.values())))}
    rows = []
    for number, edge in enumerate(graph.edges, 1):
        place = f"edge {number}, line {edge.line}"
        for end in (edge.source, edge.target):
            if end not in names:
                problem = f"no node has the id {shown(end)}. Declare it, or correct the edge."
                raise ModelError(problem, place, graph.file)
        cells = [names[edge.source], names[edge.target]] + [""] * (len(columns) - 2)
        for attribute in used.keys() & edge.attributes.keys():
            key, text = used[attribute], _clean(edge.attributes[attribute])
            if cells[columns[key]]:
                raise ModelError(f"{key} is given twice. Give it once.", place, graph.file)
            cells[columns[key]] = Stored(text) if is_number(text) and "," not in text else text
        rows.append(Row(place, cells))
    return Table(graph.file, Row("attributes", list(columns)), columns, rows, TEXTUAL)


def _clean(text: str) -> str:
    return trimmed(composed(text))
