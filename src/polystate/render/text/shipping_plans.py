"""Shipping plans as text, as one flat table, and as JSON fields."""

from collections import Counter
from collections.abc import Sequence
from textwrap import indent

from polystate.analysis.networks.shipping_plans import Shipment, ShippingPlan, ShippingPlans
from polystate.model.model import Model
from polystate.model.numbers import Number, plain
from polystate.render.text.terminal import Cell, Table, cell_text, counted, table_text

_AMOUNTS = ("sent", "intact", "lost_to_spoilage", "lost_to_rounding")
_DIGITS = 10


def fields(plans: ShippingPlans) -> dict[str, object]:
    """The JSON of `vectors`, with a plan for each."""
    names = _route_figures(plans.model)
    return {
        "components": list(plans.model.indices),
        "count": len(plans),
        "vectors": list(plans),
        "plans": [_plan_fields(plan, names) for plan in plans.values()],
    }


def caption(plans: ShippingPlans) -> list[str]:
    return [counted(len(plans), "minimal path vector")]


def _plan_fields(plan: ShippingPlan, names: Sequence[str]) -> dict[str, object]:
    """A plan as JSON: its totals, its cost, the load on each arc and its routes."""
    return {
        **dict(zip(_AMOUNTS, _amounts(plan), strict=True)),
        "cost": _number(plan.cost),
        "loads": dict(plan.loads),
        "routes": [
            {"nodes": s.nodes, "arcs": s.arcs, **dict(zip(names, _amounts(s, names), strict=True))}
            for s in plan.routes
        ],
    }


def text(plans: ShippingPlans) -> str:
    """For each vector of values, the components that it needs, then its plan."""
    model = plans.model
    parallel, figures = _parallel_arcs(model), _route_figures(model)
    blocks = caption(plans)
    for number, (vector, plan) in enumerate(plans.items(), 1):
        needs = ", ".join(
            f"{cell_text(component.name)} = {cell_text(value)}"
            for component, value in zip(model.components, vector, strict=True)
            if value != plain(component.values[0])
        )
        title = f"vector {number}: {needs or 'every component at its worst'}"
        blocks.append(f"{title}\n{indent(_plan_text(plan, parallel, figures), '  ')}")
    return "\n\n".join(blocks)


def table(plans: ShippingPlans) -> Table:
    """A row for each route of each plan, for CSV. The vector and the plan's cost are repeated."""
    model = plans.model
    parallel, figures = _parallel_arcs(model), _route_figures(model)
    headers = _headers(figures)
    rows: list[list[Cell]] = []
    for number, (vector, plan) in enumerate(plans.items(), 1):
        routes = _route_rows(plan, parallel, figures) or [[None] * len(headers)]
        rows += ([number, *vector, *row, _number(plan.cost)] for row in routes)
    names = [component.name for component in model.components]
    return Table(["vector", *names, *headers, "plan_cost"], rows)


def _plan_text(plan: ShippingPlan, parallel: set[str], figures: Sequence[str]) -> str:
    if not plan.routes:
        return "nothing needs to be sent"
    rows = _route_rows(plan, parallel, figures)
    if len(rows) > 1:
        rows.append(["in all", *_amounts(plan), *[""] * (len(figures) - len(_AMOUNTS))])
    routes = table_text(Table(_headers(figures), rows, _DIGITS))
    return f"{routes}\ncost {cell_text(_number(plan.cost))}"


def _route_rows(plan: ShippingPlan, parallel: set[str], figures: Sequence[str]) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    for shipment in plan.routes:
        steps = (
            f" -> {node} by {arc}" if arc in parallel else f" -> {node}"
            for arc, node in zip(shipment.arcs, shipment.nodes[1:], strict=True)
        )
        rows.append([shipment.nodes[0] + "".join(steps), *_amounts(shipment, figures)])
    return rows


def _parallel_arcs(model: Model) -> set[str]:
    """The arcs that their two ends alone do not tell apart."""
    arcs = model.network.arcs if model.network else ()
    steps = [(arc.name, (arc.tail, arc.head)) for arc in arcs]
    steps += [(arc.name, (arc.head, arc.tail)) for arc in arcs if not arc.directed]
    uses = Counter(step for _, step in steps)
    return {name for name, step in steps if uses[step] > 1}


def _route_figures(model: Model) -> Sequence[str]:
    """The fields of a route that are shown: its lead time only if some arc has one."""
    arcs = model.network.arcs if model.network else ()
    return (*_AMOUNTS, "lead_time") if any(arc.lead_time for arc in arcs) else _AMOUNTS


def _headers(figures: Sequence[str]) -> list[str]:
    return ["route", *(name.removeprefix("lost_to_") for name in figures)]


def _amounts(of: ShippingPlan | Shipment, names: Sequence[str] = _AMOUNTS) -> list[int | float]:
    return [plain(getattr(of, name)) for name in names]


def _number(cost: Number) -> int | float:
    return plain(cost) if cost < 1e300 else round(cost)
