"""The interface of a bivariate distribution."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from numbers import Real
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Pair: TypeAlias = tuple[Floats, Floats]
Nodes: TypeAlias = tuple[Floats, Floats, Floats]


class Distribution(ABC):
    """Only `sample` is public."""

    @property
    def has_eighth_moments(self) -> bool:
        """False where they are known not to exist; the linear intervals need them."""
        return True

    @property
    def is_independent(self) -> bool:
        """True where x and y are known to be independent: there, a high power is no merit."""
        return False

    def sample(self, n: int, rng: int | Sequence[int] | np.random.Generator | None = None) -> Pair:
        """n pairs, as two arrays."""
        if isinstance(n, bool) or not isinstance(n, int | np.integer) or n < 1:
            raise ValueError(f"n must be a positive whole number; got {n!r}")
        return self.draw(int(n), np.random.default_rng(rng))

    @abstractmethod
    def draw(self, n: int, rng: np.random.Generator) -> Pair: ...

    def nodes(self, normal: Nodes) -> Nodes | None:
        """Weighted points (x, y) that integrate this law, from those of a standard normal pair."""
        return None


class NormalTransform(Distribution):
    """A function of two independent standard normals, which gives both samples and quadrature."""

    @abstractmethod
    def transform(self, first: Floats, second: Floats) -> Pair: ...

    def draw(self, n: int, rng: np.random.Generator) -> Pair:
        return self.transform(rng.standard_normal(n), rng.standard_normal(n))

    def nodes(self, normal: Nodes) -> Nodes:
        first, second, weights = normal
        return *self.transform(first, second), weights


def check_number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    strict: bool = False,
) -> None:
    """Raise unless the value is a finite number from low to high; ``strict`` excludes low."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number; got {value!r}")
    if not low <= float(value) <= high or (strict and value == low):
        if high < math.inf:
            raise ValueError(f"{name} must lie between {low:g} and {high:g}; got {value}")
        raise ValueError(f"{name} must be {'above' if strict else 'at least'} {low:g}; got {value}")
