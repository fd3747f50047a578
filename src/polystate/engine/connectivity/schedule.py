"""Ordered edges into the instructions that `kernel/connectivity/schedule.hpp` describes."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

from polystate._kernel import MOST_FLAGS, MOST_SLOTS, PartitionAction, PartitionSchedule
from polystate.engine.budget import Budget
from polystate.engine.connectivity.mesh import APART, JOINED, Edge, Mesh
from polystate.engine.flow.capacity import Capacity

Holder = TypeVar("Holder")
# That a variable, given by its capacity's identity, is in some state or above.
_Test = tuple[Hashable, int]


@dataclass(frozen=True)
class Schedule:
    """A sweep whose level i reads ``capacities[i]``. `nodes` are in order of leaving."""

    core: PartitionSchedule
    capacities: list[Capacity]
    nodes: list[int]


def scheduled(
    mesh: Mesh, edges: Sequence[Edge], budget: Budget, *, by_node: bool = False
) -> Schedule | None:
    """The sweep over the edges in this order, or None if a state would not fit in the kernel's.

    Something in the mesh must be uncertain.
    """
    writer = _Writer(mesh, edges)
    writer.read(next(c for edge in edges for c in writer.deciding(edge)))
    for edge in edges:
        budget.check()
        writer.take(edge)
        if writer.is_too_wide:
            return None
    return Schedule(PartitionSchedule(writer.instructions, by_node), writer.levels, writer.gone)


class _Writer:
    """Gives each node of the frontier a slot, and each test that is still needed a flag."""

    def __init__(self, mesh: Mesh, edges: Sequence[Edge]) -> None:
        self.instructions: list[tuple[PartitionAction, int, int, int]] = []
        self.levels: list[Capacity] = []
        self.gone: list[int] = []
        self.is_too_wide = False
        self._mesh = mesh
        self._slots: dict[int, int] = {}
        self._flags: dict[_Test, int] = {}
        # What is still to come: each node's edges, each test's uses, each variable's tests.
        self._degrees = Counter(node for edge in edges for node in edge[:2])
        self._uses = Counter(t for edge in edges for some in self._tests(edge) for t in some)
        self._unread: dict[Hashable, list[_Test]] = defaultdict(list)
        for test in self._uses:
            self._unread[test[0]].append(test)

    def deciding(self, edge: Edge) -> list[Capacity]:
        """The variables that decide whether an edge joins its ends."""
        switches = [self._mesh.switches[node] for node in edge[:2] if node in self._mesh.switches]
        return switches + [edge.capacity] * (not edge.capacity.constant)

    def read(self, capacity: Capacity) -> None:
        """Start a level for the capacity's variable, unless there has been one."""
        if tests := self._unread.pop(capacity.identity, None):
            self.levels.append(capacity)
            self._write(PartitionAction.BRANCH, len(capacity.amounts))
            for test in tests:
                flag = 1 << self._place(self._flags, test, MOST_FLAGS)
                self._write(PartitionAction.TEST, test[1], flags=flag)

    def take(self, edge: Edge) -> None:
        for capacity in self.deciding(edge):
            self.read(capacity)
        tail, head = self._slot(edge.tail), self._slot(edge.head)
        whole, joined = self._tests(edge)
        if whole:
            self._write(PartitionAction.REQUIRE, flags=self._mask(whole))
        self._write(PartitionAction.JOIN, tail, head, self._mask(joined))
        self._uses.subtract(whole + joined)
        if spent := {test for test in whole + joined if not self._uses[test]}:
            self._write(PartitionAction.FORGET, flags=self._mask(list(spent)))
            for test in spent:
                del self._flags[test]
        for node in edge[:2]:
            self._degrees[node] -= 1
            if not self._degrees[node]:
                self._write(PartitionAction.LEAVE, self._slots.pop(node))
                self.gone.append(node)

    def _tests(self, edge: Edge) -> tuple[list[_Test], list[_Test]]:
        """What must hold for the edge not to be broken, and for it to join its ends."""

        def reaches(capacity: Capacity, amount: int) -> _Test:
            return capacity.identity, bisect_left(capacity.amounts, amount)

        whole = [reaches(edge.capacity, APART)] if edge.capacity.worst < APART else []
        return whole, [reaches(capacity, JOINED) for capacity in self.deciding(edge)]

    def _mask(self, tests: list[_Test]) -> int:
        return sum({1 << self._flags[test] for test in tests})

    def _slot(self, node: int) -> int:
        if node not in self._slots:
            slot = self._place(self._slots, node, MOST_SLOTS)
            if node in self._mesh.terminals:
                self._write(PartitionAction.MARK, slot)
        return self._slots[node]

    def _place(self, places: dict[Holder, int], holder: Holder, most: int) -> int:
        taken = set(places.values())
        places[holder] = place = next(place for place in count() if place not in taken)
        self.is_too_wide |= place >= most
        return place

    def _write(
        self, action: PartitionAction, first: int = 0, second: int = 0, flags: int = 0
    ) -> None:
        self.instructions.append((action, first, second, flags))
