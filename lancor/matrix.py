"""The coefficient, and its test, for every pair of a table's numeric columns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lancor.machinery.arrays import Floats, Kind, NanPolicy, Scores, Seed
from lancor.machinery.streams import permutations, sample_keys
from lancor.machinery.validation import (
    MIN_POINTS,
    as_floats,
    as_stack,
    check_choice,
    check_coefficient,
    check_count,
    check_stack,
)
from lancor.permutation import Progress, pvalue_from_count
from lancor.scores import features

if TYPE_CHECKING:
    import pandas as pd

# Permuted matrices are multiplied in single precision. Counting near misses as ties covers its
# rounding, and can only raise a p-value.
_SINGLE_ROUNDING = 2e-6


def correlation_matrix(
    frame: pd.DataFrame,
    *,
    kind: Kind = "rank",
    scores: Scores = "midpoint",
    nan_policy: NanPolicy = "raise",
) -> pd.DataFrame:
    """The Lancaster correlation of every pair of numeric columns, as a square DataFrame.

    Columns of other dtypes are ignored.
    ``nan_policy="omit"`` drops every row with a missing value in any of those columns.
    """
    import pandas as pd

    names, columns = _column_features(frame, kind, scores, nan_policy)
    matrix = np.abs(_components(columns)).max(axis=0)
    np.fill_diagonal(matrix, 1)
    return pd.DataFrame(matrix, index=names, columns=names)


def pairwise_tests(
    frame: pd.DataFrame,
    *,
    kind: Kind = "rank",
    n_resamples: int = 199,
    rng: Seed = None,
    scores: Scores = "midpoint",
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A permutation test for every pair of numeric columns, one pair a row.

    The columns are ``x, y, n, estimate, component_1, component_2, pvalue, pvalue_adjusted``.
    Each resample permutes every column on its own. The adjusted p-value compares a pair with the
    largest coefficient of each resample (the single-step max-T method). Adjusting asymptotic
    p-values instead would find false pairs, because they are far too small in the extreme tail.

    ``progress`` is called with the number of resamples done.
    """
    import pandas as pd

    check_count("n_resamples", n_resamples, 1)
    names, columns = _column_features(frame, kind, scores, nan_policy)
    _, width, n = columns.shape
    components = _components(columns)
    estimates = np.abs(components).max(axis=0)
    thresholds = (estimates - _SINGLE_ROUNDING).astype(np.float32)
    unit = (columns / np.sqrt(n)).astype(np.float32).reshape(2, -1)
    keys, offsets = sample_keys(rng, width), n * np.arange(width)[:, None]
    counts, maxima = np.zeros((width, width), np.int32), np.empty(n_resamples)
    for b in range(n_resamples):
        positions = permutations(keys, b + 1, 1, n)[:, 0] + offsets
        values, squares = (feature.take(positions) for feature in unit)
        permuted = np.maximum(np.abs(values @ values.T), np.abs(squares @ squares.T))
        np.fill_diagonal(permuted, 0)
        counts += permuted >= thresholds
        maxima[b] = permuted.max()
        if progress:
            progress(b + 1)
    pairs = np.triu_indices(width, 1)
    beaten = n_resamples - np.searchsorted(np.sort(maxima), thresholds[pairs])
    return pd.DataFrame(
        {
            "x": names[pairs[0]],
            "y": names[pairs[1]],
            "n": n,
            "estimate": estimates[pairs],
            "component_1": components[0][pairs],
            "component_2": components[1][pairs],
            "pvalue": pvalue_from_count(counts[pairs], n_resamples, False),
            "pvalue_adjusted": pvalue_from_count(beaten, n_resamples, False),
        }
    )


def _column_features(
    frame: pd.DataFrame, kind: Kind, scores: Scores, nan_policy: NanPolicy
) -> tuple[Any, Floats]:
    """The names of the numeric columns, and their features with shape (2, columns, n)."""
    import pandas as pd

    check_coefficient(kind, scores)
    check_choice("nan_policy", nan_policy, ["raise", "omit"])
    numeric = pd.DataFrame(frame).select_dtypes(["number", "bool"], exclude="timedelta")
    if numeric.shape[1] < 2:
        raise ValueError(f"need at least two numeric columns, got {numeric.shape[1]}")
    if nan_policy == "omit":
        complete = numeric.dropna()
        if len(complete) < min(MIN_POINTS, len(numeric)):
            worst = numeric.isna().sum().idxmax()
            raise ValueError(f"too few complete rows; column {worst!r} has the most missing values")
        numeric = complete
    columns = [as_floats(f"column {name!r}", column) for name, column in numeric.items()]
    for name, column in zip(numeric.columns, columns, strict=True):
        check_stack(f"column {name!r}", column)
    (both,) = features([as_stack(np.array(columns))], kind, scores)
    return numeric.columns, np.ascontiguousarray(both.swapaxes(0, 1))


def _components(columns: Floats) -> Floats:
    products: Floats = np.stack([feature @ feature.T for feature in columns]) / columns.shape[-1]
    return products.clip(-1, 1)
