"""A system's decision diagram as named nodes and labelled edges, and as Graphviz DOT."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

from polystate.analysis.description import DecisionDiagram
from polystate.errors import LimitError, option
from polystate.model.numbers import number_text
from polystate.notation.forms import axis_of
from polystate.render.text.terminal import cell_text

if TYPE_CHECKING:
    from markupsafe import Markup

_MOST_NODES = 100_000
_CURE = f"Fix some components with {option('given()')}."
_LONGEST_STRING = 2000
"""Graphviz refuses a quoted string of more than 16,384 bytes."""


@dataclass(frozen=True)
class Branch:
    """From one node to another, for the values that the label names."""

    tail: int
    head: int
    label: str
    worst: bool
    """Whether it is for the component's worst value alone."""


@dataclass(frozen=True)
class Nodes:
    """The root is node 0, and ranks never fall. The last rank holds the outcomes, worst first."""

    names: Sequence[str]
    ranks: Sequence[int]
    branches: Sequence[Branch]

    def is_outcome(self, node: int) -> bool:
        return self.ranks[node] == self.ranks[-1]


def diagram_nodes(result: DecisionDiagram, most: int, cure: str) -> Nodes:
    """Raises `LimitError` if the diagram has more than `most` nodes."""
    if result.size > most:
        raise LimitError(f"the diagram has {result.size:,} nodes, more than {most:,}", cure=cure)
    model, diagram, outcomes = result.model, result.diagram, list(result.values)
    inner = sorted(range(diagram.outcomes, diagram.size), key=diagram.level)
    places = {node: place for place, node in enumerate(inner + outcomes)}
    names, ranks, branches = [], [], []
    for rank, (level, nodes) in enumerate(groupby(inner, diagram.level)):
        axis = axis_of(model.components[diagram.variables[level]])
        for node in nodes:
            names.append(axis.name)
            ranks.append(rank)
            leading: dict[int, int] = defaultdict(int)
            for state, child in enumerate(diagram.children(node)):
                leading[child] |= 1 << state
            for child, states in leading.items():
                label = axis.text(states)[len(axis.symbol) + 1 : -1]
                label = label.replace(">=", "≥").replace("!=", "≠")
                branches.append(Branch(places[node], places[child], label, states == 1))
    words = {outcome: number_text(value) for outcome, value in result.values.items()}
    if model.two_valued:
        words = {0: result.words.failure, 1: result.words.success}
    ranks += [ranks[-1] + 1 if ranks else 0] * len(outcomes)
    return Nodes(names + [words[outcome] for outcome in outcomes], ranks, branches)


def fields(result: DecisionDiagram) -> dict[str, object]:
    nodes = diagram_nodes(result, _MOST_NODES, _CURE)
    edges = [{"from": b.tail, "to": b.head, "values": b.label} for b in nodes.branches]
    return {"order": result.order, "nodes": nodes.names, "edges": edges}


def html(result: DecisionDiagram) -> "Markup | None":
    from polystate.render.plots.diagram import DiagramPicture
    from polystate.render.plots.figures import framed

    try:
        return framed(DiagramPicture(result).alone, "The decision diagram")
    except LimitError:
        return None


def text(result: DecisionDiagram) -> str:
    """In DOT. Outcomes are boxes, and the edge for a component's worst value is dashed."""
    nodes = diagram_nodes(result, _MOST_NODES, _CURE)
    lines = ['node [fontname="Helvetica"];', 'edge [fontname="Helvetica", fontsize=11];']
    for _, same in groupby(range(len(nodes.names)), nodes.ranks.__getitem__):
        lines.append("{ rank=same;")
        for node in same:
            shape = ", shape=box" * nodes.is_outcome(node)
            lines.append(f"  n{node} [label={_quoted(nodes.names[node])}{shape}];")
        lines.append("}")
    for branch in nodes.branches:
        style = ", style=dashed" * branch.worst
        lines.append(f"n{branch.tail} -> n{branch.head} [label={_quoted(branch.label)}{style}];")
    return "digraph system {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _quoted(name: str) -> str:
    line = cell_text(name)
    line = line if len(line) <= _LONGEST_STRING else line[:_LONGEST_STRING] + "…"
    return '"' + line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
