"""Any distribution, rounded to a few levels so that it has ties."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from distributions.base import Derived, Floats, Nodes, Pair


@dataclass(frozen=True)
class Rounded(Derived):
    """Each variable, or each column, becomes 1, …, ``levels``, with nearly equal probabilities."""

    levels: int

    def __post_init__(self) -> None:
        if not isinstance(self.levels, int) or not 2 <= self.levels <= 1000:
            raise ValueError(f"levels must be a whole number from 2 to 1000; got {self.levels!r}")

    @cached_property
    def _cuts(self) -> list[Floats]:
        shares = np.arange(1, self.levels) / self.levels
        return [np.quantile(values, shares, axis=0) for values in self.pilot()]

    def draw(self, n: int, rng: np.random.Generator) -> Pair:
        return self._rounded(*self.base.draw(n, rng))

    def nodes(self, normal: Nodes) -> Nodes | None:
        nodes = self.base.nodes(normal)
        return None if nodes is None else (*self._rounded(*nodes[:2]), nodes[2])

    def _rounded(self, x: Floats, y: Floats) -> Pair:
        return _levels(self._cuts[0], x), _levels(self._cuts[1], y)


def _levels(cuts: Floats, values: Floats) -> Floats:
    if values.ndim == 1:
        levels: Floats = np.searchsorted(cuts, values).astype(float) + 1
        return levels
    return np.column_stack([_levels(*own) for own in zip(cuts.T, values.T, strict=True)])
