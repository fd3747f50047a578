"""Files into trees of tags, with XInclude and Open-PSA's own <include> of local files."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote

from polystate.errors import shown
from polystate.formats.openpsa.tags import INCLUSIONS, Tag, parse_tags
from polystate.formats.source import Source
from polystate.formats.text import read_bytes

MAX_DEPTH = 50
MAX_INCLUDED_TAGS = 5_000_000
"""Files that each include the next one twice would otherwise grow without bound."""

_XML_BASE = "http://www.w3.org/XML/1998/namespace base"
_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:|[/\\]{2}")
_STEP = re.compile(
    r"""(//?)(\*|node\(\)|[\w-]+)(?:\[(?:([0-9]{1,9})|@([\w-]+)\s*=\s*(?:'([^']*)'|"([^"]*)"))\])?"""
)


def read_documents(sources: Iterable[Source]) -> list[Tag]:
    """The root of each file, with what it includes in place.

    A file is read once, so a tag that is reached twice is the same object both times.
    """
    files = _Files()
    return [files.root(Path(source.file), source.content) for source in sources]


class _Files:
    def __init__(self) -> None:
        self.roots: dict[str, Tag] = {}
        self.open: dict[str, Path] = {}
        self.included_tags = 0

    def root(self, path: Path, content: bytes | None = None) -> Tag:
        key = os.path.realpath(path)
        if key not in self.roots:
            root, includes = parse_tags(content or read_bytes(path), str(path))
            if includes:
                self.open[key] = path
                self._expand(root, path.parent)
                del self.open[key]
            self.roots[key] = root
        return self.roots[key]

    def _expand(self, root: Tag, folder: Path) -> None:
        waiting = [(root, False)]
        while waiting:
            parent, moved = waiting.pop()
            moved = moved or _XML_BASE in parent.attributes
            written, parent.children = parent.children[::-1], []
            while written:
                tag = written.pop()
                if tag.kind not in INCLUSIONS:
                    parent.children.append(tag)
                    if tag.children:
                        waiting.append((tag, moved))
                    continue
                if moved or _XML_BASE in tag.attributes:
                    raise tag.error("xml:base is not supported. Put the whole path in href.")
                path = folder / _local_name(tag)
                fallbacks = [child for child in tag.children if child.kind == "xi:fallback"]
                if os.path.isfile(path):
                    parent.children += self._included(tag, path)
                elif fallbacks:
                    written += reversed(fallbacks[0].children)
                else:
                    raise tag.error(f"there is no file {path} to include. Correct its name.")

    def _included(self, include: Tag, path: Path) -> list[Tag]:
        if os.path.realpath(path) in self.open:
            chain = " → ".join(map(str, [*self.open.values(), path]))
            raise include.error(f"files include each other: {chain}. Remove one inclusion.")
        if len(self.open) >= MAX_DEPTH:
            raise include.error(f"inclusions are over {MAX_DEPTH} deep. Flatten them.")
        root = self.root(path)
        chosen = _pointed(include, root) if "xpointer" in include.attributes else [root]
        tags = [t for tag in chosen for t in (tag.children if tag.kind == "opsa-mef" else [tag])]
        self.included_tags += sum(1 for tag in tags for _ in descendants(tag))
        if self.included_tags > MAX_INCLUDED_TAGS:
            raise include.error(
                f"inclusions bring in over {MAX_INCLUDED_TAGS:,} elements. Include each file once."
            )
        return tags


def descendants(root: Tag) -> Iterator[Tag]:
    """A tag and all below it, in written order."""
    waiting = [root]
    while waiting:
        yield (tag := waiting.pop())
        waiting += reversed(tag.children)


def _local_name(include: Tag) -> str:
    if include.kind == "include":
        name = include.required("file")
    else:
        if include.attributes.get("parse", "xml") != "xml":
            raise include.error('only XML can be included. Leave out parse="…".')
        name = re.sub(r"^file:(//(localhost)?(?=/))?", "", unquote(include.required("href")))
        name = name[1:] if re.match(r"/[A-Za-z]:/", name) else name
    if _REMOTE.match(name) or "\0" in name:
        raise include.error(
            f"{shown(name)} is not a local file, and only those are included. "
            "Save a copy beside the model, and name that."
        )
    return name.replace("\\", "/")


def _pointed(include: Tag, root: Tag) -> list[Tag]:
    """The tags that an XPointer picks. Only plain paths are read: all of XPath can run for ever."""
    pointer = include.required("xpointer")
    written = re.fullmatch(r"xpointer\(\s*(.*?)\s*\)", pointer) if len(pointer) < 500 else None
    steps = list(_STEP.finditer(written[1])) if written else []
    if not written or not steps or "".join(step[0] for step in steps) != written[1]:
        raise include.error(
            f"the xpointer {shown(pointer)} is not supported. Write a plain path, such as "
            "xpointer(/opsa-mef/*) or xpointer(//define-gate[@name='pumps'])."
        )
    chosen = [Tag("document", {}, [root], root.file, 1)]
    for step in steps:
        slashes, kind, position, attribute, single, double = step.groups()
        parents = _with_descendants(chosen) if slashes == "//" else chosen
        chosen = []
        for parent in parents:
            tags = [tag for tag in parent.children if kind in ("*", "node()", tag.kind)]
            if attribute:
                tags = [tag for tag in tags if tag.attributes.get(attribute) == (single or double)]
            chosen += tags[int(position) - 1 : int(position)] if position else tags
    if not chosen:
        raise include.error(
            f"the xpointer {shown(pointer)} picks nothing in {root.file}. Correct it."
        )
    return chosen


def _with_descendants(tags: list[Tag]) -> list[Tag]:
    found: dict[Tag, None] = {}
    for tag in tags:
        if tag not in found:
            found.update(dict.fromkeys(descendants(tag)))
    return list(found)
