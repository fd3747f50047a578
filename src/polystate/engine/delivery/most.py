"""The most that a delivery network delivers in all, each sink taking at most its demand.

It falls short by at most s just when it succeeds with a free supply of s that can go straight to
any sink. So that supply is one more component, and one structure serves for every s.
"""

from dataclasses import dataclass, replace

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.computation import Computation
from polystate.engine.delivery.builder import delivery_stage
from polystate.engine.delivery.lossless import as_maximum_flow
from polystate.engine.delivery.planner import delivery_planner
from polystate.engine.diagram import Diagram
from polystate.engine.plain import plain
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.expression import Constant
from polystate.model.model import Model
from polystate.model.numbers import Number, whole
from polystate.model.structures import Arc, Delivery, Network

_MOST_SHORTFALLS = 2**16 - 1
# No file can put this in a name.
_ALL_SINKS = "\0all sinks"


def most_delivered(model: Model, budget: Budget) -> Computation:
    """Stages whose value is the total that reaches the sinks. Some values may be impossible."""
    lowered = plain(model, budget)
    return lowered.lifted(_of_plain(lowered.model, budget), budget)


def _of_plain(model: Model, budget: Budget) -> Computation:
    delivery = model.structure
    assert isinstance(delivery, Delivery)
    demands = [demand for demand in delivery.network.sinks.values() if demand]
    if not demands:
        return Computation(model.arities, (Diagram.from_layers((), (), 1, budget, 0),), (0,))
    # A flow would split a unit between two sinks that each want a part of one.
    if not any(demand % 1 for demand in demands) and (flow := as_maximum_flow(model, delivery)):
        assert flow.network is not None
        return Compiled(replace(flow, structure=_to_one_sink(flow.network))).computation(budget)
    shortfalls = _shortfalls(demands)
    planner = delivery_planner(model, delivery, budget, shortfalls)
    supplied = Computation(planner.arities, (delivery_stage(planner, delivery, budget),), (0, 1))
    totals = tuple(whole(sum(demands) - shortfall) for shortfall in reversed(shortfalls))
    return Computation(model.arities, (_Delivered(supplied),), totals)


def _to_one_sink(network: Network) -> Network:
    arcs = [
        Arc(f"{sink}{_ALL_SINKS}", sink, _ALL_SINKS, Constant((), demand), directed=True)
        for sink, demand in network.sinks.items()
        if demand
    ]
    return replace(network, arcs=(*network.arcs, *arcs), sinks={_ALL_SINKS: None})


def _shortfalls(demands: list[Number]) -> list[Number]:
    """The amounts, rising, by which whole units can fall short of some demands in all.

    >>> [float(amount) for amount in _shortfalls([1, 1.5])]
    [0.0, 0.5, 1.0, 1.5, 2.5]
    """
    # Runs of amounts a unit apart, by their first. A part of a unit is the first to be missed.
    lengths: dict[Number, int] = {0: 1 + sum(int(d) for d in demands if d % 1 == 0)}
    for demand in demands:
        if part := demand % 1:
            for first, length in list(lengths.items()):
                lengths[first + part] = max(lengths.get(first + part, 0), length + int(demand))
        if sum(lengths.values()) > _MOST_SHORTFALLS:
            raise LimitError(
                f"the limit of {_MOST_SHORTFALLS:,} amounts that may be delivered was reached",
                cure="Count the goods in larger units, and give whole demands.",
            )
    return sorted({first + units for first, length in lengths.items() for units in range(length)})


@dataclass(frozen=True, eq=False)
class _Delivered:
    """The least state of the free supply with which `supplied` succeeds, counted from the top.

    The supply is the last component of `supplied`, and its top state always serves.
    """

    supplied: Computation

    @property
    def variables(self) -> tuple[int, ...]:
        return tuple(range(len(self.supplied.arities) - 1))

    @property
    def outcomes(self) -> int:
        return self.supplied.arities[-1]

    def evaluate(self, probabilities: Floats, budget: Budget) -> Floats:
        result = np.empty((self.outcomes, probabilities.shape[1]))
        for scenario, column in enumerate(probabilities.T):
            chances = np.concatenate([column, np.full(self.outcomes, 1 / self.outcomes)])
            fails, succeeds = (
                self.supplied.conditionals(chances, side, budget)[-self.outcomes :]
                for side in np.eye(2)
            )
            # The difference of the smaller pair keeps more digits.
            gains = np.where(succeeds[1:] < fails[:-1], np.diff(succeeds), -np.diff(fails))
            result[::-1, scenario] = succeeds[0], *gains.clip(0)
        return result

    def conditionals(self, probabilities: Floats, weights: Floats, budget: Budget) -> Floats:
        diagram = self.diagram(budget)
        levels = self.supplied.rows_of(diagram.variables)
        given = np.empty_like(probabilities)
        given[levels] = diagram.conditionals(probabilities[levels], weights, budget)
        return given

    def diagram(self, budget: Budget) -> Diagram:
        diagram = self.supplied.stages[0].diagram(budget)
        place = diagram.variables.index(len(self.variables))
        order = diagram.variables[:place] + diagram.variables[place + 1 :]
        arities = [self.supplied.arities[variable] for variable in order]
        store = _kernel.Store(arities, budget)
        states = [store.variable(level, range(arity)) for level, arity in enumerate(arities)]
        result = store.constant(0)
        for outcome in range(1, self.outcomes):
            supply = store.constant(self.outcomes - 1 - outcome)
            reached = store.substitute(diagram.core, [*states[:place], supply, *states[place:]])
            result = store.choose(reached, store.constant(outcome), result)
        return Diagram(order, store.freeze(result, self.outcomes))
