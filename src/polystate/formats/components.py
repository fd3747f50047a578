"""The components that a file declares, with `count` spelt out."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from polystate.errors import ModelError, shown
from polystate.model.component import MAX_COMPONENTS, Component, described, twin
from polystate.model.jargon import key_cure
from polystate.model.keys import KEYS, is_standby
from polystate.model.numbers import whole_number

FILE_KEYS = tuple(key for key in KEYS if key != "lifetime")
_FILE_KEYS = frozenset(FILE_KEYS)


@dataclass(slots=True)
class WrittenComponent:
    """A component in any form of the model file. `place` and `file` are for errors."""

    name: str
    description: object
    place: str
    file: str | None = None


@dataclass(frozen=True)
class Declared:
    """Components in order, and the members of each `count`."""

    components: tuple[Component, ...]
    groups: Mapping[str, tuple[str, ...]]


def declared(written: Iterable[WrittenComponent], *, normalize: bool) -> Declared:
    """Checked components. No two of them, and no group and component, share a name."""
    components: list[Component] = []
    groups: dict[str, tuple[str, ...]] = {}
    taken: set[str] = set()
    # The equal rows of a table are one object. It is kept here, so that its id stays its own.
    alike: dict[int, tuple[object, Component, int | None]] = {}
    for entry in written:
        name = entry.name
        try:
            check_trimmed(name)
            if (known := alike.get(id(entry.description))) and name.strip():
                first, count = twin(known[1], name), known[2]
            else:
                description, count = _without_count(entry.description)
                first = described(name, description, normalize=normalize)
                # Each record of counts has a posterior of its own.
                if not (isinstance(description, dict) and "observed" in description):
                    alike[id(entry.description)] = entry.description, first, count
            if len(components) + (count or 1) > MAX_COMPONENTS:
                raise ModelError(
                    f"there are more than {MAX_COMPONENTS:,} components. Split the model."
                )
            names = (name, *(f"{name}_{i + 1}" for i in range(count))) if count else (name,)
            for own in names:
                if own in taken:
                    raise ModelError(f"the name {shown(own)} is declared twice. Rename one.")
                taken.add(own)
        except ModelError as error:
            raise error.at(entry.place, entry.file) from None
        if count is None:
            components.append(first)
        else:
            groups[name] = names[1:]
            components += (twin(first, member) for member in groups[name])
    return Declared(tuple(components), groups)


def check_trimmed(name: object) -> None:
    """Refuse a name with spaces at its ends, which would pass for the one without."""
    if isinstance(name, str) and name.strip() not in (name, ""):
        raise ModelError(f"the name {shown(name)} starts or ends with a space. Take it out.")


def check_keys(description: Iterable[object], known: Collection[str]) -> None:
    """Refuse a key that the table form of a component does not have."""
    for key in map(str, description):
        if key in known:
            continue
        if key == "normalize":
            cure = "It belongs at the top of the file, before any [table]."
        elif key[:1].isdecimal():
            cure = (
                "Write { values = [0, 5], probabilities = [0.1, 0.9] }, and put a name that has "
                "a point in quotes."
            )
        else:
            cure = key_cure(key, known)
        raise ModelError(f"unknown key {shown(key)}. {cure}")


def _without_count(description: object) -> tuple[object, int | None]:
    """A standby group keeps its count, since it is one component."""
    if not isinstance(description, dict):
        return description, None
    if not _FILE_KEYS.issuperset(description):
        check_keys(description, FILE_KEYS)
    if "count" not in description or is_standby(description):
        return description, None
    keys = dict(description)
    return keys, whole_number(keys.pop("count"), "count", 1)
