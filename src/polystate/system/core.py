"""What a `System` holds, the other systems that it gives, and how it runs a question."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

from polystate.engine.budget import Budget, Limits, start
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, LimitKind, Notice, located, option, shown
from polystate.model import construction
from polystate.model.cases import checked_demand
from polystate.model.changes.fixing import certain, fixed, with_laws
from polystate.model.component import Component
from polystate.model.expression import Operand
from polystate.model.model import Model
from polystate.model.numbers import NumberLike, by_name
from polystate.model.slips import notify_of_percent, notify_of_slips

if TYPE_CHECKING:
    from polystate.analysis.description import Description

_ESTIMATE = (
    f"Try {option('method', 'bounds')} for guaranteed bounds or {option('method', 'sample')} for "
    "an estimate"
)


class Core:
    """A compiled model, the states of the components that are given, and where it came from."""

    _compiled: Compiled
    _given: Mapping[int, int] = {}
    _files: tuple[str, ...] = ()
    _notices: tuple[Notice, ...] = ()

    def __init__(
        self,
        expression: Operand,
        *,
        components: Iterable[Component] | None = None,
        failure: bool = False,
    ) -> None:
        model = construction.expression_model(expression, components, failure=failure)
        notify_of_slips(model)
        self._compiled = Compiled(model)

    @property
    def name(self) -> str | None:
        """The name that the model file gives it, or None.

        >>> import polystate as ps
        >>> print(ps.System(ps.Component("pump", 0.9)).name)
        None
        """
        return self._model.name

    @property
    def components(self) -> Mapping[str, Component]:
        """The components by name, in order.

        >>> import polystate as ps
        >>> ps.example("bridge").components["a1"].values
        (0, 1, 2, 3)
        """
        return {component.name: component for component in self._model.components}

    @property
    def two_valued(self) -> bool:
        """Whether it has a reliability, rather than a distribution of values.

        >>> import polystate as ps
        >>> ps.example("bridge").two_valued, ps.example("bridge").with_demand(3).two_valued
        (False, True)
        """
        return self._model.two_valued

    def describe(self) -> Description:
        """The system as it was read, without solving it.

        Returns:
            Its kind, its settings and its components, which a notebook shows for the system too.

        >>> import polystate as ps
        >>> ps.example("bridge").given(a1=0).describe().given
        {'a1': 0}
        """
        from polystate.analysis.description import Description

        known = ((self._model.components[index], state) for index, state in self._given.items())
        given = {component.name: component.values[state] for component, state in known}
        return Description(model=self._model, given=given, files=self._files, notices=self._notices)

    def with_demand(self, demand: NumberLike | Mapping[str, object]) -> Self:
        """The system that succeeds at this value or more, or has this demand at its lone sink.

        Args:
            demand: A number, text such as "1/3", or a mapping of `values` and `probabilities`.
                It takes the place of the demands of any cases.

        Returns:
            A two-valued system.

        Raises:
            ModelError: If the system only succeeds or fails, or has several sinks with demands.

        >>> import polystate as ps
        >>> ps.example("bridge").with_demand(4).solve(exact=True).reliability
        Fraction(5103, 25000)
        """
        with located(file=self._model.file):
            model = self._model.with_demand(demand)
        notify_of_percent(demand, model)
        return self._changed(Compiled(model), self._given)

    def with_probabilities(self, probabilities: Mapping[str, object]) -> Self:
        """The same structure, not built again, with new laws for some components.

        Args:
            probabilities: For a component or a group, a `Component` with the same values or any
                form of the model file. It replaces the whole law.

        Returns:
            The changed system.

        Raises:
            ModelError: For an unknown name, a bad law, or other values.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a & b).with_probabilities({"a": 0.5}).solve().reliability
        0.25
        """
        with located(file=self._model.file):
            components = with_laws(self._model, probabilities)
        return self._remodelled(replace(self._model, components=components))

    def amended(self, changes: Mapping[str, object]) -> Self:
        """The system with some keys of its components changed, as if its file had been edited.

        Args:
            changes: For a component, a group, an arc or a node, the keys to set. A key replaces
                its own synonym and keeps the rest. One of another form, or a bare probability or
                list, replaces the law and keeps the values.

        Returns:
            The changed system. It is built again only if values or counts change.

        Raises:
            ModelError: For an unknown name or key, or a bad value.

        >>> import polystate as ps
        >>> pump = ps.System(ps.Component("pump", mtbf=90, mttr=10))
        >>> pump.amended({"pump": {"mttr": 30}}).solve().reliability
        0.75
        """
        from polystate.model.changes.amending import amended

        with located(file=self._model.file):
            return self._remodelled(amended(self._model, changes))

    def with_crews(self, crews: Mapping[str, Mapping[str, object]]) -> Self:
        """The system in which some components share repair crews, in place of any that it had.

        Args:
            crews: For each crew, its `size` and the names that it `repairs`, in order of priority.

        Returns:
            The changed system, whose structure is not built again.

        Raises:
            ModelError: For an unknown name, or a component without constant rates.

        >>> import polystate as ps
        >>> a, b = (ps.Component(name, mtbf=1, mttr=1) for name in "ab")
        >>> crew = {"fitters": {"size": 1, "repairs": ["a", "b"]}}
        >>> ps.System(a | b).with_crews(crew).solve(exact=True).unreliability
        Fraction(2, 5)
        """
        from polystate.model.crews import checked_crews

        with located(file=self._model.file):
            return self._remodelled(replace(self._model, crews=checked_crews(self._model, crews)))

    def given(self, values: Mapping[str, NumberLike] | None = None, /, **more: NumberLike) -> Self:
        """What if: the system in which some components are known to have these values.

        Args:
            values: The value of each component or group, by name. A fault tree's house event is
                True or False.
            more: The same, as keywords.

        Returns:
            The changed system, which is built again only if a house event is set.

        Raises:
            ModelError: For an unknown name or value.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a | b).given(a=0).solve().reliability
        0.5
        """
        from polystate.model.changes.house_events import with_house_events

        with located("given", file=self._model.file):
            known = {} if values is None else by_name(values, '{"pump": 0}')
            model, rest = with_house_events(self._model, known | more)
            components, states = certain(model, rest)
        compiled = self._compiled if model is self._model else Compiled(model)
        return self._changed(compiled.with_components(components), {**self._given, **states})

    def __repr__(self) -> str:
        kind = "two-valued" if self.two_valued else "many-valued"
        name = f" {shown(self.name)}" if self.name else ""
        return f"<System{name}: {kind}, {len(self._model.components):,} components>"

    def _repr_html_(self) -> str | None:
        return self.describe()._repr_html_()

    @classmethod
    def _of(cls, model: Model, files: Iterable[str] = (), notices: Iterable[Notice] = ()) -> Self:
        system = cls.__new__(cls)
        system._compiled, system._files, system._notices = Compiled(model), (*files,), (*notices,)
        return system

    def _changed(self, compiled: Compiled, given: Mapping[int, int]) -> Self:
        names = frozenset(compiled.model.components[index].name for index in given)
        if names != compiled.model.given:
            compiled = replace(compiled, model=replace(compiled.model, given=names))
        system = self._of(compiled.model, self._files, self._notices)
        system._compiled, system._given = compiled, given
        return system

    def _remodelled(self, model: Model) -> Self:
        """With another model. What is built and what is given stay, as far as they still hold."""
        old = self._model
        known = {old.components[index]: state for index, state in self._given.items()}
        given = {i: known[c] for i, c in enumerate(model.components) if c in known} if known else {}
        is_alike = model.structure is old.structure and model.demand == old.demand
        return self._changed(
            replace(self._compiled, model=model) if is_alike else Compiled(model), given
        )

    @property
    def _model(self) -> Model:
        return self._compiled.model

    @cached_property
    def _quotient(self) -> Compiled:
        """For questions of structure, which probabilities cannot tell what is given."""
        compiled = self._compiled
        if self._model.varies:
            from polystate.analysis.cases.structure import one_structure

            compiled = one_structure(compiled, start())
        names = ((self._model.components[i].name, state) for i, state in self._given.items())
        states = {compiled.model.index(name): state for name, state in names}
        return Compiled(fixed(compiled.model, states)) if states else compiled

    def _at_demand(self, demand: NumberLike | Mapping[str, object] | None) -> Self:
        """`with_demand`, of which the last is kept with all that it has built."""
        if demand is None:
            return self
        with located("demand", file=self._model.file):
            number = checked_demand(demand)
        kept = self.__dict__.get("_last_demand")
        if kept is None or kept[0] != number:
            kept = self.__dict__["_last_demand"] = (number, self.with_demand(demand))
        system: Self = kept[1]
        return system

    @contextmanager
    def _run(self, limits: Limits | None, *, may_estimate: bool = False) -> Iterator[Budget]:
        """A budget. Errors gain the file's name, and a limit that names no cure gains one."""
        try:
            with self._model.locating():
                yield start(limits)
        except (LimitError, MemoryError) as error:
            limit = (
                error if isinstance(error, LimitError) else LimitError("memory ran out", "memory")
            )
            cure = limit.cure or _cure(limit.kind, may_estimate)
            raise LimitError(limit.reason, limit.kind, cure, self._model.file) from None


def _cure(kind: LimitKind, may_estimate: bool) -> str:
    if kind == "size":
        return f"{_ESTIMATE}." if may_estimate else f"Fix some components with {option('given()')}."
    limit = option(f"limits.{kind}")
    return f"{_ESTIMATE}, or raise {limit}." if may_estimate else f"Raise {limit}."
