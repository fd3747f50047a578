"""A nested expectation as signed products."""

from collections import Counter
from math import prod

from polystate.logic.space import Cube
from polystate.model.expression import And, Expression, Literal, Not, Truth
from polystate.notation.forms import Combination, Form, Products, fold
from polystate.symbolic.support.task import Task


def term_count(form: Form) -> int:
    """How many products multiplying out gives, before like ones are collected."""

    def combine(node: Expression, counts: list[int]) -> int:
        if isinstance(node, And | Literal):
            return prod(counts)
        return int(node.holds) if isinstance(node, Truth) else sum(counts) + isinstance(node, Not)

    return len(form.cubes) if isinstance(form, Products) else fold(form, combine)


def multiplied_out(form: Form, task: Task) -> Products:
    """The products with like ones collected. Factors share no component, so none is empty."""
    if isinstance(form, Products):
        return form
    indices = task.compiled.model.indices

    def combine(node: Expression, operands: list[dict[Cube, int]]) -> dict[Cube, int]:
        task.budget.check()
        if isinstance(node, Literal):
            return {task.space.cube([(indices[node.component.name], node.states)]): 1}
        if isinstance(node, And | Truth):
            terms = {0: 1} if isinstance(node, And) or node.holds else {}
            for factor in operands:
                terms = {a | b: x * y for a, x in terms.items() for b, y in factor.items()}
            return terms
        signs = node.coefficients if isinstance(node, Combination) else [1] * len(operands)
        if isinstance(node, Not):
            signs, operands = [1, -1], [{0: 1}, *operands]
        total = Counter[Cube]()
        for sign, operand in zip(signs, operands, strict=True):
            for cube, coefficient in operand.items():
                total[cube] += sign * coefficient
        return {cube: coefficient for cube, coefficient in total.items() if coefficient}

    terms = fold(form, combine)
    return task.products(list(terms), list(terms.values()))
