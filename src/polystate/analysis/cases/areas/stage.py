"""Areas as one stage, whose outcome is weighed over the loads. Importance is taken from it."""

from dataclasses import dataclass, field, replace
from math import prod

import numpy as np

from polystate.analysis.cases.areas.group import AreaGroup
from polystate.analysis.cases.areas.supplies import Supplies
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.computation import Computation
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.cases import Indices


def staged(group: AreaGroup, rows: Indices, shares: Floats) -> Compiled:
    """For rows of one column, with shares that sum to 1: their components, and a computation."""
    components = list(group.compiled.model.components)
    for index, column in group.small.items():
        components[index] = column[rows[0]]
    model = replace(group.compiled.model, components=tuple(components))
    stage = _Stage(replace(group, shortfall=False), rows, shares, model.arities)
    return _Staged(model, built=Computation(model.arities, (stage,), (0, 1)))


@dataclass(frozen=True, eq=False)
class _Staged(Compiled):
    built: Computation = field(kw_only=True)

    def computation(self, budget: Budget) -> Computation:
        return self.built


@dataclass(frozen=True, eq=False)
class _Stage:
    group: AreaGroup
    rows: Indices
    shares: Floats
    arities: tuple[int, ...]
    outcomes: int = 2

    @property
    def variables(self) -> tuple[int, ...]:
        return tuple(range(len(self.arities)))

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        settings = (self._setting(self._split(column), budget) for column in probabilities.T)
        return np.array([self._sides(*setting, budget) for setting in settings]).T

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        own = self._split(probabilities)
        large, small = self._setting(own, budget)
        found = np.full(len(probabilities), weights @ self._sides(large, small, budget))
        given = self._split(found)
        for place, index in enumerate(self.group.small):
            for state in range(self.arities[index]):
                known = 0 * small[place]
                known[:, state] = 1
                fixed = [*small[:place], known, *small[place + 1 :]]
                given[index][state] = weights @ self._sides(large, fixed, budget)
        for place, supply in enumerate(self.group.parts.large):
            if supply.components:
                worths = weights @ self._given_supply(place, large, small, budget)
                read = np.concatenate([own[index] for index in supply.components])
                inner = supply.compiled.computation(budget).conditionals(read, worths, budget)
                ends = np.cumsum([self.arities[index] for index in supply.components])
                for index, part in zip(supply.components, np.split(inner, ends[:-1]), strict=True):
                    given[index][:] = part
        return found

    def diagram(self, budget: Budget) -> Diagram:
        raise LimitError("a mean over loads has no decision diagram")

    def _split(self, states: Floats) -> list[Floats]:
        return np.split(states, np.cumsum(self.arities[:-1], dtype=np.intp))

    def _setting(self, own: list[Floats], budget: Budget) -> tuple[list[Floats], list[Floats]]:
        large, small = [], []
        for supply in self.group.parts.large:
            read = np.concatenate([own[0][:0], *(own[index] for index in supply.components)])
            large.append(supply.compiled.computation(budget).evaluate(read[:, None], budget)[:, 0])
        for index, arity in zip(self.group.small, self.group.loads.arities, strict=True):
            row = np.pad(own[index], (0, arity - len(own[index])))
            small.append(np.tile(row, (len(self.rows), 1)))
        return large, small

    def _sides(self, large: list[Floats], small: list[Floats], budget: Budget) -> Floats:
        return self.group.expected(self.rows, large, small, budget) @ self.shares

    def _given_supply(
        self, place: int, large: list[Floats], small: list[Floats], budget: Budget
    ) -> Floats:
        """Failure and success, given each value of one large supply."""
        loads, others = self.group.loads, self.group.supplies(large)
        first = others.pop(place)
        supplies = Supplies([first, *others], len(self.rows) * prod(loads.arities), budget)
        found = np.zeros((2, len(first.amounts)))
        for places, states, shares in self.group.states_of(self.rows, small):
            needs = loads.needs(loads.lacking(self.rows[places], states)[0])
            sets = np.moveaxis(needs.reshape(*[2] * len(large), -1), place, 0)
            found += supplies.given_first(
                sets.reshape(needs.shape), shares * self.shares[places], budget
            )
        return found
