"""An expression's text as tokens, whether it is typed in ASCII, in Unicode or in LaTeX."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

from polystate.errors import ModelError, shown
from polystate.notation.names import CONSTANTS, FUNCTIONS, IDENTIFIER, OPERATOR_WORDS

MAX_NESTING = 1000

_RELATIONS = {
    ">=": r">= ≥ ⩾ ≧ \ge \geq \geqslant",
    "<=": r"<= ≤ ⩽ ≦ \le \leq \leqslant",
    "!=": r"!= ≠ \ne \neq",
    "==": "==",
    ">": r"> \gt",
    "<": r"< \lt",
}
RELATION_SPELLINGS = {text: key for key, texts in _RELATIONS.items() for text in texts.split()}
_OPERATORS = {
    "OR": r"| || ∨ ⋁ \vee \lor",
    "AND": r"& && ∧ ⋀ \wedge \land",
    "NOT": r"~ ¬ \neg \lnot",
    "PLUS": "+",
    "MINUS": "- −",
    "TIMES": r"* × \times",
    "OPEN": "( [",
    "CLOSE": ") ] }",
    "COMMA": ",",
    "SEMICOLON": ";",
    "EQUALS": "=",
    "RELATION": " ".join(RELATION_SPELLINGS),
}
_TYPES = {text: kind for kind, texts in _OPERATORS.items() for text in texts.split()}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}

# A LaTeX line break is layout only next to an OR: elsewhere it might part two formulas.
_LAYOUT = r"""
    [\s$\u200b\ufeff] | \\[,;:!\ ] | \\(?:left|right|[bB]igg?[lr]?|q?quad)(?![a-zA-Z])
  | \\\\(?=\s*\\(?:vee|lor)) | (?<=\\vee)\s*\\\\
"""
_SUBSCRIPT = r"_(?:\w+|\{\s*\w+\s*\})"
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# The first three kinds are special cases of later ones, for the bulk of a long expression.
_TOKEN = re.compile(
    rf"""(?:
        (?P<name>[A-Za-z]\w*+(?<!_)(?!\s*+[(\\]))[ ]*+
      | (?P<simple>[&|](?![&|])|[,+~*]|[<>]=)[ ]*+
      | (?P<bracket>[()])[ ]*+
      | (?P<word>{IDENTIFIER})(?P<subscript>(?<=_)\{{\s*\w+\s*\}})?(?P<call>(?=\s*(?:\\left)?\())?
      | (?P<set>\\?\{{[^{{}}]*\}})
      | (?P<number>{_DECIMAL}(?:%|\s*/\s*{_DECIMAL})?)
      | `(?P<quoted>(?:[^`]|``)*+)`
      | \\(?:bar|overline)\s*\{{\s*(?P<barred>{IDENTIFIER})\s*\}}(?P<index>{_SUBSCRIPT})?
      | (?P<overline>\\(?:bar|overline)\s*\{{)
      | \\(?P<function>min|max)(?![a-zA-Z])
      | (?P<layout>(?:{_LAYOUT})++)
      | (?P<sign>\\[a-zA-Z]+|\\\\|[<>=!]=|&&|\|\||.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_CURES = {
    "`": "Close the name with a second backtick.",
    "{": "Close the braces, as in X{1,2}.",
    "/": "Only numbers can be divided: multiply by a fraction, as in 1/2 * a.",
    "!": "Write ~ for NOT.",
    "'": "Write ~ for NOT, and put a name that is no identifier in backticks.",
    '"': "Put a name that is no identifier in backticks.",
    "^": "For exclusive OR, write exactly(1, a, b).",
    "\\\\": "Take out LaTeX's line breaks and alignment marks (&), and write backslashes once.",
    **dict.fromkeys(("·", "⋅", r"\cdot"), "Write & for AND, or * for a product of numbers."),
    **dict.fromkeys("\b\f", "Put LaTeX in single quotes, where TOML keeps its backslashes."),
}


