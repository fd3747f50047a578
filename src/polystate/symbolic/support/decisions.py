"""A two-valued diagram in the algebra's terms: its paths, quotients and prime implicants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import TypeAlias

from polystate.engine.diagram import Diagram
from polystate.logic.algebra import sum_of_products
from polystate.logic.overlaps import Overlaps, lowest
from polystate.logic.space import Cube, Space
from polystate.symbolic.support.term_limit import TermLimit

Branches: TypeAlias = tuple[tuple[int, int], ...]
"""Pairs of a set of states and the node that they all lead to, the best states first."""

_BYTES_PER_NODE = 1500
_MOST_PRIMES_PRUNED = 40
_MOST_COMPONENTS_PRUNED = 12


@dataclass(frozen=True)
class Decisions:
    """Nodes 0 and 1 are false and true. Any other is a component and its branches.

    Children come before their parents, and the nodes of a component lie together.
    """

    nodes: Sequence[tuple[int, Branches]]
    root: int

    @staticmethod
    def require(nodes: int, limit: TermLimit) -> None:
        """Each inner node counts as one term."""
        limit.at_most(limit.nodes).weighing(_BYTES_PER_NODE).require(nodes)

    @classmethod
    def of(cls, diagram: Diagram, limit: TermLimit) -> Decisions:
        cls.require(diagram.size - 2, limit)
        nodes: list[tuple[int, Branches]] = [(-1, ()), (-1, ())]
        for node in range(2, diagram.size):
            limit.budget.check()
            leading: dict[int, int] = {}
            for state, child in reversed(list(enumerate(diagram.children(node)))):
                leading[child] = leading.get(child, 0) | 1 << state
            branches = tuple((states, child) for child, states in leading.items())
            nodes.append((diagram.variables[diagram.level(node)], branches))
        return cls(nodes, diagram.root)

    def holds(self, states: Mapping[int, int] | Sequence[int]) -> bool:
        """The function's value where each component is in this state."""
        node = self.root
        while node > 1:
            component, branches = self.nodes[node]
            node = next(child for among, child in branches if among >> states[component] & 1)
        return node == 1

    def path_count(self, most: int) -> int:
        """The number of paths to true, or ``most + 1`` if there are more."""
        counts = [0, 1]
        for _, branches in self.nodes[2:]:
            counts.append(min(most + 1, sum(counts[child] for _, child in branches)))
        return counts[self.root]

    def paths(self, space: Space, limit: TermLimit) -> Iterator[Cube]:
        """The paths to true, which are disjoint."""
        limit.require(self.path_count(limit.terms))
        stack = [(self.root, 0)]
        while stack:
            limit.budget.check()
            node, cube = stack.pop()
            component, branches = self.nodes[node]
            if node == 1:
                yield cube
            for states, child in reversed(branches):
                if child:
                    stack.append((child, cube | space.cube([(component, states)])))

    def quotient(self, states: Mapping[int, int]) -> Decisions:
        """The function where some components are in these states."""
        reached = {self.root: self.nodes[self.root][1]}
        for node in range(self.root, 1, -1):
            if node in reached:
                component, branches = self.nodes[node]
                if component in states:
                    branches = tuple(b for b in branches if b[0] >> states[component] & 1)
                reached[node] = branches
                reached.update((child, ()) for _, child in branches)
        places = {0: 0, 1: 1}
        nodes: dict[tuple[int, Branches], int] = {}
        for node in sorted(reached.keys() - {0, 1}):
            leading: dict[int, int] = {}
            for among, child in reached[node]:
                leading[places[child]] = leading.get(places[child], 0) | among
            if len(leading) == 1:
                (places[node],) = leading
            else:
                made = self.nodes[node][0], tuple((s, child) for child, s in leading.items())
                places[node] = nodes.setdefault(made, len(nodes) + 2)
        return Decisions([*self.nodes[:2], *nodes], places[self.root])

    def cover(self, space: Space, limit: TermLimit) -> list[Cube]:
        """Prime implicants that cover the function: each path not yet covered, widened."""
        paths = space.shortest_first(list(self.paths(space, limit)))
        index, left = Overlaps(space, paths), (1 << len(paths)) - 1
        primes = []
        while left:
            limit.budget.set_progress(1 - left.bit_count() / len(paths))
            limit.budget.check()
            primes.append(self._widened(paths[lowest(left)], space))
            left &= ~index.implying(primes[-1])
        return _irredundant(primes, space, limit)

    def _widened(self, implicant: Cube, space: Space) -> Cube:
        allowed = dict(space.literals(implicant))
        certain = [False, True]
        for component, branches in self.nodes[2:]:
            within = allowed.get(component, -1)
            certain.append(all(certain[child] for states, child in branches if states & within))
        # Downwards, a component keeps each state that is certain from every node reached so far.
        widened: dict[int, int] = {}
        reached = {self.root}
        layer: list[tuple[int, int]] = []
        for node in range(self.root, 1, -1):
            component, branches = self.nodes[node]
            if node in reached:
                layer += branches
            if self.nodes[node - 1][0] != component and layer:
                states = space.every[component]
                for among, child in layer:
                    states &= -1 if certain[child] else ~among
                widened[component] = states
                reached.update(child for among, child in layer if among & states)
                layer = []
        return space.cube(widened.items())


def _irredundant(primes: list[Cube], space: Space, limit: TermLimit) -> list[Cube]:
    """Without those that the others cover, where the sum is small enough to tell quickly."""
    components = space.length(reduce(or_, primes, 0))
    if len(primes) <= _MOST_PRIMES_PRUNED and components <= _MOST_COMPONENTS_PRUNED:
        for prime in primes[::-1]:
            limit.budget.check()
            others = [other for other in primes if other != prime]
            if sum_of_products(space, [prime]) <= sum_of_products(space, others):
                primes = others
    return primes
