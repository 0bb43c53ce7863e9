"""The balls around a sample's points, and the sum over them for the observed pairing.

For each ordered pair (i, j), a points lie within |xᵢ − xⱼ| of xᵢ, b within |yᵢ − yⱼ| of yᵢ, and c
in both balls. Around each centre, the points are visited by distance in x and entered in a bit set
at their rank of distance in y; c is the number of entries below b.
"""

import numpy as np

from competitors.machinery.ordering import Ordering
from lancor.machinery.arrays import Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes, count_bits

_LEVELS = 5
_WORDS = 4**_LEVELS
MAX_POINTS = 64 * _WORDS - 1


@kernel
def summand(n: int, a: Lanes, b: Lanes, c: Lanes, chi_square: bool) -> Lanes:
    """(nc − ab)², or Pearson's χ² of the 2 × 2 table of the other n − 2 points."""
    if not chi_square:
        return (n * c - a * b) * (n * c - a * b)
    m, a, b, c = n - 2, a - 2, b - 2, c - 2
    # An empty margin makes the numerator 0 as well.
    return m * (m * c - a * b) * (m * c - a * b) / (a * (m - a) * b * (m - b) + 1e-300)


@inner_kernel
def _farthest(values: Floats, centre: int, left: int, right: int) -> tuple[int, float, int, int]:
    """The farther end of a range of sorted values, its distance, and the range without it."""
    own = values[np.uint64(centre)]
    to_left, to_right = own - values[np.uint64(left)], values[np.uint64(right)] - own
    take_left = (to_left >= to_right) & (left != centre)
    point = right + take_left * (left - right)  # a branch here would be mispredicted half the time
    return point, max(to_left, to_right), left + take_left, right - 1 + take_left


@inner_kernel
def walk_outwards(
    x: Floats, x_centre: int, y: Floats, y_centre: int, points: Ints, sizes: Ints
) -> tuple[float, float]:
    """For sorted x (row 0) and y (row 1): the positions by distance, and their balls' sizes.

    Returns each variable's ball sum with itself. The two go through one loop because each step
    has to wait for the one before it. O(n).
    """
    n = len(x)
    x_left, x_right, x_size, x_radius, x_sum = 0, n - 1, n, -1.0, 0.0
    y_left, y_right, y_size, y_radius, y_sum = 0, n - 1, n, -1.0, 0.0
    for k in range(n - 1, -1, -1):
        points[0, k], distance, x_left, x_right = _farthest(x, x_centre, x_left, x_right)
        x_size, x_radius = x_size if distance == x_radius else k + 1, distance
        points[1, k], distance, y_left, y_right = _farthest(y, y_centre, y_left, y_right)
        y_size, y_radius = y_size if distance == y_radius else k + 1, distance
        sizes[0, k], sizes[1, k] = x_size, y_size
        x_sum += float(x_size * (n - x_size)) ** 2
        y_sum += float(y_size * (n - y_size)) ** 2
    return x_sum, y_sum


@kernel
def observed_sums(x: Ordering, y: Ordering, chi_square: bool) -> Floats:
    """The sum for (x, y), and ball covariance's for (x, x) and (y, y): shape (3, samples).

    O(n²) time, O(n) memory.
    """
    samples, n = x.values.shape
    out = np.zeros((3, samples))
    points, sizes = np.empty((2, n), np.int32), np.empty((2, n), np.int32)
    rank_of, ranks = np.empty(n, np.int32), np.empty(n, np.int32)
    bits, tree = np.empty(n // 64 + 1, np.int64), np.empty(_WORDS // 2, np.int64)
    for row in range(samples):
        in_y = y.position[row][x.order[row]]
        for centre in range(n):
            own = walk_outwards(x.values[row], centre, y.values[row], in_y[centre], points, sizes)
            for k in range(n):
                rank_of[np.uint32(points[1, k])] = k
            for k in range(n):
                ranks[k] = rank_of[np.uint32(in_y[np.uint32(points[0, k])])]
            out[0, row] += _sum_around(ranks, sizes, bits, tree, chi_square)
            out[1, row] += own[0]
            out[2, row] += own[1]
    return out


@kernel
def sums_around_one_centre(orders: Ints, chi_square: bool) -> Floats:
    """Where no distances tie, and each row pairs the other points' ranks of distance."""
    n = orders.shape[1] + 1
    ranks, sizes = np.zeros(n, np.int32), np.empty((2, n), np.int32)
    for k in range(n):
        sizes[0, k] = sizes[1, k] = k + 1
    bits, tree = np.empty(n // 64 + 1, np.int64), np.empty(_WORDS // 2, np.int64)
    out = np.empty(len(orders))
    for row in range(len(orders)):
        for k in range(1, n):
            ranks[k] = orders[row, k - 1] + 1
        out[row] = _sum_around(ranks, sizes, bits, tree, chi_square)
    return out


@inner_kernel
def _sum_around(ranks: Ints, sizes: Ints, bits: Ints, tree: Ints, chi_square: bool) -> float:
    """``tree`` is a 4-ary heap over the words of the bit set.

    A node packs four 16-bit fields: for each child, the number of entries in the earlier children.
    """
    n = len(ranks)
    bits[:] = 0
    tree[:] = 0
    total, entered = 0.0, 0
    for k in range(int(chi_square), n):
        a, b = sizes[0, np.uint64(k)], sizes[1, np.uint32(ranks[np.uint64(k)])]
        while entered < a:
            rank = np.uint32(ranks[np.uint64(entered)])
            bits[np.uint32(rank >> 6)] |= 1 << (rank & 63)
            for level in range(_LEVELS):
                child = (_WORDS + (rank >> 6)) >> (2 * level)
                tree[np.uint32(child >> 2)] += 0x0001_0001_0001_0000 << (16 * (child & 3))
            entered += 1
        c = count_bits(bits[np.uint32(b >> 6)] & ((1 << (b & 63)) - 1))
        for level in range(_LEVELS):
            child = (_WORDS + (b >> 6)) >> (2 * level)
            c += (tree[np.uint32(child >> 2)] >> (16 * (child & 3))) & 0xFFFF
        total += summand(n, float(a), float(b), float(c), chi_square)
    return total
