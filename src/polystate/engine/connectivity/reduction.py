"""Series and parallel reductions of a mesh, which keep its outcome in every state."""

from collections import Counter, defaultdict
from functools import reduce

import numpy as np

from polystate.engine.budget import Budget
from polystate.engine.connectivity.mesh import APART, JOINED, Edge, Mesh
from polystate.engine.flow.capacity import SERIES, Capacity, Combiner, Rule

# Side by side, either edge joins the ends, and neither may be broken.
_BESIDE = Rule(lambda a, b: np.maximum(a, b) * (a * b > 0), APART)
# Through a terminal, one gap parts the ends and a second cuts that terminal off.
_CHAIN = Rule(lambda a, b: np.maximum(a + b - JOINED, 0), JOINED)


def reduced(
    mesh: Mesh, combiner: Combiner, budget: Budget, *, keep_terminals: bool = False
) -> Mesh:
    """A mesh with fewer edges. Only capacities whose variable nothing else reads are combined.

    A terminal between two others goes too, unless it is to be kept.
    """
    uses = Counter(capacity.variable for capacity in mesh.capacities())
    del uses[None]
    terminals, switches = set(mesh.terminals), dict(mesh.switches)
    fixed = [edge for edge in mesh.edges if uses[edge.capacity.variable] > 1]
    kept = {node for edge in fixed for node in edge[:2]} | (terminals if keep_terminals else set())
    kept |= {n for n, switch in switches.items() if uses[switch.variable] > 1 or n in terminals}
    around: dict[int, dict[int, Capacity]] = defaultdict(dict)

    def combined(rule: Rule, *parts: Capacity) -> Capacity:
        return reduce(lambda first, second: combiner.combined(rule, first, second), parts)

    def add(tail: int, head: int, capacity: Capacity) -> None:
        if head in around[tail]:
            capacity = combined(_BESIDE, around[tail][head], capacity)
        around[tail][head] = around[head][tail] = capacity

    for edge in mesh.edges:
        if uses[edge.capacity.variable] <= 1:
            add(*edge)
    waiting = list(around)
    while waiting:
        budget.check()
        if len(around[node := waiting.pop()]) != 2 or node in kept:
            continue
        (tail, first), (head, second) = around[node].items()
        if node not in terminals:
            own = [switches.pop(node)] if node in switches else []
            capacity = combined(SERIES, first, *own, second)
        elif tail in terminals and head in terminals:
            capacity = combined(_CHAIN, first, second)
            terminals.remove(node)
        else:
            continue
        del around[tail][node], around[head][node], around[node]
        add(tail, head, capacity)
        waiting += tail, head
    edges = [Edge(a, b, c) for a, some in around.items() for b, c in some.items() if a < b]
    root = mesh.root if mesh.root in terminals else min(terminals)
    return Mesh(edges + fixed, terminals, switches, root)
