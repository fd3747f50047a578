"""A design's options, checked against the model and the budget, with their exact prices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any, TypeAlias

from polystate.engine.design import LARGEST_AMOUNT, Amounts
from polystate.errors import ModelError, located, nearest, option, shown, suggestion
from polystate.model.changes.amending import indices_of
from polystate.model.design import Choice, Design, Option
from polystate.model.keys import KEYS
from polystate.model.model import Model
from polystate.model.numbers import Number, common_denominator, non_negative, whole

MAX_UNITS = 1000

Taken: TypeAlias = tuple[int, ...]
"""The options of one choice that are bought: one for each unit, and none to keep it as it is."""


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The choices, and what each option of each takes of every resource in the `budget`.

    The search counts in whole multiples of a step. It knows the `limited` resources alone, of
    which the cost is always the first: `costs` and `limits` are in those terms.
    """

    choices: tuple[Choice, ...]
    budget: Mapping[str, Number | None]
    prices: Sequence[Sequence[Mapping[str, Number]]]
    limited: Mapping[str, Fraction]
    costs: Sequence[Sequence[Amounts]]
    limits: Amounts

    def cost(self, choice: int, taken: Taken) -> Amounts:
        """What the search counts for these options of one choice."""
        return added([(0,) * len(self.limits), *(self.costs[choice][one] for one in taken)])

    def least(self, choice: int) -> Amounts:
        """What a choice takes of each resource at the least, though perhaps not all at once."""
        units, _ = self.choices[choice].units or (0, 1)
        return tuple(units * min(column) for column in zip(*self.costs[choice], strict=True))

    def spare(self) -> Amounts:
        """What is left of the limits once each choice has its least. It may be negative."""
        return less(self.limits, added(map(self.least, range(len(self.choices)))))

    def leanest(self, choice: int) -> Taken:
        """No upgrade, or the fewest units of the option that draws least on the limits."""
        units, _ = self.choices[choice].units or (0, 1)
        shares = [
            sum(used / max(most, 1) for used, most in zip(cost, self.limits, strict=True))
            for cost in self.costs[choice]
        ]
        return (shares.index(min(shares)),) * units

    def spent(self, choice: int, taken: Taken) -> dict[str, Number]:
        """What these options of one choice take of every resource."""
        prices = self.prices[choice]
        return {name: whole(sum(prices[one][name] for one in taken)) for name in self.budget}


def added(amounts: Iterable[Amounts]) -> Amounts:
    """The sum for each resource."""
    return tuple(map(sum, zip(*amounts, strict=True)))


def less(amounts: Amounts, spent: Amounts) -> Amounts:
    """What is left of each resource."""
    return tuple(have - used for have, used in zip(amounts, spent, strict=True))


def changes_of(offer: Option) -> dict[str, Any]:
    """The keys by which an option amends its component."""
    return {key: value for key, value in offer.keys.items() if key in KEYS}


def catalogue_of(model: Model) -> Catalogue:
    """Raises `ModelError`, with the place, for a choice or an option that does not fit."""
    design = model.design or Design()
    if not design.choices:
        raise ModelError(
            "there is nothing to choose. Add [[design.choices]] to the model file, or give a table "
            f"of options with {option('choices')}."
        )
    _check_components(model, design.choices)
    budget = {"cost": None, **design.budget}
    prices = [[_price(offer, budget) for offer in choice.options] for choice in design.choices]
    _check_resources(budget, design.choices)
    units = [choice.units[1] if choice.units else 1 for choice in design.choices]
    limited, limits = {}, []
    for name, limit in budget.items():
        if limit is not None or name == "cost":
            step = Fraction(1, common_denominator(p[name] for own in prices for p in own))
            dearest = sum(
                n * max(p[name] for p in own) for n, own in zip(units, prices, strict=True)
            )
            if dearest / step >= LARGEST_AMOUNT:
                problem = f"the amounts of {name} span more than 38 digits. Round them."
                raise ModelError(problem, "design.choices")
            limited[name] = step
            limits.append(floor((dearest if limit is None else min(limit, dearest)) / step))
    costs = [
        [tuple(int(price[name] / step) for name, step in limited.items()) for price in own]
        for own in prices
    ]
    return Catalogue(design.choices, budget, prices, limited, costs, tuple(limits))


def _check_components(model: Model, choices: Sequence[Choice]) -> None:
    chosen: dict[int, Choice] = {}
    for choice in choices:
        with located(choice.place, file=choice.file):
            for index in indices_of(model, choice.component):
                name = model.components[index].name
                if chosen.setdefault(index, choice) is not choice:
                    raise ModelError(
                        f"{name} is decided by an earlier choice. List all its options in one."
                    )
                if name in model.given:
                    raise ModelError(
                        f"the value of {name} is given, so no option could change it. Leave out "
                        f"this choice, or {option('given()')}."
                    )
                if choice.units:
                    _check_build(model, choice.units, index)


def _check_build(model: Model, units: tuple[int, int], index: int) -> None:
    component = model.components[index]
    groups = [name for name, members in (model.groups or {}).items() if component.name in members]
    upgrade = "or leave out units and offer options such as count = 4"
    if groups or component.places > 1:
        raise ModelError(
            f"a build takes the place of one component, and {(*groups, component.name)[0]} is a "
            f"group. Declare it without count, {upgrade}."
        )
    if any(component.name in crew.repairs for crew in model.crews):
        raise ModelError(
            f"the units of a build are independent, so they cannot share a crew. Take "
            f"{component.name} out of repairs, {upgrade}."
        )
    if units[1] > MAX_UNITS:
        raise ModelError(f"it allows {units[1]:,} units; the limit is {MAX_UNITS:,}. Allow fewer.")
    if not units[0] and component.values[0]:
        raise ModelError(f"no units give 0, which {component.name} never is. Build at least 1.")


def _price(offer: Option, resources: Iterable[str]) -> dict[str, Number]:
    price: dict[str, Number] = dict.fromkeys(resources, 0)
    with located(offer.place, file=offer.file):
        for key, amount in offer.keys.items():
            if key in KEYS:
                continue
            if key not in price:
                near = nearest(str(key), (*KEYS, *price))
                cure = f"Did you mean {near!r}?" if near else "Take it out, or name it there."
                raise ModelError(
                    f"{shown(key)} is no key of a component, and the budget names no such "
                    f"resource. {cure}"
                )
            with located(key):
                price[key] = non_negative(amount, "it")
    return price


def _check_resources(budget: Iterable[str], choices: Sequence[Choice]) -> None:
    """A limit that no option draws on is probably misspelt, and would limit nothing."""
    used = dict.fromkeys(["cost", *(key for key in _keys(choices) if key not in KEYS)])
    for name in budget:
        if name in KEYS:
            problem = f"{name} is a key of components, so it is no resource. Use another name."
            raise ModelError(problem, "budget")
        if name not in used:
            raise ModelError(
                f"no option takes any {shown(name)}. {suggestion(name, used)}", "budget"
            )


def _keys(choices: Sequence[Choice]) -> Iterator[str]:
    return (key for choice in choices for offer in choice.options for key in offer.keys)
