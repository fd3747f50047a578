"""The value of an expectation: exactly, in floating point, and its cost in operations."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from math import prod
from operator import add, mul
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from polystate.engine.budget import Budget
from polystate.engine.products import PackedProducts
from polystate.logic.axis import members
from polystate.logic.space import Cube, Space
from polystate.model.expression import And, Expression, Literal, Not, Truth, postorder
from polystate.model.model import Model
from polystate.model.numbers import Number, common_denominator
from polystate.notation.forms import Combination, Form, Products, fold

N = TypeVar("N", int, float)

_BITS_SUMMED_AT_ONCE = 1 << 28


class Nearest(float):
    """The float nearest to a ratio of whole numbers, which it keeps for exact output."""

    __slots__ = ("ratio",)
    ratio: tuple[int, int]

    def __new__(cls, numerator: int, denominator: int) -> Self:
        nearest = super().__new__(cls, numerator / denominator)
        nearest.ratio = numerator, denominator
        return nearest

    def __reduce__(self) -> tuple[type[Self], tuple[int, int]]:
        return type(self), self.ratio

    def fraction(self) -> Fraction:
        return Fraction(*self.ratio)


class Measure:
    """Probabilities of products and of probability-ready formulas.

    An exact one is a whole number of *shares* of one common `denominator`, so that sums need no
    greatest common divisors.
    """

    def __init__(
        self, model: Model, space: Space, rows: Sequence[Sequence[Number]], budget: Budget
    ) -> None:
        self._indices, self._budget = model.indices, budget
        self._denominators = [common_denominator(row) for row in rows]
        self._numerators = [
            [int(p * d) for p in row] for row, d in zip(rows, self._denominators, strict=True)
        ]
        self._floats = [[float(p) for p in row] for row in rows]
        self.denominator = prod(self._denominators)
        self._numerator = cache(
            lambda i, states: sum(self._numerators[i][s] for s in members(states))
        )
        self._float = cache(
            lambda i, states: plain_sum(self._floats[i][s] for s in members(states))
        )
        self._read_exact = space.reader(self._numerator, free=True, joined=_product)
        self._read_floats = space.reader(self._float, joined=_product)

    def shares(self, cube: Cube) -> int:
        return prod(self._read_exact(cube))

    def rounded(self, cube: Cube) -> float:
        """A product's probability as floating point computes it."""
        return prod(self._read_floats(cube), start=1.0)

    def probability(self, shares: int) -> Nearest:
        return Nearest(shares, self.denominator)

    def total_shares(
        self, form: Form, visit: Callable[[Expression, int], None] = lambda node, shares: None
    ) -> int:
        """A formula's exact expectation. Each node of a nested one is shown to `visit`."""
        if isinstance(form, Products):
            return self._sum_of_shares(form)

        def combine(node: Expression, operands: list[int]) -> int:
            self._budget.check()
            if isinstance(node, Literal):
                # The product above it scales by it, which is far cheaper than a share.
                return 0
            shares = self._combined(node, operands)
            visit(node, shares)
            return shares

        return self._combined(And((form,)), [fold(form, combine)])

    def total_rounded(self, form: Form) -> float:
        """A formula's expectation as floating point computes it, from left to right."""

        def combine(node: Expression, operands: list[float]) -> float:
            self._budget.check()
            match node:
                case Literal(component=component, states=states):
                    return float(self._float(self._indices[component.name], states))
                case And() | Truth(holds=True):
                    return prod(operands, start=1.0)
                case Not():
                    return 1 - operands[0]
                case Combination(coefficients=coefficients):
                    operands = [c * x for c, x in zip(coefficients, operands, strict=True)]
            return plain_sum(operands)

        if isinstance(form, Products):
            return self._sum_of_floats(form)
        return fold(form, combine)

    def exact(self, shares: int) -> Fraction:
        return Fraction(shares, self.denominator)

    def _sum_of_shares(self, form: Products) -> int:
        products, total = PackedProducts.of(form.space, form.cubes), 0
        variables = range(len(form.space.axes))
        size = max(_BITS_SUMMED_AT_ONCE // self.denominator.bit_length(), 1)
        for first in range(0, len(products), size):
            left, right = self._halves(products[first : first + size], variables)
            if form.coefficients:
                left *= np.array(form.coefficients[first : first + size], object)
            total += left.dot(right)
        return total

    def _halves(self, products: PackedProducts, variables: range) -> list[NDArray[Any]]:
        """Each product's numerator over each half of some variables, where far fewer differ."""
        middle = len(variables) // 2
        return [
            products.mapped(half, partial(self._numerators_of, half), self._budget)
            for half in (variables[:middle], variables[middle:])
        ]

    def _numerators_of(self, variables: range, products: PackedProducts) -> NDArray[Any]:
        self._budget.check()
        if len(variables) > 1 and len(products) > 1:
            return np.asarray(np.multiply(*self._halves(products, variables)))
        states, of = products.space.states, self._numerator
        return np.array([prod(of(v, states(c, v)) for v in variables) for c in products], object)

    def _sum_of_floats(self, form: Products) -> float:
        """With the same roundings as `rounded` on each product, and then a plain sum."""
        products = PackedProducts.of(form.space, form.cubes)
        values = np.ones(len(products))
        for _, _, run in form.space.runs:
            values *= products.mapped(run, partial(self._floats_of, run), self._budget)
        values *= np.array(form.coefficients or 1, float)
        return float(values.cumsum()[-1]) if len(values) else 0.0

    def _floats_of(self, variables: range, products: PackedProducts) -> NDArray[Any]:
        space, values = products.space, np.ones(len(products))

        def literals(variable: int, distinct: PackedProducts) -> NDArray[Any]:
            sets, every = (space.states(cube, variable) for cube in distinct), space.every[variable]
            return np.array([1.0 if s == every else self._float(variable, s) for s in sets])

        for v in variables:
            values *= products.mapped(range(v, v + 1), partial(literals, v), self._budget)
        return values

    def _combined(self, node: Expression, operands: list[int]) -> int:
        whole, pairs = self.denominator, list(zip(node.operands, operands, strict=True))
        if isinstance(node, And | Truth):
            parts = [shares for operand, shares in pairs if not isinstance(operand, Literal)]
            total = parts[0] if parts else whole * (not isinstance(node, Truth) or node.holds)
            for shares in parts[1:]:
                total = total * shares // whole
            for operand in node.operands:
                if isinstance(operand, Literal):
                    total = self._scaled(total, operand)
            return total
        values = [self._scaled(whole, x) if isinstance(x, Literal) else s for x, s in pairs]
        if isinstance(node, Combination):
            return sum(c * shares for c, shares in zip(node.coefficients, values, strict=True))
        return whole - values[0] if isinstance(node, Not) else sum(values)

    def _scaled(self, shares: int, literal: Literal) -> int:
        """Times a literal that is independent of it, and so the division leaves nothing over."""
        self._budget.check()
        index = self._indices[literal.component.name]
        return shares * int(self._numerator(index, literal.states)) // self._denominators[index]


def _product(factors: list[N]) -> N:
    return reduce(mul, factors)


def plain_sum(numbers: Iterable[float]) -> float:
    """From left to right. Since Python 3.12, `sum` makes up for the round-off on show here."""
    return reduce(add, numbers, 0.0)


def operations(form: Form) -> int:
    """The additions, subtractions and multiplications that take literals to the expectation."""
    if isinstance(form, Products):
        joins = PackedProducts.of(form.space, form.cubes).factor_count() - bool(form.cubes)
        return joins + sum(abs(c) != 1 for c in form.coefficients or ())
    count = 0
    for node in postorder(form):
        count += 1 if isinstance(node, Not) else max(len(node.operands) - 1, 0)
        if isinstance(node, Combination):
            count += sum(abs(c) != 1 for c in node.coefficients)
    return count
