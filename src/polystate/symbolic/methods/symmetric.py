"""The symmetric-function paper's route through a k-out-of-n system (Rushdi 2019, section 5).

The condition of level m, S_m, is that k(m) components are at level m or above: a symmetric
switching function. Each level of the system is a product of such conditions and their complements.
"""

from dataclasses import dataclass, replace
from functools import reduce
from math import ceil
from operator import and_

from polystate.logic.algebra import SumOfProducts, sum_of_products
from polystate.logic.symmetric import Sy
from polystate.model.numbers import Number
from polystate.model.structures import KOutOfN
from polystate.symbolic.support.task import Task
from polystate.symbolic.support.term_limit import DEFAULT_TERMS


@dataclass(frozen=True)
class Route:
    """The event is that the `conditions` at the places `holding` (from 1) hold, and not `failing`.

    With `complemented`, it is the opposite. Under the weighted rule, a condition is the number that
    the sum of the components' values must reach, and there are no `factors`.
    """

    conditions: tuple[Sy | Number, ...]
    holding: tuple[int, ...]
    failing: tuple[int, ...]
    complemented: bool
    factors: tuple[Sy | SumOfProducts, ...]
    """The same product written out. Where a factor is one term, the others are divided by it."""

    @property
    def stations(self) -> tuple[Sy | Number, ...]:
        """The `conditions`, as JSON names them: in the paper's example, each supplies a station."""
        return self.conditions


def route(task: Task) -> Route | None:
    """The route to the task's event, or None for another kind of system."""
    model, event = task.compiled.model, task.event
    structure = model.structure
    if not isinstance(structure, KOutOfN):
        return None
    top, every = len(structure.k), structure.rule == "every-level"
    complemented = event.failure
    holding: range = range(0)
    failing: range = range(0)
    if event.level is not None:
        level = int(event.level)
        holding = range(1 if every else max(level, 1), level + 1)
        failing = range(level + 1, (min(level + 1, top) if every else top) + 1)
    else:
        level = 1 if model.demand is None else max(ceil(model.demand), 0)
        if level > top:
            complemented = not complemented
        elif every or level in (0, top):
            holding = range(1 if every else max(level, 1), level + 1)
        else:
            failing, complemented = range(level, top + 1), not complemented
    if structure.rule == "weighted":
        return Route(structure.k, (*holding,), (*failing,), complemented, ())
    conditions = [_condition(task, m, int(k)) for m, k in enumerate(structure.k, 1)]
    factors = [conditions[m - 1] for m in holding]
    factors += [(~conditions[m - 1]).with_complemented_arguments() for m in failing]
    return Route((*conditions,), (*holding,), (*failing,), complemented, _divided(factors))


def _condition(task: Task, level: int, k: int) -> Sy:
    space, arguments = task.space, []
    replace(task.limit, terms=DEFAULT_TERMS).require(level * len(space.axes))
    for index, axis in enumerate(space.axes):
        task.budget.check()
        states = sum((value >= level) << state for state, value in enumerate(axis.values))
        arguments.append(sum_of_products(space, [space.cube([(index, states)])]))
    return Sy(range(k, len(arguments) + 1), arguments)


def _divided(factors: list[Sy]) -> tuple[Sy | SumOfProducts, ...]:
    """t f = t (f / t), equation (B.2), where t is the product of all the conditions in series."""
    series = [factor for factor in factors if factor.counts == {factor.n}]
    if not series:
        return (*factors,)
    term = reduce(and_, (argument for factor in series for argument in factor.arguments))
    if not term.terms:
        return (term,)
    return (term, *(factor / term for factor in factors if factor.counts != {factor.n}))
