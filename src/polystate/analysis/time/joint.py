"""The joint Markov chain of several components, some of which may share a repair crew."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polystate.analysis.time.chains import Chain, Indices, failures, in_floats
from polystate.analysis.time.symmetry import roles
from polystate.engine.budget import Budget
from polystate.errors import LimitError, option
from polystate.model import laws
from polystate.model.model import Model

MOST_STATES = 8192
MOST_PARTS = 2000
"""The states that follow one take memory as the square of this."""
State: TypeAlias = tuple[int, ...]
Moves: TypeAlias = Iterator[tuple[State, Any]]


@dataclass(frozen=True)
class Part:
    """One place of a joint state: a component, or like units of which only the number matters.

    With `units` its state is the number that are sound, and otherwise a state of `rates`.
    A lone component's own state is then ``levels[state]``. Of several, the first are sound.
    """

    components: Sequence[int]
    levels: Sequence[int]
    units: laws.Standby | None = None
    rates: Sequence[Sequence[Any]] = ()

    def component_states(self, states: Indices) -> NDArray[np.integer | np.bool_]:
        """For each of some of its states a row, with the state of each component."""
        if len(self.components) == 1:
            return np.array(self.levels, np.int16)[states, None]
        return states[:, None] > np.arange(len(self.components))


@dataclass(frozen=True)
class Repairs:
    """At most `size` units are under repair at once. Each entry has some parts, by position."""

    size: int
    entries: Sequence[Sequence[int]]


class JointChain:
    """Parts and the crews that serve them, added one after another. Rates are floats or exact."""

    def __init__(self, model: Model, *, exact: bool = False) -> None:
        self.parts: list[Part] = []
        self._repairs: list[Repairs] = []
        self._model, self._roles, self._exact = model, roles(model), exact

    def add_crew(self, size: int, entries: Iterable[Iterable[int]]) -> None:
        """Components with constant rates that share a crew, as its entries in order of priority."""
        self._repairs.append(Repairs(size, [self._add_units(entry) for entry in entries]))

    def add_independent(self, components: Iterable[int]) -> None:
        """Components with constant rates that wait for no other's repair."""
        for position in self._add_units(components):
            units = self.parts[position].units
            assert units is not None
            self._repairs.append(Repairs(units.crews or units.count, [[position]]))

    def add_chain(self, component: int, rates: Sequence[Sequence[Any]]) -> None:
        """A component with these rates between the states of its law."""
        law = self._model.components[component].law
        levels = laws.levels_of(law, range(laws.state_count(laws.unmerged(law))))
        self.parts.append(Part([component], levels, rates=rates))

    @property
    def components(self) -> list[int]:
        """The components, in the order of `levels`."""
        return [index for part in self.parts for index in part.components]

    @property
    def start(self) -> State:
        """The state in which every part is at its best."""
        return tuple(len(part.levels) - 1 for part in self.parts)

    def levels(self, states: Sequence[State]) -> NDArray[np.int16]:
        """For each joint state a row, with the state of each component."""
        columns = np.array(states, np.intp).reshape(len(states), len(self.parts)).T
        found = [
            part.component_states(column) for part, column in zip(self.parts, columns, strict=True)
        ]
        return np.hstack([np.empty((len(states), 0), np.int16), *found])

    def moves(self, state: State) -> Moves:
        """The states that can follow one, and at what rates."""
        for position, target, rate in self._changes(state):
            if rate:
                yield (*state[:position], target, *state[position + 1 :]), rate

    def _changes(self, state: State) -> Iterator[tuple[int, int, Any]]:
        for position, (part, own) in enumerate(zip(self.parts, state, strict=True)):
            if part.units:
                yield from ((position, *change) for change in failures(part.units, own))
            elif part.rates:
                yield from ((position, to, float(rate)) for to, rate in enumerate(part.rates[own]))
        for repairs in self._repairs:
            free = repairs.size
            for entry in repairs.entries:
                failed = [len(self.parts[at].levels) - 1 - state[at] for at in entry]
                served = min(free, waiting := sum(failed))
                free -= served
                # The failed units of one entry have equal shares of the crew.
                for position, count in zip(entry, failed, strict=True):
                    if served and (units := self.parts[position].units):
                        rate = units.repair_rate * (served * count)
                        yield position, state[position] + 1, _divided(rate, waiting)

    def _add_units(self, components: Iterable[int]) -> list[int]:
        alike: dict[object, list[int]] = defaultdict(list)
        for index in components:
            one = self._model.components[index]
            is_single = isinstance(one.law, laws.Markov)
            alike[(one.law, one.values, self._roles[index]) if is_single else index].append(index)
        first = len(self.parts)
        for members in alike.values():
            law = self._model.components[members[0]].law
            units = laws.as_standby(law)
            assert units is not None
            if len(members) > 1:
                units = replace(units, count=len(members))
                levels: Sequence[int] = range(len(members) + 1)
            else:
                levels = laws.levels_of(law, (min(n, units.places) for n in range(units.count + 1)))
            self.parts.append(Part(members, levels, units if self._exact else in_floats(units)))
        return list(range(first, len(self.parts)))


def explored(
    starts: Sequence[State], moves: Callable[[Sequence[State]], Iterable[Moves]], budget: Budget
) -> tuple[list[State], Chain] | None:
    """The states that can be reached, nearest first, and their chain; None if there are too many.

    `moves` gives those of each of a few states.
    """
    if len(starts[0]) > MOST_PARTS:
        return None
    states, rows = list(starts), list[list[tuple[int, Any]]]()
    numbers = {state: number for number, state in enumerate(states)}
    while len(rows) < len(states) <= MOST_STATES:
        some = states[len(rows) : len(rows) + max(4096 // (len(states[-1]) + 1), 1)]
        for row in moves(some):
            budget.check()
            rows.append([])
            for target, rate in row:
                if numbers.setdefault(target, len(states)) == len(states):
                    states.append(target)
                rows[-1].append((numbers[target], rate))
    if len(states) > MOST_STATES:
        return None
    if 8 * len(states) ** 2 > budget.memory_limit:
        raise LimitError(
            f"a joint chain of {len(states):,} states is too large for the memory limit",
            "memory",
            f"Raise {option('limits.memory')}.",
        )
    return states, Chain.of(rows, 0, budget.check)


def _divided(rate: Any, count: int) -> Any:
    return rate / count if isinstance(rate, float) else Fraction(rate, count)
