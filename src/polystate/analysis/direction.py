"""Whether a system is seen to be monotone from how it is written, without building anything."""

from collections.abc import Container
from typing import assert_never

from polystate.model.model import Model
from polystate.model.monotony import is_monotone
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)


def is_plainly_monotone(model: Model, names: Container[str]) -> bool:
    """True if bettering one of these components cannot harm the system; False if it is unclear."""
    match model.structure:
        case Formula(expression, failure):
            return is_monotone(expression, names, falling=failure)
        case Table():
            return False
        case Vectors() | KOutOfN() | Network() | Delivery() | Connectivity():
            return True
        case _:
            assert_never(model.structure)
