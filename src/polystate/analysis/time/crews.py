"""The joint states of the components that share repair crews, and their probabilities."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polystate.analysis.time.chains import Chain, Indices
from polystate.analysis.time.joint import MOST_STATES, JointChain, explored
from polystate.analysis.time.long_run import Move, changes_between
from polystate.analysis.time.steady import steady_state
from polystate.analysis.time.transient import transient
from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.crews import entries_of
from polystate.model.laws import merged_row
from polystate.model.model import Model
from polystate.model.numbers import Number, as_weights, normalized

MOST_COMBINED_STATES = 250_000
_MOST_EXACT_STEPS = 1_000_000


@dataclass(frozen=True)
class CrewStates:
    """Each row of `states` has the state of each of the `components`, and a probability.

    The probabilities sum to exactly 1, and are `rational` unless they were rounded from floats.
    Of each set of `interchangeable` components, the last ones stand for any that have failed. So
    a figure for one of them is right only as the mean over its set.
    """

    components: tuple[int, ...]
    states: Indices
    probabilities: Sequence[Number]
    rational: bool
    interchangeable: Sequence[Sequence[int]]


@dataclass(frozen=True)
class _Served:
    """The chain of one crew's components. Its state i shows as ``states[rows[i]]``."""

    components: Sequence[int]
    chain: Chain
    states: NDArray[np.int16]
    rows: list[int]
    interchangeable: Sequence[Sequence[int]]


def crew_states(
    model: Model, time: float | None, budget: Budget, *, exact: bool = False
) -> CrewStates:
    """At a time or, without one, in steady state. `exact` asks for fractions, if it is small."""
    if time is not None:
        return next(crew_states_at(model, np.array([time]), budget))
    crews = _served(model, budget, exact)
    return _combined(crews, [steady_state(c.chain, budget.check, _MOST_EXACT_STEPS) for c in crews])


def crew_states_at(model: Model, times: Floats, budget: Budget) -> Iterator[CrewStates]:
    """At each of some times, for little more than the cost of one."""
    crews = _served(model, budget, False)
    tables = [transient(crew.chain, times, budget.check) for crew in crews]
    for column in range(len(times)):
        budget.check()
        yield _combined(crews, [table[:, column] for table in tables])


def crew_moves(model: Model, budget: Budget) -> Iterator[tuple[dict[int, int], float, list[Move]]]:
    """In steady state, for each joint state: its components' states, its share, and its moves."""
    each = []
    for crew in _served(model, budget, False):
        shares = steady_state(crew.chain, budget.check).astype(float)
        states = crew.states.tolist()
        moves = defaultdict(list)
        for left, entered, flux in changes_between(crew.chain, shares, crew.rows):
            at = int((crew.states[left] != crew.states[entered]).argmax())
            rate = (crew.components[at], states[left][at], states[entered][at], flux)
            moves[left].append(rate)
        each.append(
            [
                (dict(zip(crew.components, states[row], strict=True)), share, moves[row])
                for row, share in enumerate(merged_row(shares.tolist(), crew.rows))
                if share
            ]
        )
    for together in product(*each):
        share = prod(own for _, own, _ in together)
        yield (
            {index: state for known, _, _ in together for index, state in known.items()},
            share,
            [(*m[:3], m[3] / own * share) for _, own, changes in together for m in changes],
        )


def _served(model: Model, budget: Budget, exact: bool) -> list[_Served]:
    found = []
    for crew, entries in zip(model.crews, entries_of(model, model.crews), strict=True):
        joint = JointChain(model, exact=exact)
        joint.add_crew(crew.size, entries)
        if joint.parts:
            found.append(_chain_of(joint, crew.name, budget))
    if (count := prod(len(crew.states) for crew in found)) > MOST_COMBINED_STATES:
        raise LimitError(
            f"the crews' components have {count:,} joint states, and the limit is "
            f"{MOST_COMBINED_STATES:,}",
            "size",
            "Leave out the crews that are seldom busy with two repairs at once.",
        )
    return found


def _chain_of(joint: JointChain, name: str, budget: Budget) -> _Served:
    reached = explored([joint.start], lambda some: map(joint.moves, some), budget)
    if reached is None:
        raise LimitError(
            f"the components that {name} repairs have over {MOST_STATES:,} joint states",
            "size",
            "Take out of its list those that seldom fail or are soon repaired, declare like units "
            "as one group with count, or split the crew.",
        )
    states, rows = np.unique(joint.levels(reached[0]), axis=0, return_inverse=True)
    sets = [part.components for part in joint.parts if len(part.components) > 1]
    return _Served(joint.components, reached[1], states, rows.ravel().tolist(), sets)


def _combined(crews: Sequence[_Served], shares: Sequence[NDArray[Any]]) -> CrewStates:
    """Different crews are independent, so their probabilities multiply."""
    states = np.empty((1, 0), np.intp)
    probabilities: list[Number] = [1]
    for crew, own in zip(crews, shares, strict=True):
        row = merged_row(own.tolist(), crew.rows)
        row = row if own.dtype == object else normalized(as_weights(row))
        states = np.hstack([states.repeat(len(row), 0), np.tile(crew.states, (len(states), 1))])
        probabilities = [earlier * probability for earlier in probabilities for probability in row]
    components = tuple(index for crew in crews for index in crew.components)
    rational = all(own.dtype == object for own in shares)
    sets = [some for crew in crews for some in crew.interchangeable]
    return CrewStates(components, states, probabilities, rational, sets)
