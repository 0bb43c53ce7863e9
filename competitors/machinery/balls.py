"""The balls around a sample's points, and the sum over those around one centre.

For each ordered pair (i, j), a points are at most as far from i as j is in x, b are in y, and c are
in both. Around each centre, the points are visited by distance in x and entered in a set at their
rank of distance in y; c is the number of entries below b.

A *ball entry* packs a ball's size into its high half, and a point or a rank into its low half.
"""

from typing import Any

import numpy as np

from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel, summing_kernel
from lancor.machinery.lanes import Lanes
from lancor.machinery.sorting import Ordering, ordering

HALF = 16
LOW_HALF = MAX_POINTS = (1 << HALF) - 1
as_int: Any = np.int64  # in a kernel, int() would leave an unsigned number unsigned
_FAN = 2 * lanes.WIDTH
_ROOT_POINTS = 4 * _FAN * 64
_ULPS, _EQUAL = 3 * 2.0**-52, 1e-11


@kernel
def summand(n: int, a: Lanes, b: Lanes, c: Lanes, chi_square: bool) -> Lanes:
    """(nc − ab)², or Pearson's χ² of the 2 × 2 table of the other n − 2 points."""
    if not chi_square:
        return (n * c - a * b) * (n * c - a * b)
    m, a, b, c = n - 2, a - 2, b - 2, c - 2
    # An empty margin makes the numerator 0 as well.
    return m * (m * c - a * b) * (m * c - a * b) / (a * (m - a) * b * (m - b) + 1e-300)


@inner_kernel
def _walk(x: Floats, x_centre: int, y: Floats, y_centre: int, x_walk: Ints, y_walk: Ints) -> None:
    """For sorted x and y: the positions by distance from a centre. O(n).

    The two go through one loop because each step has to wait for the one before it.
    """
    x_left, x_right, y_left, y_right = 0, len(x) - 1, 0, len(x) - 1
    for k in range(len(x) - 1, -1, -1):
        x_walk[np.uint64(k)], x_left, x_right = _farthest(x, x_centre, x_left, x_right)
        y_walk[np.uint64(k)], y_left, y_right = _farthest(y, y_centre, y_left, y_right)


@inner_kernel
def _farthest(values: Floats, centre: int, left: int, right: int) -> tuple[int, int, int]:
    """The farther end of a range of sorted values, and the range without it."""
    own = values[np.uint64(centre)]
    take_left = (own - values[np.uint64(left)] >= values[np.uint64(right)] - own) & (left != centre)
    point = right + take_left * (left - right)  # a branch here would be mispredicted half the time
    return point, left + take_left, right - 1 + take_left


@inner_kernel
def _add_sizes(values: Floats, walk: Ints) -> tuple[float, int]:
    """Make a walk one of ball entries. Returns its ball sum with itself, and its number of ties.

    Two points share a ball if they are equal, or as far away on opposite sides. Tenths are not
    exact, so that allows for the rounding of the values.
    """
    n, own = len(walk), values[walk[0]]
    size, last, total, ties = n, np.inf, 0.0, 0
    for k in range(n - 1, -1, -1):
        value = values[walk[np.uint64(k)]]
        distance, gap = abs(value - own), abs((value - own) + (last - own))
        mirrored = gap <= _ULPS * abs(own) + _EQUAL * distance and gap <= 1e-4 * distance
        if value == last or mirrored:
            ties += 1
        else:
            size = k + 1
        walk[np.uint64(k)] |= size << HALF
        last, total = value, total + float(size * (n - size)) ** 2
    return total, ties


@inner_kernel
def line_entries(
    x: Floats, x_centre: int, y: Floats, y_centre: int, x_walk: Ints, y_ranks: Ints, scratch: Ints
) -> tuple[float, float, int]:
    """For sorted variables: x's positions by rank of distance, and y's ranks by position.

    Returns each variable's ball sum with itself, and the number of tied distances.
    """
    _walk(x, x_centre, y, y_centre, x_walk, scratch)
    (x_sum, x_ties), (y_sum, y_ties) = _add_sizes(x, x_walk), _add_sizes(y, scratch)
    for k in range(len(x)):
        lanes.keep_scalar()
        y_ranks[np.uint32(scratch[k] & LOW_HALF)] = scratch[k] & ~LOW_HALF | k
    return x_sum, y_sum, x_ties + y_ties


