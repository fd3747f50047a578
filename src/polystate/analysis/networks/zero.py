"""Why a network never succeeds."""

from typing import assert_never

from polystate.engine.budget import Budget
from polystate.model.model import Model
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)


def why_zero(model: Model, budget: Budget) -> str | None:
    """A sentence or two on what stops it even at its best, or None if nothing does."""
    match model.structure:
        case Network():
            from polystate.analysis.networks.flow_bottleneck import flow_bottleneck

            return flow_bottleneck(model)
        case Delivery():
            from polystate.analysis.networks.delivery_bottleneck import delivery_bottleneck

            return delivery_bottleneck(model, budget)
        case Connectivity():
            from polystate.analysis.networks.parts import disconnection

            return disconnection(model, budget)
        case Formula() | Vectors() | Table() | KOutOfN():
            return None
        case _:
            assert_never(model.structure)
