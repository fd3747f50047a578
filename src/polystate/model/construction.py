"""Checked models from expressions, vectors, tables and thresholds. Networks have their own file."""

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any, get_args

import numpy as np

from polystate.errors import ModelError, listed, located, notify, shown, suggestion
from polystate.model.component import Component, distinct
from polystate.model.expression import Literal, Operand, Value, postorder, quantity
from polystate.model.model import Model
from polystate.model.numbers import exact, exact_list, is_list, number_text
from polystate.model.structures import Formula, KOutOfN, Rule, States, Table, Vectors


def expression_model(
    operand: object, components: Iterable[Component] | None = None, *, failure: bool = False
) -> Model:
    """From a condition or a quantity. Components default to those used, in order of appearance."""
    if not isinstance(operand, Operand):
        raise ModelError(
            f"{shown(operand)} is no expression. Combine components, as in (a >= 2) & b, "
            "or read a file with load(…)."
        )
    if failure or (isinstance(operand, Component) and operand.values == (0, 1)):
        operand = operand.as_condition()
    expression: Any = quantity(operand) if isinstance(operand, Component) else operand
    leaves = (node for node in postorder(expression) if isinstance(node, Literal | Value))
    used = dict.fromkeys(leaf.component for leaf in leaves)
    declared = distinct(used) if components is None else _some(components)
    if components is not None:
        known = set(declared)
        for component in used:
            if component not in known:
                raise ModelError(f"{component.name} is not among the components. Add it to them.")
    return Model(declared, Formula(expression, failure))


def vectors_model(components: Iterable[Component], rows: object, *, cuts: bool = False) -> Model:
    """From rows of values, one column for each component. An error's place is the row."""
    declared = _some(components)
    if not is_list(rows):
        raise ModelError(f"vectors are a list of rows, not {shown(rows)}.")
    table: Any = rows
    if hasattr(rows, "__array__"):
        table = _in_order(declared, np.asarray(rows), list(getattr(rows, "columns", ())))
    elif not isinstance(rows, Sequence):
        table = list(table)
    if len(table) == 0:
        raise ModelError("there are no vectors. Give at least one row.")
    states = _whole_rows(declared, table)
    if states is None:
        states = _any_rows(declared, table)
    return Model(declared, Vectors(states, cuts))


def table_model(components: Iterable[Component], values: object) -> Model:
    """From the system's value in every state, the last component changing fastest."""
    declared = _some(components)
    if isinstance(values, np.ndarray) and values.shape == tuple(len(c.values) for c in declared):
        values = values.ravel()
    numbers = exact_list(values, "values")
    states = prod(len(component.values) for component in declared)
    if len(numbers) != states:
        raise ModelError(
            f"there are {len(numbers)} values for {shown(states)} states. "
            "Give one for each state, the last component changing fastest."
        )
    return Model(declared, Table(numbers))


def k_out_of_n_model(
    k: object, components: Iterable[Component], rule: str = "every-level"
) -> Model:
    """From one threshold or a list of them. An error's place is `k` or `rule`."""
    declared = _some(components)
    rules: tuple[Rule, ...] = get_args(Rule)
    if rule not in rules:
        raise ModelError(f"unknown rule {shown(rule)}. {suggestion(str(rule), rules)}", "rule")
    with located("k"):
        single = not is_list(k)
        structure = KOutOfN((exact(k),) if single else exact_list(k, "k"), rule, single)
        if not structure.k:
            raise ModelError("the list is empty. Give a threshold for each level.")
        if rule == "weighted":
            for component in declared:
                component.as_quantity()
        else:
            _check_counting(structure, declared)
    return Model(declared, structure)


def _some(components: Iterable[Component]) -> tuple[Component, ...]:
    if not is_list(components):
        raise ModelError(f"components must be a list of components, not {shown(components)}.")
    declared = distinct(components)
    if not declared:
        raise ModelError("there are no components. Declare at least one.")
    return declared


def _in_order(components: Sequence[Component], rows: Any, headings: list[object]) -> Any:
    """The columns in the components' order, where a data frame's headings name them."""
    if not any(isinstance(heading, str) for heading in headings):
        return rows
    names = [component.name for component in components]
    if sorted(map(str, headings)) != sorted(names):
        raise ModelError(
            f"the columns are {listed(headings)}, but the components are {listed(names)}. "
            "Name one column after each, or give the bare array to go by position."
        )
    places = {str(heading): place for place, heading in enumerate(headings)}
    return rows[:, [places[name] for name in names]]


def _check_counting(structure: KOutOfN, components: Sequence[Component]) -> None:
    n = len(components)
    for component in components:
        if component.places > 1:
            raise ModelError(
                f"{component.name} is a standby group, whose units k cannot count. "
                'Set rule = "weighted", or write atleast(k, *) as an expression.'
            )
    for threshold in structure.k:
        if not isinstance(threshold, int) or not 0 <= threshold <= n + 1:
            raise ModelError(
                f"{number_text(threshold)} is no count of {n} components. Give a whole number "
                f'from 0 to {n + 1}, or set rule = "weighted" to add up their values.'
            )
    if structure.single:
        if odd := [c.name for c in components if c.values[0] >= 1 or c.values[-1] < 1]:
            notify(f"k counts values of 1 or more, so the state of {odd[0]} makes no difference.")
        return
    for component in components:
        if component.values != tuple(range(len(component.values))):
            raise ModelError(
                f"the rule {structure.rule!r} needs values 0, 1, 2, …, and {component.name} has "
                'others. Leave its values out, or set rule = "weighted".'
            )
    best = max(component.values[-1] for component in components)
    if len(structure.k) > best:
        raise ModelError(
            f"it lists {len(structure.k)} levels, but no component rises above level {best}. "
            "Shorten the list."
        )


def _whole_rows(components: Sequence[Component], rows: Any) -> States | None:
    """The states of a well-formed array of whole numbers, at NumPy's speed; otherwise None."""
    if not isinstance(rows, np.ndarray):
        if not all(type(row) in (list, tuple) and set(map(type, row)) <= {int} for row in rows):
            return None
        if set(map(len, rows)) != {len(components)}:
            return None
        rows = np.array(rows)
    if rows.dtype.kind not in "iu" or rows.shape[1:] != (len(components),):
        return None
    if all(c.values == tuple(range(len(c.values))) for c in components):
        arities = [len(component.values) for component in components]
        valid = rows.min() >= 0 and (rows.max(axis=0) < arities).all()
        return rows.astype(np.uint16, order="C") if valid else None
    states = np.empty(rows.shape, np.uint16)
    for column, component in enumerate(components):
        values, places = np.unique(rows[:, column], return_inverse=True)
        if not set(values.tolist()) <= set(component.values):
            return None
        states[:, column] = np.array([component.state(value) for value in values])[places]
    return states


def _any_rows(components: Sequence[Component], rows: Any) -> States:
    known: list[dict[tuple[type, str], int]] = [{} for _ in components]
    states = np.empty((len(rows), len(components)), np.uint16)
    for number, row in enumerate(rows):
        with located(f"row {number + 1}"):
            if not is_list(row):
                raise ModelError(f"{shown(row)} is no row. Write each vector as a list of values.")
            cells = list(row)
            if len(cells) != len(components):
                raise ModelError(
                    f"it has {len(cells)} values for {len(components)} components. "
                    "Give one for each, in the components' order."
                )
            found = []
            for component, cache, cell in zip(components, known, cells, strict=True):
                key = (type(cell), shown(cell, 2000))
                if key not in cache:
                    cache[key] = component.state(cell)
                found.append(cache[key])
            states[number] = found
    return states
