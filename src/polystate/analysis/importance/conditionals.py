"""The system given each state of each component, summed over the cases.

Each expectation is taken twice: as a gain above the system's least value, and as a loss below its
greatest. Nothing is subtracted in either, so a difference is taken from the side that keeps its
digits. For a two-valued system the two are the reliability and the unreliability.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from polystate.analysis.cases.mixture import Mixture
from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.stage import Floats
from polystate.errors import ModelError
from polystate.model.cases import Indices
from polystate.model.model import Model
from polystate.model.numbers import Number

NOISE = 2.0**-49
"""A difference below this share of its two terms is their rounding error."""


class CaseColumns(NamedTuple):
    """Cases of one model, each twice: its `weights` are the outcomes' gains, then their losses."""

    model: Model
    computation: Computation
    probabilities: Floats
    weights: Floats

    def expectations(self, probabilities: Floats, budget: Budget) -> Floats:
        """The gain and the loss of all these cases together, under some probabilities."""
        outcomes = self.computation.evaluate(probabilities[:, ::2], budget)
        sides: Floats = both_sides(np.repeat(outcomes, 2, axis=1) * self.weights).sum(axis=0)
        return sides


@dataclass(frozen=True)
class Conditionals:
    """Sums over the cases. The model's states stand end to end, and each has a row.

    A state's row is NaN if the cases differ in how many states its component has.
    """

    given: Floats
    """For each state: the gain, the loss, the rise to it, and that with all states alike."""
    parts: Floats
    """For each component: its improvement, the gain, and the loss: as it is, at worst, at best."""


def value_range(mixture: Mixture, budget: Budget) -> tuple[Number, Number]:
    """The least and the greatest value in any case."""
    if mixture.model.two_valued:
        return 0, 1
    values = [group.compiled.computation(budget).values for group in mixture.groups]
    return min(some[0] for some in values), max(some[-1] for some in values)


def all_columns(
    mixture: Mixture, now: Distributions, span: tuple[Number, Number], budget: Budget
) -> Iterator[CaseColumns]:
    """Every case, a batch at a time."""
    for group, batch in mixture.batches(now, budget):
        computation = group.compiled.computation(budget)
        gains, losses = batch.met, batch.missed
        if gains is None or losses is None:
            gains = np.outer([float(v - span[0]) for v in computation.values], batch.weights)
            losses = np.outer([float(span[1] - v) for v in computation.values], batch.weights)
        weights = np.stack([gains, losses], axis=2).reshape(len(gains), -1)
        twice = np.repeat(batch.probabilities, 2, axis=1)
        yield CaseColumns(group.compiled.model, computation, twice, weights)


def conditionals(model: Model, columns: CaseColumns, budget: Budget) -> Conditionals:
    """For the components of `model`, from one backward pass over these cases."""
    arities = np.array(columns.model.arities)
    best = np.cumsum(arities) - 1
    worst = best - arities + 1
    uniform = np.repeat(1 / arities, arities)[:, None]
    own, common = columns.computation.conditional_parts(
        np.hstack([columns.probabilities, uniform, uniform]),
        np.hstack([columns.weights, both_sides(columns.weights)]),
        budget,
        paired=True,
    )
    rises = np.vstack([0 * own[:1, ::2], rise(own[:-1], own[1:])])
    rises[worst] = 0
    own, whole = own[:, :-2], (own + common)[:, :-2]
    sides = both_sides(whole)
    to_best = columns.probabilities[:, ::2] * rise(own, np.repeat(own[best], arities, axis=0))
    improvement = np.add.reduceat(to_best.sum(axis=1), worst)
    standing = np.add.reduceat(both_sides(columns.probabilities * whole), worst)
    found = Conditionals(
        np.column_stack([sides, rises[:, :-1].sum(axis=1), rises[:, -1]]),
        np.column_stack([improvement, standing, sides[worst, 1], sides[best, 1]]),
    )
    return found if columns.model is model else _matched(model, columns.model, found, worst)


def both_sides(columns: Floats) -> Floats:
    """Of pairs of columns: the sum of the first of each, and that of the second."""
    sums: Floats = columns.reshape(len(columns), -1, 2).sum(axis=1)
    return sums


def rise(low: Floats, high: Floats) -> Floats:
    """For each pair of columns (gain, loss): the change, from the side with the smaller terms."""
    change, size = high - low, np.maximum(low, high)
    change[abs(change) <= NOISE * size] = 0
    return np.where(size[:, ::2] <= size[:, 1::2], change[:, ::2], 0 - change[:, 1::2])


def _matched(model: Model, other: Model, found: Conditionals, starts: Indices) -> Conditionals:
    """The rows for a model's components, from those of the model that some cases make of it."""
    for name in (
        *(model.indices.keys() & (other.groups or {})),
        *(other.indices.keys() & (model.groups or {})),
    ):
        raise ModelError(
            "it is a group of independent units in some cases and not in others, so it cannot be "
            "ranked. Give it its count, running or crews in the model too.",
            f"components.{name}",
        )
    gain, loss = found.parts[0, 1:3]
    given = np.vstack([found.given, [gain, loss, 0, 0], [np.nan] * 4])
    parts = np.vstack([found.parts, [0, gain, loss, loss, loss]])
    without_effect, unknown = len(found.given), len(found.given) + 1
    places = [other.indices.get(name, -1) for name in model.indices]
    rows: list[int] = []
    for place, arity in zip(places, model.arities, strict=True):
        if place >= 0 and other.arities[place] == arity:
            rows += range(starts[place], starts[place] + arity)
        else:
            rows += [without_effect if place < 0 or other.arities[place] == 1 else unknown] * arity
    return Conditionals(given[rows], parts[places])
