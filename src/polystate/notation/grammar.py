"""The grammar of one expression, and the node that each of its rules builds.

    disjunction: conjunction (OR conjunction)*
    conjunction: comparison (AND? comparison)*
    comparison:  sum (RELATION sum)?
    sum:         product ((PLUS | MINUS) product)*
    product:     unary (TIMES unary)*
    unary:       operand | NOT unary | MINUS unary | OPEN disjunction CLOSE
               | FUNCTION OPEN (SET | disjunction) (COMMA disjunction)* CLOSE

A factor that follows another without a sign may not start with a minus: a -b is a difference.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, TypeVar, cast

from polystate.errors import ModelError
from polystate.model import functions
from polystate.model.component import Component
from polystate.model.expression import And, Condition, Not, Operand, Or, Sum, Times, quantity
from polystate.model.numbers import Number, number_text
from polystate.notation.names import quoted
from polystate.notation.tokens import RELATION_SPELLINGS, Token, shown_sign

_PRODUCT, _SUM, _COMPARISON, _CONJUNCTION, _DISJUNCTION, _ALL = range(6)
_RULE_OF_SIGN = {
    "TIMES": _PRODUCT,
    "PLUS": _SUM,
    "MINUS": _SUM,
    "RELATION": _COMPARISON,
    "AND": _CONJUNCTION,
    "OR": _DISJUNCTION,
}
_MIRRORED = {">=": "<=", ">": "<", "<=": ">=", "<": ">", "==": "==", "!=": "!="}
_OF_QUANTITIES = {"sum": functions.total, "min": functions.minimum, "max": functions.maximum}
_OF_CONDITIONS: dict[str, Callable[..., Condition]] = {
    "atleast": functions.atleast,
    "atmost": functions.atmost,
    "exactly": functions.exactly,
    "sy": functions.sy,
    "consecutive": functions.consecutive,
}
T = TypeVar("T")
EVERY = "*"


class PhraseError(Exception):
    """A fault at some offset of a text that only the caller knows."""

    def __init__(self, start: int, problem: str) -> None:
        super().__init__(problem)
        self.start, self.problem = start, problem


@dataclass(frozen=True, slots=True)
class Group:
    """What a `count` name or * stands for: one operand for each member."""

    name: str
    members: tuple[Operand, ...]


@dataclass(slots=True)
class Phrase:
    """A parsed piece of text.

    `bare` is a name that the phrase uses as a condition outside any ~.
    """

    meaning: Operand | Number | Group
    start: int
    bare: str | None = None
    type: str = "OPERAND"


@dataclass(slots=True)
class _Bracket:
    """What has been read since an opening bracket, or since the start.

    `parts` holds the operands and signs so far of each rule, from the tightest. Those before
    `tightest` are empty.
    """

    function: Token | None = None
    arguments: list[Token | Phrase] = field(default_factory=list)
    prefixes: list[Token] = field(default_factory=list)
    parts: tuple[list[Any], ...] = field(default_factory=lambda: ([], [], [], [], []))
    tightest: int = _ALL

    def closed(self, last: Phrase, rule: int) -> Phrase:
        """End the last operand's prefixes, and every rule that binds more tightly than this."""
        while self.prefixes:
            sign = self.prefixes.pop()
            last = _negation(sign, last) if sign.type == "NOT" else _opposite(sign, last)
        for tighter in range(self.tightest, rule):
            if parts := self.parts[tighter]:
                last = _RULES[tighter]([*parts, last])
                parts.clear()
        self.tightest = rule
        return last

    def extend(self, last: Phrase, rule: int, sign: Token | None = None) -> None:
        """Take an operand, which a sign of this rule follows."""
        if self.prefixes or self.tightest < rule:
            last = self.closed(last, rule)
        self.tightest = rule
        self.parts[rule].append(last)
        if rule in (_SUM, _COMPARISON):
            self.parts[rule].append(sign)


