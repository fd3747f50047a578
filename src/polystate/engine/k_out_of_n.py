"""Multi-state k-out-of-n systems, by counting.

N(l) is the number of components at level l or above, and level l is reached when N(l) ≥ k(l). The
system's level is the highest that is reached along with all below it (the rule "every-level"), or
just the highest that is reached ("any-level").

So each outcome is a set of conditions, such as "levels 1 and 2 are reached, and 3 is not". A sweep
over the components keeps the joint distribution of the counts that they name, and its cost grows
steeply with their number. Hence conditions that others imply are left out, and outcomes that need
different counts get sweeps of their own. Where k rises, no sweep needs more than two counts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.counting import CountingStage, counting_stage, stepped_sum
from polystate.engine.diagram import Diagram
from polystate.engine.stage import Floats, Stage
from polystate.engine.tally import Steps, Threshold, tally
from polystate.errors import LimitError, option
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import KOutOfN

_MOST_COUNTS = 20

Conditions = dict[int, bool]
"""For some levels: True if it must be reached, and False if it must not."""


@dataclass(frozen=True, eq=False)
class _SeveralSweeps:
    """A `Stage` in which each outcome is given by just one of the `parts`.

    A part has one more outcome, the last, which stands for all those of the other parts.
    """

    variables: tuple[int, ...]
    outcomes: int
    parts: Sequence[CountingStage]

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        shares = [part.evaluate(probabilities, budget)[:-1] for part in self.parts]
        return sum(shares[1:], shares[0])

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        padded = np.append(weights, 0.0)
        shares = [part.conditionals(probabilities, padded, budget) for part in self.parts]
        return sum(shares[1:], shares[0])

    def diagram(self, budget: Budget) -> Diagram:
        diagrams = [part.diagram(budget) for part in self.parts]
        store = _kernel.Store(diagrams[0].arities, budget)
        joined = store.load(diagrams[0].core, 0)
        # In each state one part gives its own outcome and the rest their last, which is greater.
        for diagram in diagrams[1:]:
            paired, pairs = store.pair_up(joined, store.load(diagram.core, 0))
            joined = store.relabel(paired, [min(pair) for pair in pairs])
        return Diagram(self.variables, store.freeze(joined, self.outcomes))


def compile_k_out_of_n(model: Model, structure: KOutOfN, budget: Budget) -> Computation:
    """One stage over all components, whose outcome is the level or whether it meets the demand."""
    levels = range(len(structure.k) + 1)
    # The outcome at each level of the system.
    labels = [level if model.demand is None else int(level >= model.demand) for level in levels]
    values = tuple(levels) if model.demand is None else (0, 1)
    if structure.rule == "weighted":
        stage = _weighted(model, structure, labels, budget)
    else:
        stage = _counted(model, structure, labels, len(values), budget)
    return Computation(model.arities, (stage,), values)


def _weighted(model: Model, structure: KOutOfN, labels: Sequence[int], budget: Budget) -> Stage:
    # A level whose threshold is not below all later ones is never the highest that is reached.
    falling: list[Threshold] = []
    reached: list[int] = []
    for level in reversed(range(1, len(labels))):
        if not falling or structure.k[level - 1] < falling[-1].value:
            falling.append(Threshold(structure.k[level - 1]))
            reached.append(labels[level])
    steps = Steps(falling[::-1], [labels[0], *reached[::-1]])
    addends = [component.values for component in model.components]
    return stepped_sum(range(len(addends)), addends, steps, budget)


def _counted(
    model: Model, structure: KOutOfN, labels: Sequence[int], outcomes: int, budget: Budget
) -> Stage:
    described = _described_outcomes(model, structure, labels)
    # The levels that each sweep counts, with the outcomes that it gives. Those that need the most
    # counts go first, so that the others can join a sweep that has theirs.
    sweeps: dict[tuple[int, ...], dict[int, Conditions]] = {}
    for outcome, conditions in sorted(described.items(), key=lambda item: -len(item[1])):
        budget.check()
        own = tuple(sorted(conditions)) or (1,)
        levels = next((counted for counted in sweeps if conditions.keys() <= set(counted)), own)
        sweeps.setdefault(levels, {})[outcome] = conditions
    if len(sweeps) == 1:
        # Only under a demand is an outcome left undescribed: the other one of 0 and 1.
        return _sweep(model, structure, *sweeps.popitem(), 1 - min(described), outcomes)
    parts = [_sweep(model, structure, *sweep, outcomes, outcomes + 1) for sweep in sweeps.items()]
    return _SeveralSweeps(tuple(range(len(model.components))), outcomes, parts)


def _described_outcomes(
    model: Model, structure: KOutOfN, labels: Sequence[int]
) -> dict[int, Conditions]:
    """The conditions of each outcome; under a demand, only of the one that is a conjunction."""
    if model.demand is None:
        return {level: _between(structure, level, level) for level in labels}
    if len(set(labels)) == 1:
        return {labels[0]: {}}
    demanded = labels.index(1)
    if structure.rule == "every-level":
        return {1: _between(structure, demanded, len(structure.k))}
    return {0: _between(structure, 0, demanded - 1)}


def _between(structure: KOutOfN, lowest: int, highest: int) -> Conditions:
    """What puts the system's level between two levels, without the conditions that others imply.

    N(l) falls as l rises. So a level that is reached implies each lower one whose k is no greater,
    and a level that is missed implies each higher one whose k is no smaller.

    >>> _between(KOutOfN((5, 2, 3, 1), "every-level", single=False), 3, 3)
    {3: True, 1: True, 4: False}
    """
    k = dict(enumerate(structure.k, 1))
    reached, missed = range(lowest, 0, -1), range(highest + 1, len(k) + 1)
    if structure.rule == "every-level":
        missed = missed[:1]
    else:
        reached = reached[:1]
    conditions: Conditions = {}
    greatest: Number = -1
    for level in reached:
        if k[level] > greatest:
            conditions[level], greatest = True, k[level]
    least: Number | None = None
    for level in missed:
        if least is None or k[level] < least:
            conditions[level], least = False, k[level]
    return conditions


def _sweep(
    model: Model,
    structure: KOutOfN,
    levels: Sequence[int],
    described: dict[int, Conditions],
    otherwise: int,
    outcomes: int,
) -> CountingStage:
    """It counts some levels, and gives the outcome whose conditions hold, or else `otherwise`."""
    if len(levels) > _MOST_COUNTS:
        raise _too_many_counts(structure, len(levels))
    values = [component.values for component in model.components]
    tallies = []
    for level in levels:
        ones = {row: tuple(int(value >= level) for value in row) for row in set(values)}
        is_reached = Steps([Threshold(structure.k[level - 1])], [0, 1])
        tallies.append(tally([ones[row] for row in values], is_reached))
    table = []
    for combination in product(*(counter.labels for counter in tallies)):
        facts = dict(zip(levels, map(bool, combination), strict=True)).items()
        holding = (outcome for outcome, needs in described.items() if needs.items() <= facts)
        table.append(next(holding, otherwise))
    return counting_stage(range(len(values)), tallies, table, outcomes)


def _too_many_counts(structure: KOutOfN, counts: int) -> LimitError:
    # Under a demand, only the levels on one side of it are counted.
    if structure.rule == "every-level":
        within_reach = f"{_MOST_COUNTS} or below"
    else:
        within_reach = f"{len(structure.k) - _MOST_COUNTS + 1} or above"
    return LimitError(
        f"the counts of {counts} levels would have to be kept at once, "
        f"and the most is {_MOST_COUNTS}",
        "size",
        f"Merge some levels, or give {option('demand')} a level of {within_reach}.",
    )
