"""Expressions from text: a main formula, and definitions in any order that it may use."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Literal, TypeAlias

from polystate.errors import ModelError, listed, located
from polystate.model.component import Component
from polystate.model.expression import Condition, Expression
from polystate.model.model import Model
from polystate.model.parsed import ParsedFormula
from polystate.notation.grammar import PhraseError, as_condition, as_quantity, parsed
from polystate.notation.names import quoted
from polystate.notation.scope import NAME_TYPES, Scope
from polystate.notation.tokens import Token, error_at, tokens

Role: TypeAlias = Literal["success", "failure", "value"]


@dataclass(frozen=True, slots=True)
class _Statement:
    """The tokens of one formula, with the whole text that they come from and that text's place."""

    tokens: Sequence[Token]
    end: int
    text: str
    place: str | None


def parse_condition(text: str, model: Model) -> Condition:
    """A condition on a model's components. Raises `ModelError`, with the line and column.

    The text is ``MAIN`` or ``MAIN; F1 = EXPR; F2 = EXPR``, and each definition is one node.
    """
    return parse_expression(text, model.components, groups=model.groups).as_condition()


def parse_formula(
    text: str,
    components: Iterable[Component],
    *,
    role: Role = "success",
    groups: Mapping[str, Sequence[str]] | None = None,
    definitions: Mapping[str, str] | None = None,
    within: str | None = None,
) -> ParsedFormula:
    """The structure that `parse_expression` reads, which follows when components are amended."""
    parse = partial(parse_expression, text, role=role, definitions=definitions, within=within)
    return ParsedFormula(
        parse(components, groups),
        role == "failure",
        text=text,
        definitions=definitions or {},
        parse=parse,
    )


def parse_expression(
    text: str,
    components: Iterable[Component],
    groups: Mapping[str, Sequence[str]] | None = None,
    *,
    role: Role = "success",
    definitions: Mapping[str, str] | None = None,
    within: str | None = None,
) -> Expression:
    """The condition for success or failure, or the quantity, that a text states.

    `within` is the place of the table that holds the text, under the key `role`, and the
    `definitions`, under ``define``.
    """
    scope = Scope(components, groups)
    prefix = f"{within}." if within else ""
    places = {name: f"{prefix}define.{name}" for name in definitions or {}}
    for name, place in places.items():
        with located(place):
            scope.announce(name)
    defined: dict[str, _Statement] = {}
    main = _statements(text, prefix + role if within else None, scope, defined)
    for name, definition in (definitions or {}).items():
        defined[name] = _statements(definition, places[name], scope, defined)
    for name in _in_order_of_use(defined, scope):
        statement = defined[name]
        with _reading(statement):
            scope.define(
                name, parsed(scope.terminals(statement.tokens, statement.text), statement.end)
            )
    with _reading(main):
        phrase = parsed(scope.terminals(main.tokens, text), main.end)
        phrase = as_quantity(phrase) if role == "value" else as_condition(phrase)
    if role == "failure" and phrase.bare:
        raise _bare_name_error(phrase.bare, groups or {}, main.place)
    assert isinstance(phrase.meaning, Expression)
    return phrase.meaning


def _statements(
    text: str, place: str | None, scope: Scope, defined: dict[str, _Statement]
) -> _Statement:
    """A text's first statement. Those after it are definitions, and are added to `defined`."""
    with located(place):
        found = list(tokens(text, scope.names))
    cuts = [index for index, token in enumerate(found) if token.type == "SEMICOLON"]
    parts = [found[after + 1 : until] for after, until in pairwise([-1, *cuts, len(found)])]
    ends = [*(found[cut].start for cut in cuts), len(text)]
    for part, end in zip(parts[1:], ends[1:], strict=True):
        if not part:
            continue
        statement = _Statement(part[2:], end, text, place)
        with _reading(statement):
            name = part[0]
            if name.type not in NAME_TYPES or len(part) < 2 or part[1].type != "EQUALS":
                raise PhraseError(name.start, "a definition follows each ;. Write name = formula.")
            try:
                scope.announce(name.value)
            except ModelError as error:
                raise PhraseError(name.start, error.problem) from None
        defined[name.value] = statement
    return _Statement(parts[0], ends[0], text, place)


def _in_order_of_use(defined: Mapping[str, _Statement], scope: Scope) -> Iterable[str]:
    """The definitions' names, each after those that it uses."""
    if not defined:
        return ()
    from graphlib import CycleError, TopologicalSorter

    uses = {}
    for name, statement in defined.items():
        with _reading(statement):
            names = [
                scope.name(t, statement.text) for t in statement.tokens if t.type in NAME_TYPES
            ]
        uses[name] = [used for used in names if used in defined]
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        path = listed(cycle).replace(", ", " → ")
        raise ModelError(
            f"{cycle[0]} is defined by itself: {path}. Break the cycle.", defined[cycle[0]].place
        ) from None


@contextmanager
def _reading(statement: _Statement) -> Iterator[None]:
    try:
        yield
    except PhraseError as error:
        with located(statement.place):
            raise error_at(statement.text, error.start, error.problem) from None


def _bare_name_error(
    name: str, groups: Mapping[str, Sequence[str]], place: str | None
) -> ModelError:
    written = quoted(next((group for group in groups if name in groups[group]), name))
    return ModelError(
        f"{written} alone means that it works, which is rarely meant in a condition for failure. "
        f"Write ~{written} for 'it has failed', or name the working value, as in {written}{{1}}.",
        place,
    )
