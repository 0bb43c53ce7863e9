"""Turning users' arrays into stacks of samples, or into an error that names the cause."""

from collections.abc import Callable, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, PerSample, Scores

MIN_POINTS = 3


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def check_coefficient(kind: Kind, scores: Scores) -> None:
    check_choice("kind", kind, get_args(Kind))
    check_choice("scores", scores, get_args(Scores))


def check_count(name: str, value: object, minimum: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}; got {value!r}")


def as_floats(name: str, values: ArrayLike) -> Floats:
    """Real numbers as float64, with None, ``pandas.NA`` and masked entries as NaN."""
    array = np.asarray(values)
    if array.dtype.kind == "O":
        array = _from_objects(name, array)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers; got dtype {array.dtype}")
    if array.dtype.kind in "iu" and array.size and max(-int(array.min()), int(array.max())) > 2**53:
        # Floats would merge neighbouring integers; no measure depends on location.
        array = array.astype(np.uint64) - array.min().astype(np.uint64)
    floats = array.astype(np.float64, copy=False)
    if np.ma.isMaskedArray(values):
        return np.where(np.ma.getmaskarray(values), np.nan, floats)
    return floats


def _from_objects(name: str, array: Any) -> Any:
    import pandas as pd

    if any(isinstance(value, str | bytes) for value in array.flat):
        raise TypeError(f"{name} must hold real numbers; it holds text")
    try:
        return np.where(pd.isna(array), np.nan, array).astype(np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None


def check_stack(name: str, stack: Floats, min_points: int = MIN_POINTS) -> None:
    """Raise unless every sample is long enough, finite and not constant."""
    if stack.shape[-1] < min_points:
        raise ValueError(f"too few points: need at least {min_points}, got {stack.shape[-1]}")
    low, high = stack.min(axis=-1), stack.max(axis=-1)
    for problem, found in (
        ("has missing values (NaN)", np.isnan(low)),
        ("has infinite values", np.isinf(low) | np.isinf(high)),
        ("is constant, so its correlation is undefined", low == high),
    ):
        if found.any():
            place = f" in sample {found.argmax()}" if found.size > 1 else ""
            raise ValueError(f"{name}{place} {problem}")


def check_lengths(x_length: int, y_length: int) -> None:
    if x_length != y_length:
        raise ValueError(f"x and y have unequal lengths: {x_length} and {y_length}")


def over_samples(
    compute: Callable[[Floats, Floats, Ints], tuple[Floats, ...]],
    shapes: Sequence[tuple[int, ...]],
    x: ArrayLike,
    y: ArrayLike,
    axis: int,
    nan_policy: NanPolicy,
) -> list[PerSample]:
    """Apply ``compute(x_stack, y_stack, sample_numbers)`` along an axis, minding missing values.

    ``shapes`` gives the shape of each of its results for one sample.
    """
    check_choice("nan_policy", nan_policy, get_args(NanPolicy))
    xs, ys, shape = _as_stacks(x, y, axis)
    results = [np.full((len(xs), *tail), np.nan) for tail in shapes]

    def fill(x_stack: Floats, y_stack: Floats, rows: Ints) -> None:
        check_stack("x", x_stack)
        check_stack("y", y_stack)
        for result, values in zip(results, compute(x_stack, y_stack, rows), strict=True):
            result[rows] = values

    missing = np.isnan(xs) | np.isnan(ys)
    incomplete = missing.any(axis=1)
    if not incomplete.any():
        fill(xs, ys, np.arange(len(xs)))
    elif nan_policy == "raise":
        name = "x" if np.isnan(xs).any() else "y"
        raise ValueError(f"{name} has missing values (NaN); nan_policy='omit' drops those pairs")
    else:
        if not incomplete.all():
            fill(xs[~incomplete], ys[~incomplete], np.flatnonzero(~incomplete))
        for row in np.flatnonzero(incomplete) if nan_policy == "omit" else ():
            kept = ~missing[row]
            fill(xs[row, kept][None], ys[row, kept][None], np.array([row]))
    return [result.reshape(shape + result.shape[1:])[()] for result in results]


def _as_stacks(x: ArrayLike, y: ArrayLike, axis: int) -> tuple[Floats, Floats, tuple[int, ...]]:
    arrays = [np.atleast_1d(as_floats("x", x)), np.atleast_1d(as_floats("y", y))]
    xs, ys = (a if a.ndim == 1 < max(b.ndim for b in arrays) else np.moveaxis(a, axis, -1)
              for a in arrays)  # fmt: skip
    check_lengths(xs.shape[-1], ys.shape[-1])
    try:
        *shape, n = np.broadcast_shapes(xs.shape, ys.shape)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(f"the shapes of x and y do not broadcast: {shapes}") from None
    flat = (int(np.prod(shape)), n)
    x_stack, y_stack = (
        as_stack((a if a.shape == (*shape, n) else np.broadcast_to(a, (*shape, n))).reshape(flat))
        for a in (xs, ys)
    )
    return x_stack, y_stack, tuple(shape)


def as_stack(array: Floats) -> Floats:
    """C-ordered and writeable, since Numba compiles again for every other kind of array."""
    return np.require(np.atleast_2d(array), np.float64, ["C", "W"])
