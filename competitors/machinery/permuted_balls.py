"""The ball sums for many pairings of one sample, from its tables of ball entries."""

import numpy as np

from competitors.machinery.ball_tables import HALF, LOW_HALF, as_int
from competitors.machinery.balls import (
    Workspace,
    ball_term,
    chi_square_term,
    sum_around,
    workspace,
)
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes

_LANE_POINTS = 800  # up to here, n³/4 comparisons in lanes are faster than n² steps one by one


def permuted_sums(x_walks: Ints, y_ranks: Ints, tied: bool, chi_square: bool, in_y: Ints) -> Floats:
    """``in_y[b, i]`` is the row of y's table that row i of x's is paired with."""
    n, out = in_y.shape[1], np.zeros(len(in_y))
    if n <= _LANE_POINTS and len(in_y) > 4:
        _in_lanes(x_walks, y_ranks, chi_square, in_y, out)
    else:
        partners = in_y.view(np.uint32)
        _one_by_one(
            x_walks, y_ranks, tied, chi_square, partners, np.argsort(in_y), workspace(n), out
        )
    return out


def sums_around_one_centre(orders: Ints, chi_square: bool) -> Floats:
    """Where no distances tie, and each row pairs the other points' ranks of distance."""
    count, n = len(orders), orders.shape[1] + 1
    entries = (np.arange(1, n + 1) << HALF | np.arange(n)).astype(np.uint32)[None]
    partners, centres = (
        np.pad(orders + 1, [(0, 0), (1, 0)]).astype(np.uint32),
        np.zeros((count, 1), int),
    )
    out = np.zeros(count)
    _one_by_one(entries, entries, False, chi_square, partners, centres, workspace(n), out)
    return out


@inner_kernel
def _one_by_one(
    x_walks: Ints,
    y_ranks: Ints,
    tied: bool,
    chi_square: bool,
    in_y: Ints,
    in_x: Ints,
    space: Workspace,
    out: Floats,
) -> None:
    """A row of y's table is read in no order, so it serves all the pairings while it is cached."""
    for centre in range(len(y_ranks)):
        for b in range(len(in_y)):
            walk = x_walks[in_x[b, centre]]
            out[b] += sum_around(walk, y_ranks[centre], in_y[b], tied, chi_square, space)


@kernel
def _in_lanes(x_walks: Ints, y_ranks: Ints, chi_square: bool, in_y: Ints, out: Floats) -> None:
    """A pairing in each lane."""
    n = in_y.shape[1]
    pairing, places = np.empty((n, lanes.WIDTH), np.int32), np.empty((n, lanes.WIDTH), np.int32)
    sizes, both = np.empty((n + 3, lanes.WIDTH), np.int16), np.empty((n + 3, lanes.WIDTH), np.int16)
    y_sizes = np.empty((n, n), np.int16)
    for i in range(n):
        for j in range(n):
            y_sizes[i, j] = y_ranks[i, j] >> HALF
    for first in range(0, len(in_y), lanes.WIDTH):
        lanes.spread(in_y, first, pairing)
        total = lanes.full(0.0)
        for centre in range(n):
            walk, start = x_walks[centre], lanes.load(pairing, centre) * n
            for k in range(n):
                lanes.store(places, k, start + lanes.load(pairing, walk[k] & LOW_HALF))
            for k in range(n):
                lanes.store(sizes, k, lanes.take(y_sizes, lanes.load(places, k)))
            _count_in_both(walk, sizes, both)
            total += _sum(walk, sizes, both, chi_square)
        lanes.collect(total, first, out)


@inner_kernel
def _count_in_both(walk: Ints, sizes: Ints, both: Ints) -> None:
    """c for four balls at a time. Of x's ball and its outside, the smaller one is searched."""
    n = len(walk)
    for k in range(0, n, 4):
        a0, a1, a2, a3 = _size(walk, k), _size(walk, k + 1), _size(walk, k + 2), _size(walk, k + 3)
        b0, b1 = lanes.load(sizes, k), lanes.load(sizes, k + 1)
        b2, b3 = lanes.load(sizes, k + 2), lanes.load(sizes, k + 3)
        # These count the points that are outside y's ball.
        out0 = out1 = out2 = out3 = lanes.full(np.int16(0))
        for m in range(a0, n) if 2 * a0 > n else range(a0):
            other = lanes.load(sizes, m)
            out0, out1 = out0 + (other > b0), out1 + (other > b1)
            out2, out3 = out2 + (other > b2), out3 + (other > b3)
        if 2 * a0 > n:
            out0, out1, out2, out3 = n - b0 - out0, n - b1 - out1, n - b2 - out2, n - b3 - out3
        for m in range(a0, a3):
            other = lanes.load(sizes, m)
            if m < a1:
                out1 += other > b1
            if m < a2:
                out2 += other > b2
            out3 += other > b3
        lanes.store(both, k, a0 - out0)
        lanes.store(both, k + 1, a1 - out1)
        lanes.store(both, k + 2, a2 - out2)
        lanes.store(both, k + 3, a3 - out3)


@inner_kernel
def _size(walk: Ints, k: int) -> int:
    size: int = as_int(walk[np.uint64(min(k, len(walk) - 1))] >> HALF)
    return size


@inner_kernel
def _sum(walk: Ints, sizes: Ints, both: Ints, chi_square: bool) -> Lanes:
    n, total = len(walk), lanes.full(0.0)
    if chi_square:
        for k in range(1, n):
            b, c = lanes.load(sizes, k) * 1.0, lanes.load(both, k) * 1.0
            total += chi_square_term(n, (walk[k] >> HALF) * 1.0, b, c)
    else:
        for k in range(n):
            a, b, c = _wide(walk[k] >> HALF), lanes.load(sizes, k), lanes.load(both, k)
            total += ball_term(_wide(n), a, b, c)
    return total


@inner_kernel
def _wide(count: int) -> Lanes:
    """In 32 bits, for products. Processors multiply faster where they know that 16 would do."""
    return lanes.full(np.int32(count & 0x7FFF))
