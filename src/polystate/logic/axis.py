"""One variable's name and values, and how its literals are spelt in the papers' notation."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

_LATEX_RELATIONS = {"": "", ">=": r"{\geq}", "<": "{<}", "!=": r"{\neq}"}
_INDEXED = re.compile(r"([A-Za-z]+)([0-9]+)")
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_MORE_GREEK = "pi rho varsigma sigma tau upsilon phi chi psi omega"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_LATEX_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{} "},
    **{sign: rf"\ensuremath{{{{{sign}}}}}" for sign in "<>|"},
    **{
        letter: rf"\ensuremath{{\{word}}}"
        for letter, word in zip(
            "αβγδεζηθικλμνξπρςστυφχψω→\\~^",
            f"{_GREEK} {_MORE_GREEK} to backslash sim wedge".split(),
            strict=True,
        )
    },
    **{"ß": r"{\ss}", "ø": r"{\o}", "Ø": r"{\O}", "æ": r"{\ae}", "ł": r"{\l}", "Ł": r"{\L}"},
}


def members(bits: int) -> Iterator[int]:
    """The places of the bits that are set, rising."""
    digits = bin(bits)[:1:-1]
    place = digits.find("1")
    while place >= 0:
        yield place
        place = digits.find("1", place + 1)


@dataclass(frozen=True, slots=True)
class Axis:
    """A variable. `symbol` is its name as text spells it, and `labels` are its values likewise."""

    name: str
    symbol: str
    values: tuple[int | Fraction, ...]
    labels: tuple[str, ...]

    @property
    def every(self) -> int:
        """The set of all states."""
        return (1 << len(self.values)) - 1

    def text(self, states: int) -> str:
        """The literal over some states, though not none, as in ``X1{>=2}``."""
        relation, labels = self.shortest(states)
        return f"{self.symbol}{{{relation}{labels}}}"

    def latex(self, states: int) -> str:
        """The same literal in LaTeX's math mode."""
        relation, labels = self.shortest(states)
        return rf"{latex_name(self.name)}\{{{_LATEX_RELATIONS[relation]}{labels}\}}"

    def shortest(self, states: int) -> tuple[str, str]:
        """What stands in a literal's braces: a relation or "", and values with commas between."""
        inside, outside = list(members(states)), list(members(self.every & ~states))
        if len(inside) > 1 and outside:
            if outside[-1] < inside[0]:
                return ">=", self.labels[inside[0]]
            if inside[-1] < outside[0]:
                return "<", self.labels[outside[0]]
            if len(outside) == 1 and len(inside) > 2:
                return "!=", self.labels[outside[0]]
        return "", ",".join(self.labels[state] for state in inside)


def latex_name(name: str) -> str:
    """Any name for math mode, in ASCII and with no package but amsmath: X3 becomes ``X_{3}``."""
    if indexed := _INDEXED.fullmatch(name):
        return f"{latex_name(indexed[1])}_{{{indexed[2]}}}"
    if len(name) == 1 and name.isascii() and name.isalpha():
        return name
    return r"\text{" + r"\ensuremath{\to}".join(map(latex_text, name.split("->"))) + "}"


def latex_text(text: str) -> str:
    """Any text for text mode. A character that pdfLaTeX lacks becomes its code point."""
    return "".join(map(_latex_character, text))


def _latex_character(character: str) -> str:
    if character in _LATEX_SIGNS:
        return _LATEX_SIGNS[character]
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isalpha() and parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    return f"[U+{ord(character):04X}]"
