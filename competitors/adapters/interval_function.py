"""The adapter that makes a user's function a confidence interval."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from competitors.adapters.calling import check_flags, seeded_global_generator
from competitors.interval import IntervalProcedure, Request
from lancor.machinery.arrays import Floats, Keys


class FunctionInterval(IntervalProcedure):
    """``function(x, y, confidence_level) -> (low, high)``. ``vectors`` is as for a measure."""

    from_function = True

    def __init__(self, function: Callable[..., Any], *, vectors: bool | None = None) -> None:
        check_flags(vectors=vectors)
        self._function, self._always_columns = function, vectors is True
        self.takes_vectors = vectors is not False
        try:
            self._by_name = "confidence_level" in inspect.signature(function).parameters
        except (TypeError, ValueError):
            self._by_name = False

    def bounds(self, x: Floats, y: Floats, keys: Keys, request: Request) -> list[Floats]:
        if self._always_columns:
            x, y = np.atleast_3d(x), np.atleast_3d(y)
        found = np.full((3, len(x)), np.nan)
        for row, key in enumerate(keys):
            with seeded_global_generator(int(key)):
                if self._by_name:
                    result = self._function(
                        x[row].copy(), y[row].copy(), confidence_level=request.level
                    )
                else:
                    result = self._function(x[row].copy(), y[row].copy(), request.level)
            found[1:, row] = _ends(result)
        return list(found)


def _ends(result: Any) -> Floats:
    ends = np.asarray((result.low, result.high) if hasattr(result, "low") else result)
    if ends.shape != (2,) or ends.dtype.kind not in "biuf":
        raise TypeError(f"an interval must return (low, high); got {result!r:.60}")
    if not ends[0] <= ends[1]:
        raise ValueError(f"the function returned the bounds {ends[0]} and {ends[1]}")
    return ends
