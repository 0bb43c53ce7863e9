"""The Max binary expansion test of Zhang (2019)."""

import numpy as np

from competitors.machinery.ties import random_ranks
from competitors.measure import Measure
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.machinery.validation import check_count
from lancor.permutation import Permuted


class Bet(Measure):
    """The largest absolute mean of a product of some binary digits of x and some of y.

    The digits, as ±1, are the first ``depth`` of (rank − 1)/n. Ties are broken at random. All the
    means are the Walsh–Hadamard transform of the table of counts.
    """

    rank_only = ties_add_noise = True

    def __init__(self, depth: int = 4) -> None:
        check_count("depth", depth, 1)
        if depth > 8:
            raise ValueError(f"depth is limited to 8; got {depth}")
        self.side = 2**depth

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        n, side = x.shape[1], self.side
        x_cells, y_cells = (random_ranks(own, keys, i) * side // n for i, own in enumerate((x, y)))
        signs = (-1.0) ** np.bitwise_count(np.arange(1, side)[:, None] & np.arange(side))

        def statistic(rows: Ints, orders: Ints) -> Floats:
            out, starts = np.empty(orders.shape[:2]), side**2 * np.arange(orders.shape[1])[:, None]
            for r, row in enumerate(rows):
                cells = starts + side * x_cells[row] + y_cells[row][orders[r]]
                tables = np.bincount(cells.ravel(), minlength=side**2 * len(starts))
                out[r] = np.abs(signs @ tables.reshape(-1, side, side) @ signs.T).max(axis=(1, 2))
            out /= n
            return out

        return statistic
