"""The ball sums for many pairings of one sample, from its tables of ball entries."""

import numpy as np

from competitors.machinery.balls import HALF, LOW_HALF, as_int, sum_around, summand, workspace
from lancor.machinery import lanes
from lancor.machinery.arrays import Bools, Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes

_LANE_POINTS = 640  # up to here, n³/64 steps in lanes are faster than n² steps one by one


def permuted_sums(
    x_walks: Ints, y_ranks: Ints, tied: Bools, chi_square: bool, rows: Ints, in_y: Ints
) -> Floats:
    """``in_y[r, b, i]`` is the row of y's table that row i of x's is paired with."""
    if in_y.shape[2] <= _LANE_POINTS and in_y.shape[1] > 4:
        return _in_lanes(x_walks, y_ranks, chi_square, rows, in_y)
    return _one_by_one(x_walks, y_ranks, tied, chi_square, rows, in_y.view(np.uint32))


@kernel
def _one_by_one(
    x_walks: Ints, y_ranks: Ints, tied: Bools, chi_square: bool, rows: Ints, in_y: Ints
) -> Floats:
    n = in_y.shape[2]
    out, space = np.zeros(in_y.shape[:2]), workspace(n)
    for r, row in enumerate(rows):
        for b in range(in_y.shape[1]):
            for centre in range(n):
                walk, ranks = x_walks[row, centre], y_ranks[row, in_y[r, b, centre]]
                out[r, b] += sum_around(walk, ranks, in_y[r, b], tied[row], chi_square, space)
    return out


@kernel
def _in_lanes(x_walks: Ints, y_ranks: Ints, chi_square: bool, rows: Ints, in_y: Ints) -> Floats:
    """A pairing in each lane, with the set as a plain string of n bits."""
    n = in_y.shape[2]
    out, pairing = np.empty(in_y.shape[:2]), np.empty((n, lanes.WIDTH), np.int32)
    bits, places = lanes.buffer((n + 63) // 64).view(np.int64), lanes.buffer(n).view(np.int64)
    for r, row in enumerate(rows):
        for first in range(0, in_y.shape[1], lanes.WIDTH):
            lanes.spread(in_y[r], first, pairing)
            total = lanes.full(0.0)
            for centre in range(n):
                total += _around(
                    x_walks[row, centre], y_ranks[row], pairing, places, bits, chi_square
                )
            lanes.collect(total, first, out[r])
    return out


@inner_kernel
def _around(
    walk: Ints, y_ranks: Ints, in_y: Ints, places: Ints, bits: Ints, chi_square: bool
) -> Lanes:
    """The sum over the balls around the first point of ``walk``."""
    n = len(walk)
    start = lanes.load(in_y, walk[0] & LOW_HALF) * n
    for k in range(n):
        lanes.store(places, k, start + lanes.load(in_y, walk[k] & LOW_HALF))
    for word in range(len(bits)):
        lanes.store(bits, word, lanes.full(0))
    total, entered = lanes.full(0.0), 0
    for k in range(n):
        a = as_int(walk[k] >> HALF)
        for tied in range(max(entered, k + 1), a):
            rank = lanes.take(y_ranks, lanes.load(places, tied)) & LOW_HALF
            for word in range(len(bits)):
                lanes.store(bits, word, lanes.load(bits, word) | (1 << (rank - 64 * word)))
        entered = a
        packed = lanes.take(y_ranks, lanes.load(places, k))
        rank, b = packed & LOW_HALF, packed >> HALF
        c, beyond = lanes.full(0), 64 - b
        for word in range(len(bits)):
            entries = lanes.load(bits, word) | (1 << rank)
            lanes.store(bits, word, entries)
            c += lanes.count_bits(entries << lanes.where(beyond > 0, beyond, 0))
            rank, beyond = rank - 64, beyond + 64
        if k or not chi_square:
            total += summand(n, lanes.full(float(a)), b * 1.0, c * 1.0, chi_square)
    return total
