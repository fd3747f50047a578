"""What the names and literals of an expression stand for."""

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from polystate.errors import ModelError, nearest, shown, suggestion
from polystate.model.component import Component
from polystate.model.expression import Condition, Truth
from polystate.model.numbers import Number, exact
from polystate.notation.grammar import EVERY, Group, Phrase, PhraseError
from polystate.notation.names import CONSTANTS, FUNCTIONS, quoted
from polystate.notation.tokens import RELATION_SPELLINGS, Token

NAME_TYPES = ("NAME", "QUOTED")
MAX_GROUP_OPERANDS = 5_000_000
"""A short text that names a large `count` again and again would otherwise fill the memory."""

_SIGNS = frozenset(("AND", "OR", "NOT", "OPEN", "CLOSE", "COMMA", "PLUS", "RELATION"))
_END = Token("END", "", 0)
_number = lru_cache(256)(exact)
_BLOCK_SIGNS = {"series": "&", "parallel": "|"}
_RELATION = re.compile(r"\s*(\\[a-zA-Z]+|[<>=!]=|[^\w\s.+\-−])")
_LATEX_SPACE = re.compile(r"\\[,;:! ]|\\right|\\$")


class Scope:
    """The components, groups and definitions that an expression may name, each name once."""

    def __init__(
        self, components: Iterable[Component], groups: Mapping[str, Sequence[str]] | None
    ) -> None:
        by_name = {component.name: component for component in components}
        self._declared: dict[str, Component | Group | Phrase | None] = dict(by_name)
        for name, members in (groups or {}).items():
            self._declared[name] = Group(name, tuple(by_name[member] for member in members))
        self._every = Group(EVERY, tuple(by_name.values()))
        self._literals: dict[tuple[str, str], Condition | Group] = {}
        self._has_groups, self._group_operands = bool(groups), 0

    @property
    def names(self) -> Container[str]:
        """All that is declared, now or later."""
        return self._declared.keys()

    def announce(self, name: str) -> None:
        """Take a name for a definition, whose meaning `define` gives later."""
        if name in self._declared:
            raise ModelError(f"the name {shown(name)} is taken. Give the definition another.")
        self._declared[name] = None

    def define(self, name: str, phrase: Phrase) -> None:
        """Give an announced name its meaning."""
        self._declared[name] = phrase

    def name(self, token: Token, text: str) -> str:
        """The declared name that a token spells: X_3 and X₃ mean X3 unless they are declared."""
        written: str = token.value
        if written in self._declared:
            return written
        spellings = [unicodedata.normalize(form, written) for form in ("NFC", "NFD")]
        if token.type == "NAME":
            plain = unicodedata.normalize("NFKC", written)
            spellings += [plain, "".join(plain.rsplit("_", 1))]
        for spelling in spellings:
            if spelling in self._declared:
                return spelling
        raise PhraseError(
            token.start, self._unknown(written, text[token.start : token.start + 1000])
        )

    def terminals(self, tokens: Sequence[Token], text: str) -> Iterator[Token | Phrase]:
        """The tokens, with each name, literal and constant replaced by its meaning."""
        if self._has_groups or EVERY in text:
            self._count_members(tokens, text)
        for index, (token, following) in enumerate(pairwise([*tokens, _END])):
            kind = token.type
            try:
                if kind in _SIGNS:
                    yield token
                elif kind in NAME_TYPES:
                    named = self._declared.get(token.value)
                    if type(named) is Component and following.type != "SET":
                        yield Phrase(named, token.start)
                        continue
                    braces = following.value if following.type == "SET" else None
                    yield self._named(self.name(token, text), token.start, braces)
                elif kind == "NUMBER":
                    yield Phrase(_number(token.value), token.start)
                elif kind == "TRUTH":
                    yield Phrase(Truth((), CONSTANTS[token.value]), token.start)
                elif kind != "SET":
                    yield Phrase(self._every, token.start) if _is_every(tokens, index) else token
                elif index == 0 or tokens[index - 1].type not in NAME_TYPES:
                    yield Token("SET", _numbers(_inside(token.value)), token.start)
            except ModelError as error:
                raise PhraseError(token.start, error.problem) from None

    def _count_members(self, tokens: Sequence[Token], text: str) -> None:
        for index, token in enumerate(tokens):
            if token.type in NAME_TYPES:
                named = self._declared[self.name(token, text)]
            else:
                named = self._every if _is_every(tokens, index) else None
            meaning = named.meaning if isinstance(named, Phrase) else named
            self._group_operands += len(meaning.members) if isinstance(meaning, Group) else 0
            if self._group_operands > MAX_GROUP_OPERANDS:
                raise PhraseError(
                    token.start,
                    f"the names of counts stand for over {MAX_GROUP_OPERANDS:,} operands in all. "
                    "Name each repeated part once, as a definition.",
                )

    def _named(self, name: str, start: int, braces: str | None) -> Phrase:
        named, bare = self._declared[name], None
        assert named is not None, "definitions are parsed before their uses"
        meaning = named.meaning if isinstance(named, Phrase) else named
        if isinstance(named, Phrase):
            bare = named.bare
        if braces is None:
            return Phrase(meaning, start, bare)
        if (name, braces) not in self._literals:
            inside = _inside(braces)
            self._literals[name, braces] = (
                Group(meaning.name, tuple(_literal(name, one, inside) for one in meaning.members))
                if isinstance(meaning, Group)
                else _literal(name, meaning, inside)
            )
        return Phrase(self._literals[name, braces], start)

    def _unknown(self, written: str, rest: str) -> str:
        """The error for a word, with which the `rest` of the text starts."""
        problem = f"there is no component {shown(written)}."
        odd = [name for name in self._declared if name.startswith(written) and quoted(name) != name]
        if whole := [name for name in odd if rest.startswith(name)]:
            meant = quoted(max(whole, key=len))
            return f"{problem} A name that is no identifier goes in backticks: {meant}."
        if sign := _BLOCK_SIGNS.get(written.lower()):
            return f"{problem} For parts in {written.lower()}, write a {sign} b."
        is_function = (
            len(written) > 3
            and not nearest(written, self._declared)
            and nearest(written, FUNCTIONS)
        )
        cure = suggestion(written, FUNCTIONS if is_function else self._declared)
        if odd:
            cure = f"A name that is no identifier goes in backticks: {quoted(min(odd, key=len))}."
        return f"{problem} {cure}"


