"""The limit laws of the coefficient (Holzmann and Klar 2024, Lemmas 4 and 6).

Both are sums of skew-normal terms, whose distribution function is Φ(z) − 2T(z, α) with Owen's T.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri, owens_t

from lancor.machinery.arrays import Floats, PerSample


def _terms(z: Floats, first: Floats, second: Floats, tau: Floats) -> list[tuple[Any, Any, Any]]:
    """For U and for V: the standard deviation, z in its units, and the skew-normal shape."""
    root = np.sqrt((1 - tau) * (1 + tau))
    pairs = ((first, second), (second, first))
    return [(own, z / own, (own / other - tau) / root) for own, other in pairs]


def _normal_density(z: Floats) -> Any:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


class _Law(ABC):
    def __init__(self, covariance: ArrayLike) -> None:
        matrix = np.asarray(covariance, dtype=float)
        if matrix.shape[-2:] != (2, 2):
            raise ValueError(f"covariance must have shape (..., 2, 2); got {matrix.shape}")
        variances = matrix[..., 0, 0], matrix[..., 1, 1]
        if not (np.isfinite(matrix).all() and np.all(np.minimum(*variances) > 0)):
            raise ValueError("covariance must be finite, with positive variances")
        first, second = np.sqrt(variances)
        tau = matrix[..., 0, 1] / (first * second)
        if np.any(np.abs(tau) > 1 + 1e-9) or not np.allclose(matrix, matrix.swapaxes(-1, -2)):
            raise ValueError("covariance must be symmetric and positive semi-definite")
        self._parameters = first, second, np.clip(tau, -1 + 1e-16, 1 - 1e-16)

    @staticmethod
    @abstractmethod
    def _survival(z: Floats, first: Floats, second: Floats, tau: Floats) -> Any: ...

    @abstractmethod
    def _bracket(self, p: Floats) -> tuple[Any, Any]: ...

    def sf(self, z: ArrayLike) -> PerSample:
        """P(Z > z), accurate far into the tail."""
        return np.clip(self._survival(np.asarray(z, dtype=float), *self._parameters), 0, 1)

    def cdf(self, z: ArrayLike) -> PerSample:
        return 1 - self.sf(z)

    def ppf(self, p: ArrayLike) -> PerSample:
        """The quantile, for 0 < p < 1."""
        from scipy.optimize.elementwise import find_root

        level = np.asarray(p, dtype=float)
        if not np.all((level > 0) & (level < 1)):
            raise ValueError("p must lie strictly between 0 and 1")
        low, high = self._bracket(level)
        margin = 1e-3 * np.maximum(*self._parameters[:2])  # the bounds are attained at τ = ±1
        return find_root(
            lambda z, tail, *parameters: self._survival(z, *parameters) - tail,
            (low - margin, high + margin),
            args=(1 - level, *self._parameters),
            tolerances={"xatol": 1e-14, "xrtol": 1e-12},
        ).x[()]


class MaxNormal(_Law):
    """The law of max(U, V) for a centred normal pair. ``covariance`` has shape (..., 2, 2).

    >>> print(MaxNormal([[1, 0], [0, 1]]).cdf(0))
    0.25
    """

    def pdf(self, z: ArrayLike) -> PerSample:
        terms = _terms(np.asarray(z, dtype=float), *self._parameters)
        return sum(_normal_density(u) * ndtr(shape * u) / sd for sd, u, shape in terms)

    @staticmethod
    def _survival(z: Floats, first: Floats, second: Floats, tau: Floats) -> Any:
        terms = _terms(z, first, second, tau)
        return sum(ndtr(-u) / 2 + owens_t(u, shape) for _, u, shape in terms)

    def _bracket(self, p: Floats) -> tuple[Any, Any]:
        first, second, _ = self._parameters
        low = np.maximum(first * ndtri(p), second * ndtri(p))
        return low, -np.maximum(first, second) * ndtri((1 - p) / 2)


class MaxAbsNormal(_Law):
    """The law of max(|U|, |V|) for a centred normal pair. ``covariance`` has shape (..., 2, 2).

    >>> print(MaxAbsNormal([[1, 0], [0, 1]]).ppf(0.95).round(3))
    2.236
    """

    def pdf(self, z: ArrayLike) -> PerSample:
        at = np.asarray(z, dtype=float)
        first, second, tau = self._parameters
        terms = _terms(at, first, second, tau) + _terms(at, first, second, -tau)
        density = sum(_normal_density(u) * (2 * ndtr(shape * u) - 1) / sd for sd, u, shape in terms)
        return np.where(at > 0, density, 0.0)[()]

    @staticmethod
    def _survival(z: Floats, first: Floats, second: Floats, tau: Floats) -> Any:
        terms = _terms(z, first, second, tau) + _terms(z, first, second, -tau)
        return np.where(z <= 0, 1.0, 2 * sum(owens_t(u, shape) for _, u, shape in terms))

    def _bracket(self, p: Floats) -> tuple[Any, Any]:
        larger = np.maximum(*self._parameters[:2])
        return -larger * ndtri((1 - p) / 2), -larger * ndtri((1 - p) / 4)
