"""Brackets that hold in spite of rounding."""

from fractions import Fraction
from math import inf, nextafter

import numpy as np

from polystate.engine.bracket import Bracket
from polystate.engine.stage import Floats

Pair = tuple[float, float]

UNKNOWN = Bracket((0.0, 1.0), (0.0, 1.0))
NEGLIGIBLE = 1e-290
"""More than all that a computation can lose to underflow."""

# Sums and products of non-negative terms err by at most 2^-53 of the result for each operation on
# the way to it. This allows for a million, and for four more to each state of each component.
_MARGIN, _MARGIN_TO_A_STATE = 2.0**-33, 2.0**-51


class Rounding:
    """The rounding errors of figures that are computed from these probabilities."""

    def __init__(self, probabilities: Floats) -> None:
        self._margin = _MARGIN + _MARGIN_TO_A_STATE * len(probabilities)
        # No state is less likely than the product of all probabilities above 0.
        least = np.log(probabilities[probabilities > 0]).sum()
        self._lost = NEGLIGIBLE if least < np.log(NEGLIGIBLE) else 0.0

    def outward(self, low: float, high: float) -> Pair:
        """A pair that holds whatever the computed pair would hold in exact arithmetic."""
        low, high = low * (1 - self._margin) - self._lost, high * (1 + self._margin) + self._lost
        return max(low, 0.0), min(high, 1.0)

    def bracket(self, failing: float, working: float, undecided: float = 0.0) -> Bracket:
        """From the probabilities of three sets of states that make up all."""
        sides = (self.outward(side, side + undecided) for side in (working, failing))
        return intersection(Bracket(*sides), UNKNOWN)

    def accounts_for(self, bracket: Bracket) -> bool:
        """Whether the gap is no more than the margin for rounding."""
        smaller = min(bracket.reliability[1], bracket.unreliability[1])
        return gap(bracket) <= 3 * (self._margin * smaller + self._lost)


def around(reliability: Fraction) -> Bracket:
    """The nearest floats on either side of an exact answer."""
    return Bracket(_neighbours(reliability), _neighbours(1 - reliability))


def intersection(first: Bracket, second: Bracket) -> Bracket:
    """What two brackets say together, with each side held by the complement of the other too."""
    reliability = _common(first.reliability, second.reliability)
    unreliability = _common(first.unreliability, second.unreliability)
    return Bracket(
        _common(reliability, complement(unreliability)),
        _common(unreliability, complement(reliability)),
    )


def gap(bracket: Bracket) -> float:
    """How far apart the bounds are, read on the side that has the digits."""
    low, high = min(bracket.reliability, bracket.unreliability)
    return high - low


def _common(first: Pair, second: Pair) -> Pair:
    return max(first[0], second[0]), min(first[1], second[1])


def complement(pair: Pair) -> Pair:
    """One less each end, rounded outward."""
    return _neighbours(1 - Fraction(pair[1]))[0], _neighbours(1 - Fraction(pair[0]))[1]


def _neighbours(number: Fraction) -> Pair:
    nearest = float(number)
    low = nearest if nearest <= number else nextafter(nearest, -inf)
    return low, nearest if nearest >= number else nextafter(nearest, inf)
