"""Every method on the same system, side by side."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from polystate.engine.budget import Budget, portion
from polystate.errors import LimitError, notify
from polystate.result import Result
from polystate.symbolic.derivation import Derivation

TERMS_IN_A_COMPARISON = 100_000
"""By default. One method that needs far more terms than the others must not hold them all up."""


class Stopped(NamedTuple):
    """A method that reached a limit."""

    method: str
    reason: str


@dataclass(frozen=True, eq=False)
class MethodComparison(Result):
    """What ``derive("all")`` returns: a table with a row for each method, and each value.

    `to_text` takes ``format="latex"``, `to_dict` any format of a `Derivation`, and every form
    ``exact=True`` for fractions.

    >>> import polystate as ps
    >>> comparison = ps.example("delivery-expression").derive("all")
    >>> {each.method: each.term_count for each in comparison.derivations}["disjoint"]
    16
    """

    view = "comparison"

    derivations: tuple[Derivation, ...] = field(repr=False)
    stopped: tuple[Stopped, ...]
    """The methods that reached a limit, and so have no derivation."""


def compare(
    methods: Collection[str], derived: Callable[[str, Budget], Sequence[Derivation]], budget: Budget
) -> MethodComparison:
    """Each method gets an equal share of the time that is left. One at least must finish."""
    derivations: list[Derivation] = []
    errors: dict[str, LimitError] = {}
    for done, method in enumerate(methods):
        share = budget.seconds_left / (len(methods) - done)
        try:
            derivations += derived(method, portion(budget, share))
        except LimitError as error:
            # Without its traceback, which holds all the terms.
            errors[method] = LimitError(error.reason, error.kind, error.cure)
    if not derivations:
        raise next(iter(errors.values()))
    for method, limit in errors.items():
        notify(f"{method} stopped: {limit.template}")
    stopped = (Stopped(method, limit.reason) for method, limit in errors.items())
    return MethodComparison(tuple(derivations), tuple(stopped))
