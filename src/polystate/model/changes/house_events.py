"""A fault tree's house events: named constants, which switch parts of the tree on and off."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from polystate.errors import ModelError, shown, suggestion
from polystate.model.expression import Expression, Truth, postorder, rewritten
from polystate.model.model import Model
from polystate.model.structures import Formula


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class HouseEvent(Truth):
    """It is no component, so it has no probability and is in no cut set."""

    name: str


def house_events(model: Model) -> dict[str, bool]:
    """The value of each house event below the top gate."""
    if model.top_event is None or not isinstance(model.structure, Formula):
        return {}
    nodes = postorder(model.structure.expression)
    return {node.name: node.holds for node in nodes if isinstance(node, HouseEvent)}


def with_house_events(
    model: Model, values: Mapping[str, object]
) -> tuple[Model, Mapping[str, object]]:
    """The model with the house events among these set, and the values that are for components."""
    if model.top_event is None or not isinstance(model.structure, Formula):
        return model, values
    truths = {name: _truth(value) for name, value in values.items()}
    if all(name in model.indices and truth is None for name, truth in truths.items()):
        return model, values
    houses = house_events(model)
    for name, truth in truths.items():
        if name in houses and truth is None:
            # 0 and 1 would mislead, since a basic event that occurs has the value 0.
            raise ModelError(f"{name} is a house event. Set it to true or false.")
        if name in houses or truth is None:
            continue
        if name in model.indices or name in (model.common_causes or {}):
            model.index(name)
            raise ModelError(f"{name} is a basic event. Give 0 if it occurs, and 1 if it does not.")
        cure = suggestion(str(name), houses) if houses else "Give a basic event 0 or 1."
        raise ModelError(f"there is no house event {shown(name)} below {model.top_event}. {cure}")

    def leaf(node: Expression) -> Expression:
        if isinstance(node, HouseEvent) and node.name in truths:
            return HouseEvent((), bool(truths[node.name]), node.name)
        return node

    structure = replace(model.structure, expression=rewritten(model.structure.expression, leaf))
    others = {name: value for name, value in values.items() if name not in houses}
    return replace(model, structure=structure), others


def _truth(value: object) -> bool | None:
    if isinstance(value, bool | np.bool_ | str):
        return {"true": True, "false": False}.get(str(value).strip().lower())
    return None