@kernel
def workspace(n: int) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """For `sum_around`. The set is a string of bits, with a tree of counts two levels deep."""
    memory = lanes.aligned((2 * _FAN + 2) * _FAN // 4).view(np.uint16)
    steps, tree = memory[: _FAN**2], memory[_FAN**2 : _FAN * (_FAN + 2 + n // (64 * _FAN))]
    for place in range(_FAN**2):
        steps[place] = place % _FAN > place // _FAN
    return (
        np.empty(n // 64 + 1, np.int64),
        tree,
        steps,
        np.empty(n, np.uint32),
        np.empty(n, np.int32),
    )


@inner_kernel
def sum_around(
    walk: Ints,
    y_ranks: Ints,
    in_y: Ints,
    tied: bool,
    chi_square: bool,
    space: tuple[Ints, Ints, Ints, Ints, Ints],
) -> float:
    """The sum over the balls around the first point of ``walk``, whose partners are ``in_y``. O(n).

    A node of the tree holds, for each child, the number of entries in the earlier children.
    """
    bits, tree, steps, entries, both = space
    for word in range(len(bits)):
        bits[word] = 0
    for node in range(len(tree)):
        tree[node] = 0
    for k in range(len(walk)):
        lanes.keep_scalar()
        entries[k] = y_ranks[np.uint32(in_y[np.uint32(walk[k] & LOW_HALF)])]
    if tied or len(walk) > _ROOT_POINTS:
        entered = 0
        for k in range(len(walk)):
            while entered < walk[k] >> HALF:
                rank = as_int(entries[np.uint64(entered)] & LOW_HALF)
                _insert(bits, tree, steps, rank)
                lanes.add_row(tree, 0, steps, rank >> 11)
                entered += 1
            size = as_int(entries[k] >> HALF)
            both[k] = _count_below(bits, tree, size) + tree[np.uint32(size >> 11)]
    else:
        root = 0  # four 16-bit counts; in memory, each step would wait for the last one's store
        for k in range(len(walk)):
            rank = as_int(entries[k] & LOW_HALF)
            field = (rank >> 7) & 48
            both[k] = 1 + _count_below(bits, tree, rank) + (root >> field & LOW_HALF)
            _insert(bits, tree, steps, rank)
            root += 0x0001_0001_0001_0000 << field
    first = int(chi_square)
    return _sum(len(walk), walk[first:], entries[first:], both[first:], chi_square)


@inner_kernel
def _count_below(bits: Ints, tree: Ints, rank: int) -> int:
    """Within the rank's child of the root."""
    word = np.uint32(rank >> 6)
    count: int = lanes.count_bits(bits[word] & ~(-1 << (rank & 63)))
    return int(count + tree[np.uint32(_FAN + word)])


@inner_kernel
def _insert(bits: Ints, tree: Ints, steps: Ints, rank: int) -> None:
    word = rank >> 6
    bits[np.uint32(word)] |= 1 << (rank & 63)
    lanes.add_row(tree, 1 + (word >> 5), steps, word & 31)


@summing_kernel
def _sum(n: int, walk: Ints, entries: Ints, both: Ints, chi_square: bool) -> float:
    total = 0.0
    for k in range(len(both)):
        a, b = float(np.int32(walk[k] >> HALF)), float(np.int32(entries[k] >> HALF))
        total += summand(n, a, b, float(both[k]), chi_square)
    return total


@kernel
def observed_sums(x: Ordering, y: Ordering, chi_square: bool) -> Floats:
    """The sum for two variables, and ball covariance's for (x, x) and (y, y): shape (3, samples).

    O(n²) time, O(n) memory.
    """
    samples, n = x.values.shape
    out, space, lines = np.zeros((3, samples)), workspace(n), np.empty((4, n), np.uint32)
    walk, ranks, scratch, in_y = lines[0], lines[1], lines[2], lines[3]
    for row in range(samples):
        for k in range(n):
            in_y[k] = y.position[row, x.order[row, k]]
        for centre in range(n):
            partner = as_int(in_y[centre])
            own = line_entries(x.values[row], centre, y.values[row], partner, walk, ranks, scratch)
            out[0, row] += sum_around(walk, ranks, in_y, own[2] > 0, chi_square, space)
            out[1, row] += own[0]
            out[2, row] += own[1]
    return out


@kernel
def sums_around_one_centre(orders: Ints, chi_square: bool) -> Floats:
    """Where no distances tie, and each row pairs the other points' ranks of distance."""
    n = orders.shape[1] + 1
    entries, in_y, space = np.empty(n, np.uint32), np.zeros(n, np.uint32), workspace(n)
    for k in range(n):
        entries[k] = (k + 1) << HALF | k
    out = np.empty(len(orders))
    for row in range(len(orders)):
        for k in range(1, n):
            in_y[k] = orders[row, k - 1] + 1
        out[row] = sum_around(entries, entries, in_y, False, chi_square, space)
    return out


@kernel
def line_tables(x: Floats, y: Floats, x_walks: Ints, y_ranks: Ints) -> Floats:
    """`line_entries` for every centre of sorted stacks, with its three results added up."""
    samples, n = x.shape
    own_sums, scratch = np.zeros((3, samples)), np.empty(n, np.uint32)
    for row in range(samples):
        for i in range(n):
            own = line_entries(x[row], i, y[row], i, x_walks[row, i], y_ranks[row, i], scratch)
            own_sums[0, row] += own[0]
            own_sums[1, row] += own[1]
            own_sums[2, row] += own[2]
    return own_sums


@kernel
def vector_tables(x_sizes: Ints, y_sizes: Ints, x_walks: Ints, y_ranks: Ints) -> Floats:
    """`line_tables` from the sizes of the balls."""
    samples, n, _ = x_sizes.shape
    own_sums = np.zeros((3, samples))
    for row in range(samples):
        for centre in range(n):
            taken = np.zeros((2, n + 1), np.int32)
            for step in range(n):
                j = centre + 1 + step - n * (centre + 1 + step >= n)  # the centre ends up first
                a, b = x_sizes[row, centre, j], y_sizes[row, centre, j]
                taken[0, a] += 1
                taken[1, b] += 1
                x_walks[row, centre, a - taken[0, a]] = a << HALF | j
                y_ranks[row, centre, j] = b << HALF | (b - taken[1, b])
                own_sums[0, row] += float(a * (n - a)) ** 2
                own_sums[1, row] += float(b * (n - b)) ** 2
                own_sums[2, row] += taken[0, a] + taken[1, b] - 2
    return own_sums


def line_ball_sizes(stack: Floats) -> Ints:
    """``[sample, i, j]`` counts the points that are at most as far from i as j is."""
    sorting, tables = ordering(stack), np.empty((2, *stack.shape, stack.shape[1]), np.uint32)
    line_tables(sorting.values, sorting.values, *tables)
    pairs = zip((tables[1] >> HALF).astype(np.int32), sorting.position, strict=True)
    return np.stack([own.take(places, axis=0).take(places, axis=1) for own, places in pairs])
