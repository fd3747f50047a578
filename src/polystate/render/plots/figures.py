"""Figures, their colours and text, and their export as SVG."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias
from unicodedata import east_asian_width

import matplotlib
import matplotlib.style
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from polystate.render.text.terminal import cell_text

Size: TypeAlias = tuple[float, float]
"""Width and height, in points."""
FigureMaker: TypeAlias = Callable[..., Figure]
"""`Figure` itself, for one that pyplot does not know of, or ``pyplot.figure``."""

WIDE, NARROW = 540.0, 260.0
"""In points: the width of the report's text on paper, and on a phone."""
INK, QUIET, RULE, TINT = "#1c2733", "#5a6776", "#dbe1e8", "#f2f5f9"
BLUE, PALE_BLUE, RED, GREEN = "#1f5c99", "#9dbfe0", "#b3261e", "#2a7558"
VERBATIM: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For users' text, in which a $ is a dollar."""

_SVG_SETTINGS = {"svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans"]}


def new_axes(size: Size, *, bare: bool = False, maker: FigureMaker = Figure) -> Axes:
    """The axes of a new figure. `bare` ones fill it, leaving no room for ticks."""
    figure = maker(figsize=(size[0] / 72, size[1] / 72))
    figure.set_layout_engine("none" if bare else "constrained")
    return figure.add_axes((0, 0, 1, 1)) if bare else figure.add_subplot()


def size_of(ax: Axes) -> Size:
    """The room that the axes have."""
    share, whole, points = ax.get_position(original=True), ax.figure.bbox, 72 / ax.figure.dpi
    return share.width * whole.width * points, share.height * whole.height * points


def shortened(name: str, most: int) -> str:
    """One line, cut in the middle, since names often differ only at their ends."""
    line = cell_text(name)
    if text_width(line, 1) <= 0.62 * most:
        return line
    cuts = (f"{line[: n - n // 3]}…{line[len(line) - n // 3 :]}" for n in range(most, 0, -1))
    return next(cut for cut in cuts if text_width(cut, 1) <= 0.62 * most)


def text_width(line: str, size: float) -> float:
    """A little more than any common sans-serif font takes."""

    def width(character: str) -> float:
        if character in "MWmw@%…→" or east_asian_width(character) in "WF":
            return 1.0
        return 0.38 if character in "fijlrt.,:;!|'()[]- " else 0.74 if character.isupper() else 0.63

    return size * sum(map(width, line))


def framed(draw: Callable[[float], Axes], description: str) -> Markup:
    """A drawing for a notebook, whose own background may be dark."""
    frame = Markup('<div style="background:white;width:fit-content;max-width:100%">{}</div>')
    return frame.format(svg(draw, WIDE, description))


def svg(draw: Callable[[float], Axes], width: float, description: str) -> Markup:
    """A drawing as an element of a web page, whatever the user's settings for Matplotlib.

    Its text stays text. It shrinks with the page, and is wider than the page only if it was drawn
    wider than the `width` that it was asked for.
    """
    stream = io.StringIO()
    settings: Any = ["default", {**_SVG_SETTINGS, "svg.hashsalt": f"{description} {width}"}]
    with matplotlib.style.context(settings), warnings.catch_warnings():
        # The browser sets the text, from fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = draw(width).figure
        assert isinstance(figure, Figure)
        if engine := figure.get_layout_engine():
            # Left to savefig, the layout would cost a whole extra drawing.
            engine.execute(figure)
            figure.set_layout_engine(None)
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(stream, format="svg", metadata=unsigned, transparent=True)
    head, _, body = stream.getvalue().partition("<svg ")[2].partition(">")
    body = re.sub(r'(?s)<style.*?</style>|(?<=<g) id="[^"]*"|(?<=>)\s+(?=<)', "", body)
    sizes = Markup(" ".join(re.findall(r'(?:width|height|viewBox)="[^"]*"', head)))
    style = f"max-width:{max(72 * figure.get_figwidth() / width, 1):.0%};height:auto"
    start = Markup('<svg role="img" aria-label="{}" style="{}" {}>')
    return start.format(description, style, sizes) + Markup(body)
