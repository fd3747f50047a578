"""The Boole-Shannon expansion, by equation (C.2) of the symmetric-function paper.

Rushdi (2019), doi:10.33889/IJMEMS.2019.4.2-025.

Expanding again and again, with equal sub-functions shared and the states that lead to the same
one merged, is what builds the engine's diagram. So the formula is read off that.
"""

from polystate.model.expression import Expression, Literal
from polystate.notation.forms import FALSE, TRUE, Reference, all_of, any_of
from polystate.notation.layout import free_letter
from polystate.symbolic.steps import ExpansionStep
from polystate.symbolic.support.task import Task, Working


def shannon(task: Task) -> Working:
    """A nested probability-ready expression, linear in the size of the diagram."""
    formulas: list[Expression] = [FALSE, TRUE]
    for node in range(2, len(task.decisions.nodes)):
        task.budget.check()
        formulas.append(_expansion(task, node, formulas))
    formula = formulas[task.decisions.root]
    steps = _steps(task, formulas) if task.steps else []
    return Working(formula=formula, expectation=formula, steps=steps)


def _expansion(task: Task, node: int, formulas: list[Expression]) -> Expression:
    component, branches = task.decisions.nodes[node]
    return any_of(
        all_of([task.literal(component, states), formulas[child]])
        for states, child in branches
        if child
    )


def _steps(task: Task, formulas: list[Expression]) -> list[ExpansionStep]:
    """Every sub-function under a name of its own, which those of the formula do not share."""
    probabilities: dict[Expression, float] = {}
    root, measure, model = task.decisions.root, task.measure, task.compiled.model

    def record(node: Expression, shares: int) -> None:
        probabilities[node] = measure.probability(shares)

    measure.total_shares(formulas[root], record)
    letter = free_letter([*model.indices, f"{task.letter}1"])
    names = [FALSE, TRUE, *(Reference((), letter, root + 1 - n) for n in range(2, root + 1))]
    steps = []
    for node in range(root, 1, -1):
        task.budget.check()
        if isinstance(formulas[node], Literal):
            record(formulas[node], measure.total_shares(formulas[node]))
        number, component = root + 1 - node, model.components[task.decisions.nodes[node][0]]
        formula = task.printable(_expansion(task, node, names), f"{letter}_{{{number}}}")
        probability = probabilities[formulas[node]]
        steps.append(ExpansionStep(f"{letter}{number}", component.name, formula, probability))
    return steps
