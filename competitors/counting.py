"""Counting points below a point in both variables, in O(log n) each."""

import numpy as np

from competitors.ordering import Ordering
from lancor.arrays import Ints
from lancor.compiled import inner_kernel, kernel


@inner_kernel
def _insert(tree: Ints, value: int) -> None:
    """Enter a value from 0 to len(tree) − 2 in a Fenwick tree."""
    node = value + 1
    while node < len(tree):
        tree[node] += 1
        node += node & -node


@inner_kernel
def _count_below(tree: Ints, value: int) -> int:
    count = 0
    while value:
        count += tree[value]
        value &= value - 1
    return count


@kernel
def quadrant_counts(x: Ordering, y: Ordering, rows: Ints, orders: Ints) -> Ints:
    """4 Σⱼ u(xᵢ − xⱼ) u(yᵢ − yⱼ) for each point i of each pairing; u is 0, ½ or 1 by the sign.

    The sum includes j = i. O(n log n) a pairing.
    """
    n = orders.shape[2]
    out = np.zeros(orders.shape, np.int64)
    tree = np.empty(n + 1, np.int32)
    for r, row in enumerate(rows):
        below, up_to = y.below[row], y.up_to[row]
        for b in range(orders.shape[1]):
            tree[:] = 0
            start = 0
            while start < n:
                stop = x.up_to[row, x.order[row, start]]
                # Counting before and after a group of tied x weighs that group by a half.
                for inserted in (False, True):
                    for k in range(start, stop):
                        i = x.order[row, k]
                        j = orders[r, b, i]
                        out[r, b, i] += _count_below(tree, below[j])
                        out[r, b, i] += _count_below(tree, up_to[j])
                    for k in range(start, start if inserted else stop):
                        _insert(tree, below[orders[r, b, x.order[row, k]]])
                start = stop
    return out
