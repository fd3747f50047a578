"""A file that has been read, and what kind of file it is."""

import os
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from polystate.errors import ModelError, notify
from polystate.formats.text import read_bytes, unicode_encoding

if TYPE_CHECKING:
    from polystate.formats.tabular.sheet import Grid

Kind: TypeAlias = Literal["toml", "json", "table", "workbook", "graphml", "gml", "open-psa"]

_KINDS: dict[str, Kind] = {
    ".toml": "toml",
    ".json": "json",
    ".csv": "table",
    ".tsv": "table",
    ".graphml": "graphml",
    ".gml": "gml",
}
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WITH_SHEET = r"(?is)(.*\.(?:xls[xmb]?|ods))#(.*)"
_XML_ROOT = r"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(?:\w+:)?([\w-]*)"
_TOML_LINE = r"""(?mx) ^[\ \t]* (?: \[+[\w\ ."'-]+\]+ [\ \t]* (?:\#|\r|$) | (?!sep=)[\w.]+\ *= )"""


@dataclass(frozen=True)
class Source:
    """The content of a file. `sheet` is what followed a # in its name.

    A data frame is a table that has a `grid` in place of content.
    """

    file: str
    content: bytes
    kind: Kind
    sheet: str | None = None
    grid: "Grid | None" = None

    @property
    def is_foreign(self) -> bool:
        """Whether a fault in it more likely means another format than a slip in ours."""
        suffix = os.path.splitext(self.file)[1].lower()
        if self.kind == "open-psa":
            return b"opsa-mef" not in self.content.replace(b"\0", b"")
        if self.kind == "toml":
            return suffix != ".toml" and b"system" not in self.content.replace(b"\0", b"")
        return self.kind == "table" and suffix not in (*_KINDS, "", ".txt", ".dat", ".tab", ".prn")


def is_frame(value: object) -> bool:
    """Whether a value is a pandas data frame."""
    return all(hasattr(type(value), name) for name in ("columns", "index", "itertuples"))


def read_source(given: object) -> Source:
    """Read a file once, so that a pipe works too. Its suffix gives its kind, or else its start."""
    if not isinstance(given, str | os.PathLike):
        from polystate.formats.tabular.frame import frame_grid

        grid = frame_grid(given)
        return Source(grid.file, b"", "table", grid=grid)
    path, sheet = os.fsdecode(given), None
    if "#" in path and not os.path.exists(path) and (match := re.fullmatch(_WITH_SHEET, path)):
        path, sheet = match.groups()
    content = read_bytes(path)
    kind = _kind(os.path.splitext(path)[1].lower(), content, path)
    if sheet is not None and kind != "workbook":
        raise ModelError("this is no workbook, so it has no sheets. Leave out the #.", file=path)
    return Source(path, content, kind, sheet)


def told(file: str | None, text: str) -> None:
    """Issue a note on a file, or on data that came from none."""
    notify(f"{file}: {text}" if file else text)


def unknown_format(file: str | None = None) -> ModelError:
    """The error for a file in a format that is not read."""
    return ModelError(
        "this format is not read. Those that are: a model in TOML or JSON; a table in CSV, XLSX, "
        "XLS or ODS; a graph in GraphML or GML; a fault tree in Open-PSA. Bring in any other "
        "graph from Python:\n"
        "    graph = networkx.MultiDiGraph()\n"
        '    graph.add_edge("a", "b", capacity=10, availability=0.99)  # for each link\n'
        '    networkx.write_graphml(graph, "network.graphml")',
        file=file,
    )


def _kind(suffix: str, content: bytes, file: str) -> Kind:
    if content.startswith(_WORKBOOK_STARTS):
        return "workbook"
    if suffix in _KINDS:
        return _KINDS[suffix]
    if suffix in (".yaml", ".yml"):
        raise ModelError("YAML is not read. Write the model in TOML or JSON.", file=file)
    start = content[: 2**16].decode(unicode_encoding(content) or "utf-8", "replace")
    start = start.lstrip("\ufeff")
    if suffix == ".xml" or start.lstrip().startswith("<"):
        root = match[1].lower() if (match := re.match(_XML_ROOT, start)) else ""
        if root in ("html", "table", "workbook", "document"):
            problem = "this is a web page or an XML spreadsheet. Save it as XLSX, ODS or CSV."
            raise ModelError(problem, file=file)
        return "graphml" if root == "graphml" else "open-psa"
    if start.lstrip().startswith("{"):
        return "json"
    if re.search(r"(?:^|[\r\n])[ \t]*graph\s*\[", start):
        return "gml"
    return "toml" if re.search(_TOML_LINE, start) else "table"
