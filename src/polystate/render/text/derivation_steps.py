"""The worked derivation that ``--steps`` shows."""

from collections.abc import Iterator, Sequence
from decimal import Context
from functools import reduce
from itertools import chain
from math import fsum, prod
from operator import and_
from typing import TypeVar

from polystate.logic.algebra import SumOfProducts
from polystate.logic.axis import latex_name
from polystate.logic.symmetric import Sy
from polystate.model.numbers import number_text
from polystate.notation import latex
from polystate.notation.forms import Products
from polystate.notation.text import one_line
from polystate.render.text.derivation_blocks import Block, Equation, Grid, Math
from polystate.render.text.terminal import counted
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.stations import Route
from polystate.symbolic.steps import (
    DisjointStep,
    ExpansionStep,
    OrderStep,
    RecursionStep,
    Term,
    TermStep,
)

T = TypeVar("T")

MOST_STEPS_IN_FULL = 100
"""Listing all terms after each step takes the square of their number."""
_MOST_TERMS_WRITTEN_OUT = 20


def station_blocks(derivation: Derivation) -> Iterator[Block]:
    """For the steps of a k-out-of-n system, the successes of the stations that all levels share."""
    if derivation.route is None:
        return
    yield "Stations"
    for number, station in enumerate(derivation.route.stations, 1):
        if isinstance(station, Sy):
            sides = [_function(station), *_written_out([station])]
        else:
            text = " + ".join(axis.symbol for axis in derivation._axes)
            tex = " + ".join(latex_name(axis.name) for axis in derivation._axes)
            least = number_text(station)
            sides = [Math(f"({text} >= {least})", rf"({tex} \geq {least})")]
        yield Equation(Math(f"S{number}", f"S_{{{number}}}"), sides)


def step_blocks(derivation: Derivation) -> Iterator[Block]:
    """From the stations or from the starting terms up to the result."""
    if derivation.route:
        yield from _route(derivation, derivation.route)
    if derivation.start is not None:
        yield "Starting terms"
        yield _numbered(derivation.start)
    if derivation.method == "shellable":
        yield "After shellable disjointing"
        yield _numbered(derivation.formula)
    if steps := steps_of(derivation, DisjointStep):
        yield from _disjoint(steps)
    if orders := steps_of(derivation, OrderStep):
        yield from _orders(derivation, orders)
    if calls := steps_of(derivation, RecursionStep):
        yield "Each term adds its probability, less its overlap: the union of the rows under it"
        yield Grid(
            ("place", "probability", "overlap", "term"),
            [(".".join(map(str, s.place)), s.probability, s.overlap, _term(s.term)) for s in calls],
            10,
        )
    if expansions := steps_of(derivation, ExpansionStep):
        yield f"Expansions, from the whole ({expansions[0].name}) down"
        rows = [(s.name, s.component, s.probability, _formula(s.formula)) for s in expansions]
        yield Grid(("function", "about", "probability", "expansion"), rows)
    if terms := steps_of(derivation, TermStep):
        yield f"Disjoint terms, by {derivation.search} search"
        listing = [(s.probability, s.lower, _term(s.term)) for s in terms]
        yield Grid(("probability", "sum so far", "term"), listing)
    if derivation.generated is not None:
        yield "Round-off"
        lost = f"{derivation.digits_lost:.1f}"
        row = derivation.rounded, _in_full(derivation), f"{derivation.round_off:.1e}", lost
        yield Grid(("in floating point", "exactly", "relative error", "digits lost"), [row], 17)


def _in_full(derivation: Derivation) -> str | float:
    """The exact value, to more digits than a float holds."""
    if (exact := derivation.exact) is None:
        return derivation.probability
    return f"{Context(prec=24).divide(exact.numerator, exact.denominator):g}"


def steps_of(derivation: Derivation, kind: type[T]) -> list[T]:
    return [step for step in derivation.steps if isinstance(step, kind)]


