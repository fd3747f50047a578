"""The tables that a model names, each a file or a data frame."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from polystate.errors import ModelError, shown
from polystate.formats.source import Source, is_frame, read_source
from polystate.formats.tabular.headings import Headings

if TYPE_CHECKING:
    from polystate.formats.tabular.header import Columns
    from polystate.formats.tabular.table import Table
    from polystate.model.model import Model


def is_table(value: object) -> bool:
    """Whether a value names a table's file, or is a data frame."""
    return isinstance(value, str | os.PathLike) or is_frame(value)


@dataclass(frozen=True)
class Tables:
    """The folder in which a model's files are looked for, and what it says of their headings."""

    folder: str = ""
    headings: Headings = field(default_factory=Headings)

    @classmethod
    def beside(cls, model: Model) -> Tables:
        """For tables that are added to a finished model, and must keep to its unit of time."""
        tables = cls()
        tables.headings.time_unit = model.time_unit
        return tables

    def source(self, given: object, place: str) -> Source:
        """The file or data frame that is given under the key `place`."""
        if isinstance(given, str | os.PathLike):
            name = os.fsdecode(given)
            if not name.strip():
                raise ModelError("the name of the file is empty. Give one.", place)
            given = os.path.join(self.folder, name)
            if not os.path.exists(given):
                given = os.path.join(self.folder, name.replace("\\", "/"))
        elif not is_frame(given):
            raise ModelError(f"{shown(given)} is no table. Name a file.", place)
        try:
            return read_source(given)
        except ModelError as error:
            raise error.at(f"{place}: {error.file}") from None

    def read(
        self,
        given: object,
        place: str,
        wanted: Columns,
        textual: Collection[str] = (),
        expected: Iterable[str] = (),
    ) -> Table:
        """The table under the key `place`.

        The `textual` keys hold no numbers. The `expected` names help to tell the file's code page.
        """
        from polystate.formats.tabular.table import header_in, table_under

        header = header_in(self.source(given, place), wanted, expected)
        return table_under(header, wanted, self.headings, textual)
