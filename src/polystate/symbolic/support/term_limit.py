"""How many terms a derivation may hold."""

import math
from dataclasses import dataclass, replace

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.diagram import Diagram
from polystate.errors import LimitError, option
from polystate.logic.space import Space

DEFAULT_TERMS = 2_000_000
DEFAULT_NODES = 100_000
"""A sub-expression costs many times what a product does, to derive and to print."""
WITHOUT_A_FORMULA = f"{option('solve()')} gives the probability without a formula."
_DIAGRAM_BYTES_PER_TERM = 250


class TooManyTermsError(LimitError):
    """Its reason lacks a subject, and it has no cure: the caller knows what was being derived."""


@dataclass(frozen=True)
class TermLimit:
    """The most terms, by their number and by the memory of the run's budget.

    The budget counts only what the kernel holds, so the terms that Python holds are counted here.
    """

    budget: Budget
    terms: int
    bytes_per_term: int
    held: int = 0
    """The terms of earlier formulas, which count against memory alone."""
    nodes: int = DEFAULT_TERMS
    """How many of the terms may be sub-expressions of a nested formula."""

    @classmethod
    def of(cls, space: Space, budget: Budget, terms: int = DEFAULT_TERMS) -> "TermLimit":
        """For products over a space, which are held a few times over, and then as text."""
        return cls(budget, terms, 300 + 20 * min(len(space.axes), 50) + space.bits // 2)

    @property
    def fitting(self) -> int:
        """How many terms the memory limit holds."""
        return self.budget.memory_limit // self.bytes_per_term

    def at_most(self, terms: int) -> "TermLimit":
        return replace(self, terms=min(self.terms, terms))

    def weighing(self, bytes_per_term: int) -> "TermLimit":
        return replace(self, bytes_per_term=bytes_per_term)

    def diagram(self, compiled: Compiled) -> Diagram:
        """The system's diagram. One far too large for a formula is given up before it is built."""
        budget, terms = self.budget, max(self.terms, DEFAULT_TERMS)
        memory = terms * _DIAGRAM_BYTES_PER_TERM
        if memory >= budget.memory_limit - budget.memory_used:
            return compiled.diagram(budget)

        def report(share: float) -> None:
            budget.set_progress(share)
            budget.check()

        try:
            return compiled.diagram(Budget(math.inf, memory, budget.threads, report))
        except LimitError as error:
            budget.check()
            if error.kind != "memory":
                raise
            raise LimitError(
                f"the system's diagram would pass the {memory // 10**6:,} MB that go with "
                f"{terms:,} terms",
                "size",
                f"Raise {option('max_terms')}; {WITHOUT_A_FORMULA}",
            ) from None

    def require(self, terms: int, passing: int = 0) -> None:
        """Raise unless this many terms are allowed. Those `passing`, as steps, only take memory."""
        self.budget.check()
        if terms > self.terms:
            raise TooManyTermsError(f"would pass {self.terms:,} terms", "size")
        if self.held + terms + passing > self.fitting:
            raise TooManyTermsError(
                f"would pass the {self.fitting:,} terms that the memory limit holds", "memory"
            )
