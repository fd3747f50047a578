"""Systems and results as HTML for a notebook. Showing one starts no analysis."""

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from polystate.analysis.answer import Answer
from polystate.analysis.importance import Importance
from polystate.analysis.vectors import MinimalVectors
from polystate.model import structures
from polystate.model.model import Model
from polystate.render.html import elements
from polystate.render.html.karnaugh import map_html
from polystate.render.html.vectors import vectors_html
from polystate.render.text.answer import answer_table, captions, is_two_valued
from polystate.render.text.description import components_table, kind, settings
from polystate.render.text.importance import importance_captions, importance_table
from polystate.render.text.terminal import Table, figure
from polystate.render.text.vectors import vector_noun
from polystate.symbolic.karnaugh import KarnaughMap
from polystate.system import System

_MOST_ROWS = 30
_MOST_ARCS_DRAWN = 60
_MOST_CELLS = 4096


def notebook_html(shown: object) -> str | None:
    """None leaves it to plain text."""
    match shown:
        case System():
            parts = _system(shown)
        case Answer():
            parts = _answer(shown)
        case Importance():
            parts = _importance(shown)
        case MinimalVectors():
            parts = _vectors(shown)
        case KarnaughMap() if len(shown.rows) * len(shown.columns) <= _MOST_CELLS:
            parts = iter([map_html(shown)])
        case _:
            return None
    # The classes keep MathJax from taking the dollars in users' text for mathematics.
    return str(elements.tag("div", parts, "tex2jax_ignore mathjax_ignore"))


def _system(system: System) -> Iterator[Markup]:
    model = system._model
    title = [elements.tag("strong", model.name), Markup("<br>")] if model.name else []
    facts = "".join(f"; {key}: {value}" for key, value in settings(system))
    yield elements.tag("p", [*title, kind(model), facts])
    if model.network and len(model.network.arcs) <= _MOST_ARCS_DRAWN:
        from polystate.render.plots.figures import WIDE, svg
        from polystate.render.plots.network import NetworkPicture

        drawing = svg(NetworkPicture(model).alone, WIDE, "The network")
        yield elements.tag(
            "div", drawing, style="background:white;width:fit-content;max-width:100%"
        )
    yield elements.table(components_table(model, _MOST_ROWS))
    yield from _rest(len(model.components))


def _answer(answer: Answer) -> Iterator[Markup]:
    lines = captions(answer)
    if not is_two_valued(answer) and answer.mean is not None:
        lines.append(f"The mean is {figure(answer.mean, 15 if answer.method == 'exact' else 6)}.")
    if lines:
        yield elements.tag("p", " ".join(lines))
    yield from _first_rows(answer_table(answer, _model(answer)))


def _importance(result: Importance) -> Iterator[Markup]:
    yield elements.tag("p", " ".join(importance_captions(result, _model(result))))
    yield from _first_rows(importance_table(result, _model(result)))


def _vectors(vectors: MinimalVectors) -> Iterator[Markup]:
    noun = vector_noun(vectors._model, cuts=vectors._set.cuts)
    some = f", of which these are {_MOST_ROWS}" * (vectors.count > _MOST_ROWS)
    yield elements.tag("p", [elements.count(vectors.count, noun), some])
    if vectors:
        yield vectors_html(vectors, _MOST_ROWS)


def _model(result: Answer | Importance) -> Model:
    """A result does not keep its model, but only what its figures are named by."""
    return Model((), structures.Table((0,)), top_event=result.top_event)


def _first_rows(table: Table) -> Iterator[Markup]:
    yield elements.table(replace(table, rows=table.rows[:_MOST_ROWS]))
    yield from _rest(len(table.rows))


def _rest(count: int) -> Iterator[Markup]:
    if count > _MOST_ROWS:
        yield elements.tag("p", f"The first {_MOST_ROWS} of {count:,} rows.")
