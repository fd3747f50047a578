"""How many terms a derivation may hold."""

import math
from dataclasses import dataclass, replace

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.diagram import Diagram
from polystate.errors import LimitError
from polystate.logic.space import Space

DEFAULT_TERMS = 2_000_000
DEFAULT_NODES = 100_000
"""A sub-expression costs many times what a product does, to derive and to print."""
_DIAGRAM_BYTES_PER_TERM = 250


class TooManyTermsError(LimitError):
    """A derivation outgrew its allowance. The message is the predicate of a sentence."""


class TooLittleMemoryError(TooManyTermsError):
    """It was the memory limit that the terms outgrew."""


@dataclass(frozen=True)
class Allowance:
    """The run's budget, and a number of terms. The kernel does not see what Python holds."""

    budget: Budget
    terms: int
    bytes_per_term: int
    held: int = 0
    """The terms of earlier formulas, which count against memory alone."""
    nodes: int = DEFAULT_TERMS
    """How many of the terms may be sub-expressions of a nested formula."""

    @classmethod
    def of(cls, space: Space, budget: Budget, terms: int = DEFAULT_TERMS) -> "Allowance":
        """For products over a space, which are held a few times over, and then as text."""
        return cls(budget, terms, 300 + 20 * min(len(space.axes), 50) + space.bits // 2)

    def at_most(self, terms: int) -> "Allowance":
        return replace(self, terms=min(self.terms, terms))

    def weighing(self, bytes_per_term: int) -> "Allowance":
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
                f"{terms:,} terms. Raise --max-terms (in Python, max_terms=), or get the "
                "probability without a formula from polystate solve."
            ) from None

    def require(self, terms: int, notes: int = 0) -> None:
        """Raise unless this many terms are allowed, with room for some `notes` on steps too."""
        self.budget.check()
        if terms > self.terms:
            raise TooManyTermsError(f"would pass {self.terms:,} terms")
        if (self.held + terms + notes) * self.bytes_per_term > self.budget.memory_limit:
            fitting = self.budget.memory_limit // self.bytes_per_term
            raise TooLittleMemoryError(
                f"would pass the {fitting:,} terms that the memory limit holds"
            )
