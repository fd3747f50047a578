"""The answer at each of many demands, whatever demand the model and its cases have."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np

from polystate.analysis.answer import Answer, Curve
from polystate.analysis.batches import require_memory
from polystate.analysis.cases.distinct import duration_of
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.cases.sharing import open_ended
from polystate.analysis.cases.thresholds import KEYS, Thresholds
from polystate.analysis.cases.totals import totals
from polystate.analysis.solve import answer_of_figures, chances_of, solve
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, located, shown
from polystate.model import numbers
from polystate.model.cases import Column
from polystate.model.model import Model
from polystate.model.numbers import Number, is_list, non_negative, plain
from polystate.model.structures import Delivery

_BYTES_FOR_AN_ANSWER = 2000


def demand_curve(
    compiled: Compiled,
    demands: Iterable[object] | None,
    time: object,
    budget: Budget,
    *,
    exact: bool = False,
    shortfall: bool = False,
) -> Curve:
    """At the demands given, or else from the one that is always met to the highest that can be.

    In the latter case an answer holds too for any lower demand above the one before it.
    """
    model = compiled.model
    if model.two_valued and model.lone_demand is None:
        raise ModelError("the system has no single demand to vary. Solve it as it stands.")
    asked = None if demands is None else _checked(demands, model, budget)
    if asked == []:
        return Curve()
    if asked:
        model = model.with_demand(max(asked))
    elif model.varies:
        cases = model.cases and replace(model.cases, demand=None, sinks={}, many_valued=False)
        model = replace(model, cases=cases, random_demands={})
    if isinstance(model.structure, Delivery):
        # Rounding and the budget leave it no value of its own, so each demand is solved by itself.
        answers = []
        for demand in asked or count():
            alone = Compiled(model.with_demand(demand))
            found = solve(alone, time, budget, exact=exact, shortfall=shortfall)
            if not asked and not found.reliability:
                break
            answers.append(replace(found, demand=plain(demand)))
    else:
        answers = _from_distribution(compiled, model, asked, time, budget, exact, shortfall)
    curve = Curve(answers)
    own = compiled.model.lone_demand
    curve.demand = None if own is None or compiled.model.demand_varies else plain(own)
    return curve


def _checked(demands: Iterable[object], model: Model, budget: Budget) -> list[Number]:
    if not is_list(demands):
        raise ModelError(f"demands must be a list of numbers, not {shown(demands)}.")
    checked = []
    with located("demand"):
        for given in demands:
            budget.check()
            checked.append(non_negative(given, "it") if model.network else numbers.exact(given))
            require_memory(len(checked), _BYTES_FOR_AN_ANSWER, budget)
    return checked


def _from_distribution(
    compiled: Compiled,
    model: Model,
    asked: list[Number] | None,
    time: object,
    budget: Budget,
    exact: bool,
    shortfall: bool,
) -> list[Answer]:
    if compiled.model.two_valued:
        is_unbounded = not asked and model.network is not None and model.demand is None
        sinks = dict.fromkeys(model.network.sinks) if model.network else {}
        compiled = Compiled(
            model.with_terminals(sinks=sinks) if is_unbounded else open_ended(model)
        )
    mixture = mixture_of(compiled, budget, time=time, exact=exact)
    now = mixture.distributions(budget)
    found = totals(mixture, chances_of(now, exact=exact), budget)
    demands, duration = asked or found.values, duration_of(model, exact=exact)
    every = np.arange(len(demands))
    table = Thresholds(Column(demands, every)).figures(
        found.values, found.table()[:, None], slice(None), 0 * every
    )
    judged, answers = model if model.two_valued else model.with_demand(0), []
    for demand, figures in zip(demands, table[:, :, 0].T.tolist(), strict=True):
        budget.check()
        mean = (Fraction(demand) if exact else float(demand)) if shortfall else None
        answer = answer_of_figures(
            dict(zip(KEYS, figures, strict=True)), now, judged, duration, mean
        )
        answers.append(replace(answer, demand=plain(demand)))
    return answers
