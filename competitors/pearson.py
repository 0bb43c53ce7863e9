"""Pearson's correlation."""

from functools import partial

from competitors.measure import Measure
from lancor.machinery.arrays import Floats, Keys
from lancor.permutation import Permuted, of_magnitudes
from lancor.scores import permuted_correlations, standardised


class Pearson(Measure):
    two_sided = True

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return of_magnitudes(permuted_pearson, x, y)


def permuted_pearson(x: Floats, y: Floats) -> Permuted:
    x_values, y_values = (standardised(stack).reshape(len(x), 1, -1) for stack in (x, y))
    return partial(permuted_correlations, x_values, y_values)
