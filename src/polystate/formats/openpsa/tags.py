"""XML text into plain tags that know where they stand.

Expat opens no file and no connection, and has no limit on depth. Entities are refused where they
are declared, so none is ever expanded.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from xml.parsers import expat

from polystate.errors import ModelError, notify, shown, suggestion
from polystate.formats.text import unicode_encoding

MAX_LABEL = 200
INCLUSIONS = ("xi:include", "include")
XINCLUDE = ("http://www.w3.org/2001/XInclude", "http://www.w3.org/2003/XInclude")

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[^\W\d][\w.-]{0,100};")
_ATTRIBUTES = {
    kind: frozenset(names.split())
    for kinds, names in (
        ("and or not xor iff nand nor imply", ""),
        ("atleast", "min"),
        ("cardinality", "min max"),
        ("gate basic-event house-event define-fault-tree", "name"),
        ("event", "name type"),
        ("define-gate define-basic-event define-house-event define-component", "name role"),
        ("define-CCF-group", "name role model"),
        ("factor", "level"),
        ("define-parameter", "name role unit"),
        ("parameter", "name unit"),
        ("system-mission-time", "unit"),
        ("float int bool constant", "value"),
        ("xi:include", "href xpointer parse encoding"),
    )
    for kind in kinds.split()
}
_NO_ENTITIES = (
    "XML entities are not expanded. Write out their text, or bring in a file with <xi:include>."
)


@dataclass(eq=False, slots=True, repr=False)
class Tag:
    """An element, less its user attributes, which carry no meaning."""

    kind: str
    attributes: dict[str, str]
    children: list["Tag"]
    file: str
    line: int
    label: str = ""

    def error(self, problem: str) -> ModelError:
        """An error at this tag, to be raised."""
        return ModelError(problem, f"line {self.line}", self.file)

    def required(self, attribute: str) -> str:
        """An attribute's text, less stray spaces."""
        if text := self.attributes.get(attribute, "").strip():
            return text
        raise self.error(f'<{self.kind}> has no {attribute}. Add {attribute}="…".')

    def one_of(self, attribute: str, choices: tuple[str, ...]) -> str:
        """An attribute that takes one of a few words, in any letter case."""
        text = self.required(attribute)
        for choice in choices:
            if choice.casefold() == text.casefold():
                return choice
        raise self.error(f"{shown(text)} is no {attribute} here. {suggestion(text, choices)}")

    def truth(self) -> bool:
        """The value of a Boolean constant."""
        return self.one_of("value", ("true", "false", "1", "0")) in ("true", "1")

    def count(self, attribute: str) -> int:
        """An attribute that is a whole number, 0 or more."""
        text = self.required(attribute)
        if not re.fullmatch(r"\+?[0-9]{1,9}", text):
            raise self.error(f"{attribute} is {shown(text)}. Give a whole number, 0 or more.")
        return int(text)

    def holds(self, *counts: int) -> None:
        """Check the number of children: one of `counts`, or with none given, at least one."""
        found = len(self.children)
        if found not in counts if counts else not found:
            wanted = " or ".join(map(str, counts)) or "at least 1"
            raise self.error(
                f"<{self.kind}> holds {found} element{'s' * (found != 1)}. Give it {wanted}."
            )


