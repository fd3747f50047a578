"""Contractions, series and parallel reductions, which keep the flow in every state."""

from collections import Counter, defaultdict
from itertools import count

from polystate.engine.budget import Budget
from polystate.engine.flow.capacity import PARALLEL, SERIES, Capacity, Combiner, Rule
from polystate.engine.flow.graph import SINK, Graph, Link
from polystate.engine.flow.pruning import leaders_of, pruned

# Each round can open the way for another, but later rounds gain little and each reads all links.
_ROUNDS = 3


def reduced(graph: Graph, combiner: Combiner, budget: Budget) -> Graph:
    """A graph with the same flow and fewer links, whose capacities combine the old ones."""
    graph = pruned(_contracted(graph))
    for _ in range(_ROUNDS):
        merged = _Merger(graph, combiner).merged(budget)
        graph = pruned(merged)
        if len(graph.links) == len(merged.links):
            break
    return graph


def _contracted(graph: Graph) -> Graph:
    """The graph with one node for those between which any flow can always pass either way."""
    leaders = leaders_of(
        (tail, head)
        for tail, head, directed, capacity, _ in graph.links
        if not directed and capacity.worst == graph.ceiling and min(tail, head) > SINK
        if tail not in graph.limits and head not in graph.limits
    )
    if not leaders:
        return graph
    ends = ([leaders.get(node, node) for node in link[:2]] for link in graph.links)
    links = [
        link._replace(tail=tail, head=head)
        for link, (tail, head) in zip(graph.links, ends, strict=True)
        if tail != head
    ]
    return Graph(links, graph.limits, graph.ceiling)


class _Merger:
    """A graph that shrinks. Only capacities whose variable nothing else reads are combined."""

    def __init__(self, graph: Graph, combiner: Combiner) -> None:
        self._graph = graph
        self._combiner = combiner
        self._limits = dict(graph.limits)
        self._uses = Counter(capacity.variable for capacity in graph.capacities())
        self._numbers = count()
        self._links: dict[int, Link] = {}
        self._at: dict[int, dict[int, Link]] = defaultdict(dict)
        # A link for each pair of ends and direction, with which the next such may be merged.
        self._between: dict[tuple[int, int, bool], int] = {}

    def merged(self, budget: Budget) -> Graph:
        for link in self._graph.links:
            budget.check()
            self._add(link)
        waiting = list(self._at)
        while waiting:
            budget.check()
            if (node := waiting.pop()) > SINK and len(self._at[node]) <= 2:
                waiting += self._bypass(node)
        return Graph(list(self._links.values()), self._limits, self._graph.ceiling)

    def _add(self, link: Link) -> None:
        tail, head, directed, capacity, _ = link
        if not directed:
            tail, head = sorted((tail, head))
        elif capacity.variable is not None:
            number = self._between.get((head, tail, True), -1)
            if number in self._links and self._links[number].capacity.variable == capacity.variable:
                self._remove(number)
                self._uses[capacity.variable] -= 1
                return self._add(Link(tail, head, False, capacity))
        number = self._between.get((tail, head, directed), -1)
        if number in self._links and (
            both := self._combined(PARALLEL, [self._links[number].capacity, capacity])
        ):
            self._remove(number)
            link = Link(tail, head, directed, both)
        number = self._between[tail, head, directed] = next(self._numbers)
        self._links[number] = self._at[tail][number] = self._at[head][number] = link
        return None

    def _remove(self, number: int) -> None:
        link = self._links.pop(number)
        del self._at[link.tail][number], self._at[link.head][number]

    def _bypass(self, node: int) -> list[int]:
        """Replace a node of one or two links by at most one link. Returns its old neighbours."""
        links = list(self._at[node].values())
        ends = [link.tail + link.head - node for link in links]
        ways = {way for link in links for way in link.ways()}
        through = [(a, b) for a in ends for b in ends if a != b and {(a, node), (node, b)} <= ways]
        capacity = None
        if through:
            parts = [link.capacity for link in links]
            if node in self._limits:
                parts.insert(1, self._limits[node])
            if (capacity := self._combined(SERIES, parts)) is None:
                return []
        for number in list(self._at[node]):
            self._remove(number)
        if capacity is not None:
            self._add(Link(*through[0], len(through) == 1, capacity))
        return ends

    def _combined(self, rule: Rule, parts: list[Capacity]) -> Capacity | None:
        if any(part.variable is not None and self._uses[part.variable] > 1 for part in parts):
            return None
        result = parts[0]
        for part in parts[1:]:
            if not self._combiner.pays(rule, result, part):
                return None
            result = self._combiner.combined(rule, result, part)
        return result
