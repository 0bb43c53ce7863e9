"""Ball correlation (Pan, Wang, Zhang, Zhu and Zhu 2020)."""

import numpy as np

from competitors.machinery.balls import MAX_POINTS, observed_sums
from competitors.machinery.ordering import ordering
from competitors.machinery.permuted_balls import permuted_sums
from competitors.measure import Measure
from lancor.machinery.arrays import Floats, Keys
from lancor.permutation import Permuted


class Ball(Measure):
    """cov(x, y)/√(cov(x, x) cov(y, y)); cov is the mean of (share in both balls − product)²."""

    max_points = MAX_POINTS
    max_test_points = 6_000
    bytes_per_pair = 8
    time_power = 2

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return permuted_sums(x, y, False)

    def estimates(self, x: Floats, y: Floats, keys: Keys) -> Floats:
        both, x_own, y_own = observed_sums(ordering(x), ordering(y), False)
        correlation: Floats = both / np.sqrt(x_own * y_own)
        return correlation
