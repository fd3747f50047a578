"""A derivation as JSON."""

from typing import Literal, TypeAlias

from polystate.render.text.derivation_disjointing import MOST_STEPS_IN_FULL
from polystate.symbolic.derivation import Derivation
from polystate.symbolic.steps import (
    DisjointStep,
    ExpansionStep,
    OrderStep,
    RecursionStep,
    Step,
    Term,
    TermStep,
)
from polystate.symbolic.support.measure import Nearest
from polystate.symbolic.support.programs import python_lines, sympy_lines

Format: TypeAlias = Literal["text", "latex", "sympy", "python"]
PROGRAMS = {"sympy": sympy_lines, "python": python_lines}


def derivation_fields(derivation: Derivation, format: Format, exact: bool) -> dict[str, object]:
    """`formula` is in the format asked for: in SymPy or Python, the whole program."""
    d, steps = derivation, derivation.worked
    spelled = (lambda printable: printable.latex()) if format == "latex" else repr
    program = PROGRAMS.get(format)
    fields: dict[str, object] = {
        "method": d.method,
        "level": d.level,
        "failure": d.failure,
        "formula": "\n".join(program([d])) + "\n" if program else spelled(d.formula),
        "expectation": spelled(d.expectation) if _fits(d) else None,
        "probability": d.exact if exact else d.probability,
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
            "stations": list(map(str, route.conditions)),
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
