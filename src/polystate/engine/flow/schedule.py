"""Ordered links into the instructions that `kernel/flow/schedule.hpp` describes."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from math import gcd

import numpy as np

from polystate._kernel import FlowAction, FlowSchedule
from polystate.engine.budget import Budget
from polystate.engine.flow.capacity import Amounts, Capacity
from polystate.engine.flow.graph import SINK, SOURCE, Link

_TERMINAL_SLOTS = {SOURCE: -1, SINK: -2}


@dataclass(frozen=True)
class Schedule:
    """A sweep whose level i reads ``capacities[i]``, and which counts in multiples of `unit`."""

    core: FlowSchedule
    capacities: tuple[Capacity, ...]
    unit: int


def scheduled(
    links: Sequence[Link],
    ceiling: int,
    budget: Budget,
    *,
    graded: bool = False,
    switches: Mapping[int, Capacity] | None = None,
) -> Schedule:
    """The sweep over some links and the `switches` of their nodes, which are not all constant.

    It tells whether the flow reaches the ceiling; if `graded`, by how much it falls short.
    """
    rows = {link.capacity.amounts for link in links}
    unit = gcd(*(amount for row in rows for amount in row if graded or amount < ceiling)) or ceiling
    unit = gcd(unit, ceiling) if graded else unit
    writer = _Writer(links, switches or {}, ceiling, unit)
    writer.read(next(capacity for link in links for capacity in writer.deciding(link)))
    partial = sum(_greatest_part(link, ceiling) for link in links)
    for link in links:
        budget.check()
        writer.take(link)
        # Shortfalls that only a link of the full ceiling can make up are all as bad as each other.
        # That spares a sweep for reachability from counting the terminals that are still cut off.
        partial -= _greatest_part(link, ceiling)
        if not graded and partial + unit < ceiling:
            writer.saturate(partial)
    digits = writer.amounts[0].bit_length()
    size = (digits + 7) // 8
    packed = np.frombuffer(b"".join(a.to_bytes(size, "little") for a in writer.amounts), np.uint8)
    bits = np.unpackbits(packed.reshape(-1, size), axis=1, count=digits, bitorder="little")
    return Schedule(
        FlowSchedule(writer.instructions, bits, graded, budget), tuple(writer.levels), unit
    )


def _greatest_part(link: Link, ceiling: int) -> int:
    """The most that a link carries in a state in which it does not carry all."""
    amounts = link.capacity.amounts
    return amounts[below - 1] if (below := bisect_left(amounts, ceiling)) else 0


class _Writer:
    """Follows the frontier's slots and the registers as the kernel will."""

    def __init__(
        self, links: Sequence[Link], switches: Mapping[int, Capacity], ceiling: int, unit: int
    ) -> None:
        self.instructions: list[tuple[FlowAction, int, int, int, int, int]] = []
        self.amounts: list[int] = []
        self.levels: list[Capacity] = []
        self._switches = switches
        self._ceiling = ceiling
        self._unit = unit
        self._rows: dict[Amounts, int] = {}
        self._row((ceiling,))
        self._frontier: list[int] = []
        # While opposite cuts are equal, the node that is needed last is held on the sink's side.
        self._is_symmetric = True
        self._anchor: int | None = None
        self._registers: list[Hashable] = []
        # What is still to come: each variable's links, each node's, and its capacity in and out.
        self._uses = Counter(c.identity for link in links for c in self.deciding(link))
        self._waiting: dict[int, list[int]] = defaultdict(list)
        for place in reversed(range(len(links))):
            for node in links[place][:2]:
                self._waiting[node].append(place)
        self._tolls: Counter[tuple[int, int]] = Counter()
        for link in links:
            self._count_tolls(link, link.capacity.best)

    def deciding(self, link: Link) -> list[Capacity]:
        """The variables that decide what a link can carry."""
        return self._gates(link) + [link.capacity] * (not link.capacity.constant)

    def read(self, capacity: Capacity) -> int:
        """The register that holds a capacity's state, after a new level if none did."""
        identity = capacity.identity
        if identity not in self._registers:
            if None not in self._registers:
                self._registers.append(None)
            free = self._registers.index(None)
            self._registers[free] = identity
            self.levels.append(capacity)
            self._write(FlowAction.BRANCH, held=free, count=len(capacity.amounts))
        return self._registers.index(identity)

    def take(self, link: Link) -> None:
        capacity = link.capacity
        deciding = self.deciding(link)
        registers = {variable: self.read(variable) for variable in deciding}
        self._is_symmetric &= not link.directed and _TERMINAL_SLOTS.keys().isdisjoint(link[:2])
        if self._anchor is not None and (self._anchor in link[:2] or not self._is_symmetric):
            self._frontier.append(self._anchor)
            self._anchor = None
            self._write(FlowAction.MIRROR)
        action = FlowAction.ARC if link.directed else FlowAction.EDGE
        tail, head = self._slot(link.tail), self._slot(link.head)
        for gate in self._gates(link):
            self._write(FlowAction.GATE, held=registers[gate], first=gate.amounts.count(0))
        held = registers.get(capacity, -1)
        self._write(action, tail, head, held, self._row(capacity.amounts), len(capacity.amounts))
        for variable in deciding:
            self._uses[variable.identity] -= 1
            if not self._uses[variable.identity]:
                self._registers[registers[variable]] = None
                self._write(FlowAction.FORGET, held=registers[variable])
        self._count_tolls(link, -capacity.best)
        ends = [node for node in link[:2] if node not in _TERMINAL_SLOTS]
        for node in ends:
            self._waiting[node].pop()
        for node in sorted(ends, key=lambda node: len(self._waiting[node])):
            self._release(node)
        if self._is_symmetric and self._anchor is None and self._frontier:
            self._anchor = max(self._frontier, key=lambda node: self._waiting[node][-1])
            self._vacate(FlowAction.ANCHOR, self._slot(self._anchor))

    def saturate(self, limit: int) -> None:
        self._write(FlowAction.SATURATE, first=self._row((limit,)))

    def _gates(self, link: Link) -> list[Capacity]:
        return [self._switches[node] for node in link[:2] if node in self._switches]

    def _release(self, node: int) -> None:
        slot = self._slot(node)
        if not self._waiting[node]:
            self._vacate(FlowAction.LEAVE, slot)
            return
        dearer = max(self._tolls[node, SOURCE], self._tolls[node, SINK])
        for side, side_slot in _TERMINAL_SLOTS.items():
            if (toll := dearer if self._is_symmetric else self._tolls[node, side]) < self._ceiling:
                self._write(FlowAction.RELAX, slot, side_slot, first=self._row((toll,)))

    def _vacate(self, action: FlowAction, slot: int) -> None:
        self._frontier[slot] = self._frontier[-1]
        self._frontier.pop()
        self._write(action, slot)

    def _count_tolls(self, link: Link, amount: int) -> None:
        """A node that leaves the source's side cuts the links into it; the sink's, those out."""
        for tail, head in link.ways():
            self._tolls[head, SOURCE] += amount
            self._tolls[tail, SINK] += amount

    def _slot(self, node: int) -> int:
        if node in _TERMINAL_SLOTS:
            return _TERMINAL_SLOTS[node]
        if node not in self._frontier:
            self._frontier.append(node)
            self._write(FlowAction.ENTER)
        return self._frontier.index(node)

    def _row(self, amounts: Amounts) -> int:
        if amounts not in self._rows:
            self._rows[amounts] = len(self.amounts)
            # Only the ceiling can be no multiple of the unit, and it takes the next to reach it.
            self.amounts += [-(-amount // self._unit) for amount in amounts]
        return self._rows[amounts]

    def _write(
        self,
        action: FlowAction,
        tail: int = 0,
        head: int = 0,
        held: int = -1,
        first: int = 0,
        count: int = 1,
    ) -> None:
        self.instructions.append((action, tail, head, held, first, count))
