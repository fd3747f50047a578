"""Notes on what is valid, but probably not what was meant. The answer stands."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import prod
from typing import NamedTuple, assert_never

from polystate.errors import listed, notify, option, shown
from polystate.model.component import Component
from polystate.model.expression import (
    Constant,
    Expression,
    Literal,
    Minimum,
    Quantity,
    Sum,
    Times,
    Value,
    postorder,
)
from polystate.model.jargon import spelling
from polystate.model.model import Model
from polystate.model.numbers import UNLIMITED, Number, exact, number_text
from polystate.model.structures import (
    Arc,
    Capacity,
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)

FAR_LARGER = 5
"""How many times a part must be outdone. Below that, its neighbours' values may be mere levels."""

_JOINS: dict[type, Callable[[list[Number]], Number]] = {Sum: sum, Times: prod, Minimum: min}


def notify_of_slips(model: Model) -> None:
    """Tell of unused components, of parts without a size among large ones, and of stray nodes."""
    match model.structure:
        case Formula(expression):
            if model.top_event is None:
                _check_expression(model, expression)
        case (Network() as network) | Delivery(network):
            _check_network(model, network)
            _check_throttles(model, network)
            if isinstance(model.structure, Network) and not network.expressions:
                _check_is_flow(model, network)
        case Connectivity(network):
            _check_network(model, network)
        case Vectors() | Table() | KOutOfN():
            pass
        case _:
            assert_never(model.structure)


def notify_of_percent(demand: object, model: Model) -> None:
    """Tell that a demand of 100% is 1, where the values are on another scale."""
    if not isinstance(demand, str) or not demand.strip().endswith("%"):
        return
    if any(1 < component.values[-1] < UNLIMITED for component in model.components):
        notify(
            f"the demand {demand} is read as {number_text(exact(demand))}, and not as a share of "
            f"the whole. For the value {demand.strip('% ')}, leave out the %."
        )


class _Size(NamedTuple):
    """About the most that a quantity can be, and one of its parts if all have the values 0, 1."""

    most: Number
    unsized: str | None = None


def _check_expression(model: Model, expression: Expression) -> None:
    nodes = list(postorder(expression))
    _check_used(model, _leaves(nodes), "the system's expression does not use")
    if (model.demand is not None and model.demand <= 1) or Minimum not in set(map(type, nodes)):
        return
    if (0, 1) not in {component.values for component in model.components}:
        return
    sizes: dict[Expression, _Size] = {}
    for node in nodes:
        if isinstance(node, Minimum):
            parts = [sizes[one] for one in node.operands if not isinstance(one, Constant)]
            large = min((size.most for size in parts if not size.unsized), default=0)
            for most, name in parts:
                if name and most * FAR_LARGER <= large:
                    cure = f"Give it a capacity, or write if({name}, …, 0)."
                    _throttles(name, f"min(…) to {number_text(most)}", large, cure)
                    return
        if isinstance(node, Quantity):
            sizes[node] = _size(node, [sizes[one] for one in node.operands if one in sizes])


def _size(node: Quantity, operands: Sequence[_Size]) -> _Size:
    if isinstance(node, Value):
        return _size_of(node.component)
    if isinstance(node, Constant):
        return _Size(node.number)
    unsized = operands[0].unsized if all(size.unsized for size in operands) else None
    return _Size(_JOINS.get(type(node), max)([size.most for size in operands]), unsized)


def _size_of(component: Component) -> _Size:
    return _Size(component.values[-1], component.name if component.values == (0, 1) else None)


def _leaves(nodes: Iterable[Expression]) -> set[str]:
    return {node.component.name for node in nodes if isinstance(node, (Literal, Value))}


def _check_used(model: Model, used: set[str], subject: str) -> None:
    if len(used) < len(model.components):
        unused = [component.name for component in model.components if component.name not in used]
        several = len(unused) > 1
        notify(
            f"{subject} {listed(unused, 6)}, so {'they make' if several else 'it makes'} no "
            f"difference. Use or delete {'them' if several else 'it'}."
        )


