"""Cases: the hours of a load curve, seasons, storms. Each may change demands and components.

Within a case the components are independent, and an answer is the weighted mean over the cases.
They are stored by columns, so that a million take little room.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from polystate.errors import ModelError, located, shown
from polystate.model import laws
from polystate.model.numbers import Number, exact, exact_list, non_negative

T = TypeVar("T")
U = TypeVar("U")
Indices: TypeAlias = NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class RandomDemand:
    """Rising values, each with a probability above 0. It is independent of all else."""

    values: tuple[Number, ...]
    probabilities: tuple[Number, ...]


Demand: TypeAlias = Number | RandomDemand


class Decimals(Sequence[Number]):
    """Numbers that are kept as floats, each of which stands for its shortest decimal.

    A long load curve is compared and summed as floats, and few of its fractions are ever made.
    """

    def __init__(self, floats: NDArray[np.float64]) -> None:
        self.floats = floats

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, index: Any) -> Any:
        found = self.floats[index]
        return Decimals(found) if found.ndim else exact(float(found))


@dataclass(frozen=True, eq=False)
class Column(Generic[T]):
    """What each case says of one thing: case i has ``entries[codes[i]]``."""

    entries: Sequence[T]
    codes: Indices

    def __getitem__(self, case: int) -> T:
        return self.entries[int(self.codes[case])]

    def at(self, cases: Indices) -> Column[T]:
        """The column of only these cases, without the entries that none of them has."""
        used, codes = np.unique(self.codes[cases], return_inverse=True)
        if isinstance(self.entries, Decimals):
            return Column(self.entries[used], codes)
        return Column([self.entries[code] for code in used.tolist()], codes)

    @property
    def has_only_numbers(self) -> bool:
        """Whether no entry is None or a random demand."""
        entries = self.entries
        return isinstance(entries, Decimals) or all(isinstance(e, int | Fraction) for e in entries)

    def mapped(self, function: Callable[[T], U]) -> Column[U]:
        return Column([function(entry) for entry in self.entries], self.codes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cases:
    """The cases' `weights`, and what they change. An entry of None leaves a thing as it is.

    The weights are `durations`, or else probabilities. `demand` is the model's own, or `k`; that
    of a network's sink is among `sinks`. `components` holds the amendments of each name.
    Where the model had no demand until the cases gave it one, it is `many_valued` without them.
    """

    weights: Column[Number]
    durations: bool
    names: Sequence[str] = ()
    demand: Column[Demand | None] | None = None
    sinks: Mapping[str, Column[Demand | None]] = field(default_factory=dict)
    sources: Mapping[str, Column[Number | None]] = field(default_factory=dict)
    components: Mapping[str, Column[Any]] = field(default_factory=dict)
    many_valued: bool = False

    def __len__(self) -> int:
        return len(self.weights.codes)

    def name(self, index: int) -> str:
        """A case's name, or else its number."""
        return (self.names[index] if self.names else "") or str(index + 1)


def column_of(entries: Iterable[Hashable]) -> Column[Any]:
    """A column from each case's entry. Entries are numbered as they first appear."""
    known: dict[Hashable, int] = {}
    codes = np.fromiter((known.setdefault(entry, len(known)) for entry in entries), np.intp)
    return Column(list(known), codes)


def decimal_column(floats: NDArray[np.float64]) -> Column[Number]:
    """A column from each case's finite float."""
    entries, codes = np.unique(floats, return_inverse=True)
    return Column(Decimals(entries), codes)


def constant(entry: T, cases: int) -> Column[T]:
    """A column that says the same of so many cases."""
    return Column([entry], np.zeros(cases, np.intp))


def checked_demand(given: object, what: str | None = None) -> Demand:
    """A number, or a mapping of values and probabilities. With `what`, none may be negative."""

    def amount(value: object) -> Number:
        return exact(value) if what is None else non_negative(value, what)

    if isinstance(given, RandomDemand):
        return given
    if not isinstance(given, Mapping):
        return amount(given)
    if set(given) != {"values", "probabilities"}:
        raise ModelError(
            f"a random demand has values and probabilities, not {shown(list(given))}. "
            "Write { values = [1, 2], probabilities = [0.3, 0.7] }."
        )
    values = [amount(value) for value in exact_list(given["values"], "values")]
    chances = exact_list(given["probabilities"], "probabilities")
    if len(values) != len(chances):
        raise ModelError(
            f"it has {len(values)} values and {len(chances)} probabilities. Give one for each."
        )
    if chances and abs(Fraction(sum(chances) - 1)) > laws.SUM_TOLERANCE:
        raise ModelError(f"probabilities sum to {float(sum(chances)):.12g}, not 1. Correct them.")
    merged: dict[Number, Number] = {}
    for value, chance in sorted(zip(values, laws.fixed(chances).probabilities, strict=True)):
        if chance:
            merged[value] = merged.get(value, 0) + chance
    if len(merged) == 1:
        return next(iter(merged))
    return RandomDemand(tuple(merged), tuple(merged.values()))


def spread_of(demand: Demand) -> RandomDemand:
    """The values that a demand can take, and their probabilities."""
    return demand if isinstance(demand, RandomDemand) else RandomDemand((demand,), (1,))


def largest(demand: Demand) -> Number:
    """The most that a demand can be."""
    return demand.values[-1] if isinstance(demand, RandomDemand) else demand


def largest_in(column: Column[Any]) -> Number:
    """The most that any demand of a column can be."""
    if isinstance(column.entries, Decimals):
        return exact(float(column.entries.floats.max()))
    return max(map(largest, column.entries))


def split_sinks(sinks: object) -> tuple[object, dict[Any, RandomDemand]]:
    """Sinks as written, with each random demand at its largest; and those demands."""
    if not isinstance(sinks, Mapping):
        return sinks, {}
    fixed, random = dict(sinks), {}
    for sink, given in sinks.items():
        if isinstance(given, Mapping):
            with located(f"sinks.{sink}"):
                demand = checked_demand(given, f"the demand of {sink}")
            fixed[sink] = largest(demand)
            if isinstance(demand, RandomDemand):
                random[sink] = demand
    return fixed, random
