"""The area under a curve that never rises, on whatever time scales it falls.

Since it never rises, a stretch's two ends bound its area, so no feature can hide between the
points tried. Those bounds settle most of the 600 decades that floats span, and Clenshaw-Curtis
quadrature the rest. Each round asks for all of its points at once.
"""

from collections.abc import Callable
from math import fsum

import numpy as np
from numpy.polynomial import chebyshev

from polystate.engine.stage import Floats

HORIZON = 2.0**1000
"""Where the integral ends."""

_DEGREE = 24
_WIDEST_RATIO = 16
# Shares of the whole area: that a stretch's bounds may leave open, and that its last Chebyshev
# coefficients may reach, which overstate its error by far.
_GAP, _ROUGHNESS = 1e-14, 1e-11


def area(curve: Callable[[Floats], Floats]) -> float:
    """The integral of the curve from 0 to `HORIZON`."""
    nodes = chebyshev.chebpts2(_DEGREE + 1)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _DEGREE))
    weights = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(_DEGREE + 1)]) @ to_series

    times = np.array([0, *(2.0 ** np.arange(-1048, 1001, 128))])
    stretches = _between(times[None], curve(times)[None])
    settled: list[float] = []
    while stretches.size:
        start, end, high, low = stretches
        whole = fsum(settled) + float((end - start) @ low)
        is_flat = ((end - start) * (high - low) <= _GAP * whole) | (start == 0)
        is_flat |= end - start <= 4 * np.spacing(end)
        settled += ((end - start) * (high + low) / 2)[is_flat].tolist()
        is_wide = ~is_flat & (end / _WIDEST_RATIO > start)

        wide, narrow = stretches[:, is_wide], stretches[:, ~is_flat & ~is_wide]
        middles = np.sqrt(wide[0]) * np.sqrt(wide[1])
        widths = narrow[1] - narrow[0]
        inner = narrow[0, :, None] + widths[:, None] * (1 + nodes[1:-1]) / 2
        found = curve(np.concatenate([middles, inner.ravel()]))
        heights = np.c_[narrow[2], found[len(middles) :].reshape(inner.shape), narrow[3]]

        roughness = widths * abs(heights @ to_series[-4:].T).max(axis=1)
        is_smooth = roughness <= _ROUGHNESS * whole
        settled += (widths * (heights @ weights))[is_smooth].tolist()
        rough, half = ~is_smooth, _DEGREE // 2
        stretches = np.hstack(
            [
                _halved(wide, middles, found[: len(middles)]),
                _halved(narrow[:, rough], inner[rough, half - 1], heights[rough, half]),
            ]
        )
    return fsum(settled)


def _halved(stretches: Floats, middles: Floats, heights: Floats) -> Floats:
    start, end, high, low = stretches
    return _between(np.c_[start, middles, end], np.c_[high, heights, low])


def _between(times: Floats, heights: Floats) -> Floats:
    """A column (start, end, height at start, height at end) for each two neighbours in a row."""
    sides = [times[:, :-1], times[:, 1:], heights[:, :-1], heights[:, 1:]]
    return np.array([side.ravel() for side in sides])
