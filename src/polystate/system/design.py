"""The best design for a `System`, and the system with that design built in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from polystate.engine.budget import Limits
from polystate.errors import ModelError, located, shown
from polystate.model.numbers import NumberLike
from polystate.system.core import Core

if TYPE_CHECKING:
    from polystate.analysis.design.optimum import Optimum, Selection


class Designs(Core):
    """Other questions ignore a model's choices, and answer for the system as it stands."""

    def optimize(
        self,
        choices: Any = None,
        *,
        budget: NumberLike | Mapping[str, NumberLike] | None = None,
        target: NumberLike | None = None,
        front: bool = False,
        time: NumberLike | None = None,
        limits: Limits | None = None,
    ) -> Optimum:
        """The design with the highest reliability, or mean, within the budget.

        It is proved the best. Of designs that agree to 12 digits, it is the cheapest.

        Args:
            choices: What may be bought, in place of the model file's own: a list of mappings as
                under ``[[design.choices]]``, or a table's file or data frame.
            budget: The most that it may cost, or a limit for each of some resources. Any other
                limit in the model file stays.
            target: Find the cheapest design that reaches this reliability, or mean.
            front: Also list every design that no other beats on both cost and reliability.
            time: As for `solve`.
            limits: At the time limit, the result is the best design so far, with a bound.

        Returns:
            What to buy, what that takes, and how good the system is with it and without.

        Raises:
            ModelError: For an unknown component or resource, or a bad option.
            InfeasibleError: If no design fits the budget, or none reaches the target.
            LimitError: If a limit is reached before any design is found.

        >>> import polystate as ps
        >>> pump, valve = ps.Component("pump", 0.9), ps.Component("valve", 0.8)
        >>> new = [{"name": "new", "availability": 0.99, "cost": 10}]
        >>> choices = [{"component": name, "options": new} for name in ("pump", "valve")]
        >>> ps.System(pump & valve).optimize(choices, budget=15).choices
        {'pump': (), 'valve': ('new',)}
        """
        from polystate.analysis.design.optimize import optimize
        from polystate.model.design import Design, checked_budget

        with self._run(limits) as run:
            model = self._model
            with located("budget"):
                changes = {} if budget is None else checked_budget(budget)
            own = (model.design or Design()).checked()
            design = replace(own, budget={**own.budget, **changes})
            if choices is not None:
                from polystate.formats.design import choices_of
                from polystate.formats.tabular.tables import Tables

                design = replace(
                    design, choices=choices_of(choices, Tables.beside(model), design.budget)
                )
            compiled = replace(self._compiled, model=replace(model, design=design))
            return optimize(compiled, run, target=target, front=front, time=time)

    def with_design(self, design: Selection) -> Self:
        """The system with a design built in, and nothing left to choose.

        The units of a build become components, such as pump_1 and pump_2. Where the structure has
        no room for them, they become one, with their probabilities at the design's time.

        Args:
            design: What `optimize` returned for this system, or a design of its `front`.

        Returns:
            A system to solve, study or save.

        Raises:
            ModelError: If it is no design, or one for another system.

        >>> import polystate as ps
        >>> system = ps.System(ps.Component("pump", 0.5) >= 1)
        >>> build = {"component": "pump", "units": [1, 9], "options": [{"name": "A", "cost": 2}]}
        >>> list(system.with_design(system.optimize([build], target=0.7)).components)
        ['pump_1', 'pump_2']
        """
        from polystate.analysis.design.building import built
        from polystate.analysis.design.optimum import Selection

        if not isinstance(design, Selection):
            raise ModelError(f"{shown(design)} is no design. Give what optimize() returned.")
        with located(file=self._model.file):
            taken = [(one.choice, one.taken) for one in design.purchases]
            return self._remodelled(built(self._model, taken, design.time, is_kept=True))
