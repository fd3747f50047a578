"""Every component's measures, from the system given each of its states."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import isnan

import numpy as np

from polystate.analysis.answer import setting
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.importance import ComponentImportance, GroupImportance, Importance
from polystate.analysis.importance.conditionals import all_columns, conditionals, rise, value_range
from polystate.analysis.importance.groups import group_gains, without_failures
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError, notify
from polystate.model.model import Model
from polystate.model.numbers import plain

_RANKED_BITS = 40
_MOST_GROUPS = 2000
"""Each costs one more solve."""


def importance(
    compiled: Compiled, time: object, budget: Budget, *, fussell_vesely: bool = False
) -> Importance:
    """All but Fussell-Vesely come from one backward pass for each batch of cases."""
    model = compiled.model
    if not model.components:
        raise ModelError("the system has no components to rank. Add some.")
    mixture = mixture_of(compiled, budget, time=time)
    now, span = mixture.distributions(budget), value_range(mixture, budget)
    served = model.served
    groups = _groups(model)
    free = [name for name in groups if served.isdisjoint(model.members(name))]
    given, parts, gains = np.zeros((3, 1, 1))
    for columns in all_columns(mixture, now, span, budget):
        found = conditionals(model, columns, budget)
        given, parts = given + found.given, parts + found.parts
        gains = gains + group_gains(free, columns, budget)
    most = float(span[1] - span[0])
    given[:, :2], parts[:, 1:] = np.minimum(given[:, :2], most), np.minimum(parts[:, 1:], most)
    mean, risk = standing = parts[0, 1:3].copy()

    def in_care(entry: str) -> tuple[float, float]:
        sides = without_failures(compiled, entry, time, span, budget)
        return rise(standing[None], sides[None])[0, 0], sides[1]

    for index in served:
        parts[index, 3] = np.nan
        parts[index, [0, 4]] = in_care(model.components[index].name)
    rows = _rows(model, given, parts, float(span[0]))
    for index in served:
        rows[index] = replace(
            rows[index], conditional=None, birnbaum=None, conditional_unreliability=None
        )
    if fussell_vesely:
        from polystate.analysis.importance.fussell_vesely import fussell_vesely as shares_of

        if shares := shares_of(compiled, time, risk, budget):
            rows = [replace(row, fussell_vesely=x) for row, x in zip(rows, shares, strict=True)]
    together = dict(zip(free, gains.tolist(), strict=True))
    together |= {name: in_care(name) for name in groups if name not in together}
    return Importance(
        components={model.components[i].name: rows[i] for i in ranking(parts[:, 0])},
        groups=_ranked_groups(model, together, risk),
        **setting(model, now),
        reliability=float(mean) if model.two_valued else None,
        unreliability=float(risk) if model.two_valued else None,
        mean=float(span[0] + mean),
    )


def ranking(improvement: Floats) -> list[int]:
    """The greatest first. Those that differ only by rounding keep their order."""
    order = np.argsort(-improvement, kind="stable")
    ranked = improvement[order]
    is_lower = ranked[:-1] - ranked[1:] > 2.0**-_RANKED_BITS * abs(ranked[:-1])
    places: list[int] = order[np.lexsort((order, np.cumsum([0, *is_lower.tolist()])))].tolist()
    return places


def _groups(model: Model) -> list[str]:
    if len(groups := list(model.groups or ())) > _MOST_GROUPS:
        notify(f"there are more than {_MOST_GROUPS:,} groups, so only their members are ranked.")
        return []
    return groups


def _rows(model: Model, given: Floats, parts: Floats, origin: float) -> list[ComponentImportance]:
    bounds = list(pairwise(accumulate(model.arities, initial=0)))

    def split(column: Floats, skipped: int = 0) -> list[tuple[float, ...] | None]:
        flat = tuple(column.tolist())
        return [
            None if isnan(flat[first]) else flat[first + skipped : end] for first, end in bounds
        ]

    improvement, _, risk, at_worst, at_best = parts.T
    columns: list[Sequence[object]] = [
        [tuple(map(plain, component.values)) for component in model.components],
        improvement.tolist(),
        split(origin + given[:, 0]),
        split(given[:, 2], 1),
        split(given[:, 3], 1),
    ]
    if model.two_valued:
        # Each component's own sum for U makes a ratio exactly 1 where it is 1 by structure.
        risk = np.where(improvement == 0, at_best, risk)
        criticality, rrw = _reductions(improvement, risk, at_best)
        columns += [split(given[:, 1]), criticality, _ratio(at_worst, risk), rrw]
    return [ComponentImportance(*row) for row in zip(*columns, strict=True)]


def _ranked_groups(
    model: Model, gains: dict[str, Sequence[float]], risk: float
) -> dict[str, GroupImportance]:
    if not gains or not model.groups:
        return {}
    names, (improvement, left) = list(gains), np.array(list(gains.values())).T
    risks = np.where(improvement == 0, left, risk)
    ratios = _reductions(improvement, risks, left) if model.two_valued else ()
    return {
        names[i]: GroupImportance(
            model.groups[names[i]], float(improvement[i]), *(r[i] for r in ratios)
        )
        for i in ranking(improvement)
    }


def _reductions(improvement: Floats, risk: Floats, left: Floats) -> tuple[list[float | None], ...]:
    """Criticality and risk reduction worth."""
    return _ratio(np.where(left == 0, risk, improvement), risk), _ratio(risk, left)


def _ratio(above: Floats, below: Floats) -> list[float | None]:
    with np.errstate(all="ignore"):
        return [None if isnan(ratio) else ratio for ratio in (above / below).tolist()]
