"""The Lancaster correlation of a sample."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, PerSample, Scores
from lancor.machinery.validation import check_coefficient, over_samples
from lancor.scores import feature_correlations, features


@dataclass(frozen=True)
class CorrelationResult:
    """The coefficient, and along a last axis the two signed correlations behind it."""

    statistic: PerSample
    components: Floats


def correlation(
    x: ArrayLike,
    y: ArrayLike,
    *,
    kind: Kind = "rank",
    scores: Scores = "midpoint",
    axis: int = 0,
    nan_policy: NanPolicy = "raise",
) -> CorrelationResult:
    """The larger, in absolute value, of the correlation of two variables and of their squares.

    Parameters
    ----------
    x, y
        Samples along ``axis``. Other axes broadcast.
    kind
        "rank" correlates normal scores; "linear" correlates the standardised data.
    scores
        For mid-rank r, "midpoint" is Φ⁻¹((r − ½)/n) and "van_der_waerden" is Φ⁻¹(r/(n + 1)).
    nan_policy
        "raise" an error, "omit" incomplete pairs, or "propagate" NaN to that sample's results.

    The squares of a balanced binary variable are constant; the second component is then 0.

    >>> result = correlation([-2, -1, 0, 1, 2, 3], [4, 1, 0, 1.5, 5, 9])
    >>> print(result.statistic.round(3), result.components.round(3))
    0.576 [0.576 0.095]
    """
    check_coefficient(kind, scores)

    def compute(xs: Floats, ys: Floats, _: Ints) -> tuple[Floats, Floats]:
        both = feature_correlations(*features((xs, ys), kind, scores))
        return np.abs(both).max(axis=1), both

    return CorrelationResult(*over_samples(compute, [(), (2,)], x, y, axis, nan_policy))
