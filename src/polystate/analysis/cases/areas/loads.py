"""What each cut lacks in each case, before the large supplies are counted.

A link's capacity is a large supply, the same in all cases, plus a few small components, whose
states are taken one by one. A wind farm whose capacity changes by the hour is one of those.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import prod
from typing import NamedTuple

import numpy as np

from polystate.analysis.cases.areas.cuts import Addend, Cuts
from polystate.analysis.cases.distinct import Numbers
from polystate.analysis.cases.sharing import Rows
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.engine.tally import tally
from polystate.model.capacities import operands_of
from polystate.model.cases import Column, Indices
from polystate.model.component import Component
from polystate.model.functions import total
from polystate.model.model import Model
from polystate.model.numbers import UNLIMITED, Number, common_denominator
from polystate.model.structures import Formula

_MOST_SMALL_STATES = 8
_MOST_CELLS = 1 << 22


class LargeSupply(NamedTuple):
    """A link's large supply: a model of its own, over some `components` of the system's."""

    link: int
    compiled: Compiled
    components: list[int]
    values: tuple[Number, ...]


@dataclass(frozen=True)
class LinkSupplies:
    """The `large` supplies, the largest last, and the links of each `small` component.

    Large supply i can be ``amounts[i]`` times `step` above its least value.
    """

    large: list[LargeSupply]
    small: dict[int, list[int]]
    step: Number
    amounts: list[list[int]]


def parts_of(
    model: Model, cuts: Cuts, changing: Collection[int], budget: Budget
) -> LinkSupplies | None:
    """None if a component that is `changing`, or that serves twice, is inside an expression."""
    uses = Counter(a for addends in cuts.capacities for a in addends if isinstance(a, int))
    inside = {
        model.indices[operand.name]
        for addends in cuts.capacities
        for addend in addends
        if not isinstance(addend, int)
        for operand in operands_of(addend)
    }
    apart = {*changing, *(index for index, count in uses.items() if count > 1)}
    apart |= {index for index in uses if model.components[index].values[-1] == UNLIMITED}
    if apart & inside or not apart <= uses.keys():
        return None
    large: list[LargeSupply] = []
    small: dict[int, list[int]] = {}
    for link, addends in enumerate(cuts.capacities):
        rest = [addend for addend in addends if not (isinstance(addend, int) and addend in apart)]
        sizes = (model.arities[a] if isinstance(a, int) else _MOST_CELLS for a in rest)
        if prod(sizes) > _MOST_SMALL_STATES:
            large.append(_large(model, link, rest, budget))
        else:
            rest = []
        for addend in addends:
            if isinstance(addend, int) and (not rest or addend in apart):
                small.setdefault(addend, []).append(link)
    large.sort(key=lambda supply: len(supply.values))
    counter = tally([supply.values for supply in large])
    return LinkSupplies(large, small, counter.unit, [list(row) for row in counter.addends])


def _large(model: Model, link: int, addends: Sequence[Addend], budget: Budget) -> LargeSupply:
    expression = total([model.components[a] if isinstance(a, int) else a for a in addends])
    indices = list(dict.fromkeys(model.indices[c.name] for c in operands_of(expression)))
    compiled = Compiled(Model(tuple(model.components[i] for i in indices), Formula(expression)))
    return LargeSupply(link, compiled, indices, compiled.computation(budget).values)


class Loads:
    """Every amount as a whole number of one unit, so that meeting a demand exactly is success."""

    def __init__(
        self, cuts: Cuts, parts: LinkSupplies, rows: Rows, small: Mapping[int, Column[Component]]
    ) -> None:
        columns = [*(rows.sources[source] for source in cuts.sources), *rows.demands.values()]
        known, first_demand = [list(column.entries) for column in columns], len(cuts.sources)
        values = [column.mapped(lambda component: component.values) for column in small.values()]
        least = [supply.values[0] for supply in parts.large]
        scale = common_denominator(
            chain(
                (parts.step, *least),
                filter(None, chain(*known)),
                *(chain(*column.entries) for column in values),
            )
        )
        most = sum(max(map(abs, entries)) for entries in known[first_demand:])

        def whole(number: Number | None) -> int:
            number = most if number is None or number == UNLIMITED else number
            return number.numerator * (scale // number.denominator)

        self._step, self._count = whole(parts.step), len(parts.large)
        self.arities = [max(map(len, column.entries)) for column in values]
        tables = [
            [[whole(v) for v in row] + [0] * (arity - len(row)) for row in column.entries]
            for column, arity in zip(values, self.arities, strict=True)
        ]
        wholes = [list(map(whole, entries)) for entries in known]
        every = [[self._step, *map(whole, least)], *wholes, *(list(chain(*t)) for t in tables)]
        reach = sum(max(map(abs, row)) for row in every) * (len(cuts.capacities) + 1)
        self._kind = kind = float if reach < 2**52 else object

        lowest = [*map(whole, least), *(min(chain(*table)) for table in tables)]
        self.most_lacking: Number = most - Fraction(sum(min(low, 0) for low in lowest), scale)

        # A cut lacks all that is demanded, less what crosses it.
        crossing, first = cuts.crossing.astype(int), len(cuts.capacities)
        weights = [-crossing[:, first + place] for place in range(first_demand)]
        weights += [1 - column for column in crossing[:, first + first_demand :].T] or [
            1 + 0 * crossing[:, 0]
        ]
        weights += [-crossing[:, links].sum(axis=1) for links in parts.small.values()]
        self._weights = np.array(weights).T.astype(kind)
        self._known = [
            (np.array(row, kind), column.codes) for row, column in zip(wholes, columns, strict=True)
        ]
        self._small = [(np.array(t, kind), c.codes) for t, c in zip(tables, values, strict=True)]
        self.crossed = crossing[:, [supply.link for supply in parts.large]]
        self._least = self.crossed.astype(kind) @ np.array(list(map(whole, least)), kind)

    def chunks(self, count: int) -> Iterator[slice]:
        """So many loads, in ranges whose tables take little memory."""
        width = max(_MOST_CELLS // max(len(self.crossed), 1 << self._count, 16), 1)
        return (slice(first, min(first + width, count)) for first in range(0, count, width))

    def lacking(self, rows: Indices, states: Sequence[Indices]) -> tuple[Floats, Floats]:
        """In steps, for each cut and each load: rounded up, and as it is.

        A load is a row with a state for each small component.
        """
        amounts = [entries[codes[rows]] for entries, codes in self._known]
        amounts += [t[codes[rows], s] for (t, codes), s in zip(self._small, states, strict=True)]
        lacks: Numbers = self._weights @ np.array(amounts, self._kind) - self._least[:, None]
        return (-(-lacks // self._step)).astype(float), (lacks / self._step).astype(float)

    def needs(self, lacks: Floats) -> Floats:
        """For each set of large supplies, the most that a cut lacks which crosses no others."""
        count = self._count
        needs = np.zeros((1 << count, lacks.shape[1]))
        for cut, crossed in enumerate((self.crossed @ (1 << np.arange(count)[::-1])).tolist()):
            np.maximum(needs[crossed], lacks[cut], out=needs[crossed])
        for bit in range(count):
            halves = needs.reshape(-1, 2, 1 << bit, lacks.shape[1])
            np.maximum(halves[:, 1], halves[:, 0], out=halves[:, 1])
        return needs
