"""The components' probabilities at one time, as the engine takes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from polystate.analysis.answer import Measure
from polystate.analysis.time import chains
from polystate.analysis.time.timeline import Timeline, is_repaired
from polystate.engine.budget import Budget
from polystate.engine.stage import Floats
from polystate.errors import ModelError, listed, located, notify, option
from polystate.model.component import Component
from polystate.model.laws import Law, Markov, constant_row
from polystate.model.numbers import Number, non_negative, number_text

_GIVE_A_TIME = f"Give a time with {option('time')}"


@dataclass(frozen=True)
class Distributions:
    """A row of probabilities for each component, and what figures made from them are called.

    Each row sums to exactly 1. It is `rational` unless some row was rounded from floats.
    """

    rows: Sequence[tuple[Number, ...]]
    rational: bool = True
    measure: Measure = "reliability"
    time: float | None = None
    steady_state: bool = False

    def floats(self) -> Floats:
        """All rows end to end, as one scenario."""
        return np.array([p.numerator / p.denominator for row in self.rows for p in row], np.float64)


def distributions_at(
    components: Sequence[Component], time: object = None, budget: Budget | None = None
) -> Distributions:
    """The probabilities at a time; without one, the fixed ones or those of the steady state."""
    check = budget.check if budget else lambda: None
    when = None if time is None else checked_time(time)
    rows = [constant_row(component.law) or () for component in components]
    timed = {index: components[index] for index, row in enumerate(rows) if not row}
    if not timed:
        if when is not None:
            notify_timeless()
        return Distributions(rows)
    if when is None:
        known: dict[Law, tuple[tuple[Number, ...], bool]] = {}
        for index, component in timed.items():
            chain = _repaired_chain(component)
            if chain not in known:
                known[chain] = _steady_row(component, chain, check)
            rows[index] = known[chain][0]
        rational = all(is_exact for _, is_exact in known.values())
        return Distributions(rows, rational, "availability", steady_state=True)
    floats = iter(Timeline(list(timed.values())).at(np.array([when]), check)[:, 0].tolist())
    for index, component in timed.items():
        rows[index] = _summing_to_one([next(floats) for _ in component.values])
    return Distributions(rows, False, measure_of(components), when)


def checked_time(time: object) -> float:
    """A time as a float. Raises `ModelError` unless it is a number, 0 or more."""
    with located("time"):
        return float(non_negative(time, "it"))


def measure_of(components: Sequence[Component]) -> Measure:
    """What the probability of success is called."""
    return "availability" if any(is_repaired(c.law) for c in components) else "reliability"


def notify_timeless() -> None:
    """Say that a time was given in vain."""
    notify("no component depends on time, so the time makes no difference.")


def _repaired_chain(component: Component) -> Markov:
    law = component.law
    if isinstance(law, Markov) and chains.is_repaired(law):
        return law
    if is_repaired(law):
        problem = f"it depends on time, by a formula with no known steady state. {_GIVE_A_TIME}."
    else:
        problem = (
            "it depends on time and is not repaired, so there is no steady state to solve. "
            f"{_GIVE_A_TIME}, or use {option('mttf()')}."
        )
    raise ModelError(problem, f"components.{component.name}")


def _steady_row(
    component: Component, chain: Markov, check: Callable[[], None]
) -> tuple[tuple[Number, ...], bool]:
    """The long-run probabilities, and whether they are exact."""
    classes = chains.closed_classes(chain)
    ends = ("{" + listed(number_text(component.values[s]) for s in c) + "}" for c in classes)
    if len(classes) > 1:
        raise ModelError(
            f"its chain has no unique steady state, since it never leaves the values {next(ends)}, "
            f"nor {next(ends)}. {_GIVE_A_TIME}, or add a rate that joins them.",
            f"components.{component.name}",
        )
    if classes[0][-1] != len(component.values) - 1:
        notify(
            f"{component.name} is never repaired to its best value: in steady state it stays in "
            f"{next(ends)}."
        )
    shares = chains.steady_state(chain, classes[0], check)
    if isinstance(shares[0], float):
        return _summing_to_one(shares), False
    return tuple(map(Fraction, shares)), True


def _summing_to_one(floats: Sequence[float] | Sequence[Fraction]) -> tuple[Number, ...]:
    """The same numbers exactly, but for the largest, which takes up the rounding."""
    row: list[Number] = [Fraction(probability) for probability in floats]
    largest = max(range(len(row)), key=floats.__getitem__)
    row[largest] = 0
    row[largest] = 1 - sum(row)
    return tuple(row)
