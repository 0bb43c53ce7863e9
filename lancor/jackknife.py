"""Both components with each point left out in turn, for all the points in O(n log n).

Leaving out point k moves another point's mid-rank down by 1 if it lies above k, and by ½ if it ties
with k. So a score takes one of three values, and the sums of products need only sums over the
quadrants around k.
"""

import numpy as np

from lancor.machinery.arrays import Bools, Floats, Ints, Kind, Scores
from lancor.machinery.compiled import kernel
from lancor.machinery.sorting import ordering
from lancor.scores import about_median, score_table

_CONSTANT = 1e-12  # a variance below this share of the mean square is rounding error
_ASIDE = 6  # squares about a point this far below all the values rise with them


def leave_one_out(x: Floats, y: Floats, kind: Kind, scores: Scores = "midpoint") -> Floats:
    """Shape (samples, component, left-out point). A component of a constant counts as 0.

    A variable with two values stands for its own square, which differs from it in sign at most.
    """
    sums = _rank_sums(x, y, scores) if kind == "rank" else _linear_sums(x, y)
    x_sum, y_sum, xx, yy, xy = sums
    m = x.shape[1] - 1
    x_spread, y_spread = m * xx - x_sum**2, m * yy - y_sum**2
    vary = (x_spread > _CONSTANT * m * xx) & (y_spread > _CONSTANT * m * yy)
    scale = np.sqrt(np.where(vary, x_spread, np.inf)) * np.sqrt(np.where(vary, y_spread, np.inf))
    correlations: Floats = ((m * xy - x_sum * y_sum) / scale).clip(-1, 1)
    return correlations


def is_binary(stack: Floats) -> Bools:
    ends = (stack == stack.min(axis=1, keepdims=True)) | (stack == stack.max(axis=1, keepdims=True))
    found: Bools = ends.all(axis=1)
    return found


def _without_each(values: Floats) -> Floats:
    """Sums from both ends: taking an outlier off the total would leave only rounding error."""
    sums = np.zeros_like(values)
    np.cumsum(values[..., :-1], axis=-1, out=sums[..., 1:])
    sums[..., :-1] += np.cumsum(values[..., :0:-1], axis=-1)[..., ::-1]
    return sums


def _linear_sums(x: Floats, y: Floats) -> list[Floats]:
    """Σa, Σb, Σa², Σb² and Σab, for the values and for their squares about the remaining mean."""
    x, y, m = about_median(x), about_median(y), x.shape[1] - 1
    x2, y2 = x * x, y * y
    a, b, aa, bb, ab = (_without_each(own) for own in (x, y, x2, y2, x * y))
    u, v = (np.where(is_binary(own)[:, None], -_ASIDE, sums / m) for own, sums in ((x, a), (y, b)))
    x_squares, y_squares = aa - 2 * u * a + m * u * u, bb - 2 * v * b + m * v * v
    mixed = _without_each(x2 * y2) - 2 * v * _without_each(x2 * y) - 2 * u * _without_each(x * y2)
    mixed += 4 * u * v * ab + v * v * x_squares + u * u * y_squares - m * (u * v) ** 2
    x_fourth, y_fourth = (
        _without_each(square**2) - 4 * c * _without_each(square * own)
        + c * c * (6 * second - 4 * c * first + m * c * c)
        for own, square, first, second, c in ((x, x2, a, aa, u), (y, y2, b, bb, v))
    )  # fmt: skip
    pairs = zip((a, b, aa, bb, ab), (x_squares, y_squares, x_fourth, y_fourth, mixed), strict=True)
    return [np.stack(pair, axis=1) for pair in pairs]


