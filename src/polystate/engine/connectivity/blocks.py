"""A mesh cut at its cut nodes. Its terminals are joined just if those of each block are."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from polystate.engine.connectivity.mesh import JOINED, Edge, Mesh
from polystate.engine.flow.capacity import Capacity
from polystate.engine.flow.pruning import leaders_of


def blocks(mesh: Mesh) -> list[Mesh]:
    """The biconnected parts that lead from the root to a terminal, each before those nearer to it.

    A block's root is its node nearest to the mesh's. Its terminals include those of its nodes
    beyond which some lie.
    """
    terminals = set(mesh.terminals)
    found = []
    for root, edges in _biconnected(mesh):
        nodes = {node for tail, head, _ in edges for node in (tail, head)}
        (own := nodes & terminals).add(root)
        if len(own) > 1:
            terminals.add(root)
            switches = mesh.switches and {n: mesh.switches[n] for n in nodes if n in mesh.switches}
            found.append(Mesh(edges, own, switches, root))
    return found


def independent_parts(mesh: Mesh) -> tuple[list[Capacity], list[Mesh]] | None:
    """Capacities that must be `JOINED` and meshes that must succeed, with no variable in common.

    None if some terminal can never be reached.
    """
    mesh = _without_perfect_edges(mesh)
    parts = blocks(mesh)
    terminals = {mesh.root}.union(*(part.terminals for part in parts))
    if not mesh.terminals <= terminals:
        return None
    uses = Counter(capacity.variable for capacity in mesh.capacities())
    needed = {n: s for n, s in mesh.switches.items() if n in terminals and uses[s.variable] == 1}
    for place, part in enumerate(parts):
        if part.switches:
            switches = {n: s for n, s in part.switches.items() if n not in needed}
            parts[place] = Mesh(part.edges, part.terminals, switches, part.root)
    if all(count == 1 for variable, count in uses.items() if variable is not None):
        return list(needed.values()), parts
    variables = [{c.variable for c in part.capacities()} - {None} for part in parts]
    owners = Counter(variable for some in variables for variable in some)
    free: list[Mesh] = []
    tied: list[Mesh] = []
    for part, some in zip(parts, variables, strict=True):
        (tied if any(owners[variable] > 1 for variable in some) else free).append(part)
    if tied:
        # The other blocks shrink to a node each, which leaves these as one mesh.
        edges = [edge for part in tied for edge in part.edges]
        switches = {node: switch for part in tied for node, switch in part.switches.items()}
        whole = Mesh(edges, terminals, switches, mesh.root)
        free.append(_merged(whole, [(part.root, node) for part in free for node in part.terminals]))
    return list(needed.values()), free


def _without_perfect_edges(mesh: Mesh) -> Mesh:
    pairs = [
        (tail, head)
        for tail, head, capacity in mesh.edges
        if capacity.amounts[0] == JOINED and tail not in mesh.switches and head not in mesh.switches
    ]
    return _merged(mesh, pairs) if pairs else mesh


def _merged(mesh: Mesh, pairs: list[tuple[int, int]]) -> Mesh:
    """With one node for the two of each pair."""
    leaders = leaders_of(pairs)
    edges = [Edge(leaders.get(a, a), leaders.get(b, b), capacity) for a, b, capacity in mesh.edges]
    return Mesh(
        [edge for edge in edges if edge.tail != edge.head],
        {leaders.get(node, node) for node in mesh.terminals},
        mesh.switches,
        leaders.get(mesh.root, mesh.root),
    )


def _biconnected(mesh: Mesh) -> Iterator[tuple[int, list[Edge]]]:
    """The root and the edges of each block, by the search of Hopcroft and Tarjan."""
    waiting = defaultdict(list)
    for edge in mesh.edges:
        waiting[edge.tail].append(edge)
        waiting[edge.head].append(edge)
    depths = {mesh.root: 0}
    # For each node on the path: the least depth to which an edge leads from it or from below it,
    # and how many edges had been met before it.
    path, lowest, marks = [mesh.root], [0], [0]
    met: list[Edge] = []
    while True:
        node = path[-1]
        if waiting[node]:
            edge = waiting[node].pop()
            other = edge.tail + edge.head - node
            if other not in depths:
                depths[other] = len(path)
                lowest.append(len(path))
                marks.append(len(met))
                path.append(other)
            elif depths[other] < depths[node]:
                met.append(edge)
                lowest[-1] = min(lowest[-1], depths[other])
        elif len(path) == 1:
            return
        else:
            path.pop()
            low, mark = lowest.pop(), marks.pop()
            if low < len(path) - 1:
                lowest[-1] = min(lowest[-1], low)
            else:
                yield path[-1], met[mark:]
                del met[mark:]
