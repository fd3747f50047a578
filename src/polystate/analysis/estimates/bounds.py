"""Guaranteed bounds, tightened to a tolerance."""

from collections.abc import Callable
from math import inf
from numbers import Real

from polystate.analysis.answer import Answer, Bounds, setting
from polystate.analysis.cases.distinct import duration_of
from polystate.analysis.cases.mixture import mixture_of
from polystate.analysis.estimates.case_bounds import mixed_tightening
from polystate.engine.bounds.rounding import NEGLIGIBLE, UNKNOWN, gap
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget, portion
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, option, shown

DEFAULT_TOLERANCE = 1e-3
DEFAULT_SECONDS = 60.0

_FINEST_TOLERANCE = 2.0**-51


def bounds(
    compiled: Compiled,
    time: object,
    budget: Budget,
    *,
    tolerance: float | None = None,
    watch: Callable[[Answer], object] | None = None,
) -> Answer:
    """Bounds whose gap is within `tolerance` of the smaller side, or as near as the limits allow.

    With neither a tolerance nor a time limit, the run ends after `DEFAULT_SECONDS`. `watch` is
    given the answer so far whenever they tighten.
    """
    if not compiled.model.two_valued:
        raise ModelError(
            "bounds are on a reliability, and this system has many values. "
            f"Give a {option('demand')}, or use {option('method', 'sample')} for its distribution."
        )
    if tolerance is None:
        tolerance = DEFAULT_TOLERANCE
        if budget.seconds_left == inf:
            budget = portion(budget, DEFAULT_SECONDS)
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 <= tolerance < inf:
        raise ModelError(f"tolerance is {shown(tolerance)}. Give 0 or more, such as 1e-3.")
    if watch is not None and not callable(watch):
        raise ModelError(f"watch is {shown(watch)}. Give a function that takes an Answer.")
    model, known = compiled.model, UNKNOWN
    mixture = mixture_of(compiled, budget, time=time)
    now, duration = mixture.distributions(budget), duration_of(model)

    def so_far() -> Answer:
        sides = Bounds(
            reliability=known.reliability,
            unreliability=known.unreliability,
            converged=_is_within(known, tolerance),
        )
        return Answer(
            method="bounds", distribution={}, bounds=sides, duration=duration, **setting(model, now)
        )

    for known in mixed_tightening(compiled, mixture, now, budget):
        if watch:
            watch(so_far())
        if _is_within(known, tolerance):
            break
    return so_far()


def _is_within(bracket: Bracket, tolerance: float) -> bool:
    smaller = min(bracket.reliability[0], bracket.unreliability[0])
    return gap(bracket) <= max(tolerance, _FINEST_TOLERANCE) * smaller + 2 * NEGLIGIBLE
