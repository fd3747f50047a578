from math import inf

import flows
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polystate._kernel import FlowAction, FlowSchedule, Layout
from polystate.engine.budget import start
from polystate.engine.flow.graph import SINK, translated
from polystate.engine.flow.maximum import maximum_flow
from polystate.engine.flow.schedule import scheduled
from polystate.engine.frontier.sweep import Sweep
from polystate.errors import LimitError

BRANCH = (FlowAction.BRANCH, 0, 0, 0, 0, 2)
FORGET = (FlowAction.FORGET, 0, 0, 0, 0, 1)
ENTER = (FlowAction.ENTER, 0, 0, -1, 0, 1)
LEAVE = (FlowAction.LEAVE, 0, 0, -1, 0, 1)
ARC = (FlowAction.ARC, -1, -2, 0, 1, 2)
AMOUNTS = np.array([[1], [0], [1]], np.uint8)


@flows.half_the_examples
@given(flows.networks(most_nodes=12, most_arcs=30, most_states=24), st.randoms())
def test_any_order_of_an_unreduced_graph_gives_the_flow(model, rng):
    translation = translated(model, model.structure)
    graph, graded = translation.graph, not model.two_valued
    if graded:
        graph = graph.capped(maximum_flow(graph, start()).amount)
    links = [link for link in graph.split().links if link.tail != link.head]
    if all(link.capacity.constant for link in links):
        return
    rng.shuffle(links)
    if rng.random() < 0.5:
        # Until a terminal or a one-way arc is met, the sweep keeps half of each table.
        links.sort(key=lambda link: link.directed or min(link[:2]) <= SINK)
    schedule = scheduled(links, graph.ceiling, start(), graded=graded)
    sweep = Sweep(schedule.core, tuple(capacity.variable for capacity in schedule.capacities))
    values = (
        [graph.ceiling - gap * schedule.unit for gap in sweep.grade(start())] if graded else [0, 1]
    )
    for state in oracle.states(model):
        found = values[sweep.diagram(start()).outcome(state)]
        assert found == flows.value(model, state) * (translation.scale if graded else 1)


@pytest.mark.parametrize(
    "instructions",
    [
        [],
        [ENTER, BRANCH, LEAVE, FORGET],
        [BRANCH],
        [BRANCH, BRANCH, FORGET],
        [BRANCH, FORGET, FORGET],
        [BRANCH, LEAVE, FORGET],
        [BRANCH, ENTER, FORGET],
        [(FlowAction.BRANCH, 0, 0, -1, 0, 2)],
        [(FlowAction.BRANCH, 0, 0, 0, 0, 0), FORGET],
        [BRANCH, (FlowAction.ARC, 0, -2, 0, 1, 2), FORGET],
        [BRANCH, (FlowAction.ARC, -1, -2, 0, 2, 2), FORGET],
        [BRANCH, (FlowAction.ARC, -1, -2, 0, 1, 1), FORGET],
        [BRANCH, (FlowAction.ARC, -1, -2, 5, 1, 2), FORGET],
        [BRANCH, (FlowAction.GATE, 0, 0, 0, 1, 1), FORGET],
        [BRANCH, (FlowAction.GATE, 0, 0, 3, 1, 1), ARC, FORGET],
        [BRANCH, (FlowAction.RELAX, 0, -1, -1, 0, 1), FORGET],
    ],
)
def test_the_kernel_refuses_instructions_that_do_not_fit(instructions):
    with pytest.raises(ValueError, match="do not fit"):
        FlowSchedule(instructions, AMOUNTS, False, start())


def test_the_kernel_checks_the_sizes_of_what_it_is_given():
    schedule = FlowSchedule([BRANCH, ARC, FORGET], AMOUNTS, False, start())
    assert schedule.sweep(np.array([[0.25], [0.75]]), inf, start())[0].tolist() == [[0.25], [0.75]]
    with pytest.raises(ValueError, match="one row"):
        schedule.sweep(np.ones((3, 1)), inf, start())
    with pytest.raises(ValueError, match="one weight"):
        schedule.conditionals(np.ones(2), [1.0], inf, start())
    with pytest.raises(ValueError, match="no such vertex"):
        Layout([[0, 2]], [0, 0], [[0] * 3] * 3)


def test_a_frontier_whose_table_could_never_be_held_is_a_limit():
    with pytest.raises(LimitError, match="too wide"):
        FlowSchedule([BRANCH, *[ENTER] * 70, *[LEAVE] * 70, FORGET], AMOUNTS, False, start())
