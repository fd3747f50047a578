"""Graphs in GraphML, with their edges in the order and direction in which they were written."""

import re
from typing import Any

from lxml import etree

from polystate.errors import ModelError, located, shown
from polystate.formats.graphs.graph import Edge, Graph, Node, cell_in
from polystate.formats.text import decoded, unicode_encoding

_DECLARATION = r"\A\s*<\?xml[^>]*\?>"
_NO_ENTITIES = "XML entities are not expanded. Write their text in their place."
_DIRECTED = {"directed": True, "undirected": False, None: None}


def read_graphml(content: bytes, file: str) -> Graph:
    """The graph in a GraphML file. Nested graphs are part of the one that holds them."""
    with located(file=file):
        root = _root(content, file)
        graphs = root.findall("{*}graph")
        if len(graphs) != 1:
            raise ModelError(f"it holds {len(graphs)} graphs. Keep one <graph> in the file.")
        for unsupported in root.iter("{*}hyperedge", "{*}locator"):
            tag = etree.QName(unsupported).localname
            raise _error(unsupported, f"<{tag}> is not supported. Write plain nodes and edges.")
        keys = _Keys(root)
        nodes = [_node(node, keys) for node in graphs[0].iter("{*}node")]
        numbered = enumerate(graphs[0].iter("{*}edge"), 1)
        edges = [_edge(edge, number, keys, graphs[0]) for number, edge in numbered]
        return Graph(file, nodes, edges, _edge_default(graphs[0]))


class _Keys:
    """The attributes that a file declares, with their defaults."""

    def __init__(self, root: Any) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        for key in root.iterfind("{*}key"):
            name = self._names[_needed(key, "id")] = key.get("attr.name") or key.get("id")
            for kind, defaults in self._defaults.items():
                if key.get("for", "all") in (kind, "all") and (text := key.findtext("{*}default")):
                    defaults[name] = cell_in(text)

    def attributes(self, element: Any, kind: str) -> dict[str, str]:
        given: dict[str, str] = {}
        for data in element.iterchildren("{*}data"):
            key = _needed(data, "key")
            name = self._names.get(key, key)
            if name in given:
                raise _error(data, f"{shown(name)} is given twice. Give it once.")
            given[name] = cell_in(data.text or "")
        return self._defaults[kind] | given


def _root(content: bytes, file: str) -> Any:
    # Editors change a file's encoding and leave its declaration, so a mark counts for more.
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*.(?!utf)", content, re.IGNORECASE)
    if unicode_encoding(content) or not declared:
        text = decoded(content, file)
        content = re.sub(_DECLARATION, lambda old: "\n" * old[0].count("\n"), text).encode()
    if b"<!ENTITY" in content:
        raise ModelError(_NO_ENTITIES)
    parser: Any = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root: Any = etree.fromstring(content.lstrip() if declared else content, parser)
    except etree.XMLSyntaxError as error:
        reason = re.sub(r",? line \d+, column \d+.*", "", str(error), flags=re.DOTALL).strip()
        place = f"line {error.lineno}, column {error.offset}"
        raise ModelError(f"this is not valid XML: {reason[:200]}. Correct it.", place) from None
    # One that an outside DTD might declare is only logged, and dropped from an attribute.
    if any("ENTITY" in entry.type_name for entry in parser.error_log):
        raise ModelError(_NO_ENTITIES)
    if root.tag.rpartition("}")[2] != "graphml":
        raise ModelError("its root is not <graphml>. Check the file's name and suffix.")
    return root


def _node(node: Any, keys: _Keys) -> Node:
    attributes = keys.attributes(node, "node")
    label = {name.lower(): text for name, text in attributes.items()}.get("label")
    # yEd keeps a node's label and its place, with y running down, among its graphics.
    if (box := node.find("{*}data//{*}Geometry")) is not None:
        y = box.get("y", "")
        attributes = {"x": box.get("x", ""), "y": f"-{y}".removeprefix("--")} | attributes
    label = label or node.findtext("{*}data//{*}NodeLabel") or ""
    return Node(_needed(node, "id"), str(label), attributes, f"line {node.sourceline}")


def _edge(edge: Any, number: int, keys: _Keys, top: Any) -> Edge:
    attributes = keys.attributes(edge, "edge")
    nested = edge.getparent()
    if edge.get("directed") is not None:
        attributes["directed"] = edge.get("directed")
    elif nested is not top and _edge_default(nested) not in (None, _edge_default(top)):
        attributes.setdefault("directed", str(_edge_default(nested)))
    arrows = edge.find("{*}data//{*}Arrows")
    headless = arrows is not None and arrows.get("target") == "none"
    place = f"edge {number}, line {edge.sourceline}"
    return Edge(_needed(edge, "source"), _needed(edge, "target"), attributes, place, headless)


def _edge_default(graph: Any) -> bool | None:
    word = graph.get("edgedefault")
    word = word and word.strip().lower()
    if word not in _DIRECTED:
        raise _error(graph, f"edgedefault is {shown(word)}. Write directed or undirected.")
    return _DIRECTED[word]


def _needed(element: Any, attribute: str) -> str:
    value: str = element.get(attribute, "").strip()
    if not value:
        raise _error(element, f"<{element.tag.rpartition('}')[2]}> has no {attribute}. Add one.")
    return value


def _error(element: Any, problem: str) -> ModelError:
    return ModelError(problem, f"line {element.sourceline}")
