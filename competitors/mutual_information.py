"""Mutual information from nearest neighbours (Kraskov, Stögbauer and Grassberger 2004)."""

from functools import partial

import numpy as np
from scipy.special import digamma

from competitors.machinery.ordering import tie_breaker
from competitors.measure import Measure
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import kernel
from lancor.machinery.sorting import has_ties
from lancor.machinery.validation import check_count
from lancor.permutation import Permuted
from lancor.scores import standardised

_JITTER = 1e-10


class MutualInformation(Measure):
    """Their first estimator, in nats, on standardised variables. Ties get a tiny random jitter."""

    ties_add_noise = True
    max_points = 100_000
    max_test_points = 10_000
    time_power = 2

    def __init__(self, neighbours: int = 3) -> None:
        check_count("neighbours", neighbours, 1)
        self.neighbours = neighbours
        self.min_points = max(self.min_points, neighbours + 1)

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        n = x.shape[1]
        stacks = standardised(x), standardised(y)
        for variable, stack in enumerate(stacks):
            for row in np.flatnonzero(has_ties(stack)):
                stack[row] += _JITTER * tie_breaker(keys[row], variable).standard_normal(n)
        digammas = digamma(np.maximum(np.arange(n + 1.0), 1))
        return partial(_mutual_information, *stacks, digammas, self.neighbours)


@kernel
def _mutual_information(
    x: Floats, y: Floats, digammas: Floats, k: int, rows: Ints, orders: Ints
) -> Floats:
    """ψ(k) + ψ(n) − mean[ψ(aᵢ) + ψ(bᵢ)]. O(kn²) time, O(n) memory.

    aᵢ and bᵢ count the points, i among them, that are closer to point i in x, and in y, than its
    k-th neighbour is in the maximum norm.
    """
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    pairing = np.empty((n, lanes.WIDTH), np.int32)
    permuted, nearest, result = lanes.buffer(n), lanes.buffer(k + 1), lanes.buffer(1)
    for r, row in enumerate(rows):
        xs, ys = x[row], y[row]
        for first in range(0, orders.shape[1], lanes.WIDTH):
            lanes.spread(orders[r], first, pairing)
            for i in range(n):
                lanes.store(permuted, i, lanes.take(ys, lanes.load(pairing, i)))
            total = lanes.full(0.0)
            for i in range(n):
                own = lanes.load(permuted, i)
                nearest[:] = np.inf
                for j in range(n):
                    across, along = abs(own - lanes.load(permuted, j)), abs(xs[i] - xs[j])
                    distance = lanes.where(across > along, across, along)
                    for place in range(k + 1):
                        held = lanes.load(nearest, place)
                        lanes.store(nearest, place, lanes.where(distance < held, distance, held))
                        distance = lanes.where(distance < held, held, distance)
                radius = lanes.load(nearest, k)
                a = b = lanes.full(0)
                for j in range(n):
                    a += lanes.where(abs(xs[i] - xs[j]) < radius, 1, 0)
                    b += lanes.where(abs(own - lanes.load(permuted, j)) < radius, 1, 0)
                total += lanes.take(digammas, a) + lanes.take(digammas, b)
            lanes.store(result, 0, digammas[k] + digammas[n] - total / n)
            lanes.collect(result, first, out[r])
    return out
