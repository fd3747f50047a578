"""Many answers at once: arrays of probabilities in, arrays out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from polystate.analysis.answer import TimedResult, setting
from polystate.analysis.batches import evaluate_batches, require_memory
from polystate.analysis.cases.mixture import Mixture, mixture_of
from polystate.analysis.cases.totals import scenarios_at_once, totals
from polystate.analysis.distributions import Distributions, distributions_at
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError, located, option, shown
from polystate.model.cases import column_of
from polystate.model.changes.amending import amended_component
from polystate.model.component import Component, with_law
from polystate.model.laws import SUM_TOLERANCE, Law, certain, is_repaired, is_timed
from polystate.model.model import Model
from polystate.model.numbers import Number, exact_list, plain


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenarios(TimedResult):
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
    probabilities: Mapping[str, Any],
    budget: Budget,
    *,
    time: object = None,
    client: Any = None,
) -> Scenarios:
    """The answer in each scenario. What is not named stays as it is; what is, no case changes."""
    model = compiled.model
    if not hasattr(probabilities, "items") or not len(probabilities):
        raise ModelError("there are no scenarios. Give {name: array} for the components that vary.")
    components, varying, count = list(model.components), {}, None
    # A member's own array counts before its group's.
    for name, given in sorted(probabilities.items(), key=lambda item: item[0] in model.indices):
        members = model.members(name)
        with located(f"components.{name}"):
            if model.served.intersection(members):
                raise ModelError(
                    "it shares a crew, so it cannot vary by itself. "
                    f"Solve each scenario through {option('amended()')}."
                )
            old = [model.components[index] for index in members]
            law, table = _varied(old, given, time, budget)
            if len(table) != (count := len(table) if count is None else count):
                raise ModelError(
                    f"it has {len(table):,} scenarios, but another has {count:,}. Give all the "
                    "same number."
                )
        for index, member in zip(members, old, strict=True):
            components[index], varying[member.name] = with_law(member, law), table
    model = replace(model, components=tuple(components), given=model.given | set(varying))
    mixture = mixture_of(replace(compiled, model=model), budget, time=time)
    now = mixture.distributions(budget)
    steady = now.floats()[:, None]
    places = zip(mixture.starts.tolist(), mixture.components, strict=False)
    arrays = [(start, varying[c.name]) for start, c in places if c.name in varying]

    def batch(some: slice) -> Floats:
        columns = np.repeat(steady, some.stop - some.start, axis=1)
        for start, array in arrays:
            rows = _rows(array[some])
            columns[start : start + len(rows)] = rows
        return columns

    values, table = scenario_table(mixture, count or 0, batch, budget, client)
    return scenarios_of(values, table, now, model)


def _varied(
    members: Sequence[Component], given: Any, time: object, budget: Budget
) -> tuple[Law, Floats]:
    """A law of the kind that the scenarios have, and their probabilities."""
    first = members[0]
    if not isinstance(given, Mapping):
        return certain(0, len(first.values)), _checked(given, len(first.values))
    if any(member.law != first.law for member in members):
        raise ModelError("its members have different laws. Vary each by its own name.")
    columns = [exact_list(numbers, str(key)) for key, numbers in given.items()]
    if len(set(map(len, columns))) != 1 or not columns[0]:
        raise ModelError('give each key a number for each scenario, as in {"mtbf": [500, 800]}.')
    distinct, made = column_of(zip(*columns, strict=True)), []
    for numbers in distinct.entries:
        budget.check()
        made.append(amended_component(first, dict(zip(given, numbers, strict=True))))
        if made[-1].values != first.values:
            raise ModelError(f"scenarios keep its values. Change those with {option('amended()')}.")
    when = time if any(is_timed(component.law) for component in made) else None
    table = distributions_at(made, when, budget).floats().reshape(len(made), -1)
    return next((c.law for c in made if is_repaired(c.law)), made[0].law), table[distinct.codes]


def scenario_table(
    mixture: Mixture, count: int, batch: Callable[[slice], Floats], budget: Budget, client: Any
) -> tuple[Sequence[Number], Floats]:
    """The system's values, and the probability of each (a row) in each scenario (a column).

    `batch` gives the probabilities of the mixture's components, for a range of scenarios.
    """
    if not mixture.model.varies and not mixture.model.crews:
        return evaluate_batches(mixture.groups[0].compiled, count, batch, budget, client)
    width, tables = scenarios_at_once(mixture), []
    for first in range(0, max(count, 1), width):
        some = slice(first, min(first + width, count))
        found = totals(mixture, batch(some), budget, client=client)
        require_memory(count, 16 * (len(found.values) + 1), budget)
        tables.append(found.table())
    return found.values, np.hstack(tables)


def scenarios_of(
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
