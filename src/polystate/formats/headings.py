"""The columns that the user leaves out."""

from collections.abc import Iterable

from polystate.model.jargon import spelling


class Headings:
    """The user's `ignore_columns`, which remembers the names that no file has had."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._met: set[str] = set()

    def ignore(self, names: Iterable[str]) -> None:
        """Leave out these columns too."""
        self._names.update((spelling(name), name) for name in names)

    def covers(self, heading: str) -> bool:
        """Whether the column with this heading is to be left out."""
        key = spelling(heading)
        self._met.add(key)
        return key in self._names

    @property
    def consulted(self) -> bool:
        """Whether any table or graph has been read."""
        return bool(self._met)

    def unmet(self) -> list[str]:
        """The names that covered nothing."""
        return [name for key, name in self._names.items() if key not in self._met]
