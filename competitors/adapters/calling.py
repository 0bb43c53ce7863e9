"""What it takes to call a user's function: a seed, its own copy of the data, and a check."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from lancor.machinery.arrays import Floats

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


def check_flags(**flags: object) -> None:
    for name, flag in flags.items():
        if flag is not None and not isinstance(flag, bool):
            raise ValueError(f"{name} must be true or false; got {flag!r}")


def as_numbers(what: str, results: list[Any], shape: tuple[int, ...] = ()) -> Floats:
    """Each result must have that shape."""
    for result in results:
        if isinstance(result, float) and not shape:
            continue
        found = np.asarray(result)
        if found.dtype.kind not in "biuf":
            raise TypeError(f"the function returned {result!r:.60}, which is no real number")
        if found.shape != shape:
            wanted = f"shape {shape}" if shape else "one number"
            hint = "; for (statistic, p-value) set own_pvalue" * (found.shape == (2,))
            raise ValueError(f"the function returned shape {found.shape}, not {wanted}{hint}")
    numbers = np.array(results, dtype=float).ravel()
    if np.isnan(numbers).any():
        raise ValueError(f"the function returned NaN as its {what}")
    return numbers
