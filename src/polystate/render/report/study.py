"""What a report is about, what has been found so far, and how long each section may take."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic
from typing import TYPE_CHECKING, TypeAlias, TypeVar, cast

from polystate.analysis.answer import Answer
from polystate.analysis.description import DecisionDiagram, Description
from polystate.analysis.design.optimum import Optimum
from polystate.analysis.distributions import checked_time
from polystate.analysis.importance import Importance
from polystate.analysis.time.long_run import has_steady_state
from polystate.engine.budget import Limits, checked_limits
from polystate.errors import LimitError, ModelError, PolystateError, notify, option
from polystate.model.model import Model
from polystate.model.numbers import NumberLike, exact_list
from polystate.model.structures import Connectivity
from polystate.model.vocabulary import Vocabulary
from polystate.render.text.terminal import figure

if TYPE_CHECKING:
    from polystate.system.files import Files

Asked: TypeAlias = "Files"
"""A `System`, which the report asks as any user would."""

T = TypeVar("T")

SECONDS_FOR_A_SECTION = 5.0
_ANSWERS_FOR_A_SECTION = 8
"""A section that repeats the work of the answer may take this many times as long as that did."""


class LeftOutError(Exception):
    """A section applies but cannot be shown. The message says why, and where to turn."""


@dataclass
class Study:
    """A system and its answer. The sections add what later ones need."""

    system: Asked
    description: Description
    answer: Answer
    times: Sequence[float] | None
    limits: Limits
    started: float
    answer_seconds: float
    mttf: float | None = None
    time_is_mttf: bool = False
    _found: dict[str, object] = field(default_factory=dict)
    _deadline: float = inf

    @property
    def model(self) -> Model:
        return self.description.model

    @property
    def words(self) -> Vocabulary:
        return self.description.words

    @property
    def time(self) -> float | None:
        return self.answer.time

    @property
    def has_nodes(self) -> bool:
        """Whether there are several sinks or sites, each with an answer of its own."""
        network = self.model.network
        return bool(
            network and network.sources and len(network.sinks) > 1 and self.model.two_valued
        )

    @property
    def has_choices(self) -> bool:
        return bool(self.model.design and self.model.design.choices)

    def allow(self, sections_left: int, *, repeats_answer: bool) -> None:
        """Start a section's clock. A time limit is shared out among the sections that are left."""
        seconds = SECONDS_FOR_A_SECTION
        if repeats_answer:
            seconds = max(seconds, _ANSWERS_FOR_A_SECTION * self.answer_seconds)
        if self.limits.time:
            left = self.started + self.limits.time - monotonic()
            seconds = max(left / sections_left, min(seconds, left / 2))
        self._deadline = monotonic() + seconds

    def remaining(self) -> Limits:
        """The limits for the next question of the section at work."""
        if (seconds := self._deadline - monotonic()) <= 0:
            raise LimitError("the time limit was reached", "time")
        return replace(self.limits, time=seconds)

    def require_independence(self) -> None:
        """For a section that multiplies the components' probabilities."""
        if self.model.crews or (self.model.cases and self.model.cases.components):
            raise LeftOutError("It needs independent components, and these fail together.")

    def check_drawing(self) -> None:
        """Drawing counts only against a time limit that the user has set."""
        if self.limits.time:
            self.remaining()

    def importance(self) -> Importance:
        """Every component's measures."""
        return self._once(
            "importance", lambda: self.system.importance(time=self.time, limits=self.remaining())
        )

    def service(self) -> Answer:
        """The answer with its shortfall and its nodes, as far as the system has them."""
        has_demand = self.model.network is not None and not isinstance(
            self.model.structure, Connectivity
        )
        shortfall = self.model.two_valued and (has_demand or self.model.lone_demand is not None)
        return self._once(
            "service",
            lambda: self.system.solve(
                time=self.time, shortfall=shortfall, by_node=self.has_nodes, limits=self.remaining()
            ),
        )

    def best_design(self) -> Optimum:
        """The best within the model's budget, as far as the time allows."""
        return self._once(
            "design", lambda: self.system.optimize(time=self.time, limits=self.remaining())
        )

    def find_for_summary(self, sections: int) -> None:
        """Ask what the first screen shows, before any section can use up the time."""
        findings = {
            self.importance: bool(self.model.components),
            self.service: self.has_nodes or self.model.demand_varies,
            self.best_design: self.has_choices,
        }
        for finding in filter(findings.__getitem__, findings):
            self.allow(max(sections, len(findings)), repeats_answer=True)
            with suppress(PolystateError):
                finding()

    def known(self, key: str, kind: type[T]) -> T | None:
        """What one of these methods has found, if some section asked it and it had the time."""
        found = self._found.get(key)
        return found if isinstance(found, kind) else None

    def diagram(self) -> DecisionDiagram:
        """The diagram of the whole system, which all questions of structure need."""
        return self._once("diagram", lambda: self.system.diagram(limits=self.remaining()))

    def _once(self, key: str, find: Callable[[], T]) -> T:
        """What reached a limit in one section is not tried again in the next."""
        if key not in self._found:
            try:
                self._found[key] = find()
            except LimitError as error:
                self._found[key] = LimitError(error.reason, error.kind, error.cure)
        if isinstance(found := self._found[key], LimitError):
            raise found
        return cast(T, found)


def begin(
    system: Asked,
    time: NumberLike | None,
    times: Iterable[NumberLike] | None,
    limits: Limits | None,
) -> Study:
    """Find the exact answer. A system that wears out is taken, without a time, at its MTTF."""
    limits = checked_limits(limits)
    points = None if times is None else [checked_time(t) for t in exact_list(times, "times")]
    time = points[-1] if time is None and points else time
    started, life, left = monotonic(), None, limits
    description = system.describe()
    aging = next(
        (c.name for c in description.model.components if not has_steady_state(c.law)), None
    )
    if time is None and aging:
        life = _mean_life(system, description.model, aging, limits)
        time = figure(float(figure(life, 3)))
        notify(f"no time is given, so the report is for {time}, the mean time to failure.")
        if limits.time:
            left = replace(limits, time=max(started + limits.time - monotonic(), 1e-3))
    try:
        answer = system.solve(time=time, limits=left)
    except LimitError as error:
        error.cure = f"A report needs the exact answer. For {option('solve()')}: {error.cure}"
        raise
    if answer.time is None:
        points = None
    seconds = monotonic() - started
    return Study(
        system, description, answer, points, limits, started, seconds, life, life is not None
    )


def _mean_life(system: Asked, model: Model, aging: str, limits: Limits) -> float:
    why = ""
    try:
        life = system.mttf(limits=limits)
    except ModelError as error:
        why = f" The MTTF cannot stand in for one: {error.args[0]}"
        life = inf
    if not 0 < life < inf:
        with model.locating():
            raise ModelError(
                f"it depends on time and has no steady state. "
                f"Give a time with {option('time')}.{why}",
                f"components.{aging}",
            )
    return life
