import flows
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import Limits, start
from polystate.engine.compiled import Compiled
from polystate.engine.frontier.sweep import Sweep
from polystate.errors import LimitError


def random_rows(sweep, scenarios):
    rng = np.random.default_rng(0)
    arities = sweep.schedule.arities
    return np.vstack([rng.dirichlet(np.ones(arity), scenarios).T for arity in arities]).copy()


def last_stage(model):
    return Compiled(model).computation(start()).stages[-1]


@given(flows.networks(most_nodes=8, most_arcs=16, most_states=10**4), st.sampled_from([0, 300]))
def test_sweeps_that_keep_little_agree_with_the_diagram(model, keep):
    if not isinstance(sweep := last_stage(model), Sweep):
        return
    rows, budget = random_rows(sweep, 3), start()
    diagram = sweep.diagram(budget)
    swept = sweep.schedule.sweep(rows, keep, budget)[0]
    assert swept == pytest.approx(diagram.evaluate(rows, budget), rel=1e-12, abs=0)
    row, weights = rows[:, 0].copy(), np.arange(float(sweep.outcomes))
    given = sweep.schedule.conditionals(row, weights.tolist(), keep, budget)
    assert given == pytest.approx(diagram.conditionals(row, weights, budget), rel=1e-12, abs=0)


def test_a_long_network_is_analysed_in_less_memory_than_its_diagram_takes():
    model, tight = flows.grid(4, 60), Limits(memory=8e6, threads=1)
    sweep = last_stage(model)
    rows, weights = random_rows(sweep, 5), np.array([0.0, 1.0])
    with pytest.raises(LimitError):
        sweep.diagram(start(tight))
    batch = sweep.evaluate(rows, start(tight))
    given = sweep.conditionals(rows[:, 0].copy(), weights, start(tight))
    diagram = sweep.diagram(start())
    assert batch == pytest.approx(diagram.evaluate(rows, start()), rel=1e-12)
    assert given == pytest.approx(diagram.conditionals(rows[:, 0].copy(), weights, start()))


def test_any_number_of_threads_gives_the_same_digits():
    model = flows.grid(5, 7)
    first, *others = (flows.solved(model, Limits(threads=threads)) for threads in (1, 2, 5))
    assert others == [first, first]


def test_a_second_scenario_builds_the_diagram_and_the_first_keeps_its_digits():
    sweep, budget = last_stage(flows.grid(5, 7)), start()
    first, second = (column[:, None].copy() for column in random_rows(sweep, 2).T)
    before = sweep.evaluate(first, budget)
    assert budget.memory_used < 10_000
    sweep.evaluate(second, budget)
    assert sweep.diagram(start(Limits(memory=1000))).size > 10_000
    assert sweep.evaluate(first, budget).tolist() == before.tolist()


def test_a_14_by_14_grid_ends_at_the_memory_limit():
    with pytest.raises(LimitError, match="memory limit"):
        flows.solved(flows.grid(14, 14), Limits(memory=50e6))


def test_a_wide_grid_ends_at_the_time_limit():
    with pytest.raises(LimitError, match="time limit"):
        flows.solved(flows.grid(9, 9), Limits(time=0.3))


def test_a_sweep_reports_its_progress_and_can_be_interrupted():
    def interrupt(share):
        if share is not None and 0 < share < 1:
            raise KeyboardInterrupt

    model = flows.grid(7, 7)
    computation = Compiled(model).computation(start())
    with pytest.raises(KeyboardInterrupt):
        computation.evaluate(
            distributions_at(model.components).floats()[:, None], start(Limits(progress=interrupt))
        )
