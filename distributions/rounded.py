"""Any distribution, rounded to a few levels so that it has ties."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from distributions.base import Distribution, Floats, Nodes, Pair

_PILOT_POINTS = 200_000


@dataclass(frozen=True)
class Rounded(Distribution):
    """Each variable becomes 1, …, ``levels``, with nearly equal probabilities.

    The cuts are quantiles of one seeded pilot sample, so they are the same for every sample.
    """

    base: Distribution
    levels: int

    def __post_init__(self) -> None:
        if not isinstance(self.levels, int) or not 2 <= self.levels <= 1000:
            raise ValueError(f"levels must be a whole number from 2 to 1000; got {self.levels!r}")

    @property
    def is_independent(self) -> bool:
        return self.base.is_independent

    @cached_property
    def _cuts(self) -> list[Floats]:
        shares = np.arange(1, self.levels) / self.levels
        return [np.quantile(values, shares) for values in self.base.sample(_PILOT_POINTS, rng=0)]

    def draw(self, n: int, rng: np.random.Generator) -> Pair:
        return self._rounded(*self.base.draw(n, rng))

    def nodes(self, normal: Nodes) -> Nodes | None:
        nodes = self.base.nodes(normal)
        return None if nodes is None else (*self._rounded(*nodes[:2]), nodes[2])

    def _rounded(self, x: Floats, y: Floats) -> Pair:
        x_levels, y_levels = np.searchsorted(self._cuts[0], x), np.searchsorted(self._cuts[1], y)
        return x_levels.astype(float) + 1, y_levels.astype(float) + 1
