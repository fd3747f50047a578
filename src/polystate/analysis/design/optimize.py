"""The best design within a budget, the cheapest that reaches a target, or the whole front."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from math import inf

from polystate.analysis.answer import Setting, setting
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.design.catalogue import Catalogue, catalogue_of
from polystate.analysis.design.infeasible import over_budget, short_of_target
from polystate.analysis.design.optimum import Figures, Optimum, Purchase, Selection
from polystate.analysis.design.places import Place, places_of
from polystate.analysis.design.search import Search, Trial, equal_up_to
from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, ModelError, located, notify, option
from polystate.model.numbers import Number, exact, number_text, whole

_LOW_TARGET = 0.1


def optimize(
    compiled: Compiled,
    budget: Budget,
    *,
    target: object = None,
    front: bool = False,
    time: object = None,
) -> Optimum:
    """The time limit is a normal end."""
    model = compiled.model
    if front and target is not None:
        raise ModelError(f"{option('front', True)} and {option('target')} exclude each other.")
    wanted = None if target is None else _checked_target(target, model.two_valued)
    catalogue = catalogue_of(model)
    places = places_of(model, catalogue, time, budget)
    known = _setting(compiled, places, time, budget)
    search = Search(compiled, catalogue, places, time, budget)
    today = search.loss(())
    search.start()

    def selection(trial: Trial) -> Selection:
        return _selection(trial, catalogue, model.two_valued, known)

    goal = inf if wanted is None else equal_up_to(float(int(model.two_valued) - wanted))
    trials, optimal = _answer(search, goal, front)
    if not trials and not optimal:
        what = "was found" if wanted is None else "was found to reach the target"
        raise LimitError(f"the time limit was reached before any design {what}", "time")
    if not trials:
        nearest, optimal = _answer(search, inf, False)
        if wanted is None or (optimal and not nearest):
            raise over_budget(catalogue, budget)
        raise short_of_target(wanted, selection(nearest[0]) if nearest else None, optimal)
    found = Optimum(
        **vars(selection(trials[-1])),
        optimal=optimal,
        baseline=_figures(today, model.two_valued),
        budget=catalogue.budget,
        target=wanted,
        front=tuple(map(selection, trials)) if front else (),
    )
    if optimal:
        return found
    if wanted is not None:
        return replace(found, least_cost=whole(search.least_cost * catalogue.limited["cost"]))
    least = max(search.least_loss, 0.0) if model.two_valued else search.least_loss
    return replace(found, bound=_figures(least, model.two_valued) if least > -inf else None)


def _checked_target(target: object, two_valued: bool) -> Number:
    with located("target"):
        number = exact(target)
        if two_valued and not 0 <= number <= 1:
            raise ModelError(
                f"{number_text(number)} is not a probability. Give a number from 0 to 1, or a "
                'percentage such as "99.9%".'
            )
    if two_valued and 0 < number < _LOW_TARGET:
        notify(
            f"the target is the probability of success. To fail with at most "
            f"{number_text(number)}, give {number_text(1 - number)}."
        )
    return number


def _setting(compiled: Compiled, places: Sequence[Place], time: object, budget: Budget) -> Setting:
    """An option may age or be repaired where nothing in the system as it stands is."""
    own = mixture_of(compiled, budget, time=time).components
    components = [*own, *(component for place in places for component in place.offered)]
    return setting(compiled.model, distributions_at(components, time, budget))


def _answer(search: Search, goal: float, front: bool) -> tuple[list[Trial], bool]:
    """The designs that are asked for, cheapest first, and whether there was time to prove them."""
    try:
        if goal == inf:
            return list(islice(search.front(), None if front else 1))[::-1], True
        trial = search.cheapest(goal)
        trial = trial and search.best(trial.cost)
        return [trial] if trial else [], True
    except LimitError as error:
        if error.kind != "time":
            raise
        return _so_far(search.trials, goal, front), False


def _so_far(trials: Iterable[Trial], goal: float, front: bool) -> list[Trial]:
    kept: list[Trial] = []
    for trial in sorted(trials, key=lambda one: (one.cost, one.loss)):
        if trial.loss <= goal and (not kept or equal_up_to(trial.loss) < kept[-1].loss):
            kept.append(trial)
    return kept if front else kept[:1] if goal < inf else kept[-1:]


def _figures(loss: float, two_valued: bool) -> Figures:
    if not two_valued:
        return Figures(reliability=None, unreliability=None, mean=0.0 - loss)
    loss = min(loss, 1.0)
    return Figures(reliability=1 - loss, unreliability=loss, mean=1 - loss)


def _selection(trial: Trial, catalogue: Catalogue, two_valued: bool, known: Setting) -> Selection:
    purchases = tuple(
        Purchase(choice=choice, taken=taken, resources=catalogue.spent(number, taken))
        for number, (choice, taken) in enumerate(zip(catalogue.choices, trial.taken, strict=True))
    )
    return Selection(
        **known,
        **vars(_figures(trial.loss, two_valued)),
        choices={
            one.choice.component: tuple(one.choice.options[n].name for n in one.taken)
            for one in purchases
        },
        resources={
            name: whole(sum(one.resources[name] for one in purchases)) for name in catalogue.budget
        },
        purchases=purchases,
    )
