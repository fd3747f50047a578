import itertools
import math
import random
from fractions import Fraction

import deliveries
import flows
import numpy as np
import oracle
import pytest
import strategies
from deliveries import delivery, grid
from hypothesis import given
from hypothesis import strategies as st

import polystate as ps
from polystate import _kernel
from polystate.engine.budget import Limits, start
from polystate.engine.compiled import Compiled
from polystate.engine.delivery import routes
from polystate.engine.delivery.lossless import as_maximum_flow
from polystate.engine.delivery.order import component_order
from polystate.engine.delivery.planner import delivery_planner
from polystate.engine.diagram import Diagram
from polystate.engine.vectors import paths_diagram
from polystate.system.loading import example_path


def table_of(model):
    diagram = Compiled(model).diagram(start())
    return {state: diagram.outcome(state) for state in oracle.states(model)}


def reliability(model, **limits):
    budget = start(Limits(**limits))
    rows = [component.law.probabilities for component in model.components]
    return Compiled(model).computation(budget).exact(rows, budget)[1]


def vectors(model, method):
    planner = delivery_planner(model, model.structure, start())
    return planner.core.path_vectors(getattr(_kernel.DeliveryMethod, method), math.inf, start())


def above(rows, model):
    return {state: bool((rows <= state).all(axis=1).any()) for state in oracle.states(model)}


@given(strategies.network_models(delivery=True))
def test_every_state_agrees_with_the_definition(model):
    assert table_of(model) == oracle.truth_table(model)


@given(deliveries.rich_models())
def test_the_diagram_and_both_searches_agree_with_a_list_of_all_shipments(model):
    expected = deliveries.truth_table(model)
    assert table_of(model) == expected
    assert above(vectors(model, "SPLITS"), model) == expected
    assert above(vectors(model, "BOUNDARY"), model) == expected


@flows.half_the_examples
@given(deliveries.rich_models(scale=8))
def test_branch_and_bound_agrees_with_splitting_on_larger_amounts(model):
    if len(oracle.routes(model.network)) <= 7:
        assert above(vectors(model, "BOUNDARY"), model) == above(vectors(model, "SPLITS"), model)


@pytest.mark.parametrize("seed", range(12))
def test_branch_and_bound_is_exact_at_the_last_unit_of_money(seed):
    chance = random.Random(seed)
    ends = [("s", "a"), ("s", "a"), ("a", "t"), ("a", "t"), ("s", "t")]
    arcs = [
        (*pair, [chance.randint(15, 40)], chance.randint(1, 9), chance.choice(["0.03", "0.2", 0]))
        for pair in ends
    ]

    def delivers(budget, method):
        model = delivery(arcs, ["s"], {"t": 35}, unit_load="0.7", budget=budget)
        return len(vectors(model, method)) > 0

    short, enough = 0, 1000
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if delivers(middle, "BOUNDARY") else (middle, enough)
    assert delivers(enough, "SPLITS")
    assert not delivers(short, "SPLITS")


@given(st.data())
def test_the_sweep_holds_just_above_its_rows(data):
    arities = data.draw(st.lists(st.integers(1, 4), min_size=1, max_size=5))
    row = st.tuples(*(st.integers(0, arity - 1) for arity in arities))
    rows = np.array(data.draw(st.lists(row, min_size=1, max_size=25)), np.uint16)
    core = _kernel.sweep_vectors(rows, arities, math.inf, start())
    diagram = Diagram(tuple(range(len(arities))), core)
    for state in itertools.product(*map(range, arities)):
        assert diagram.outcome(state) == (rows <= state).all(axis=1).any()


def test_a_wide_sweep_gives_the_same_digits_on_any_number_of_threads():
    chance = np.random.default_rng(1)
    rows = chance.multinomial(12, [1 / 10] * 10, 3000).clip(0, 3).astype(np.uint16)
    arities = [4] * 10
    probabilities = chance.dirichlet([1] * 4, 10)
    one, three = (
        _kernel.sweep_vectors(rows, arities, math.inf, start(Limits(threads=threads))).evaluate(
            probabilities.reshape(-1, 1), start()
        )
        for threads in (1, 3)
    )
    folded = paths_diagram(rows, arities, start())
    expected = folded.evaluate(probabilities[list(folded.variables)].reshape(-1, 1), start())
    assert one.tolist() == three.tolist()
    assert one == pytest.approx(expected, rel=1e-12)


