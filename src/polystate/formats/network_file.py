"""A network whose arcs are in a table or a graph file."""

from dataclasses import replace

from polystate.formats.draft import Draft
from polystate.formats.source import Source
from polystate.formats.tabular.columns import TEXTUAL, arc_columns
from polystate.formats.tabular.headings import Headings
from polystate.formats.tabular.layouts import arcs_in
from polystate.formats.tabular.strays import without_strays
from polystate.formats.tabular.table import header_in, table_under
from polystate.formats.text import decoded


def with_arcs_from(source: Source, draft: Draft, headings: Headings) -> Draft:
    """The network, with the file's arcs."""
    expected = draft.expected_names()
    if source.kind not in ("graphml", "gml"):
        wanted = arc_columns(headings)
        table = table_under(header_in(source, wanted, sorted(expected)), wanted, headings, TEXTUAL)
        table = without_strays(table, expected, has_deadline=draft.deadline is not None)
        return replace(draft, arcs=arcs_in(table, headings, expected))
    from polystate.formats.graphs.graph import with_graph

    if source.kind == "gml":
        from polystate.formats.graphs.gml import read_gml

        graph = read_gml(decoded(source.content, source.file, sorted(expected)), source.file)
    else:
        from polystate.formats.graphs.graphml import read_graphml

        graph = read_graphml(source.content, source.file)
    return with_graph(draft, graph, headings)
