"""Mathematics for people, written once for text, LaTeX and MathML."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from polystate.logic.axis import Axis
from polystate.logic.symmetric import Sy, abridged
from polystate.notation.layout import Joint, Style, Tokens, enclosed, joined


@dataclass(frozen=True, kw_only=True)
class Notation:
    """How one medium writes formulas, and the pieces from which other mathematics is made."""

    logic: Style
    arithmetic: Style
    symbol: Callable[[str], str]
    """A name, such as a component's."""
    number: Callable[[str], str]
    """From text such as 3, 1/3 or 2.5e-07."""
    sign: Callable[[str], str]
    """From its text: a brace, a comma, " >= ", " * ", "…", "E" or "Sy"."""
    bar: Callable[[str], str]
    """The complement of one symbol."""
    bold: Callable[[str], str]
    """Of one literal or number. Plain text has no bold, and leaves it as it is."""

    def braced(self, content: str) -> str:
        return self.sign("{") + content + self.sign("}")

    def expectation(self, event: str) -> str:
        """E{…}."""
        return self.sign("E") + self.braced(event)

    def literal(self, axis: Axis, states: int) -> str:
        assert self.logic.literal
        return self.logic.literal(axis, states)

    @property
    def expectations(self) -> Style:
        """Arithmetic in the papers' form, with E{X{<3}} for a literal."""
        return replace(self.arithmetic, literal=lambda *x: self.expectation(self.literal(*x)))

    def numbers(self, probability: Callable[[Axis, int], str]) -> Style:
        """Arithmetic with each literal's probability put in."""
        return replace(
            self.arithmetic,
            literal=lambda *literal: self.number(probability(*literal)),
            times=Joint(self.sign(" * ")),
        )

    def product(self, factors: Iterable[Tokens]) -> Tokens:
        """The AND of some factors, side by side."""
        return joined(factors, self.logic.times.between) or [self.logic.constants[True]]

    def sum(self, terms: Iterable[Tokens]) -> Tokens:
        """The OR of some terms."""
        return joined(terms, self.logic.plus.between) or [self.logic.constants[False]]

    def bracketed(self, tokens: Tokens, before: str = "") -> Tokens:
        left, right = self.logic.brackets
        return enclosed(tokens, before + left, right)

    def symmetric(self, function: Sy, arguments: Iterable[Tokens]) -> Tokens:
        """Sy(n; A; X), from its `arguments` as they are written."""
        counts = (
            self.sign("…") if count is None else self.number(str(count))
            for count in abridged(function.counts)
        )
        comma, semicolon = self.sign(","), self.sign(";")
        head = [
            [self.number(str(function.n)) + semicolon],
            [self.braced(comma.join(counts)) + semicolon],
        ]
        *first, last = arguments
        listed = [*head, *(enclosed(argument, "", comma) for argument in first), last]
        return self.bracketed(self.product(listed), self.sign("Sy"))
