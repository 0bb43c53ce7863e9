"""Maximum correlation by alternating conditional expectations (Breiman and Friedman 1985)."""

from functools import partial

import numpy as np

from competitors.machinery.ordering import Ordering, ordering
from competitors.machinery.smoother import WORK_ARRAYS, Windows, super_smooth, windows
from competitors.measure import Measure
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes
from lancor.permutation import Permuted
from lancor.scores import standardised

_MAX_ROUNDS = 20
_SETTLED = 0.01


class Ace(Measure):
    """The variant that R's acepack 1.4.1 computes. Tied values keep the order of their rows."""

    ties_add_noise = True
    min_points = 5
    max_points = 2_000_000
    max_test_points = 1_000_000

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return partial(_ace, ordering(standardised(x)), ordering(standardised(y)))


@kernel
def _ace(x: Ordering, y: Ordering, rows: Ints, orders: Ints) -> Floats:
    """cor(φ(x), ψ(y)) after alternating smooths. O(n) a round."""
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    work = lanes.buffer((WORK_ARRAYS + 4) * n).reshape((WORK_ARRAYS + 4, n, lanes.WIDTH))
    # Flat positions of each point's partner, in arrays sorted by the other variable.
    in_y, in_x = np.empty((n, lanes.WIDTH), np.int32), np.empty((n, lanes.WIDTH), np.int32)
    ties_placed, result = np.empty(n, np.int32), lanes.buffer(1)
    for r, row in enumerate(rows):
        on_x, on_y = windows(x.values[row]), windows(y.values[row])
        for first in range(0, orders.shape[1], lanes.WIDTH):
            for lane in range(lanes.WIDTH):
                order = orders[r, min(first + lane, orders.shape[1] - 1)]
                # Tied y are ordered by their new rows. Keeping their old order would single out
                # the observed pairing, and the test would lose its level.
                ties_placed[:] = 0
                for i in range(n):
                    level = np.uint32(y.below[row, np.uint32(order[i])])
                    by_x, by_y = x.position[row, i], level + ties_placed[level]
                    ties_placed[level] += 1
                    in_y[np.uint32(by_x), lane] = by_y * lanes.WIDTH + lane
                    in_x[np.uint32(by_y), lane] = by_x * lanes.WIDTH + lane
            value = _alternate(x.values[row], y.values[row], on_x, on_y, in_y, in_x, work)
            lanes.store(result, 0, value)
            lanes.collect(result, first, out[r])
    return out


@inner_kernel
def _moments(first: Floats, second: Floats) -> tuple[Lanes, Lanes, Lanes]:
    """The mean and variance of the first, and its covariance with the centred second."""
    total = squares = products = lanes.full(0.0)
    for j in range(len(first)):
        value = lanes.load(first, j)
        total += value
        squares += value * value
        products += value * lanes.load(second, j)
    mean = total / len(first)
    return mean, squares / len(first) - mean * mean, products / len(first)


@kernel
def _alternate(
    x: Floats, y: Floats, on_x: Windows, on_y: Windows, in_y: Ints, in_x: Ints, work: Floats
) -> Lanes:
    """φ is kept in the order of x and ψ in that of y; ``moved`` is one in the other's order."""
    n = len(x)
    phi, psi, moved, smooth = work[-4], work[-3], work[-2], work[-1]
    slope = lanes.full(0.0)
    for j in range(n):
        lanes.store(psi, j, lanes.full(y[j]))
    for j in range(n):
        slope += x[j] * lanes.take(psi, lanes.load(in_y, j))
    slope = slope / n
    for j in range(n):
        lanes.store(phi, j, slope * x[j])
    phi_variance = slope * slope
    fit = estimate = lanes.full(0.0)  # fit is R² = 1 − mean (ψ − φ)²
    last = second_last = lanes.full(np.inf)
    running, tally = lanes.full(1.0), lanes.buffer(1)
    for _ in range(_MAX_ROUNDS):
        for j in range(n):
            lanes.store(moved, j, lanes.take(psi, lanes.load(in_y, j)))
        super_smooth(on_x, moved, work, smooth)
        mean, variance, covariance = _moments(smooth, moved)
        better = 2 * covariance - variance > fit
        phi_variance = lanes.where(better, variance, phi_variance)
        for j in range(n):
            lanes.store(
                phi, j, lanes.where(better, lanes.load(smooth, j) - mean, lanes.load(phi, j))
            )

        for j in range(n):
            lanes.store(moved, j, lanes.take(phi, lanes.load(in_x, j)))
        super_smooth(on_y, moved, work, smooth)
        mean, variance, covariance = _moments(smooth, moved)
        # Where a smooth is flat, as in a perfectly balanced table, the estimate is 0.
        factor = lanes.where(variance > 1e-24, 1 / lanes.sqrt(variance), 0)
        for j in range(n):
            lanes.store(psi, j, (lanes.load(smooth, j) - mean) * factor)
        fit = 2 * covariance * factor - phi_variance
        current = lanes.where(factor > 0, covariance * factor / lanes.sqrt(phi_variance), 0)

        estimate = lanes.where(running > 0, current, estimate)
        settled = (abs(fit - last) <= _SETTLED) & (abs(fit - second_last) <= _SETTLED)
        running = lanes.where(settled & (abs(last - second_last) <= _SETTLED), 0, running)
        last, second_last = fit, last
        lanes.store(tally, 0, running)
        if not tally.any():
            break
    return estimate
