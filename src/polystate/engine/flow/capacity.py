"""The capacity of a link: a variable's, a constant, or that of links in series or in parallel."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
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


@dataclass(eq=False, slots=True)
class Capacity:
    """A whole amount for each state, never falling. With one state, it is a constant.

    It is read from `variable`, or else made from some `parts` by a `rule`.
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


def combination(rule: Rule, parts: Sequence[Capacity], amounts: Amounts) -> Capacity:
    """The capacity of independent parts, which together can have these amounts."""
    return Capacity(amounts) if len(amounts) == 1 else Capacity(amounts, None, rule, tuple(parts))


class Combiner:
    """Combines capacities, none above `ceiling`, and turns the results into stages."""

    def __init__(self, ceiling: int, components: int, budget: Budget) -> None:
        self.stages: list[Stage] = []
        self._ceiling = ceiling
        self._components = components
        self._budget = budget
        self._tables: dict[tuple[Rule, Amounts, Amounts], tuple[Amounts, NDArray[np.uint32]]] = {}
        self._worthwhile: dict[tuple[Rule, Amounts, Amounts], Amounts | None] = {}

    def amounts(self, rule: Rule, first: Amounts, second: Amounts) -> Amounts | None:
        """Those of two links together, or None if they have too many states to be worth it."""
        if (key := (rule, first, second)) not in self._worthwhile:
            few, many = sorted((len(first), len(second)))
            pays = few * many <= _MOST_PAIRS and (
                rule is not PARALLEL or few == 1 or many <= _LONGEST_SUM
            )
            self._worthwhile[key] = self._table(*key)[0] if pays else None
        return self._worthwhile[key]

    def combined(self, rule: Rule, first: Capacity, second: Capacity) -> Capacity:
        """The capacity of two independent links."""
        amounts, _ = self._table(rule, first.amounts, second.amounts)
        return combination(rule, (first, second), amounts)

    def variable(self, capacity: Capacity) -> int:
        """The variable whose states are the capacity's. Its stages are added to `stages`."""
        if capacity.variable is not None:
            return capacity.variable
        made: dict[Capacity, int] = {}
        waiting: list[tuple[Capacity, list[Capacity] | None]] = [(capacity, None)]
        while waiting:
            current, operands = waiting.pop()
            if operands is None:
                operands = _operands(current)
                waiting.append((current, operands))
                waiting += [(operand, None) for operand in operands if operand.rule]
            else:
                assert current.rule is not None
                variables = [made.get(operand, operand.variable) for operand in operands]
                read = [variable for variable in variables if variable is not None]
                made[current] = self.outcome_of(self._stage(current.rule, operands, read))
        return made[capacity]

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
        rows = [operand.amounts for operand in operands]
        for row in rows:
            if len(row) == 1:
                amounts, _ = self._table(rule, amounts, row)
        layers = []
        for row in rows:
            if len(row) > 1:
                amounts, table = self._table(rule, amounts, row)
                layers.append(table)
        # A long run repeats a few tables.
        onward = {
            key: table + np.uint32(len(amounts))
            for key, table in {id(t): t for t in layers}.items()
        }
        layers[:-1] = [onward[id(table)] for table in layers[:-1]]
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
