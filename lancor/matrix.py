"""The coefficient, and its test, for every pair of a table's columns."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from lancor.independence import permuted_coefficient
from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, Scores, Seed
from lancor.machinery.conversion import as_floats, as_pandas
from lancor.machinery.progress import Progress
from lancor.machinery.rounding import drawn_in
from lancor.machinery.streams import permutations, sample_keys
from lancor.machinery.validation import (
    MIN_POINTS,
    as_stack,
    check_choice,
    check_coefficient,
    check_count,
    check_stack,
)
from lancor.permutation import Statistic, pvalue_from_count
from lancor.scores import feature_correlations, features

if TYPE_CHECKING:
    import pandas as pd

MissingRule: TypeAlias = NanPolicy | Literal["pairwise"]

# Counting near misses as ties covers the products' rounding, and can only raise a p-value.
_ROUNDING = {np.float32: 2e-6, np.float64: 1e-12}


def correlation_matrix(
    frame: pd.DataFrame,
    *,
    kind: Kind = "rank",
    scores: Scores = "midpoint",
    nan_policy: MissingRule = "raise",
    columns: Sequence[Hashable] | None = None,
) -> pd.DataFrame:
    """The Lancaster correlation of every pair of columns, as a square pandas DataFrame.

    Parameters
    ----------
    nan_policy
        "omit" drops every row with a missing value. "pairwise" uses each pair's own complete rows,
        and gives NaN for a pair that has too few or is constant on them.
    columns
        By default those of numbers and truth values. Dates and ordered categoricals can be named.
    """
    import pandas as pd

    names, values = _columns(frame, kind, scores, nan_policy, columns)
    matrix = np.abs(_components(values, kind, scores)).max(axis=0)
    np.fill_diagonal(matrix, 1)
    return pd.DataFrame(matrix, index=names, columns=names)


def pairwise_tests(
    frame: pd.DataFrame,
    *,
    kind: Kind = "rank",
    n_resamples: int = 199,
    rng: Seed = None,
    scores: Scores = "midpoint",
    nan_policy: MissingRule = "raise",
    columns: Sequence[Hashable] | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A permutation test for every pair of columns, one pair a row.

    The columns are ``x, y, n, estimate, component_1, component_2, pvalue, pvalue_adjusted``.
    Each resample permutes every column on its own. The adjusted p-value compares a pair with the
    largest coefficient of each resample (the single-step max-T method). Adjusting asymptotic
    p-values instead would find false pairs, because they are far too small in the extreme tail.

    ``progress`` is called with the number of resamples done. See also `correlation_matrix`.
    """
    import pandas as pd

    check_count("n_resamples", n_resamples, 1)
    names, values = _columns(frame, kind, scores, nan_policy, columns)
    pairs = np.triu_indices(len(names), 1)
    components = _components(values, kind, scores)[:, *pairs]
    estimates, present = np.abs(components).max(axis=0), 1.0 - np.isnan(values)
    count = _count_together if present.all() else _count_apart
    counts = count(values, kind, scores, n_resamples, rng, progress or (lambda _: None))
    pvalues = np.where(np.isnan(estimates), np.nan, pvalue_from_count(counts, n_resamples, False))
    return pd.DataFrame(
        {
            "x": names[pairs[0]],
            "y": names[pairs[1]],
            "n": (present @ present.T)[pairs].astype(int),
            "estimate": estimates,
            "component_1": components[0],
            "component_2": components[1],
            "pvalue": pvalues[0],
            "pvalue_adjusted": pvalues[1],
        }
    )


def _count_together(
    values: Floats, kind: Kind, scores: Scores, total: int, rng: Seed, progress: Progress
) -> Ints:
    """For each pair: the resamples in which it, and those in which any pair, is as large."""
    width, n = values.shape
    near = drawn_in(values) if kind == "linear" else values
    layers = [
        _unit_features(own, kind, scores) for own in [values, near][: 1 + (near is not values)]
    ]
    # Single precision is twice as fast, but too coarse where one point makes most of a variance.
    precision: Any = np.float64 if kind == "linear" and abs(layers[0]).max() > 0.9 else np.float32
    margin = _ROUNDING[precision]
    observed = [_largest(*layer).astype(precision) for layer in layers]
    layers = [layer.astype(precision).reshape(2, -1) for layer in layers]
    keys, offsets = sample_keys(rng, width), n * np.arange(width)[:, None]
    counts, maxima = np.zeros((width, width), np.int32), np.empty((len(layers), total))
    for b in range(total):
        positions = permutations(keys, b + 1, 1, n)[:, 0] + offsets
        permuted = [_largest(*layer.take(positions, axis=1)) for layer in layers]
        counts += _reaches(permuted, observed, margin)
        maxima[0, b] = permuted[0].max()
        if len(layers) > 1:
            maxima[1, b] = permuted[1][permuted[0] >= maxima[0, b] - margin].max()
        progress(b + 1)
    pairs = np.triu_indices(width, 1)
    observed = [own[pairs] for own in observed]
    beaten = sum(_reaches(largest, observed, margin).astype(np.int32) for largest in maxima.T)
    return np.stack([counts[pairs], beaten])


