"""Contractions, series and parallel reductions, which keep the flow in every state."""

from collections import Counter, defaultdict
from itertools import count

from polystate.engine.budget import Budget
from polystate.engine.flow.capacity import (
    PARALLEL,
    SERIES,
    Amounts,
    Capacity,
    Combiner,
    Rule,
    combination,
)
from polystate.engine.flow.graph import SINK, Graph, Link
from polystate.engine.flow.pruning import leaders_of, pruned

# Each round can open the way for another, but later rounds gain little and each reads all links.
_ROUNDS = 4
_PACE = 1024


def reduced(graph: Graph, combiner: Combiner, budget: Budget) -> Graph:
    """A graph with the same flow and fewer links, whose capacities combine the old ones."""
    graph = _contracted(graph)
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
        if not directed and capacity.amounts[0] == graph.ceiling and min(tail, head) > SINK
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
        uses = Counter([capacity.variable for capacity in graph.capacities()])
        # For each variable that several capacities read, how many do beside the first.
        self._shared: dict[int | None, int] = {
            v: n - 1 for v, n in uses.items() if n > 1 and v is not None
        }
        self._numbers = count()
        self._links: dict[int, Link] = {}
        self._at: dict[int, dict[int, Link]] = defaultdict(dict)
        # A link for each pair of ends and direction, with which the next such may be merged.
        self._between: dict[tuple[int, int, bool], int] = {}

    def merged(self, budget: Budget) -> Graph:
        for number, link in enumerate(self._graph.links):
            if not number % _PACE:
                budget.check()
            self._add(link)
        waiting = list(self._at)
        while waiting:
            if (node := waiting.pop()) > SINK and 0 < len(self._at[node]) <= 2:
                budget.check()
                waiting += self._bypass(node)
        return Graph(list(self._links.values()), self._limits, self._graph.ceiling)

    def _add(self, link: Link) -> None:
        tail, head, directed, capacity, _ = link
        if not directed:
            if tail > head:
                tail, head = head, tail
        elif capacity.variable in self._shared:
            number = self._between.get((head, tail, True), -1)
            if number in self._links and self._links[number].capacity.variable == capacity.variable:
                self._remove(number)
                self._shared[capacity.variable] -= 1
                if not self._shared[capacity.variable]:
                    del self._shared[capacity.variable]
                return self._add(Link(tail, head, False, capacity))
        pair = (tail, head, directed)
        if (number := self._between.get(pair, -1)) in self._links:
            other = self._links[number].capacity
            if (
                self._amounts(PARALLEL, other.amounts, capacity)
                and other.variable not in self._shared
            ):
                self._remove(number)
                link = Link(
                    tail, head, directed, self._combiner.combined(PARALLEL, other, capacity)
                )
        number = self._between[pair] = next(self._numbers)
        self._links[number] = self._at[tail][number] = self._at[head][number] = link
        return None

    def _remove(self, number: int) -> None:
        link = self._links.pop(number)
        del self._at[link.tail][number], self._at[link.head][number]

    def _bypass(self, node: int) -> list[int]:
        """Replace the links of a node that has one or two by at most one. Returns its ends.

        Where further nodes of two links follow, the whole run goes at once.
        """
        *_, number = self._at[node]
        link = self._links[number]
        start = link.tail + link.head - node
        onward, back = (
            not link.directed or link.head == node,
            not link.directed or link.tail == node,
        )
        numbers, parts = [number], [link.capacity]
        amounts = None if link.capacity.variable in self._shared else link.capacity.amounts
        is_dead_end = len(self._at[node]) == 1
        while node > SINK and len(self._at[node]) == 2 and not is_dead_end:
            first, second = self._at[node]
            number = first + second - number
            tail, head, directed, capacity, _ = self._links[number]
            ways = (onward and tail == node, back and head == node) if directed else (onward, back)
            is_dead_end = tail + head - node == start or ways == (False, False)
            more = [self._limits[node], capacity] if node in self._limits else [capacity]
            longer = amounts
            for part in more:
                longer = longer and self._amounts(SERIES, longer, part)
            if not longer and not is_dead_end:
                break
            numbers.append(number)
            parts += more
            amounts, (onward, back), node = longer, ways, tail + head - node
        if len(numbers) == 1 and not is_dead_end:
            return []
        for number in numbers:
            self._remove(number)
        if not is_dead_end:
            assert amounts is not None
            ends = (start, node) if onward else (node, start)
            self._add(Link(*ends, not (onward and back), combination(SERIES, parts, amounts)))
        return [start, node]

    def _amounts(self, rule: Rule, amounts: Amounts, more: Capacity) -> Amounts | None:
        """Those of a combination with one more capacity, or None if that is to stay apart."""
        return (
            None
            if more.variable in self._shared
            else self._combiner.amounts(rule, amounts, more.amounts)
        )
