"""Confidence intervals that hold however few of the samples differ."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from polystate.model.numbers import Number

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2


def share_intervals(counts: ArrayLike, samples: int) -> list[tuple[float, float]]:
    """Clopper and Pearson's interval for the probability of what was seen each number of times."""
    from scipy.special import betainccinv, betaincinv

    seen = np.asarray(counts, np.float64)
    low = np.where(seen > 0, betaincinv(np.maximum(seen, 1), samples - seen + 1, _TAIL), 0.0)
    high = np.where(seen < samples, betainccinv(seen + 1, np.maximum(samples - seen, 1), _TAIL), 1)
    return list(zip(low.tolist(), high.tolist(), strict=True))


def mean_interval(counts: Mapping[Number, int], span: tuple[Number, Number]) -> tuple[float, float]:
    """An interval for the mean of values within a span, which allows for values not yet seen.

    Each end adds one sample at that end of the span, and takes a quantile of the mean under
    Dirichlet weights, from the beta distribution with its first two moments. For values of 0 and
    1 this is Clopper and Pearson's interval.
    """
    least, most = span
    falling = {-value: count for value, count in counts.items()}
    return 0.0 - _upper_limit(falling, -least), _upper_limit(counts, most)


def _upper_limit(counts: Mapping[Number, int], most: Number) -> float:
    from scipy.special import betainccinv

    least = min(counts)
    if least == most:
        return float(most)
    width = most - least
    shares = np.array([1.0, *(float(Fraction(value - least) / width) for value in counts)])
    weights = np.array([1, *counts.values()], np.float64)
    mean, rest = np.average([shares, 1 - shares], axis=1, weights=weights)
    variance = np.average((shares - mean) ** 2, weights=weights) / (weights.sum() + 1)
    size = mean * rest / variance - 1
    return float(least + width * Fraction(float(betainccinv(mean * size, rest * size, _TAIL))))
