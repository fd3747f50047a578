"""A network whose arcs are in a table or a graph file."""

from collections.abc import Collection
from dataclasses import replace

from polystate.formats.headings import Headings
from polystate.formats.layouts import ARC_COLUMNS, TEXTUAL, arcs_in
from polystate.formats.nodes import keys_relabelled, names_in, notify_of_twins, relabelled
from polystate.formats.source import Source
from polystate.formats.table import header_in, table_under
from polystate.formats.text import decoded
from polystate.model.networks import WrittenNetwork


def with_arcs_from(
    source: Source, network: WrittenNetwork, headings: Headings, *, directed: bool | None
) -> WrittenNetwork:
    """The network, with the file's arcs. `directed` is the user's default for them, if any."""
    expected = {component.name for component in network.components}
    for nodes in (network.sources, network.sinks, network.nodes):
        expected.update(names_in(nodes))
    if source.kind in ("graphml", "gml"):
        network = _with_graph(source, network, headings, expected)
    else:
        header = header_in(source, ARC_COLUMNS, sorted(expected))
        table = table_under(header, ARC_COLUMNS, headings, TEXTUAL)
        network = replace(network, arcs=list(arcs_in(table, expected)), directed=True)
        notify_of_twins(network, table.file)
    return network if directed is None else replace(network, directed=directed)


def _with_graph(
    source: Source, network: WrittenNetwork, headings: Headings, expected: Collection[str]
) -> WrittenNetwork:
    from polystate.formats.graph import edge_table, node_names

    if source.kind == "gml":
        from polystate.formats.gml import read_gml

        graph = read_gml(decoded(source.content, source.file, sorted(expected)), source.file)
    else:
        from polystate.formats.graphml import read_graphml

        graph = read_graphml(source.content, source.file)
    names, labels = node_names(graph)
    arcs = arcs_in(edge_table(graph, names, headings), {*expected, *names.values()})
    return replace(
        network,
        arcs=list(arcs),
        sources=relabelled(network.sources, labels),
        sinks=relabelled(network.sinks, labels),
        nodes=keys_relabelled(network.nodes, labels),
        directed=graph.directed is not False,
        isolated=list(names.values()),
    )
