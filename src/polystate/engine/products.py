"""Many products in one array, for the work on them that is too slow one at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.logic.space import Cube, Space

_ROWS_UNPACKED_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class PackedProducts(Sequence[Cube]):
    """Products that are not empty. Each row of `words` holds one cube's bits, lowest first."""

    space: Space
    words: NDArray[np.uint64]

    @classmethod
    def of(cls, space: Space, cubes: Sequence[Cube]) -> PackedProducts:
        if isinstance(cubes, PackedProducts):
            return cubes
        width = space.bits // 64 + 1
        packed = b"".join([cube.to_bytes(8 * width, "little") for cube in cubes])
        return cls(space, np.frombuffer(packed, "<u8").reshape(len(cubes), width))

    def __len__(self) -> int:
        return len(self.words)

    @overload
    def __getitem__(self, place: int) -> Cube: ...
    @overload
    def __getitem__(self, place: slice) -> PackedProducts: ...
    def __getitem__(self, place: int | slice) -> Cube | PackedProducts:
        if isinstance(place, slice):
            return PackedProducts(self.space, np.ascontiguousarray(self.words[place]))
        return int.from_bytes(self.words[place].tobytes(), "little")

    def __iter__(self) -> Iterator[Cube]:
        size = 8 * self.words.shape[1]
        for first in range(0, len(self), _ROWS_UNPACKED_AT_ONCE):
            some = self.words[first : first + _ROWS_UNPACKED_AT_ONCE].tobytes()
            for start in range(0, len(some), size):
                yield int.from_bytes(some[start : start + size], "little")

    def factor_count(self) -> int:
        """The number of literals in all products, where a product of none counts as one."""
        return _kernel.product_sizes(self.words, _arities(self.space))

    def mapped(
        self, variables: range, values: Callable[[PackedProducts], NDArray[Any]], budget: Budget
    ) -> NDArray[Any]:
        """A value for each product that depends on these variables alone.

        `values` is asked only about one of each group of products that agree on them.
        """
        low, high = self.space.offsets[variables.start], self.space.offsets[variables.stop]
        groups, firsts = _kernel.group_products(self.words, low, high, budget)
        return values(PackedProducts(self.space, self.words.take(firsts, axis=0))).take(groups)


class DisjointSum(NamedTuple):
    """Disjoint `terms`, with the `counts` of those that come from each starting term.

    On request, `pieces` has every product on the way, before its parts. Its row of `histories` is
    its starting term, the step that made it, and the step that replaced it, from 1 or 0 for none.
    """

    terms: PackedProducts
    counts: list[int]
    pieces: PackedProducts
    histories: NDArray[np.uint32]


def disjoint_sum(
    start: PackedProducts, budget: Budget, *, pieces: bool, most_terms: int, most_held: int
) -> DisjointSum:
    """It stops short once the terms pass `most_terms`, or with the pieces pass `most_held`."""
    space = start.space
    most_terms, most_held = (min(max(most, 0), 2**62) for most in (most_terms, most_held))
    terms, counts, made, histories = _kernel.disjoint_sum(
        start.words, _arities(space), pieces, most_terms, most_held, budget
    )
    return DisjointSum(
        PackedProducts(space, terms), counts.tolist(), PackedProducts(space, made), histories
    )


def _arities(space: Space) -> list[int]:
    return [len(axis.values) for axis in space.axes]