def parse_tags(data: bytes, file: str) -> tuple[Tag, bool]:
    """A document's root, and whether it includes others. Raises `ModelError` if it is no XML."""
    text = _decoded(data, file)
    # Blank lines before the declaration are against the rules, but leave no doubt.
    body = text.lstrip()
    skipped_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8", " ")
    parser.buffer_text = True
    document = Tag("document", {}, [], file, 1)
    open_tags = [document]
    depth_in_remark = 0
    includes = False
    ignored: dict[tuple[str, str], int] = {}

    def refuse(problem: str) -> None:
        raise ModelError(problem, f"line {parser.CurrentLineNumber + skipped_lines}", file)

    def start(kind: str, attributes: dict[str, str]) -> None:
        nonlocal includes
        known = _ATTRIBUTES.get(kind)
        if known is None:
            if " " in kind:
                namespace, _, kind = kind.rpartition(" ")
                kind = f"xi:{kind}" if namespace in XINCLUDE else kind
                known = _ATTRIBUTES.get(kind)
            if kind in ("label", "attributes") and len(open_tags) > 1:
                start_remark()
                return
            includes |= kind in INCLUSIONS
        tag = Tag(kind, attributes, [], file, parser.CurrentLineNumber + skipped_lines)
        if known is not None and not known.issuperset(attributes):
            for name in attributes:
                # One of another namespace holds a space, and is another tool's own business.
                if name not in known and " " not in name:
                    ignored.setdefault((kind, name), tag.line)
        open_tags[-1].children.append(tag)
        open_tags.append(tag)

    def end(_: str) -> None:
        open_tags.pop()

    def characters(stray: str) -> None:
        if not stray.isspace():
            raise open_tags[-1].error(
                f"<{open_tags[-1].kind}> holds the text {shown(stray.strip())}, which has no "
                "meaning in Open-PSA. Put values in attributes, and remarks in a <label>."
            )

    def start_remark(*_: object) -> None:
        nonlocal depth_in_remark
        depth_in_remark += 1
        _listen(parser, start_remark, end_remark, remark)

    def end_remark(_: str) -> None:
        nonlocal depth_in_remark
        depth_in_remark -= 1
        if not depth_in_remark:
            _listen(parser, start, end, characters)

    def remark(words: str) -> None:
        open_tags[-1].label += words[: MAX_LABEL - len(open_tags[-1].label)]

    def doctype(_name: str, outside: str | None, _public: str | None, inside: int) -> None:
        # Expat drops an unknown entity in silence if a DTD might have declared it.
        if (outside or inside) and _ENTITY.search(body):
            refuse(_NO_ENTITIES)

    _listen(parser, start, end, characters)
    parser.StartDoctypeDeclHandler = doctype
    parser.EntityDeclHandler = lambda *_: refuse(_NO_ENTITIES)
    parser.SkippedEntityHandler = lambda *_: refuse(_NO_ENTITIES)
    try:
        parser.Parse(body.encode("utf-8", "surrogatepass"), True)
    except expat.ExpatError as error:
        inside = open_tags[-1]
        raise ModelError(
            f"the XML is not well formed: {expat.ErrorString(error.code)}"
            + (f", inside the <{inside.kind}> of line {inside.line}" * (inside is not document))
            + ". Correct it.",
            f"line {error.lineno + skipped_lines}",
            file,
        ) from None
    for (kind, name), line in islice(ignored.items(), 5):
        notify(f"{file}: line {line}: the attribute {name} of <{kind}> has no meaning in Open-PSA.")
    # The handlers form a cycle with the parser, which would keep every tag alive.
    return document.children.pop(), includes


def _listen(parser: expat.XMLParserType, *handlers: Callable[..., None]) -> None:
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = handlers


def _decoded(data: bytes, file: str) -> str:
    """The text, by its byte-order mark, which editors keep true, or else by its declaration."""
    encoding = unicode_encoding(data)
    if encoding is None:
        declared = _DECLARED.match(data)
        encoding = declared[1].decode("ascii") if declared else "utf-8"
        if encoding.lower().startswith(("utf-16", "utf-32")):
            encoding = "utf-8"  # the declaration could not have been read if it were true
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ModelError(
            f"the text is not in {encoding}. Save the file as UTF-8, or name its encoding in the "
            'first line, as in <?xml version="1.0" encoding="windows-1252"?>.',
            f"line {line}",
            file,
        ) from None
    except (LookupError, ValueError):
        raise ModelError(
            f"the encoding {shown(encoding)} is unknown. Save the file as UTF-8.", "line 1", file
        ) from None
