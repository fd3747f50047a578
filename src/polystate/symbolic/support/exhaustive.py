"""The decision tree with the fewest true leaves, for small systems.

Every box (a set of states for each component) costs nothing if the function fails throughout it,
one term if it holds throughout, and otherwise as much as its cheapest split in two.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from polystate.engine.budget import Budget
from polystate.logic.axis import members
from polystate.logic.space import Cube, Space
from polystate.symbolic.support.decisions import Decisions

MOST_BOXES = 600_000
_MOST_CLASSES_IN_SUBSETS = 4
_MOST_CLASSES = 16
_TERM = 1 << 24
"""What a term costs beside its literals, which cost 1 each and so only break ties."""


@dataclass(frozen=True)
class _Side:
    """One component: the `classes` of states that the function tells apart, and sets of those."""

    component: int
    classes: list[int]
    sets: list[int]
    splits: list[list[tuple[int, int]]]
    """For each set, the places of the two parts of each split. The last set is the whole."""


def fewest_leaves(decisions: Decisions, space: Space, budget: Budget) -> list[Cube] | None:
    """The true leaves, or None if there are too many boxes."""
    if decisions.root < 2:
        return [0] * decisions.root
    classes = _classes(decisions, space)
    if classes is None:
        return None
    for subsets in (True, False):
        sides = [_side(component, parts, subsets) for component, parts in sorted(classes.items())]
        if prod(len(side.sets) for side in sides) <= MOST_BOXES:
            return _leaves(_costs(decisions, sides, budget), sides, space)
    return None


def _classes(decisions: Decisions, space: Space) -> dict[int, list[int]] | None:
    classes: dict[int, list[int]] = {}
    for component, branches in decisions.nodes[2:]:
        before = classes.get(component, [space.every[component]])
        classes[component] = [a & b for a in before for b, _ in branches if a & b]
        if len(classes[component]) > _MOST_CLASSES or 3 ** len(classes) > MOST_BOXES:
            return None
    return {component: sorted(parts, key=lambda s: s & -s) for component, parts in classes.items()}


def _side(component: int, classes: list[int], subsets: bool) -> _Side:
    """With `subsets`, a few classes split in any way; otherwise only at thresholds."""
    size = len(classes)
    if subsets and size <= _MOST_CLASSES_IN_SUBSETS:
        sets = list(range(1, 1 << size))
    else:
        sets = [(2 << high) - (1 << low) for high in range(size) for low in range(high + 1)]
    sets.sort(key=int.bit_count)
    places = {chosen: place for place, chosen in enumerate(sets)}
    splits = [
        [(places[a], places[s ^ a]) for a in sets if a | s == s and a > s ^ a and s ^ a in places]
        for s in sets
    ]
    return _Side(component, classes, sets, splits)


def _costs(decisions: Decisions, sides: Sequence[_Side], budget: Budget) -> NDArray[np.int64]:
    components = [side.component for side in sides]
    states = product(*([part.bit_length() - 1 for part in side.classes] for side in sides))
    table = np.array([decisions.holds(dict(zip(components, s, strict=True))) for s in states])
    always = ever = table.reshape([len(side.classes) for side in sides])
    term = np.array(_TERM)
    for axis, side in enumerate(sides):
        chosen = [list(members(classes)) for classes in side.sets]
        always = np.stack([always.take(among, axis).all(axis) for among in chosen], axis)
        ever = np.stack([ever.take(among, axis).any(axis) for among in chosen], axis)
        term = np.add.outer(term, [*[1] * (len(chosen) - 1), 0])
    costs = np.where(always, term, ever * 2**60).astype(np.int64)
    while True:
        before = costs.copy()
        for axis, side in enumerate(sides):
            budget.check()
            along = np.moveaxis(costs, axis, 0)
            for whole, splits in enumerate(side.splits):
                for a, b in splits:
                    along[whole] = np.minimum(along[whole], along[a] + along[b])
        if np.array_equal(before, costs):
            return costs


def _leaves(costs: NDArray[np.int64], sides: Sequence[_Side], space: Space) -> list[Cube]:
    leaves, stack = [], [tuple(len(side.sets) - 1 for side in sides)]
    while stack:
        box = stack.pop()
        if not costs[box]:
            continue
        halves = (
            [(*box[:axis], part, *box[axis + 1 :]) for part in reversed(split)]
            for axis, side in enumerate(sides)
            for split in side.splits[box[axis]]
        )
        if best := next((h for h in halves if costs[h[0]] + costs[h[1]] == costs[box]), None):
            stack += best
            continue
        literals = (
            (side.component, sum(side.classes[i] for i in members(side.sets[place])))
            for side, place in zip(sides, box, strict=True)
        )
        leaves.append(space.cube(literals))
    return leaves
