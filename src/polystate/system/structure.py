"""The questions of a `System` about its structure: vectors, formulas, maps and the diagram."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from polystate.analysis.distributions import distributions_at
from polystate.engine.budget import Budget, Limits
from polystate.model.expression import Condition
from polystate.model.model import Model
from polystate.model.numbers import NumberLike
from polystate.system.core import Core

if TYPE_CHECKING:
    from polystate.analysis.description import DecisionDiagram
    from polystate.analysis.networks.shipping_plans import ShippingPlans
    from polystate.analysis.vectors import MinimalVectors
    from polystate.symbolic.check import Check
    from polystate.symbolic.comparison import MethodComparison
    from polystate.symbolic.derivation import Derivation, Derivations
    from polystate.symbolic.karnaugh import KarnaughMap


class StructureQuestions(Core):
    """They are asked of the system without the components that are given."""

    def minimal_paths(self, *, limits: Limits | None = None) -> MinimalVectors:
        """The minimal path vectors of a monotone two-valued system.

        Args:
            limits: The time, memory and threads that it may take.

        Returns:
            The vectors, counted at once and made one at a time.

        Raises:
            ModelError: If the system has many values or is not monotone.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> max(ps.example("two-of-three").minimal_paths())
        (1, 1, 0)
        """
        from polystate.analysis.vectors import minimal_vectors

        with self._run(limits) as budget:
            return minimal_vectors(self._quotient, budget)

    def minimal_cuts(
        self,
        *,
        max_order: int | None = None,
        cutoff: NumberLike | None = None,
        most_likely: int | None = None,
        time: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> MinimalVectors:
        """The maximal failing vectors of a monotone two-valued system; a fault tree's cut sets.

        With any of the first four arguments, a fault tree's cut sets come ranked, with their
        `probabilities`. Those left out are never listed, however many they are.

        Args:
            max_order: Keep the cut sets of at most so many events.
            cutoff: Keep those with at least this probability.
            most_likely: Keep at most so many, the likeliest.
            time: The mission time, for events that depend on it.
            limits: The time, memory and threads that it may take.

        Returns:
            The vectors, counted at once and made one at a time.

        Raises:
            ModelError: If the system has many values or is not monotone, or is to be ranked and
                is no fault tree.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> max(ps.example("two-of-three").minimal_cuts())
        (1, 0, 0)
        >>> ps.example("cooling").minimal_cuts(max_order=1).count
        2
        """
        from polystate.analysis.cut_sets import minimal_cuts

        with self._run(limits) as budget:
            return minimal_cuts(
                self._quotient,
                self._model,
                budget,
                max_order=max_order,
                cutoff=cutoff,
                most_likely=most_likely,
                time=time,
            )

    def shipping_plans(self, *, limits: Limits | None = None) -> ShippingPlans:
        """For each minimal path vector of a delivery network, one plan that needs it.

        Args:
            limits: The time, memory and threads that it may take.

        Returns:
            A dict from each vector, in order, to its plan.

        Raises:
            ModelError: If the system is no delivery network.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> len(ps.example("delivery-network").shipping_plans())
        8
        """
        from polystate.analysis.networks.shipping_plans import plans_by_vector

        with self._run(limits) as budget:
            return plans_by_vector(self._quotient, budget)

    def diagram(self, *, limits: Limits | None = None) -> DecisionDiagram:
        """The decision diagram of the whole system.

        Args:
            limits: The time, memory and threads that it may take.

        Returns:
            The diagram, whose text is Graphviz DOT.

        Raises:
            LimitError: At a limit.

        >>> import polystate as ps
        >>> ps.example("two-of-three").diagram().to_text().splitlines()[0]
        'digraph system {'
        """
        from polystate.analysis.description import decision_diagram

        with self._run(limits) as budget:
            return decision_diagram(self._quotient, budget)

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
    ) -> Derivation | Derivations | MethodComparison:
        """The formula for success, for failure or for one level, by one of the papers' methods.

        Args:
            method: "auto", "disjoint" (or "sdp"), "inclusion-exclusion", "shellable", "factored",
                "rsdp" or "shannon"; or "all", to compare them.
            level: One value of a many-valued system.
            failure: Whether to derive the complement.
            steps: Whether to keep the working.
            max_terms: The number of terms at which to stop.
            time: For the probability, as in `solve`.
            limits: The time, memory and threads that it may take.

        Returns:
            The derivation; for a many-valued system without a `level`, one for each value.
            For "all", the comparison.

        Raises:
            ModelError: For an unknown method or level.
            LimitError: At a limit, or beyond `max_terms`.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a | b).derive("disjoint").exact
        Fraction(19, 20)
        """
        from polystate.symbolic.derive import derive

        with self._run(limits) as budget:
            self._without_cases(budget, with_figures=True)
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
        """Whether the system is coherent, and whether a formula for it is right.

        Args:
            formula: One for success, or a mapping from each level to its own.
            limits: The time, memory and threads that it may take.

        Returns:
            Monotonicity, causality, relevance and weights, and a verdict on each formula.

        Raises:
            ModelError: If a formula cannot be read.
            LimitError: At a limit.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a | b).check("a & b").passed
        False
        """
        from polystate.symbolic.check import check

        with self._run(limits) as budget:
            return check(self._quotient, self._without_cases(budget), budget, formula=formula)

    def karnaugh_map(
        self,
        *,
        rows: Iterable[str] | None = None,
        columns: Iterable[str] | None = None,
        level: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> KarnaughMap:
        """The multi-valued Karnaugh map.

        Args:
            rows: The components down the side.
            columns: Those along the top. Components in neither are entered in the cells.
            level: To map only where the system has this value.
            limits: The time, memory and threads that it may take.

        Returns:
            The map.

        Raises:
            ModelError: For an unknown component or level.
            LimitError: If the map would be too large.

        >>> import polystate as ps
        >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
        >>> ps.System(a | b).karnaugh_map(rows=["a"], columns=["b"]).cells
        ((0, 1), (1, 1))
        """
        from polystate.symbolic.karnaugh import karnaugh_map

        with self._run(limits) as budget:
            return karnaugh_map(self._quotient, budget, rows=rows, columns=columns, level=level)

    def _without_cases(self, budget: Budget, *, with_figures: bool = False) -> Model:
        """The model that all cases share. Figures for it come with a notice of what they omit."""
        model = self._model
        if not model.varies and not model.crews:
            return model
        from polystate.analysis.cases.structure import one_structure

        return one_structure(self._compiled, budget, with_figures=with_figures).model
