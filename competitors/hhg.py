"""The statistic of Heller, Heller and Gorfine (2013)."""

from competitors.ball import Ball
from competitors.machinery.balls import observed_sums
from competitors.machinery.ordering import ordering
from competitors.machinery.permuted_balls import permuted_sums
from lancor.machinery.arrays import Floats, Keys
from lancor.permutation import Permuted


class Hhg(Ball):
    """The sum over i ≠ j of Pearson's χ² for the other points' membership of the two balls."""

    min_points = 4

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return permuted_sums(x, y, True)

    def estimates(self, x: Floats, y: Floats, keys: Keys) -> Floats:
        sums: Floats = observed_sums(ordering(x), ordering(y), True)[0]
        return sums
