"""The blocks of a derivation as HTML, for the report and for notebooks."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import assert_never

from markupsafe import Markup

from polystate.notation.layout import Statement, Tokens
from polystate.render.html import elements, mathml
from polystate.render.text.derivation_blocks import Block, Equation, Formula, Math, Title
from polystate.render.text.terminal import Table

_MOST_ROWS = 300
"""Of a table or a formula in a notebook. More would stall the browser."""
_MOST_BYTES = 1_500_000
_REST = "It is too long to show in full: print its to_text()."
_NOTEBOOK_STYLE = Markup(
    "<style>"
    ".polystate .formula{display:grid;grid-template-columns:auto 1fr;gap:.2em .3em;margin:.5em 0}"
    ".polystate .formula{align-items:baseline}"
    ".polystate .formula>:nth-child(odd){text-align:right;white-space:nowrap}"
    ".polystate .term{display:block}"
    ".polystate table{margin-left:0;table-layout:auto}"
    ".polystate .terms :is(th,td):last-child{text-align:left}"
    "</style>"
)


def block_html(block: Block) -> Markup:
    """One block that was written in `mathml.NOTATION`."""
    match block:
        case Title():
            return elements.tag("h3", block.text)
        case str():
            return elements.tag("h4", block)
        case Equation():
            lefts = [block.left, *[""] * (len(block.sides) - 1)]
            return _aligned(zip(lefts, block.sides, strict=True))
        case Formula():
            return _aligned((name or block.left, terms) for name, terms in block.statements)
        case Table():
            rows = [[mathml.inline(c) if isinstance(c, Math) else c for c in r] for r in block.rows]
            has_terms = any(isinstance(row[-1], Math) for row in block.rows)
            return elements.table(replace(block, rows=rows), "terms" * has_terms)
        case _:
            assert_never(block)


def terms_html(terms: Iterable[Tokens]) -> Markup:
    """A sum, whose lines break between its terms where they can."""
    spans = (elements.tag("span", mathml.inline("".join(term)), "term") for term in terms)
    return Markup(" ").join(spans)


def notebook_page(sections: Iterable[Iterable[Block]]) -> Markup:
    """A section that is too long is cut short, so that the next one still shows."""
    parts, size = [_NOTEBOOK_STYLE], 0
    for section in sections:
        end = size + _MOST_BYTES
        for block in section:
            for part in map(block_html, _shortened(block)):
                parts.append(part)
                size += len(part)
            if size > end:
                parts.append(block_html(_REST))
                break
        if size > 3 * _MOST_BYTES:
            parts.append(block_html(_REST))
            break
    return elements.tag("div", parts, "polystate")


def _shortened(block: Block) -> list[Block]:
    if isinstance(block, Table) and len(block.rows) > _MOST_ROWS:
        return [replace(block, rows=block.rows[: elements.MOST_ROWS]), _REST]
    if not isinstance(block, Formula):
        return [block]
    kept: list[tuple[str | None, list[Tokens]]] = []
    room = _MOST_ROWS
    for name, terms in block.statements:
        kept.append((name, list(islice(terms, room))))
        if not (room := room - len(kept[-1][1])):
            first: Statement = None, kept[0][1][: elements.MOST_ROWS]
            return [Formula(block.left, iter([first])), _REST]
    return [Formula(block.left, iter(kept))]


def _aligned(rows: Iterable[tuple[str, Iterable[Tokens]]]) -> Markup:
    def cells() -> Iterator[Markup]:
        for left, terms in rows:
            yield elements.tag("div", mathml.inline(left + mathml.NOTATION.sign(" = ")))
            yield elements.tag("div", terms_html(terms))

    return elements.tag("div", cells(), "formula scroll")
