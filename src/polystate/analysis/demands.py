"""The reliability at every demand, whatever demand the model has."""

from dataclasses import replace
from itertools import accumulate, count

from polystate.analysis.answer import Answer, Curve, setting
from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError
from polystate.model.model import Model
from polystate.model.numbers import Number, plain
from polystate.model.structures import Delivery


def demand_of(model: Model) -> Number | None:
    """The model's demand, or that of its lone sink."""
    if model.demand is None and model.network and len(model.network.sinks) == 1:
        return next(iter(model.network.sinks.values()))
    return model.demand


def demand_curve(compiled: Compiled, distributions: Distributions, budget: Budget) -> Curve:
    """From the demand that is always met up to the highest that can be.

    An answer holds too for any lower demand above the one before it.
    """
    shared = setting(compiled.model, distributions)
    curve = Curve(
        Answer(
            demand=demand,
            reliability=up,
            unreliability=down,
            distribution={0: down, 1: up},
            mean=up,
            **shared,
        )
        for demand, up, down in _sides(compiled, distributions, budget)
    )
    curve.demand = None if (own := demand_of(compiled.model)) is None else plain(own)
    return curve


def _sides(
    compiled: Compiled, distributions: Distributions, budget: Budget
) -> list[tuple[int | float, float, float]]:
    """Each demand, with the reliability and the unreliability."""
    model, chances = compiled.model, distributions.floats()[:, None]
    if model.two_valued and demand_of(model) is None:
        raise ModelError("the system has no single demand to vary. Plot its distribution instead.")
    if isinstance(model.structure, Delivery):
        # Rounding and the budget leave it no value of its own, so each demand is solved by itself.
        rows: list[tuple[int | float, float, float]] = [(0, 1.0, 0.0)]
        for demand in count(1):
            computation = Compiled(model.with_demand(demand)).computation(budget)
            down, up = computation.evaluate(chances, budget)[:, 0].tolist()
            if not up:
                return rows
            rows.append((demand, up, down))
    if model.demand is not None:
        compiled = Compiled(replace(model, demand=None))
    elif model.network and model.two_valued:
        open_ended = replace(model.network, sinks=dict.fromkeys(model.network.sinks))
        compiled = Compiled(replace(model, structure=open_ended))
    computation = compiled.computation(budget)
    shares = computation.evaluate(chances, budget)[:, 0].tolist()
    above, below = list(accumulate(shares[::-1]))[::-1], [0.0, *accumulate(shares[:-1])]
    return [
        (plain(value), min(up, 1.0), min(down, 1.0))
        for value, up, down in zip(computation.values, above, below, strict=True)
    ]
