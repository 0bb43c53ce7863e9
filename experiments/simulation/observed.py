"""Real data as a scenario."""

from dataclasses import dataclass

import numpy as np

from distributions.base import Distribution, Floats, Pair


@dataclass(frozen=True, eq=False)
class Observed(Distribution):
    """Its samples are its own rows, shuffled. Replication 0 keeps their order."""

    x: Floats
    y: Floats
    rows_are_shuffled = True  # the paper takes the files' own order as it comes

    def draw(self, n: int, rng: np.random.Generator) -> Pair:
        order = rng.permutation(len(self.x))
        return self.x[order], self.y[order]
