"""A network from its sources to its sinks, with its arcs coloured by importance."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from polystate.analysis.answer import Answer
from polystate.analysis.description import Description
from polystate.analysis.importance import Importance
from polystate.errors import LimitError, ModelError
from polystate.model.capacities import operands_of
from polystate.model.numbers import number_text
from polystate.model.structures import Capacity, Connectivity, Network
from polystate.render.plots.arrangement import arranged, edges_of, is_mapped, nodes_of
from polystate.render.plots.canvas import Box, Canvas, along, around, fitted, half_size, routes
from polystate.render.plots.figures import (
    BLUE,
    GREEN,
    INK,
    QUIET,
    FigureMaker,
    new_axes,
    shortened,
    text_width,
)
from polystate.render.plots.layers import Layout
from polystate.render.text.importance import gain_name
from polystate.render.text.terminal import figure

MOST_ARCS = 250
_ALL_NAMED = 40
"""With more arcs than this, only the most important are named."""
_SOME_NAMED = 12
_LONGEST_NAME = 20
_SCALE = LinearSegmentedColormap.from_list("gain", ["#b4bfcc", "#e9b44c", "#e0702a", "#9e1420"])
_SITES = LinearSegmentedColormap.from_list("risk", ["#eaf1f9", "#6f9fd0", "#0b2a4d"])
_LEGEND_HEIGHT = 36
_TALLEST = 640
_ON_THE_LINE = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18)


class NetworkPicture:
    """A network that has been laid out, and can be drawn at any size."""

    def __init__(
        self,
        description: Description,
        importance: Importance | None = None,
        answer: Answer | None = None,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        """An `answer` by node shades the sites. `check` is called now and then, to stop it."""
        self.model, self.network, self.importance = (
            description.model,
            drawable(description),
            importance,
        )
        self.nodes, self.edges = nodes_of(self.network), edges_of(self.network)
        self.layout, self._check = arranged(self.network, check), check
        self._is_flow = not isinstance(self.model.structure, Connectivity)
        sites = answer.nodes if answer and answer.nodes and not self._is_flow else {}
        self._risks = {name: float(site.distribution[0]) for name, site in sites.items()}
        self.names = [shortened(node, _LONGEST_NAME) for node in self.nodes]
        parts = importance.components if importance else {}
        self._gains = {name: part.improvement for name, part in parts.items()}
        self._most = max(self._gains.values(), default=0)

    @property
    def key(self) -> str:
        """Sentences on how to read it."""
        network, risks = self.network, [risk for risk in self._risks.values() if risk]
        if self._is_flow:
            words = ["Flow runs from the green sources to the blue sinks."]
        elif risks:
            words = ["Sources are green. The darker a site, the more likely it is to be cut off:"]
            words.append(
                f"from {figure(min(risks), 2)} to {figure(max(risks), 2)}.".replace("-", "−")
            )
        else:
            words = [
                "Sources are green, and terminals blue."
                if network.sources
                else "Terminals are blue."
            ]
        if self._is_flow and not all(arc.directed for arc in network.arcs):
            words.append("An arc without an arrow goes both ways.")
        if self._most > 0:
            words.append(
                "The darker and wider an arc, the more there is to gain by making it perfect."
            )
        if network.nodes:
            words.append("A node with a thick rim can fail, or limits what passes through it.")
        return " ".join(words)

    def alone(self, width: float, maker: FigureMaker = Figure) -> Axes:
        """Drawn in a figure of its own, of this width."""
        length, breadth = self.layout.extent
        if is_mapped(self.network):
            upright, height = False, (width - 52) * min(breadth / length, 1.2) if length else width
        elif upright := self._is_upright(width):
            height = length * np.clip(0.9 * (width - 50) / max(breadth, 1), 44, 78)
        else:
            height = breadth * np.clip(0.8 * (width - 70) / max(length, 1), 52, 84)
        size = width, float(min(height + 64 + self._legend_height, _TALLEST))
        return self.draw(new_axes(size, bare=True, maker=maker), upright=upright)

    def draw(self, ax: Axes, *, upright: bool | None = None) -> Axes:
        canvas = Canvas(ax)
        if upright is None:
            upright = canvas.size[1] > canvas.size[0] and not is_mapped(self.network)
        layout, boxes, size = self._placed(canvas, upright)
        lines = routes(layout, self.edges, boxes)
        self._check()
        arcs = self.network.arcs
        order = sorted(range(len(arcs)), key=lambda i: -self._share(arcs[i].capacity))
        for index in reversed(order):
            colour, width = self._stroke(self._share(arcs[index].capacity))
            canvas.line(lines[index], colour, width, arrow=arcs[index].directed)
        self._draw_nodes(canvas, boxes, size)
        for index in order[: None if len(arcs) <= _ALL_NAMED else _SOME_NAMED]:
            arc = arcs[index]
            if not arc.name.startswith(f"{arc.tail}->{arc.head}"):
                name = shortened(arc.name, _LONGEST_NAME)
                canvas.label(name, 8, along(lines[index], _ON_THE_LINE))
            elif "#" in arc.name.removeprefix(f"{arc.tail}->{arc.head}"):
                canvas.label(
                    "#" + arc.name.rpartition("#")[2], 7, along(lines[index], _ON_THE_LINE)
                )
        if self._legend_height:
            self._draw_legend(ax)
        return ax

    @property
    def _legend_height(self) -> float:
        return _LEGEND_HEIGHT if self._most > 0 else 0

    def _is_upright(self, width: float) -> bool:
        """Whether it is crowded from left to right, and has more room from the top down."""
        length, breadth = np.maximum(self.layout.extent, 1)
        longest = max(text_width(name, 8) for name in self.names)
        lying, standing = (
            min((width - 40 - longest) / across - longest / 2 + 8, (_TALLEST - 100) / down)
            for across, down in ((length, breadth), (breadth, length))
        )
        return bool(lying < 80 and standing > lying * (1.15 if width > 400 else 0.99))

    def _placed(self, canvas: Canvas, upright: bool) -> tuple[Layout, list[Box], float]:
        """With the largest font in which the names fit inside the nodes; 0 if they must be dots."""
        for size in (10, 9, 8, 7, 6, 0)[2 * (len(self.edges) > _ALL_NAMED) :]:
            self._check()
            halves = [
                np.maximum(half_size(name, size) + 0.4 * size, max(1.05 * size, 3.5))
                for name in self.names
            ]
            margin = np.array([max(max(half[0] for half in halves) + 4, 26), 30])
            low = margin + np.array([0, self._legend_height])
            layout = fitted(self.layout, low, canvas.size - margin, upright=upright)
            boxes = list(map(Box, layout.points, halves))
            apart = (
                abs(layout.points[:, None] - layout.points)
                >= np.array(halves)[:, None] + halves + 2
            )
            if (~apart.any(axis=2)).sum() == len(boxes) and not any(
                boxes[tail].meets(boxes[head], 1.3 * size)
                for tail, head in self.edges
                if tail != head
            ):
                break
        return layout, boxes, size

    def _draw_nodes(self, canvas: Canvas, boxes: Sequence[Box], size: float) -> None:
        network, captions = self.network, []
        marked = {*network.sources, *(network.sinks if self._is_flow else ())}
        for node, name, box in zip(self.nodes, self.names, boxes, strict=True):
            fill, is_dark = self._fill(node)
            if node in network.nodes:
                colour, width = self._stroke(self._share(network.nodes[node]))
                canvas.box(box, fill, colour, width + 1)
            else:
                canvas.box(box, fill, fill if is_dark else QUIET)
            if size:
                canvas.text(box.centre, name, size, "white" if is_dark else INK)
            if node in marked:
                captions.append((_role(network, node) if size else name, box, fill))
        for caption, box, colour in captions:
            canvas.label(caption, 8, around(box, half_size(caption, 8)), colour=colour)
        for node, name, box in zip(self.nodes, self.names, boxes, strict=True):
            if not size and node not in marked:
                self._check()
                canvas.label(name, 6.5, around(box, half_size(name, 6.5)), colour=QUIET)

    def _fill(self, node: str) -> tuple[Any, bool]:
        """A node's colour, and whether it is dark. Risks are shaded by their logarithm."""
        if node in self.network.sources:
            return GREEN, True
        if node not in self._risks:
            return (BLUE, True) if node in self.network.sinks else ("white", False)
        logarithms = np.log([risk for risk in self._risks.values() if risk] or [1])
        risk, span = self._risks[node], np.ptp(logarithms)
        share = (np.log(risk) - logarithms.min()) / span if risk and span > 1e-9 else 0.0
        return _SITES(share), share > 0.45

    def _draw_legend(self, ax: Axes) -> None:
        assert self.importance
        shares = (0, 0.1, 0.4, 1)
        strokes = (self._stroke(share) for share in shares)
        ax.legend(
            [Line2D([], [], color=c, linewidth=w, solid_capstyle="butt") for c, w in strokes],
            [figure(share * self._most, 2) for share in shares],
            title=gain_name(self.importance),
            loc="lower center",
            ncols=len(shares),
            frameon=False,
            fontsize=8,
            title_fontsize=8,
            borderaxespad=0,
            columnspacing=1,
            handlelength=1.5,
            handletextpad=0.5,
        )

    def _share(self, capacity: Capacity) -> float:
        """Of the greatest gain. A sum of units has that of its most important unit."""
        units = (
            [self.model.components[capacity]]
            if isinstance(capacity, int)
            else operands_of(capacity)
        )
        gain = max((self._gains.get(unit.name, 0) for unit in units), default=0)
        return max(gain, 0) / self._most if self._most > 0 else 0

    def _stroke(self, share: float) -> tuple[Any, float]:
        """Width says what colour says, for print in grey. The root tells small shares apart."""
        if self._most <= 0:
            return QUIET, 1.2
        widest = 4.2 if len(self.edges) <= _ALL_NAMED else 3.2
        return _SCALE(share**0.5), 1.1 + (widest - 1.1) * share**0.5


def drawable(description: Description) -> Network:
    """The model's network. Raises unless it has one, of a size that can be read."""
    model = description.model
    if model.network is None:
        raise ModelError("the system is no network. Draw its diagram instead.", file=model.file)
    if len(model.network.arcs) > MOST_ARCS:
        raise LimitError(
            f"the network has {len(model.network.arcs):,} arcs, and at most {MOST_ARCS} are drawn",
            cure="Plot the importance instead.",
        )
    return model.network


def _role(network: Network, node: str) -> str:
    if node in network.sources:
        limit = network.sources[node]
        return "source" if limit is None else f"supply {number_text(limit)}"
    demand = network.sinks[node]
    return "sink" if demand is None else f"demand {number_text(demand)}"
