"""The answer for each sink of a network, or each terminal."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from polystate.analysis.answer import Answer
from polystate.analysis.cases.distinct import distinct_cases, duration_of
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.solve import answer_of_figures, with_load
from polystate.engine.budget import Budget, portion
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, option
from polystate.model.model import Model
from polystate.model.structures import Connectivity

if TYPE_CHECKING:
    from polystate.analysis.methods import Options

Solver = Callable[[Compiled, Budget, bool], Answer]
"""The answer for a model by the chosen method, with or without the shortfall."""


def with_nodes(
    compiled: Compiled, time: object, options: "Options", solved: Solver, budget: Budget
) -> Answer:
    """The whole answer, with that of each sink while the others ask for nothing.

    For the shortfall, a sink gets what it and those before it can get, less what those can.
    """
    model = compiled.model
    parts = _each_alone(model)
    if options.shortfall and options.method != "exact":
        raise ModelError(
            f"the shortfall of each sink is not sampled. Use {option('method', 'exact')}, or leave "
            f"out {option('by_node', True)}."
        )

    def share(left: int) -> Budget:
        """An estimate takes all the time that it is given."""
        return budget if options.method == "exact" else portion(budget, budget.seconds_left / left)

    whole = solved(compiled, share(len(parts) + 1), options.shortfall)
    if (
        isinstance(model.structure, Connectivity)
        and options.method == "exact"
        and not options.exact
    ):
        return replace(whole, nodes=_terminals(compiled, time, budget))
    nodes: dict[str, Answer] = {}
    before = 0 * (whole.expected_shortfall or 0)
    for sink, alone in parts.items():
        found = solved(
            Compiled(alone), share(len(parts) - len(nodes)), options.shortfall and not nodes
        )
        if options.shortfall:
            together = whole if len(nodes) + 1 == len(parts) else found
            if 0 < len(nodes) < len(parts) - 1:
                together = solved(Compiled(_asking(model, [*nodes, sink])), budget, True)
            assert together.expected_shortfall is not None
            own = abs(max(together.expected_shortfall, before) - before)
            demand = distinct_cases(alone).mean_demand(exact=options.exact)
            found, before = with_load(found, found.duration, own, demand), before + own
        nodes[sink] = found
    return replace(whole, nodes=nodes)


def _each_alone(model: Model) -> dict[str, Model]:
    if isinstance(model.structure, Connectivity):
        from polystate.analysis.networks.terminals import terminal_models

        return terminal_models(model)
    network, leave = model.network, f"leave out {option('by_node', True)}"
    if network is None:
        raise ModelError(f"only a network has sinks or terminals. Solve it whole, and {leave}.")
    if len(network.sinks) == 1 and model.two_valued:
        return dict.fromkeys(network.sinks, model)
    if None in network.sinks.values():
        raise ModelError(f"the sinks have no demands of their own. Give each one, or {leave}.")
    return {sink: _asking(model, [sink]) for sink in network.sinks}


def _asking(model: Model, sinks: Collection[str]) -> Model:
    """The model in which only these sinks ask for anything."""
    assert model.network is not None
    cases = model.cases and replace(
        model.cases, sinks={s: column for s, column in model.cases.sinks.items() if s in sinks}
    )
    random = {sink: demand for sink, demand in model.random_demands.items() if sink in sinks}
    others = {sink: 0 for sink in model.network.sinks if sink not in sinks}
    return replace(model.with_terminals(sinks=others), cases=cases, random_demands=random)


def _terminals(compiled: Compiled, time: object, budget: Budget) -> dict[str, Answer]:
    """All terminals at once, from one pass each way."""
    from polystate.analysis.networks.terminals import by_terminal

    model, mixture = compiled.model, mixture_of(compiled, budget, time=time)
    assert isinstance(model.structure, Connectivity)
    now, duration = mixture.distributions(budget), duration_of(model)
    sides = np.zeros((len(model.structure.terminals), 2))
    for group, batch in mixture.batches(now, budget):
        sides += by_terminal(group.compiled.model, batch.probabilities, budget) @ batch.weights
    return {
        terminal: answer_of_figures(dict(enumerate(pair)), now, model, duration)
        for terminal, pair in zip(model.structure.terminals, sides.tolist(), strict=True)
    }
