"""Which component to improve: what `System.importance` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from polystate.analysis.answer import TimedResult


@dataclass(frozen=True, slots=True)
class ComponentImportance:
    """One component's measures. R is the reliability or the mean, and U the unreliability.

    A measure is None where it does not apply: for a many-valued system, where it is 0 / 0, and
    where it needs an independence that a shared crew takes away.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
    >>> ps.System(a & b).importance()["a"].birnbaum
    (0.5,)
    """

    values: tuple[int | float, ...]
    """The component's values, worst first."""
    improvement: float
    """(R | best) − R."""
    conditional: tuple[float, ...] | None
    """R, given each value."""
    birnbaum: tuple[float, ...] | None
    """What each step up adds to R."""
    structural: tuple[float, ...] | None
    """The same, with all states of every component equally likely."""
    conditional_unreliability: tuple[float, ...] | None = None
    """U, given each value."""
    criticality: float | None = None
    """1 − (U | best) / U."""
    raw: float | None = None
    """Risk achievement worth, (U | worst) / U."""
    rrw: float | None = None
    """Risk reduction worth, U / (U | best)."""
    fussell_vesely: float | None = None
    """The probability that some minimal cut holds with the component below its best, over U."""


@dataclass(frozen=True, slots=True)
class GroupImportance:
    """What making all `members` of a group perfect together would gain.

    The `improvement`, `criticality` and `rrw` are defined as for one component.

    >>> import polystate as ps
    >>> system = ps.load({"components": {"pump": {"availability": 0.5, "count": 2}},
    ...                   "system": {"type": "k-out-of-n", "k": 2}})
    >>> system.importance()["pump"].improvement, system.importance()["pump_1"].improvement
    (0.75, 0.25)
    """

    members: tuple[str, ...]
    improvement: float
    criticality: float | None = None
    rrw: float | None = None


@dataclass(frozen=True, kw_only=True)
class Importance(TimedResult):
    """The `components` and `groups` by name, the greatest improvement first; and the system.

    Its text and its table take ``states=True``, for a row on each value of each component.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
    >>> ranking = ps.System(a & b).importance()
    >>> list(ranking), ranking["b"].improvement
    (['b', 'a'], 0.45)
    """

    view = "importance"

    components: Mapping[str, ComponentImportance]
    groups: Mapping[str, GroupImportance] = field(default_factory=dict)
    reliability: float | None
    unreliability: float | None
    mean: float

    def __getitem__(self, name: str) -> ComponentImportance | GroupImportance:
        return self.groups[name] if name in self.groups else self.components[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.components)
