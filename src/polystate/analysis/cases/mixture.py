"""A model as weighted groups of cases. Every question that is linear in the probabilities is the
sum of its answers over the groups, and a model without cases is one group of one case.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from polystate.analysis.batches import require_memory
from polystate.analysis.cases.distinct import (
    DistinctCases,
    Numbers,
    as_numbers,
    distinct_cases,
)
from polystate.analysis.cases.groups import Batch, CaseGroup, group_of
from polystate.analysis.cases.pool import Amended, Pool, applied
from polystate.analysis.cases.sharing import Rows, SharedModel, all_rows, shared
from polystate.analysis.distributions import Distributions, checked_time, distributions_at
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.computation import Computation
from polystate.engine.stage import Floats
from polystate.errors import ModelError, option
from polystate.model.cases import Column, Indices
from polystate.model.component import Component
from polystate.model.model import Model
from polystate.model.structures import Delivery, Network

if TYPE_CHECKING:
    from polystate.analysis.time.crews import CrewStates


@dataclass(frozen=True, eq=False)
class Mixture:
    """The `groups` of a `model`'s distinct `cases`, and `components` with every law that they use.

    `crews` has the joint states of what repair crews serve at one `time`, beside their model.
    """

    model: Model
    cases: DistinctCases
    components: tuple[Component, ...]
    groups: Sequence[CaseGroup]
    time: object = None
    crews: Sequence[tuple[Model, "CrewStates"]] = ()

    @cached_property
    def starts(self) -> Indices:
        """Where the probabilities of each of the components begin, when all stand end to end."""
        return np.cumsum([0, *(len(component.values) for component in self.components)])

    def distributions(self, budget: Budget) -> Distributions:
        """The probabilities of the components, at the mixture's time."""
        found = distributions_at(self.components, self.time, budget)
        is_rational = all(states.rational for _, states in self.crews)
        return found if is_rational else replace(found, rational=False)

    def joint(self, *, exact: bool = False) -> Numbers:
        """The probabilities of the crews' joint states, end to end, as one scenario."""
        chances = (chance for _, states in self.crews for chance in states.probabilities)
        return as_numbers(chances, exact=exact)[:, None]

    def batches(self, now: Distributions, budget: Budget) -> Iterator[tuple[CaseGroup, Batch]]:
        """Every column of every group, with weights that add up to 1."""
        chances = now.floats()
        for group, weights in self.weighted():
            yield from group.batches(self.starts, chances, weights, budget)

    def weighted(self) -> Iterator[tuple[CaseGroup, Floats]]:
        """Each group, with the probability of each of its rows."""
        weights, joint = self.cases.weights(), self.joint()
        for group in self.groups:
            yield group, weights[group.cases] * group.shares_in(joint)[:, 0]


def mixture_of(
    compiled: Compiled,
    budget: Budget,
    *,
    time: object = None,
    shortfall: bool = False,
    apart: bool = False,
    exact: bool = False,
    sound: str | None = None,
) -> Mixture:
    """The fewest groups that hold a model's cases, random demands and repair crews.

    With `shortfall`, the groups' figures include it. If `apart`, each demand makes a two-valued
    group of its own. If `exact`, all can give fractions. `sound` names something in a crew's care
    that never fails, whatever else a case changes in it.
    """
    model, pool, cases = compiled.model, Pool(), distinct_cases(compiled.model)
    if shortfall and not cases.demands:
        cure = "Leave out" if model.two_valued else f"Give a {option('demand')}, or leave out"
        raise ModelError(
            f"the system has no demand, so nothing falls short. {cure} {option('shortfall', True)}."
        )
    bare = replace(model, cases=None, random_demands={}) if model.varies else model
    changes = [applied(bare, column, budget) for column in cases.amendments]
    groups: list[CaseGroup] = []
    crews: list[tuple[Model, CrewStates]] = []
    by_cuts = cases.demands and not (apart or exact) and _may_be_areas(model, changes)
    waiting = [] if by_cuts else [all_rows(cases)]
    if by_cuts:
        from polystate.analysis.cases.areas.group import area_group

        of_few_shapes = [change for change in changes if not change.has_many_shapes]
        for rows in _by_shape(all_rows(cases), of_few_shapes, budget):
            shaped = _amended(bare, of_few_shapes, int(rows.cases[0]))
            if areas := area_group(shaped, rows, changes, pool, budget, shortfall=shortfall):
                groups.append(areas)
            else:
                waiting.append(rows)
    for rows in (part for whole in waiting for part in _by_shape(whole, changes, budget)):
        shaped = _amended(bare, changes, int(rows.cases[0]))
        some = [
            group_of(_compiled(compiled, found), found, changes, pool)[0]
            for found in shared(shaped, rows, budget, shortfall=shortfall, apart=apart)
        ]
        if shaped.crews:
            from polystate.analysis.time.crews import crew_states
            from polystate.model.changes.amending import never_failing

            when = None if time is None else checked_time(time)
            is_there = sound in shaped.indices or sound in (shaped.groups or ())
            spared = shaped.members(sound) if sound and is_there else []
            states = crew_states(never_failing(shaped, spared), when, budget, exact=exact)
            first = sum(len(earlier.probabilities) for _, earlier in crews)
            some = [_with_crews(group, states, spared, first, pool, budget) for group in some]
            crews.append((shaped, states))
        groups += some
    return Mixture(model, cases, pool.components, groups, time, crews)


