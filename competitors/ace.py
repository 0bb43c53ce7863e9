"""Maximum correlation by alternating conditional expectations (Breiman and Friedman 1985)."""

from copy import copy
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from competitors.machinery.smoother import WORK_ARRAYS, Windows, super_smooth, windows
from competitors.machinery.ties import tie_breaker
from competitors.measure import Measure
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes
from lancor.machinery.sorting import Ordering, has_ties, ordering
from lancor.permutation import Permuted
from lancor.scores import about_median, standardised

_MAX_ROUNDS = 20
_SETTLED = 0.01


class Ace(Measure):
    """The variant that R's acepack 1.4.1 computes. Tied values are taken in a random order."""

    ties_add_noise = True
    min_points = 5
    max_points = 2_000_000
    max_test_points = 1_000_000
    _shuffles = True

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        n, xs, ys = x.shape[1], ordering(x), ordering(y)
        # The smoother's windows cut through runs of ties, so sorted rows would look dependent.
        visits = np.tile(np.arange(n, dtype=np.int32), (len(x), 1))
        if self._shuffles:
            for row in np.flatnonzero(has_ties(x) | has_ties(y)):
                visits[row] = tie_breaker(keys[row], 2).permutation(n)
        return partial(_ace, _Variable.of(xs), _Variable.of(ys), visits)

    def for_shuffled_rows(self) -> Self:
        unshuffled = copy(self)
        unshuffled._shuffles = False
        return unshuffled


class _Variable(NamedTuple):
    below: Ints
    predictor: Floats  # sorted, and about the median, so that a huge value merges no others
    standardised: Floats  # sorted

    @classmethod
    def of(cls, variable: Ordering) -> "_Variable":
        return cls(variable.below, about_median(variable.values), standardised(variable.values))


@kernel
def _ace(x: _Variable, y: _Variable, visits: Ints, rows: Ints, orders: Ints) -> Floats:
    """cor(φ(x), ψ(y)) after alternating smooths. O(n) a round."""
    n = orders.shape[2]
    out = np.empty(orders.shape[:2])
    work = lanes.buffer((WORK_ARRAYS + 4) * n).reshape((WORK_ARRAYS + 4, n, lanes.WIDTH))
    # Flat positions of each point's partner, in arrays sorted by the other variable.
    in_y, in_x = np.empty((n, lanes.WIDTH), np.int32), np.empty((n, lanes.WIDTH), np.int32)
    x_places, y_places, placed = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    identity = np.empty(n, np.int32)
    for i in range(n):
        identity[i] = i
    for r, row in enumerate(rows):
        on_x, on_y = windows(x.predictor[row]), windows(y.predictor[row])
        visit = visits[row]
        _place(x.below[row], identity, visit, placed, x_places)
        for first in range(0, orders.shape[1], lanes.WIDTH):
            for lane in range(lanes.WIDTH):
                order = orders[r, min(first + lane, orders.shape[1] - 1)]
                # Tied y are ordered by their new rows. Keeping their old order would single out
                # the observed pairing, and the test would lose its level.
                _place(y.below[row], order, visit, placed, y_places)
                for i in range(n):
                    in_y[np.uint32(x_places[i]), lane] = y_places[i] * lanes.WIDTH + lane
                    in_x[np.uint32(y_places[i]), lane] = x_places[i] * lanes.WIDTH + lane
            values = x.standardised[row], y.standardised[row]
            lanes.collect(
                _alternate(values[0], values[1], on_x, on_y, in_y, in_x, work), first, out[r]
            )
    return out


@inner_kernel
def _place(below: Ints, order: Ints, visit: Ints, placed: Ints, places: Ints) -> None:
    """The sorted position of each visited row's value; ties go by the order of the visits."""
    for i in range(len(visit)):
        placed[i] = 0
    for i in range(len(visit)):
        level = np.uint32(below[np.uint32(order[np.uint32(visit[i])])])
        places[i] = level + placed[level]
        placed[level] += 1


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


@inner_kernel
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
    running = lanes.full(1.0)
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
        if not lanes.total(running):
            break
    return estimate
