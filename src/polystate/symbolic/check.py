"""Whether a system is coherent, and whether formulas for it are right."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import combinations
from operator import or_

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.workspace import Event, Workspace
from polystate.errors import ModelError, listed, located, option, shown
from polystate.logic.algebra import SumOfProducts
from polystate.logic.symmetric import Sy
from polystate.model import expression as ex
from polystate.model.model import Model
from polystate.model.numbers import Number, number_text, plain
from polystate.model.structures import KOutOfN
from polystate.model.vocabulary import Vocabulary, vocabulary
from polystate.notation.display import right_side
from polystate.result import Result
from polystate.symbolic.event import system_value, system_values
from polystate.symbolic.formula import LogicalFormula
from polystate.symbolic.support.readiness import Obstacle, State, named, obstacle


@dataclass(frozen=True)
class Fall:
    """In `state`, raising `component` to the value `to` takes the system down."""

    state: State
    component: str
    to: int | float
    before: int | float
    after: int | float


@dataclass(frozen=True, kw_only=True)
class FormulaCheck:
    """One formula against one value of the system: for success, the `level` is 1."""

    level: int | float
    weight: int
    """The number of states in which the formula holds."""
    counterexample: State | None
    """A state where the formula is wrong."""
    system_value: int | float | None
    """The system's value in that state."""
    obstacle: Obstacle | None

    @property
    def equivalent(self) -> bool:
        return self.counterexample is None

    @property
    def probability_ready(self) -> bool:
        return self.obstacle is None


@dataclass(frozen=True)
class Overlap:
    """The formulas of two levels both hold in a state."""

    levels: tuple[int | float, int | float]
    state: State


@dataclass(frozen=True, kw_only=True)
class Check(Result):
    """What `check` found. What needs a formula, or one for each level, is None without.

    Its table is that of the `weights`.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.8)
    >>> check = ps.System(a | b).check("a")
    >>> check.monotone, check.weights, check.equivalent, check.counterexample
    (True, {0: 1, 1: 3}, False, {'a': 0, 'b': 1})
    """

    view = "check"

    fall: Fall | None
    """A witness against monotonicity."""
    causal: bool
    """Whether the system varies, and is at its lowest and highest where all components are."""
    at_worst: int | float
    at_best: int | float
    irrelevant: tuple[str, ...]
    """The components that make no difference in any state."""
    weights: Mapping[int | float, int]
    """The number of states that give each value."""
    two_valued: bool = field(repr=False)
    words: Vocabulary = field(repr=False)
    formulas: tuple[FormulaCheck, ...] = ()
    overlap: Overlap | None = None
    gap: State | None = None
    """A state in which no level's formula holds."""

    @property
    def monotone(self) -> bool:
        """Whether raising a component never lowers the system."""
        return self.fall is None

    @property
    def equivalent(self) -> bool | None:
        """Whether each formula holds in just the states that give its value."""
        return all(formula.equivalent for formula in self.formulas) if self.formulas else None

    @property
    def probability_ready(self) -> bool | None:
        """Whether each ORs only disjoint terms, and ANDs only independent factors."""
        return all(f.probability_ready for f in self.formulas) if self.formulas else None

    @property
    def counterexample(self) -> State | None:
        """A state in which some formula is wrong."""
        return next((f.counterexample for f in self.formulas if not f.equivalent), None)

    @property
    def weights_add_up(self) -> bool | None:
        """Whether the formulas' weights sum to the number of states."""
        total = sum(formula.weight for formula in self.formulas)
        return total == sum(self.weights.values()) if len(self.formulas) > 1 else None

    @property
    def orthonormal(self) -> bool | None:
        """Whether exactly one of the formulas holds in every state."""
        return self.overlap is None and self.gap is None if len(self.formulas) > 1 else None

    @property
    def passed(self) -> bool:
        """Whether no fault was found in any formula."""
        return False not in (self.equivalent, self.probability_ready, self.orthonormal)


