"""The front door of the derivations: which events, by which method, within what limits."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from math import inf

from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget, Limits, start
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, LimitKind, ModelError, notify, option, shown, suggestion
from polystate.logic.space import Space
from polystate.model.numbers import Number, plain, whole_number
from polystate.model.vocabulary import vocabulary
from polystate.notation.forms import axis_of
from polystate.symbolic.comparison import TERMS_IN_A_COMPARISON, MethodComparison, compare
from polystate.symbolic.derivation import Derivation, Derivations
from polystate.symbolic.event import Event, system_value, system_values
from polystate.symbolic.formula import Polynomial
from polystate.symbolic.methods.disjoint import disjoint
from polystate.symbolic.methods.factored import factored
from polystate.symbolic.methods.inclusion_exclusion import inclusion_exclusion
from polystate.symbolic.methods.rsdp import rsdp
from polystate.symbolic.methods.shannon import shannon
from polystate.symbolic.methods.shellable import shellable
from polystate.symbolic.methods.shortest import shortest
from polystate.symbolic.methods.symmetric import route
from polystate.symbolic.steps import Term
from polystate.symbolic.support.decisions import Decisions
from polystate.symbolic.support.measure import Measure, operations
from polystate.symbolic.support.multiplying import multiplied_out, term_count
from polystate.symbolic.support.task import MOST_LISTED, Task, Working
from polystate.symbolic.support.term_limit import (
    DEFAULT_NODES,
    DEFAULT_TERMS,
    WITHOUT_A_FORMULA,
    TermLimit,
    TooManyTermsError,
)

METHODS: Mapping[str, Callable[[Task], Working]] = {
    "auto": shortest,
    "disjoint": disjoint,
    "inclusion-exclusion": inclusion_exclusion,
    "shellable": shellable,
    "factored": factored,
    "rsdp": rsdp,
    "shannon": shannon,
}
_OTHER_NAMES = {"sdp": "disjoint"}

_MOST_LITERALS_LISTED = 5_000_000
_SECONDS_FOR_ADVICE = 1.0
_BYTES_FOR_THE_FAILURE_SIDE = 4_000_000
"""Nobody asked for it, so a large diagram is given up long before the time for advice is over."""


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
) -> Derivation | Derivations | MethodComparison:
    """The derivation of success or of one `level`; without one, of each of many values.

    `failure` asks for the complement. Raises `LimitError` rather than let a formula pass
    `max_terms` terms, or all of them together pass the memory limit.
    """
    if not isinstance(method, str) or method not in (*METHODS, *_OTHER_NAMES, "all"):
        cure = suggestion(str(method), [*METHODS, *_OTHER_NAMES, "all"])
        raise ModelError(f"unknown method {shown(method)}. {cure}", "method")
    method = _OTHER_NAMES.get(method, method)
    if max_terms is not None:
        max_terms = whole_number(max_terms, option("max_terms"), 1)
    elif method == "all":
        max_terms = TERMS_IN_A_COMPARISON
    model, event = compiled.model, _event(compiled, budget, level, failure)
    space = Space(map(axis_of, model.components))

    def task_within(budget: Budget) -> Task:
        limit = TermLimit.of(space, budget, max_terms or DEFAULT_TERMS)
        limit = replace(limit, nodes=max_terms or DEFAULT_NODES)
        measure = Measure(model, space, distributions.rows, budget)
        return Task(compiled, event or Event(None, failure), space, measure, limit, steps)

    def derived(method: str, budget: Budget) -> list[Derivation]:
        task = task_within(budget)
        if event is None:
            return _each_level(task, method, distributions)
        return [_derivation(task, method, distributions)]

    if method == "all":
        comparison = compare(METHODS, derived, budget)
        by_auto = [each for each in comparison.derivations if each.method == "auto"]
        _advise_on_failure_side(task_within(budget), by_auto)
        return comparison
    derivations = derived(method, budget)
    _advise_on_failure_side(task_within(budget), derivations)
    if event is None:
        return Derivations((each.level, each) for each in derivations if each.level is not None)
    return derivations[0]


def _event(compiled: Compiled, budget: Budget, level: object, failure: bool) -> Event | None:
    """None stands for each value of a many-valued system."""
    value = None if level is None else system_value(level, compiled, budget)
    if compiled.model.two_valued:
        return Event(None, bool(failure) != (value == 0))
    return None if value is None else Event(value, failure)


def _each_level(task: Task, method: str, distributions: Distributions) -> list[Derivation]:
    values = system_values(task.compiled, task.budget)
    _require_few_levels(task, values)
    if len(set(map(plain, values))) < len(values):
        raise ModelError(
            "two of the system's values round to the same float, so their formulas could not be "
            f"told apart. Choose one with {option('level')}, or round the values."
        )
    derivations, held = [], 0
    for value in values:
        limit = replace(task.limit, held=held)
        own = replace(task, event=Event(value, task.event.failure), limit=limit)
        derivations.append(derivation := _derivation(own, method, distributions))
        held += len(derivation.terms or ()) or min(derivation.term_count, derivation.operations)
    return derivations


def _require_few_levels(task: Task, values: Sequence[Number]) -> None:
    """Stop at once where even the most compact formulas of all levels would be too much."""
    most, nodes = max(task.limit.nodes, DEFAULT_NODES), 0
    if len(values) * task.limit.diagram(task.compiled).size <= most:
        return
    for value in values:
        nodes += Event(value).diagram(task.compiled, task.budget).size - 2
        if nodes > most:
            raise LimitError(
                f"the formulas of all {len(values):,} values would pass {most:,} terms",
                "size",
                f"Choose one with {option('level')}, use {option('with_demand()')}, or raise "
                f"{option('max_terms')}; {WITHOUT_A_FORMULA}",
            )


def _derivation(task: Task, method: str, distributions: Distributions) -> Derivation:
    words = vocabulary(task.compiled.model)
    try:
        working = METHODS[method](task)
        conditions = route(task) if task.steps else None
    except TooManyTermsError as error:
        where = "" if task.event.level is None else f" for {task.event.described(words)}"
        reason, cure = f"{method} {error.reason}{where}", _cure(task, method, error.kind)
        raise LimitError(reason, error.kind, cure) from None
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
        route=conditions,
        worked=task.steps,
        event=task.event,
        axes=task.space.axes,
        distributions=distributions,
        words=words,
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


def _briefly(task: Task, terms: int, memory: float = inf) -> Task:
    """The same task on a budget of its own, for advice that must not cost much."""
    seconds = min(_SECONDS_FOR_ADVICE, task.budget.seconds_left / 4)
    spare = min((task.budget.memory_limit - task.budget.memory_used) // 2, memory)
    budget = start(Limits(time=max(seconds, 1e-6), memory=max(spare, 1), threads=1))
    return replace(task, limit=replace(task.limit, budget=budget, terms=terms), steps=False)


def _cure(task: Task, method: str, kind: LimitKind) -> str:
    """What will work, as far as a quick look at the diagram can tell."""
    if kind == "memory" and task.limit.held:
        return f"Derive one level at a time, with {option('level')}."
    try:
        brief = _briefly(task, task.limit.terms)
        budget = task.budget if method in ("auto", "shannon") else brief.budget
        replace(task.limit, budget=budget).diagram(task.compiled)
        size = task.event.diagram(task.compiled, budget).size - 2
        Decisions.require(size, replace(task.limit, terms=DEFAULT_TERMS, nodes=DEFAULT_TERMS))
    except LimitError:
        return f"No method is sure to do better; {WITHOUT_A_FORMULA}"
    nested = option("method", "shannon")
    if size > task.limit.nodes:
        return f"Use {nested} with {option('max_terms', size)}; {WITHOUT_A_FORMULA}"
    raised = option("limits.memory" if kind == "memory" else "max_terms")
    return f"Use {nested}, which needs {size:,} sub-expressions, or raise {raised}."


def _advise_on_failure_side(task: Task, derivations: Sequence[Derivation]) -> None:
    """Try the same method on each complement, until one turns out much shorter."""
    brief = _briefly(task, 0, _BYTES_FOR_THE_FAILURE_SIDE)
    for derivation in derivations:
        if derivation.failure or derivation.operations < 8:
            continue
        most = min((derivation.generated or derivation.term_count) // 2, MOST_LISTED)
        limit = replace(brief.limit, terms=max(most, 100))
        other = replace(brief, event=replace(derivation.event, failure=True), limit=limit)
        with suppress(LimitError):
            brief.budget.check()
            count = operations(METHODS[derivation.method](other).expectation)
            if 2 * count <= derivation.operations:
                of = (
                    ""
                    if derivation.level is None
                    else f" of {derivation.event.described(derivation.words)}"
                )
                notify(
                    f"the failure side{of} is much shorter: {count:,} operations against "
                    f"{derivation.operations:,}. Ask for it with {option('failure', True)}."
                )
                return
