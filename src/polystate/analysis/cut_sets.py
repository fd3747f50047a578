"""The smallest or likeliest minimal cut sets, found without listing the others."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from polystate.analysis.distributions import distributions_at
from polystate.analysis.vectors import MinimalVectors, Ranking, minimal_vectors
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.vector_sets import VectorSet
from polystate.errors import LimitError, ModelError, located, notify, option
from polystate.model.laws import Unknown
from polystate.model.model import Model
from polystate.model.numbers import Number, exact, number_text, whole_number
from polystate.model.vocabulary import vocabulary

MOST_RANKED = 1_000_000


def minimal_cuts(
    compiled: Compiled,
    whole: Model,
    budget: Budget,
    *,
    max_order: object = None,
    cutoff: object = None,
    most_likely: object = None,
    time: object = None,
) -> MinimalVectors:
    """All maximal failing vectors or, with any other argument, cut sets, ranked.

    `compiled` is the one structure of the `whole` model, which alone still has its cases.
    """
    if max_order is None and cutoff is None and most_likely is None and time is None:
        return minimal_vectors(compiled, budget, cuts=True)
    model = compiled.model
    _check(whole)
    order, most = _whole(max_order, "max_order"), _whole(most_likely, "most_likely")
    least = 0 if cutoff is None else _probability(cutoff)
    needs_ranking = cutoff is not None or most is not None
    rows = None
    if needs_ranking or not any(isinstance(c.law, Unknown) for c in model.components):
        rows = distributions_at(model.components, time, budget).rows

    every = minimal_vectors(compiled, budget, cuts=True)
    sets = every.vector_set if order is None else every.vector_set.up_to_order(order, budget)
    found = replace(every, count=sets.count(budget), vector_set=sets, total=every.count)
    if rows is None:
        notify("the cut sets are not ranked, since some events have no probability.")
        return found
    wanted = min(found.count, most or found.count)
    if wanted > MOST_RANKED and not needs_ranking:
        return found
    ranking = _ranking(model, sets, [row[0] for row in rows], least, wanted, budget)
    return replace(found, count=len(ranking), ranking=ranking)


def _ranking(
    model: Model,
    sets: VectorSet,
    chances: Sequence[Number],
    least: Number,
    most: int,
    budget: Budget,
) -> Ranking:
    found = sets.likeliest(chances, least, min(most, MOST_RANKED + 1), budget)
    if len(found) > MOST_RANKED:
        raise LimitError(
            f"over {MOST_RANKED:,} cut sets are too many to rank",
            cure=f"Ask for fewer, with {option('most_likely')} or {option('cutoff')}.",
        )
    above, below = [p.numerator for p in chances], [p.denominator for p in chances]
    names = [component.name for component in model.components]
    rated: list[tuple[float | Fraction, list[int]]] = []
    for events in found:
        budget.check()
        # Whole numbers round once, so that equal products tie and one on the cutoff is kept.
        top, bottom = prod([above[i] for i in events]), prod([below[i] for i in events])
        if top * least.denominator >= least.numerator * bottom:
            chance = top / bottom if top / bottom > 1e-300 else Fraction(top, bottom)
            rated.append((chance, sorted(events, key=names.__getitem__)))
    rated.sort(key=lambda pair: (-pair[0], len(pair[1]), [names[i] for i in pair[1]]))
    return [(float(chance), events) for chance, events in rated]


def _check(model: Model) -> None:
    if not vocabulary(model).as_sets:
        raise ModelError(
            "only the cut sets of a fault tree, or of two-state connectivity, are ranked. "
            "Leave out "
            f"{', '.join(map(option, ('max_order', 'cutoff', 'most_likely')))} and "
            f"{option('time')}."
        )
    if model.cases or model.crews:
        raise ModelError(
            "under cases or shared crews the events are not independent, so a cut set's "
            "probability is not their product. Rank the cut sets without them."
        )


def _whole(value: object, name: str) -> int | None:
    return None if value is None else whole_number(value, option(name), 1)


def _probability(value: object) -> Number:
    with located(option("cutoff")):
        number = exact(value)
        if not 0 <= number <= 1:
            raise ModelError(f"it is {number_text(number)}. Give a probability, such as 1e-9.")
    return number
