"""Deadlines, shared risks, sums and the most delivered, against a list of all shipments."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from deliveries import capacity, delivery, grid, intact

from polystate.analysis.networks.delivery_bottleneck import delivery_bottleneck
from polystate.analysis.networks.shipping_plans import shipping_plans
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled
from polystate.engine.delivery import builder, routes
from polystate.engine.delivery.most import most_delivered
from polystate.errors import LimitError
from polystate.model import networks
from polystate.model.component import Component
from polystate.model.expression import Quantity
from polystate.model.numbers import UNLIMITED

ENDS = [("s", "t"), ("r", "t"), ("r", "a"), ("s", "u"), ("a", "u"), ("s", "r"), ("t", "u")]
SUMMED = ("own", "hired")


def random_model(seed):
    chance = random.Random(seed)
    duct = Component("duct", 0.75)
    own, hired = (Component(name, **capacity([0, chance.randint(1, 3)])) for name in SUMMED)
    ends = [("s", "a"), ("a", "t"), *chance.sample(ENDS, 3)]
    sizes = [
        capacity([chance.choice([0, 0, 1]), chance.choice([2, 3, 5, UNLIMITED])]) for _ in ends
    ]
    if chance.random() < 0.3:
        sizes[chance.randrange(len(ends))] = own + hired
    losses = chance.choice([[0], [0, 0, "0.1", "1/3"]])
    arcs = [
        networks.WrittenArc(
            "arc",
            *pair,
            name=f"arc{i}",
            capacity=size,
            directed=chance.random() < 0.6,
            cost=chance.randint(0, 3),
            loss=chance.choice(losses),
            lead_time=chance.choice([0, "0.1", "0.2", "0.3"]),
            requires=[duct] if chance.random() < 0.15 else None,
        )
        for i, (pair, size) in enumerate(zip(ends, sizes, strict=True))
    ]
    sources = {"s": chance.choice([None, 3, 4]), "r": chance.choice([None, 1, 2])}
    sinks = {"t": chance.choice([1, 2, "1.5"]), "u": chance.choice([0, 1, 1, "0.25"])}
    times = ["0.2", "0.3", "0.5"]
    deadline = chance.choice(
        [None, *times, {"t": chance.choice(times)}, {sink: chance.choice(times) for sink in sinks}]
    )
    written = networks.WrittenNetwork(arcs, sources, sinks, isolated=["r", "u"])
    money = chance.choice([None, chance.randint(2, 14)])
    return networks.delivery_model(written, chance.choice([1, "0.7"]), money, deadline)


def timely_routes(model, sink):
    deadline = model.structure.deadlines.get(sink, math.inf)
    paths = [([source], []) for source in model.network.sources]
    for nodes, arcs in paths:
        for arc in model.network.arcs:
            steps = [(arc.tail, arc.head)] + [(arc.head, arc.tail)] * (not arc.directed)
            paths += [
                ([*nodes, b], [*arcs, arc]) for a, b in steps if a == nodes[-1] and b not in nodes
            ]
    return [
        (nodes[0], arcs)
        for nodes, arcs in paths
        if nodes[-1] == sink and sum(arc.lead_time for arc in arcs) <= deadline
    ]


def shipments(model):
    """The total and the arcs' loads of each way to send goods within production and budget."""
    structure, network = model.structure, model.network
    parts = []
    for sink, demand in network.sinks.items():
        paths = timely_routes(model, sink)
        parts.append(
            [
                (min(units, demand), [(*paths[i], count) for i, count in Counter(split).items()])
                for units in range(math.ceil(demand) + 1)
                for split in itertools.combinations_with_replacement(range(len(paths)), units)
            ]
        )
    for chosen in itertools.product(*parts):
        flows = Counter()
        for source, arcs, count in itertools.chain(*(used for _, used in chosen)):
            flows.update(
                dict.fromkeys([source, *arcs_named(arcs)], math.ceil(count / intact(arcs)))
            )
        loads = [math.ceil(structure.unit_load * flows[arc.name]) for arc in network.arcs]
        cost = sum(arc.cost * load for arc, load in zip(network.arcs, loads, strict=True))
        made = all(most is None or flows[node] <= most for node, most in network.sources.items())
        if made and (structure.budget is None or cost <= structure.budget):
            yield sum(amount for amount, _ in chosen), tuple(loads)


def arcs_named(arcs):
    return [arc.name for arc in arcs]


