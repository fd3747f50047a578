"""The named functions of the expression language, for Python and the parser alike.

Each takes its operands one by one or in lists: ``atleast(2, a, b, c)`` or ``atleast(2, pumps)``.
A standby group stands for its places, which the units that run fill from the first.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from polystate.errors import ModelError, shown
from polystate.model.component import Component
from polystate.model.expression import (
    Choice,
    Condition,
    Consecutive,
    Literal,
    Maximum,
    Minimum,
    Operand,
    Quantity,
    Sum,
    Symmetric,
    condition,
    quantity,
)
from polystate.model.numbers import NumberLike, exact, is_list, number_text

Conditions: TypeAlias = Operand | bool | Iterable[Operand | bool]
Quantities: TypeAlias = Operand | NumberLike | Iterable[Operand | NumberLike]


def total(*operands: Quantities) -> Quantity:
    """The sum of some quantities: the model file's ``sum``.

    Args:
        *operands: Components, quantities or numbers, one by one or in lists.

    Returns:
        A quantity.

    Raises:
        ModelError: If there is no operand, or one is a condition.

    >>> from polystate import System
    >>> pumps = [Component(name, 0.5, capacity=50) for name in "ab"]
    >>> System(total(pumps)).solve().distribution
    {0: 0.25, 50: 0.5, 100: 0.25}
    """
    return Sum(tuple(map(quantity, _spread(operands, "sum"))))


def minimum(*operands: Quantities) -> Quantity:
    """The least of some quantities, as for parts in series: the model file's ``min``.

    Args:
        *operands: Components, quantities or numbers, one by one or in lists.

    Returns:
        A quantity.

    Raises:
        ModelError: If there is no operand, or one is a condition.

    >>> from polystate import System
    >>> System(minimum(Component("pump", 0.5, capacity=50), 30)).solve().mean
    15.0
    """
    return Minimum(tuple(map(_last_place, _spread(operands, "min"))))


def maximum(*operands: Quantities) -> Quantity:
    """The greatest of some quantities, as for spares: the model file's ``max``.

    Args:
        *operands: Components, quantities or numbers, one by one or in lists.

    Returns:
        A quantity.

    Raises:
        ModelError: If there is no operand, or one is a condition.

    >>> from polystate import System
    >>> System(maximum(Component(name, 0.5, capacity=40) for name in "ab")).solve().mean
    30.0
    """
    return Maximum(tuple(map(_first_place, _spread(operands, "max"))))


def where(
    test: Operand | bool, then: Operand | NumberLike, other: Operand | NumberLike
) -> Quantity:
    """One of two quantities, as a condition decides: the model file's ``if``.

    Args:
        test: A condition, or a component with two values.
        then: The quantity where the test holds.
        other: The quantity where it does not.

    Returns:
        A quantity.

    Raises:
        ModelError: If the test is no condition, or one of the others is no quantity.

    >>> from polystate import System
    >>> System(where(Component("grid", 0.75), 100, 20)).solve().mean
    80.0
    """
    return Choice((condition(test), quantity(then), quantity(other)))


def atleast(k: NumberLike, *operands: Conditions) -> Condition:
    """The condition that k or more of some conditions hold.

    Args:
        k: The fewest that must hold.
        *operands: Conditions or components with two values, one by one or in lists.

    Returns:
        A condition.

    Raises:
        ModelError: If there is no operand, one is no condition, or a count is out of range.

    >>> from polystate import System
    >>> System(atleast(2, [Component(name, 0.5) for name in "abc"])).solve().reliability
    0.5
    """
    conditions = _conditions(operands, "atleast")
    return Symmetric(conditions, (2 << len(conditions)) - (1 << _count(k, conditions, "atleast")))


def atmost(k: NumberLike, *operands: Conditions) -> Condition:
    """The condition that k or fewer of some conditions hold.

    Args:
        k: The most that may hold.
        *operands: Conditions or components with two values, one by one or in lists.

    Returns:
        A condition.

    Raises:
        ModelError: If there is no operand, one is no condition, or a count is out of range.

    >>> from polystate import System
    >>> System(atmost(2, [Component(name, 0.5) for name in "abc"])).solve().reliability
    0.875
    """
    conditions = _conditions(operands, "atmost")
    return Symmetric(conditions, (2 << min(_count(k, conditions, "atmost"), len(conditions))) - 1)


def exactly(k: NumberLike, *operands: Conditions) -> Condition:
    """The condition that exactly k of some conditions hold.

    Args:
        k: How many must hold.
        *operands: Conditions or components with two values, one by one or in lists.

    Returns:
        A condition.

    Raises:
        ModelError: If there is no operand, one is no condition, or a count is out of range.

    >>> from polystate import System
    >>> System(exactly(2, [Component(name, 0.5) for name in "abc"])).solve().reliability
    0.375
    """
    conditions = _conditions(operands, "exactly")
    return _symmetric({_count(k, conditions, "exactly")}, conditions)


def sy(counts: Iterable[NumberLike], *operands: Conditions) -> Condition:
    """The symmetric switching function: the number of conditions that hold is one of `counts`.

    Args:
        counts: The numbers of them that may hold.
        *operands: Conditions or components with two values, one by one or in lists.

    Returns:
        A condition.

    Raises:
        ModelError: If there is no operand, one is no condition, or a count is out of range.

    >>> from polystate import System
    >>> System(sy({0, 3}, [Component(name, 0.5) for name in "abc"])).solve().reliability
    0.25
    """
    conditions = _conditions(operands, "sy")
    if isinstance(counts, str) or not isinstance(counts, Iterable):
        raise ModelError(f"sy takes a set of counts first, such as {{0, 2}}, not {shown(counts)}.")
    return _symmetric({_count(k, conditions, "sy") for k in counts}, conditions)


def consecutive(k: NumberLike, *operands: Conditions) -> Condition:
    """The condition that some k neighbouring conditions all hold.

    Args:
        k: The length of the run.
        *operands: Conditions or components with two values, one by one or in lists.

    Returns:
        A condition.

    Raises:
        ModelError: If there is no operand, one is no condition, or a count is out of range.

    >>> from polystate import System
    >>> System(consecutive(2, [Component(name, 0.5) for name in "abc"])).solve().reliability
    0.375
    """
    conditions = _conditions(operands, "consecutive")
    return Consecutive(conditions, _count(k, conditions, "consecutive"))


def places(operand: object) -> Sequence[Condition]:
    """For a standby group with several places, the condition that each is filled; else none."""
    if not isinstance(operand, Component) or operand.places == 1:
        return ()
    every = 2 << operand.places
    return [Literal((), operand, every - (2 << place)) for place in range(operand.places)]


def _first_place(operand: object) -> Quantity:
    if isinstance(operand, Component) and operand.places > 1:
        return Minimum((quantity(operand), quantity(operand.values[1])))
    return quantity(operand)


def _last_place(operand: object) -> Quantity:
    if isinstance(operand, Component) and operand.places > 1:
        return Maximum((operand + -operand.values[-2], quantity(0)))
    return quantity(operand)


def _symmetric(counts: set[int], conditions: tuple[Condition, ...]) -> Condition:
    return Symmetric(conditions, sum(1 << k for k in counts if k <= len(conditions)))


def _conditions(operands: Iterable[object], function: str) -> tuple[Condition, ...]:
    conditions: list[Condition] = []
    for operand in _spread(operands, function):
        if isinstance(operand, Literal) and operand.test and operand.component.places > 1:
            name = operand.component.name
            raise ModelError(
                f"{name} is a standby group, so it is unclear whether {function} compares each "
                f"unit or their total. Write {name} alone for each unit that runs, or compare "
                f"the sum of {name}."
            )
        conditions += places(operand) or [condition(operand)]
    return tuple(conditions)


def _spread(operands: Iterable[object], function: str) -> Iterator[object]:
    found = False
    for operand in operands:
        several = not isinstance(operand, Operand) and (
            isinstance(operand, set | frozenset) or is_list(operand)
        )
        for one in operand if several and isinstance(operand, Iterable) else [operand]:
            found = True
            yield one
    if not found:
        raise ModelError(f"{function} has nothing to work on. Give it at least one operand.")


def _count(k: object, conditions: tuple[Condition, ...], function: str) -> int:
    if isinstance(k, Operand):
        raise ModelError(f"{function} takes a count first, as in {function}(2, a, b, c).")
    count = exact(k)
    if not isinstance(count, int) or not 0 <= count <= len(conditions) + 1:
        raise ModelError(
            f"{function} has {len(conditions)} conditions, so its count must be a whole number "
            f"from 0 to {len(conditions) + 1}, not {number_text(count)}."
        )
    return count