def _disjoint(steps: Sequence[DisjointStep]) -> Iterator[Block]:
    for step in steps if len(steps) <= MOST_STEPS_IN_FULL else ():
        later = counted(step.replaced, "later term") if step.replaced else "no later term"
        yield f"Step {step.number}: term {step.number} overlaps {later}"
        if step.replaced:
            rows = [(i, term.origin, _term(term)) for i, term in enumerate(step.terms, 1)]
            yield Grid(("place", "origin", "term"), rows)
    unlisted = f" (past {MOST_STEPS_IN_FULL} steps, those on the way are not listed)"
    yield "Final terms" + unlisted * (len(steps) > MOST_STEPS_IN_FULL)
    yield Grid(
        ("place", "origin", "term"), [(s.number, s.term.origin, _term(s.term)) for s in steps]
    )
    yield "Bounds after each step"
    yield Grid(("step", "lower", "upper"), [(s.number, s.lower, s.upper) for s in steps])


def _orders(derivation: Derivation, orders: Sequence[OrderStep]) -> Iterator[Block]:
    if listed := list(chain.from_iterable(order.intersections for order in orders)):
        parts = "composite paths" if derivation.method == "factored" else "terms"
        yield f"The {parts}, and their intersections that are not empty"
        rows = [(" ".join(map(str, x.places)), x.probability, _formula(x.formula)) for x in listed]
        yield Grid(("of", "probability", "product"), rows, 10)
    yield "Sums by order, and Bonferroni bounds"
    kinds = ["upper" if step.order % 2 else "lower" for step in orders[:-1]] + ["exact"]
    yield Grid(
        ("order", "products", "sum", "alternating sum", "bound"),
        [(s.order, s.count, s.total, s.partial, k) for s, k in zip(orders, kinds, strict=True)],
    )
    if len(orders) > 1:
        added, subtracted = (fsum(step.total for step in orders[first::2]) for first in (0, 1))
        yield "Totals"
        yield Grid(("added", "subtracted", "net"), [(added, subtracted, orders[-1].partial)])


def _route(derivation: Derivation, route: Route) -> Iterator[Block]:
    names = [Math(f"S{m}", f"S_{{{m}}}") for m in route.holding]
    names += [Math(f"~S{m}", rf"\bar{{S}}_{{{m}}}") for m in route.failing]
    sides, factors = [_product(names, route.complemented)], route.factors
    if route.complemented and len(route.holding) == len(names) == 1:
        sides = [Math(f"~{names[0].text}", rf"\bar{{S}}_{{{route.holding[0]}}}")]
    if route.complemented and len(factors) == 1 and isinstance(factors[0], Sy):
        factors = ((~factors[0]).with_complemented_arguments(),)
    elif route.complemented and factors:
        sides, factors = [*sides, _product(list(map(_function, factors)), True)], ()
    if factors:
        sides += [_product(list(map(_function, factors)), False), *_written_out(factors)]
    yield "From the stations"
    yield Equation(Math(derivation._event.text, derivation._event.latex), [*dict.fromkeys(sides)])


def _written_out(factors: Sequence[Sy | SumOfProducts]) -> Iterator[Math]:
    """A product of functions as an absorbed sum of products, if that is short."""
    counts = (factor._product_count() for factor in factors if isinstance(factor, Sy))
    if prod(max(count, 1) for count in counts) <= _MOST_TERMS_WRITTEN_OUT**2:
        sums = (f.prime_implicants() if isinstance(f, Sy) else f for f in factors)
        whole = reduce(and_, sums).absorbed()
        if len(whole.terms) <= _MOST_TERMS_WRITTEN_OUT:
            yield _function(whole)


def _function(function: Sy | SumOfProducts) -> Math:
    return Math(repr(function), function.latex())


def _product(factors: Sequence[Math], complemented: bool) -> Math:
    text = " ".join(factor.text for factor in factors) or "true"
    tex = r"\,".join(factor.latex for factor in factors) or "1"
    return Math(f"~({text})", rf"\neg({tex})") if complemented else Math(text, tex)


def _numbered(formula: LogicalFormula) -> Grid:
    form = formula._form
    assert isinstance(form, Products)
    rows = [(place, _term(Term(form.space, cube))) for place, cube in enumerate(form.cubes, 1)]
    return Grid(("place", "term"), rows)


def _term(term: Term) -> Math:
    literals = [(term._space.axes[i], states) for i, states in term._space.literals(term._cube)]
    return _product([Math(axis.text(s), axis.latex(s)) for axis, s in literals], False)


def _formula(formula: LogicalFormula) -> Math:
    return Math(repr(formula), one_line(formula._statements(latex.LOGIC, latex.ARITHMETIC)))
