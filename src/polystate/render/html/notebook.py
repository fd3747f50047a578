"""Results as HTML for a notebook. Showing one starts no analysis."""

from types import ModuleType

from markupsafe import Markup

from polystate.render.html import elements
from polystate.result import Result


def result_html(result: Result, view: ModuleType) -> str | None:
    """A view's own `html`, or else its caption and table, or its text. None leaves it to `repr`."""
    if hasattr(view, "html"):
        if (content := view.html(result)) is None:
            return None
    elif hasattr(view, "table"):
        lines = view.caption(result) if hasattr(view, "caption") else []
        content = [elements.tag("p", " ".join(lines))] if lines else []
        content.append(elements.first_rows(view.table(result)))
    else:
        lines = map(elements.text, view.text(result).splitlines())
        content = elements.tag("pre", Markup("\n").join(lines))
    # The classes keep MathJax from taking the dollars in users' text for mathematics.
    return str(elements.tag("div", content, "tex2jax_ignore mathjax_ignore"))
