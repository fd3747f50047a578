"""The one measure that needs the minimal cuts."""

import numpy as np

from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.vectors import monotone_vector_set
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, notify


def fussell_vesely(
    compiled: Compiled, time: object, risk: float, budget: Budget
) -> list[float] | None:
    """For each component: the share of the risk in which some minimal cut with it holds."""
    model = compiled.model
    if not model.two_valued:
        notify("Fussell-Vesely needs a two-valued system, so it is left out. Give a demand.")
        return None
    mixture, met = mixture_of(compiled, budget, time=time, apart=True), np.zeros(len(model.indices))
    for group, batch in mixture.batches(mixture.distributions(budget), budget):
        try:
            cuts = monotone_vector_set(group.compiled, budget, cuts=True)
        except ModelError:
            notify("the system is not monotone, so it has no minimal cuts and no Fussell-Vesely.")
            return None
        rows = group.compiled.computation(budget).rows_of(cuts.suppressed.variables)
        by_level, indices = batch.probabilities[rows], group.compiled.model.indices
        own = np.zeros(len(indices))
        for index in range(len(own) if risk else 0):
            budget.set_progress(index / len(own))
            budget.check()
            own[index] = cuts.involving(index, budget).evaluate(by_level, budget)[1] @ batch.weights
        for units in map(list, group.interchangeable):
            own[units] = own[units].mean()
        met += [own[indices[name]] if name in indices else 0 for name in model.indices]
    return np.minimum(met / risk, 1.0).tolist() if risk else None
