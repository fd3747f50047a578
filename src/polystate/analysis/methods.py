"""The choice between the exact answer, bounds and sampling, and the options that each takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, get_args

from polystate.analysis.answer import Answer, Method, setting
from polystate.analysis.distributions import Distributions, distributions_at, measure_of
from polystate.analysis.solve import solve
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.errors import ModelError, notify, option, shown, suggestion
from polystate.model.model import Model
from polystate.model.structures import Delivery

_METHODS_OF = {
    "exact": ("exact",),
    "mttf": ("exact",),
    "tolerance": ("bounds",),
    "watch": ("bounds",),
    "samples": ("sample",),
    "seed": ("sample",),
    "client": ("exact", "sample"),
}


@dataclass(frozen=True)
class Options:
    """The options of `solve`. One that the method would ignore is an error."""

    method: Method
    exact: bool
    mttf: bool
    tolerance: float | None
    watch: Callable[[Answer], object] | None
    samples: int | None
    seed: int | None
    client: Any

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
    if options.mttf:
        from polystate.analysis.time.mttf import mttf

        life = mttf(compiled, budget)
        if time is None and measure_of(model.components) == "reliability":
            return Answer(distribution={}, mttf=life, **setting(model, Distributions(())))
    distributions = distributions_at(model.components, time, budget)
    if options.method == "bounds":
        from polystate.analysis.estimates.bounds import bounds

        answer = bounds(
            compiled, distributions, budget, tolerance=options.tolerance, watch=options.watch
        )
    elif options.method == "sample":
        from polystate.analysis.estimates.sampling import sample

        answer = sample(
            compiled,
            distributions,
            budget,
            samples=options.samples,
            seed=options.seed,
            client=options.client,
        )
    elif options.client is not None:
        from polystate.analysis.cluster.splitting import solve_split

        answer = solve_split(compiled, distributions, budget, options.client, exact=options.exact)
    else:
        answer = solve(compiled, distributions, budget, exact=options.exact)
    if answer.method == "exact" and answer.mean == 0:
        _explain_zero(compiled.model, budget)
    return replace(answer, mttf=life, **setting(model, distributions))


def _explain_zero(model: Model, budget: Budget) -> None:
    reason = None
    if isinstance(model.structure, Delivery):
        from polystate.analysis.networks.delivery_bottleneck import delivery_bottleneck

        reason = delivery_bottleneck(model, budget)
    elif model.network:
        from polystate.analysis.networks.flow_bottleneck import flow_bottleneck

        reason = flow_bottleneck(model)
    if reason:
        notify(reason)
