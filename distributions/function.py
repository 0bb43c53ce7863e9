"""The adapter that makes a user's sampler a distribution."""

from collections.abc import Callable
from typing import Any

import numpy as np

from distributions.base import Distribution, Pair, as_pair

_GLOBAL: Any = np.random  # its stubs leave out get_bit_generator and set_bit_generator


class FunctionDistribution(Distribution):
    """``sampler(n, rng) -> (x, y)``, where ``rng`` is a NumPy Generator."""

    from_sampler = True

    def __init__(
        self, sampler: Callable[..., Any], *, eighth_moments: bool = True, independent: bool = False
    ) -> None:
        self._sampler, self._eighth_moments, self._independent = (
            sampler,
            eighth_moments,
            independent,
        )

    @property
    def is_independent(self) -> bool:
        return self._independent

    @property
    def has_eighth_moments(self) -> bool:
        return self._eighth_moments

    def draw(self, n: int, rng: np.random.Generator) -> Pair:
        # A sampler that ignores rng and calls np.random.* is made repeatable too.
        original = _GLOBAL.get_bit_generator()
        _GLOBAL.set_bit_generator(rng.bit_generator)
        try:
            result = self._sampler(n, rng)
        finally:
            _GLOBAL.set_bit_generator(original)
        try:
            parts = [np.asarray(part) for part in result]
        except TypeError:
            raise TypeError(f"the sampler must return (x, y); got {result!r:.60}") from None
        shapes = [part.shape for part in parts]
        if len(parts) != 2 or any(own[:1] != (n,) or len(own) > 2 or 0 in own for own in shapes):
            found = shapes if len(parts) == 2 else f"{len(parts)} values"
            raise ValueError(
                f"the sampler must return (x, y), each of shape ({n},) or ({n}, columns); got "
                f"{found}"
            )
        if any(part.dtype.kind not in "biuf" for part in parts):
            raise TypeError("the sampler must return real numbers")
        x, y = (part.astype(float) for part in parts)
        if not (np.isfinite(x).all() and np.isfinite(y).all()):
            raise ValueError("the sampler returned NaN or infinite values")
        return as_pair(x, y)
