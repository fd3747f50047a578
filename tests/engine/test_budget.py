import random

import pytest
from hard import hard_system

import polystate as ps
from polystate import _kernel
from polystate.engine.budget import start


@pytest.mark.parametrize(
    ("limits", "words"), [({"time": 0.2}, "time limit of 0.2 s"), ({"memory": 5e6}, "of 5 MB")]
)
def test_a_limit_ends_the_run_and_names_what_to_try(limits, words):
    with pytest.raises(ps.LimitError, match=f"{words}.*method=.bounds.*method=.sample"):
        hard_system().solve(limits=ps.Limits(**limits))


def test_a_system_is_still_usable_after_a_limit():
    system = ps.System.k_out_of_n(300, [ps.Component(f"x{i}", 0.5) for i in range(599)])
    with pytest.raises(ps.LimitError):
        system.solve(limits=ps.Limits(memory=100))
    assert system.solve().reliability == pytest.approx(0.5)


def test_an_interrupt_in_the_progress_call_passes_through_the_kernel():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hard_system().solve(limits=ps.Limits(progress=interrupt))


@pytest.mark.parametrize("limits", [{"time": 0}, {"memory": -1}, {"time": "3"}, {"threads": 0}])
def test_a_limit_that_makes_no_sense_is_refused(limits):
    with pytest.raises(ps.ModelError, match="Give"):
        ps.Limits(**limits)


def test_dead_nodes_are_reclaimed_and_live_ones_keep_their_meaning():
    budget = start(ps.Limits(memory=1e6))
    store = _kernel.Store([2] * 40, budget)
    false, true = store.constant(0), store.constant(1)
    variables = [store.variable(level, [0, 1]) for level in range(40)]

    def product(levels):
        function = true
        for level in levels:
            function = store.choose(variables[level], function, false)
        return function

    kept, draw = product(range(0, 40, 3)), random.Random(0)
    for _ in range(3000):
        product(draw.sample(range(40), 20))
    assert store.steps > 200_000
    assert store.nodes < 10_000
    assert store.same(kept, product(reversed(range(0, 40, 3))))


def test_the_store_refuses_what_would_crash_it():
    store, other = (_kernel.Store([2, 3], start()) for _ in range(2))
    three = store.variable(1, [0, 1, 2])
    for misuse in (
        lambda: store.variable(2, [0, 1]),
        lambda: store.variable(0, [0, 1, 1]),
        lambda: store.choose(three, store.constant(0), store.constant(1)),
        lambda: store.relabel(three, [0]),
        lambda: store.freeze(three, 2),
        lambda: other.level(three),
        lambda: _kernel.Store([0], start()),
    ):
        with pytest.raises((ValueError, IndexError)):
            misuse()