def _may_be_areas(model: Model, changes: Sequence[Amended]) -> bool:
    if model.crews:
        return False
    if any(change.has_many_shapes for change in changes):
        return True
    flow = model.structure
    return isinstance(flow, Network) and (model.cases is not None or bool(flow.expressions))


def _by_shape(rows: Rows, changes: Sequence[Amended], budget: Budget) -> Iterator[Rows]:
    return rows.parted([change.shapes[rows.cases] for change in changes], budget)


def _amended(model: Model, changes: Sequence[Amended], case: int) -> Model:
    amendments = {n: what for change in changes for n, what in change.amendments[case].items()}
    if not amendments:
        return model
    from polystate.model.changes.amending import amended

    return amended(model, amendments)


def _compiled(original: Compiled, found: SharedModel) -> Compiled:
    """What the system has built serves every group that leaves its structure as it is."""
    model, own = found.model, original.model
    if found.demands is not None and isinstance(model.structure, Delivery):
        return _Delivered(model)
    if model is own:
        return original
    if model.structure is own.structure and model.demand == own.demand:
        return replace(original, model=model)
    return Compiled(model)


class _Delivered(Compiled):
    """A delivery network whose value is the most that it delivers."""

    def computation(self, budget: Budget) -> Computation:
        from polystate.engine.delivery.most import most_delivered

        if "kept" not in self.__dict__:
            self.__dict__["kept"] = most_delivered(self.model, budget)
        kept: Computation = self.__dict__["kept"]
        return kept

    def __reduce__(self) -> tuple[Any, ...]:
        return _Delivered, (self.model,)


def _with_crews(
    group: CaseGroup, crews: "CrewStates", spared: list[int], first: int, pool: Pool, budget: Budget
) -> CaseGroup:
    """Given the joint state of what crews repair, the components are independent again."""
    count, arities = len(crews.probabilities), group.compiled.model.arities
    require_memory(count * len(group.cases), 200, budget, "cases and states of the crews")
    state, row = np.divmod(np.arange(count * len(group.cases)), len(group.cases))
    varying = {component: np.tile(places, count) for component, places in group.varying.items()}
    for component, states in zip(crews.components, crews.states.T, strict=True):
        arity = arities[component]
        certain = Column([pool.certain(arity, known) for known in range(arity)], states)
        varying[component] = np.repeat(pool.places(certain), group.width)
    for component in spared:
        best = pool.add([pool.certain(arities[component], arities[component] - 1)])[0]
        varying[component] = np.full(count * group.width, best)
    return replace(
        group,
        varying=varying,
        cases=group.cases[row],
        shares=group.shares[row],
        joint=first + state,
        interchangeable=crews.interchangeable,
        columns=state * group.width + group.columns[row],
        demands=group.demands and Column(group.demands.entries, group.demands.codes[row]),
    )
