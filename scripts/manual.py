"""What MkDocs needs to show the docs as GitHub does, and the docstrings as `help` does."""

import re

import griffe

DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
CELL = re.compile(r"<td\b.*?</td>", re.DOTALL)


class FenceDoctests(griffe.Extension):
    """Markdown would take a bare doctest for a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = DOCTEST.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


def on_page_content(html: str, **_: object) -> str:
    """GitHub needs a backslash before a bar in a table's code, and MkDocs would show it."""
    return CELL.sub(lambda cell: cell[0].replace("\\|", "|"), html)
