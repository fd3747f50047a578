"""Guaranteed bounds on connectivity, from sweeps that follow only their likeliest states.

Where links seldom fail, nearly all of the probability lies on a few partitions of the frontier.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from polystate.engine.bounds.rounding import Rounding
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget
from polystate.engine.connectivity.builder import connectivity_stages
from polystate.engine.connectivity.mesh import as_mesh
from polystate.engine.flow.builder import graph_of
from polystate.engine.frontier.sweep import Sweep
from polystate.engine.plain import plain
from polystate.engine.stage import Floats
from polystate.model.model import Model

_FIRST_STATES = 128


def truncated_bounds(model: Model, probabilities: Floats, budget: Budget) -> Iterator[Bracket]:
    """Bounds from twice as many states each time, until none is dropped; none if it is no mesh."""
    lowered = plain(model, budget)
    arities = lowered.model.arities
    mesh = as_mesh(graph_of(lowered.model))
    if mesh is None or (stages := connectivity_stages(mesh, len(arities), budget)) is None:
        return
    chances = lowered.probabilities(probabilities, budget)
    rounding = Rounding(probabilities)
    for turn in count():
        # In column 0 what a sweep leaves undecided fails, and in column 1 it succeeds.
        rows = np.split(np.column_stack([chances, chances]), np.cumsum(arities)[:-1])
        is_exact = True
        for stage in stages:
            read = np.concatenate([np.empty((0, 2)), *(rows[v] for v in stage.variables)])
            if isinstance(stage, Sweep):
                # No sweep reads another, so the two columns are still alike.
                most = _FIRST_STATES << turn
                fails, works, undecided = stage.schedule.truncated(read[:, 0].copy(), most, budget)
                rows.append(np.array([[fails + undecided, fails], [works, works + undecided]]))
                is_exact &= undecided == 0
            else:
                rows.append(stage.evaluate(read, budget))
        failure, success = rows[-1].tolist()
        yield Bracket(rounding.outward(*success), rounding.outward(*reversed(failure)))
        if is_exact:
            return
