"""Whether a formula is probability-ready: what is ORed is disjoint, and what is ANDed is apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import islice
from operator import and_
from typing import Literal as OneOf
from typing import TypeAlias

from polystate.engine.budget import Budget
from polystate.engine.workspace import Event, Workspace
from polystate.logic.overlaps import lowest
from polystate.model import expression as ex
from polystate.model.model import Model
from polystate.model.numbers import plain
from polystate.notation.forms import fold
from polystate.notation.layout import free_letter
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.support.terms import flattened

State: TypeAlias = Mapping[str, int | float]
"""A value for each component, by name."""


@dataclass(frozen=True)
class Obstacle:
    """Why a formula is not probability-ready.

    "overlap": two terms of a sum both hold in `state`. "shared": two factors of a product both
    have `component`. Either way, `parts` are the two and `places` their places, from 1.
    "function": it counts or compares, which has no term-by-term reading.
    """

    kind: OneOf["overlap", "shared", "function"]
    parts: tuple[LogicalFormula, ...] = ()
    places: tuple[int, ...] = ()
    state: State | None = None
    component: str | None = None


def named(model: Model, states: Sequence[int] | None) -> State | None:
    """A state as users see it."""
    if states is None:
        return None
    return {c.name: plain(c.values[s]) for c, s in zip(model.components, states, strict=True)}


def obstacle(
    formula: ex.Expression, model: Model, workspace: Workspace, budget: Budget
) -> Obstacle | None:
    """The innermost obstacle that comes first, or None if the formula is probability-ready."""
    ready = ex.Truth | ex.Literal | ex.Not | ex.And | ex.Or
    if not all(isinstance(node, ready) for node in ex.postorder(formula)):
        return Obstacle("function")
    try:
        fold(formula, _Reading(model, workspace, budget).combine)
    except _BlockedError as blocked:
        return blocked.obstacle
    return None


class _BlockedError(Exception):
    def __init__(self, obstacle: Obstacle) -> None:
        self.obstacle = obstacle


Meaning: TypeAlias = tuple[int, Event | None]
"""The set of a node's components, and its states. Those of a literal are made on demand."""


class _Reading:
    def __init__(self, model: Model, workspace: Workspace, budget: Budget) -> None:
        self._model, self._workspace, self._budget = model, workspace, budget
        self._literal = cache(self._literal_event)

    def combine(self, node: ex.Expression, operands: list[Meaning]) -> Meaning:
        self._budget.check()
        if isinstance(node, ex.Literal):
            return 1 << self._model.indices[node.component.name], None
        support = 0
        for own, _ in operands:
            if isinstance(node, ex.And) and own & support:
                raise _BlockedError(self._shared(node, lowest(own & support)))
            support |= own
        if not isinstance(node, ex.Or) and all(event is None for _, event in operands):
            return support, self._workspace.event(node)
        events = [
            self._literal(self._model.indices[x.component.name], x.states)
            if isinstance(x, ex.Literal)
            else event
            for x, (_, event) in zip(node.operands, operands, strict=True)
        ]
        known = [event for event in events if event is not None]
        if not isinstance(node, ex.Or):
            return support, ~known[0] if isinstance(node, ex.Not) else reduce(and_, known)
        union = self._workspace.constant(False)
        for event in known:
            if both := union & event:
                raise _BlockedError(self._overlap(node, both))
            union |= event
        return support, union

    def _literal_event(self, index: int, states: int) -> Event:
        return self._workspace.event(ex.Literal((), self._model.components[index], states))

    def _shared(self, product: ex.Expression, index: int) -> Obstacle:
        name = self._model.components[index].name

        def has_it(factor: ex.Expression) -> bool:
            nodes = ex.postorder(factor)
            return any(isinstance(x, ex.Literal) and x.component.name == name for x in nodes)

        return Obstacle("shared", *self._first_two(product, has_it), component=name)

    def _overlap(self, sum_: ex.Expression, both: Event) -> Obstacle:
        states = both.example()
        assert states is not None
        literals = (
            ex.Literal((), c, 1 << s) for c, s in zip(self._model.components, states, strict=True)
        )
        point = self._workspace.event(ex.And(tuple(literals)))
        pair = self._first_two(sum_, lambda term: bool(point & self._workspace.event(term)))
        return Obstacle("overlap", *pair, state=named(self._model, states))

    def _first_two(
        self, node: ex.Expression, test: Callable[[ex.Expression], bool]
    ) -> tuple[tuple[LogicalFormula, ...], tuple[int, ...]]:
        """Of a sum's terms or a product's factors, however they were bracketed."""
        operands = [x for operand in node.operands for x in flattened(operand, type(node))]
        found = list(islice((pair for pair in enumerate(operands, 1) if test(pair[1])), 2))
        components, letter = self._model.components, free_letter(self._model.indices)
        parts = (LogicalFormula(x, components, letter, f"P_{{{place}}}") for place, x in found)
        return tuple(parts), tuple(place for place, _ in found)
