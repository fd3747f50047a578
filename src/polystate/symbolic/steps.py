"""The steps of a worked derivation: one kind for each method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from polystate.logic.algebra import sum_of_products
from polystate.logic.axis import members
from polystate.logic.space import Cube, Space
from polystate.model.numbers import plain
from polystate.symbolic.formula import LogicalFormula


@dataclass(frozen=True, repr=False)
class Term:
    """A product and its coefficient. `origin` is the starting term that it came from, from 1."""

    space: Space
    cube: Cube
    coefficient: int = 1
    origin: int | None = None

    @property
    def literals(self) -> Mapping[str, tuple[int | float, ...]]:
        """The values that it allows each of its components."""
        axes = self.space.axes
        return {
            axes[index].name: tuple(plain(axes[index].values[state]) for state in members(states))
            for index, states in self.space.literals(self.cube)
        }

    def __repr__(self) -> str:
        product = repr(sum_of_products(self.space, [self.cube]))
        return product if self.coefficient == 1 else f"{self.coefficient} * {product}"


class Piece(NamedTuple):
    """A term of `disjoint`, from the step that made it to the one that replaced it, if any."""

    origin: int
    cube: Cube
    made: int
    replaced: float


@dataclass(frozen=True)
class DisjointStep:
    """After `term` is made disjoint from all later ones, the probability is within the bounds."""

    number: int
    term: Term
    lower: float
    upper: float
    replaced: int
    """How many later terms it split or absorbed."""
    _pieces: Sequence[Piece] = field(repr=False)

    @property
    def terms(self) -> tuple[Term, ...]:
        """All terms after this step."""
        return self._terms_after(self.number)

    @property
    def before(self) -> tuple[Term, ...]:
        """All terms before this step."""
        return self._terms_after(self.number - 1)

    def _terms_after(self, step: int) -> tuple[Term, ...]:
        alive = (piece for piece in self._pieces if piece.made <= step < piece.replaced)
        return tuple(Term(self.term.space, piece.cube, origin=piece.origin) for piece in alive)


@dataclass(frozen=True)
class Intersection:
    """The AND of the terms at some places, from 1."""

    places: tuple[int, ...]
    formula: LogicalFormula
    probability: float


@dataclass(frozen=True)
class OrderStep:
    """The `count` intersections of `order` terms that are not empty, and their `total`.

    `partial` is the alternating sum so far: an upper bound at an odd order, else a lower one.
    """

    order: int
    count: int
    total: float
    partial: float
    intersections: tuple[Intersection, ...] = field(repr=False)


@dataclass(frozen=True)
class RecursionStep:
    """A term adds its `probability`, less the `overlap` with the terms before it.

    The overlap is a union of `overlapping` products, whose steps follow: those under the step at
    `place` (3,) are at (3, 1), (3, 2), …
    """

    place: tuple[int, ...]
    term: Term
    probability: float
    overlapping: int
    overlap: float


@dataclass(frozen=True)
class ExpansionStep:
    """The sub-function `name`, expanded about a component into later ones."""

    name: str
    component: str
    formula: LogicalFormula
    probability: float


@dataclass(frozen=True)
class TermStep:
    """One of some disjoint terms, and the sum up to it."""

    term: Term
    probability: float
    lower: float


Step: TypeAlias = DisjointStep | OrderStep | RecursionStep | ExpansionStep | TermStep
