"""``polystate vectors``."""

from typing import Annotated

import typer

from polystate.cli.options import Csv, Json, Request, print_csv, print_json, print_text
from polystate.errors import ModelError
from polystate.render.text.terminal import Table, counted, table_text
from polystate.render.text.vectors import (
    event_sets,
    fits,
    vector_rows,
    vectors_table,
    vectors_title,
)


def command(
    request: Request,
    cuts: Annotated[
        bool,
        typer.Option("--cuts", help="The maximal failing vectors; of a fault tree, its cut sets."),
    ] = False,
    count: Annotated[bool, typer.Option("--count", help="Count them without listing.")] = False,
    plans: Annotated[
        bool, typer.Option("--plans", help="For a delivery network: a shipping plan for each.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """The minimal path vectors of a monotone system."""
    if plans:
        if cuts or count:
            other = "--cuts" if cuts else "--count"
            raise ModelError(f"--plans and {other} exclude each other. Choose one.")
        _print_plans(request, json=json, csv=csv)
        return
    system = request.system()
    model = system._model
    with request.limits() as limits:
        vectors = (system.minimal_cuts if cuts else system.minimal_paths)(limits=limits)
    if json:
        fields: dict[str, object] = {"components": vectors.components, "count": vectors.count}
        if not count and model.top_event is not None:
            fields["cut_sets" if cuts else "path_sets"] = event_sets(vectors)
            fits_as_rows = fits(vectors, len(vectors.components))
            fields["vectors"] = vector_rows(vectors) if fits_as_rows else None
        elif not count:
            fields["vectors"] = vector_rows(vectors)
        print_json(fields)
    elif csv:
        print_csv(Table(["count"], [[vectors.count]]) if count else vectors_table(vectors, model))
    else:
        lines = [vectors_title(vectors, model, cuts=cuts)]
        if not count and vectors:
            lines.append(table_text(vectors_table(vectors, model)))
        print_text("\n".join(lines))


def _print_plans(request: Request, *, json: bool, csv: bool) -> None:
    from polystate.render.text.shipping_plans import plan_fields, plans_table, plans_text

    system = request.system()
    with request.limits() as limits:
        plans = system.shipping_plans(limits=limits)
    if json:
        print_json(
            {
                "components": list(system.components),
                "count": len(plans),
                "vectors": list(plans),
                "plans": list(map(plan_fields, plans.values())),
            }
        )
    elif csv:
        print_csv(plans_table(system._model, plans))
    else:
        title = counted(len(plans), "minimal path vector")
        print_text(f"{title}\n\n{plans_text(system._model, plans)}" if plans else title)