def check(compiled: Compiled, declared: Model, budget: Budget, *, formula: object = None) -> Check:
    """The system's properties; and those of a formula for success, or of a mapping by level.

    Text is read against the `declared` model, in which given components still have all values.
    """
    model = compiled.model
    conditions = _conditions(formula, compiled, declared, budget)
    diagram, values = compiled.diagram(budget), system_values(compiled, budget)

    def value_at(states: Sequence[int]) -> int | float:
        return plain(values[diagram.outcome(states)])

    named_levels = model.two_valued or isinstance(model.structure, KOutOfN)
    counts: dict[int | float, int] = {}
    for shown_value, weight in zip(map(plain, values), diagram.weights(budget), strict=True):
        # Two exact values may round to one float.
        counts[shown_value] = counts.get(shown_value, 0) + weight
    reached = [value for value, count in counts.items() if count]
    ends = value_at([0] * len(model.arities)), value_at([arity - 1 for arity in model.arities])
    unread = {v for level, v in enumerate(diagram.variables) if not diagram.nodes_of(level)}
    result = Check(
        fall=_fall(compiled, budget, value_at),
        causal=len(reached) > 1 and ends == (reached[0], reached[-1]),
        at_worst=ends[0],
        at_best=ends[1],
        irrelevant=tuple(model.components[i].name for i in sorted(unread) if model.arities[i] > 1),
        weights={value: count for value, count in counts.items() if count or named_levels},
        two_valued=model.two_valued,
        words=vocabulary(model),
    )
    if not conditions:
        return result
    workspace, formulas = Workspace(compiled, budget), []
    events = {value: workspace.event(condition) for value, condition in conditions.items()}
    for value, event in events.items():
        wrong = (event ^ workspace.outcome(values.index(value))).example()
        formulas.append(
            FormulaCheck(
                level=plain(value),
                weight=event.diagram().weights(budget)[1],
                counterexample=named(model, wrong),
                system_value=None if wrong is None else value_at(wrong),
                obstacle=obstacle(conditions[value], model, workspace, budget),
            )
        )
    result = replace(result, formulas=tuple(formulas))
    if len(events) == 1:
        return result
    gap = (~reduce(or_, events.values())).example()
    return replace(result, overlap=_overlap(model, events), gap=named(model, gap))


def _fall(
    compiled: Compiled, budget: Budget, value_at: Callable[[Sequence[int]], int | float]
) -> Fall | None:
    model = compiled.model
    if (step := compiled.diagram(budget).falling_step(budget)) is None:
        return None
    index = step[1]
    before = [step[0][i] for i in range(len(model.components))]
    after = [state + (i == index) for i, state in enumerate(before)]
    component, state = model.components[index], named(model, before) or {}
    to = plain(component.values[after[index]])
    return Fall(state, component.name, to, value_at(before), value_at(after))


def _overlap(model: Model, events: Mapping[Number, Event]) -> Overlap | None:
    for (first, a), (second, b) in combinations(events.items(), 2):
        if both := a & b:
            return Overlap((plain(first), plain(second)), named(model, both.example()) or {})
    return None


def _conditions(
    formula: object, compiled: Compiled, declared: Model, budget: Budget
) -> dict[Number, ex.Expression]:
    if formula is None:
        return {}
    if not isinstance(formula, Mapping):
        if compiled.model.two_valued:
            with located("formula"):
                return {1: _condition(formula, compiled.model, declared)}
        values = system_values(compiled, budget)
        raise ModelError(
            f"the system has the values {listed(map(number_text, values))}. Say which one the "
            "formula is for, by a mapping from value to formula, or use "
            f"{option('with_demand()')}.",
            "formula",
        )
    conditions = {}
    for level, written in formula.items():
        value = system_value(level, compiled, budget)
        with located(f"formula {number_text(value)}"):
            if value in conditions:
                raise ModelError("this level has two formulas. Give it one.")
            conditions[value] = _condition(written, compiled.model, declared)
    return dict(sorted(conditions.items(), key=lambda pair: pair[0]))


def _condition(formula: object, model: Model, declared: Model) -> ex.Expression:
    from polystate.notation.parser import parse_condition

    if isinstance(formula, Sy):
        formula = formula.prime_implicants()
    if isinstance(formula, str | SumOfProducts):
        formula = parse_condition(right_side(str(formula), model.indices), declared)
        if declared is model:
            return formula
    if isinstance(formula, LogicalFormula):
        formula = formula.condition()
    if not isinstance(formula, ex.Operand | bool):
        raise ModelError(f"{shown(formula)} is no formula. Give text, or a condition.")
    return ex.rewritten(ex.condition(formula), lambda leaf: _on_own_component(leaf, model))


def _on_own_component(leaf: ex.Expression, model: Model) -> ex.Expression:
    """A leaf over the model's component of that name, which has one value left if it is given."""
    if not isinstance(leaf, ex.Literal | ex.Value):
        return leaf
    theirs = leaf.component
    own = model.components[model.index(theirs.name)]
    if own.values != theirs.values and len(own.values) > 1:
        raise ModelError(f"its {own.name} has other values than the system's. Use the system's.")
    if isinstance(leaf, ex.Value):
        return ex.Value((), own)
    states = leaf.states if len(own.values) > 1 else leaf.states >> theirs.state(own.values[0]) & 1
    return ex.Literal((), own, states)