def capacities(model, state):
    values = [component.values[s] for component, s in zip(model.components, state, strict=True)]
    return [
        sum(values[model.indices[name]] for name in SUMMED) * works
        if isinstance(arc.capacity, Quantity)
        else values[arc.capacity] * works
        for arc in model.network.arcs
        for works in [all(values[index] for index in arc.requires)]
    ]


def most_by_state(model):
    found = sorted(set(shipments(model)), reverse=True)
    table = {}
    for state in itertools.product(*map(range, model.arities)):
        room = capacities(model, state)
        table[state] = next(
            total for total, loads in found if all(a <= b for a, b in zip(loads, room, strict=True))
        )
    return table


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(90))
def test_success_plans_and_the_most_delivered_follow_the_definition(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(builder, "_QUICK_STEPS", 0)
    model = random_model(seed)
    most, demand = most_by_state(model), sum(model.network.sinks.values())

    diagram = Compiled(model).diagram(start())
    plans = shipping_plans(model, list(most), start())
    for (state, total), plan in zip(most.items(), plans, strict=True):
        assert diagram.outcome(state) == (total == demand) == (plan is not None)
        if plan is not None:
            room = dict(zip(arcs_named(model.network.arcs), capacities(model, state), strict=True))
            assert all(load <= room[name] for name, load in plan.loads.items())
            for route in plan.routes:
                assert len(route.nodes) == len(route.arcs) + 1
                assert route.lead_time <= model.structure.deadlines.get(route.nodes[-1], math.inf)
    assert (delivery_bottleneck(model, start()) is None) == (demand in most.values())

    laws = [component.law.probabilities for component in model.components]
    expected = Counter()
    for state, total in most.items():
        expected[total] += math.prod(law[s] for law, s in zip(laws, state, strict=True))
    computation = most_delivered(model, start())
    chances = [expected.pop(value, 0) for value in computation.values]
    assert not expected
    assert computation.exact(laws, start()) == chances
    column = np.array([float(p) for law in laws for p in law])
    assert computation.evaluate(column[:, None], start())[:, 0] == pytest.approx(chances, abs=1e-14)
    worths = np.array(computation.values, float)
    given = computation.conditionals(column, worths, start())[: len(laws[0])]
    assert column[: len(given)] @ given == pytest.approx(float(worths @ chances))


def test_a_rare_shortfall_keeps_its_digits():
    model = delivery([("s", "t", [0, 3, 4], 0, "0.1")] * 2, ["s"], {"t": 3})
    column = np.array([[1e-20], [1e-10], [1 - 1e-10]] * 2)
    found = most_delivered(model, start()).evaluate(column, start())[:, 0]
    assert found == pytest.approx([1e-40, 0, 2e-30, 1], rel=1e-12, abs=0)


def test_too_many_amounts_are_a_limit_of_size():
    with pytest.raises(LimitError) as raised:
        most_delivered(delivery([("s", "t", [0, 1], 0, "0.1")], ["s"], {"t": 10**9}), start())
    assert raised.value.kind == "size"


def timed_grid(side, deadline):
    arcs = [
        networks.WrittenArc("arc", tail, head, capacity=capacity(values), lead_time=1)
        for tail, head, values, _, _ in grid(side, [0, 1], 0, 0)
    ]
    written = networks.WrittenNetwork(arcs, ["0 0"], {f"{side - 1} {side - 1}": 1}, directed=False)
    return networks.delivery_model(written, deadline=deadline)


def test_a_deadline_keeps_the_search_to_the_quick_routes():
    model = timed_grid(7, 12)
    assert len(routes.find_routes(model, model.structure, start())) == math.comb(12, 6)


def test_a_deadline_that_no_route_can_miss_needs_no_list_of_routes(monkeypatch):
    monkeypatch.setattr(routes, "MAX_ROUTES", 0)
    model = timed_grid(2, 4)
    laws = [component.law.probabilities for component in model.components]
    assert Compiled(model).computation(start()).exact(laws, start())[1] == Fraction(7, 16)


def test_a_zero_names_the_deadline():
    assert "quickest route there takes 4" in delivery_bottleneck(timed_grid(3, 3), start())
    arcs = [
        networks.WrittenArc("arc", "s", "t", capacity=capacity([0, 2]), lead_time=time)
        for time in (1, 5)
    ]
    model = networks.delivery_model(networks.WrittenNetwork(arcs, ["s"], {"t": 3}), deadline=4)
    assert "in time, at most 2 units can reach t" in delivery_bottleneck(model, start())
