"""Each terminal's own chance of being joined to the root, for all of them at once."""

from collections import Counter
from dataclasses import replace

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.connectivity.blocks import blocks
from polystate.engine.connectivity.mesh import JOINED, Mesh
from polystate.engine.connectivity.order import ordered
from polystate.engine.connectivity.reduction import reduced
from polystate.engine.connectivity.schedule import scheduled
from polystate.engine.flow.capacity import Combiner
from polystate.engine.frontier.sweep import room_to_keep
from polystate.engine.stage import Floats


def reach(mesh: Mesh, rows: list[Floats], budget: Budget) -> dict[int, Floats] | None:
    """For each terminal, its chances of being cut off and joined (rows) in each scenario.

    ``rows[v]`` has those of variable v's states. None if the mesh is too wide to sweep.
    """
    parts = blocks(mesh)[::-1]
    uses = Counter(capacity.variable for capacity in mesh.capacities())
    if parts and any(count > 1 for variable, count in uses.items() if variable is not None):
        edges = [edge for part in parts for edge in part.edges]
        switches = {node: switch for part in parts for node, switch in part.switches.items()}
        parts = [Mesh(edges, mesh.terminals, switches, mesh.root)]
    ones = np.ones(rows[0].shape[1])
    found = dict.fromkeys(mesh.terminals, np.outer([1, 0], ones))
    found[mesh.root] = np.outer([0, 1], ones)
    known, combiner = list(rows), Combiner(JOINED, len(rows), budget)
    for part in parts:
        # Whether the block's root works is already part of its own answer.
        switches = {node: switch for node, switch in part.switches.items() if node != part.root}
        smaller = reduced(replace(part, switches=switches), combiner, budget, keep_terminals=True)
        if all(capacity.constant for capacity in smaller.capacities()):
            found.update(
                dict.fromkeys({n for edge in part.edges for n in edge[:2]}, found[part.root])
            )
            continue
        rooted = replace(smaller, terminals={part.root})
        if not (schedule := scheduled(rooted, ordered(rooted, budget)[1], budget, by_node=True)):
            return None
        variables = list(map(combiner.variable, schedule.capacities))
        combiner.extend(known)
        columns = np.concatenate([known[variable] for variable in variables]).T.copy()
        within = [schedule.core.reach(column, room_to_keep(budget), budget) for column in columns]
        root_fails, root_works = found[part.root]
        for node, (fails, works) in zip(schedule.nodes, np.stack(within, axis=2), strict=True):
            if node != part.root:
                found[node] = np.array([root_fails + root_works * fails, root_works * works])
    return found
