"""What `derive` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from math import log10

from polystate.analysis.distributions import Distributions
from polystate.logic.axis import Axis
from polystate.model.numbers import plain
from polystate.notation import latex
from polystate.symbolic.event import Event
from polystate.symbolic.formula import LogicalFormula, Polynomial
from polystate.symbolic.stations import Route
from polystate.symbolic.steps import OrderStep, Step, Term


@dataclass(frozen=True, kw_only=True, eq=False)
class Derivation:
    """The formula of one event, its expectation, and how a method reached them."""

    method: str
    formula: LogicalFormula = field(repr=False)
    expectation: Polynomial = field(repr=False)
    probability: float
    """The float nearest to the exact value, whatever the method would lose to round-off."""
    exact: Fraction | None = field(repr=False)
    """None where the components' probabilities are no fractions."""
    probability_ready: bool
    """Whether the expectation is the formula itself, with + for OR and × for AND."""
    terms: tuple[Term, ...] | None = field(repr=False)
    """Products whose expectations, times their coefficients, add up to it. None past 10,000."""
    term_count: int
    operations: int = field(repr=False)
    """Additions, subtractions and multiplications, from the literals' probabilities."""
    generated: int | None = field(repr=False)
    """The products that are not empty, before collecting; for `factored`, the intersections."""
    rounded: float = field(repr=False)
    """What the method gives when it is carried out in floating point."""
    round_off: float = field(repr=False)
    """The error of `rounded`, relative to the exact value; absolute where that is 0."""
    start: LogicalFormula | None = field(repr=False)
    """The terms that the method started from, in the order that it took them."""
    steps: tuple[Step, ...] = field(repr=False)
    search: str | None = field(repr=False)
    """For `auto`: "exhaustive" or "bounded"."""
    route: Route | None = field(repr=False)
    """With steps, for a k-out-of-n system: the event in terms of the stations."""
    _event: Event = field(repr=False)
    _axes: Sequence[Axis] = field(repr=False)
    _distributions: Distributions = field(repr=False)

    @property
    def level(self) -> int | float | None:
        """The value of a many-valued system that the formula is for."""
        return None if self._event.level is None else plain(self._event.level)

    @property
    def failure(self) -> bool:
        """Whether the formula is for failure, or for any value but `level`."""
        return self._event.failure

    @property
    def order_sums(self) -> tuple[float, ...] | None:
        """For the inclusion-exclusion methods, the unsigned sum at each order."""
        if self.generated is None or self.method == "rsdp":
            return None
        return tuple(step.total for step in self.steps if isinstance(step, OrderStep))

    @property
    def digits_lost(self) -> float:
        """How many of floating point's 16 digits `rounded` has lost."""
        return min(log10(max(self.round_off * 2**53, 1)), 16.0)

    def python(self) -> str:
        """The source of stand-alone functions for the formula and for its expectation."""
        return _python([self])

    def _repr_latex_(self) -> str:
        return latex.for_notebook(self.formula._rows(), self._value_row())

    def _value_row(self) -> str:
        return f"{self.expectation._left} &= {latex.number(self.probability)}"


class Derivations(dict[int | float, Derivation]):
    """A derivation for each value of a many-valued system, by value."""

    def python(self) -> str:
        """The source of stand-alone functions for each formula and for its expectation."""
        return _python(list(self.values()))

    def _repr_latex_(self) -> str:
        rows = (chain(each.formula._rows(), [each._value_row()]) for each in self.values())
        return latex.for_notebook(chain.from_iterable(rows))


def _python(derivations: Sequence[Derivation]) -> str:
    from polystate.symbolic.programs import python_lines

    return "\n".join(python_lines(derivations)) + "\n"
