"""A formula that remembers its text."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from polystate.model.component import Component
from polystate.model.expression import Expression
from polystate.model.structures import Formula


@dataclass(frozen=True, eq=False, kw_only=True)
class ParsedFormula(Formula):
    """A formula that `parse` reads again from its text, over other components and groups."""

    text: str
    definitions: Mapping[str, str]
    parse: Callable[[Iterable[Component], Mapping[str, Sequence[str]]], Expression]
