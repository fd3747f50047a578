"""The sections on the formula, and on the steps that lead to it."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from polystate.errors import LimitError, option
from polystate.render.html import elements, mathml
from polystate.render.html.derivation import block_html
from polystate.render.html.mathml import NOTATION
from polystate.render.plots.charts import draw_bounds
from polystate.render.report.parts import chart, folded, paragraph
from polystate.render.report.study import LeftOutError, Study
from polystate.render.text.derivation import expectation_blocks, probability_block
from polystate.render.text.derivation_blocks import Formula
from polystate.render.text.derivation_disjointing import term_cell
from polystate.render.text.derivation_steps import condition_blocks, step_blocks, steps_of
from polystate.render.text.terminal import Table, figure
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.steps import DisjointStep

_MOST_NODES = 400
_MOST_LEVELS = 8
_MOST_OPERATIONS = 1200
_MOST_TERMS = 2000
_LETTERS_AT_A_GLANCE = 1200
_MOST_STEPS = 64
_RARE = 1e-6
"""Below this unreliability the formula is for failure, whose probability keeps its digits."""
_TOO_LONG = "It is too long to show. Try polystate derive."


def formula(study: Study) -> Iterator[Markup]:
    levels = [None] if study.model.two_valued else sorted(study.answer.distribution)[::-1]
    if len(levels) > _MOST_LEVELS:
        raise LeftOutError(
            f"There is one for each of {len(levels):,} values, too many to show. "
            f"Give a {option('demand')}."
        )
    derivations = []
    for level in levels:
        derivations.append(_readable(study, level, _LETTERS_AT_A_GLANCE // len(levels)))
        if sum(derivation.operations for derivation in derivations) > _MOST_OPERATIONS:
            raise LeftOutError(_TOO_LONG)
    yield _legend(study, derivations)
    for derivation in derivations:
        if derivation.level is not None:
            yield elements.tag("h3", f"{study.words.value.capitalize()} {figure(derivation.level)}")
        event = derivation.event.written(NOTATION)
        yield block_html(Formula(event, derivation.formula.statements(NOTATION.logic)))
        blocks = *expectation_blocks(derivation, NOTATION), probability_block(derivation, NOTATION)
        title = elements.text(
            ["Its probability, ", elements.number(derivation.probability, 9), ", in full"]
        )
        yield folded(title, map(block_html, blocks))


def steps(study: Study) -> Iterator[Markup]:
    chances = study.answer.distribution
    if len(chances) > _MOST_LEVELS:
        return
    level = None if study.model.two_valued else max(chances, key=chances.__getitem__)
    too_long = "The derivation is too long to show."
    derivation = _derived(study, "disjoint", level, _MOST_STEPS, too_long, steps=True)
    if len(found := steps_of(derivation, DisjointStep)) < 2:
        return
    yield paragraph(
        "The sum of disjoint products, for ",
        mathml.inline(derivation.event.written(NOTATION)),
        "" if level is None else f", the most probable {study.words.value}",
        ". Each step settles one term, and makes all later ones disjoint from it. The settled "
        "terms sum to a lower bound on the probability, and all terms to an upper bound.",
    )
    yield chart(study, "The bounds after each step", lambda ax: draw_bounds(ax, derivation))
    rows = [(s.number, s.lower, s.upper, term_cell(s.term, NOTATION)) for s in found]
    digits = 6 if derivation.probability < 0.999 else 9
    table = block_html(Table(("step", "lower", "upper", "term settled"), rows, digits))
    is_short = sum(len(repr(step.term)) for step in found) <= _LETTERS_AT_A_GLANCE
    yield table if is_short else folded(f"The {len(found)} steps", table)
    if len(found) <= _MOST_STEPS // 2:
        blocks = (*condition_blocks(derivation, NOTATION), *step_blocks(derivation, NOTATION))
        yield folded("The working, step by step", map(block_html, blocks))


def _readable(study: Study, level: int | float | None, letters: int) -> Derivation:
    """A sum of products, unless that is long and the nested form is much shorter."""
    flat = _derived(study, "auto", level, _MOST_TERMS, _TOO_LONG)
    if (length := len(repr(flat.formula))) <= letters:
        return flat
    nested = _derived(study, "shannon", level, _MOST_TERMS, _TOO_LONG)
    return nested if len(repr(nested.formula)) < 0.7 * length else flat


def _derived(
    study: Study,
    method: str,
    level: int | float | None,
    most: int,
    excuse: str,
    *,
    steps: bool = False,
) -> Derivation:
    study.require_independence()
    if study.diagram().size > _MOST_NODES:
        raise LeftOutError(excuse)
    model = study.model
    failure = model.two_valued and (
        study.words.from_failure or 0 < study.answer.distribution[0] < _RARE
    )
    limits = study.remaining()
    try:
        derivation = study.system.derive(
            method,
            level=level,
            failure=failure,
            steps=steps,
            max_terms=most,
            time=study.time,
            limits=limits,
        )
    except LimitError as error:
        if error.kind != "size":
            raise
        raise LeftOutError(excuse) from None
    assert isinstance(derivation, Derivation)
    return derivation


def _legend(study: Study, derivations: Sequence[Derivation]) -> Markup:
    derivation = derivations[0]
    event = mathml.inline(derivation.event.written(NOTATION))
    if study.words.from_failure:
        words = [event, " is the top event. After an event's name, {0} says that it occurs and "]
        words += ["{1} that it does not."]
    else:
        if derivation.level is None:
            words = [event, f" is {derivation.event.described(study.words)}."]
        else:
            words = [event, f" says that the {study.words.value} is {figure(derivation.level)}."]
        words += [" Braces after a component's name hold the values that it may have."]
    if any(map(_has_definitions, derivations)):
        words.append(" Parts with a name of their own are defined below the formula.")
    return paragraph(
        *words,
        " Factors side by side must all hold, and ∨ means or. The terms exclude each other and "
        "their factors are independent, so the probability follows by adding and multiplying.",
    )


def _has_definitions(derivation: Derivation) -> bool:
    return any(name for name, _ in derivation.formula.statements(NOTATION.logic))
