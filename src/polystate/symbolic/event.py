"""What a formula stands for: success, failure, or one level of a many-valued system."""

from dataclasses import dataclass

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.diagram import Diagram
from polystate.errors import ModelError, listed, located
from polystate.model.numbers import Number, exact, number_text, plain
from polystate.model.vocabulary import Vocabulary
from polystate.notation import latex
from polystate.notation.typesetting import Notation


@dataclass(frozen=True)
class Event:
    """The system has the value `level` (None: it succeeds) or, with `failure`, it does not."""

    level: Number | None = None
    failure: bool = False

    def written(self, notation: Notation) -> str:
        """S, ~S, S{2} or ~S{2}."""
        symbol = notation.symbol("S")
        symbol = notation.bar(symbol) if self.failure else symbol
        if self.level is None:
            return symbol
        return symbol + notation.braced(notation.number(number_text(self.level)))

    @property
    def latex(self) -> str:
        return self.written(latex.NOTATION)

    def described(self, words: Vocabulary) -> str:
        """Such as "success", "the top event" or "not level 2"."""
        if self.level is not None:
            return "not " * self.failure + f"level {number_text(self.level)}"
        return "the " * words.from_failure + words.failure if self.failure else words.success

    def diagram(self, compiled: Compiled, budget: Budget) -> Diagram:
        """The diagram whose outcome 1 is this event."""
        level = 1 if self.level is None else self.level
        labels = [int((v == level) != self.failure) for v in system_values(compiled, budget)]
        return compiled.diagram(budget).relabelled(labels, 2, budget)


def system_values(compiled: Compiled, budget: Budget) -> tuple[Number, ...]:
    """The values of the diagram's outcomes. A two-valued system is not built to find them."""
    return (0, 1) if compiled.model.two_valued else compiled.computation(budget).values


def system_value(level: object, compiled: Compiled, budget: Budget) -> Number:
    """The value that a user means. Raises `ModelError` if the system lacks it."""
    values = system_values(compiled, budget)
    with located("level"):
        number = exact(level)
        if number in values:
            return number
        # Results show a value such as 7/3 as a float, which must lead back to it.
        for value in values:
            if plain(value) == float(number):
                return value
        raise ModelError(
            f"the system has no value {number_text(number)}. "
            f"Use one of: {listed(map(number_text, values))}."
        )
