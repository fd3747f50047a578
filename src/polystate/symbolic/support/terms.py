"""The sum of products that the papers' methods start from."""

from collections.abc import Iterator

from polystate.engine.compiled import Compiled
from polystate.engine.vector_sets import vector_set
from polystate.logic.overlaps import absorbed
from polystate.logic.space import Cube, Space
from polystate.model.expression import And, Expression, Literal, Not, Or, Truth
from polystate.model.model import Model
from polystate.model.structures import Formula, Vectors
from polystate.symbolic.event import Event
from polystate.symbolic.support.decisions import Decisions
from polystate.symbolic.support.term_limit import TermLimit


def starting_terms(compiled: Compiled, event: Event, space: Space, limit: TermLimit) -> list[Cube]:
    """Products whose OR is the event, none within another.

    They are those that the model writes, in its order; else the sorted minimal vectors; and for
    an event that neither rises nor falls with the components, a cover by prime implicants.
    """
    budget = limit.budget
    if (written := _written(compiled.model, event, space, limit)) is not None:
        return absorbed(space, (cube for cube in written if not space.is_empty(cube)), budget.check)
    limit.diagram(compiled)
    rising = event.diagram(compiled, budget)
    for cuts, diagram in ((False, rising), (True, rising.relabelled([1, 0], 2, budget))):
        if diagram.falling_step(budget) is None:
            vectors = vector_set(diagram, budget, cuts=cuts)
            limit.require(vectors.count(budget))
            cubes = []
            for departures in vectors.departures():
                budget.check()
                cubes.append(_vector(departures, cuts, space))
            # Rows compare by their first difference, and so do cubes written from the low end.
            cubes.sort(key=lambda cube: f"{cube:0{space.bits}b}"[::-1], reverse=cuts)
            return cubes
    return Decisions.of(rising, limit).cover(space, limit)


def _vector(states: dict[int, int], cuts: bool, space: Space) -> Cube:
    """The states at or above a vector or, for a cut, at or below it."""
    return space.cube(
        (component, (2 << state) - 1 if cuts else space.every[component] >> state << state)
        for component, state in states.items()
    )


def _written(model: Model, event: Event, space: Space, limit: TermLimit) -> list[Cube] | None:
    if event.level is not None or model.demand is not None:
        return None
    match model.structure:
        case Vectors(rows, cuts) if cuts == event.failure:
            limit.require(len(rows))
            cubes = []
            for row in rows:
                limit.budget.check()
                cubes.append(_vector(dict(enumerate(row.tolist())), cuts, space))
            return cubes
        case Formula(expression, failure) if failure == event.failure:
            products: list[Cube] = []
            for term in flattened(expression, Or):
                limit.require(len(products) + 1)
                literals = [_literal(factor, model) for factor in flattened(term, And)]
                if None in literals:
                    return None
                products.append(space.cube(filter(None, literals)))
            return products
    return None


def flattened(root: Expression, kind: type) -> Iterator[Expression]:
    """The distinct operands of an OR or an AND, however it is bracketed."""
    seen, stack = set(), [root]
    while stack:
        node = stack.pop()
        if id(node) not in seen:
            seen.add(id(node))
            if isinstance(node, kind):
                stack += reversed(node.operands)
            else:
                yield node


def _literal(node: Expression, model: Model) -> tuple[int, int] | None:
    """A literal, or its complement; a constant counts as one on the first component."""
    negated = isinstance(node, Not)
    node = node.operands[0] if negated else node
    if isinstance(node, Literal):
        index, states = model.indices[node.component.name], node.states
    elif isinstance(node, Truth) and model.components:
        index, states = 0, -node.holds
    else:
        return None
    return index, (~states if negated else states) & (1 << model.arities[index]) - 1
