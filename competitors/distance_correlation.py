"""Distance correlation, the V-statistic of Székely, Rizzo and Bakirov (2007)."""

import numpy as np

from competitors.machinery import line_distances, products
from competitors.machinery.distances import distances, doubly_centred
from competitors.measure import Measure
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.permutation import Permuted, of_magnitudes


class DistanceCorrelation(Measure):
    """The root of the cosine of the doubly centred distance matrices."""

    takes_vectors = True

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return of_magnitudes(_permuted, x, y)


def _permuted(x: Floats, y: Floats) -> Permuted:
    if x.ndim == 2:
        cosines = line_distances.permuted_cosines(x, y, unbiased=False)
    else:
        cosines = products.permuted_cosines(*(doubly_centred(distances(own)) for own in (x, y)))

    def roots(rows: Ints, orders: Ints) -> Floats:
        squares = cosines(rows, orders)
        return np.sqrt(np.where(squares > 1e-14, squares, 0))

    return roots
