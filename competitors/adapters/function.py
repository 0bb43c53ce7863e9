"""The adapter that makes a user's function a measure."""

import inspect
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from competitors.measure import Measure
from lancor.machinery.arrays import Floats, Ints, Keys
from lancor.permutation import Permuted, Progress
from lancor.scores import midranks

_GLOBAL: Any = np.random  # its stubs leave out get_bit_generator and set_bit_generator


@contextmanager
def seeded_global_generator(seed: int) -> Iterator[None]:
    """Make functions that call ``np.random.*`` repeatable, and leave the caller's state alone."""
    original = _GLOBAL.get_bit_generator()
    _GLOBAL.set_bit_generator(np.random.PCG64(seed))
    try:
        yield
    finally:
        _GLOBAL.set_bit_generator(original)


class FunctionMeasure(Measure):
    """``function(x, y) -> float``, large under dependence. It always gets copies of the data.

    Parameters
    ----------
    two_sided
        Small values speak for dependence too.
    own_pvalue
        The function returns (statistic, p-value), and nothing is permuted. By default this is
        assumed if its result has a ``pvalue`` attribute, as SciPy's results do.
    vectorized
        It takes arrays of shape (samples, n) and returns one value a row. If it has an ``axis``
        parameter, it gets ``axis=-1``.
    rank_only
        It depends on the ranks alone, so one null law serves all samples without ties.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        two_sided: bool = False,
        own_pvalue: bool | None = None,
        vectorized: bool = False,
        rank_only: bool = False,
    ) -> None:
        flags = {"two_sided": two_sided, "vectorized": vectorized, "rank_only": rank_only}
        for name, flag in {**flags, "own_pvalue": own_pvalue or False}.items():
            if not isinstance(flag, bool):
                raise ValueError(f"{name} must be true or false; got {flag!r}")
        self._function, self._own_pvalue = function, own_pvalue
        self.two_sided, self.vectorized, self.rank_only = two_sided, vectorized, rank_only
        takes_axis = vectorized and "axis" in inspect.signature(function).parameters
        self._options = {"axis": -1} if takes_axis else {}

    @cached_property
    def own_pvalue(self) -> bool:  # type: ignore[override]
        if self._own_pvalue is not None:
            return self._own_pvalue
        for seed in range(5):
            x, y = np.random.default_rng(seed).uniform(size=(2, 1, 30))
            try:
                with seeded_global_generator(seed):
                    return hasattr(self._call(x, y)[0], "pvalue")
            except Exception:  # reported when it happens on a real sample
                continue
        return False

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        def statistic(rows: Ints, orders: Ints) -> Floats:
            out = np.empty(orders.shape[:2])
            for r, row in enumerate(rows):
                with seeded_global_generator(int(keys[row]) + zlib.crc32(orders[r, 0].tobytes())):
                    results = self._call(np.tile(x[row], (orders.shape[1], 1)), y[row][orders[r]])
                if self._own_pvalue:
                    results = [self._split(result)[0] for result in results]
                found = [getattr(result, "statistic", result) for result in results]
                out[r] = self._numbers("statistic", found, orders.shape[1])
            return out

        return statistic

    def tests(
        self, x: Floats, y: Floats, keys: Keys, n_resamples: int, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        if not self.own_pvalue:
            return super().tests(x, y, keys, n_resamples, progress)
        statistics, pvalues = np.empty((2, len(x)))
        for row, key in enumerate(keys):
            with seeded_global_generator(int(key)):
                statistic, pvalue = self._split(self._call(x[[row]], y[[row]])[0])
            statistics[row] = self._numbers("statistic", [statistic], 1)[0]
            pvalues[row] = self._numbers("p-value", [pvalue], 1)[0]
            if not 0 <= pvalues[row] <= 1:
                raise ValueError(f"the function returned the p-value {pvalues[row]}")
        return statistics, pvalues

    def agrees_on_ranks(self) -> bool:
        """A wrong ``rank_only`` would give wrong powers and no error, so it is tried once."""
        x, y = np.random.default_rng(0).exponential(size=(2, 1, 30))
        y += x
        keys = np.zeros(1, np.uint64)
        of_ranks = self.estimates(midranks(x), midranks(y), keys)
        return np.allclose(self.estimates(x, y, keys), of_ranks, rtol=1e-9, atol=1e-12)

    def _call(self, x: Floats, y: Floats) -> list[Any]:
        if self.vectorized:
            return [self._function(x, y, **self._options)]
        return [self._function(*pair) for pair in zip(x, y, strict=True)]

    @staticmethod
    def _split(result: Any) -> tuple[Any, Any]:
        if hasattr(result, "pvalue"):
            return result.statistic, result.pvalue
        if isinstance(result, tuple | list) and len(result) == 2:
            return result[0], result[1]
        raise TypeError(f"with own_pvalue, return (statistic, p-value); got {result!r:.60}")

    def _numbers(self, what: str, results: list[Any], count: int) -> Floats:
        shape = (count,) if self.vectorized else ()
        for result in results:
            if isinstance(result, float) and not self.vectorized:
                continue
            found = np.asarray(result)
            if found.dtype.kind not in "biuf":
                raise TypeError(f"the function returned {result!r:.60}, which is no real number")
            if found.shape != shape:
                wanted = f"shape {shape}" if self.vectorized else "one number"
                hint = "; for (statistic, p-value) set own_pvalue" * isinstance(result, tuple)
                raise ValueError(f"the function returned shape {found.shape}, not {wanted}{hint}")
        numbers = np.array(results, dtype=float).reshape(count)
        if np.isnan(numbers).any():
            raise ValueError(f"the function returned NaN as its {what}")
        return numbers
