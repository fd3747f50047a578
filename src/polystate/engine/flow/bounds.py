"""Guaranteed bounds for a flow network, from narrower networks that are solved exactly.

Leaving nodes out can only lower the reliability, so a part of the network gives a lower bound.
Making links perfect can only raise it, and such links contract, which gives an upper bound.

The first part is the nodes that one maximum flow uses. Solving a part also gives each node's
importance: how much the reliability would gain if one of its links never failed. The next part adds
detours around the most important nodes, and the next upper bound lets only their links fail.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from polystate.engine.bounds.rounding import Rounding
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.connectivity.builder import estimated_partitions
from polystate.engine.connectivity.mesh import as_mesh
from polystate.engine.flow.builder import compile_graph, graph_of
from polystate.engine.flow.capacity import Capacity, Combiner
from polystate.engine.flow.graph import SINK, SOURCE, Graph
from polystate.engine.flow.maximum import maximum_flow
from polystate.engine.flow.narrowing import contracted, detours, restricted
from polystate.engine.flow.order import estimated_states
from polystate.engine.flow.reduction import reduced
from polystate.engine.plain import plain
from polystate.engine.stage import Floats
from polystate.model.model import Model

# From one round to the next, the part may gain this share of nodes, and a sweep may have this many
# times as many states.
_GROWTH = 0.5
_DEARER = 3
# A sweep of this many states is quicker than finding a narrower one.
_CHEAP = 20_000
# With terminals all over a network, even the first part is about as wide as the whole.
_HOPELESS = 10_000_000


def flow_bounds(model: Model, probabilities: Floats, budget: Budget) -> Iterator[Bracket]:
    """Ever tighter bounds on a demand or on connectivity. The last are exact but for rounding."""
    lowered = plain(model, budget)
    outward = Rounding(probabilities).outward
    chances = lowered.probabilities(probabilities, budget)
    problem = _problem(graph_of(lowered.model), lowered.model.arities, chances, budget)
    # The reliability and the unreliability, at the worst and at the best.
    worst, best = (0.0, 1.0), (1.0, 0.0)
    for failure, success, pessimistic, optimistic in _solutions(problem):
        if pessimistic:
            worst = max(worst[0], success), min(worst[1], failure)
        if optimistic:
            best = min(best[0], success), max(best[1], failure)
        yield Bracket(outward(worst[0], best[0]), outward(best[1], worst[1]))


class _Solution(NamedTuple):
    """The answer for a graph that is no better than the network, no worse, or (both) as good."""

    failure: float
    success: float
    pessimistic: bool = True
    optimistic: bool = True


@dataclass(frozen=True)
class _Problem:
    """A reduced graph whose variable i has the probabilities ``rows[i]``, none of them 0."""

    graph: Graph
    rows: list[Floats]
    budget: Budget

    @cached_property
    def _arities(self) -> tuple[int, ...]:
        return tuple(map(len, self.rows))

    @cached_property
    def _probabilities(self) -> Floats:
        return np.concatenate([np.empty(0), *self.rows])

    @cached_property
    def whole_cost(self) -> float:
        return self.cost(self.graph)

    def cost(self, graph: Graph) -> float:
        """A guess at the number of states that solving a graph would take."""
        if mesh := as_mesh(graph):
            return estimated_partitions(mesh, self.budget)
        combiner = Combiner(graph.ceiling, len(self.rows), self.budget)
        return estimated_states(reduced(graph, combiner, self.budget), self.budget)

    def solved(self, graph: Graph) -> tuple[float, float]:
        """The probabilities of failure and of success."""
        return self._evaluated(compile_graph(graph, self._arities, self.budget))

    def solved_part(self, nodes: set[int], rare: int) -> tuple[dict[int, float], float, float]:
        """For the part with these nodes: each one's importance, failure and success.

        The importances keep their digits if `rare` is the less likely outcome.
        """
        part = restricted(self.graph, nodes)
        computation = compile_graph(part, self._arities, self.budget)
        given = computation.conditionals(self._probabilities, np.eye(2)[rare], self.budget)
        # A variable's gain is the step from the mean over its states to its best state.
        rows = np.split(given, np.cumsum(self._arities))
        gains = [abs(float(row @ p - row[-1])) for row, p in zip(rows, self.rows, strict=False)]
        importance = dict.fromkeys(sorted(nodes), 0.0)
        ends = [(node, link.capacity) for link in part.links for node in link[:2]]
        for node, capacity in (*ends, *part.limits.items()):
            if capacity.variable is not None:
                importance[node] = max(importance[node], gains[capacity.variable])
        return importance, *self._evaluated(computation)

    def _evaluated(self, computation: Computation) -> tuple[float, float]:
        failure, success = computation.evaluate(self._probabilities[:, None], self.budget).flat
        return float(failure), float(success)


def _problem(
    graph: Graph, arities: tuple[int, ...], probabilities: Floats, budget: Budget
) -> _Problem:
    """Reduce the graph once for all rounds, and give each capacity left a variable of its own."""
    combiner = Combiner(graph.ceiling, len(arities), budget)
    graph = reduced(graph, combiner, budget)
    variables = {c: combiner.variable(c) for c in graph.capacities() if not c.constant}
    columns = np.split(probabilities[:, None], np.cumsum(arities)[:-1])
    combiner.extend(columns)
    known = [column[:, 0] for column in columns]
    rows: list[Floats] = []
    simple = {}
    for capacity, variable in variables.items():
        # Without its impossible states, a capacity's best is one that a flow can count on.
        possible = np.flatnonzero(known[variable])
        amounts = tuple(capacity.amounts[state] for state in possible)
        if amounts[0] == amounts[-1]:
            simple[capacity] = Capacity(amounts[:1])
        else:
            simple[capacity] = Capacity(amounts, len(rows))
            rows.append(known[variable][possible])
    links = [
        link._replace(capacity=simple.get(link.capacity, link.capacity)) for link in graph.links
    ]
    limits = {node: simple.get(limit, limit) for node, limit in graph.limits.items()}
    return _Problem(replace(graph, links=links, limits=limits), rows, budget)


def _solutions(problem: _Problem) -> Iterator[_Solution]:
    """Rounds of a lower bound and upper bounds of about the same cost, and last the answer."""
    graph = problem.graph
    flow = maximum_flow(graph, problem.budget)
    part = {SOURCE, SINK} | {abs(node) for link in flow.carriers for node in link[:2]}
    if as_mesh(graph) and problem.cost(restricted(graph, part)) > _HOPELESS:
        return
    lower_cost = upper_cost = float(_CHEAP)
    rare = 0
    # The upper bound lets the links of so many nodes fail.
    imperfect = 0
    while flow.amount == graph.ceiling:
        importance, failure, success = problem.solved_part(part, rare)
        yield _Solution(failure, success, optimistic=failure == 0)
        if failure == 0:
            return
        rare = int(success < failure)

        ranked = sorted(importance, key=importance.__getitem__, reverse=True)
        upper = partial(_contracted_to, graph, ranked)
        while upper_cost <= lower_cost and imperfect < len(ranked):
            counts = range(imperfect + 1, len(ranked) + 1)
            imperfect, upper_cost = _affordable(problem, upper, counts, upper_cost)
            yield _Solution(*problem.solved(upper(imperfect)), pessimistic=False)

        # Once the whole costs little more than a part, further parts would only delay the answer.
        if problem.whole_cost <= _DEARER * lower_cost:
            break
        nodes, sizes = _with_detours(graph, importance)
        if not sizes:
            break
        lower = partial(_restricted_to, graph, nodes)
        size, lower_cost = _affordable(problem, lower, sizes, lower_cost)
        if problem.whole_cost <= _DEARER * lower_cost:
            break
        part = set(nodes[:size])
    yield _Solution(*problem.solved(graph))


def _contracted_to(graph: Graph, nodes: list[int], count: int) -> Graph:
    return contracted(graph, set(nodes[:count]))


def _restricted_to(graph: Graph, nodes: list[int], count: int) -> Graph:
    return restricted(graph, set(nodes[:count]))


def _with_detours(graph: Graph, importance: dict[int, float]) -> tuple[list[int], list[int]]:
    """The part's nodes and then those of the best detours, and their number after each detour."""
    nodes = dict.fromkeys(importance)
    sizes = []
    for detour in detours(graph, importance):
        if not detour <= nodes.keys():
            nodes.update(dict.fromkeys(sorted(detour)))
            sizes.append(len(nodes))
        if len(nodes) > (1 + _GROWTH) * len(importance):
            break
    return list(nodes), sizes


def _affordable(
    problem: _Problem, candidate: Callable[[int], Graph], sizes: Sequence[int], last_cost: float
) -> tuple[int, float]:
    """A size and its cost: a large one that costs little more than the last, or else the least."""
    while (cost := problem.cost(candidate(sizes[-1]))) > _DEARER * last_cost and len(sizes) > 1:
        sizes = sizes[: len(sizes) // 2]
    return sizes[-1], max(cost, _CHEAP)
