"""What each method is given, and what it hands back."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeVar

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.logic.space import Cube, Space
from polystate.model.expression import Expression, Literal
from polystate.notation.forms import Form, Products, all_of
from polystate.notation.layout import free_letter
from polystate.symbolic.event import Event
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.steps import Step
from polystate.symbolic.support.decisions import Decisions
from polystate.symbolic.support.measure import Measure
from polystate.symbolic.support.term_limit import TermLimit
from polystate.symbolic.support.terms import starting_terms

T = TypeVar("T")

MOST_LISTED = 10_000
"""More terms than this are not listed one by one, nor given steps unasked."""


@dataclass(frozen=True)
class Task:
    """One event of one system to derive. With `steps`, the method shows all of its work."""

    compiled: Compiled
    event: Event
    space: Space
    measure: Measure
    limit: TermLimit
    steps: bool

    @property
    def budget(self) -> Budget:
        return self.limit.budget

    @cached_property
    def terms(self) -> list[Cube]:
        return starting_terms(self.compiled, self.event, self.space, self.limit)

    @cached_property
    def decisions(self) -> Decisions:
        self.limit.diagram(self.compiled)
        return Decisions.of(self.event.diagram(self.compiled, self.budget), self.limit)

    @cached_property
    def letter(self) -> str:
        return free_letter(self.compiled.model.indices)

    def products(self, cubes: Sequence[Cube], signs: Sequence[int] | None = None) -> Products:
        return Products(self.space, cubes, signs)

    @cached_property
    def literal(self) -> Callable[[int, int], Literal]:
        """The one node for some states of a component."""
        components = self.compiled.model.components
        return cache(lambda component, states: Literal((), components[component], states))

    def product(self, cube: Cube) -> Expression:
        return all_of(self.literal(*literal) for literal in self.space.literals(cube))

    def printable(self, form: Form, left: str | None = None) -> LogicalFormula:
        components = self.compiled.model.components
        return LogicalFormula(form, components, self.letter, left or self.event.latex)


@dataclass(frozen=True, kw_only=True)
class Working:
    """A method's result. The `expectation` is the `formula` itself if that is probability-ready.

    `rounded` is set where the method's own arithmetic is not that of the expectation.
    """

    formula: Form
    expectation: Form
    start: Sequence[Cube] | None = None
    steps: Sequence[Step] = ()
    origins: Sequence[int] | None = None
    generated: int | None = None
    rounded: float | None = None
    search: str | None = None


def unwound(call: Generator[Any, Any, T]) -> T:
    """Run a recursion off Python's stack: a generator yields each call and is sent its result."""
    stack, result = [call], None
    while True:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as end:
            stack.pop()
            result = end.value
            if not stack:
                finished: T = end.value
                return finished
