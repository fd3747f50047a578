"""The front door of the derivations: which events, by which method, within what limits."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from numbers import Integral

from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget, Limits, start
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, ModelError, notify, shown, suggestion
from polystate.logic.space import Space
from polystate.model.numbers import Number, plain
from polystate.notation.forms import axis_of
from polystate.symbolic.allowance import (
    DEFAULT_NODES,
    DEFAULT_TERMS,
    Allowance,
    TooLittleMemoryError,
    TooManyTermsError,
)
from polystate.symbolic.decisions import Decisions
from polystate.symbolic.derivation import Derivation, Derivations
from polystate.symbolic.disjoint import disjoint
from polystate.symbolic.event import Event, system_value, system_values
from polystate.symbolic.factored import factored
from polystate.symbolic.formula import Polynomial
from polystate.symbolic.inclusion_exclusion import inclusion_exclusion
from polystate.symbolic.measure import Measure, operations
from polystate.symbolic.multiplying import multiplied_out, term_count
from polystate.symbolic.rsdp import rsdp
from polystate.symbolic.shannon import shannon
from polystate.symbolic.shellable import shellable
from polystate.symbolic.shortest import shortest
from polystate.symbolic.stations import route
from polystate.symbolic.steps import Term
from polystate.symbolic.task import MOST_LISTED, Task, Working

METHODS: Mapping[str, Callable[[Task], Working]] = {
    "auto": shortest,
    "disjoint": disjoint,
    "inclusion-exclusion": inclusion_exclusion,
    "shellable": shellable,
    "factored": factored,
    "rsdp": rsdp,
    "shannon": shannon,
}

_MOST_LITERALS_LISTED = 5_000_000
_SECONDS_FOR_ADVICE = 2.0
_NUMBERS = "polystate solve gives the probability without a formula."


def derive(
    compiled: Compiled,
    distributions: Distributions,
    budget: Budget,
    *,
    method: str = "auto",
    level: object = None,
    failure: bool = False,
    steps: bool = False,
    max_terms: int | None = None,
) -> Derivation | Derivations:
    """The derivation of success or of one `level`; without one, of each of many values.

    `failure` asks for the complement. Raises `LimitError` rather than let a formula pass
    `max_terms` terms, or all of them together pass the memory limit.
    """
    if not isinstance(method, str) or method not in METHODS:
        cure = suggestion(str(method), METHODS)
        raise ModelError(f"unknown method {shown(method)}. {cure}", "method")
    if max_terms is not None and not (isinstance(max_terms, Integral) and max_terms > 0):
        raise ModelError(f"the most terms is {shown(max_terms)}. Give a whole number above 0.")
    model = compiled.model
    space = Space(map(axis_of, model.components))
    allowance = Allowance.of(space, budget, int(max_terms or DEFAULT_TERMS))
    allowance = replace(allowance, nodes=int(max_terms or DEFAULT_NODES))
    measure = Measure(model, space, distributions.rows, budget)
    event = Event(None, failure, compiled.model.top_event is not None)
    task = Task(compiled, event, space, measure, allowance, steps)
    if model.two_valued:
        if level is not None and system_value(level, compiled, budget) == 0:
            task = replace(task, event=replace(event, failure=not failure))
    elif level is not None:
        task = replace(task, event=Event(system_value(level, compiled, budget), failure))
    else:
        return _each_level(task, method, distributions)
    derivation = _derivation(task, method, distributions)
    _advise_on_failure_side(task, [derivation])
    return derivation


def _each_level(task: Task, method: str, distributions: Distributions) -> Derivations:
    values = system_values(task.compiled, task.budget)
    _require_few_levels(task, values)
    if len(set(map(plain, values))) < len(values):
        raise ModelError(
            "two of the system's values round to the same float, so their formulas could not be "
            "told apart. Choose one with --level (in Python, level=), or round the values."
        )
    derivations, held = Derivations(), 0
    for value in values:
        allowance = replace(task.allowance, held=held)
        own = replace(task, event=Event(value, task.event.failure), allowance=allowance)
        derivations[plain(value)] = derivation = _derivation(own, method, distributions)
        held += len(derivation.terms or ()) or min(derivation.term_count, derivation.operations)
    _advise_on_failure_side(task, list(derivations.values()))
    return derivations


def _require_few_levels(task: Task, values: Sequence[Number]) -> None:
    """Stop at once where even the most compact formulas of all levels would be too much."""
    most, nodes = max(task.allowance.nodes, DEFAULT_NODES), 0
    if len(values) * task.allowance.diagram(task.compiled).size <= most:
        return
    for value in values:
        nodes += Event(value).diagram(task.compiled, task.budget).size - 2
        if nodes > most:
            raise LimitError(
                f"the formulas of all {len(values):,} values would pass {most:,} terms. Choose one "
                "with --level, give a --demand, or raise --max-terms (in Python, level=, "
                f"with_demand or max_terms=); {_NUMBERS}"
            )


def _derivation(task: Task, method: str, distributions: Distributions) -> Derivation:
    try:
        working = METHODS[method](task)
        stations = route(task) if task.steps else None
    except TooManyTermsError as error:
        cure = _cure(task, method)
        if task.allowance.held and isinstance(error, TooLittleMemoryError):
            cure = "Derive one level at a time, with --level (in Python, level=)."
        where = "" if task.event.level is None else f" for {task.event.words}"
        raise LimitError(f"{method} {error}{where}. {cure}") from None
    measure, expectation = task.measure, working.expectation
    exact = measure.exact(measure.total_shares(expectation))
    rounded = measure.total_rounded(expectation) if working.rounded is None else working.rounded
    terms = _listed(task, working)
    components, left = task.compiled.model.components, rf"E\{{{task.event.latex}\}}"
    return Derivation(
        method=method,
        formula=task.printable(working.formula),
        expectation=Polynomial(expectation, components, task.letter, left),
        probability=float(exact),
        exact=exact if distributions.rational else None,
        probability_ready=working.formula is expectation,
        terms=terms,
        term_count=term_count(expectation) if terms is None else len(terms),
        operations=operations(expectation),
        generated=working.generated,
        rounded=rounded,
        round_off=float(min(abs(Fraction(rounded) - exact) / (exact or 1), Fraction(10**300))),
        start=None if working.start is None else task.printable(task.products(working.start)),
        steps=tuple(working.steps),
        search=working.search,
        route=stations,
        _event=task.event,
        _axes=task.space.axes,
        _distributions=distributions,
    )


def _listed(task: Task, working: Working) -> tuple[Term, ...] | None:
    count = term_count(working.expectation)
    # Collecting like products may bring a signed sum under the limit.
    most = MOST_LISTED * (1 if working.formula is working.expectation else 20)
    if count > most or count * len(task.space.axes) > _MOST_LITERALS_LISTED:
        return None
    products = multiplied_out(working.expectation, task)
    if len(products.cubes) > MOST_LISTED:
        return None
    coefficients, origins = products.coefficients or repeat(1), working.origins or repeat(None)
    return tuple(map(Term, repeat(task.space), products.cubes, coefficients, origins))


def _briefly(task: Task, terms: int) -> Task:
    """The same task on a budget of its own, for advice that must not cost much."""
    seconds = min(_SECONDS_FOR_ADVICE, task.budget.seconds_left / 4)
    spare = (task.budget.memory_limit - task.budget.memory_used) // 2
    budget = start(Limits(time=max(seconds, 1e-6), memory=max(spare, 1), threads=1))
    return replace(task, allowance=replace(task.allowance, budget=budget, terms=terms), steps=False)


def _cure(task: Task, method: str) -> str:
    """What will work, as far as a quick look at the diagram can tell."""
    try:
        brief = _briefly(task, task.allowance.terms)
        budget = task.budget if method in ("auto", "shannon") else brief.budget
        replace(task.allowance, budget=budget).diagram(task.compiled)
        size = task.event.diagram(task.compiled, budget).size - 2
        Decisions.require(size, replace(task.allowance, terms=DEFAULT_TERMS, nodes=DEFAULT_TERMS))
    except LimitError:
        return f"No method is sure to do better; {_NUMBERS}"
    if size > task.allowance.nodes:
        return (
            f"Use --method shannon with --max-terms {size} (in Python, method= and max_terms=); "
            f"{_NUMBERS}"
        )
    return (
        f"Use --method shannon, which needs {size:,} sub-expressions, or raise --max-terms "
        "(in Python, method= and max_terms=)."
    )


def _advise_on_failure_side(task: Task, derivations: Sequence[Derivation]) -> None:
    """Try the same method on each complement, until one turns out much shorter."""
    brief = _briefly(task, 0)
    for derivation in derivations:
        if derivation.failure or derivation.operations < 8:
            continue
        most = min((derivation.generated or derivation.term_count) // 2, MOST_LISTED)
        allowance = replace(brief.allowance, terms=max(most, 100))
        other = replace(brief, event=replace(derivation._event, failure=True), allowance=allowance)
        with suppress(LimitError):
            brief.budget.check()
            count = operations(METHODS[derivation.method](other).expectation)
            if 2 * count <= derivation.operations:
                of = "" if derivation.level is None else f" of {derivation._event.words}"
                notify(
                    f"the failure side{of} is much shorter: {count:,} operations against "
                    f"{derivation.operations:,}. Ask for it with --failure (in Python, "
                    "failure=True)."
                )
                return
