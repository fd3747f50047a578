"""The order in which the sweep over partitions takes the edges."""

from collections import Counter
from collections.abc import Iterable
from math import exp, log

from polystate._kernel import Layout
from polystate.engine.budget import Budget
from polystate.engine.connectivity.mesh import Edge, Mesh
from polystate.engine.frontier.order import WIDEST_BEAM, searched

# Logarithms of the factors by which the number of states grows: for a node in the frontier, for one
# with a switch, for a variable that waits for another use, and for each of one or two terminals
# once it has been met, since states then differ by its block.
_NODE = 1.35
_SWITCHED_NODE = 1.65
_SHARED = log(2)
_TERMINAL = 1.0
# The first nodes of a frontier add little.
_FREE_NODES = 2.5
# So few edges are swept in any order sooner than a good one is found.
_FEW = 5


def ordered(
    mesh: Mesh, budget: Budget, beams: Iterable[int] = (4, WIDEST_BEAM)
) -> tuple[float, list[Edge]]:
    """A guess at the number of states in the sweep, and the edges in a repeatable order."""
    if len(mesh.edges) <= _FEW:
        return len(mesh.edges), list(mesh.edges)
    few = [mesh.root, *(mesh.terminals - {mesh.root})] if len(mesh.terminals) <= 2 else []
    numbers = {node: number for number, node in enumerate(few)}
    weights = [_SWITCHED_NODE if node in mesh.switches else _NODE for node in few]
    weights += [0.0] * (2 - len(few))
    uses = Counter(capacity.variable for capacity in mesh.capacities())
    shared: dict[int, int] = {}
    ends, pieces = [], []
    for tail, head, capacity in mesh.edges:
        for node in tail, head:
            if numbers.setdefault(node, len(weights)) == len(weights):
                weights.append(_SWITCHED_NODE if node in mesh.switches else _NODE)
        ends.append([numbers[tail], numbers[head]])
        piece = dict.fromkeys(ends[-1])
        for one in capacity, *(mesh.switches[n] for n in (tail, head) if n in mesh.switches):
            if one.variable is not None and uses[one.variable] > 1:
                if shared.setdefault(one.variable, len(weights)) == len(weights):
                    weights.append(_SHARED)
                piece[shared[one.variable]] = None
        pieces.append(list(piece))
    met = [[_TERMINAL * (bool(first) + bool(second)) for second in range(3)] for first in range(3)]
    discount = exp(-_FREE_NODES * _NODE)
    states, order = searched(Layout(pieces, weights, met), ends, discount, beams, budget)[0]
    return states, [mesh.edges[index] for index in order]
