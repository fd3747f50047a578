"""Finding independent parts and common factors in a sum of products."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import combinations
from math import prod
from operator import or_
from typing import TypeAlias

from polystate.logic.axis import members
from polystate.logic.space import Cube, Space

Sum: TypeAlias = tuple[Cube, ...]

_MOST_LITERALS_PAIRED = 600
_MOST_TERMS_PAIRED = 64


def in_parallel(space: Space, terms: Sum) -> list[Sum]:
    """Sums that share no component, and whose OR is the given one."""
    supports = list(map(space.support, terms))
    groups = _linked(supports)
    group_of = {bit: place for place, group in enumerate(groups) for bit in members(group)}
    sums: dict[int, list[Cube]] = {}
    for term, support in zip(terms, supports, strict=True):
        sums.setdefault(group_of[support.bit_length() - 1], []).append(term)
    return [tuple(part) for part in sums.values()]


def in_series(space: Space, terms: Sum) -> list[Sum]:
    """Sums that share no component, and that multiply out to the given terms.

    Among the terms of such a product, literals of different factors occur independently.
    """
    users = _users(space, terms)
    common = sum(literal for literal, among in users.items() if among.bit_count() == len(terms))
    if common:
        return [(common,), tuple(term ^ common for term in terms)]
    if len(users) > _MOST_LITERALS_PAIRED:
        return [terms]
    links = [space.support(literal) for literal in users]
    for (a, with_a), (b, with_b) in combinations(users.items(), 2):
        if (with_a & with_b).bit_count() * len(terms) != with_a.bit_count() * with_b.bit_count():
            links.append(space.support(a | b))
    fields = [_fields(space, group) for group in _linked(links)]
    factors = [tuple(dict.fromkeys(term & mask for term in terms)) for mask in fields]
    return factors if prod(map(len, factors)) == len(terms) else [terms]


def best_composite(space: Space, terms: Sum, pause: Callable[[], None]) -> tuple[Sum, Sum]:
    """Two sums that multiply out to some of the terms, and save the most literals in doing so.

    Where no terms share a literal, that is true and the first term.
    """
    users = _users(space, terms)
    seeds = dict.fromkeys(users.values())
    if len(terms) <= _MOST_TERMS_PAIRED:
        seeds |= dict.fromkeys(a & b for a, b in combinations(users.values(), 2))
    known, most = set(terms), 0
    best: tuple[Sum, Sum] = (0,), terms[:1]
    for seed in seeds:
        pause()
        if seed.bit_count() < 2:
            continue
        shared = sum(literal for literal, among in users.items() if among & seed == seed)
        kernel = tuple(terms[place] ^ shared for place in members(seed))
        fields = _fields(space, space.support(reduce(or_, kernel)))
        candidates = (term & ~fields for term in terms if term & fields == kernel[0])
        cofactors = tuple(c for c in candidates if all(c | rest in known for rest in kernel))
        saved = sum(map(space.length, kernel)) * (len(cofactors) - 1)
        saved += sum(map(space.length, cofactors)) * (len(kernel) - 1)
        if saved > most:
            best, most = (cofactors, kernel), saved
    return best


def _users(space: Space, terms: Sequence[Cube]) -> dict[Cube, int]:
    """For each literal, the set of the terms that have it."""
    users = defaultdict[tuple[int, int], bytearray](lambda: bytearray(len(terms) // 8 + 1))
    for place, term in enumerate(terms):
        for literal in space.literals(term):
            users[literal][place // 8] |= 1 << place % 8
    return {space.cube([x]): int.from_bytes(users[x], "little") for x in sorted(users)}


def _linked(supports: Iterable[int]) -> list[int]:
    """The unions of the supports that are joined by shared components."""
    groups: list[int] = []
    seen = 0
    for support in supports:
        if support & seen:
            support = reduce(or_, (group for group in groups if group & support), support)
            groups = [group for group in groups if not group & support]
        groups.append(support)
        seen |= support
    return sorted(groups, key=lambda group: group & -group)


def _fields(space: Space, support: int) -> int:
    """All the bits of the components in a support."""
    return space.cube((component, 0) for component, _ in space.literals(support >> 1))
