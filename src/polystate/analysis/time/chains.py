"""Continuous-time Markov chains as lists of moves, and the chain of one component."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polystate.model.laws import Markov, Standby

Indices: TypeAlias = NDArray[np.intp]
Check: TypeAlias = Callable[[], None]

_MOST_EXACT_UNITS = 200


@dataclass(frozen=True, eq=False)
class Chain:
    """Move i leads from ``sources[i]`` to ``targets[i]`` at ``rates[i]``, which is above 0.

    The rates are floats or, in an array of objects, exact numbers.
    """

    size: int
    start: int
    sources: Indices
    targets: Indices
    rates: NDArray[Any]

    @classmethod
    def of(cls, rows: Iterable[Iterable[tuple[int, Any]]], start: int, check: Check) -> "Chain":
        """From each state's moves, as pairs of a target and a rate."""
        lengths, targets, rates = [], [], []
        for row in rows:
            check()
            moves = [move for move in row if move[1]]
            lengths.append(len(moves))
            targets += [target for target, _ in moves]
            rates += [rate for _, rate in moves]
        sources = np.repeat(np.arange(len(lengths)), lengths)
        kind = float if rates and isinstance(rates[0], float) else object
        return cls(len(lengths), start, sources, np.array(targets, np.intp), np.array(rates, kind))

    @cached_property
    def closed_classes(self) -> list[list[int]]:
        """The sets of states that it never leaves. One alone means a unique steady state."""
        ahead = _neighbours(self.size, self.sources, self.targets)
        behind = _neighbours(self.size, self.targets, self.sources)
        classes, open_states = [], set(range(self.size))
        while open_states:
            state = min(open_states)
            # The last state reached is likely to be the nearest to a closed class.
            while one_way := _without(_reached(ahead, state), set(_reached(behind, state))):
                state = one_way[-1]
            classes.append(sorted(_reached(ahead, state)))
            open_states -= set(_reached(behind, state))
        return classes


def own_chain(law: Markov | Standby, check: Check) -> tuple[Chain, list[int]]:
    """The chain of one component, and for each of its states the one that the law speaks of."""
    if isinstance(law, Markov):
        size = len(law.rates)
        return Chain.of(map(enumerate, law.rates), size - 1, check), list(range(size))
    units = law if law.count <= _MOST_EXACT_UNITS else in_floats(law)

    def moves(sound: int) -> Iterator[tuple[int, Any]]:
        yield from failures(units, sound)
        yield sound + 1, units.repair_rate * min(units.count - sound, units.crews or units.count)

    states = range(law.count + 1)
    return Chain.of(map(moves, states), law.count, check), [min(n, law.places) for n in states]


def in_floats(units: Standby) -> Standby:
    """The same group, with rates that are quick to work with."""
    keys = ("failure_rate", "repair_rate", "standby_rate", "start_failure")
    floats: dict[str, Any] = {key: float(getattr(units, key)) for key in keys}
    return replace(units, **floats)


def failures(units: Standby, sound: int) -> Iterator[tuple[int, Any]]:
    """The numbers of sound units to which a group can fall from this one, and at what rates.

    When a running unit fails, the waiting ones are tried until one starts or none is left.
    """
    waiting = max(sound - units.places, 0)
    trying = (sound - waiting) * units.failure_rate
    idle = waiting * units.standby_rate
    starts = 1 - units.start_failure
    for left in range(sound - 1, sound - 1 - waiting, -1):
        yield left, trying * starts + idle
        trying, idle = trying * units.start_failure, 0
        if not trying:
            return
    yield sound - 1 - waiting, trying


def _neighbours(size: int, sources: Indices, targets: Indices) -> list[list[int]]:
    order = np.argsort(sources, kind="stable")
    ends = np.searchsorted(sources[order], np.arange(1, size))
    return [some.tolist() for some in np.split(targets[order], ends)]


def _without(states: Iterable[int], others: set[int]) -> list[int]:
    return [state for state in states if state not in others]


def _reached(neighbours: list[list[int]], start: int) -> Iterator[int]:
    seen, waiting = {start}, [start]
    while waiting:
        yield (state := waiting.pop())
        new = set(neighbours[state]) - seen
        seen |= new
        waiting.extend(new)
