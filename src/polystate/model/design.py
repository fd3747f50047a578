"""What may be bought for a system, and the budget that limits it.

Other questions ignore it, so they must not fail over it. What an option's keys mean depends on
the budget, and is checked by each search.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from polystate.errors import ModelError, located, shown
from polystate.model.numbers import Number, is_infinite, non_negative

Combine: TypeAlias = Literal["sum", "max"]


@dataclass(frozen=True, eq=False)
class Option:
    """Something to buy. Its `keys` amend a component, or are amounts of resources."""

    name: str
    keys: Mapping[str, Any]
    place: str
    file: str | None = None


@dataclass(frozen=True, eq=False)
class Choice:
    """An upgrade, which takes one option or none; or, with the least and most `units`, a build."""

    component: str
    options: tuple[Option, ...]
    place: str
    file: str | None = None
    units: tuple[int, int] | None = None
    combine: Combine = "sum"
    mix: bool = True


@dataclass(frozen=True, eq=False)
class Design:
    """The choices, and the most that may be spent of each resource: None means any amount.

    A design that could not be read has only its `fault`, which is raised when it is needed.
    """

    choices: tuple[Choice, ...] = ()
    budget: Mapping[str, Number | None] = field(default_factory=dict)
    fault: ModelError | None = None

    def checked(self) -> "Design":
        """Itself, or else its fault is raised."""
        if self.fault:
            raise self.fault.at(self.fault.place, self.fault.file)
        return self


def checked_budget(given: object) -> dict[str, Number | None]:
    """From a mapping of resources to limits, or the one limit on cost. `inf` is no limit."""
    limits = given if isinstance(given, Mapping) else {"cost": given}
    budget: dict[str, Number | None] = {}
    for resource, limit in limits.items():
        if not isinstance(resource, str) or not resource.strip():
            raise ModelError(f"{shown(resource)} is no name for a resource. Use text.")
        with located(resource if limits is given else None):
            budget[resource] = None if is_infinite(limit) else non_negative(limit, "the limit")
    return budget
