"""How often a system passes from success to failure."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from polystate.analysis.direction import is_plainly_monotone
from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.model.laws import Markov

Move: TypeAlias = tuple[int, int, int, float]
"""A component, the state that it leaves, the state that it enters, and how often."""

_MOST_CANCELLATION = 1e4


def failure_frequency(
    compiled: Compiled, distributions: Distributions, budget: Budget, *, mostly_up: bool
) -> float:
    """The steady-state rate of failures of a two-valued system.

    In a monotone system, a move down fails it as often as it adds to the conditional
    unreliability, so one backward pass will do. The slower walk over pairs of nodes serves for
    other systems, and where that difference has lost digits.
    """
    model, chances = compiled.model, distributions.floats()
    moves = list(_steady_moves(compiled, distributions))
    if not moves:
        return 0.0
    if is_plainly_monotone(model, {model.components[move[0]].name for move in moves}):
        weights = np.array([[1.0], [0.0]] if mostly_up else [[0.0], [1.0]])
        computation = compiled.computation(budget)
        own, common = computation.conditional_parts(chances[:, None], weights, budget)
        starts = [0, *accumulate(model.arities)]
        down = [(starts[i] + a, starts[i] + b, flux) for i, a, b, flux in moves if a > b]
        *rows, fluxes = np.reshape(down, (-1, 3)).T
        left, entered = np.array(rows, np.intp)
        frequency = float(fluxes @ abs(own[entered] - own[left])[:, 0])
        terms = fluxes @ (np.maximum(own[entered], own[left]) + common[left])[:, 0]
        if terms <= _MOST_CANCELLATION * frequency:
            return frequency
    return crossing_frequency(compiled, chances, moves, budget, before=1, after=0)


def crossing_frequency(
    compiled: Compiled,
    chances: Floats,
    moves: Iterable[Move],
    budget: Budget,
    *,
    before: int,
    after: int,
) -> float:
    """How often one of the moves takes the system from one outcome to another."""
    diagram = compiled.diagram(budget)
    levels = {variable: level for level, variable in enumerate(diagram.variables)}
    rows = compiled.computation(budget).rows_of(diagram.variables)
    by_level = [(levels[index], left, entered, flux) for index, left, entered, flux in moves]
    return diagram.core.crossing_frequency(chances[rows], by_level, before, after, budget)


def _steady_moves(compiled: Compiled, distributions: Distributions) -> Iterator[Move]:
    for index, (component, row) in enumerate(
        zip(compiled.model.components, distributions.rows, strict=True)
    ):
        if isinstance(component.law, Markov):
            for left, (chance, rates) in enumerate(zip(row, component.law.rates, strict=True)):
                for entered, rate in enumerate(rates):
                    if chance and rate:
                        yield index, left, entered, float(chance * rate)
