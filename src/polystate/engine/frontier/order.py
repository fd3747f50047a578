"""The search for an order of a network's pieces that keeps the frontier narrow."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from polystate._kernel import Layout
from polystate.engine.budget import Budget

WIDEST_BEAM = 64
STATES_TO_A_STEP = 40
"""A search may take a step for every so many states that the sweep is to have."""

_STARTS = 8
_MOST_STEPS = 300_000


def searched(
    layout: Layout,
    ends: Sequence[Sequence[int]],
    discount: float,
    beams: Iterable[int],
    budget: Budget,
) -> list[tuple[float, list[int]]]:
    """Orders of the pieces with their numbers of states, the fewest first.

    `ends` are the nodes of each piece, and `discount` turns the layout's costs into states. After
    a greedy search comes one with each of the `beams`, as far as the best order so far earns it.
    """
    firsts = _firsts(ends)
    found = layout.search(firsts, 1, budget)
    for widest in beams:
        steps = min(min(found)[0] * discount / STATES_TO_A_STEP, _MOST_STEPS)
        if (beam := min(int(steps / len(ends) / len(firsts)), widest)) > max(widest // 16, 1):
            found += layout.search(firsts, beam, budget)
    # Orders of one cost are mostly the same but for a symmetry.
    return sorted({cost * discount: order for cost, order in found}.items())


def _firsts(ends: Sequence[Sequence[int]]) -> list[int]:
    """Pieces to start from: at nodes 0 and 1, then each as far as can be from those before."""
    touching = defaultdict(list)
    for index, nodes in enumerate(ends):
        for node in nodes:
            touching[node].append(index)
    firsts = [touching[node][0] for node in (0, 1) if touching[node]] or [0]
    while len(firsts) < min(_STARTS if len(ends) < 2000 else 3, len(ends) // 4):
        queue = list(firsts)
        seen = set(firsts)
        passed = set()
        for index in queue:
            for node in ends[index]:
                if node not in passed:
                    passed.add(node)
                    queue += [other for other in touching[node] if other not in seen]
                    seen.update(touching[node])
        firsts.append(queue[-1])
    return firsts
