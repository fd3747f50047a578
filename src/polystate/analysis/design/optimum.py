"""What `optimize` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from polystate.analysis.answer import TimedResult
from polystate.analysis.design.catalogue import Taken
from polystate.model.design import Choice
from polystate.model.numbers import Number


@dataclass(frozen=True, kw_only=True)
class Figures:
    """How good a system is. Only a two-valued one has a `reliability` and an `unreliability`."""

    reliability: float | None
    unreliability: float | None
    mean: float


@dataclass(frozen=True, kw_only=True)
class Purchase:
    """What is bought for one choice, and what it takes of each resource."""

    choice: Choice
    taken: Taken
    resources: Mapping[str, Number]


@dataclass(frozen=True, kw_only=True)
class Selection(Figures, TimedResult):
    """One design: what to buy, what that takes, and how good the system then is.

    Attributes:
        choices: For each component, the names of the options taken: one for each unit, and none
            if it is kept as it is.
        resources: The exact amount of each resource, always with "cost".

    >>> import polystate as ps
    >>> pump = ps.System(ps.Component("pump", 0.9) >= 1)
    >>> choice = {"component": "pump", "options": [{"name": "new", "availability": 1, "cost": 5}]}
    >>> [dict(design.choices) for design in pump.optimize([choice], front=True).front]
    [{'pump': ()}, {'pump': ('new',)}]
    """

    view = "design"

    choices: Mapping[str, tuple[str, ...]]
    resources: Mapping[str, Number]
    purchases: tuple[Purchase, ...] = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Optimum(Selection):
    """The design that `System.optimize` chose. With a `front`, it is the best of those.

    Attributes:
        optimal: Whether it is proved. It is, unless time ran out.
        baseline: The `reliability`, `unreliability` and `mean` of the system as it stands.
        budget: The limit on each resource; None where there is none.
        target: The reliability or the mean that was asked for, or None.
        front: If asked for, the designs that no other beats for the money, cheapest first.
        bound: If time ran out, the `reliability`, `unreliability` and `mean` that no design beats.
            It is None with a target, and where nothing is known of a mean.
        least_cost: If time ran out with a target, a cost below which no design reaches it.

    >>> import polystate as ps
    >>> pump = ps.System(ps.Component("pump", 0.5) >= 1)
    >>> build = {"component": "pump", "units": [1, 9], "options": [{"name": "A", "cost": 2}]}
    >>> best = pump.optimize([build], budget=7)
    >>> best.choices["pump"], best.reliability, best.baseline.reliability, best.optimal
    (('A', 'A', 'A'), 0.875, 0.5, True)
    """

    optimal: bool
    baseline: Figures
    budget: Mapping[str, Number | None]
    target: Number | None = None
    front: tuple[Selection, ...] = ()
    bound: Figures | None = None
    least_cost: Number | None = None
