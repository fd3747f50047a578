"""An expression into a computation: one stage for each independent module."""

from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.diagram import Diagram
from polystate.engine.expression.assembly import BINARY
from polystate.engine.expression.gates import Gate, Leaf, postorder
from polystate.engine.expression.graph import GateGraph
from polystate.engine.expression.lowering import lower
from polystate.engine.expression.modules import find_modules
from polystate.engine.expression.patterns import special_stage
from polystate.engine.expression.race import race
from polystate.engine.expression.rewriting import rewrite_graph
from polystate.engine.stage import Stage
from polystate.model.expression import Not
from polystate.model.model import Model
from polystate.model.structures import Formula


def compile_formula(model: Model, formula: Formula, budget: Budget) -> Computation:
    """Solve each module in turn, and let it stand as one variable in those above it."""
    expression = Not((formula.expression,)) if formula.failure else formula.expression
    if model.demand is not None:
        expression = expression >= model.demand
    graph = GateGraph.under(lower(expression, model.indices, budget))
    if graph.core.is_read_once and model.two_valued:
        return Computation(model.arities, (race(graph, model.arities, budget)[0],), BINARY)
    modules = find_modules(rewrite_graph(graph, budget))
    del graph

    arities = list(model.arities)
    stages: list[Stage] = []
    solved: dict[Gate, Gate] = {}

    def with_solved_modules(gate: Gate) -> list[Gate]:
        gate.operands = [solved.get(operand, operand) for operand in gate.operands]
        return gate.operands

    for module in modules:
        budget.set_progress(len(stages) / len(modules) if len(modules) > 100 else -1)
        budget.check()
        gates = list(postorder(module, with_solved_modules))
        special = special_stage(gates, arities, budget)
        stage, values = special or race(GateGraph(gates), arities, budget)
        is_quantity = values != BINARY or (module is modules[-1] and not model.two_valued)
        if isinstance(stage, Diagram) and is_quantity:
            # An outcome that cannot occur would widen the sums above, or show in the answer.
            reached = stage.reachable_outcomes(budget)
            places = {outcome: place for place, outcome in enumerate(reached)}
            if len(reached) < len(values):
                labels = [places.get(outcome, 0) for outcome in range(len(values))]
                stage = stage.relabelled(labels, len(reached), budget)
                values = tuple(values[outcome] for outcome in reached)
        solved[module] = Leaf([], len(arities), values)
        arities.append(len(values))
        stages.append(stage)
    return Computation(model.arities, tuple(stages), values)
