"""Which of many products overlap, or are absorbed by, another one."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from operator import and_

import numpy as np

from polystate.logic.axis import members
from polystate.logic.space import Cube, Space

_FEW = 400
"""Up to this many products, comparing them pair by pair is faster than an index."""
_RUNS_KEPT = 512


def lowest(bits: int) -> int:
    """The place of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1


class Overlaps:
    """An index of products. An answer is a set of them, with bit i for ``cubes[i]``."""

    def __init__(self, space: Space, cubes: Sequence[Cube]) -> None:
        self._space = space
        self._all = (1 << len(cubes)) - 1
        width = space.bits // 8 + 1
        packed = b"".join([cube.to_bytes(width, "little") for cube in cubes])
        self._bytes = np.frombuffer(packed, np.uint8).reshape(len(cubes), width)
        self._columns: dict[int, int] = {}
        self._runs: list[tuple[int, int, range, dict[int, int]]] = [(*r, {}) for r in space.runs]
        self._meeting = cache(self._meeting_literal)
        self._allowing = cache(self._allowing_all)

    def overlapping(self, cube: Cube) -> int:
        """The products that overlap a product. Each run of variables remembers its answers."""
        offsets, every, found = self._space.offsets, self._space.every, self._all
        for offset, mask, run, known in self._runs:
            key = cube >> offset & mask
            if key not in known:
                if len(known) == _RUNS_KEPT:
                    known.clear()
                passing = self._all
                for variable in run:
                    if excluded := key >> offsets[variable] - offset & every[variable]:
                        passing &= self._meeting(variable, every[variable] ^ excluded)
                known[key] = passing
            found &= known[key]
        return found

    def nearly_containing(self, cube: Cube) -> int:
        """The products with at most one literal that a product does not imply."""
        none = one = self._all
        for variable in range(len(self._space.axes)):
            allowing = self._allowing(variable, self._space.states(cube, variable))
            none, one = none & allowing, one & allowing | none
        return one

    def implying(self, cube: Cube, among: int = -1) -> int:
        """The products, of all or `among` some, that lie within a product."""
        found = self._all & among
        for bit in members(cube):
            if bit not in self._columns:
                column = np.packbits(self._bytes[:, bit // 8] & 1 << bit % 8, bitorder="little")
                self._columns[bit] = int.from_bytes(column.tobytes(), "little")
            found &= self._columns[bit]
        return found

    def _meeting_literal(self, variable: int, states: int) -> int:
        return self._all ^ self.implying(states << self._space.offsets[variable])

    def _allowing_all(self, variable: int, states: int) -> int:
        return reduce(and_, (self._meeting(variable, 1 << state) for state in members(states)))


def absorbed(
    space: Space, cubes: Iterable[Cube], pause: Callable[[], None] = lambda: None
) -> list[Cube]:
    """The products that lie within no other, each once and in their order. None may be empty."""
    distinct = list(dict.fromkeys(cubes))
    widest_first = sorted(distinct, key=int.bit_count)
    kept: list[Cube] = []
    if len(distinct) > _FEW:
        index, left = Overlaps(space, widest_first), (1 << len(distinct)) - 1
        while left:
            pause()
            kept.append(widest_first[lowest(left)])
            left ^= index.implying(kept[-1], left)
        return list(filter(set(kept).__contains__, distinct))
    for cube in widest_first:
        for wider in kept:
            if cube | wider == cube:
                break
        else:
            kept.append(cube)
    return list(filter(set(kept).__contains__, distinct))