def parsed(terminals: Iterable[Any], end: int) -> Phrase:
    """The meaning of some terminals, whose brackets match and whose text ends at `end`.

    Open brackets are kept on a list, so nothing recurses. Raises `PhraseError`.
    """
    outer: list[_Bracket] = []
    bracket = _Bracket()
    last: Any = None  # the operand just read, or the set that starts a call
    previous: Any = None
    for terminal in terminals:
        kind = terminal.type
        if previous and previous.type == "FUNCTION" and kind != "OPEN":
            raise PhraseError(terminal.start, f"{previous.value} takes its operands in brackets.")
        if isinstance(last, Phrase) and kind in ("OPERAND", "NOT", "OPEN", "FUNCTION"):
            bracket.extend(last, _CONJUNCTION)
            last = None
        if last is None:
            if kind == "OPERAND" or (kind == "SET" and _starts_call(bracket, previous)):
                last = terminal
            elif kind in ("NOT", "MINUS"):
                bracket.prefixes.append(terminal)
            elif kind == "OPEN":
                outer.append(bracket)
                bracket = _Bracket(previous if previous and previous.type == "FUNCTION" else None)
            elif kind != "FUNCTION":
                raise _unexpected(terminal, previous)
        elif kind == "CLOSE" or (kind == "COMMA" and bracket.function):
            last = bracket.closed(last, _ALL) if isinstance(last, Phrase) else last
            bracket.arguments.append(last)
            if kind == "COMMA":
                last = None
            else:
                last = _call(bracket.function, *bracket.arguments) if bracket.function else last
                bracket = outer.pop()
        else:
            rule = _RULE_OF_SIGN.get(kind) if isinstance(last, Phrase) else None
            if rule is None or (rule == _COMPARISON and bracket.parts[rule]):
                raise _unexpected(terminal, previous)
            bracket.extend(last, rule, terminal)
            last = None
        previous = terminal
    if previous is None:
        raise PhraseError(end, "the expression is empty. Write one, such as a | b.")
    if last is None:
        raise PhraseError(previous.start, "the expression ends too soon. Add what follows this.")
    return bracket.closed(last, _ALL)


def as_condition(phrase: Phrase) -> Phrase:
    """The phrase where a condition belongs."""
    meaning = phrase.meaning
    if isinstance(meaning, Condition):
        return phrase
    bare = meaning.name if isinstance(meaning, Component) else phrase.bare
    return Phrase(_checked(phrase, _condition, _single(phrase)), phrase.start, bare)


def as_quantity(phrase: Phrase) -> Phrase:
    """The phrase where a number belongs."""
    return Phrase(_checked(phrase, quantity, _single(phrase)), phrase.start, phrase.bare)


def _starts_call(bracket: _Bracket, previous: Any) -> bool:
    return bracket.function is not None and previous.type == "OPEN"


def _disjunction(parts: list[Phrase]) -> Phrase:
    return _connected(Or, parts)


def _conjunction(parts: list[Phrase]) -> Phrase:
    return _connected(And, parts)


def _comparison(parts: list[Any]) -> Phrase:
    left, sign, right = parts
    relation, start = RELATION_SPELLINGS[sign.value], left.start
    if isinstance(right.meaning, (Component, Group)) and isinstance(left.meaning, Number):
        left, right, relation = right, left, _MIRRORED[relation]
    other = right.meaning if isinstance(right.meaning, Number) else as_quantity(right).meaning
    if isinstance(left.meaning, Component):
        return Phrase(_checked(left, left.meaning.compared, relation, other), start, right.bare)

    def compared(operand: Any) -> Condition:
        first = operand if isinstance(operand, Component) else quantity(operand)
        return first.compared(relation, other)  # type: ignore[arg-type]

    return Phrase(_each(left, compared), start, left.bare or right.bare)


def _sum(parts: list[Any]) -> Phrase:
    terms = [
        term if sign.type == "PLUS" else _opposite(sign, term)
        for sign, term in zip(parts[1::2], parts[2::2], strict=True)
    ]
    for term in (parts[0], *terms):
        if isinstance(term.meaning, Condition):
            raise PhraseError(
                term.start,
                "conditions cannot be added. Write | for OR, or count with "
                "atleast(k, …) or if(condition, 1, 0).",
            )
    return _joined(Sum, [as_quantity(term) for term in (parts[0], *terms)])


def _product(parts: list[Phrase]) -> Phrase:
    return _joined(Times, [as_quantity(part) for part in parts])


_RULES = (_product, _sum, _comparison, _conjunction, _disjunction)


def _negation(sign: Token, operand: Phrase) -> Phrase:
    meaning = operand.meaning
    if isinstance(meaning, Group) or (isinstance(meaning, Component) and meaning.places > 1):
        members = meaning.members if isinstance(meaning, Group) else (meaning,)
        units = tuple(chain.from_iterable(functions.places(one) or (one,) for one in members))
        operand = Phrase(Group(meaning.name, units), operand.start)
    return Phrase(_each(operand, lambda one: Not((_condition(one),))), sign.start)


def _opposite(sign: Token, operand: Phrase) -> Phrase:
    meaning: Any = operand.meaning
    if not isinstance(meaning, Number):
        meaning = as_quantity(operand).meaning
    return Phrase(-meaning, sign.start, operand.bare)


