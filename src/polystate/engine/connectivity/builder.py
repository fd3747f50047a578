"""A mesh into stages: reductions, a sweep for each block that is left, and last that all hold."""

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.connectivity.blocks import independent_parts
from polystate.engine.connectivity.mesh import APART, JOINED, Mesh
from polystate.engine.connectivity.order import ordered
from polystate.engine.connectivity.reduction import reduced
from polystate.engine.connectivity.schedule import scheduled
from polystate.engine.diagram import Diagram
from polystate.engine.flow.capacity import Capacity, Combiner
from polystate.engine.frontier.sweep import Sweep
from polystate.engine.stage import Stage


def connectivity_stages(mesh: Mesh, components: int, budget: Budget) -> list[Stage] | None:
    """Stages whose outcome 1 is success, or None if some block is too wide to sweep."""
    if (parts := independent_parts(mesh)) is None:
        return [Diagram.from_layers((), (), 2, budget, 0)]
    needed, meshes = parts
    combiner = Combiner(JOINED, components, budget)
    for part in meshes:
        if len(part.edges) > 1:
            part = reduced(part, combiner, budget)
        if len(part.edges) == 1 and not part.switches:
            needed.append(part.edges[0].capacity)
        elif not all(capacity.constant for capacity in part.capacities()):
            if (schedule := scheduled(part, ordered(part, budget)[1], budget)) is None:
                return None
            sweep = Sweep(schedule.core, tuple(map(combiner.variable, schedule.capacities)))
            needed.append(Capacity((APART, JOINED), combiner.outcome_of(sweep)))
            if len(meshes) == len(needed) == 1:
                return combiner.stages
    last = _all_joined([capacity for capacity in needed if not capacity.constant], combiner, budget)
    return [*combiner.stages, last]


def estimated_partitions(mesh: Mesh, budget: Budget) -> float:
    """A quick guess at the number of states in the mesh's sweeps."""
    _, meshes = independent_parts(mesh) or ([], [])
    combiner = Combiner(JOINED, 0, budget)
    return sum(ordered(reduced(part, combiner, budget), budget, (4,))[0] for part in meshes)


def _all_joined(capacities: list[Capacity], combiner: Combiner, budget: Budget) -> Diagram:
    if not capacities:
        return Diagram.from_layers((), (), 2, budget, 1)
    rows = {capacity.amounts for capacity in capacities}
    # Target 2 is the one state of the next layer.
    onward = {row: 2 * np.equal([row], JOINED).astype(np.uint32) for row in rows}
    layers = [onward[capacity.amounts] for capacity in capacities]
    layers[-1] = layers[-1] // 2
    return Diagram.from_layers(list(map(combiner.variable, capacities)), layers, 2, budget)
