"""Many answers at once: arrays of probabilities in, arrays out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from polystate.analysis.answer import Timed, setting
from polystate.analysis.batches import evaluate_batches
from polystate.analysis.distributions import Distributions, distributions_at
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError, located, shown
from polystate.model.laws import SUM_TOLERANCE
from polystate.model.model import Model
from polystate.model.numbers import Number, plain


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenarios(Timed):
    """The figures of an `Answer`, each an array with one entry for each scenario.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
    >>> ps.System(a & b).scenarios({"a": [0.5, 1.0]}).reliability
    array([0.25, 0.5 ])
    """

    view = "scenarios"

    reliability: Floats | None
    unreliability: Floats | None
    distribution: Mapping[int | float, Floats]
    mean: Floats

    def __len__(self) -> int:
        return len(self.mean)


def scenarios(
    compiled: Compiled,
    probabilities: Mapping[str, ArrayLike],
    budget: Budget,
    *,
    time: object = None,
    client: Any = None,
) -> Scenarios:
    """The answer in each scenario. Components that are not named keep their own probabilities."""
    model = compiled.model
    if not hasattr(probabilities, "items") or not len(probabilities):
        raise ModelError("there are no scenarios. Give {name: array} for the components that vary.")
    varying: dict[int, Floats] = {}
    # A member's own array counts before its group's.
    for name, array in sorted(probabilities.items(), key=lambda item: item[0] in model.indices):
        members = model.members(name)
        with located(f"components.{name}"):
            table = _checked(array, model.arities[members[0]])
            count = len(next(iter(varying.values()), table))
            if len(table) != count:
                raise ModelError(
                    f"it has {len(table):,} scenarios, but another has {count:,}. Give all the "
                    "same number."
                )
        varying |= dict.fromkeys(members, table)

    others = [c for index, c in enumerate(model.components) if index not in varying]
    now = distributions_at(others, time, budget)
    steady = np.zeros(sum(model.arities))
    steady[np.repeat([i not in varying for i in range(len(model.arities))], model.arities)] = (
        now.floats()
    )
    starts = [0, *accumulate(model.arities)]

    def batch(some: slice) -> Floats:
        columns = np.repeat(steady[:, None], some.stop - some.start, axis=1)
        for index, array in varying.items():
            columns[starts[index] : starts[index + 1]] = _rows(array[some])
        return columns

    values, table = evaluate_batches(compiled, count, batch, budget, client)
    return gathered(values, table, now, model)


def gathered(
    values: Sequence[Number], table: Floats, now: Distributions, model: Model
) -> Scenarios:
    """From the probability of each value (a row) in each scenario (a column)."""
    distribution: dict[int | float, Floats] = {}
    mean = np.zeros(table.shape[1])
    for value, row in zip(map(plain, values), table, strict=True):
        # Two exact values may round to one float.
        distribution[value] = distribution[value] + row if value in distribution else row
        mean += float(value) * row
    return Scenarios(
        **setting(model, now),
        reliability=distribution[1] if model.two_valued else None,
        unreliability=distribution[0] if model.two_valued else None,
        distribution=distribution,
        mean=mean,
    )


def _checked(array: ArrayLike, arity: int) -> Floats:
    try:
        given = np.asarray(array)
        if given.dtype.kind == "c":
            raise TypeError
        table = given.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise ModelError(
            f"{shown(array)} is no array of probabilities. Give numbers, in rows of one length."
        ) from None
    if table.shape[1:] != (arity,) and (table.ndim, arity) != (1, 2):
        also = ", or one probability that it works" if arity == 2 else ""
        raise ModelError(
            f"the array has shape {table.shape}. Give a row of {arity} probabilities for each "
            f"scenario{also}."
        )
    most = 1 + (table.ndim - 1) * float(SUM_TOLERANCE)
    if not (table.min(initial=0) >= 0 and table.max(initial=0) <= most):
        place = tuple(np.argwhere(~((table >= 0) & (table <= most)))[0])
        raise ModelError(
            f"{table[place]:g} in scenario {place[0]} is not a probability. Give a number from "
            "0 to 1."
        )
    if table.ndim == 2:
        totals = table @ np.ones(arity)
        if (is_off := abs(totals - 1) > float(SUM_TOLERANCE)).any():
            raise ModelError(
                f"the probabilities of scenario {is_off.argmax()} sum to "
                f"{totals[is_off.argmax()]:.12g}, not 1. Correct them."
            )
    return table


def _rows(table: Floats) -> Floats:
    if table.ndim == 1:
        return np.array([1 - table, table])
    rows = np.ascontiguousarray(table.T)
    scaled: Floats = rows / rows.sum(axis=0)
    return scaled
