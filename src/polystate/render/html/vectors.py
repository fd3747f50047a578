"""Minimal vectors as an HTML table."""

from itertools import islice

from markupsafe import Markup

from polystate.analysis.vectors import MinimalVectors
from polystate.errors import listed
from polystate.model.numbers import plain
from polystate.render.html import elements
from polystate.render.text.terminal import Table, figure

MOST_IN_A_ROW = 60
_MOST_LETTERS_ACROSS = 90


def some_vectors(vectors: MinimalVectors, noun: str) -> Markup:
    """Their count, and as many as suit a notebook."""
    some = f", of which these are {elements.MOST_ROWS}" * (vectors.count > elements.MOST_ROWS)
    title = elements.tag("p", [elements.count(vectors.count, noun), some])
    return title + vectors_html(vectors, elements.MOST_ROWS) if vectors else title


def vectors_html(vectors: MinimalVectors, most: int) -> Markup:
    """Some vectors: a column for each component or, where those are many, only what matters."""
    model = vectors.model
    as_sets = vectors.words.as_sets
    if not as_sets and sum(len(n) + 3 for n in model.indices) <= _MOST_LETTERS_ACROSS:
        resting = [plain(c.values[-1 if vectors.cuts else 0]) for c in model.components]
        cells = [list(map(_value, row, resting)) for row in sorted(islice(vectors, most))]
        return elements.table(Table(vectors.components, cells), "vectors")
    sign = "≤" if vectors.cuts else "≥"

    def needs(vector: dict[str, int | float]) -> str:
        if as_sets:
            return listed(sorted(vector), MOST_IN_A_ROW)
        pairs = (f"{name}\u00a0{sign}\u00a0{figure(v)}" for name, v in vector.items())
        return listed(pairs, MOST_IN_A_ROW)

    headers = ("order", f"{vectors.words.part}s")
    rows = [(len(vector), needs(vector)) for vector in islice(vectors.sparse(), most)]
    if vectors.probabilities is None:
        return elements.table(Table(headers, sorted(rows)), "terms")
    ranked = [(chance, *row) for chance, row in zip(vectors.probabilities, rows, strict=False)]
    return elements.table(Table(("probability", *headers), ranked, digits=6), "terms")


def _value(value: int | float, resting: int | float) -> Markup:
    """A value that asks nothing of its component is pale."""
    return elements.tag("span", figure(value), "resting" * (value == resting))
