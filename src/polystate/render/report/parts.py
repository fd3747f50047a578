"""What sections are made of."""

import re
from collections.abc import Callable

from markupsafe import Markup
from matplotlib.axes import Axes

from polystate.render.html import elements
from polystate.render.plots.charts import chart_size
from polystate.render.plots.figures import NARROW, WIDE, Size, new_axes, svg
from polystate.render.report.study import Study

_COMMAND = re.compile(r"(polystate \w+(?: --\w+)?|--[\w-]+(?: [\d:]+)?)")


def paragraph(*content: str) -> Markup:
    return elements.tag("p", content)


def note(words: str) -> Markup:
    return elements.tag("p", with_code(words), "note")


def with_code(words: str) -> Markup:
    """The report's own words, with the commands and options in them set as code."""
    pieces = enumerate(_COMMAND.split(words))
    return elements.text(
        elements.tag("code", piece) if place % 2 else piece for place, piece in pieces
    )


def folded(title: str, content: elements.Content) -> Markup:
    """Detail that opens on a click, and is printed only if it is open."""
    return elements.tag("details", [elements.tag("summary", title), elements.text(content)])


def picture(study: Study, description: str, draw: Callable[[float], Axes]) -> Markup:
    """A drawing at two widths, since one that is shrunk to fit a phone cannot be read."""
    variants = []
    for kind, width in (("wide", WIDE), ("narrow", NARROW)):
        study.check_drawing()
        variants.append(elements.tag("div", svg(draw, width, description), f"{kind} scroll"))
    return elements.tag("figure", variants)


def chart(
    study: Study,
    description: str,
    draw: Callable[[Axes], Axes],
    size: Callable[[float], Size] = chart_size,
) -> Markup:
    return picture(study, description, lambda width: draw(new_axes(size(width))))