def _count_apart(
    values: Floats, kind: Kind, scores: Scores, total: int, rng: Seed, progress: Progress
) -> Ints:
    """Each pair is permuted on its own rows. √(n − 1) puts all pairs on one scale."""
    pair_count = len(values) * (len(values) - 1) // 2
    keys, first_row = sample_keys(rng, pair_count), np.zeros(1, int)
    counts, scaled, maxima = np.zeros(pair_count, int), np.zeros(pair_count), np.zeros(total)
    for k, _, x, y in _usable_pairs(values):
        n, statistic = x.shape[1], permuted_coefficient(x, y, kind, scores)
        finer = statistic.finer if isinstance(statistic, Statistic) else None
        step = max(1, 2**20 // n)
        starts = range(0, total + 1, step)
        blocks = (permutations(keys[[k]], b, min(step, total + 1 - b), n) for b in starts)
        found = np.hstack(
            [
                [own(first_row, block)[0] for own in filter(None, [statistic, finer])]
                for block in blocks
            ]
        )
        counts[k] = _reaches(found[:, 1:], found[:, 0], _ROUNDING[np.float64]).sum()
        scaled[k] = np.sqrt(n - 1) * (found[0, 0] - _ROUNDING[np.float64])
        maxima = np.maximum(maxima, np.sqrt(n - 1) * found[0, 1:])
        progress((k + 1) * total // pair_count)
    return np.stack([counts, total - np.searchsorted(np.sort(maxima), scaled)])


def _reaches(permuted: Any, observed: Any, margin: float) -> Any:
    """A second layer, from the data with far-out values drawn in, decides near ties."""
    reaches = permuted[0] >= observed[0] - margin
    if len(observed) > 1:
        reaches &= (permuted[0] > observed[0] + margin) | (permuted[1] >= observed[1] - margin)
    return reaches


def _largest(values: Floats, squares: Floats) -> Floats:
    largest: Floats = np.maximum(np.abs(values @ values.T), np.abs(squares @ squares.T))
    np.fill_diagonal(largest, 0)
    return largest


def _columns(
    frame: Any, kind: Kind, scores: Scores, nan_policy: MissingRule, chosen: Any
) -> tuple[Any, Floats]:
    """The columns' names, and their values with one column a row."""
    import pandas as pd

    check_coefficient(kind, scores)
    check_choice("nan_policy", nan_policy, ["raise", "omit", "pairwise"])
    table = pd.DataFrame(as_pandas(frame))
    if chosen is None:
        table = table.select_dtypes(["number", "bool"], exclude="timedelta")
    elif absent := [name for name in chosen if name not in table]:
        raise ValueError(f"the frame has no column {absent[0]!r}")
    else:
        table = table[list(chosen)]
    if table.shape[1] < 2:
        raise ValueError(f"need at least two numeric columns, got {table.shape[1]}")
    values = np.array([as_floats(f"column {name!r}", column) for name, column in table.items()])
    missing = np.isnan(values)
    if nan_policy == "omit":
        values = values[:, ~missing.any(axis=0)]
        if values.shape[1] < min(MIN_POINTS, len(table)):
            raise ValueError(
                f"too few complete rows; column {table.columns[missing.sum(axis=1).argmax()]!r} "
                "has "
                "the most missing values, and nan_policy='pairwise' uses each pair's own rows"
            )
    for name, column in zip(table.columns, values, strict=True):
        if nan_policy != "pairwise" or not missing.any():
            check_stack(f"column {name!r}", column)
        elif np.isinf(column).any():
            raise ValueError(f"column {name!r} has infinite values")
    return table.columns, as_stack(values)


def _usable_pairs(values: Floats) -> Iterator[tuple[int, tuple[int, int], Floats, Floats]]:
    present = ~np.isnan(values)
    for k, (i, j) in enumerate(itertools.combinations(range(len(values)), 2)):
        both = present[i] & present[j]
        x, y = values[i, both], values[j, both]
        if len(x) >= MIN_POINTS and x.min() < x.max() and y.min() < y.max():
            yield k, (i, j), x[None], y[None]


def _unit_features(values: Floats, kind: Kind, scores: Scores) -> Floats:
    """Shape (2, columns, n), each of length 1."""
    (both,) = features([values], kind, scores)
    unit: Floats = np.ascontiguousarray(both.swapaxes(0, 1)) / np.sqrt(values.shape[1])
    return unit


def _components(values: Floats, kind: Kind, scores: Scores) -> Floats:
    if not np.isnan(values).any():
        return np.stack([own @ own.T for own in _unit_features(values, kind, scores)]).clip(-1, 1)
    components = np.full((2, len(values), len(values)), np.nan)
    for _, (i, j), x, y in _usable_pairs(values):
        both = feature_correlations(*features((x, y), kind, scores))[0]
        components[:, i, j] = components[:, j, i] = both
    return components
