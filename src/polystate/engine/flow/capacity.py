"""The capacity of a link: a variable's, a constant, or that of links in series or in parallel."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polystate.engine.budget import Budget
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats, Stage

Amounts: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Rule:
    """An associative way to combine amounts, and its `neutral` amount, or None for the ceiling."""

    combine: Callable[[NDArray[Any], NDArray[Any]], NDArray[Any]]
    neutral: int | None


SERIES = Rule(np.minimum, None)
PARALLEL = Rule(np.add, 0)

# The sweep combines links faster than Python does if they have more pairs of states than this, or
# if one is already a long sum.
_MOST_PAIRS = 4096
_LONGEST_SUM = 64


@dataclass(frozen=True, eq=False, slots=True)
class Capacity:
    """A whole amount for each state, never falling. With one state, it is a constant.

    It is read from `variable`, or else made from two `parts` by a `rule`.
    """

    amounts: Amounts
    variable: int | None = None
    rule: Rule | None = None
    parts: tuple[Capacity, ...] = ()

    @property
    def identity(self) -> Hashable:
        """Equal for capacities that are always in the same state."""
        return self if self.variable is None else self.variable

    @property
    def constant(self) -> bool:
        return len(self.amounts) == 1

    @property
    def best(self) -> int:
        return self.amounts[-1]

    @property
    def worst(self) -> int:
        return self.amounts[0]


class Combiner:
    """Combines capacities, none above `ceiling`, and turns the results into stages."""

    def __init__(self, ceiling: int, components: int, budget: Budget) -> None:
        self.stages: list[Stage] = []
        self._ceiling = ceiling
        self._components = components
        self._budget = budget
        self._tables: dict[tuple[Rule, Amounts, Amounts], tuple[Amounts, NDArray[np.uint32]]] = {}

    def pays(self, rule: Rule, first: Capacity, second: Capacity) -> bool:
        """Whether two links have few enough states to be worth combining."""
        few, many = sorted((len(first.amounts), len(second.amounts)))
        return few * many <= _MOST_PAIRS and (
            rule is not PARALLEL or few == 1 or many <= _LONGEST_SUM
        )

    def combined(self, rule: Rule, first: Capacity, second: Capacity) -> Capacity:
        """The capacity of two independent links."""
        amounts, _ = self._table(rule, first.amounts, second.amounts)
        if len(amounts) == 1:
            return Capacity(amounts)
        return Capacity(amounts, None, rule, (first, second))

    def variable(self, capacity: Capacity) -> int:
        """The variable whose states are the capacity's. Its stages are added to `stages`."""
        variables: dict[Capacity, int | None] = {}
        waiting: list[tuple[Capacity, list[Capacity] | None]] = [(capacity, None)]
        while waiting:
            current, operands = waiting.pop()
            if current.rule is None:
                variables[current] = current.variable
            elif operands is None:
                operands = _operands(current)
                waiting.append((current, operands))
                waiting.extend((operand, None) for operand in operands)
            else:
                read = [v for operand in operands if (v := variables[operand]) is not None]
                variables[current] = self.outcome_of(self._stage(current.rule, operands, read))
        variable = variables[capacity]
        assert variable is not None
        return variable

    def outcome_of(self, stage: Stage) -> int:
        """The variable that stands for a stage, which is added to `stages`."""
        self.stages.append(stage)
        return self._components + len(self.stages) - 1

    def extend(self, rows: list[Floats]) -> None:
        """Add to the probabilities of some first variables those of the stages that follow."""
        for stage in self.stages[len(rows) - self._components :]:
            read = np.concatenate([rows[variable] for variable in stage.variables])
            rows.append(stage.evaluate(read, self._budget))

    def _stage(self, rule: Rule, operands: list[Capacity], variables: list[int]) -> Diagram:
        """One diagram for a whole run of links, whose state is the capacity so far."""
        amounts: Amounts = (self._ceiling if rule.neutral is None else rule.neutral,)
        layers = []
        for operand in sorted(operands, key=lambda operand: not operand.constant):
            amounts, table = self._table(rule, amounts, operand.amounts)
            if not operand.constant:
                layers.append(table)
        layers[:-1] = [table + np.uint32(len(amounts)) for table in layers[:-1]]
        return Diagram.from_layers(variables, layers, len(amounts), self._budget)

    def _table(
        self, rule: Rule, first: Amounts, second: Amounts
    ) -> tuple[Amounts, NDArray[np.uint32]]:
        """The amounts that can result, and the place among them for each pair of states."""
        if (key := (rule, first, second)) not in self._tables:
            self._budget.check()
            kind = np.int64 if self._ceiling < 2**62 else object
            results = rule.combine(np.array(first, kind)[:, None], np.array(second, kind))
            results[results > self._ceiling] = self._ceiling
            amounts, places = np.unique(results, return_inverse=True)
            table = places.astype(np.uint32).reshape(results.shape)
            self._tables[key] = tuple(amounts.tolist()), table
        return self._tables[key]


def _operands(capacity: Capacity) -> list[Capacity]:
    """The parts of a combination, and the parts of those that follow the same rule."""
    operands = []
    waiting = [capacity]
    while waiting:
        current = waiting.pop()
        if current.rule is capacity.rule:
            waiting.extend(reversed(current.parts))
        else:
            operands.append(current)
    return operands
