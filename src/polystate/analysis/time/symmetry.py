"""Components that a system is seen to treat alike, so that only their number matters."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import assert_never

from polystate.model import expression as ex
from polystate.model.model import Model
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)

_COMMUTATIVE = (ex.And, ex.Or, ex.Symmetric, ex.Sum, ex.Times, ex.Minimum, ex.Maximum)


def roles(model: Model) -> list[Hashable]:
    """A role for each component. Two with the same role and values can trade their states."""
    match model.structure:
        case KOutOfN():
            return [None] * len(model.components)
        case Formula(expression):
            uses = _uses(expression)
            return [tuple(sorted(uses.get(component.name, ()))) for component in model.components]
        case Vectors() | Table() | Network() | Delivery() | Connectivity():
            return list(range(len(model.components)))
        case _:
            assert_never(model.structure)


def _uses(root: ex.Expression) -> Mapping[str, list[tuple[int, ...]]]:
    """Where each component is an operand, and how. Only a commutative node forgets the place."""
    uses: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    top = ex.And((root,))
    for node in ex.postorder(top):
        if isinstance(node, ex.Not) and not node.operands[0].operands:
            continue
        for place, operand in enumerate(node.operands):
            negated = isinstance(operand, ex.Not)
            leaf = operand.operands[0] if negated else operand
            if isinstance(leaf, ex.Literal | ex.Value):
                states = leaf.states if isinstance(leaf, ex.Literal) else -1
                where = -1 if isinstance(node, _COMMUTATIVE) else place
                uses[leaf.component.name].append((id(node), where, negated, states))
    return uses