def _is_every(tokens: Sequence[Token], index: int) -> bool:
    """Whether a token is a * that stands where an operand belongs."""
    before = tokens[index - 1].type if index else None
    token = tokens[index]
    return token.type == "TIMES" and token.value == EVERY and before in ("OPEN", "COMMA", "NOT")


def _inside(braces: str) -> str:
    return _LATEX_SPACE.sub(" ", braces[braces.index("{") + 1 : -1]).replace("−", "-").strip()


def _numbers(text: str) -> list[Number]:
    return [exact(part.strip()) for part in text.split(",")] if text else []


def _literal(name: str, component: object, inside: str) -> Condition:
    if not isinstance(component, Component):
        raise ModelError(
            f"{name} is a definition, and only components take braces. "
            f"Compare it instead, as in {quoted(name)} >= 2."
        )
    sign = _RELATION.match(inside)
    relation = RELATION_SPELLINGS.get("==" if sign[1] == "=" else sign[1]) if sign else None
    rest = inside[sign.end() :].strip() if sign else inside
    if not rest or (sign and (relation is None or "," in rest or _RELATION.match(rest))):
        raise ModelError(
            f"the braces after {name} hold neither values nor one threshold. "
            f"Write {quoted(name)}{{1,2}} or {quoted(name)}{{>=1}}."
        )
    return component.compared(relation, rest) if relation else component.isin(*_numbers(rest))
