"""What the rank-based kernels need to know about each variable of a stack."""

from typing import NamedTuple

import numpy as np

from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.compiled import kernel
from lancor.machinery.sorting import has_ties, sort_stack


class Ordering(NamedTuple):
    """Arrays of shape (samples, n). The first two run in sorted order, the others by point."""

    values: Floats
    order: Ints
    position: Ints  # the inverse of order
    below: Ints  # how many values are smaller
    up_to: Ints  # how many values are smaller or equal


def ordering(stack: Floats) -> Ordering:
    values, order = sort_stack(stack)
    position, below, up_to = np.empty((3, *stack.shape), np.int32)
    _fill(values, order, position, below, up_to)
    return Ordering(values, order, position, below, up_to)


@kernel
def _fill(values: Floats, order: Ints, position: Ints, below: Ints, up_to: Ints) -> None:
    n = values.shape[1]
    for sample in range(len(values)):
        start = 0
        for stop in range(1, n + 1):
            if stop == n or values[sample, stop] != values[sample, start]:
                for k in range(start, stop):
                    point = order[sample, k]
                    position[sample, point] = k
                    below[sample, point] = start
                    up_to[sample, point] = stop
                start = stop


def tie_breaker(key: np.uint64, variable: int) -> np.random.Generator:
    """Unrelated to ``default_rng(key)``, which the caller may have used to order these rows."""
    return np.random.default_rng(np.random.SeedSequence(int(key), spawn_key=(0x7135, variable)))


def random_order(stack: Floats, keys: Keys, variable: int) -> Ints:
    """An argsort with ties broken at random, separately for each ``variable``."""
    order = sort_stack(stack)[1]
    for row in np.flatnonzero(has_ties(stack)):
        shuffle = tie_breaker(keys[row], variable).permutation(stack.shape[1])
        order[row] = np.lexsort((shuffle, stack[row]))
    return order
