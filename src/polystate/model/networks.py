"""Checked networks of each kind, from arcs as files and graphs describe them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from polystate.errors import ModelError, listed, located, notify, option, shown, suggestion
from polystate.model.capacities import Capacities, is_numeral
from polystate.model.cases import split_sinks
from polystate.model.component import Component
from polystate.model.expression import Operand
from polystate.model.model import Model
from polystate.model.numbers import Number, is_infinite, is_list, non_negative, number_text
from polystate.model.parsed import ParsedFormula
from polystate.model.structures import Arc, Connectivity, Delivery, Network


@dataclass(slots=True)
class WrittenArc:
    """An arc as the user gave it; None means not given. `place` and `file` are for errors.

    `capacity` is a `Component`, the name of a declared one, any form of `described`, or an
    expression or its text. `requires` lists components or their names, perhaps in one text.
    """

    place: str
    tail: object
    head: object
    name: str | None = None
    capacity: object = None
    directed: bool | None = None
    cost: object = None
    loss: object = None
    file: str | None = None
    lead_time: object = None
    requires: object = None


@dataclass(frozen=True)
class WrittenNetwork:
    """A network as the user gave it. `isolated` are nodes that exist even without arcs.

    Unless `directed` says, arcs go one way in a flow and both ways in a question of connectivity.
    A value of `nodes` is as an arc's capacity, and if it is a table it may hold ``requires``.
    `parse` reads a capacity's text as a quantity over the `components`.
    """

    arcs: Sequence[WrittenArc]
    sources: object
    sinks: object
    components: Sequence[Component] = ()
    directed: bool | None = None
    capacity: object = None
    nodes: Mapping[object, object] = field(default_factory=dict)
    isolated: Sequence[object] = ()
    normalize: bool = False
    positions: Mapping[object, tuple[float, float]] = field(default_factory=dict)
    parse: Callable[[str], ParsedFormula] | None = None


def network_model(written: WrittenNetwork) -> Model:
    """A maximum-flow network. An error's place is the arc's own, or the key at fault."""
    _refuse_delivery_keys(written)
    return _flow_model(written)


def delivery_model(
    written: WrittenNetwork, unit_load: object = 1, budget: object = None, deadline: object = None
) -> Model:
    """A delivery network. An error's place is the arc's own, or the key at fault."""
    model = _flow_model(written)
    network = model.network
    assert network is not None
    if None in network.sinks.values():
        sink = next(iter(network.sinks))
        raise ModelError(
            f"a delivery network needs a demand at every sink. Write sinks = {{ {sink} = 3 }}.",
            "sinks",
        )
    with located("unit_load"):
        load = non_negative(unit_load, "the unit load")
        if load == 0:
            raise ModelError("the unit load is 0. Give the capacity that one unit takes up.")
    with located("budget"):
        limit = None if budget is None else non_negative(budget, "the budget")
    with located("deadline"):
        deadlines = _deadlines(deadline, network)
    return replace(model, structure=Delivery(network, load, limit, deadlines))


def connectivity_model(written: WrittenNetwork) -> Model:
    """Connectivity of the terminals, which are the `sinks`: "all", or some nodes.

    An error's place is the arc's own, or the key at fault.
    """
    _refuse_delivery_keys(written)
    components, network, known = _assembled(written, directed=written.directed is True)
    sources: dict[str, Number | None] = {}
    if written.sources is not None:
        with located("sources"):
            sources = _bare_nodes(written.sources, known)
    with located("terminals"):
        is_all = isinstance(written.sinks, str) and written.sinks == "all"
        terminals = _bare_nodes(_touched(network, known) if is_all else written.sinks, known)
        if not sources and len(terminals) == 1 and not is_all:
            raise ModelError(
                f"{listed(terminals)} alone has nothing to be joined to. "
                f"Name another terminal, or give {option('sources')}."
            )
    for arc, given in zip(network.arcs, written.arcs, strict=True) if not sources else ():
        if arc.directed:
            raise ModelError(
                "the arc goes one way, so it matters where the routes start. "
                f"Give {option('sources')}, or let every arc go both ways.",
                given.place,
                given.file,
            )
    return Model(components, Connectivity(replace(network, sources=sources, sinks=terminals)))


def node_name(node: object) -> str:
    """A node's name: text as it is, and 3 for a number stored as 3.0."""
    if type(node) is str:
        return node
    return str(int(node) if isinstance(node, float) and node.is_integer() else node)


