"""What `derive` returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import log10
from typing import Any

from polystate.analysis.distributions import Distributions
from polystate.logic.axis import Axis
from polystate.model.numbers import plain
from polystate.model.vocabulary import Vocabulary
from polystate.result import Result
from polystate.symbolic.event import Event
from polystate.symbolic.formula import LogicalFormula, Polynomial
from polystate.symbolic.methods.symmetric import Route
from polystate.symbolic.steps import OrderStep, Step, Term


class Page(Result):
    """The formulas of one event or of several, which may run to millions of lines."""

    __slots__ = ()
    view = "derivation"

    def to_lines(self, **options: Any) -> Iterator[str]:
        """The text, made a line at a time.

        Args:
            **options: Those of `to_text`.

        Returns:
            The lines of `to_text`.

        Raises:
            ModelError: If the format is unknown, or `exact` is asked for at a given time.

        >>> import polystate as ps
        >>> next(ps.example("delivery-expression").derive("disjoint").to_lines())
        'Success, by disjoint: 16 terms, probability-ready'
        """
        lines: Iterator[str] = self._view().lines(self, **options)
        return lines

    def python(self) -> str:
        """The formulas as a program.

        Returns:
            The source of a stand-alone function for each formula, and one for its expectation.

        >>> import polystate as ps
        >>> "def reliability(" in ps.example("delivery-expression").derive().python()
        True
        """
        return self.to_text(format="python") + "\n"

    def _repr_latex_(self) -> str:
        return str(self._view().notebook_latex(self))


@dataclass(frozen=True, kw_only=True, eq=False)
class Derivation(Page):
    """The formula of one event, its expectation, and how a method reached them.

    `to_text` and `to_dict` take ``format=`` ("text", "latex", "sympy" or "python"), and
    ``exact=True`` for fractions. Its table has a row for each of the `terms`.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.8)
    >>> derivation = ps.System(a | b).derive("disjoint")
    >>> derivation.formula, derivation.exact
    (a{1} | a{0} b{1}, Fraction(49, 50))
    >>> print(derivation.to_csv())
    coefficient,term,probability
    1,a{1},0.9
    1,a{0} b{1},0.08
    """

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
    """With steps, for a k-out-of-n system: the event in terms of the levels' conditions."""
    worked: bool = field(repr=False)
    """Whether the steps were asked for, and so are shown."""
    event: Event = field(repr=False)
    axes: Sequence[Axis] = field(repr=False)
    """The components' names and values."""
    distributions: Distributions = field(repr=False)
    words: Vocabulary = field(repr=False)

    @property
    def level(self) -> int | float | None:
        """The value of a many-valued system that the formula is for."""
        return None if self.event.level is None else plain(self.event.level)

    @property
    def failure(self) -> bool:
        """Whether the formula is for failure, or for any value but `level`."""
        return self.event.failure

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


class Derivations(dict[int | float, Derivation], Page):
    """A derivation for each value of a many-valued system: a dictionary by value.

    It takes the options of a `Derivation`. Its table has a row for each value.

    >>> import polystate as ps
    >>> levels = ps.example("pipelines").derive(failure=True)
    >>> list(levels), levels[0].formula
    ([0, 1, 2, 3], X1{>=1} X2{>=1} X3{>=1} X4{>=1})
    """
