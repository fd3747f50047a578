"""The worked derivation that `steps` asks for."""

from collections.abc import Iterator, Sequence
from decimal import Context
from functools import reduce
from itertools import chain
from math import fsum, prod
from operator import and_
from typing import TypeVar

from polystate.logic.algebra import SumOfProducts
from polystate.logic.symmetric import Sy, implicant_count
from polystate.model.numbers import number_text
from polystate.notation.forms import Products
from polystate.notation.layout import Tokens, enclosed, joined, statements
from polystate.notation.text import one_line
from polystate.notation.typesetting import Notation
from polystate.render.text.derivation_blocks import Block, Equation, Math
from polystate.render.text.derivation_disjointing import disjointing_blocks, term_cell
from polystate.render.text.terminal import Table
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.methods.symmetric import Route
from polystate.symbolic.steps import (
    DisjointStep,
    ExpansionStep,
    OrderStep,
    RecursionStep,
    Term,
    TermStep,
)

T = TypeVar("T")

_MOST_TERMS_WRITTEN_OUT = 20


def condition_blocks(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    """For the steps of a k-out-of-n system, the conditions that all of its levels are made of."""
    if derivation.route is None:
        return
    yield "The condition of each level"
    for level, condition in enumerate(derivation.route.conditions, 1):
        if isinstance(condition, Sy):
            sides = [[_function(condition, notation)], *_written_out([condition], notation)]
        else:
            names = ([notation.symbol(axis.name)] for axis in derivation.axes)
            least = notation.sign(" >= ") + notation.number(number_text(condition))
            total = joined(names, notation.arithmetic.plus.between)
            sides = [[notation.bracketed([*total, least])]]
        yield Equation(notation.logic.name("S", level), sides)


def step_blocks(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    """From the levels' conditions or from the starting terms up to the result."""
    if derivation.route:
        yield "From the conditions"
        yield Equation(derivation.event.written(notation), _route(derivation.route, notation))
    if derivation.start is not None:
        yield "Starting terms"
        yield _numbered(derivation.start, notation)
    if derivation.method == "shellable":
        yield "After shellable disjointing"
        yield _numbered(derivation.formula, notation)
    if steps := steps_of(derivation, DisjointStep):
        yield from disjointing_blocks(steps, notation)
    if orders := steps_of(derivation, OrderStep):
        yield from _orders(derivation, orders, notation)
    if calls := steps_of(derivation, RecursionStep):
        yield "Each term adds its probability, less its overlap: the union of the rows under it"
        recursion = [
            (".".join(map(str, s.place)), s.probability, s.overlap, term_cell(s.term, notation))
            for s in calls
        ]
        yield Table(("place", "probability", "overlap", "term"), recursion, 10)
    if expansions := steps_of(derivation, ExpansionStep):
        yield f"Expansions, from the whole ({expansions[0].name}) down"
        rows = [
            (s.name, s.component, s.probability, formula_cell(s.formula, notation))
            for s in expansions
        ]
        yield Table(("function", "about", "probability", "expansion"), rows)
    if terms := steps_of(derivation, TermStep):
        yield f"Disjoint terms, by {derivation.search} search"
        listing = [(s.probability, s.lower, term_cell(s.term, notation)) for s in terms]
        yield Table(("probability", "sum so far", "term"), listing)
    if derivation.generated is not None:
        yield "Round-off"
        lost = f"{derivation.digits_lost:.1f}"
        row = derivation.rounded, _in_full(derivation), f"{derivation.round_off:.1e}", lost
        yield Table(("in floating point", "exactly", "relative error", "digits lost"), [row], 17)


def _in_full(derivation: Derivation) -> str | float:
    """The exact value, to more digits than a float holds."""
    if (exact := derivation.exact) is None:
        return derivation.probability
    return f"{Context(prec=24).divide(exact.numerator, exact.denominator):g}"


def steps_of(derivation: Derivation, kind: type[T]) -> list[T]:
    return [step for step in derivation.steps if isinstance(step, kind)]


def _orders(
    derivation: Derivation, orders: Sequence[OrderStep], notation: Notation
) -> Iterator[Block]:
    if listed := list(chain.from_iterable(order.intersections for order in orders)):
        parts = "composite paths" if derivation.method == "factored" else "terms"
        yield f"The {parts}, and their intersections that are not empty"
        rows = [
            (" ".join(map(str, x.places)), x.probability, formula_cell(x.formula, notation))
            for x in listed
        ]
        yield Table(("of", "probability", "product"), rows, 10)
    yield "Sums by order, and Bonferroni bounds"
    kinds = ["upper" if step.order % 2 else "lower" for step in orders[:-1]] + ["exact"]
    yield Table(
        ("order", "products", "sum", "alternating sum", "bound"),
        [(s.order, s.count, s.total, s.partial, k) for s, k in zip(orders, kinds, strict=True)],
    )
    if len(orders) > 1:
        added, subtracted = (fsum(step.total for step in orders[first::2]) for first in (0, 1))
        yield "Totals"
        yield Table(("added", "subtracted", "net"), [(added, subtracted, orders[-1].partial)])


def _route(route: Route, notation: Notation) -> list[list[Tokens]]:
    """The event as a product of conditions, then of their functions, and then multiplied out."""

    def side(factors: Sequence[Tokens], complemented: bool) -> list[Tokens]:
        product, negation = notation.product(factors), notation.logic.negation
        assert negation
        if complemented:
            product = enclosed(notation.bracketed(product), negation.before, negation.after)
        return [product]

    name, factors = notation.logic.name, route.factors
    names = [[name("S", level)] for level in route.holding]
    names += [[notation.bar(name("S", level))] for level in route.failing]
    sides = [side(names, route.complemented)]
    if route.complemented and len(route.holding) == len(names) == 1:
        sides = [[[notation.bar(names[0][0])]]]
    if route.complemented and len(factors) == 1 and isinstance(factors[0], Sy):
        factors = ((~factors[0]).with_complemented_arguments(),)
    elif route.complemented and factors:
        return [*sides, side([_function(factor, notation) for factor in factors], True)]
    if factors:
        sides.append(side([_function(factor, notation) for factor in factors], False))
        sides += [whole for whole in _written_out(factors, notation) if whole != sides[-1]]
    return sides


def _written_out(
    factors: Sequence[Sy | SumOfProducts], notation: Notation
) -> Iterator[list[Tokens]]:
    """A product of functions as an absorbed sum of products, if that is short."""
    counts = (implicant_count(factor) for factor in factors if isinstance(factor, Sy))
    if prod(max(count, 1) for count in counts) <= _MOST_TERMS_WRITTEN_OUT**2:
        sums = (f.prime_implicants() if isinstance(f, Sy) else f for f in factors)
        whole = reduce(and_, sums).absorbed()
        if len(whole.terms) <= _MOST_TERMS_WRITTEN_OUT:
            yield _terms(whole, notation)


def _terms(function: SumOfProducts, notation: Notation) -> list[Tokens]:
    ((_, terms),) = statements(Products(function.space, function.cubes), notation.logic)
    return list(terms)


def _function(function: Sy | SumOfProducts, notation: Notation) -> Tokens:
    if isinstance(function, Sy) and function.arguments:
        return notation.symmetric(function, (_function(x, notation) for x in function.arguments))
    products = function.prime_implicants() if isinstance(function, Sy) else function
    return list(chain.from_iterable(_terms(products, notation)))


def _numbered(formula: LogicalFormula, notation: Notation) -> Table:
    form = formula.form
    assert isinstance(form, Products)
    terms = (term_cell(Term(form.space, cube), notation) for cube in form.cubes)
    return Table(("place", "term"), list(enumerate(terms, 1)))


def formula_cell(formula: LogicalFormula, notation: Notation) -> Math:
    """A formula and any definitions on one line."""
    between, equals = notation.sign("; "), notation.sign(" = ")
    return Math(one_line(formula.statements(notation.logic), between, equals))
