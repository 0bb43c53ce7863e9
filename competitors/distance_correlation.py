"""Distance correlation, the V-statistic of Székely, Rizzo and Bakirov (2007)."""

from functools import partial

import numpy as np

from competitors.measure import Measure
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import kernel
from lancor.machinery.sorting import sort_stack
from lancor.permutation import Permuted
from lancor.scores import standardised

_KERNEL_POINTS = 50_000  # up to here the quadratic kernel is done before dcor is imported


class DistanceCorrelation(Measure):
    max_test_points = _KERNEL_POINTS
    time_power = 2

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        x, y = standardised(x), standardised(y)
        x_means, y_means = _mean_distances(x), _mean_distances(y)
        scale = 1 / np.sqrt(_distance_variance(x_means) * _distance_variance(y_means))
        return partial(_distance_correlation, x, y, x_means, y_means, scale)

    def estimates(self, x: Floats, y: Floats, keys: Keys) -> Floats:
        if x.shape[1] <= _KERNEL_POINTS:
            return super().estimates(x, y, keys)
        import dcor

        pairs = zip(standardised(x), standardised(y), strict=True)
        squares = [dcor.distance_correlation_sqr(*pair, method="mergesort") for pair in pairs]
        root: Floats = np.sqrt(np.maximum(squares, 0))
        return root


def _mean_distances(centred: Floats) -> Floats:
    n = centred.shape[1]
    values, order = sort_stack(centred)
    means = np.empty_like(centred)
    sums = (2 * np.arange(1, n + 1) - n) * values - 2 * np.cumsum(values, axis=1)
    np.put_along_axis(means, order, sums / n, axis=1)
    return means


def _distance_variance(means: Floats) -> Floats:
    """The mean squared distance of a standardised variable is 2."""
    variance: Floats = 2 - 2 * (means**2).mean(axis=1) + means.mean(axis=1) ** 2
    return variance


@kernel
def _distance_correlation(
    x: Floats, y: Floats, x_means: Floats, y_means: Floats, scale: Floats, rows: Ints, orders: Ints
) -> Floats:
    """dCov² = mean aᵢⱼbᵢⱼ − 2 mean āᵢb̄ᵢ + āb̄ for distances a, b. O(n²) time, O(n) memory."""
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    pairing = np.empty((n, lanes.WIDTH), np.int32)
    permuted, result = lanes.buffer(n), lanes.buffer(1)
    for r, row in enumerate(rows):
        xs, ys, y_mean = x[row], y[row], y_means[row]
        grand = x_means[row].mean() * y_mean.mean()
        for first in range(0, orders.shape[1], lanes.WIDTH):
            lanes.spread(orders[r], first, pairing)
            pairs = margins = lanes.full(0.0)
            for i in range(n):
                partner = lanes.load(pairing, i)
                margins += x_means[row, i] * lanes.take(y_mean, partner)
                own = lanes.take(ys, partner)
                lanes.store(permuted, i, own)
                own_pairs = lanes.full(0.0)
                for j in range(i):
                    own_pairs += abs(xs[i] - xs[j]) * abs(own - lanes.load(permuted, j))
                pairs += own_pairs
            square = 2 * pairs / (n * n) - 2 * margins / n + grand
            # The root would turn rounding error around 0 into differences that count.
            lanes.store(result, 0, lanes.sqrt(lanes.where(square > 1e-14, square * scale[row], 0)))
            lanes.collect(result, first, out[r])
    return out