def _refuse_delivery_keys(written: WrittenNetwork) -> None:
    for arc in written.arcs:
        if arc.cost is arc.loss is arc.lead_time is None:
            continue
        for key, value in (("cost", arc.cost), ("loss", arc.loss), ("lead_time", arc.lead_time)):
            if value is not None:
                raise ModelError(
                    f'{key} belongs to a delivery network. Set type = "delivery", or leave it out.',
                    arc.place,
                    arc.file,
                )


def _flow_model(written: WrittenNetwork) -> Model:
    largest, random = split_sinks(written.sinks)
    components, network, known = _assembled(written, directed=written.directed is not False)
    with located("sources"):
        sources = _terminals(written.sources, known, "production limit")
    with located("sinks"):
        sinks = _terminals(largest, known, "demand")
        if None in sinks.values() and set(sinks.values()) != {None}:
            raise ModelError("only some sinks have a demand. Give one to all of them, or to none.")
        for node in sinks:
            if node in sources:
                raise ModelError(f"{node!r} is both a source and a sink. Keep it as one of them.")
    return Model(
        components,
        replace(network, sources=sources, sinks=sinks),
        random_demands={node_name(sink): demand for sink, demand in random.items()},
    )


def _assembled(
    written: WrittenNetwork, *, directed: bool
) -> tuple[tuple[Component, ...], Network, dict[str, None]]:
    """The components, the network without its sources and sinks, and the names of all nodes."""
    if not written.arcs:
        raise ModelError("there are no arcs. Give at least one.", "arcs")
    capacities = Capacities(written.components, written.parse, normalize=written.normalize)
    arcs = []
    for arc, name in zip(written.arcs, _names(written.arcs), strict=True):
        try:
            arcs.append(_arc(arc, name, written.capacity, directed, capacities))
        except ModelError:
            # Entering it for every arc would take longer than the rest of the loop.
            with located(arc.place, file=arc.file):
                raise
    known = dict.fromkeys([node for arc in arcs for node in (arc.tail, arc.head)])
    known.update(dict.fromkeys(map(node_name, written.isolated)))
    nodes, required = {}, {}
    for key, given in written.nodes.items():
        with located(f"nodes.{node_name(key)}"):
            node, capacity = _known(key, known), given
            if isinstance(given, Mapping) and "requires" in given:
                required[node] = given["requires"]
                capacity = {k: v for k, v in given.items() if k != "requires"}
                if not capacity:
                    continue
                if capacity.keys() == {"capacity"} and _is_reference(capacity["capacity"]):
                    capacity = capacity["capacity"]
            nodes[node] = capacities.of(node, capacity)
    # Last, so that an arc may require the component of a node or of a later arc.
    for place, arc in enumerate(written.arcs):
        if arc.requires is not None:
            with located(arc.place, file=arc.file):
                arcs[place] = replace(arcs[place], requires=capacities.required(arc.requires))
    for node, names in required.items():
        with located(f"nodes.{node}"):
            required[node] = capacities.required(names)
    positions = {node_name(node): place for node, place in written.positions.items()}
    network = Network(tuple(arcs), {}, {}, nodes, required, positions, capacities.parsers)
    return capacities.components(), network, known


def _is_reference(capacity: object) -> bool:
    """Whether a capacity names components, or is a whole description, and so is no mere size."""
    if isinstance(capacity, str):
        return not is_infinite(capacity) and not is_numeral(capacity)
    return isinstance(capacity, Operand | Mapping) or is_list(capacity)


