"""Derivations as a page, as a comparison of methods, and as JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from textwrap import wrap
from typing import Literal, NamedTuple, TypeAlias

from polystate.notation.forms import Products
from polystate.notation.latex import number
from polystate.render.text.derivation_blocks import (
    Block,
    Equation,
    Grid,
    Math,
    Title,
    as_latex,
    as_text,
)
from polystate.render.text.derivation_steps import MOST_STEPS_IN_FULL, station_blocks, step_blocks
from polystate.render.text.terminal import Cell, Table, counted, figure
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.measure import Nearest
from polystate.symbolic.programs import python_lines, sympy_lines
from polystate.symbolic.steps import (
    DisjointStep,
    ExpansionStep,
    OrderStep,
    RecursionStep,
    Step,
    Term,
    TermStep,
)

Format: TypeAlias = Literal["text", "latex", "sympy", "python"]


class Stopped(NamedTuple):
    """A method that reached a limit in a comparison."""

    method: str
    reason: str


def derivation_lines(
    derivations: Sequence[Derivation], format: Format, *, steps: bool, exact: bool
) -> Iterator[str]:
    """A page for people, or a program."""
    if format in ("sympy", "python"):
        return (sympy_lines if format == "sympy" else python_lines)(derivations)
    pages = (_blocks(each, steps, exact) for each in derivations)
    blocks = chain(station_blocks(derivations[0]), chain.from_iterable(pages))
    return (as_text if format == "text" else as_latex)(blocks)


def comparison_table(
    derivations: Sequence[Derivation], stopped: Sequence[Stopped], *, exact: bool
) -> Table:
    """One table of all methods."""
    headers = ["method", "generated", "terms", "operations", "probability", "round-off"]
    by_level = any(derivation.level is not None for derivation in derivations)
    rows: list[list[Cell]] = []
    for d in sorted(derivations, key=lambda derivation: derivation.level or 0):
        row = [d.method, d.generated, d.term_count, d.operations, _value(d, exact)]
        rows.append([*[d.level] * by_level, *row, f"{d.round_off:.1e}"])
    rows += [[*[None] * by_level, method, *[None] * 3, "stopped", None] for method, _ in stopped]
    return Table(["level"] * by_level + headers, rows)


def comparison_lines(table: Table, format: Format) -> Iterator[str]:
    """That table as text or LaTeX."""
    blocks = [Grid(table.headers, table.rows)]
    return (line[2:] for line in as_text(blocks)) if format == "text" else as_latex(blocks)


def derivation_json(
    derivation: Derivation, format: Format, *, steps: bool, exact: bool
) -> dict[str, object]:
    """`formula` is in the format asked for: in SymPy or Python, the whole program."""
    d = derivation
    spelled = (lambda printable: printable.latex()) if format == "latex" else repr
    program = format in ("sympy", "python")
    lines = derivation_lines([d], format, steps=False, exact=exact) if program else None
    fields: dict[str, object] = {
        "method": d.method,
        "level": d.level,
        "failure": d.failure,
        "formula": spelled(d.formula) if lines is None else "\n".join(lines) + "\n",
        "expectation": spelled(d.expectation) if _fits(d) else None,
        "probability": _value(d, exact),
        "probability_ready": d.probability_ready,
        "terms": None if d.terms is None else list(map(_term_json, d.terms)),
        "term_count": d.term_count,
        "operations": d.operations,
        "rounded": d.rounded,
        "round_off": d.round_off,
    }
    optional = {"generated": d.generated, "order_sums": d.order_sums, "search": d.search}
    fields |= {key: value for key, value in optional.items() if value is not None}
    if steps or d.method == "disjoint":
        in_full = steps and len(d.steps) <= MOST_STEPS_IN_FULL
        known = steps or d.steps or not d.term_count
        fields["steps"] = [_step_json(step, in_full) for step in d.steps] if known else None
    if steps and d.start is not None:
        fields["start"] = spelled(d.start)
    if route := d.route:
        fields["route"] = {
            "stations": [str(station) for station in route.stations],
            "holding": route.holding,
            "failing": route.failing,
            "complemented": route.complemented,
        }
    return {key: _in_fractions(value) for key, value in fields.items()} if exact else fields


def _in_fractions(value: object) -> object:
    if isinstance(value, dict):
        return {key: _in_fractions(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_in_fractions, value))
    return value.fraction() if isinstance(value, Nearest) else value


def _fits(derivation: Derivation) -> bool:
    return derivation.terms is not None or derivation.operations <= 1_000_000


def _value(derivation: Derivation, exact: bool) -> float | Fraction | None:
    return derivation.exact if exact else derivation.probability


def _blocks(derivation: Derivation, steps: bool, exact: bool) -> Iterator[Block]:
    d, event, distributions = derivation, derivation._event, derivation._distributions
    facts = [counted(d.term_count, "term")]
    if not isinstance(d.expectation._form, Products) and d.term_count > 1:
        facts = [f"nested ({facts[0]} if multiplied out)" if d.term_count < 10**15 else "nested"]
    if d.generated is not None:
        what = "intersection" if d.method == "factored" else "product"
        facts.insert(0, f"{counted(d.generated, what)} generated")
    facts += ["probability-ready"] * d.probability_ready
    yield Title(f"{event.words.capitalize()}, by {d.method}: {', '.join(facts)}")
    if steps:
        yield from step_blocks(d)
        yield "Formula"
    yield d.formula
    yield "Expectation"
    yield d.expectation
    when = " in the steady state" if distributions.steady_state else ""
    yield "Probability" + (
        when if distributions.time is None else f" at time {figure(distributions.time)}"
    )
    if exact and d.exact is not None:
        text = figure(d.exact)
        # A line of LaTeX breaks only at a thin space.
        tex = r"\,".join(wrap(text, 50))
    else:
        text, tex = figure(d.probability), number(d.probability)
    yield Equation(Math(f"E{{{event.text}}}", d.expectation._left), [Math(text, tex)])


def _term_json(term: Term) -> dict[str, object]:
    origin = {} if term.origin is None else {"origin": term.origin}
    return {"coefficient": term.coefficient, "literals": term.literals, **origin}


def _step_json(step: Step, in_full: bool) -> dict[str, object]:
    match step:
        case DisjointStep():
            terms = {"terms": list(map(_term_json, step.terms))} if in_full else {}
            return {"lower": step.lower, "upper": step.upper, **terms}
        case OrderStep(order, count, total, partial):
            return {"order": order, "count": count, "sum": total, "partial": partial}
        case RecursionStep(place, term, probability, _, overlap):
            fields = {"place": place, "probability": probability, "overlap": overlap}
            return {**fields, "literals": term.literals}
        case ExpansionStep(name, component, formula, probability):
            fields = {"name": name, "component": component, "probability": probability}
            return {**fields, "formula": repr(formula)}
        case TermStep(term, probability, lower):
            return {"literals": term.literals, "probability": probability, "lower": lower}