def test_the_papers_network_has_their_eight_vectors():
    system = ps.load(example_path("delivery-network"))
    published = ps.load(example_path("delivery-vectors"))
    assert sorted(system.minimal_paths()) == sorted(published.minimal_paths())
    assert system.minimal_paths().count == 8


def test_a_hundred_units_of_seven_hundredths_take_up_exactly_seven():
    model = delivery([("s", "t", [6, 7, 8], 1, 0)], ["s"], {"t": 100}, unit_load="0.07", budget=7)
    assert table_of(model) == {(0,): 0, (1,): 1, (2,): 1}


def test_the_least_loss_costs_a_whole_unit():
    model = delivery([("s", "t", [3, 4], 0, "1e-400")], ["s"], {"t": 3})
    assert table_of(model) == {(0,): 0, (1,): 1}


def test_costs_with_all_the_digits_of_a_float_are_kept_exact():
    arcs = [("s", "t", [0, 5000], 0.1 + 0.2, "0.5")]
    assert reliability(delivery(arcs, ["s"], {"t": 500}, budget=300)) == 0
    assert reliability(delivery(arcs, ["s"], {"t": 500}, budget="300.00000000000004")) == 0.5


@pytest.mark.parametrize("demand", [100, 10_000, 10**9])
def test_large_demands_on_parallel_carriers_have_the_closed_form(demand):
    values = [0, demand // 7, demand // 3, demand // 2]
    losses = [Fraction(n, 100) for n in (1, 2, 3, 5, 8)]
    model = delivery([("s", "t", values, 0, loss) for loss in losses], ["s"], {"t": demand})
    enough = sum(
        sum(math.floor(v * (1 - loss)) for v, loss in zip(state, losses, strict=True)) >= demand
        for state in itertools.product(values, repeat=5)
    )
    assert reliability(model, time=60) == Fraction(enough, 4**5)


def test_a_demand_of_zero_is_always_met_and_one_beyond_all_capacity_never():
    arcs = [("s", "t", [0, 1], 1, "0.1")]
    assert reliability(delivery(arcs, ["s"], {"t": 0}, budget=0)) == 1
    assert reliability(delivery(arcs, ["s"], {"t": 10**200})) == 0


def test_amounts_beyond_the_kernels_integers_are_a_limit():
    with pytest.raises(ps.LimitError, match="larger units"):
        reliability(delivery([("s", "t", [0, 10**30], 0, "0.1")], ["s"], {"t": 10**20}))


def test_a_long_chain_needs_no_deep_stack():
    arcs = [(f"n{i}", f"n{i + 1}", [0, 9], 0, "1e-5") for i in range(3000)]
    assert reliability(delivery(arcs, ["n0"], {"n3000": 3})) == Fraction(1, 2**3000)


def test_a_lossless_network_is_solved_without_its_routes(monkeypatch):
    monkeypatch.setattr(routes, "MAX_ROUTES", 0)
    arcs = grid(2, [0, 1, 2], 1, 0)
    model = delivery(arcs, {"0 0": "3.5"}, {"1 1": "2.5"}, unit_load="0.7", directed=False)
    assert table_of(model) == oracle.truth_table(model)


def test_a_budget_that_can_bind_is_not_maximum_flow():
    tight, loose = (delivery([("s", "t", [0, 3], 2, 0)], "s", {"t": 3}, budget=b) for b in (5, 6))
    assert as_maximum_flow(tight, tight.structure) is None
    assert as_maximum_flow(loose, loose.structure) is not None


def test_too_many_shipments_end_at_the_limits():
    model = delivery(grid(7, [0, 2, 4, 6], 1, "0.01"), ["0 0"], {"6 6": 8})
    with pytest.raises(ps.LimitError, match="time limit"):
        reliability(model, time=0.3)
    with pytest.raises(ps.LimitError, match="memory limit"):
        reliability(model, memory=4e6, time=60)


def test_the_order_keeps_a_diagram_of_many_hubs_narrow():
    hubs = [f"h{i}" for i in range(12)]
    arcs = [("s", hub, [0, 2], 0, "0.1") for hub in hubs]
    model = delivery([*arcs, *((hub, "t", [0, 2], 0, 0) for hub in hubs)], ["s"], {"t": 2})
    order = component_order(model.structure, vectors(model, "QUICKER"), start())
    assert sorted(order) == list(range(24))
    assert Compiled(model).diagram(start()).size < 100  # as written, over 4,096
