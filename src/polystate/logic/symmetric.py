"""Symmetric switching functions, kept as a characteristic set and never multiplied out unasked.

Rushdi (2019), "Utilization of symmetric switching functions in the symbolic reliability analysis
of multi-state k-out-of-n systems", sections 2 and 3. The numbers below are its equations.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations, groupby
from math import comb, prod
from numbers import Integral
from typing import Any

from polystate.errors import LimitError, ModelError, shown
from polystate.logic.algebra import MAX_TERMS, SumOfProducts, Variable, cubes_in, sum_of_products
from polystate.logic.space import Space


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Sy:
    """Sy(n; A; X): it holds where the number of its n `arguments` that hold is among `counts`.

    It has the operators of a `SumOfProducts`.

    Args:
        counts: The characteristic set: whole numbers from 0 to n.
        arguments: Literals, any other functions, or variables of two states.

    Raises:
        ModelError: If a count is out of range, or an argument is no condition.

    >>> from polystate.logic import variables
    >>> a, b, c = variables(a=2, b=2, c=2)
    >>> ~Sy({2, 3}, [a, b, c])
    Sy(3; {0,1}; a{1}, b{1}, c{1})
    """

    counts: frozenset[int]
    arguments: tuple[SumOfProducts, ...]
    space: Space

    def __init__(
        self, counts: Iterable[int], arguments: Iterable[SumOfProducts | Variable]
    ) -> None:
        if not isinstance(counts, Iterable) or not isinstance(arguments, Iterable):
            raise ModelError("Sy takes a set of counts and a list. Write Sy({2, 3}, [a, b, c]).")
        functions = tuple(map(_function, arguments))
        if not functions:
            raise ModelError("Sy has no arguments. Give it at least one.")
        for function in functions:
            cubes_in(functions[0].space, function)
        chosen: set[int] = set()
        for count in counts:
            if not isinstance(count, Integral) or not 0 <= count <= len(functions):
                raise ModelError(
                    f"{shown(count)} is no count of {len(functions)} arguments. Give whole "
                    f"numbers from 0 to {len(functions)}."
                )
            chosen.add(int(count))
        _filled(self, chosen, functions, functions[0].space)

    @property
    def n(self) -> int:
        """The number of arguments."""
        return len(self.arguments)

    def __invert__(self) -> Sy:
        """(7)"""
        return self._with(set(range(self.n + 1)) - self.counts)

    def __and__(self, other: Sy | SumOfProducts | bool) -> Sy | SumOfProducts:
        """(8). With other arguments, the result is no longer symmetric: it is multiplied out."""
        if (counts := self._counts_of(other)) is not None:
            return self._with(self.counts & counts)
        return self.prime_implicants() & _multiplied_out(other)

    def __or__(self, other: Sy | SumOfProducts | bool) -> Sy | SumOfProducts:
        """(9), or else multiplied out."""
        if (counts := self._counts_of(other)) is not None:
            return self._with(self.counts | counts)
        return self.prime_implicants() | _multiplied_out(other)

    __rand__ = __and__
    __ror__ = __or__

    def with_complemented_arguments(self) -> Sy:
        """Equation (5).

        Returns:
            The same function, as a count of the arguments that fail.

        >>> from polystate.logic import variables
        >>> a, b, c = variables(a=2, b=2, c=2)
        >>> Sy({2, 3}, [a, b, c]).with_complemented_arguments()
        Sy(3; {0,1}; a{0}, b{0}, c{0})
        """
        return self._with({self.n - count for count in self.counts}, [~x for x in self.arguments])

    def expansion(self, argument: SumOfProducts | Variable) -> list[tuple[SumOfProducts, Sy]]:
        """The Boole-Shannon expansion (10).

        Args:
            argument: One of the arguments, X, or its variable.

        Returns:
            [(~X, Sy(n-1; B; …)), (X, Sy(n-1; C; …))].

        Raises:
            ModelError: If it is not among the arguments.

        >>> from polystate.logic import variables
        >>> a, b, c = variables(a=2, b=2, c=2)
        >>> Sy({2, 3}, [a, b, c]).expansion(a)
        [(a{0}, Sy(2; {2}; b{1}, c{1})), (a{1}, Sy(2; {1,2}; b{1}, c{1}))]
        """
        if isinstance(argument, Variable):
            own = argument.space.support(argument[argument.values[0]].cubes[0])
            places = [i for i, x in enumerate(self.arguments) if _support(x) == own]
        else:
            places = [i for i, x in enumerate(self.arguments) if x == argument]
        if not places:
            raise ModelError(f"{shown(argument)} is not among the arguments. Give one of them.")
        chosen, rest = self.arguments[places[0]], list(self.arguments)
        del rest[places[0]]
        lowered = {count - 1 for count in self.counts}
        return [(~chosen, self._with(self.counts, rest)), (chosen, self._with(lowered, rest))]

    def __truediv__(self, product: SumOfProducts) -> Sy:
        """The Boolean quotient: the arguments that the product settles drop out (B.1)."""
        quotients = [argument / product for argument in self.arguments]
        holding = [product <= argument for argument in self.arguments]
        rest = [x for x, holds in zip(quotients, holding, strict=True) if x.cubes and not holds]
        held = sum(holding)
        return self._with({count - held for count in self.counts}, rest)

    def prime_implicants(self) -> SumOfProducts:
        """Multiply the function out.

        Each run a … b of counts gives the products of a arguments and n - b complements.

        Returns:
            The complete sum in the arguments; for k-out-of-n, the C(n, k) products of (17).

        Raises:
            LimitError: Beyond a million terms.

        >>> from polystate.logic import variables
        >>> a, b, c = variables(a=2, b=2, c=2)
        >>> Sy({2, 3}, [a, b, c]).prime_implicants()
        a{1} b{1} | a{1} c{1} | b{1} c{1}
        """
        n, runs = self.n, _runs(self.counts)
        if implicant_count(self) > MAX_TERMS:
            raise LimitError(
                f"there are more than {MAX_TERMS:,} prime implicants",
                "size",
                "Keep the function symbolic: its weight and probability come by counting.",
            )
        complements = [~argument for argument in self.arguments]

        def products() -> Iterator[int]:
            for low, high in runs:
                for holding in combinations(range(n), low):
                    for failing in combinations(sorted({*range(n)} - {*holding}), n - high):
                        factors = [self.arguments[i] for i in holding]
                        factors += [complements[i] for i in failing]
                        yield from reduce(operator.and_, factors, self._true).cubes

        return sum_of_products(self.space, products())

    def weight(self) -> int:
        """Count the function's states.

        Returns:
            The number of states, of all the variables, in which it holds.

        Raises:
            LimitError: If arguments share variables, and multiply out to over a million terms.

        >>> from polystate.logic import variables
        >>> a, b, c = variables(a=2, b=2, c=2)
        >>> Sy({2, 3}, [a, b, c]).weight()
        4
        """
        if self._is_tangled():
            return self.prime_implicants().weight()
        states = self._true.weight()
        shares = [Fraction(argument.weight(), states) for argument in self.arguments]
        ways = self._counted((share.numerator, (1 - share).numerator) for share in shares)
        return int(ways * states // prod(share.denominator for share in shares))

    def probability(self, probabilities: Mapping[str, Sequence[Any]]) -> Any:
        """The expectation, by the recursion (10) unless two arguments share a variable.

        Args:
            probabilities: For each variable's name, those of its values: numbers or symbols.

        Returns:
            The probability that it holds, of the same type.

        Raises:
            ModelError: If a variable that it needs has too few or too many.
            LimitError: If arguments share variables, and multiply out to over a million terms.

        >>> from polystate.logic import variables
        >>> a, b, c = variables(a=2, b=2, c=2)
        >>> Sy({3}, [a, b, c]).probability(dict.fromkeys("abc", [0.5, 0.5]))
        0.125
        """
        if self._is_tangled():
            return self.prime_implicants().probability(probabilities)
        return self._counted(
            (x.probability(probabilities), (~x).probability(probabilities)) for x in self.arguments
        )

    def __le__(self, other: Sy | SumOfProducts | bool) -> bool:
        """Implication, as in (21)."""
        if not isinstance(other, Sy | SumOfProducts | bool):
            return NotImplemented
        if (counts := self._counts_of(other)) is not None:
            return self.counts <= counts or not self._with(self.counts - counts).weight()
        return self.prime_implicants() <= _multiplied_out(other)

    def __ge__(self, other: Sy | SumOfProducts | bool) -> bool:
        if not isinstance(other, Sy | SumOfProducts | bool):
            return NotImplemented
        if (counts := self._counts_of(other)) is not None:
            return self._with(counts) <= self
        return self._true & _multiplied_out(other) <= self.prime_implicants()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sy | SumOfProducts | bool):
            return NotImplemented
        if isinstance(other, bool) or self._counts_of(other) is not None:
            return self <= other and self >= other
        return self.weight() == other.weight() and self.prime_implicants() == _multiplied_out(other)

    def __hash__(self) -> int:
        return hash(self.weight())

    __bool__ = SumOfProducts.__bool__

    def __repr__(self) -> str:
        if not self.arguments:
            return repr(self.prime_implicants())
        return f"Sy({self.n}; {{{self._set('…')}}}; {', '.join(map(repr, self.arguments))})"

    def latex(self) -> str:
        r"""The function in the paper's notation.

        Returns:
            LaTeX for math mode.

        >>> from polystate.logic import variables
        >>> a, b, c = variables(a=2, b=2, c=2)
        >>> print(Sy({1}, [a, b]).latex())
        \mathrm{Sy}(2; \{1\}; a\{1\}, b\{1\})
        """
        if not self.arguments:
            return self.prime_implicants().latex()
        counts, arguments = self._set(r"\dots"), ", ".join(x.latex() for x in self.arguments)
        return rf"\mathrm{{Sy}}({self.n}; \{{{counts}\}}; {arguments})"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    @property
    def _true(self) -> SumOfProducts:
        return sum_of_products(self.space, [0])

    def _set(self, dots: str) -> str:
        return ",".join(dots if count is None else str(count) for count in abridged(self.counts))

    def _is_tangled(self) -> bool:
        supports = [_support(argument) for argument in self.arguments]
        return sum(supports) != reduce(operator.or_, supports, 0)

    def _counted(self, measures: Iterable[tuple[Any, Any]]) -> Any:
        """The function's measure, from that of each argument and of its complement."""
        exactly: list[Any] = [1]
        for p, q in measures:
            exactly = [q * a + p * b for a, b in zip([*exactly, 0], [0, *exactly], strict=True)]
        return sum(exactly[count] for count in sorted(self.counts))

    def _counts_of(self, other: object) -> frozenset[int] | None:
        """Another function's set over these arguments, if it has them or their complements."""
        if isinstance(other, bool):
            return frozenset(range((self.n + 1) * other))
        if not isinstance(other, Sy) or other.space is not self.space:
            return None
        own = sorted(argument.cubes for argument in self.arguments)
        if sorted(argument.cubes for argument in other.arguments) != own:
            other = other.with_complemented_arguments()
        return other.counts if sorted(x.cubes for x in other.arguments) == own else None

    def _with(self, counts: Iterable[int], arguments: Sequence[SumOfProducts] | None = None) -> Sy:
        arguments = self.arguments if arguments is None else arguments
        possible = (count for count in counts if 0 <= count <= len(arguments))
        return _filled(object.__new__(Sy), possible, arguments, self.space)


