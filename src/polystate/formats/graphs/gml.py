"""Graphs in GML.

NetworkX refuses the Internet Topology Zoo's repeated links and labels, and forgets the order and
direction in which edges were written, so the few rules of the format are read here.
"""

import html
import re
from dataclasses import dataclass
from typing import TypeAlias

from polystate.errors import ModelError, located, shown
from polystate.formats.document import MAX_DEPTH
from polystate.formats.graphs.graph import Edge, Graph, Node, cell_in
from polystate.formats.tabular import cells

_TOKEN = re.compile(r'(?:\s|\#.*)*+(?:("[^"]*")|([^\s\[\]"]+)|(.)|\Z)')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_LIST_START = "_networkx_list_start"
_ENTITY = re.compile(r"&#?\w{1,10};")


@dataclass(slots=True)
class _Block:
    """The pairs of a key and a value between two brackets."""

    line: int
    pairs: "list[tuple[str, _Value]]"

    def blocks(self, key: str) -> "list[_Block]":
        return [v for k, v in self.pairs if k.lower() == key and isinstance(v, _Block)]

    def text(self, key: str, *, needed: bool = False) -> str:
        found = [v for k, v in self.pairs if k.lower() == key and isinstance(v, str)]
        if len(found) > 1 or (needed and not any(found)):
            raise ModelError(f"this block needs one {key}. Give it once.", f"line {self.line}")
        return found[0] if found else ""


_Value: TypeAlias = str | _Block


def read_gml(text: str, file: str) -> Graph:
    """The graph in a GML text. As the format says, it is undirected unless it has `directed 1`."""
    with located(file=file):
        graphs = _parsed(text).blocks("graph")
        if len(graphs) != 1:
            raise ModelError(f"it holds {len(graphs)} graphs. Keep one graph [ … ] in the file.")
        (graph,) = graphs
        nodes = [_node(node) for node in graph.blocks("node")]
        edges = [_edge(edge, number) for number, edge in enumerate(graph.blocks("edge"), 1)]
        with located("directed"):
            directed = cells.truth(graph.text("directed") or "0")
    return Graph(file, nodes, edges, directed)


def _node(block: _Block) -> Node:
    attributes = _cells(block)
    for drawing in block.blocks("graphics"):
        attributes = {k: v for k, v in _cells(drawing).items() if k in ("x", "y")} | attributes
    id_, label = block.text("id", needed=True), block.text("label")
    return Node(id_, label, attributes, f"line {block.line}")


def _edge(block: _Block, number: int) -> Edge:
    source, target = (block.text(end, needed=True) for end in ("source", "target"))
    headless = any(map(_is_headless, block.blocks("graphics")))
    return Edge(source, target, _cells(block), f"edge {number}, line {block.line}", headless)


def _is_headless(drawing: _Block) -> bool:
    """yEd always gives a line its fill, and names an arrowhead only if there is one."""
    drawn = _attributes(drawing)
    unsaid = "none" if "fill" in drawn and "type" not in drawn else "last"
    return drawn.get("targetArrow", drawn.get("arrow", unsaid)) == "none"


def _cells(block: _Block) -> dict[str, str]:
    return {key: cell_in(text) for key, text in _attributes(block).items()}


def _attributes(block: _Block) -> dict[str, str]:
    """A block's values as text: in TOML for an inner block, and for the list of a repeated key."""
    values: dict[str, list[str]] = {}
    for key, value in block.pairs:
        if isinstance(value, _Block):
            value = "{" + ", ".join(f"{k} = {v}" for k, v in _attributes(value).items()) + "}"
        values.setdefault(key, []).append(value)
    return {
        key: v[0] if len(v) == 1 else f"[{', '.join(item for item in v if item != _LIST_START)}]"
        for key, v in values.items()
    }


def _parsed(text: str) -> _Block:
    opened = [_Block(1, [])]
    key: str | None = None
    line, counted = 1, 0
    for match in _TOKEN.finditer(text):
        string, word, sign = match.groups()
        if match.lastindex is None:
            break
        start = match.start(match.lastindex)
        line, counted = line + text.count("\n", counted, start), start
        if key is None and word and _KEY.fullmatch(word):
            key = word
        elif key is None and sign == "]" and len(opened) > 1:
            opened.pop()
        elif key is not None and sign == "[":
            block = _Block(line, [])
            opened[-1].pairs.append((key, block))
            opened.append(block)
            key = None
        elif key is not None and not sign:
            value = word or _ENTITY.sub(lambda entity: html.unescape(entity[0]), string[1:-1])
            opened[-1].pairs.append((key, value))
            key = None
        else:
            wanted = "a key" if key is None else f"the value of {key}"
            raise ModelError(
                f"this is not valid GML: {shown(match[match.lastindex])} stands where {wanted} "
                "belongs. Check the quotes and brackets before it.",
                f"line {line}",
            )
        if len(opened) > MAX_DEPTH:
            problem = f"blocks nest more than {MAX_DEPTH} deep. Flatten them."
            raise ModelError(problem, f"line {line}")
    if key is not None or len(opened) > 1:
        problem = "the file ends before this block does. Add the ], or fetch the whole file."
        raise ModelError(problem, f"line {opened[-1].line}")
    return opened[0]
