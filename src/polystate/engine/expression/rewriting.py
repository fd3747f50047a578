"""Rewriting that keeps a graph's function and spares the diagram work: see the kernel's gates/."""

from dataclasses import replace

from polystate.engine.budget import Budget
from polystate.engine.expression.gates import Fixed, Gate, Total
from polystate.engine.expression.graph import AND, LITERAL, NOT, OR, GateGraph
from polystate.engine.expression.simplification import collapsed, junction, literal, negation, total


def rewrite(root: Gate, budget: Budget) -> Gate:
    """An equivalent gate, with equal parts merged and common factors taken out."""
    return rewrite_graph(GateGraph.under(root), budget)


def rewrite_graph(graph: GateGraph, budget: Budget) -> Gate:
    """`rewrite`, for gates that the kernel has already."""
    if graph.core.is_tree:
        return graph.gates[-1]
    gates: list[Gate] = []
    for (kind, places, variable, holds, fails), origin in graph.core.rewritten(budget):
        if kind == LITERAL:
            gates.append(literal(variable, holds, (holds | fails).bit_length()))
            continue
        budget.check()
        operands = [gates[place] for place in places]
        if kind in (AND, OR):
            gates.append(junction(operands, int(kind == OR)))
        elif kind == NOT:
            gates.append(negation(operands[0]))
        else:
            gates.append(_with_operands(graph.gates[origin], operands))
    return gates[-1]


def _with_operands(gate: Gate, operands: list[Gate]) -> Gate:
    if isinstance(gate, Total):
        terms = [*zip(gate.coefficients, operands, strict=True), (1, Fixed([], gate.offset))]
        return total(terms, gate.steps)
    return collapsed(replace(gate, operands=operands)) if operands else gate