def _names(arcs: Iterable[WrittenArc]) -> Iterator[str]:
    uses: dict[str, int] = {}
    taken = set()
    for arc in arcs:
        name = arc.name
        if name is None:
            name = f"{node_name(arc.tail)}->{node_name(arc.head)}"
            uses[name] = use = uses.get(name, 0) + 1
            if use > 1:
                name += f"#{use}"
        if name in taken:
            raise ModelError(f"two arcs are called {name!r}. Rename one.", arc.place, arc.file)
        taken.add(name)
        yield name


def _arc(
    arc: WrittenArc, name: str, default: object, directed: bool, capacities: Capacities
) -> Arc:
    tail, head = node_name(arc.tail), node_name(arc.head)
    if not tail.strip() or not head.strip():
        raise ModelError("an end of the arc has no name. Name both of its nodes.")
    given = default if arc.capacity is None else arc.capacity
    if given is None:
        raise ModelError("the arc has no capacity. Give it one, or set a default capacity.")
    try:
        capacity = capacities.of(name, given)
    except ModelError:
        with located("capacity"):
            raise
    cost = 0 if arc.cost is None else non_negative(arc.cost, "cost")
    loss = 0 if arc.loss is None else non_negative(arc.loss, "loss")
    lead_time = 0 if arc.lead_time is None else non_negative(arc.lead_time, "lead_time")
    if loss >= 1:
        raise ModelError(
            f"loss is {number_text(loss)}. It is the share that spoils, so it must be below 1: "
            'write 0.02 or "2%".'
        )
    directed = directed if arc.directed is None else arc.directed
    return Arc(name, tail, head, capacity, directed, cost, loss, lead_time)


def _deadlines(given: object, network: Network) -> dict[str, Number]:
    has_lead_times = any(arc.lead_time for arc in network.arcs)
    if given is None:
        if has_lead_times:
            notify("the lead times make no difference without a deadline. Give one.")
        return {}
    if not has_lead_times:
        notify("the deadline makes no difference, since no arc has a lead_time. Give them theirs.")
    if not isinstance(given, Mapping):
        return dict.fromkeys(network.sinks, non_negative(given, "the deadline"))
    deadlines = {}
    for key, time in given.items():
        if (sink := node_name(key)) not in network.sinks:
            raise ModelError(f"{shown(sink)} is no sink. {suggestion(sink, network.sinks)}")
        deadlines[sink] = non_negative(time, f"the deadline of {sink}")
    return deadlines


def _touched(network: Network, known: Iterable[str]) -> list[str]:
    touched = dict.fromkeys(node for arc in network.arcs for node in (arc.tail, arc.head))
    if others := [node for node in known if node not in touched]:
        notify(f'no arc touches {listed(others)}, which "all" therefore leaves out.')
    return list(touched)


def _bare_nodes(given: object, known: Mapping[str, None]) -> dict[str, Number | None]:
    if type(given) is dict:
        raise ModelError("amounts play no part in connectivity. Give a list of nodes.")
    return _terminals(list(given) if isinstance(given, Mapping) else given, known, "amount")


def _terminals(given: object, known: Mapping[str, None], what: str) -> dict[str, Number | None]:
    if isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, set | frozenset):
        pairs = [(node, None) for node in sorted(given, key=node_name)]
    elif is_list(given) and isinstance(given, Iterable):
        pairs = [(node, None) for node in given]
    else:
        pairs = [] if given is None else [(given, None)]
    if not pairs:
        raise ModelError("there is none. Name at least one node.")
    terminals: dict[str, Number | None] = {}
    for key, amount in pairs:
        node = _known(key, known)
        if node in terminals:
            raise ModelError(f"{node!r} is listed twice. List it once.")
        is_open = amount is None or (what == "production limit" and is_infinite(amount))
        terminals[node] = None if is_open else non_negative(amount, f"the {what} of {node}")
    return terminals


def _known(node: object, known: Mapping[str, None]) -> str:
    name = node_name(node)
    if name not in known:
        raise ModelError(f"no arc touches a node {shown(name)}. {suggestion(name, known)}")
    return name
