"""The last section: what the answer was computed from."""

import os
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from polystate.formats.document import json_data, toml_data
from polystate.formats.source import read_source
from polystate.formats.text import decoded
from polystate.model.structures import Formula
from polystate.render.html import elements
from polystate.render.report.study import Study
from polystate.render.text.description import arcs_table, settings
from polystate.render.text.description import table as components_table
from polystate.render.text.terminal import Table, figure

_MOST_ROWS = 120
_MOST_LETTERS = 5000


def inputs(study: Study, version: str) -> Iterator[Markup]:
    """Files go by their names alone, since the page may travel."""
    description = study.description
    model, files = description.model, description.files
    rows = [("model", ", ".join(map(os.path.basename, files)))] if files else []
    if files and isinstance(model.structure, Formula) and not study.words.from_failure:
        rows += _expressions(files[0])
    rows += settings(description)
    if study.answer.steady_state:
        rows.append(("time", "steady state"))
    elif study.time is not None:
        rows.append(("time", figure(study.time)))
    rows += [("method", "exact, with independent components"), ("version", f"polystate {version}")]
    yield elements.table(Table((), rows), "facts")
    if network := model.network:
        yield from _part("Arcs", arcs_table(model, network, _MOST_ROWS), len(network.arcs))
    components = components_table(description, most=_MOST_ROWS)
    yield from _part(study.words.parts.capitalize(), components, len(model.components))


def _expressions(file: str) -> list[tuple[str, str]]:
    """As they were typed, which a model does not keep. A pipe cannot be read again."""
    if not os.path.isfile(file):
        return []
    source = read_source(file)
    text = decoded(source.content, file)
    data: Any = json_data(text) if source.kind == "json" else toml_data(text)
    system = data["system"]
    typed = [(key, system[key]) for key in ("success", "failure", "value") if key in system]
    typed += [("where", f"{name} = {part}") for name, part in system.get("define", {}).items()]
    if sum(len(str(part)) for _, part in typed) > _MOST_LETTERS:
        return [(typed[0][0], "an expression that is too long to show")]
    return [(key, _verbatim(str(part))) for key, part in typed]


def _verbatim(source: str) -> Markup:
    lines = source.strip("\r\n").expandtabs(4).splitlines()
    return elements.tag("pre", Markup("\n").join(map(elements.text, lines)))


def _part(title: str, table: Table, count: int) -> Iterator[Markup]:
    yield elements.tag("h3", title)
    if count > len(table.rows):
        yield elements.tag("p", f"The first {len(table.rows)} of {count:,}.", "note")
    yield elements.table(table)
