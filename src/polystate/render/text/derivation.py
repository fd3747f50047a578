"""The derivations of one event or of each value: as a page, a program, JSON or a table."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice
from math import prod
from textwrap import wrap
from typing import TYPE_CHECKING, get_args

from polystate.errors import LimitError, ModelError, option, shown, suggestion
from polystate.logic.axis import Axis, members
from polystate.model.numbers import Number
from polystate.notation import latex
from polystate.notation.forms import Products
from polystate.notation.text import NOTATION as TEXT
from polystate.notation.typesetting import Notation
from polystate.render.text.derivation_blocks import (
    Block,
    Equation,
    Formula,
    Title,
    as_latex,
    as_text,
    document,
    latex_rows,
)
from polystate.render.text.derivation_disjointing import term_cell
from polystate.render.text.derivation_json import PROGRAMS, derivation_fields
from polystate.render.text.derivation_json import Format as Format
from polystate.render.text.derivation_steps import condition_blocks, step_blocks
from polystate.render.text.terminal import Table, counted, figure
from polystate.symbolic.derivation import Derivation, Derivations
from polystate.symbolic.support.task import MOST_LISTED

if TYPE_CHECKING:
    from markupsafe import Markup

_MOST_OPERATIONS_WITH_NUMBERS = 10_000
"""Nobody follows more arithmetic than this, and it would double the length of the page."""
_MOST_LINES_OF_A_NOTEBOOK = 2000


def fields(
    result: Derivation | Derivations, *, format: Format = "text", exact: bool = False
) -> dict[str, object]:
    objects = [derivation_fields(d, format, exact) for d in _each(result, format, exact)]
    return objects[0] if isinstance(result, Derivation) else {"derivations": objects}


def lines(
    result: Derivation | Derivations, *, format: Format = "text", exact: bool = False
) -> Iterator[str]:
    """A page for people, or a program."""
    derivations = _each(result, format, exact)
    if format in PROGRAMS:
        return PROGRAMS[format](derivations)
    if format == "latex":
        return document(as_latex(_page(derivations, latex.NOTATION, exact)))
    return as_text(_page(derivations, TEXT, exact))


def text(result: Derivation | Derivations, *, format: Format = "text", exact: bool = False) -> str:
    return "\n".join(lines(result, format=format, exact=exact))


def table(result: Derivation | Derivations, *, exact: bool = False) -> Table:
    """A row for each term; of all values, a row for each value."""
    derivations = _each(result, "text", exact)
    if isinstance(result, Derivations):
        rows = [
            (d.level, d.term_count, d.operations, d.exact if exact else d.probability)
            for d in derivations
        ]
        return Table(("level", "terms", "operations", "probability"), rows)
    if result.terms is None:
        reason = f"more than {MOST_LISTED:,} terms are not listed"
        raise LimitError(reason, "size", "Use the formula, or its text.")
    chance = _chances(result)
    chances = (
        prod(chance(result.axes[i], states) for i, states in term.space.literals(term.cube))
        for term in result.terms
    )
    terms = [
        (term.coefficient, str(term_cell(term, TEXT)), Fraction(p) if exact else float(p))
        for term, p in zip(result.terms, chances, strict=True)
    ]
    return Table(("coefficient", "term", "probability"), terms)


def html(result: Derivation | Derivations) -> Markup:
    from polystate.render.html.derivation import notebook_page
    from polystate.render.html.mathml import NOTATION

    derivations = _each(result)
    sections = chain.from_iterable(_sections(d, NOTATION, False) for d in derivations)
    return notebook_page(chain([condition_blocks(derivations[0], NOTATION)], sections))


def notebook_latex(result: Derivation | Derivations) -> str:
    """For a notebook that is exported to LaTeX. Too long a page gives its formulas alone."""
    derivations, notation = _each(result), latex.NOTATION
    if derivations[0].worked:
        page = as_latex(_page(derivations, notation, False))
        if len(some := list(islice(page, _MOST_LINES_OF_A_NOTEBOOK))) < _MOST_LINES_OF_A_NOTEBOOK:
            return "\n".join(some)
    blocks = chain.from_iterable(_result(d, notation, False) for d in derivations)
    rows = (latex_rows(block) for block in blocks if isinstance(block, Equation | Formula))
    (last,) = latex_rows(probability_block(derivations[-1], notation))
    return latex.for_notebook(chain.from_iterable(rows), last)


def check_options(derivations: Sequence[Derivation], format: Format, exact: bool) -> None:
    """Raise unless the derivations can be shown so."""
    if format not in get_args(Format):
        cure = suggestion(str(format), get_args(Format))
        raise ModelError(f"unknown format {shown(format)}. {cure}")
    if exact and derivations[0].exact is None:
        raise ModelError(
            f"at a given time the probability is no fraction. Leave out {option('exact')}."
        )


def expectation_blocks(
    derivation: Derivation, notation: Notation, exact: bool = False
) -> Iterator[Block]:
    """The expectation in the papers' form, and then with each literal's probability."""
    left, expectation = _left(derivation, notation), derivation.expectation
    yield Formula(left, expectation.statements(notation.expectations))
    if 0 < derivation.operations <= _MOST_OPERATIONS_WITH_NUMBERS:
        chance, shown_as = _chances(derivation), Fraction if exact else float
        numbers = notation.numbers(lambda *literal: figure(shown_as(chance(*literal))))
        yield "With the numbers put in"
        yield Formula(left, expectation.statements(numbers))


def probability_block(derivation: Derivation, notation: Notation, exact: bool = False) -> Equation:
    value = figure(derivation.exact or 0 if exact else derivation.probability)
    # A fraction may have more digits than a line of LaTeX holds.
    pieces = wrap(value, 50) if notation is latex.NOTATION else [value]
    digits = notation.product([notation.number(piece)] for piece in pieces)
    return Equation(_left(derivation, notation), [[digits]])


def _each(
    result: Derivation | Derivations, format: Format = "text", exact: bool = False
) -> list[Derivation]:
    derivations = [result] if isinstance(result, Derivation) else list(result.values())
    check_options(derivations, format, exact)
    return derivations


def _page(derivations: Sequence[Derivation], notation: Notation, exact: bool) -> Iterator[Block]:
    yield from condition_blocks(derivations[0], notation)
    for derivation in derivations:
        yield from chain.from_iterable(_sections(derivation, notation, exact))


def _sections(d: Derivation, notation: Notation, exact: bool) -> tuple[Iterator[Block], ...]:
    """The title and any working; and the result."""
    facts = [counted(d.term_count, "term")]
    if not isinstance(d.expectation.form, Products) and d.term_count > 1:
        facts = [f"nested ({facts[0]} if multiplied out)" if d.term_count < 10**15 else "nested"]
    if d.generated is not None:
        what = "intersection" if d.method == "factored" else "product"
        facts.insert(0, f"{counted(d.generated, what)} generated")
    facts += ["probability-ready"] * d.probability_ready
    title = Title(f"{d.event.described(d.words).capitalize()}, by {d.method}: {', '.join(facts)}")
    working = step_blocks(d, notation) if d.worked else iter(())
    return chain([title], working), _result(d, notation, exact)


def _result(derivation: Derivation, notation: Notation, exact: bool) -> Iterator[Block]:
    if derivation.worked:
        yield "Formula"
    yield Formula(derivation.event.written(notation), derivation.formula.statements(notation.logic))
    yield "Expectation"
    yield from expectation_blocks(derivation, notation, exact)
    if (time := derivation.distributions.time) is not None:
        yield f"Probability at time {derivation.words.duration(figure(time))}"
    else:
        yield "Probability" + " in the steady state" * derivation.distributions.steady_state
    yield probability_block(derivation, notation, exact)


def _left(derivation: Derivation, notation: Notation) -> str:
    return notation.expectation(derivation.event.written(notation))


def _chances(derivation: Derivation) -> Callable[[Axis, int], Number]:
    """From a literal to its probability."""
    names = (axis.name for axis in derivation.axes)
    rows = dict(zip(names, derivation.distributions.rows, strict=True))
    return lambda axis, states: sum(rows[axis.name][state] for state in members(states))