def _call(function: Token, first: Any, *rest: Any) -> Phrase:
    name = function.value
    if isinstance(first, Token) != (name == "sy"):
        cure = "sy, and only sy, starts with a set of counts: sy({0, 2}, a, b, c)."
        raise PhraseError(first.start, cure)
    if name == "if":
        if len(rest) != 2:
            raise PhraseError(function.start, "if takes three operands: if(condition, a, b).")
        operands = [as_condition(first), *map(as_quantity, rest)]
        return _applied(function, functions.where, operands)
    if name in _OF_QUANTITIES:
        operands = [_unless_standby(as_quantity, one) for one in _spread([first, *rest])]
        return _applied(function, _OF_QUANTITIES[name], operands)
    count = first.value if isinstance(first, Token) else next(_spread([first])).meaning
    operands = [_unless_standby(as_condition, one) for one in _spread(rest)]
    return _applied(function, lambda *all_: _OF_CONDITIONS[name](count, *all_), operands)


def _unless_standby(convert: Callable[[Phrase], Phrase], phrase: Phrase) -> Phrase:
    """A function's operand. A standby group stays as it is, for the function to find its places."""
    meaning = phrase.meaning
    if isinstance(meaning, Component) and meaning.places > 1:
        return Phrase(meaning, phrase.start, meaning.name if convert is as_condition else None)
    return convert(phrase)


def _connected(kind: type[And | Or], parts: Sequence[Phrase]) -> Phrase:
    """`_joined` over `as_condition` of each part, without a phrase for each."""
    operands, bare = [], None
    for part in parts:
        meaning = part.meaning
        if type(meaning) is Component and len(meaning.values) == 2:
            operands.append(meaning.as_condition())
            bare = bare or meaning.name
        else:
            operands.append(cast("Condition", (phrase := as_condition(part)).meaning))
            bare = bare or phrase.bare
    return Phrase(kind(tuple(operands)), parts[0].start, bare)


def _joined(kind: Any, parts: Sequence[Phrase]) -> Phrase:
    return Phrase(kind(tuple([part.meaning for part in parts])), parts[0].start, _bare(parts))


def _applied(function: Token, build: Callable[..., Operand], parts: Sequence[Phrase]) -> Phrase:
    node = _checked(function, build, *[part.meaning for part in parts])
    return Phrase(node, function.start, _bare(parts))


def _bare(parts: Sequence[Phrase]) -> str | None:
    return next((part.bare for part in parts if part.bare), None)


def _spread(parts: Iterable[Phrase]) -> Iterator[Phrase]:
    for part in parts:
        if isinstance(part.meaning, Group):
            yield from (Phrase(member, part.start, part.bare) for member in part.meaning.members)
        else:
            yield part


def _each(phrase: Phrase, build: Callable[[Any], Operand]) -> Operand | Group:
    meaning = phrase.meaning
    if isinstance(meaning, Group):
        return Group(meaning.name, tuple(_checked(phrase, build, m) for m in meaning.members))
    return _checked(phrase, build, meaning)


def _single(phrase: Phrase) -> Operand | Number:
    if isinstance(phrase.meaning, Group):
        name = phrase.meaning.name
        written = name if name == EVERY else quoted(name)
        raise PhraseError(
            phrase.start,
            f"{name} stands for all {'components' if name == EVERY else 'of its count'}, so it can "
            f"only be the operand of a function, as in atleast(1, {written}) or sum({written})."
            + _first_of(phrase.meaning),
        )
    return phrase.meaning


def _first_of(group: Group) -> str:
    first = group.members[0]
    while isinstance(first, Not):
        first = first.operands[0]
    component = getattr(first, "component", first)
    is_member = isinstance(component, Component) and component.name == f"{group.name}_1"
    return f" The first of them is {quoted(group.name + '_1')}." if is_member else ""


def _condition(operand: Operand | Number) -> Condition:
    if isinstance(operand, Operand):
        return operand.as_condition()
    raise ModelError(
        f"the number {number_text(operand)} stands where a condition belongs. Write true or "
        "false for a constant, * for a product, and backticks round a name that is a number."
    )


def _checked(where: Phrase | Token, build: Callable[..., T], *operands: Any) -> T:
    try:
        return build(*operands)
    except ModelError as error:
        raise PhraseError(where.start, error.problem) from None


def _unexpected(token: Any, previous: Token | Phrase | None) -> PhraseError:
    if token.type == "SET":
        return PhraseError(token.start, "braces follow a component's name, as in X{1,2}.")
    if token.type == "OPERAND":
        return PhraseError(token.start, "a comma or a bracket is missing before this. Add it.")
    cure = "Put a name, a number or a bracket before it, or take it out."
    if token.type == "EQUALS":
        cure = "Write == to compare, and ; before a definition."
    elif token.type == "COMMA" and isinstance(getattr(previous, "meaning", None), Number):
        cure = "Write decimals with a point, thousands without a comma, and & for AND."
    elif isinstance(previous, Phrase) or (previous and previous.type == "CLOSE"):
        comma = token.type == "COMMA"
        cure = "Write & for AND." if comma else "Join two comparisons with &: 1 <= a & a <= 3."
    return PhraseError(token.start, f"{shown_sign(token.value)} is unexpected here. {cure}")
