"""A maximum-flow network into stages: its reductions, and last the flow through what is left."""

from fractions import Fraction

from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.connectivity.builder import connectivity_stages
from polystate.engine.connectivity.graph import as_flow
from polystate.engine.connectivity.mesh import as_mesh
from polystate.engine.diagram import Diagram
from polystate.engine.flow.capacity import Combiner
from polystate.engine.flow.enumeration import enumerated, suits_enumeration
from polystate.engine.flow.graph import Graph, translated
from polystate.engine.flow.maximum import bounded, maximum_flow
from polystate.engine.flow.order import ordered
from polystate.engine.flow.reduction import reduced
from polystate.engine.flow.schedule import scheduled
from polystate.engine.frontier.sweep import Sweep
from polystate.engine.stage import Stage
from polystate.model.model import Model
from polystate.model.numbers import whole
from polystate.model.structures import Connectivity, Network


def compile_network(model: Model, network: Network, budget: Budget) -> Computation:
    """Whether the demand is met or, if there is none, the maximum flow."""
    translation = translated(model, network)
    graph = translation.graph
    if model.two_valued:
        return compile_graph(graph, model.arities, budget)
    graph = bounded(translation, budget)
    stages, flows = _stages(graph, len(model.arities), budget, graded=True)
    values = tuple(whole(Fraction(flow, translation.scale)) for flow in flows)
    return Computation(model.arities, tuple(stages), values)


def graph_of(model: Model) -> Graph:
    """The graph of a plain flow network, or of a question of connectivity."""
    if isinstance(model.structure, Connectivity):
        return as_flow(model, model.structure).graph
    assert isinstance(model.structure, Network)
    return translated(model, model.structure).graph


def compile_graph(graph: Graph, arities: tuple[int, ...], budget: Budget) -> Computation:
    """Whether the flow reaches the graph's ceiling."""
    mesh = as_mesh(graph)
    stages = None if mesh is None else connectivity_stages(mesh, len(arities), budget)
    if stages is None:
        stages, _ = _stages(graph, len(arities), budget, graded=False)
    return Computation(arities, tuple(stages), (0, 1))


def _stages(
    graph: Graph, components: int, budget: Budget, *, graded: bool
) -> tuple[list[Stage], list[int]]:
    """The stages, and if `graded` the flow that each outcome of the last stands for."""
    combiner = Combiner(graph.ceiling, components, budget)
    graph = reduced(graph, combiner, budget)
    if maximum_flow(graph, budget, worst=True).amount == graph.ceiling:
        outcomes = 1 if graded else 2
        return [Diagram.from_layers((), (), outcomes, budget, outcomes - 1)], [graph.ceiling]
    if not graded and maximum_flow(graph, budget).amount < graph.ceiling:
        return [Diagram.from_layers((), (), 2, budget, 0)], []
    if suits_enumeration(graph, budget):
        diagram, flows = enumerated(graph, combiner, budget, graded=graded)
        return [*combiner.stages, diagram], flows
    links = ordered(graph, budget)
    schedule = scheduled(links, graph.ceiling, budget, graded=graded, switches=graph.switches())
    sweep = Sweep(schedule.core, tuple(map(combiner.variable, schedule.capacities)))
    flows = [graph.ceiling - gap * schedule.unit for gap in sweep.grade(budget)] if graded else []
    return [*combiner.stages, sweep], flows
