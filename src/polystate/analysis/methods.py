"""The choice between the exact answer, bounds and sampling, and the options that each takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, assert_never, get_args

from polystate.analysis.answer import Answer, Method, setting
from polystate.analysis.distributions import Distributions
from polystate.analysis.solve import solve
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, notify, option, shown, suggestion
from polystate.model.laws import is_timed
from polystate.model.model import Model

_METHODS_OF = {
    "exact": ("exact",),
    "mttf": ("exact",),
    "shortfall": ("exact", "sample"),
    "by_case": ("exact",),
    "tolerance": ("bounds",),
    "watch": ("bounds",),
    "samples": ("sample",),
    "seed": ("sample",),
    "client": ("exact", "sample"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `solve`. One that the method would ignore is an error."""

    method: Method = "exact"
    exact: bool = False
    mttf: bool = False
    shortfall: bool = False
    by_case: bool = False
    by_node: bool = False
    tolerance: float | None = None
    watch: Callable[[Answer], object] | None = None
    samples: int | None = None
    seed: int | None = None
    client: Any = None

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            cure = suggestion(str(self.method), get_args(Method))
            raise ModelError(f"unknown method {shown(self.method)}. {cure}")
        for name, methods in _METHODS_OF.items():
            value = getattr(self, name)
            if value is not None and value is not False and self.method not in methods:
                what = "a cluster" if name == "client" else option(name)
                raise ModelError(
                    f"{what} does not apply to the method {self.method!r}. "
                    f"Leave it out, or use {option('method', methods[0])}."
                )


def solve_by(compiled: Compiled, time: object, options: Options, budget: Budget) -> Answer:
    """The answer by the chosen method, with a notice if a network can never succeed."""
    model, life = compiled.model, None
    if options.by_case and model.cases is None:
        raise ModelError(
            f"the model has no cases. Give some, or leave out {option('by_case', True)}."
        )
    if options.mttf:
        from polystate.analysis.time.mttf import mttf

        life = mttf(compiled, budget)
        if time is None and not _has_steady_state(model):
            return Answer(distribution={}, mttf=life, **setting(model, Distributions(())))
    if options.by_node:
        from polystate.analysis.cases.by_node import with_nodes

        def solved(part: Compiled, share: Budget, shortfall: bool) -> Answer:
            own = options if part is compiled else replace(options, by_case=False, watch=None)
            return _by_method(
                part, time, replace(own, shortfall=shortfall), share, part is compiled
            )

        answer = with_nodes(compiled, time, options, solved, budget)
    else:
        answer = _by_method(compiled, time, options, budget, True)
    if answer.method == "exact" and answer.mean == 0 and model.network and not model.varies:
        from polystate.analysis.networks.zero import why_zero

        if reason := why_zero(model, budget):
            notify(reason)
    return replace(answer, mttf=life)


def _has_steady_state(model: Model) -> bool:
    from polystate.analysis.time.long_run import has_steady_state

    timed = [component.law for component in model.components if is_timed(component.law)]
    return bool(timed) and all(map(has_steady_state, timed))


def _by_method(
    compiled: Compiled, time: object, options: Options, budget: Budget, frequency: bool
) -> Answer:
    match options.method:
        case "bounds":
            from polystate.analysis.estimates.bounds import bounds

            return bounds(compiled, time, budget, tolerance=options.tolerance, watch=options.watch)
        case "sample":
            from polystate.analysis.estimates.sampling import sample

            return sample(
                compiled,
                time,
                budget,
                shortfall=options.shortfall,
                samples=options.samples,
                seed=options.seed,
                client=options.client,
            )
        case "exact":
            return solve(
                compiled,
                time,
                budget,
                exact=options.exact,
                shortfall=options.shortfall,
                by_case=options.by_case,
                frequency=frequency,
                client=options.client,
            )
        case _:
            assert_never(options.method)
