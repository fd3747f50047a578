"""The last section: what the answer was computed from."""

import os
from collections.abc import Iterator

from markupsafe import Markup

from polystate.model.parsed import ParsedFormula
from polystate.model.structures import is_two_valued
from polystate.render.html import elements
from polystate.render.report.study import Study
from polystate.render.text.description import arcs_table, settings
from polystate.render.text.description import table as components_table
from polystate.render.text.terminal import Table, figure
from polystate.version import __version__

_MOST_ROWS = 120
_MOST_LETTERS = 5000


def inputs(study: Study) -> Iterator[Markup]:
    """Files go by their names alone, since the page may travel."""
    description = study.description
    model, files = description.model, description.files
    rows = [("model", ", ".join(map(os.path.basename, files)))] if files else []
    if isinstance(model.structure, ParsedFormula):
        rows += _expressions(model.structure)
    rows += settings(description)
    if study.answer.steady_state:
        rows.append(("time", "steady state"))
    elif study.time is not None:
        rows.append(("time", study.words.duration(figure(study.time))))
    rows += [("method", "exact"), ("version", f"polystate {__version__}")]
    yield elements.table(Table((), rows), "facts")
    if network := model.network:
        yield from _part("Arcs", arcs_table(model, network, _MOST_ROWS), len(network.arcs))
    components = components_table(description, most=_MOST_ROWS)
    yield from _part(study.words.parts.capitalize(), components, len(model.components))


def _expressions(formula: ParsedFormula) -> list[tuple[str, str]]:
    """As they were typed."""
    role = "failure" if formula.failure else "success" if is_two_valued(formula) else "value"
    typed = [
        (role, formula.text),
        *(("where", f"{n} = {p}") for n, p in formula.definitions.items()),
    ]
    if sum(len(part) for _, part in typed) > _MOST_LETTERS:
        return [(role, "an expression that is too long to show")]
    return [(key, _verbatim(part)) for key, part in typed]


def _verbatim(source: str) -> Markup:
    lines = source.strip("\r\n").expandtabs(4).splitlines()
    return elements.tag("pre", Markup("\n").join(map(elements.text, lines)))


def _part(title: str, table: Table, count: int) -> Iterator[Markup]:
    yield elements.tag("h3", title)
    if count > len(table.rows):
        yield elements.tag("p", f"The first {len(table.rows)} of {count:,}.", "note")
    yield elements.table(table)
