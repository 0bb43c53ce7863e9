"""The sums of `competitors.machinery.balls` for many pairings of one sample, a pairing in each lane."""

from functools import partial

import numpy as np

from competitors.machinery.balls import summand, walk_outwards
from competitors.machinery.ordering import ordering
from competitors.machinery.tail_bounds import Bounded, ball_sum_bound
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes

_RANK_BITS = 16
_LOW_BITS = (1 << _RANK_BITS) - 1


def permuted_sums(x: Floats, y: Floats, chi_square: bool) -> Bounded:
    """HHG's sum, or else ball covariance's over the root of those for (x, x) and (y, y)."""
    xs, ys = ordering(x), ordering(y)
    samples, n = x.shape
    x_walks, y_ranks = np.empty((2, samples, n, n), np.int32)
    x_own, y_own, ties = _tabulate(xs.values, ys.values, x_walks, y_ranks)
    scale = np.ones(samples) if chi_square else np.sqrt(x_own * y_own)
    sums = partial(_permuted_sums, xs.order, ys.position, x_walks, y_ranks, chi_square)
    return Bounded(
        lambda rows, orders: sums(rows, orders) / scale[rows, None],
        lambda observed: np.where(ties > 0, 1, ball_sum_bound(observed * scale, n, chi_square)),
    )


@kernel
def _tabulate(x: Floats, y: Floats, x_walks: Ints, y_ranks: Ints) -> Floats:
    """Around each centre: x's points by rank of distance, and y's ranks of distance by point.

    The high bits hold the size of the ball. Returns each variable's ball sum with itself, and a
    number that is positive if any distances tie.
    """
    samples, n = x.shape
    own_sums = np.zeros((3, samples))
    points, sizes = np.empty((2, n), np.int32), np.empty((2, n), np.int32)
    for row in range(samples):
        for centre in range(n):
            x_sum, y_sum = walk_outwards(x[row], centre, y[row], centre, points, sizes)
            own_sums[0, row] += x_sum
            own_sums[1, row] += y_sum
            own_sums[2, row] += sizes.sum() - n * (n + 1)
            for k in range(n):
                x_walks[row, centre, k] = sizes[0, k] << _RANK_BITS | points[0, k]
                y_ranks[row, centre, np.uint32(points[1, k])] = sizes[1, k] << _RANK_BITS | k
    return own_sums


@kernel
def _permuted_sums(
    x_order: Ints,
    y_position: Ints,
    x_walks: Ints,
    y_ranks: Ints,
    chi_square: bool,
    rows: Ints,
    orders: Ints,
) -> Floats:
    """The set is a string of n bits in each lane. O(n³/64) time, O(n²) memory."""
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    pairing, in_y = np.empty((n, lanes.WIDTH), np.int32), np.empty((n, lanes.WIDTH), np.int32)
    bits, result = lanes.buffer((n + 63) // 64).view(np.int64), lanes.buffer(1)
    places = lanes.buffer(n).view(np.int64)
    for r, row in enumerate(rows):
        for first in range(0, orders.shape[1], lanes.WIDTH):
            lanes.spread(orders[r], first, pairing)
            for k in range(n):
                for lane in range(lanes.WIDTH):
                    in_y[k, lane] = y_position[row, pairing[x_order[row, k], lane]]
            total = lanes.full(0.0)
            for centre in range(n):
                total += _around(x_walks[row, centre], y_ranks[row], in_y, places, bits, chi_square)
            lanes.store(result, 0, total)
            lanes.collect(result, first, out[r])
    return out


@inner_kernel
def _around(
    walk: Ints, y_ranks: Ints, in_y: Ints, places: Ints, bits: Ints, chi_square: bool
) -> Lanes:
    """The sum over the balls around the first point of ``walk``."""
    n = len(walk)
    start = lanes.load(in_y, walk[0] & _LOW_BITS) * n
    for k in range(n):
        lanes.store(places, k, start + lanes.load(in_y, walk[k] & _LOW_BITS))
    for word in range(len(bits)):
        lanes.store(bits, word, lanes.full(0))
    total, entered = lanes.full(0.0), 0
    for k in range(n):
        a = walk[k] >> _RANK_BITS
        for tied in range(max(entered, k + 1), a):
            rank = lanes.take(y_ranks, lanes.load(places, tied)) & _LOW_BITS
            for word in range(len(bits)):
                lanes.store(bits, word, lanes.load(bits, word) | (1 << (rank - 64 * word)))
        entered = a
        packed = lanes.take(y_ranks, lanes.load(places, k))
        rank, b = packed & _LOW_BITS, packed >> _RANK_BITS
        c, beyond = lanes.full(0), 64 - b
        for word in range(len(bits)):
            entries = lanes.load(bits, word) | (1 << rank)
            lanes.store(bits, word, entries)
            c += lanes.count_bits(entries << lanes.where(beyond > 0, beyond, 0))
            rank, beyond = rank - 64, beyond + 64
        if k or not chi_square:
            total += summand(n, lanes.full(float(a)), b * 1.0, c * 1.0, chi_square)
    return total
