"""The questions of a `System` whose answers are numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any, Self

from polystate.engine.budget import Limits
from polystate.model.numbers import NumberLike
from polystate.system.core import Core

if TYPE_CHECKING:
    from polystate.analysis.answer import Answer, Curve, Method
    from polystate.analysis.importance import Importance
    from polystate.analysis.scenarios import Scenarios
    from polystate.analysis.uncertainty import Uncertainty


class Numbers(Core):
    """Probabilities, times and importance."""

    def with_cases(self, cases: Any) -> Self:
        """The system under weighted cases, such as the hours of a load curve or calm and storm.

        Args:
            cases: A list or an array of demands, each lasting 1; a list of mappings with the keys
                of [[cases]]; a data frame or a table's file, with a row for each case; or None,
                for no cases. They take the place of any that the system had.

        Returns:
            The system whose answers are weighted means over the cases.

        Raises:
            ModelError: For a case that does not fit the system, with its place.

        >>> import polystate as ps
        >>> plant = ps.System(ps.Component("unit", capacity=100, availability=0.75))
        >>> plant.with_cases([0, 60, 120]).solve(shortfall=True).unserved
        60.0
        """
        from polystate.formats.cases import with_cases
        from polystate.formats.tabular.tables import Tables

        return self._remodelled(with_cases(self._model, cases, Tables.beside(self._model)))

    def solve(
        self,
        *,
        demand: NumberLike | None = None,
        time: NumberLike | None = None,
        exact: bool = False,
        mttf: bool = False,
        shortfall: bool = False,
        by_case: bool = False,
        by_node: bool = False,
        method: Method = "exact",
        tolerance: float | None = None,
        watch: Callable[[Answer], object] | None = None,
        samples: int | None = None,
        seed: int | None = None,
        client: Any = None,
        limits: Limits | None = None,
    ) -> Answer:
        """The reliability, or the distribution of the system's value.

        Args:
            demand: As for `with_demand`.
            time: For components that age or are repaired. Without it, the steady state.
            exact: Whether to give fractions.
            mttf: Whether to add the mean time to failure.
            shortfall: Whether to add the expected shortfall and the fill rate.
            by_case: Whether to add the answer within each case.
            by_node: Whether to add the answer for each sink or terminal. For the shortfall, the
                sinks are served in the order in which they are written.
            method: "exact"; "bounds", which are guaranteed; or "sample", for an estimate. For the
                last two the time limit is a normal end.
            tolerance: The gap at which bounds stop, relative to the smaller side.
            watch: Called with each tighter pair of bounds.
            samples: How many to draw.
            seed: For the draws.
            client: A Dask client, or its scheduler's address, to spread the work over.
            limits: The time, memory and threads that it may take.

        Returns:
            The answer.

        Raises:
            ModelError: If the question does not fit the system, or an option not the method.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> ps.example("bridge").solve(exact=True).mean
        Fraction(1075011, 400000)
        """
        from polystate.analysis.methods import Options, solve_by

        system = self._at_demand(demand)
        with (
            self._run(limits, may_estimate=method == "exact" and not (shortfall or mttf)) as budget,
            _connected(client) as client,
        ):
            options = Options(
                method=method,
                exact=exact,
                mttf=mttf,
                shortfall=shortfall,
                by_case=by_case,
                by_node=by_node,
                tolerance=tolerance,
                watch=watch,
                samples=samples,
                seed=seed,
                client=client,
            )
            return solve_by(system._compiled, time, options, budget)

    def curve(
        self,
        times: Iterable[NumberLike],
        *,
        mttf: bool = False,
        shortfall: bool = False,
        limits: Limits | None = None,
    ) -> Curve:
        """The exact answer at each of some times.

        Args:
            times: Numbers, 0 or more, in any order.
            mttf: Whether to add the mean time to failure.
            shortfall: As for `solve`.
            limits: The time, memory and threads that it may take.

        Returns:
            A tuple of answers, in the order of the times.

        Raises:
            ModelError: For a time that is no number, or is negative.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> ps.System(ps.Component("lamp", failure_rate=0.5)).curve([0, 1])[0].reliability
        1.0
        """
        from polystate.analysis.time.curve import curve

        with self._run(limits) as budget:
            return curve(self._compiled, times, budget, with_mttf=mttf, shortfall=shortfall)

    def demand_curve(
        self,
        demands: Iterable[NumberLike] | None = None,
        *,
        time: NumberLike | None = None,
        exact: bool = False,
        shortfall: bool = False,
        limits: Limits | None = None,
    ) -> Curve:
        """The exact answer at each of some demands, whatever those of the system and its cases.

        Args:
            demands: Numbers in any order; by default, every demand that makes a difference.
            time: As for `solve`.
            exact: As for `solve`.
            shortfall: As for `solve`.
            limits: The time, memory and threads that it may take.

        Returns:
            A tuple of answers, each with its `demand`.

        Raises:
            ModelError: If the system has no single demand to vary.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> [answer.demand for answer in ps.example("bridge").demand_curve()]
        [0, 1, 2, 3, 4]
        """
        from polystate.analysis.demands import demand_curve

        with self._run(limits) as budget:
            return demand_curve(
                self._compiled, demands, time, budget, exact=exact, shortfall=shortfall
            )

    def mttf(self, *, limits: Limits | None = None) -> float:
        """The mean time to the first failure of a two-valued system.

        Args:
            limits: The time, memory and threads that it may take.

        Returns:
            The time, which is infinite if the system may never fail.

        Raises:
            ModelError: If nothing depends on time, or a failure can make the system work again.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> round(ps.System(ps.Component("lamp", failure_rate=0.001)).mttf())
        1000
        """
        from polystate.analysis.time.mttf import mttf

        with self._run(limits) as budget:
            return mttf(self._compiled, budget)

    def scenarios(
        self,
        probabilities: Mapping[str, Any],
        *,
        time: NumberLike | None = None,
        client: Any = None,
        limits: Limits | None = None,
    ) -> Scenarios:
        """Many answers at once, from an array for each component that varies.

        Args:
            probabilities: For a component or a group, a row of probabilities for each scenario;
                or, if it has two states, the probability that it works in each; or an array for
                each of some keys, as in ``{"pump": {"mtbf": [500, 800]}}``.
            time: As for `solve`.
            client: A Dask client, or its scheduler's address.
            limits: The time, memory and threads that it may take.

        Returns:
            An array for each figure.

        Raises:
            ModelError: For an unknown name, or arrays of different lengths or bad numbers.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a | b).scenarios({"a": [0.0, 0.5]}).reliability
        array([0.5 , 0.75])
        """
        from polystate.analysis.scenarios import scenarios

        with self._run(limits) as budget, _connected(client) as client:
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
        """Quantiles of the answer under the Dirichlet posterior of the `observed` components.

        Args:
            samples: How many draws; by default 10,000.
            seed: For the draws.
            time: As for `solve`.
            client: A Dask client, or its scheduler's address.
            limits: The time, memory and threads that it may take.

        Returns:
            The answer as observed, and the posterior of each of its figures.

        Raises:
            ModelError: If no component is given by observed counts.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> ps.System(ps.Component("pump", observed=[2, 18])).uncertainty(samples=100).samples
        100
        """
        from polystate.analysis.uncertainty import uncertainty

        with self._run(limits) as budget, _connected(client) as client:
            return uncertainty(
                self._compiled, time, budget, samples=samples, seed=seed, client=client
            )

    def importance(
        self,
        *,
        fussell_vesely: bool = False,
        time: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> Importance:
        """The components, ranked by what making each perfect would gain.

        Args:
            fussell_vesely: Whether to add that measure, which costs more.
            time: As for `solve`.
            limits: The time, memory and threads that it may take.

        Returns:
            Every measure of each component, by name.

        Raises:
            ModelError: If a component needs a time and none is given.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a & b).importance()["b"].improvement
        0.45
        """
        from polystate.analysis.importance.measures import importance

        with self._run(limits) as budget:
            return importance(self._compiled, time, budget, fussell_vesely=fussell_vesely)


def _connected(client: Any) -> AbstractContextManager[Any]:
    """A client as it is, or one for an address."""
    if not isinstance(client, str):
        return nullcontext(client)
    from polystate.analysis.cluster.tasks import connect

    return connect(client)
