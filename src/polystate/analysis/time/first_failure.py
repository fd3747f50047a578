"""The mean time to the first failure of a system with repair, from its joint Markov chain.

Only the states in which the system works are kept. A failure leads to one further state, which
starts the system afresh after a stay of known mean, so the time sought follows from the steady
state, in which nothing is subtracted.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, product
from math import inf, prod

import numpy as np

from polystate.analysis.batches import evaluate_batches
from polystate.analysis.time.joint import (
    MOST_PARTS,
    MOST_STATES,
    JointChain,
    Moves,
    State,
    explored,
)
from polystate.analysis.time.steady import steady_state
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import LimitError, ModelError
from polystate.model import laws
from polystate.model.crews import entries_of
from polystate.model.model import Model

_FAILED: State = ()
_MOST_CELLS = 300_000_000
"""Bound on the joint states that are tried times the size of each, so that a refusal is quick."""


def first_failure(compiled: Compiled, budget: Budget) -> float:
    """Infinite if the system may never fail. Raises `LimitError` if the chain is too large."""
    joint, starts = _joint(compiled.model)
    pace = max((rate for state in starts for _, rate in joint.moves(state)), default=1.0)
    restarts = [(state, pace * probability) for state, probability in starts.items()]
    cells, size = 0, sum(compiled.model.arities)

    def moves(states: Sequence[State]) -> Iterable[Moves]:
        nonlocal cells
        rows = []
        for state in states:
            budget.check()
            rows.append(list(joint.moves(state)) if state else restarts)
        targets = list({target for row in rows for target, _ in row})
        if (cells := cells + len(targets) * size) > _MOST_CELLS:
            raise _too_large()
        working = _working(compiled, joint, targets, budget)
        return (((to if to in working else _FAILED, rate) for to, rate in row) for row in rows)

    reached = explored([_FAILED], moves, budget)
    if reached is None:
        raise _too_large()
    chain = reached[1]
    if any(closed[0] != 0 for closed in chain.closed_classes):
        return inf
    shares = steady_state(chain, budget.check)
    if shares[0] < 1e-300 or shares[0] * pace < 1e-300:
        raise ModelError(
            "the mean time to failure is beyond 1e300, the range of the numbers. For every "
            "purpose, the system does not fail."
        )
    return float(shares[1:].sum() / (shares[0] * pace))


def _joint(model: Model) -> tuple[JointChain, dict[State, float]]:
    """All components together, and the probability of each state at time 0."""
    joint, served = JointChain(model), set[int]()
    for crew, entries in zip(model.crews, entries_of(model, model.crews), strict=True):
        joint.add_crew(crew.size, entries)
        served.update(*entries)
    others = {index: c.law for index, c in enumerate(model.components) if index not in served}
    joint.add_independent(index for index, law in others.items() if laws.as_standby(law))
    rows: list[list[tuple[int, float]]] = [[(state, 1)] for state in joint.start]
    for index, law in others.items():
        if laws.as_standby(law):
            continue
        first: Sequence[object] | None = laws.constant_row(law := laws.unmerged(law))
        if isinstance(law, laws.TimeFunction) and law.chain:
            first, law = law.at(0.0), law.chain
        if isinstance(law, laws.Markov):
            first = first or laws.certain(len(law.rates) - 1, len(law.rates)).probabilities
        if first is None:
            raise ModelError(
                "its rates are not constant, which the time to failure of a system with repair "
                "needs. Give it a failure_rate or rates, or solve in steady state for the mean "
                "up time.",
                f"components.{model.components[index].name}",
            )
        joint.add_chain(index, law.rates if isinstance(law, laws.Markov) else ())
        rows.append([(state, p) for state, p in enumerate(np.array(first, float).tolist()) if p])
    if len(rows) > MOST_PARTS or prod(map(len, rows)) > MOST_STATES:
        raise _too_large()
    starts = (zip(*start, strict=True) for start in product(*rows))
    return joint, {state: float(prod(chances)) for state, chances in starts}


def _working(
    compiled: Compiled, joint: JointChain, states: list[State], budget: Budget
) -> set[State]:
    """Those of some joint states in which the system works."""
    offsets = np.array([0, *accumulate(compiled.model.arities)])

    def batch(some: slice) -> Floats:
        rows = joint.levels(states[some]) + offsets[joint.components]
        columns = np.zeros((offsets[-1], len(rows)))
        columns[rows.T, np.arange(len(rows))] = 1
        return columns

    _, table = evaluate_batches(compiled, len(states), batch, budget)
    return {state for state, works in zip(states, table[1] > 0.5, strict=True) if works}


def _too_large() -> LimitError:
    return LimitError(
        "with repair, the time to failure needs the joint chain of all components, and this one "
        f"is too large: at most {MOST_PARTS:,} unlike parts may have {MOST_STATES:,} states in "
        "which the system works",
        "size",
        "Solve in steady state for the mean up time, which is near it where repairs are quick, "
        "or declare like units as one group with count.",
    )
