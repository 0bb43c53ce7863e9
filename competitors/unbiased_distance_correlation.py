"""The bias-corrected distance correlation (Székely and Rizzo 2013), and its two quick tests."""

from functools import partial

import numpy as np
from scipy.special import chdtrc, stdtr

from competitors.machinery import line_distances, products
from competitors.machinery.distances import distances, u_centred
from competitors.measure import Measure
from lancor.machinery.arrays import Floats, Keys
from lancor.permutation import Permuted, of_magnitudes

_FAR_OUT = 1e4


class UnbiasedDistanceCorrelation(Measure):
    """The cosine of the U-centred distance matrices. It can be negative."""

    takes_vectors = True
    min_points = 4

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        if x.ndim == 3:
            return products.permuted_cosines(_centred_distances(x), _centred_distances(y))
        return of_magnitudes(
            partial(line_distances.permuted_cosines, unbiased=True),
            _without_extremes(x),
            _without_extremes(y),
        )


class DistanceTTest(UnbiasedDistanceCorrelation):
    """Their t test, which is meant for many dimensions."""

    own_pvalue = True

    def pvalues(self, statistics: Floats, n: int) -> Floats:
        freedom = n * (n - 3) / 2 - 1
        with np.errstate(divide="ignore"):
            found: Floats = stdtr(freedom, -statistics * np.sqrt(freedom / (1 - statistics**2)))
        return found


class DistanceChiSquareTest(UnbiasedDistanceCorrelation):
    """The test of Shen, Panda and Vogelstein (2022)."""

    own_pvalue = True

    def pvalues(self, statistics: Floats, n: int) -> Floats:
        found: Floats = chdtrc(1, np.maximum(n * statistics + 1, 0))
        return found


def _without_extremes(stack: Floats) -> Floats:
    """U-centring removes how far out the two extremes lie, but not the rounding that they cause."""
    ordered = np.sort(stack)
    return stack.clip(ordered[:, 1, None], ordered[:, -2, None])


def _centred_distances(stack: Floats) -> Floats:
    matrices = distances(stack)
    for sample, matrix in zip(stack, matrices, strict=True):
        spans = matrix.max(axis=1).max(), np.median(matrix[matrix.sum(axis=1).argmin()])
        if spans[0] > _FAR_OUT * spans[1] > 0:
            matrix[:] = _less_lengths(sample - np.median(sample, axis=0))
    scales = matrices.max(axis=(1, 2)) - matrices.min(axis=(1, 2))
    centred = u_centred(matrices)
    centred[np.abs(centred).max(axis=(1, 2)) < 1e-12 * scales] = 0
    return centred


def _less_lengths(points: Floats) -> Floats:
    """|u − v| − |u| − |v|, in a form that does not cancel. U-centring removes the two lengths."""
    points = points / np.abs(points).max()
    lengths, inner = np.linalg.norm(points, axis=1), points @ points.T
    both = lengths[:, None] + lengths
    apart = np.sqrt(np.maximum(both**2 - 2 * (inner + np.outer(lengths, lengths)), 0))
    found: Floats = -2 * (inner + np.outer(lengths, lengths)) / np.maximum(apart + both, 1e-300)
    np.fill_diagonal(found, 0)
    return found
