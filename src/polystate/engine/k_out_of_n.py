"""Multi-state k-out-of-n systems, by counting.

A level's probability needs only the counts that no other implies. Where k rises these are two,
however many levels there are, so the levels are shared out over several small tables.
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
from polystate.model.structures import KOutOfN

_MOST_COUNTS = 20

Demands = dict[int, bool]
"""For some levels l, whether N(l) must reach k(l) or must fall short of it."""


@dataclass(frozen=True, eq=False)
class _SharedOut:
    """A `Stage` of parts that each give some outcomes, and one more for all the others."""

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
        for diagram in diagrams[1:]:
            paired, pairs = store.pair_up(joined, store.load(diagram.core, 0))
            joined = store.relabel(paired, [min(pair) for pair in pairs])
        return Diagram(self.variables, store.freeze(joined, self.outcomes))


def compile_k_out_of_n(model: Model, structure: KOutOfN, budget: Budget) -> Computation:
    """One stage over all components, whose outcome is the level or whether it meets the demand."""
    levels = range(len(structure.k) + 1)
    labels = [level if model.demand is None else int(level >= model.demand) for level in levels]
    values = tuple(levels) if model.demand is None else (0, 1)
    if structure.rule == "weighted":
        stage = _weighted(model, structure, labels, budget)
    else:
        stage = _counted(model, structure, labels, len(values), budget)
    return Computation(model.arities, (stage,), values)


def _weighted(model: Model, structure: KOutOfN, labels: Sequence[int], budget: Budget) -> Stage:
    # A level whose threshold is not below all later ones is never the highest that is reached.
    cuts: list[Threshold] = []
    reached: list[int] = []
    for level in reversed(range(1, len(labels))):
        if not cuts or structure.k[level - 1] < cuts[-1].threshold:
            cuts.append(Threshold(structure.k[level - 1]))
            reached.append(labels[level])
    steps = Steps(cuts[::-1], [labels[0], *reached[::-1]])
    addends = [component.values for component in model.components]
    return stepped_sum(range(len(addends)), addends, steps, budget)


def _counted(
    model: Model, structure: KOutOfN, labels: Sequence[int], outcomes: int, budget: Budget
) -> Stage:
    variables = tuple(range(len(model.components)))
    if model.demand is None:
        wanted = {level: _demands(structure, level, level) for level in labels}
    elif len(set(labels)) == 1:
        wanted = {labels[0]: {}}
    elif structure.rule == "every-level":
        wanted = {1: _demands(structure, labels.index(1), len(structure.k))}
    else:
        wanted = {0: _demands(structure, 0, labels.index(1) - 1)}

    tables: list[tuple[list[int], dict[int, Demands]]] = []
    for outcome, demands in sorted(wanted.items(), key=lambda item: -len(item[1])):
        budget.check()
        table = next((t for t in tables if demands.keys() <= set(t[0])), None)
        if table is None:
            tables.append(table := (sorted(demands) or [1], {}))
        table[1][outcome] = demands
    if len(tables) == 1:
        # With a demand, one outcome is described and the other is all the rest.
        return _table(model, structure, *tables[0], 1 - min(wanted), outcomes)
    parts = [_table(model, structure, *table, outcomes, outcomes + 1) for table in tables]
    return _SharedOut(variables, outcomes, parts)


def _demands(structure: KOutOfN, lowest: int, highest: int) -> Demands:
    """What puts the system between two levels, without the demands that others imply.

    N(l) falls as l rises. So reaching k(l) implies reaching each earlier k that is no greater,
    and falling short of it implies falling short of each later k that is no smaller.
    """
    k, top = structure.k, len(structure.k)
    if structure.rule == "every-level":
        reach, short = range(lowest, 0, -1), range(highest + 1, min(highest + 1, top) + 1)
    else:
        reach, short = range(lowest, max(lowest - 1, 0), -1), range(highest + 1, top + 1)
    demands: Demands = {}
    for levels, sign in ((reach, 1), (short, -1)):
        last = None
        for level in levels:
            if last is None or sign * k[level - 1] > sign * k[last - 1]:
                demands[last := level] = sign > 0
    return demands


def _table(
    model: Model,
    structure: KOutOfN,
    levels: list[int],
    wanted: dict[int, Demands],
    otherwise: int,
    outcomes: int,
) -> CountingStage:
    if len(levels) > _MOST_COUNTS:
        raise LimitError(
            f"the counts of {len(levels)} levels would have to be kept at once, "
            f"and the most is {_MOST_COUNTS}",
            cure=f"Merge some levels, or ask about one with {option('demand')}.",
        )
    tallies = [
        tally(
            [[int(value >= level) for value in c.values] for c in model.components],
            Steps([Threshold(structure.k[level - 1])], [0, 1]),
        )
        for level in levels
    ]
    table = []
    for combination in product(*(counter.labels for counter in tallies)):
        met = dict(zip(levels, map(bool, combination), strict=True)).items()
        table.append(next((j for j, need in wanted.items() if need.items() <= met), otherwise))
    return counting_stage(range(len(model.components)), tallies, table, outcomes)