def _rank_sums(x: Floats, y: Floats, scores: Scores) -> list[Floats]:
    n = x.shape[1]
    # Position 2r − 1 holds the score of mid-rank r; the padding serves cases that cannot occur.
    table = np.pad(score_table(n - 1, scores), 1)
    xs, ys = ordering(x), ordering(y)
    shifts = _ASIDE * np.stack([is_binary(x), is_binary(y)], axis=1).astype(float)
    sums = np.empty((5, len(x), 2, n))
    for row in range(len(x)):
        by_x = xs.order[row]
        ranks = [own[row][by_x] for own in (xs.below, xs.up_to, ys.below, ys.up_to)]
        sums[:, row, :, by_x] = _sums_in_order(table, shifts[row], *ranks)
    return list(sums)


@kernel
def _sums_in_order(
    table: Floats, shifts: Floats, x_below: Ints, x_up_to: Ints, y_below: Ints, y_up_to: Ints
) -> Floats:
    """For points in the order of x: shape (point, the five sums, component).

    ``steps[i]`` holds, for x and for y and for both components, point i's score if the left-out
    point lies above it, and what is added once that point ties with it, and once it lies below.
    """
    n = len(x_below)
    out, steps = np.zeros((n, 5, 2)), np.empty((n, 2, 2, 3))
    for variable in range(2):
        below, up_to = (x_below, x_up_to) if variable == 0 else (y_below, y_up_to)
        # Σ score^p over the points from each rank on, if they are above, tied with or below k.
        tails = np.zeros((n + 1, 3, 3))
        for i in range(n):
            for moved in range(3):
                score = table[below[i] + up_to[i] + 1 - moved] + shifts[variable]
                steps[i, variable, 0, moved], steps[i, variable, 1, moved] = score, score * score
                tails[below[i], moved, 0] += score
                tails[below[i], moved, 1] += score**2
                tails[below[i], moved, 2] += score**4
        for rank in range(n - 1, -1, -1):
            for moved in range(3):
                for power in range(3):
                    tails[rank, moved, power] += tails[rank + 1, moved, power]
        for k in range(n):
            start, stop = below[k], up_to[k]
            for power in range(3):
                total = tails[0, 0, power] - tails[start, 0, power] + tails[stop, 2, power]
                total += tails[start, 1, power] - tails[stop, 1, power]
                total -= steps[k, variable, min(power, 1), 1] ** max(1, power)
                if power < 2:
                    out[k, variable, power] = total
                if power > 0:
                    out[k, 2 + variable, power - 1] = total
    _add_products(steps, x_up_to, y_below, y_up_to, out)
    return out


@kernel
def _add_products(steps: Floats, x_up_to: Ints, y_below: Ints, y_up_to: Ints, out: Floats) -> None:
    """A sweep down x. A Fenwick tree over y holds what each point adds if k ties or lies below."""
    n = len(steps)
    tree, base = np.zeros((n + 1, 4)), np.zeros(2)

    def move(i: int, state: int) -> None:
        """Point i's x score goes on to that state."""
        for c in range(2):
            change = steps[i, 0, c, state] - (steps[i, 0, c, state - 1] if state else 0.0)
            base[c] += change * steps[i, 1, c, 0]
            tied = change * (steps[i, 1, c, 1] - steps[i, 1, c, 0])
            lower = change * (steps[i, 1, c, 2] - steps[i, 1, c, 1])
            node = n - y_below[i]
            while node <= n:
                tree[node, c] += tied
                tree[node, 2 + c] += lower
                node += node & -node

    for i in range(n):
        move(i, 0)
    stop = n
    while stop:
        start = stop - 1
        while start and x_up_to[start - 1] == stop:
            start -= 1
        for state in range(1, 3):
            for i in range(start, stop):
                move(i, state)
            for k in range(start, stop if state == 1 else start):
                for c in range(2):
                    total = base[c] - steps[k, 0, c, 1] * steps[k, 1, c, 1]
                    for part in range(2):
                        node = n - (y_up_to[k] if part else y_below[k])
                        while node:
                            total += tree[node, 2 * part + c]
                            node &= node - 1
                    out[k, 4, c] = total
        stop = start
