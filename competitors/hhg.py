"""The statistic of Heller, Heller and Gorfine (2013)."""

from competitors.ball import Ball


class Hhg(Ball):
    """The sum over i ≠ j of Pearson's χ² for the other points' membership of the two balls."""

    min_points = 4
    chi_square = True
