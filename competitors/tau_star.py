"""Bergsma and Dassios's τ*."""

from functools import partial

import numpy as np

from competitors.machinery.ordering import Ordering, ordering
from competitors.measure import Measure
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes
from lancor.permutation import Permuted

_LANE_NUMBERS = np.arange(float(lanes.WIDTH)).reshape(1, -1)


class TauStar(Measure):
    rank_only = True
    min_points = 4
    max_points = 200_000
    max_test_points = 20_000
    time_power = 2

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return partial(_tau_star, ordering(x), ordering(y))


@kernel
def _tau_star(x: Ordering, y: Ordering, rows: Ints, orders: Ints) -> Floats:
    """8 (2 concordant − discordant quadruples) / n⁽⁴⁾ (Bergsma and Dassios 2014), ties allowed.

    A quadruple counts only if cuts in x and in y each split it two and two. It is counted once, at
    the lowest such cuts. O(n²) time, O(n) memory.
    """
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    # The lanes run over cuts in y. For each, these count the points at or below it and the points
    # strictly below it: among all x, and among those below, or up to, the current cut in x.
    blocks = n // lanes.WIDTH + 1
    counts = lanes.buffer(6 * blocks).reshape((3, 2, blocks, lanes.WIDTH))
    anywhere, before, through = counts[0], counts[1], counts[2]
    result = lanes.buffer(1)
    for r, row in enumerate(rows):
        anywhere[:] = 0
        for j in range(n):
            _add_point(anywhere, y.below[row, j], anywhere)
        for b in range(orders.shape[1]):
            through[:] = 0
            total, start = lanes.full(0.0), 0
            while start < n:
                stop = x.up_to[row, x.order[row, start]]
                before, through = through, before
                _add_point(before, y.below[row, orders[r, b, x.order[row, start]]], through)
                for k in range(start + 1, stop):
                    _add_point(through, y.below[row, orders[r, b, x.order[row, k]]], through)
                total += _column_sum(before, through, anywhere, start, stop, n)
                start = stop
            lanes.store(result, 0, total)
            out[r, b] = 4 * result.sum() / (n * (n - 1.0) * (n - 2.0) * (n - 3.0))
    return out


@inner_kernel
def _add_point(counts: Floats, level: int, out: Floats) -> None:
    above = lanes.load(_LANE_NUMBERS, 0) - level
    for block in range(counts.shape[1]):
        lanes.store(out[0], block, lanes.load(counts[0], block) + lanes.where(above > -1, 1.0, 0))
        lanes.store(out[1], block, lanes.load(counts[1], block) + lanes.where(above > 0, 1.0, 0))
        above += lanes.WIDTH


@inner_kernel
def _column_sum(
    before: Floats, through: Floats, anywhere: Floats, start: int, stop: int, n: int
) -> Lanes:
    """4 concordant − 2 discordant, over the quadruples whose lowest cut in x is this one.

    With a, b, c, d points in the lower left, upper left, lower right and upper right quadrants, a
    pair of cuts splits a⁽²⁾d⁽²⁾ + b⁽²⁾c⁽²⁾ − 2abcd. Inclusion and exclusion removes those that
    have no point on the last level of x, or none on the last level of y.
    """
    total = lanes.full(0.0)
    for block in range(before.shape[1]):
        a, a_low = lanes.load(through[0], block), lanes.load(through[1], block)
        a_left, a_both = lanes.load(before[0], block), lanes.load(before[1], block)
        b, b_left = stop - a, start - a_left
        c, c_low = lanes.load(anywhere[0], block) - a, lanes.load(anywhere[1], block) - a_low
        d = (n - stop) - c
        rising = (a - a_left) * (a + a_left - 1) - (a_low - a_both) * (a_low + a_both - 1)
        falling = (b - b_left) * (b + b_left - 1) * (c - c_low) * (c + c_low - 1)
        crossed = b * (a * c - a_low * c_low) - b_left * (a_left * c - a_both * c_low)
        total += d * ((d - 1) * rising - 2 * crossed) + falling
    return total