def abridged(counts: Iterable[int]) -> list[int | None]:
    """The counts, rising, with None for the middle of a long run."""
    runs = ([a, None, b] if b - a > 3 else range(a, b + 1) for a, b in _runs(counts))
    return [count for run in runs for count in run]


def implicant_count(function: Sy) -> int:
    """The number of products of its arguments that `Sy.prime_implicants` makes."""
    n = function.n
    return sum(comb(n, low) * comb(n - low, n - high) for low, high in _runs(function.counts))


def _runs(counts: Iterable[int]) -> list[tuple[int, int]]:
    grouped = groupby(enumerate(sorted(counts)), lambda pair: pair[1] - pair[0])
    runs = ([count for _, count in run] for _, run in grouped)
    return [(run[0], run[-1]) for run in runs]


def _filled(
    function: Sy, counts: Iterable[int], arguments: Sequence[SumOfProducts], space: Space
) -> Sy:
    vars(function).update(counts=frozenset(counts), arguments=tuple(arguments), space=space)
    return function


def _function(argument: object) -> SumOfProducts:
    if isinstance(argument, Variable) and len(argument.values) == 2:
        return argument[argument.values[1]]
    if not isinstance(argument, SumOfProducts):
        raise ModelError(f"{shown(argument)} is no condition. Give a literal, such as X >= 2.")
    return argument


def _multiplied_out(function: Sy | SumOfProducts | bool) -> SumOfProducts | bool:
    return function.prime_implicants() if isinstance(function, Sy) else function


def _support(function: SumOfProducts) -> int:
    return function.space.support(reduce(operator.or_, function.cubes, 0))
