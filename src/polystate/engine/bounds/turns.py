"""The methods that suit a model, taking turns. No one of them is best on all models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import log2
from typing import assert_never

from polystate.engine.bounds.boxes import box_bounds
from polystate.engine.bounds.exact import exact_bounds
from polystate.engine.bounds.rounding import NEGLIGIBLE, UNKNOWN, Rounding, gap, intersection
from polystate.engine.bounds.sums import sum_bounds
from polystate.engine.bracket import Bracket
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.connectivity.bounds import truncated_bounds
from polystate.engine.flow.bounds import flow_bounds
from polystate.engine.sampling.gates import formula_gate, k_out_of_n_gate
from polystate.engine.stage import Floats
from polystate.errors import LimitError
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)

# However far ahead a method is, it gets no more than 2^5 times the effort of the others.
_MOST_LEAD = 5


@dataclass(eq=False)
class _Method:
    """`effort` is the logarithm of the work so far, which a turn raises by about `growth`."""

    brackets: Iterator[Bracket]
    growth: float
    effort: float = 0.0
    gap: float = 1.0


def tightening(
    compiled: Compiled,
    rows: Sequence[Sequence[Number]] | None,
    probabilities: Floats,
    budget: Budget,
) -> Iterator[Bracket]:
    """Ever tighter bounds on a two-valued system, until no method can go on within the limits.

    `rows` are the probabilities as fractions, if they are such. Gaps and turns decide whose turn
    it is, and seconds do not, so that runs are alike.
    """
    model = compiled.model
    # The bounds of a network take small steps, and end in the exact answer themselves.
    is_network = isinstance(model.structure, Network | Connectivity)
    attempts = 1 if is_network else 64
    exact = _Method(exact_bounds(compiled, rows, probabilities, attempts, budget), 3)
    methods = [
        exact,
        _Method(_relaxed(model, probabilities, budget), 0.4 if is_network else 1),
        _Method(box_bounds(model, probabilities, budget), 1),
    ]
    if is_network:
        methods.insert(1, _Method(truncated_bounds(model, probabilities, budget), 1))
    known, rounding = UNKNOWN, Rounding(probabilities)
    while methods:
        method = _next_to_run(methods)
        try:
            bracket = next(method.brackets)
        except (StopIteration, LimitError, MemoryError):
            methods.remove(method)
            # With no time left, the others would end as this did.
            if budget.seconds_left <= 0:
                return
        else:
            method.effort += method.growth
            method.gap = min(method.gap, gap(bracket))
            if known != (known := intersection(known, bracket)):
                yield known
            if rounding.accounts_for(known):
                # Only fractions can tighten it now.
                methods = [exact] if method is exact else []


def _next_to_run(methods: list[_Method]) -> _Method:
    """Each once, in order. Then a method with half the gap of another gets twice its effort."""
    least = min(method.gap for method in methods) + NEGLIGIBLE

    def cost(method: _Method) -> tuple[bool, float]:
        behind = log2((method.gap + NEGLIGIBLE) / least)
        return method.effort > 0, method.effort + min(behind, _MOST_LEAD)

    return min(methods, key=cost)


def _relaxed(model: Model, probabilities: Floats, budget: Budget) -> Iterator[Bracket]:
    """Bounds from easier models on either side of this one, for the kinds that have such."""
    match model.structure:
        case Network() | Connectivity():
            yield from flow_bounds(model, probabilities, budget)
        case KOutOfN() as thresholds:
            root = k_out_of_n_gate(model, thresholds, budget)
            yield from sum_bounds(root, model.arities, probabilities, budget)
        case Formula() as formula:
            root = formula_gate(model, formula, budget)
            yield from sum_bounds(root, model.arities, probabilities, budget)
        case Vectors() | Table() | Delivery():
            return
        case _:
            assert_never(model.structure)