def _check_network(model: Model, network: Network) -> None:
    capacities = {*(arc.capacity for arc in network.arcs), *network.nodes.values()}
    if len(capacities) < len(model.components):
        indices = {one for one in capacities if isinstance(one, int)} | network.required
        used = {model.components[index].name for index in indices}
        used |= _leaves(node for one in network.expressions for node in postorder(one))
        _check_used(model, used, "no arc or node has")
    tails = dict.fromkeys([arc.tail for arc in network.arcs])
    heads = dict.fromkeys([arc.head for arc in network.arcs])
    if not _has_twins(tails | heads) and network.sources:
        is_flow = not isinstance(model.structure, Connectivity)
        both = {end for arc in network.arcs if not arc.directed for end in (arc.tail, arc.head)}
        excused = {*both, *network.sources, *network.sinks}
        unfed = [node for node in tails if node not in heads and node not in excused]
        idle = [node for node in heads if node not in tails and node not in excused]
        _check_ends(unfed, idle if is_flow else [])


def _has_twins(nodes: Iterable[str]) -> bool:
    """Whether two nodes differ only in case, gaps or a closing stop, which a note then says."""
    first: dict[str, str] = {}
    for node in nodes:
        word = node.casefold() if node.isalnum() else spelling(node).rstrip(".,;:")
        if (twin := first.setdefault(word, node)) != node and any(map(str.isalpha, word)):
            notify(f"{twin!r} and {node!r} are two nodes. If they are one, spell it one way.")
            return True
    return False


def _check_ends(unfed: Sequence[str], idle: Sequence[str]) -> None:
    cure = "Check the spelling and the arcs' directions, or give"
    if unfed:
        nodes = listed(map(shown, unfed), 3)
        notify(f"nothing feeds {nodes}, which is no source. {cure} {option('sources')}.")
    elif idle:
        nodes = listed(map(shown, idle), 3)
        notify(f"nothing is fed by {nodes}, which is no sink. {cure} {option('sinks')}.")


def _check_is_flow(model: Model, network: Network) -> None:
    one_each = len(network.sinks) > 1 and set(network.sinks.values()) == {1}
    if one_each and all(model.components[arc.component].values == (0, 1) for arc in network.arcs):
        notify(
            "each sink takes 1 and each arc carries 1, so the sinks compete for the arcs. To ask "
            f'only whether they stay connected, use type = "connectivity" or {option("terminals")}.'
        )


def _check_throttles(model: Model, network: Network) -> None:
    demands = [demand for demand in network.sinks.values() if demand is not None]
    wanted = model.demand if model.demand is not None else sum(demands) if demands else UNLIMITED
    values = {component.values for component in model.components} if wanted > 1 else ()
    if (0, 1) not in values or not any(FAR_LARGER <= own[-1] < UNLIMITED for own in values):
        return

    def size(capacity: Capacity) -> _Size:
        return (
            _size_of(model.components[capacity]) if isinstance(capacity, int) else _Size(UNLIMITED)
        )

    into: dict[str, list[Arc]] = defaultdict(list)
    out: dict[str, list[Arc]] = defaultdict(list)
    for arc in network.arcs:
        for tail, head in [(arc.tail, arc.head), (arc.head, arc.tail)][: 1 if arc.directed else 2]:
            out[tail].append(arc)
            into[head].append(arc)
    for node, capacity in network.nodes.items():
        sides = [arcs for arcs in (into[node], out[node]) if arcs]
        most = min((sum(size(arc.capacity).most for arc in arcs) for arcs in sides), default=0)
        if size(capacity).unsized and FAR_LARGER <= most < UNLIMITED:
            cure = "To pass all while it works, give it { capacity = inf, availability = … }."
            _throttles(node, "the flow through it to 1", most, cure)
            return
    for near, far, ends in ((into, out, network.sources), (out, into, network.sinks)):
        for node, arcs in near.items():
            small = [arc for arc in arcs if size(arc.capacity).unsized]
            others = [arc for arc in arcs if not size(arc.capacity).unsized]
            if not small or node in ends or len(others) > 1:
                continue
            # An arc that goes both ways is on both sides of its node.
            for arc in (one for one in far.get(node, ()) if others in ([], [one])):
                if 2 * FAR_LARGER * len(small) <= (most := size(arc.capacity).most) < UNLIMITED:
                    limit = f"the flow through {node} to {len(small)}"
                    _throttles(small[0].name, limit, most, "Give it a capacity, or inf.")
                    return


def _throttles(name: str, limit: str, large: Number, cure: str) -> None:
    notify(
        f"{name} has the values 0 and 1, so it holds {limit}, where the rest allows "
        f"{number_text(large)}. {cure}"
    )
