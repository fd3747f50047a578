"""`System`, the front door. Each method checks its options and hands over to one analysis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from polystate.analysis.distributions import Distributions, distributions_at
from polystate.display import Displayed
from polystate.engine.budget import Budget, Limits, start
from polystate.engine.compiled import Compiled
from polystate.errors import LimitError, LimitKind, ModelError, located, option, shown
from polystate.model import construction, networks
from polystate.model.component import Component
from polystate.model.expression import Condition, Operand
from polystate.model.fixing import certain, fixed, with_laws
from polystate.model.graphs import written_network
from polystate.model.model import Model
from polystate.model.numbers import NumberLike, by_name

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from polystate.analysis.answer import Answer, Method
    from polystate.analysis.importance import Importance
    from polystate.analysis.networks.shipping_plans import ShippingPlan, Vector
    from polystate.analysis.scenarios import Scenarios
    from polystate.analysis.uncertainty import Uncertainty
    from polystate.analysis.vectors import MinimalVectors
    from polystate.symbolic.check import Check
    from polystate.symbolic.derivation import Derivation, Derivations
    from polystate.symbolic.karnaugh import KarnaughMap

Terminals = Iterable[Any] | Mapping[Any, NumberLike | None]

_ESTIMATE = (
    f"Try {option('method', 'bounds')} for guaranteed bounds or {option('method', 'sample')} for "
    "an estimate"
)


class System(Displayed):
    """A function of independent multi-valued components. It is immutable, and it pickles.

    From a condition it is two-valued: the condition is success or, with `failure`, failure. From
    a quantity it is many-valued. `components` sets their order, and may add unused ones. What a
    question builds is kept, so the next is quick. Every question takes `limits`, raises
    `ModelError` for bad input and `LimitError` at a limit.

    >>> a, b = Component("a", [0.1, 0.2, 0.7]), Component("b", 0.5)
    >>> System(a + b).solve(demand=2, exact=True).reliability
    Fraction(4, 5)
    """

    _compiled: Compiled
    _given: Mapping[int, int]

    def __init__(
        self,
        expression: Operand,
        *,
        components: Iterable[Component] | None = None,
        failure: bool = False,
    ) -> None:
        model = construction.expression_model(expression, components, failure=failure)
        self._compiled, self._given = Compiled(model), {}

    @classmethod
    def from_vectors(
        cls,
        components: Iterable[Component],
        *,
        paths: Iterable[Iterable[NumberLike]] | ArrayLike | None = None,
        cuts: Iterable[Iterable[NumberLike]] | ArrayLike | None = None,
    ) -> System:
        """Success at or above some row of `paths`, or failure at or below some row of `cuts`."""
        if (paths is None) == (cuts is None):
            raise ModelError("give either paths or cuts.")
        with located("paths" if cuts is None else "cuts"):
            rows = paths if cuts is None else cuts
            return cls._of(construction.vectors_model(components, rows, cuts=cuts is not None))

    @classmethod
    def from_table(
        cls, components: Iterable[Component], values: Iterable[NumberLike] | ArrayLike
    ) -> System:
        """From the system's value in every state, the last component changing fastest."""
        return cls._of(construction.table_model(components, values))

    @classmethod
    def k_out_of_n(
        cls,
        k: NumberLike | Iterable[NumberLike],
        components: Iterable[Component],
        *,
        rule: str = "every-level",
    ) -> System:
        """One threshold, or one for each level, under "every-level", "any-level" or "weighted"."""
        return cls._of(construction.k_out_of_n_model(k, components, rule))

    @classmethod
    def from_network(
        cls,
        graph: Any,
        *,
        sources: Terminals,
        sinks: Terminals,
        capacity: object = None,
        nodes: Mapping[Any, object] | None = None,
    ) -> System:
        """Maximum flow through a NetworkX graph.

        Sources may map to production limits, and sinks to demands. An edge's `capacity` (or the
        default) and each entry of `nodes` is a `Component` or any form of the model file.
        """
        written = written_network(graph, sources, sinks, capacity, nodes)
        return cls._of(networks.network_model(written))

    @classmethod
    def from_delivery_network(
        cls,
        graph: Any,
        *,
        sources: Terminals,
        sinks: Mapping[Any, NumberLike],
        capacity: object = None,
        nodes: Mapping[Any, object] | None = None,
        unit_load: NumberLike = 1,
        budget: NumberLike | None = None,
    ) -> System:
        """Whole units along the paths of a NetworkX graph. Edges may have `cost` and `loss`."""
        written = written_network(graph, sources, sinks, capacity, nodes)
        return cls._of(networks.delivery_model(written, unit_load, budget))

    @property
    def name(self) -> str | None:
        """The name that the model file gives it."""
        return self._model.name

    @property
    def components(self) -> Mapping[str, Component]:
        """The components by name, in order."""
        return {component.name: component for component in self._model.components}

    @property
    def two_valued(self) -> bool:
        """Whether it has a reliability, rather than a distribution of values."""
        return self._model.two_valued

    def with_demand(self, demand: NumberLike) -> System:
        """The system that succeeds at this value or more, or has this demand at its lone sink."""
        with located(file=self._model.file):
            return self._of(self._model.with_demand(demand), self._given)

    def with_probabilities(self, probabilities: Mapping[str, object]) -> System:
        """The same structure, not built again, with new probabilities for the components named.

        Each is a `Component` with the same values, or any form of the model file.
        """
        with located(file=self._model.file):
            components = with_laws(self._model, probabilities)
        given = {i: s for i, s in self._given.items() if components[i] is self._model.components[i]}
        return self._of(self._compiled.with_components(components), given)

    def given(
        self, values: Mapping[str, NumberLike] | None = None, /, **more: NumberLike
    ) -> System:
        """What if: the system in which some components are known to have these values."""
        with located("given", file=self._model.file):
            known = {} if values is None else by_name(values, '{"pump": 0}')
            components, states = certain(self._model, known | more)
        return self._of(self._compiled.with_components(components), {**self._given, **states})

    def solve(
        self,
        *,
        demand: NumberLike | None = None,
        time: NumberLike | None = None,
        exact: bool = False,
        method: Method = "exact",
        tolerance: float | None = None,
        watch: Callable[[Answer], object] | None = None,
        samples: int | None = None,
        seed: int | None = None,
        client: Any = None,
        limits: Limits | None = None,
    ) -> Answer:
        """The reliability, or the distribution of the system's value.

        `exact` gives fractions. The method "bounds" gives guaranteed bounds that tighten to a
        relative `tolerance`, each step going to `watch`, and "sample" an estimate from `samples`
        and a `seed`; for those two the time limit is a normal end. A Dask `client` spreads the
        work over its cluster.
        """
        from polystate.analysis.methods import Options, solve_by

        system = self if demand is None else self._at_demand(demand)
        options = Options(method, exact, tolerance, watch, samples, seed, client)
        with self._run(limits, may_estimate=method == "exact") as budget:
            return solve_by(system._compiled, system._distributions(time), options, budget)

    def curve(
        self, times: Iterable[NumberLike], *, limits: Limits | None = None
    ) -> tuple[Answer, ...]:
        """The exact answer at each of some times."""
        from polystate.analysis.time.curve import curve

        with self._run(limits) as budget:
            return curve(self._compiled, times, budget)

    def mttf(self, *, limits: Limits | None = None) -> float:
        """The mean time to failure of a two-valued system without repair."""
        from polystate.analysis.time.mttf import mttf

        with self._run(limits) as budget:
            return mttf(self._compiled, budget)

    def scenarios(
        self,
        probabilities: Mapping[str, ArrayLike],
        *,
        time: NumberLike | None = None,
        client: Any = None,
        limits: Limits | None = None,
    ) -> Scenarios:
        """Many answers at once, from an array for each component that varies.

        An array has a row of probabilities for each scenario or, for a two-state component, the
        probability that it works in each.
        """
        from polystate.analysis.scenarios import scenarios

        with self._run(limits) as budget:
            return scenarios(self._compiled, probabilities, budget, time=time, client=client)

    def uncertainty(
        self,
        *,
        samples: int | None = None,
        seed: int | None = None,
        time: NumberLike | None = None,
        client: Any = None,
        limits: Limits | None = None,
    ) -> Uncertainty:
        """Quantiles of the answer under the Dirichlet posterior of the `observed` components."""
        from polystate.analysis.uncertainty import uncertainty

        with self._run(limits) as budget:
            now = self._distributions(time)
            return uncertainty(
                self._compiled, now, budget, samples=samples, seed=seed, client=client
            )

    def importance(
        self,
        *,
        fussell_vesely: bool = False,
        time: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> Importance:
        """The components, ranked by what making each perfect would gain, with every measure."""
        from polystate.analysis.importance import importance

        with self._run(limits) as budget:
            now = self._distributions(time)
            return importance(self._compiled, now, budget, fussell_vesely=fussell_vesely)

    def minimal_paths(self, *, limits: Limits | None = None) -> MinimalVectors:
        """The minimal path vectors of a monotone two-valued system: lazy, but counted."""
        return self._vectors(False, limits)

    def minimal_cuts(self, *, limits: Limits | None = None) -> MinimalVectors:
        """The maximal failing vectors of a monotone two-valued system: lazy, but counted."""
        return self._vectors(True, limits)

    def shipping_plans(self, *, limits: Limits | None = None) -> dict[Vector, ShippingPlan]:
        """For each minimal path vector of a delivery network, in order, one plan that needs it."""
        from polystate.analysis.networks.shipping_plans import plans_by_vector

        with self._run(limits) as budget:
            return plans_by_vector(self._quotient, budget)

    def derive(
        self,
        method: str = "auto",
        *,
        level: NumberLike | None = None,
        failure: bool = False,
        steps: bool = False,
        max_terms: int | None = None,
        time: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> Derivation | Derivations:
        """The formula for success, for failure, or for one level, by one of the papers' methods.

        A many-valued system without a `level` gives a derivation for each of its values.
        """
        from polystate.symbolic.derive import derive

        with self._run(limits) as budget:
            return derive(
                self._quotient,
                distributions_at(self._quotient.model.components, time, budget),
                budget,
                method=method,
                level=level,
                failure=failure,
                steps=steps,
                max_terms=max_terms,
            )

    def check(
        self,
        formula: str | Condition | Mapping[Any, str | Condition] | None = None,
        *,
        limits: Limits | None = None,
    ) -> Check:
        """Monotonicity, causality, relevance and weights; and a formula, or one for each level."""
        from polystate.symbolic.check import check

        with self._run(limits) as budget:
            return check(self._quotient, self._model, budget, formula=formula)

    def karnaugh_map(
        self,
        *,
        rows: Iterable[str] | None = None,
        columns: Iterable[str] | None = None,
        level: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> KarnaughMap:
        """The multi-valued Karnaugh map. Components in neither rows nor columns are entered."""
        from polystate.symbolic.karnaugh import karnaugh_map

        with self._run(limits) as budget:
            return karnaugh_map(self._quotient, budget, rows=rows, columns=columns, level=level)

    def __repr__(self) -> str:
        kind = "two-valued" if self.two_valued else "many-valued"
        name = f" {shown(self.name)}" if self.name else ""
        return f"<System{name}: {kind}, {len(self._model.components):,} components>"

    @classmethod
    def _of(cls, source: Model | Compiled, given: Mapping[int, int] | None = None) -> System:
        system = cls.__new__(cls)
        system._compiled = source if isinstance(source, Compiled) else Compiled(source)
        system._given = given or {}
        return system

    @property
    def _model(self) -> Model:
        return self._compiled.model

    @cached_property
    def _quotient(self) -> Compiled:
        """For questions of structure, which probabilities cannot tell what is given."""
        return Compiled(fixed(self._model, self._given)) if self._given else self._compiled

    def _at_demand(self, demand: NumberLike) -> System:
        kept = self.__dict__.get("_last_demand")
        if kept is None or kept[0] != repr(demand):
            kept = self.__dict__["_last_demand"] = (repr(demand), self.with_demand(demand))
        system: System = kept[1]
        return system

    def _distributions(self, time: object) -> Distributions:
        return distributions_at(self._model.components, time)

    def _vectors(self, cuts: bool, limits: Limits | None) -> MinimalVectors:
        from polystate.analysis.vectors import minimal_vectors

        with self._run(limits) as budget:
            return minimal_vectors(self._quotient, budget, cuts=cuts)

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
