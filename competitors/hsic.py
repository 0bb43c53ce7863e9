"""The Hilbert–Schmidt independence criterion, with Gaussian kernels and median bandwidths."""

from collections.abc import Callable
from functools import partial

import numpy as np

from competitors.machinery.distances import doubly_centred
from competitors.machinery.gaussian_kernel import (
    centred_factor,
    gram,
    in_bandwidths,
    line_grams,
    vector_grams,
)
from competitors.machinery.products import by_sample, factor_products, permuted_products
from competitors.machinery.tail_bounds import cantelli_bound, product_moments
from competitors.measure import MATRIX_POINTS, VARIABLES, Columns, Measure
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.rounding import data_resolution
from lancor.permutation import Permuted, Statistic

_GRAM_POINTS = 150  # up to here, whole matrices are faster than their factors
_FACTOR_VALUES = 40_000_000
_BLOCK_VALUES = 2**16
_BLOCK_POINTS = 100_000


class Hsic(Measure):
    """The mean of the doubly centred Gram matrix of x times that of y (Gretton et al. 2005).

    For two variables the matrices have low rank, and a pairing takes O(n). Heavy tails raise it.
    """

    takes_vectors = True
    max_points = 1_000_000
    max_test_points = 500_000

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        n, resolution = x.shape[1], np.maximum(data_resolution(x), data_resolution(y))
        if x.ndim == 3:
            sums, norms = _from_grams(vector_grams(x), vector_grams(y))
        elif n <= _GRAM_POINTS:
            sums, norms = _from_grams(*(line_grams(in_bandwidths(own)) for own in (x, y)))
        else:
            parts = list(map(_one_sample, in_bandwidths(x), in_bandwidths(y)))
            sums, norms = by_sample([own for own, _ in parts]), np.dstack([own for _, own in parts])

        def bound(observed: Floats) -> Floats:
            return cantelli_bound(observed * n**2, *product_moments(n, norms))

        def means(rows: Ints, orders: Ints) -> Floats:
            return sums(rows, orders) / float(n * n)

        return Statistic(means, resolution, bound=bound if n >= 4 else None)

    def estimates(self, x: Floats, y: Floats, keys: Keys) -> Floats:
        if x.ndim == 3:
            return super().estimates(x, y, keys)
        return np.array(list(map(_estimate, in_bandwidths(x), in_bandwidths(y))))

    def bytes_per_sample(self, n: int, columns: Columns) -> int:
        if columns != VARIABLES:
            return super().bytes_per_sample(n, columns)
        return 16 * n * min(n, _GRAM_POINTS)


def _from_grams(x_grams: Floats, y_grams: Floats) -> tuple[Permuted, Floats]:
    norms = []
    for centred in map(doubly_centred, (x_grams, y_grams)):
        diagonal = np.diagonal(centred, axis1=1, axis2=2)
        squares = np.einsum("sij,sij->s", centred, centred)
        norms.append([diagonal.sum(axis=1), (diagonal**2).sum(axis=1), squares])
    return permuted_products(x_grams, y_grams), np.array(norms)


def _factors(x: Floats, y: Floats) -> tuple[Floats, Floats] | None:
    """None where they would not fit in memory, or where whole matrices would be faster."""
    n = len(x)
    max_rank = min(n, _FACTOR_VALUES // n) if n > MATRIX_POINTS else int(3 * n**0.5)
    first = centred_factor(x, max_rank)
    second = None if first is None else centred_factor(y, max_rank)
    return None if first is None or second is None else (first, second)


def _one_sample(x: Floats, y: Floats) -> tuple[Callable[[Ints], Floats], Floats]:
    if factors := _factors(x, y):
        norms = []
        for factor in factors:
            diagonal = np.einsum("ij,ij->i", factor, factor)
            norms.append([diagonal.sum(), diagonal @ diagonal, ((factor.T @ factor) ** 2).sum()])
        return partial(factor_products, *factors), np.array(norms)[..., None]
    if len(x) > MATRIX_POINTS:
        raise _too_spread("test", MATRIX_POINTS)
    sums, of_grams = _from_grams(line_grams(x[None]), line_grams(y[None]))
    return lambda orders: sums(np.zeros(1, int), orders[None])[0], of_grams


def _too_spread(what: str, limit: int) -> ValueError:
    return ValueError(
        f"the data span too many bandwidths for the fast path, and the {what} is then limited to "
        f"n ≤ {limit:,}; HSIC of the ranks has no such limit"
    )


def _estimate(x: Floats, y: Floats) -> float:
    n = len(x)
    if n > _GRAM_POINTS and (factors := _factors(x, y)):
        return float(factor_products(*factors, np.arange(n)[None])[0]) / n**2
    if n > _BLOCK_POINTS:
        raise _too_spread("estimate", _BLOCK_POINTS)
    # mean kᵢⱼlᵢⱼ − 2 mean k̄ᵢl̄ᵢ + k̄l̄, a few rows at a time: O(n²) time, O(n) memory.
    height, means = max(1, _BLOCK_VALUES // n), np.empty((3, n))
    for top in range(0, n, height):
        x_gram, y_gram = (gram(own[top : top + height], own) for own in (x, y))
        means[:, top : top + height] = [g.mean(axis=1) for g in (x_gram, y_gram, x_gram * y_gram)]
    x_mean, y_mean, product = means.mean(axis=1)
    return float(product - 2 * (means[0] * means[1]).mean() + x_mean * y_mean)
