"""Whether an expression is seen to be monotone from how it is written."""

from collections.abc import Container

from polystate.model import expression as ex

# What an expression may do as a component gets better.
_RISES, _FALLS, _EITHER = 1, 2, 3


def is_monotone(root: ex.Expression, names: Container[str], *, falling: bool = False) -> bool:
    """True if it only rises, or only falls, as these components get better; False if unclear."""
    moves: dict[int, int] = {}
    signed: set[int] = set()
    for node in ex.postorder(root):
        if isinstance(node, ex.Literal):
            own = node.component
            moves[id(node)] = _of_set(node.states, len(own.values)) if own.name in names else 0
            continue
        if isinstance(node, ex.Value):
            moves[id(node)] = _RISES if node.component.name in names else 0
        else:
            moves[id(node)] = _combined(node, [moves[id(part)] for part in node.operands], signed)
        if _may_be_negative(node, signed):
            signed.add(id(node))
    return not moves[id(root)] & (_RISES if falling else _FALLS)


def _combined(node: ex.Expression, parts: list[int], signed: set[int]) -> int:
    joint = 0
    for part in parts:
        joint |= part
    turn = _EITHER
    match node:
        case ex.And() | ex.Or() | ex.Consecutive() | ex.Sum() | ex.Minimum() | ex.Maximum():
            turn = _RISES
        case ex.Not():
            turn = _FALLS
        case ex.Symmetric():
            turn = _of_set(node.counts, len(parts) + 1)
        case ex.Comparison() if node.relation in (">", ">=", "<", "<="):
            joint = parts[0] | _flipped(parts[1])
            turn = _RISES if node.relation[0] == ">" else _FALLS
        case ex.Choice() if not parts[0]:
            turn = _RISES
        case ex.Choice() if _is_zero(node.operands[2]) and id(node.operands[1]) not in signed:
            turn = _RISES
        case ex.Times():
            negative = [factor for factor in node.operands if id(factor) in signed]
            if all(isinstance(factor, ex.Constant) for factor in negative):
                turn = _FALLS if len(negative) % 2 else _RISES
    return (joint if turn & _RISES else 0) | (_flipped(joint) if turn & _FALLS else 0)


def _is_zero(node: ex.Expression) -> bool:
    return isinstance(node, ex.Constant) and node.number == 0


def _may_be_negative(node: ex.Expression, signed: set[int]) -> bool:
    if isinstance(node, ex.Constant):
        return node.number < 0
    if isinstance(node, ex.Value):
        return node.component.values[0] < 0
    return isinstance(node, ex.Quantity) and any(id(part) in signed for part in node.operands)


def _of_set(members: int, size: int) -> int:
    """How membership of a set, given as bits, moves as one counts up from 0 to size - 1."""
    steps = (1 << size - 1) - 1
    enters, leaves = members >> 1 & ~members & steps, members & ~(members >> 1) & steps
    return (_RISES if enters else 0) | (_FALLS if leaves else 0)


def _flipped(moves: int) -> int:
    return (_FALLS if moves & _RISES else 0) | (_RISES if moves & _FALLS else 0)
