"""Expressions over components: conditions, which hold or not, and quantities, which are numbers.

An expression is a graph whose shared parts are the same object. It may be far deeper than
Python's stack, so walk it with `postorder`, never by recursion. `==` builds a condition: key
dictionaries by the node itself (it hashes by identity), and compare nodes with `is`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, NoReturn

from polystate.errors import ModelError, shown
from polystate.model.numbers import Number, NumberLike, exact

if TYPE_CHECKING:
    from polystate.model.component import Component

RELATIONS: Mapping[str, Callable[[Any, Any], Any]] = {
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
    "==": operator.eq,
    "!=": operator.ne,
}


class Operand:
    """A component or an expression: whatever Python's operators combine into expressions."""

    __slots__ = ()
    __array_ufunc__ = None  # so that a NumPy number on the left defers to these operators
    __hash__ = object.__hash__

    def as_quantity(self) -> Quantity:
        """This, where a number belongs."""
        raise ModelError("a condition stands where a number belongs. Use if(condition, 1, 0).")

    def as_condition(self) -> Condition:
        """This, where a condition belongs."""
        raise ModelError(
            "a number stands where a condition belongs. Write | for OR and & for AND, "
            "or compare the number, as in a + b >= 1."
        )

    def compared(self, relation: str, other: Operand | NumberLike) -> Condition:
        """The condition ``self relation other``, for a key of `RELATIONS`."""
        return Comparison((self.as_quantity(), quantity(other)), relation)

    def __bool__(self) -> NoReturn:
        raise ModelError(
            "an expression has no truth value of its own, so `and`, `or`, `not`, `if` and chained "
            "comparisons do not work on it. Use &, | and ~, with each comparison in parentheses."
        )

    def __and__(self, other: Operand | bool) -> Condition:
        return And((self.as_condition(), condition(other)))

    def __rand__(self, other: bool) -> Condition:
        return And((condition(other), self.as_condition()))

    def __or__(self, other: Operand | bool) -> Condition:
        return Or((self.as_condition(), condition(other)))

    def __ror__(self, other: bool) -> Condition:
        return Or((condition(other), self.as_condition()))

    def __invert__(self) -> Condition:
        return Not((self.as_condition(),))

    def __add__(self, other: Operand | NumberLike) -> Quantity:
        return Sum((self.as_quantity(), quantity(other)))

    def __radd__(self, other: NumberLike) -> Quantity:
        return Sum((quantity(other), self.as_quantity()))

    def __neg__(self) -> Quantity:
        return self * -1

    def __sub__(self, other: Operand | NumberLike) -> Quantity:
        return self + -quantity(other)

    def __rsub__(self, other: NumberLike) -> Quantity:
        return quantity(other) - self

    def __mul__(self, other: Operand | NumberLike) -> Quantity:
        return Times((self.as_quantity(), quantity(other)))

    def __rmul__(self, other: NumberLike) -> Quantity:
        return Times((quantity(other), self.as_quantity()))

    def __ge__(self, other: Operand | NumberLike) -> Condition:
        return self.compared(">=", other)

    def __gt__(self, other: Operand | NumberLike) -> Condition:
        return self.compared(">", other)

    def __le__(self, other: Operand | NumberLike) -> Condition:
        return self.compared("<=", other)

    def __lt__(self, other: Operand | NumberLike) -> Condition:
        return self.compared("<", other)

    def __eq__(self, other: Operand | NumberLike) -> Condition:  # type: ignore[override]
        return NotImplemented if other is None else self.compared("==", other)

    def __ne__(self, other: Operand | NumberLike) -> Condition:  # type: ignore[override]
        return NotImplemented if other is None else self.compared("!=", other)


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Expression(Operand):
    """A node and its operands. A subclass adds what else defines it."""

    operands: tuple[Expression, ...]

    def parameters(self) -> tuple[Any, ...]:
        """The fields other than the operands: ``type(self)(operands, *parameters)`` copies it."""
        return tuple(getattr(self, field.name) for field in fields(self)[1:])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.operands)} operands>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle recurses, so it gets a flat list.
        places = {node: place for place, node in enumerate(postorder(self))}
        rows = [(type(n), [places[o] for o in n.operands], n.parameters()) for n in places]
        return _unflattened, (rows,)


class Condition(Expression):
    """An expression that holds or does not."""

    __slots__ = ()

    def as_condition(self) -> Condition:
        return self


class Quantity(Expression):
    """An expression whose value is a number."""

    __slots__ = ()

    def as_quantity(self) -> Quantity:
        return self


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Truth(Condition):
    """`true` or `false`."""

    holds: bool


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Literal(Condition):
    """The component is in one of some states: bit i of `states` stands for its i-th value.

    `test` is how it was written, so that it can follow a change of values: a relation and a
    number, or "in" and some values. It is None for a name alone.
    """

    component: Component
    states: int
    test: tuple[Any, ...] | None = None


class Not(Condition):
    """The one operand does not hold."""

    __slots__ = ()


class And(Condition):
    """Every operand holds."""

    __slots__ = ()


class Or(Condition):
    """Some operand holds."""

    __slots__ = ()


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Symmetric(Condition):
    """The number of operands that hold is in a set: bit i of `counts` stands for i of them."""

    counts: int


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Consecutive(Condition):
    """Some `length` neighbouring operands all hold."""

    length: int


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Comparison(Condition):
    """Two quantities stand in one of the `RELATIONS`."""

    relation: str


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Constant(Quantity):
    """A number."""

    number: Number


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Value(Quantity):
    """A component's value."""

    component: Component


class Sum(Quantity):
    """The sum of the operands."""

    __slots__ = ()


class Times(Quantity):
    """The product of the operands."""

    __slots__ = ()


class Minimum(Quantity):
    """The least of the operands."""

    __slots__ = ()


class Maximum(Quantity):
    """The greatest of the operands."""

    __slots__ = ()


class Choice(Quantity):
    """The second operand where the first holds, else the third."""

    __slots__ = ()


def quantity(operand: object) -> Quantity:
    """An operand or a plain number, as a quantity."""
    return operand.as_quantity() if isinstance(operand, Operand) else Constant((), exact(operand))


def condition(operand: object) -> Condition:
    """An operand or a plain truth value, as a condition."""
    if isinstance(operand, Operand):
        return operand.as_condition()
    if isinstance(operand, bool):
        return Truth((), operand)
    raise ModelError(
        f"{shown(operand)} stands where a condition belongs. Put each comparison in parentheses, "
        "as in (a >= 2) & (b >= 1)."
    )


def postorder(root: Expression) -> Iterator[Expression]:
    """Each node once, after its operands, from left to right."""
    seen = {id(root)}
    stack = [(root, iter(root.operands))]
    while stack:
        for operand in stack[-1][1]:
            if id(operand) not in seen:
                seen.add(id(operand))
                if operand.operands:
                    stack.append((operand, iter(operand.operands)))
                    break
                yield operand
        else:
            yield stack.pop()[0]


def rewritten(root: Expression, leaf: Callable[[Expression], Expression]) -> Expression:
    """A copy in which each node without operands is replaced by ``leaf(node)``."""
    copies: dict[Expression, Expression] = {}
    for node in postorder(root):
        operands = tuple(copies[operand] for operand in node.operands)
        copies[node] = type(node)(operands, *node.parameters()) if operands else leaf(node)
    return copies[root]


def _unflattened(rows: list[tuple[type[Expression], list[int], tuple[Any, ...]]]) -> Expression:
    nodes: list[Expression] = []
    for kind, places, parameters in rows:
        nodes.append(kind(tuple(nodes[place] for place in places), *parameters))
    return nodes[-1]
