"""How near one comes, when no design fits the budget or none reaches the target."""

from fractions import Fraction

import numpy as np

from polystate.analysis.design.catalogue import Catalogue, added, less
from polystate.analysis.design.optimum import Selection
from polystate.engine.budget import Budget
from polystate.engine.design import Amounts, undominated
from polystate.errors import InfeasibleError, option
from polystate.model.numbers import Number, number_text


def over_budget(catalogue: Catalogue, budget: Budget) -> InfeasibleError:
    """It names the resources that no design keeps to or, if there are none, the nearest design."""
    limits = [catalogue.budget[name] for name in catalogue.limited]

    def amounts(design: Amounts) -> list[Number]:
        return [n * step for n, step in zip(design, catalogue.limited.values(), strict=True)]

    def excess(design: Amounts) -> Fraction:
        pairs = zip(amounts(design), limits, strict=True)
        return max(1 - Fraction(most, used) for used, most in pairs if used and most is not None)

    nearest, who = less(catalogue.limits, catalogue.spare()), "Every design takes at least"
    if min(catalogue.spare()) >= 0:
        nearest, who = min(_leanest(catalogue, budget), key=excess), "The nearest takes"
    over = " and ".join(
        f"{name} {number_text(used)} (the limit is {number_text(most)})"
        for name, used, most in zip(catalogue.limited, amounts(nearest), limits, strict=True)
        if most is not None and used > most
    )
    return InfeasibleError(f"no design fits the budget. {who} {over}. Raise {option('budget')}.")


def short_of_target(target: Number, best: Selection | None, is_proved: bool) -> InfeasibleError:
    """It says what the best design reaches, or the best that there was time to find."""
    nearest = ""
    if best:
        reached = f"a mean of {best.words.amount(f'{best.mean:.12g}')}"
        if best.unreliability is not None:
            reached = f"{best.mean:.12g} ({best.words.risk(best.measure)} {best.unreliability:.6g})"
        who, cost = "The best" if is_proved else "The best found", best.resources["cost"]
        nearest = f"{who} reaches {reached}, at a cost of {number_text(cost)}. "
    return InfeasibleError(
        f"no design within the budget reaches {number_text(target)}. {nearest}Lower "
        f"{option('target')}, raise {option('budget')}, or offer more."
    )


def _leanest(catalogue: Catalogue, budget: Budget) -> list[Amounts]:
    """What the designs with the fewest units take, but for those that another beats."""
    totals: list[Amounts] = [(0,) * len(catalogue.limits)]
    for choice, costs in zip(catalogue.choices, catalogue.costs, strict=True):
        units = choice.units[0] if choice.units else 0
        steps = [costs] * units if choice.mix else [[tuple(units * n for n in c) for c in costs]]
        for step in steps:
            totals = [added([total, cost]) for total in totals for cost in step]
            totals = [totals[row] for row in undominated(np.array(totals, float), budget)]
    return totals
