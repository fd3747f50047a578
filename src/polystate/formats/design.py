"""The [design] table of a model file, to and from a model."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import inf
from typing import Any, get_args

from polystate.errors import ModelError, located, shown, suggestion
from polystate.formats.tabular.tables import Tables, is_table
from polystate.model.design import Choice, Combine, Design, Option, checked_budget
from polystate.model.model import Model
from polystate.model.networks import node_name
from polystate.model.numbers import is_list, whole_number

_BUILD_KEYS = ("units", "combine", "mix")


def with_design(model: Model, given: object, tables: Tables) -> Model:
    """The model with a budget and choices."""
    try:
        keys = _table(given, ("budget", "choices"), "design")
        with located("design.budget"):
            budget = checked_budget(keys.get("budget", {}))
        choices = choices_of(keys.get("choices", ()), tables, budget)
        named = (replace(one, component=model.own_name(one.component)) for one in choices)
        design = Design(tuple(named), budget)
    except ModelError as error:
        design = Design(fault=error)
    return replace(model, design=design)


def choices_of(choices: Any, tables: Tables, resources: Iterable[str]) -> tuple[Choice, ...]:
    """From a list, a table's file or a data frame, which may have columns for the `resources`."""
    if is_table(choices):
        from polystate.formats.tabular.options_table import choices_in

        found = [_choice(*choice) for choice in choices_in(choices, tables, [*resources])]
    elif is_list(choices):
        found = [_listed_choice(choice, number) for number, choice in enumerate(choices, 1)]
    else:
        problem = f"{shown(choices)} is no list. Write [[design.choices]], or name a table's file."
        raise ModelError(problem, "design.choices")
    return tuple(found)


def design_keys(design: Design) -> dict[str, Any]:
    """The keys that `with_design` reads as this design."""
    choices = []
    for choice in design.checked().choices:
        build = {"units": list(choice.units or ()), "combine": choice.combine, "mix": choice.mix}
        options = [{"name": option.name, **option.keys} for option in choice.options]
        choices.append(
            {"component": choice.component, **(build if choice.units else {}), "options": options}
        )
    budget = {name: inf if limit is None else limit for name, limit in design.budget.items()}
    return {"budget": budget, "choices": choices}


def _table(given: object, known: tuple[str, ...], place: str) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        problem = f"{shown(given)} is no table of keys. Give one, with {' and '.join(known[:2])}."
        raise ModelError(problem, place)
    for key in given:
        if key not in known:
            raise ModelError(f"unknown key {shown(key)}. {suggestion(str(key), known)}", place)
    return given


def _listed_choice(given: object, number: int) -> Choice:
    place = f"design.choices: choice {number}"
    keys = _table(given, ("component", "options", *_BUILD_KEYS), place)
    if not isinstance(keys.get("component"), str | int):
        raise ModelError('it names no component. Add one, as in component = "pump".', place)
    component = node_name(keys["component"])
    place += f" ({component})"
    if not is_list(keys.get("options")):
        cure = 'Write options = [{ name = "better seals", mtbf = 8000, cost = 40 }].'
        raise ModelError(f"it has no list of options. {cure}", place)
    options = []
    for count, option in enumerate(keys["options"], 1):
        where = f"{place}: option {count}"
        if not isinstance(option, Mapping):
            cure = 'Write one such as { name = "A", availability = 0.99, cost = 4 }.'
            raise ModelError(f"{shown(option)} is no table of keys. {cure}", where)
        own = dict(option)
        name = str(own.pop("name", f"option {count}"))
        options.append(Option(name, own, where + (f" ({name})" if "name" in option else "")))
    build = {key: keys[key] for key in _BUILD_KEYS if key in keys}
    return _choice(Choice(component, tuple(options), place), build)


def _choice(choice: Choice, build: Mapping[str, Any]) -> Choice:
    """The choice with the keys of a build, if it has any, once its options' names are checked."""
    names = set()
    for option in choice.options:
        if option.name in names:
            problem = f"{choice.component} has two options called {option.name!r}. Rename one."
            raise ModelError(problem, option.place, option.file)
        names.add(option.name)
    with located(choice.place, file=choice.file):
        if not names:
            raise ModelError("the list of options is empty. Give at least one.")
        if not build:
            return choice
        if "units" not in build:
            key = next(iter(build))
            raise ModelError(f"{key} belongs to a build. Add units = [1, 4], or leave {key} out.")
        combine, mix = build.get("combine", "sum"), build.get("mix", True)
        if combine not in get_args(Combine):
            raise ModelError(f'combine is {shown(combine)}. Give "sum" or "max".')
        if not isinstance(mix, bool):
            raise ModelError(f"mix is {shown(mix)}. Give true or false.")
        return replace(choice, units=_units(build["units"]), combine=combine, mix=mix)


def _units(given: Any) -> tuple[int, int]:
    ends = list(given) if is_list(given) else [given, given]
    if len(ends) != 2:
        raise ModelError(f"units has {len(ends)} numbers. Give the least and the most: [1, 4].")
    least = whole_number(ends[0], "the least number of units", 0)
    return least, whole_number(ends[1], "the most units", max(least, 1))
