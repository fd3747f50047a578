"""Which component to improve: every measure but Fussell-Vesely from one backward pass."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import isnan

import numpy as np
from numpy.typing import NDArray

from polystate.analysis.answer import Timed, setting
from polystate.analysis.distributions import Distributions
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.stage import Floats
from polystate.errors import ModelError, notify
from polystate.model.numbers import Number, plain

# A difference below this share of its two terms is their rounding error.
_NOISE = 2.0**-49
_RANKED_BITS = 40


@dataclass(frozen=True, slots=True)
class ComponentImportance:
    """One component's measures. R is the reliability or the mean, and U the unreliability.

    A measure is None where it does not apply: for a many-valued system, or where it is 0 / 0.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
    >>> ps.System(a & b).importance()["a"].birnbaum
    (0.5,)
    """

    values: tuple[int | float, ...]
    """The component's values, worst first."""
    improvement: float
    """(R | best) − R."""
    conditional: tuple[float, ...]
    """R, given each value."""
    birnbaum: tuple[float, ...]
    """What each step up adds to R."""
    structural: tuple[float, ...]
    """The same, with all states of every component equally likely."""
    conditional_unreliability: tuple[float, ...] | None = None
    """U, given each value."""
    criticality: float | None = None
    """1 − (U | best) / U."""
    raw: float | None = None
    """Risk achievement worth, (U | worst) / U."""
    rrw: float | None = None
    """Risk reduction worth, U / (U | best)."""
    fussell_vesely: float | None = None
    """The probability that some minimal cut holds with the component below its best, over U."""


@dataclass(frozen=True, kw_only=True)
class Importance(Timed):
    """The `components` by name, the greatest improvement first, and the system as it stands.

    Its text and its table take ``states=True``, for a row on each value of each component.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.5)
    >>> ranking = ps.System(a & b).importance()
    >>> list(ranking), ranking["b"].improvement
    (['b', 'a'], 0.45)
    """

    view = "importance"

    components: Mapping[str, ComponentImportance]
    reliability: float | None
    unreliability: float | None
    mean: float

    def __getitem__(self, name: str) -> ComponentImportance:
        return self.components[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.components)


def importance(
    compiled: Compiled,
    distributions: Distributions,
    budget: Budget,
    *,
    fussell_vesely: bool = False,
) -> Importance:
    """Every component's measures, from expectations taken from both ends of the system's range."""
    model, computation = compiled.model, compiled.computation(budget)
    if not model.components:
        raise ModelError("the system has no components to rank. Add some.")
    arities = np.array(model.arities)
    ends = np.cumsum(arities)
    worst, best = ends - arities, ends - 1
    chances, uniform = distributions.floats(), np.repeat(1 / arities, arities)
    gains, losses, origin = _weights(computation.values)
    own, common = computation.conditional_parts(
        np.array([chances, chances, uniform, uniform]).T,
        np.array([gains, losses] * 2).T,
        budget,
        paired=True,
    )
    gained, lost = np.minimum(own[:, :2] + common[:, :2], gains[-1]).T
    rises = _rise(own[:-1], own[1:])
    to_best = _rise(own[:, :2], np.repeat(own[best, :2], arities, axis=0))[:, 0]
    improvement = np.add.reduceat(chances * to_best, worst)
    first = slice(arities[0])
    mean, risk = (min(float(chances[first] @ side[first]), gains[-1]) for side in (gained, lost))

    bounds = list(pairwise([0, *ends.tolist()]))
    columns: list[Sequence[object]] = [
        [tuple(map(plain, component.values)) for component in model.components],
        improvement.tolist(),
        _split(origin + gained, bounds),
        _split(rises[:, 0], bounds, short=1),
        _split(rises[:, 1], bounds, short=1),
    ]
    if model.two_valued:
        columns += [_split(lost, bounds), *_ratios(chances, lost, improvement, worst, best)]
    if fussell_vesely and (shares := _fussell_vesely(compiled, chances, risk, budget)):
        columns.append(shares)
    rows = [ComponentImportance(*row) for row in zip(*columns, strict=True)]
    return Importance(
        components={model.components[index].name: rows[index] for index in _ranking(improvement)},
        **setting(model, distributions),
        reliability=float(mean) if model.two_valued else None,
        unreliability=float(risk) if model.two_valued else None,
        mean=float(origin + mean),
    )


def _weights(values: Sequence[Number]) -> tuple[Floats, Floats, float]:
    """How far each value is above the least and below the greatest; and the least."""
    gains = np.array([value - values[0] for value in values], float)
    return gains, np.array([values[-1] - value for value in values], float), float(values[0])


def _rise(low: Floats, high: Floats) -> Floats:
    """For each pair of columns (gain, loss): the change, from the side with the smaller terms."""
    change, size = high - low, np.maximum(low, high)
    change[abs(change) <= _NOISE * size] = 0
    return np.where(size[:, ::2] <= size[:, 1::2], change[:, ::2], 0 - change[:, 1::2])


def _split(
    table: Floats, bounds: list[tuple[int, int]], *, short: int = 0
) -> list[tuple[float, ...]]:
    flat = tuple(table.tolist())
    return [flat[start : end - short] for start, end in bounds]


def _ratios(
    chances: Floats,
    lost: Floats,
    improvement: Floats,
    worst: NDArray[np.intp],
    best: NDArray[np.intp],
) -> list[list[float | None]]:
    """Criticality, risk achievement and risk reduction."""
    # Each component's own sum for U makes a ratio exactly 1 where it is 1 by structure.
    risk = np.add.reduceat(chances * lost, worst)
    risk = np.where(improvement == 0, lost[best], risk)
    with np.errstate(all="ignore"):
        criticality = np.where(lost[best] == 0, risk, improvement) / risk
        ratios = np.array([criticality, lost[worst] / risk, risk / lost[best]])
    return [[None if isnan(ratio) else ratio for ratio in row] for row in ratios.tolist()]


def _ranking(improvement: Floats) -> list[int]:
    """The greatest first. Those that differ only by rounding keep the model's order."""
    order = np.argsort(-improvement, kind="stable")
    ranked = improvement[order]
    is_lower = ranked[:-1] - ranked[1:] > 2.0**-_RANKED_BITS * abs(ranked[:-1])
    places: list[int] = order[np.lexsort((order, np.cumsum([0, *is_lower.tolist()])))].tolist()
    return places


def _fussell_vesely(
    compiled: Compiled, chances: Floats, risk: float, budget: Budget
) -> list[float] | None:
    from polystate.analysis.vectors import monotone_vector_set

    model = compiled.model
    if not model.two_valued:
        notify("Fussell-Vesely needs a two-valued system, so it is left out. Give a demand.")
        return None
    try:
        cuts = monotone_vector_set(compiled, budget, cuts=True)
    except ModelError:
        notify("the system is not monotone, so it has no minimal cuts and no Fussell-Vesely.")
        return None
    if risk == 0:
        return None
    by_level = chances[compiled.computation(budget).rows_of(cuts.suppressed.variables), None]
    shares = []
    for index in range(len(model.components)):
        budget.set_progress(index / len(model.components))
        budget.check()
        met = cuts.involving(index, budget).evaluate(by_level, budget)[1, 0]
        shares.append(min(float(met / risk), 1.0))
    return shares
