"""How often a system passes from success to failure."""

from collections.abc import Callable, Iterable
from itertools import accumulate

import numpy as np

from polystate.analysis.direction import is_plainly_monotone
from polystate.analysis.distributions import Distributions
from polystate.analysis.time.long_run import Move
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.model.collector import collector_paused
from polystate.model.model import Model

_MOST_CANCELLATION = 1e4


@collector_paused()
def failure_frequency(
    compiled: Compiled, distributions: Distributions, budget: Budget, *, mostly_up: bool
) -> float:
    """The steady-state rate of failures of a two-valued system.

    In a monotone system, a move down fails it as often as it adds to the conditional
    unreliability, so one backward pass will do. The slower walk over pairs of nodes serves for
    other systems, under shared crews, and where that difference has lost digits.
    """
    model, chances = compiled.model, distributions.floats()
    moves = _independent_moves(model, distributions)
    if model.crews:
        return _under_crews(compiled, chances, moves, budget)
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
    return crossings(compiled, budget, before=1, after=0)(chances, moves)


def crossings(
    compiled: Compiled, budget: Budget, *, before: int, after: int
) -> Callable[[Floats, Iterable[Move]], float]:
    """From probabilities and moves to how often one takes the system between two outcomes."""
    diagram = compiled.diagram(budget)
    levels = {variable: level for level, variable in enumerate(diagram.variables)}
    rows = compiled.computation(budget).rows_of(diagram.variables)

    def frequency(chances: Floats, moves: Iterable[Move]) -> float:
        by_level = [(levels[index], left, entered, flux) for index, left, entered, flux in moves]
        return diagram.core.crossing_frequency(chances[rows], by_level, before, after, budget)

    return frequency


def _independent_moves(model: Model, distributions: Distributions) -> list[Move]:
    own, served = distributions.changes.items(), model.served
    return [(i, a, b, flux) for i, changes in own if i not in served for a, b, flux in changes]


def _under_crews(compiled: Compiled, chances: Floats, moves: list[Move], budget: Budget) -> float:
    """In each joint state of the crews' components, the others are independent."""
    from polystate.analysis.time.crews import crew_moves

    frequency = crossings(compiled, budget, before=1, after=0)
    starts, total = [0, *accumulate(compiled.model.arities)], 0.0
    for states, share, own_moves in crew_moves(compiled.model, budget):
        budget.check()
        for index, state in states.items():
            chances[starts[index] : starts[index + 1]] = 0
            chances[starts[index] + state] = 1
        total += frequency(
            chances, own_moves + [(i, a, b, flux * share) for i, a, b, flux in moves]
        )
    return total
