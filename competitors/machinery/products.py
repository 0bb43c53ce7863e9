"""Σ A[i, j] B[π(i), π(j)] for symmetric matrices, given whole or as factors."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.permutation import Permuted

_CACHED_POINTS = 128  # up to here, jumping about in a whole matrix costs no time
_GATHERED_VALUES = 2**16


def permuted_products(first: Floats, second: Floats) -> Permuted:
    """For stacks of matrices. O(n²) a pairing, from one triangle."""
    return partial(_products, first, second)


def permuted_cosines(first: Floats, second: Floats) -> Permuted:
    """`permuted_products` over the matrices' norms; 0 where one of them is 0."""
    norms = np.prod([np.sqrt(np.einsum("sij,sij->s", own, own)) for own in (first, second)], axis=0)
    norms[norms == 0] = np.inf
    return lambda rows, orders: (_products(first, second, rows, orders) / norms[rows, None]).clip(
        -1, 1
    )


def factor_products(first: Floats, second: Floats, orders: Ints) -> Floats:
    """For one sample with A = FFᵀ and B = GGᵀ, this is ‖FᵀG[π]‖². O(n rank²) a pairing."""
    step, sums = max(1, _GATHERED_VALUES // second.size), []
    for start in range(0, len(orders), step):
        cross = first.T @ second.take(orders[start : start + step], axis=0)
        sums.append(np.einsum("bij,bij->b", cross, cross))
    return np.concatenate(sums)


def by_sample(statistics: list[Callable[[Ints], Floats]]) -> Permuted:
    """From each sample's own function of its pairings."""
    return lambda rows, orders: np.array(
        [statistics[row](own) for row, own in zip(rows, orders, strict=True)]
    )


def _products(first: Floats, second: Floats, rows: Ints, orders: Ints) -> Floats:
    if orders.shape[1] == 1 and (orders == np.arange(orders.shape[2])).all():
        return np.array([[np.vdot(first[row], second[row])] for row in rows])
    if orders.shape[2] <= _CACHED_POINTS:
        return _in_lanes(first, second, rows, orders)
    sums = np.zeros(orders.shape[:2])
    for row, own, total in zip(rows, np.ascontiguousarray(orders, np.int32), sums, strict=True):
        for block in range(0, len(own), 64):
            some = own[block : block + 64]
            _by_rows(first[row], second[row], some, np.argsort(some), total[block : block + 64])
    return sums


@kernel
def _in_lanes(first: Floats, second: Floats, rows: Ints, orders: Ints) -> Floats:
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    pairing, places = np.empty((n, lanes.WIDTH), np.int32), np.empty((n, lanes.WIDTH), np.int32)
    for r in range(len(rows)):
        weights, values = first[rows[r]], second[rows[r]]
        for start in range(0, orders.shape[1], lanes.WIDTH):
            lanes.spread(orders[r], start, pairing)
            total = lanes.full(0.0)
            for i in range(n):
                line = lanes.load(pairing, i) * n
                for j in range(i + 1):
                    lanes.store(places, j, line + lanes.load(pairing, j))
                own = weights[i, i] / 2 * lanes.take(values, lanes.load(places, i))
                for j in range(i):
                    own += weights[i, j] * lanes.take(values, lanes.load(places, j))
                total += own
            lanes.collect(2 * total, start, out[r])
    return out


@inner_kernel
def _by_rows(first: Floats, second: Floats, pairings: Ints, inverses: Ints, sums: Floats) -> None:
    """Each row of the second matrix serves all the pairings while it is in the cache."""
    for image in range(len(second)):
        values = second[image]
        for k in range(len(pairings)):
            i, pairing = inverses[k, image], pairings[k]
            weights, blocks = first[i], i // lanes.WIDTH
            many, total = lanes.full(0.0), weights[i] * values[image] / 2
            for block in range(blocks):
                many += lanes.load(weights, block) * lanes.take(values, lanes.load(pairing, block))
            for j in range(blocks * lanes.WIDTH, i):
                total += weights[np.uint32(j)] * values[np.uint32(pairing[np.uint32(j)])]
            sums[k] += 2 * (total + lanes.total(many))
