"""A system's decision diagram as named nodes and labelled edges, and as Graphviz DOT."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError
from polystate.model.numbers import number_text
from polystate.notation.forms import axis_of
from polystate.render.text.terminal import cell_text
from polystate.symbolic.event import system_values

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


def diagram_nodes(compiled: Compiled, budget: Budget, most: int, cure: str) -> Nodes:
    """Raises `LimitError` if the diagram has more than `most` nodes."""
    model, diagram = compiled.model, compiled.diagram(budget)
    outcomes = diagram.reachable_outcomes(budget)
    inner = sorted(range(diagram.outcomes, diagram.size), key=diagram.level)
    if (count := len(inner) + len(outcomes)) > most:
        raise LimitError(f"the diagram has {count:,} nodes, more than {most:,}", cure=cure)
    places = {node: place for place, node in enumerate(inner + outcomes)}
    names, ranks, branches = [], [], []
    for rank, (level, nodes) in enumerate(groupby(inner, diagram.level)):
        axis = axis_of(model.components[diagram.variables[level]])
        for node in nodes:
            budget.check()
            names.append(axis.name)
            ranks.append(rank)
            leading: dict[int, int] = defaultdict(int)
            for state, child in enumerate(diagram.children(node)):
                leading[child] |= 1 << state
            for child, states in leading.items():
                label = axis.text(states)[len(axis.symbol) + 1 : -1]
                label = label.replace(">=", "≥").replace("!=", "≠")
                branches.append(Branch(places[node], places[child], label, states == 1))
    if model.top_event is not None:
        words = ["top event", "no top event"]
    elif model.two_valued:
        words = ["failure", "success"]
    else:
        words = list(map(number_text, system_values(compiled, budget)))
    ranks += [ranks[-1] + 1 if ranks else 0] * len(outcomes)
    return Nodes(names + [words[outcome] for outcome in outcomes], ranks, branches)


def dot(nodes: Nodes) -> str:
    """Outcomes are boxes, and the edge for a component's worst value is dashed."""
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
