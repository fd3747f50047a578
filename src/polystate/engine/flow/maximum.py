"""The maximum flow when every capacity is at its best, or every one at its worst.

This is Dinic's algorithm on whole numbers of any size. Importing a graph library for it would
take longer than most networks take to solve.
"""

from collections import defaultdict
from dataclasses import dataclass

from polystate.engine.budget import Budget
from polystate.engine.flow.graph import SINK, SOURCE, Graph, Link, Translation
from polystate.errors import ModelError, option
from polystate.model.numbers import LARGEST


@dataclass(frozen=True)
class Flow:
    """A flow, up to the ceiling, with the links of the split graph that carry it.

    Below the ceiling, the links that leave the nodes of `reached` are a minimum cut.
    """

    amount: int
    carriers: list[Link]
    reached: set[int]


def maximum_flow(graph: Graph, budget: Budget, *, worst: bool = False) -> Flow:
    """The greatest flow from `SOURCE` to `SINK`."""
    links = graph.split().links
    # Way 2i runs along link i, and way 2i + 1 against it.
    leaving: dict[int, list[int]] = defaultdict(list)
    ends: list[int] = []
    room: list[int] = []
    for link in links:
        capacity = link.capacity.worst if worst else link.capacity.best
        leaving[link.tail].append(len(ends))
        leaving[link.head].append(len(ends) + 1)
        ends += link.head, link.tail
        room += capacity, 0 if link.directed else capacity
    before = room[::2]
    amount = 0
    while True:
        budget.check()
        depths = {SOURCE: 0}
        queue = [SOURCE]
        for node in queue:
            for way in leaving[node] if node != SINK else ():
                if room[way] and ends[way] not in depths:
                    depths[ends[way]] = depths[node] + 1
                    queue.append(ends[way])
        if SINK not in depths or amount == graph.ceiling:
            carriers = [link for i, link in enumerate(links) if room[2 * i] != before[i]]
            return Flow(amount, carriers, set(depths))
        # The sink is entered from any depth, so that one round serves near and far demands.
        onward = {
            node: [w for w in leaving[node] if ends[w] == SINK or depths.get(ends[w]) == depth + 1]
            for node, depth in depths.items()
        }
        amount += _blocking_flow(onward, ends, room, graph.ceiling - amount, budget)


def bounded(translation: Translation, budget: Budget) -> Graph:
    """The graph of a network without a demand, with its greatest flow as the ceiling."""
    amount = maximum_flow(translation.graph, budget).amount
    if amount >= LARGEST * translation.scale:
        raise ModelError(
            "nothing limits the flow along some route from a source to a sink. "
            f"Give one of its arcs a finite capacity, or give {option('demand')}."
        )
    return translation.graph.capped(amount)


def _blocking_flow(
    onward: dict[int, list[int]], ends: list[int], room: list[int], wanted: int, budget: Budget
) -> int:
    # Each node on the path holds what it was offered, and what it has passed on so far.
    path = [[SOURCE, wanted, 0]]
    while True:
        node, offered, passed = path[-1]
        if node != SINK and passed < offered and onward[node]:
            if room[way := onward[node][-1]]:
                path.append([ends[way], min(offered - passed, room[way]), 0])
            else:
                onward[node].pop()
            continue
        budget.check()
        path.pop()
        if not path:
            return passed
        taken = offered if node == SINK else passed
        ways = onward[path[-1][0]]
        room[ways[-1]] -= taken
        room[ways[-1] ^ 1] += taken
        path[-1][2] += taken
        if taken < offered:
            ways.pop()
