"""A decision diagram from the top down, with a row for each component."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from polystate.analysis.description import DecisionDiagram
from polystate.errors import LimitError
from polystate.render.plots.canvas import Box, Canvas, along, fitted, half_size, routes
from polystate.render.plots.figures import (
    BLUE,
    INK,
    QUIET,
    TINT,
    WIDE,
    FigureMaker,
    new_axes,
    shortened,
    text_width,
)
from polystate.render.plots.layers import layered
from polystate.render.text.diagram import diagram_nodes

_CURE = "Use plot.dot and Graphviz."
_MOST_NODES = 50
_MOST_IN_A_ROW = 12
_MOST_ROWS = 20
_MOST_BRANCHES = 100
_NEAR_THE_START = (0.4, 0.32, 0.5, 0.24, 0.6, 0.7, 0.16, 0.8)


class DiagramPicture:
    """A diagram that has been laid out, and can be drawn at any size.

    The worst outcome is not drawn, since the edges to it would cross all the rest. A fault tree
    leaves out its best instead.
    """

    def __init__(self, result: DecisionDiagram) -> None:
        model, nodes = result.model, diagram_nodes(result, _MOST_NODES, _CURE)
        kept = list(range(len(nodes.names)))
        self.hidden: str | None = None
        if len(kept) > 1:
            worst = nodes.ranks.index(nodes.ranks[-1])
            self.hidden = nodes.names[kept.pop(-1 if result.words.from_failure else worst)]
        places = {node: place for place, node in enumerate(kept)}
        self.branches = [branch for branch in nodes.branches if branch.head in places]
        self.edges = [(places[branch.tail], places[branch.head]) for branch in self.branches]
        self.names = [nodes.names[node] for node in kept]
        self.ranks = [nodes.ranks[node] for node in kept]
        widest = max(Counter(self.ranks).values())
        if (
            widest > _MOST_IN_A_ROW
            or self.ranks[-1] > _MOST_ROWS
            or len(self.edges) > _MOST_BRANCHES
        ):
            raise LimitError(
                f"the diagram, of {len(nodes.names)} nodes and {len(nodes.branches)} edges, is too "
                "crowded to draw",
                cure=_CURE,
            )
        self.layout = layered(self.ranks, self.edges, merge=True)
        self.labelled = any(component.values != (0, 1) for component in model.components)

    def alone(self, width: float, maker: FigureMaker = Figure) -> Axes:
        """Drawn in a figure of its own, no wider than this unless it would be crowded."""
        length, breadth = self.layout.extent
        step = min((78 if breadth > 3 else 56) if self.labelled else 40, 620 / max(length, 1))
        margins = self._names_width(width) + 50
        least = min(margins + (31 if self.labelled else 22) * breadth, WIDE)
        size = max(least, min(width, margins + 40 + 80 * breadth)), 30 + step * length
        return self.draw(new_axes(size, bare=True, maker=maker))

    def draw(self, ax: Axes) -> Axes:
        canvas = Canvas(ax)
        last, left = self.ranks[-1], self._names_width(canvas.size[0])
        halves = [
            np.maximum(half_size(shortened(name, 14), 9) + 4, 9)
            if rank == last
            else np.full(2, 5.5)
            for name, rank in zip(self.names, self.ranks, strict=True)
        ]
        margin = np.array([max(half[0] for half in halves) + 4, 14])
        low = margin + np.array([left, 0])
        layout = fitted(self.layout, low, canvas.size - margin, upright=True)
        boxes = list(map(Box, layout.points, halves))
        rows = {}
        for name, rank, box in zip(self.names, self.ranks, boxes, strict=True):
            canvas.box(box, BLUE if rank == last else "white", BLUE, 1.2)
            if rank == last:
                canvas.text(box.centre, shortened(name, 14), 9, "white")
            else:
                rows[name] = box.centre[1]
        for name, height in rows.items():
            ax.plot([left, canvas.size[0]], [height] * 2, color=TINT, linewidth=13, zorder=0)
            start = np.array([left - 10, height])
            canvas.text(start, shortened(name, _letters(canvas.size[0])), 9, ha="right")
        lines = routes(layout, self.edges, boxes)
        for branch, line in zip(self.branches, lines, strict=True):
            canvas.line(line, QUIET, 0.9, arrow=False, dashed=branch.worst and not self.labelled)
        for branch, line, (tail, head) in zip(self.branches, lines, self.edges, strict=True):
            if self.labelled:
                rows_passed = self.ranks[head] - self.ranks[tail]
                choices = along(line, [share / rows_passed for share in _NEAR_THE_START])
                canvas.label(branch.label, 7.5, choices, colour=INK, always=True)
        return ax

    def _names_width(self, width: float) -> float:
        inner = (n for n, rank in zip(self.names, self.ranks, strict=True) if rank < self.ranks[-1])
        return 12 + max((text_width(shortened(n, _letters(width)), 9) for n in inner), default=0)


def _letters(width: float) -> int:
    return 24 if width > 300 else 14
