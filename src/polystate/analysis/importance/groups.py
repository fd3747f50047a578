"""What making several components perfect together would gain, or one that shares a crew."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.importance.conditionals import CaseColumns, all_columns, conditionals, rise
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.model.numbers import Number

# A difference that is a smaller share of its terms than this has lost too many digits.
_LEAST_SHARE = 1e-7


def group_gains(groups: Sequence[str], columns: CaseColumns, budget: Budget) -> Floats:
    """For each group, in these cases: its improvement, and the loss that it would leave."""
    model, found = columns.model, np.empty((len(groups), 2))
    ends = list(accumulate(model.arities))
    standing = columns.expectations(columns.probabilities, budget) if groups else np.zeros(2)

    def perfected(probabilities: Floats, members: Sequence[int]) -> Floats:
        changed = probabilities.copy()
        for index in members:
            changed[ends[index] - model.arities[index] : ends[index]] = 0
            changed[ends[index] - 1] = 1
        return changed

    for place, name in enumerate(groups):
        members = model.members(name)
        sides = columns.expectations(perfected(columns.probabilities, members), budget)
        gain = rise(standing[None], sides[None])[0, 0]
        if abs(gain) < _LEAST_SHARE * standing.min():
            # One member after another, whose gains a backward pass finds to all their digits.
            gain, some = 0, columns
            for index in members:
                gain += conditionals(model, some, budget).parts[index, 0]
                some = some._replace(probabilities=perfected(some.probabilities, [index]))
        found[place] = gain, sides[1]
    return found


def without_failures(
    compiled: Compiled, entry: str, time: object, span: tuple[Number, Number], budget: Budget
) -> Floats:
    """The gain and the loss if something in a crew's care never failed, which frees the crew."""
    mixture = mixture_of(compiled, budget, time=time, sound=entry)
    batches = all_columns(mixture, mixture.distributions(budget), span, budget)
    return sum((some.expectations(some.probabilities, budget) for some in batches), np.zeros(2))
