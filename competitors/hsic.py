"""The Hilbert–Schmidt independence criterion, with Gaussian kernels and median bandwidths."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from competitors.machinery.tail_bounds import Bounded, cantelli_bound, product_moments
from competitors.measure import Measure
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import inner_kernel, kernel, summing_kernel
from lancor.permutation import Permuted

_BLOCK_VALUES = 2**16
_CACHED_POINTS = 500  # up to here, a Gram matrix stays in the processor's cache


class Hsic(Measure):
    """The mean of the doubly centred Gram matrix of x times that of y (Gretton et al. 2005)."""

    max_points = 100_000
    max_test_points = 6_000
    time_power = 2
    bytes_per_pair = 16

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        n = x.shape[1]
        x_gram, y_gram = (_gram(scaled, scaled) for scaled in (_scaled(x), _scaled(y)))
        for gram in (*x_gram, *y_gram):
            _centre(gram, gram.mean(axis=1))
        permuted_mean = _mean_in_lanes if n <= _CACHED_POINTS else _mean_by_rows
        statistic = partial(permuted_mean, x_gram, y_gram)
        if n < 4:
            return statistic
        return Bounded(
            statistic,
            lambda observed: cantelli_bound(observed * n**2, *product_moments(x_gram, y_gram)),
        )

    def estimates(self, x: Floats, y: Floats, keys: Keys) -> Floats:
        return np.array([_in_blocks(*pair) for pair in zip(_scaled(x), _scaled(y), strict=True)])


def _scaled(stack: Floats) -> Floats:
    """In units of the median distance, so that the kernel is exp(−d²)."""
    ordered = np.sort(stack)
    medians = np.array([_median_distance(values) or np.sqrt(2e-6) for values in ordered])
    scaled: Floats = (stack - ordered[:, stack.shape[1] // 2, None]) / medians[:, None]
    return scaled


def _gram(some: Floats, points: Floats) -> Floats:
    gram = np.empty((*some.shape, points.shape[-1]))
    _fill_exponents(some, points, gram)
    return np.exp(gram, out=gram)  # NumPy's is vectorised, and Numba's is not


@inner_kernel
def _fill_exponents(some: Floats, points: Floats, out: Floats) -> None:
    """exp(−400) is as good as 0, and spares slow subnormal numbers."""
    for row in range(len(out)):
        for i in range(some.shape[1]):
            for j in range(points.shape[1]):
                out[row, i, j] = -min((some[row, i] - points[row, j]) ** 2, 400.0)


@inner_kernel
def _centre(gram: Floats, means: Floats) -> None:
    grand = means.mean()
    for i in range(len(gram)):
        for j in range(len(gram)):
            gram[i, j] += grand - means[i] - means[j]


def _in_blocks(x: Floats, y: Floats) -> float:
    """mean kᵢⱼlᵢⱼ − 2 mean k̄ᵢl̄ᵢ + k̄l̄, a few rows at a time. O(n²) time, O(n) memory."""
    n = len(x)
    height = max(1, _BLOCK_VALUES // n)
    means = np.empty((3, n))
    for top in range(0, n, height):
        x_gram, y_gram = (_gram(own[None, top : top + height], own[None])[0] for own in (x, y))
        means[:, top : top + height] = [g.mean(axis=1) for g in (x_gram, y_gram, x_gram * y_gram)]
    x_mean, y_mean, product = means.mean(axis=1)
    return float(product - 2 * (means[0] * means[1]).mean() + x_mean * y_mean)


@kernel
def _median_distance(ordered: Floats) -> float:
    """Element ⌊N/2⌋, from 0, of the N sorted distances; by bisection, in O(n) a step."""
    n = len(ordered)
    wanted = n * (n - 1) // 4 + 1
    low, high = 0.0, ordered[-1] - ordered[0]
    while low < high:
        middle = low + (high - low) / 2
        if middle == high:
            middle = low
        # Moving the ends on to the nearest distances makes the search end on one.
        count, left, largest_within, smallest_beyond = 0, 0, low, high
        for right in range(1, n):
            while ordered[right] - ordered[left] > middle:
                left += 1
            count += right - left
            largest_within = max(largest_within, ordered[right] - ordered[left])
            if left:
                smallest_beyond = min(smallest_beyond, ordered[right] - ordered[left - 1])
        if count >= wanted:
            high = largest_within
        else:
            low = smallest_beyond
    return float(high)


@kernel
def _mean_in_lanes(x_gram: Floats, y_gram: Floats, rows: Ints, orders: Ints) -> Floats:
    """The mean of x_gram[i, j] · y_gram[π(i), π(j)], from one triangle. O(n²)."""
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    pairing, result = np.empty((n, lanes.WIDTH), np.int32), lanes.buffer(1)
    places = lanes.buffer(n).view(np.int64)
    for r, row in enumerate(rows):
        weights, kernel_values = x_gram[row], y_gram[row]
        for first in range(0, orders.shape[1], lanes.WIDTH):
            lanes.spread(orders[r], first, pairing)
            total = lanes.full(0.0)
            for i in range(n):
                start = lanes.load(pairing, i) * n
                for j in range(i + 1):
                    lanes.store(places, j, start + lanes.load(pairing, j))
                own = weights[i, i] / 2 * lanes.take(kernel_values, lanes.load(places, i))
                for j in range(i):
                    own += weights[i, j] * lanes.take(kernel_values, lanes.load(places, j))
                total += own
            lanes.store(result, 0, total * (2 / n**2))
            lanes.collect(result, first, out[r])
    return out


def _mean_by_rows(x_gram: Floats, y_gram: Floats, rows: Ints, orders: Ints) -> Floats:
    """`_mean_in_lanes` for large n, where jumping about in all of y_gram is twice as slow."""
    pairings = orders.astype(np.uint32)  # unsigned, so that no index is checked for its sign
    sums = np.zeros(orders.shape[:2])
    for row, own, total in zip(rows, pairings, sums, strict=True):
        _add_triangles(x_gram[row], y_gram[row], own, np.argsort(own), total)
    sums *= 2 / orders.shape[2] ** 2
    return sums


@summing_kernel
def _add_triangles(
    x_gram: Floats, y_gram: Floats, pairings: NDArray[np.uint32], inverses: Ints, sums: Floats
) -> None:
    """Each row of y_gram serves all the permutations while it is in the cache."""
    for image, values in enumerate(y_gram):
        for k, pairing in enumerate(pairings):
            i = inverses[k, image]
            weights = x_gram[i]
            total = weights[i] * values[image] / 2
            for j in range(i):
                total += weights[j] * values[pairing[j]]
            sums[k] += total
