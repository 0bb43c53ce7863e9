"""Counting points below a point in both variables, in O(log n) each.

The points entered so far are bits at their positions in y, with a Fenwick tree over the counts in
each word. A tree over the positions themselves would outgrow the cache twenty times sooner.
"""

import numpy as np

from competitors.machinery.ordering import Ordering
from lancor.machinery.arrays import Ints
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import count_bits


@inner_kernel
def _insert(bits: Ints, tree: Ints, position: int) -> None:
    bits[position >> 6] |= 1 << (position & 63)
    node = (position >> 6) + 1
    while node < len(tree):
        tree[node] += 1
        node += node & -node


@inner_kernel
def _count_below(bits: Ints, tree: Ints, position: int) -> int:
    node = position >> 6
    count: int = count_bits(bits[node] & ~(-1 << (position & 63)))
    while node:
        count += tree[node]
        node &= node - 1
    return count


@kernel
def quadrant_counts(x: Ordering, y: Ordering, rows: Ints, orders: Ints) -> Ints:
    """4 Σⱼ u(xᵢ − xⱼ) u(yᵢ − yⱼ) for each point i of each pairing; u is 0, ½ or 1 by the sign.

    The sum includes j = i. O(n log n) a pairing.
    """
    n = orders.shape[2]
    out = np.empty(orders.shape, np.int64)
    bits, tree = np.empty(n // 64 + 1, np.int64), np.empty(n // 64 + 1, np.int32)
    position, below, up_to, counts = np.empty((4, n), np.int32)
    for r, row in enumerate(rows):
        by_x, x_values = x.order[row], x.values[row]
        for b in range(orders.shape[1]):
            # Scattered reads and writes have loops of their own, where cache misses overlap.
            for k in range(n):
                j = orders[r, b, by_x[k]]
                position[k], below[k], up_to[k] = (
                    y.position[row, j],
                    y.below[row, j],
                    y.up_to[row, j],
                )
            bits[:], tree[:], counts[:] = 0, 0, 0
            start = 0
            for stop in range(1, n + 1):
                if stop < n and x_values[stop] == x_values[start]:
                    continue
                # Counting before and after a group of tied x weighs that group by a half.
                for inserted in (False, True):
                    for k in range(start, stop):
                        counts[k] += _count_below(bits, tree, below[k])
                        counts[k] += _count_below(bits, tree, up_to[k])
                    for k in range(start, start if inserted else stop):
                        _insert(bits, tree, position[k])
                start = stop
            for k in range(n):
                out[r, b, by_x[k]] = counts[k]
    return out
