"""Uniform distributions on regions of the plane."""

import numpy as np
from scipy.special import ndtr

from distributions.base import Floats, NormalTransform, Pair


class Disc(NormalTransform):
    """The unit disc."""

    def transform(self, first: Floats, second: Floats) -> Pair:
        square = first**2 + second**2
        shrink = np.sqrt(-np.expm1(-square / 2) / square)  # makes the squared radius uniform
        return shrink * first, shrink * second


class Rhombus(NormalTransform):
    """Vertices (±1, 0) and (0, ±1)."""

    def transform(self, first: Floats, second: Floats) -> Pair:
        u, v = ndtr(first), ndtr(second)
        return u + v - 1, u - v


class Triangle(NormalTransform):
    """Vertices (0, 0), (1, 0) and (0, 1)."""

    def transform(self, first: Floats, second: Floats) -> Pair:
        height = np.sqrt(ndtr(first))
        return 1 - height, height * ndtr(second)
