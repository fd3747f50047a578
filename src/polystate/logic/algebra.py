"""Variables, literals, products and sums of products, with Python's operators."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise
from math import prod
from typing import Any, NoReturn, Protocol

from polystate.errors import LimitError, ModelError, listed, shown
from polystate.logic.axis import Axis, members
from polystate.logic.overlaps import absorbed
from polystate.logic.space import Cube, Space

MAX_TERMS = 1_000_000
MAX_STATES = 10_000


class Named(Protocol):
    """What a component and a variable have in common."""

    @property
    def name(self) -> str: ...
    @property
    def values(self) -> Sequence[int | Fraction]: ...


def variables(*components: Named, **values: int | Iterable[object]) -> tuple[Variable, ...]:
    """Variables that can be combined with each other.

    Args:
        *components: Components, whose names and values are taken.
        **values: For each name, its number of states or its rising values.

    Returns:
        The variables, in that order.

    Raises:
        ModelError: If a name comes twice, or the values do not rise.

    >>> pump, valve = variables(pump=[0, 50, 100], valve=2)
    >>> (pump >= 50) & valve[1]
    pump{>=50} valve{1}
    """
    for component in components:
        if not hasattr(component, "name") or not hasattr(component, "values"):
            raise ModelError(f"{shown(component)} is no component. Write variables(a=3, b=2).")
    axes = [_axis(c.name, c.values) for c in components] + [_axis(*v) for v in values.items()]
    if len({axis.name for axis in axes}) < len(axes):
        raise ModelError("two variables have the same name. Rename one.")
    space = Space(axes)
    return tuple(Variable(space, index) for index in range(len(axes)))


@dataclass(frozen=True, eq=False, repr=False)
class Variable:
    """A multi-valued variable, from `variables`. Indexing or comparing it gives a literal.

    Raises:
        ModelError: For a value that it does not have.

    >>> (X,) = variables(X=4)
    >>> X[2], X[1, 3], X >= 2, X != 1
    (X{2}, X{1,3}, X{>=2}, X{!=1})
    """

    space: Space
    index: int

    @property
    def name(self) -> str:
        """As it was declared."""
        return self.space.axes[self.index].name

    @property
    def values(self) -> tuple[int | Fraction, ...]:
        """Its values, rising."""
        return self.space.axes[self.index].values

    def __getitem__(self, values: object) -> SumOfProducts:
        chosen = set(map(_number, values if isinstance(values, tuple) else [values]))
        if unknown := chosen.difference(self.values):
            raise ModelError(
                f"{self.name} has no value {min(unknown)}. Use one of: {listed(self.values)}."
            )
        return self._literal(lambda value: value in chosen)

    def __ge__(self, threshold: object) -> SumOfProducts:
        return self._literal(partial(operator.le, _number(threshold)))

    def __gt__(self, threshold: object) -> SumOfProducts:
        return self._literal(partial(operator.lt, _number(threshold)))

    def __le__(self, threshold: object) -> SumOfProducts:
        return ~(self > threshold)

    def __lt__(self, threshold: object) -> SumOfProducts:
        return ~(self >= threshold)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Variable):
            return (self.space, self.index) == (other.space, other.index)
        return self[other]

    def __ne__(self, other: object) -> Any:
        return not self == other if isinstance(other, Variable) else ~self[other]

    def __hash__(self) -> int:
        return hash((self.space, self.index))

    def __repr__(self) -> str:
        return self.name

    def _literal(self, holds: Callable[[Any], bool]) -> SumOfProducts:
        states = sum(holds(value) << state for state, value in enumerate(self.values))
        return sum_of_products(self.space, [self.space.cube([(self.index, states)])])


@dataclass(frozen=True, eq=False, repr=False)
class SumOfProducts:
    """An OR of products. ``&``, ``|``, ``~`` and ``/`` are AND, OR, NOT and the Boolean quotient.

    ``==`` compares functions, not spellings, and ``<=`` is implication.

    Raises:
        ModelError: If the operands' variables come from different calls of `variables`.
        LimitError: Beyond a million terms.

    >>> a, b = variables(a=3, b=2)
    >>> f = a[2] | a[1] & b[1]
    >>> ~f, f / a[1], a[2] <= f
    (a{0} | a{<2} b{0}, b{1}, True)
    """

    space: Space
    cubes: tuple[Cube, ...]

    @property
    def terms(self) -> tuple[Product, ...]:
        """The products, in their order."""
        return tuple(_product(self.space, cube) for cube in self.cubes)

    def absorbed(self) -> SumOfProducts:
        """Apply the law of absorption.

        Returns:
            The same function without the terms that lie within another.

        >>> a, b = variables(a=3, b=2)
        >>> ((a >= 1) | a[2] & b[1]).absorbed()
        a{>=1}
        """
        return self._with(absorbed(self.space, self.cubes))

    def disjoint(self) -> SumOfProducts:
        """Make each term disjoint from the shorter ones.

        Returns:
            The same function with terms that do not overlap, and so probability-ready.

        Raises:
            LimitError: Beyond a million terms.

        >>> a, b = variables(a=3, b=2)
        >>> (a[2] | b[1]).disjoint()
        a{2} | a{<2} b{1}
        """
        terms = self.space.shortest_first(self.cubes)
        return self._with(p for i, t in enumerate(terms) for p in self._outside(t, terms[:i]))

    def expansion(self, variable: Variable) -> list[tuple[SumOfProducts, SumOfProducts]]:
        """The Boole-Shannon expansion.

        Args:
            variable: The one to expand about.

        Returns:
            Pairs of a literal and the quotient by it. Values with equal quotients share a literal.

        Raises:
            ModelError: If the variable was declared apart from the function's.

        >>> a, b = variables(a=3, b=2)
        >>> (a[2] | b[1]).expansion(a)
        [(a{<2}, b{1}), (a{2}, true)]
        """
        leaving: dict[SumOfProducts, list[object]] = {}
        for value in variable.values:
            leaving.setdefault((self / variable[value]).absorbed(), []).append(value)
        return [(variable[tuple(values)], rest) for rest, values in leaving.items()]

    def weight(self) -> int:
        """Count the function's states.

        Returns:
            The number of states, of all the variables, in which it holds.

        Raises:
            LimitError: Beyond a million terms.

        >>> a, b = variables(a=3, b=2)
        >>> (a[2] | b[1]).weight()
        4
        """
        read = self.space.reader(lambda _, states: states.bit_count(), free=True)
        return sum(prod(read(cube)) for cube in self.disjoint().cubes)

    def probability(self, probabilities: Mapping[str, Sequence[Any]]) -> Any:
        """The expectation, for independent variables.

        Args:
            probabilities: For each variable's name, those of its values: numbers or symbols.

        Returns:
            The probability that it holds, of the same type.

        Raises:
            ModelError: If a variable that it needs has too few or too many.
            LimitError: Beyond a million terms.

        >>> a, b = variables(a=3, b=2)
        >>> (a[2] | b[1]).probability({"a": [0.25, 0.25, 0.5], "b": [0.5, 0.5]})
        0.75
        """

        def expectation(variable: int, states: int) -> Any:
            axis = self.space.axes[variable]
            row = probabilities.get(axis.name, ())
            if len(row) != len(axis.values):
                raise ModelError(
                    f"{axis.name} has {len(axis.values)} values and {len(row)} probabilities. "
                    "Give one for each."
                )
            return sum(row[state] for state in members(states))

        read = self.space.reader(expectation)
        return sum(prod(read(cube)) for cube in self.disjoint().cubes)

    def __or__(self, other: SumOfProducts | bool) -> SumOfProducts:
        if not isinstance(other, SumOfProducts | bool):
            return NotImplemented
        return self._with([*self.cubes, *cubes_in(self.space, other)])

    def __and__(self, other: SumOfProducts | bool) -> SumOfProducts:
        if not isinstance(other, SumOfProducts | bool):
            return NotImplemented
        others = cubes_in(self.space, other)
        return self._with(a | b for a in self.cubes for b in others)

    __ror__ = __or__
    __rand__ = __and__

    def __invert__(self) -> SumOfProducts:
        space, result = self.space, self._with([0])
        for cube in self.cubes:
            opposites = (states << space.offsets[v] for v, states in space.literals(cube))
            result = (result & self._with(opposites)).absorbed()
        return result

    def __truediv__(self, product: SumOfProducts) -> SumOfProducts:
        if not isinstance(product, Product):
            raise ModelError(f"a quotient is by one product, not {shown(product)}. Give a term.")
        space, (divisor,) = self.space, cubes_in(self.space, product)
        met = (cube for cube in self.cubes if not space.is_empty(cube | divisor))
        quotients = [space.quotient(cube, divisor) for cube in met]
        return self._with([0] if 0 in quotients else quotients)

    def __le__(self, other: SumOfProducts | bool) -> bool:
        if not isinstance(other, SumOfProducts | bool):
            return NotImplemented
        others = cubes_in(self.space, other)
        return not any(self._outside(cube, others) for cube in self.cubes)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, bool):
            other = self._with(cubes_in(self.space, other))
        if not isinstance(other, SumOfProducts):
            return NotImplemented
        return self.space is other.space and self <= other and other <= self

    def __hash__(self) -> int:
        return hash(self.weight())

    def __bool__(self) -> NoReturn:
        raise ModelError(
            "a function has no truth value of its own, so `and`, `or`, `not`, `if` and chained "
            "comparisons do not work on it. Use &, | and ~, or compare it with == True."
        )

    def __repr__(self) -> str:
        read = self.space.reader(lambda v, states: self.space.axes[v].text(states))
        return " | ".join(" ".join(read(cube)) or "true" for cube in self.cubes) or "false"

    def latex(self) -> str:
        r"""The function in the papers' notation.

        Returns:
            LaTeX for math mode.

        >>> a, b = variables(a=3, b=2)
        >>> print((a[2] | b[1]).latex())
        a\{2\} \vee b\{1\}
        """
        read = self.space.reader(lambda v, states: self.space.axes[v].latex(states))
        return r" \vee ".join(r"\,".join(read(cube)) or "1" for cube in self.cubes) or "0"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _with(self, cubes: Iterable[Cube]) -> SumOfProducts:
        return sum_of_products(self.space, cubes)

    def _outside(self, cube: Cube, others: Iterable[Cube]) -> list[Cube]:
        space, pieces = self.space, [cube]
        for other in others:
            split = ([p] if space.is_empty(p | other) else space.parts(p, other) for p in pieces)
            pieces = _bounded(part for parts in split for part in parts)
        return pieces


class Product(SumOfProducts):
    """An AND of literals, each on its own variable.

    >>> a, b = variables(a=3, b=2)
    >>> ((a >= 1) & b[0]).literals
    (a{>=1}, b{0})
    """

    @property
    def literals(self) -> tuple[Literal, ...]:
        """The factors, in the order of the variables."""
        space = self.space
        return tuple(Literal(space, (space.cube([x]),)) for x in space.literals(self.cubes[0]))


class Literal(Product):
    """One variable has one of some values.

    >>> a, b = variables(a=3, b=2)
    >>> (a >= 1).variable, (a >= 1).values
    (a, (1, 2))
    """

    @property
    def variable(self) -> Variable:
        """The one that it speaks of."""
        return Variable(self.space, self.space.literals(self.cubes[0])[0][0])

    @property
    def values(self) -> tuple[int | Fraction, ...]:
        """Those that it allows."""
        ((variable, states),) = self.space.literals(self.cubes[0])
        return tuple(self.space.axes[variable].values[state] for state in members(states))


def sum_of_products(space: Space, cubes: Iterable[Cube]) -> SumOfProducts:
    """The OR of the products that are not empty, each once, in the narrowest class that fits."""
    terms = tuple(dict.fromkeys(_bounded(cube for cube in cubes if not space.is_empty(cube))))
    return _product(space, terms[0]) if len(terms) == 1 else SumOfProducts(space, terms)


def cubes_in(space: Space, function: SumOfProducts | bool) -> tuple[Cube, ...]:
    """The products of a function, which must be over this space."""
    if isinstance(function, bool):
        return (0,) * function
    if function.space is not space:
        raise ModelError(
            "the functions' variables were declared apart. Declare them all in one call of "
            "variables(…)."
        )
    return function.cubes


def _product(space: Space, cube: Cube) -> Product:
    return (Literal if space.length(cube) == 1 else Product)(space, (cube,))


def _bounded(cubes: Iterable[Cube]) -> list[Cube]:
    found = list(islice(cubes, MAX_TERMS + 1))
    if len(found) > MAX_TERMS:
        raise LimitError(
            f"the result has more than {MAX_TERMS:,} terms",
            "size",
            "Write it as a condition on "
            'components, make a System of that, and use derive("shannon").',
        )
    return found


def _number(value: object) -> int | Fraction:
    try:
        number = Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise ModelError(
            f"{shown(value)} is not a number. Put each comparison in parentheses, as in "
            "(a >= 2) & (b >= 1)."
        ) from None
    return number.numerator if number.denominator == 1 else number


def _axis(name: str, given: int | Iterable[object]) -> Axis:
    listing = given if isinstance(given, Iterable) else range(int(_number(given)))
    written = list(islice(listing, MAX_STATES + 1))
    values = tuple(map(_number, written))
    if not 0 < len(values) <= MAX_STATES or any(a >= b for a, b in pairwise(values)):
        raise ModelError(
            f"{name} = {shown(given)} does not give its values. Give a number of states up to "
            f"{MAX_STATES:,}, or a list of rising values."
        )
    symbol = name if name.isidentifier() else "`" + name.replace("`", "``") + "`"
    return Axis(name, symbol, values, tuple(map(str, written)))
