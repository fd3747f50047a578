"""The one structure that questions about vectors, formulas and maps need."""

from dataclasses import replace

from polystate.analysis.cases.distinct import distinct_cases
from polystate.analysis.cases.mixture import mixture_of
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, notify, option
from polystate.model.cases import RandomDemand


def one_structure(compiled: Compiled, budget: Budget, *, with_figures: bool = False) -> Compiled:
    """The model without cases, at the demand that they share. Raises `ModelError` if they differ.

    A question `with_figures` gets a notice if no one set of probabilities stands for all cases.
    """
    model = compiled.model
    if with_figures and model.crews:
        notify("these figures take the components as independent, each with a crew of its own.")
    if not model.varies:
        return compiled
    cases = distinct_cases(model)
    for column in cases.demands.values():
        if len(set(column.entries)) > 1 or isinstance(column[0], RandomDemand):
            cure = f"Give one {option('demand')}"
            if len(cases.demands) > 1:
                cure = "Give each sink one demand, and leave the sinks out of the cases"
            raise ModelError(f"this question needs one structure, but the demand varies. {cure}.")
    group, *others = mixture_of(
        replace(compiled, model=replace(model, crews=())), budget, apart=True
    ).groups
    if others:
        raise ModelError(
            "this question needs one structure, but the cases differ in values, counts or "
            "production limits. Leave those out of the cases."
        )
    if group.width == 1:
        return replace(group.compiled, model=replace(group.compiled.model, crews=model.crews))
    if with_figures:
        notify("the cases differ in probabilities. These figures are for the model's own.")
    own = {component.name: component for component in model.components}
    components = tuple(
        old if (old := own.get(new.name)) is not None and old.values == new.values else new
        for new in group.compiled.model.components
    )
    found = replace(group.compiled.model, components=components, crews=model.crews)
    return replace(group.compiled, model=found)
