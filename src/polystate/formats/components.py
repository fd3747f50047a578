"""The components that a file declares, with `count` spelt out."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from polystate.errors import ModelError, shown
from polystate.model.component import MAX_COMPONENTS, Component, described, twin
from polystate.model.jargon import key_cure
from polystate.model.keys import KEYS, is_standby
from polystate.model.laws import Observed, unmerged
from polystate.model.numbers import whole_number

FILE_KEYS = tuple(key for key in KEYS if key != "lifetime")
_FILE_KEYS = frozenset(FILE_KEYS)


WrittenComponent: TypeAlias = tuple[str, object, str | None, str | None]
"""A name, any form of the model file, and for errors the place (unless its key) and the file."""
_MOST_REMEMBERED = 4096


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
    # Each description is kept here, so that the ids in its identity stay its own.
    alike: dict[Hashable, tuple[object, Component, int | None]] = {}
    for name, given, place, file in written:
        try:
            check_trimmed(name)
            is_compound = isinstance(given, (dict, list))
            key = identity(given) if is_compound and place is None else id(given)
            if key in alike and name.strip():
                _, model, count = alike[key]
                first = twin(model, name)
            else:
                description, count = _without_count(given) if is_compound else (given, None)
                first = described(name, description, normalize=normalize)
                # Each record of counts has a posterior of its own.
                if len(alike) < _MOST_REMEMBERED and not isinstance(unmerged(first.law), Observed):
                    alike[key] = given, first, count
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
            raise error.at(place or f"components.{name}", file) from None
        if count is None:
            components.append(first)
        else:
            groups[name] = names[1:]
            components += (twin(first, member) for member in groups[name])
    return Declared(tuple(components), groups)


def identity(description: Any, depth: int = 3) -> Hashable:
    """Equal only for descriptions that say the same. Large models repeat a few."""
    if depth and type(description) is dict:
        return (*description, *[identity(one, depth - 1) for one in description.values()])
    if depth and type(description) is list:
        return (None, *[identity(one, depth - 1) for one in description])
    return repr(description) if type(description) in (int, str) else id(description)


def check_trimmed(name: object) -> None:
    """Refuse a name with spaces at its ends, which would pass for the one without."""
    if isinstance(name, str) and name.strip() not in (name, ""):
        raise ModelError(f"the name {shown(name)} starts or ends with a space. Take it out.")


def check_keys(description: Iterable[object], known: Collection[str]) -> None:
    """Refuse a key that the table form of a component does not have."""
    for given in description:
        if given in known:
            continue
        if (key := str(given)) == "normalize":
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