@dataclass(slots=True)
class Token:
    """A terminal of the grammar, and where it starts in its text."""

    type: str
    value: Any
    start: int


def error_at(text: str, start: int, problem: str) -> ModelError:
    """An error whose place is a line and column of an expression."""
    line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
    return ModelError(problem, f"line {line}, column {column}")


def tokens(text: str, declared: Container[str]) -> Iterator[Token]:
    """The tokens of a text, whose brackets are checked to match.

    A `declared` name is never taken for an operator word or for the stem of a subscript.
    """
    opened: list[tuple[str, int]] = []
    for match in _TOKEN.finditer(text):
        kind, start = match.lastgroup, match.start()
        if kind == "name":
            if (word := match[kind]) in declared and word not in CONSTANTS:
                yield Token("NAME", word, start)
            else:
                yield from _word(word, match, declared)
        elif kind == "simple":
            yield Token(_TYPES[sign := match[kind]], sign, start)
        elif kind in ("bracket", "sign"):
            yield _sign(match[kind], opened, text, start)
        elif kind in ("word", "subscript", "call"):
            yield from _word(match["word"], match, declared)
        elif kind in ("set", "number", "function"):
            yield Token(kind.upper(), match[kind], start)
        elif kind == "quoted":
            yield Token("QUOTED", match[kind].replace("``", "`"), start)
        elif kind in ("barred", "index"):
            yield Token("NOT", "~", start)
            yield Token("NAME", match["barred"] + _unbraced(match["index"] or ""), start)
        elif kind == "overline":
            _open(opened, "{", text, start)
            yield Token("NOT", "~", start)
            yield Token("OPEN", "{", start)
    if opened:
        bracket, start = opened[-1]
        raise error_at(text, start, f"this {bracket} is never closed. Add a {_CLOSERS[bracket]}.")


def _word(word: str, match: re.Match[str], declared: Container[str]) -> Iterator[Token]:
    subscript, start = match["subscript"], match.start()
    if subscript and word not in declared:
        word, subscript = word + _unbraced(subscript), None
    keyword = word if word in declared else word.lower()
    if keyword in FUNCTIONS and match["call"] is not None:
        yield Token("FUNCTION", keyword, start)
    elif keyword in CONSTANTS:
        yield Token("TRUTH", keyword, start)
    elif keyword in OPERATOR_WORDS and word not in declared:
        yield Token({"and": "AND", "or": "OR", "not": "NOT"}[keyword], word, start)
    else:
        yield Token("NAME", word, start)
    if subscript:
        yield Token("SET", subscript, match.start("subscript"))


def _unbraced(subscript: str) -> str:
    return re.sub(r"[{}\s]", "", subscript)


def _sign(sign: str, opened: list[tuple[str, int]], text: str, start: int) -> Token:
    kind = _TYPES.get(sign)
    if kind is None:
        key = "{" if text.startswith("\\{", start) else sign
        cure = _CURES.get(key, "Take it out, or put a name that is no identifier in backticks.")
        raise error_at(text, start, f"{shown_sign(sign)} has no meaning here. {cure}")
    if kind == "OPEN":
        _open(opened, sign, text, start)
    elif kind == "CLOSE" and (not opened or _CLOSERS[opened.pop()[0]] != sign):
        raise error_at(text, start, f"this {sign} closes nothing. Match it, or take it out.")
    elif kind == "SEMICOLON" and opened:
        kind = "COMMA"  # The papers write Sy({2, 3}; a, b, c).
    return Token(kind, sign, start)


def shown_sign(sign: str) -> str:
    """A piece of an expression for a message, with its backslashes as they were typed."""
    return shown(sign).replace("\\\\", "\\")


def _open(opened: list[tuple[str, int]], bracket: str, text: str, start: int) -> None:
    opened.append((bracket, start))
    if len(opened) > MAX_NESTING:
        raise error_at(
            text,
            start,
            f"brackets nest more than {MAX_NESTING:,} deep. Name some parts as definitions.",
        )
