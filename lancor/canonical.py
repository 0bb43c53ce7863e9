"""The coefficient of two random vectors, through their first pair of canonical variables."""

import numpy as np
from numpy.typing import ArrayLike

from lancor.estimates import CorrelationResult, correlation
from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, Scores, Seed
from lancor.machinery.streams import sample_keys
from lancor.machinery.validation import (
    as_floats,
    as_stack,
    check_choice,
    check_coefficient,
    check_count,
    check_lengths,
    check_stack,
)
from lancor.permutation import TestResult, permutation_test
from lancor.scores import feature_correlations, features, standardised


def canonical_correlation(
    x: ArrayLike,
    y: ArrayLike,
    *,
    kind: Kind = "rank",
    scores: Scores = "midpoint",
    nan_policy: NanPolicy = "raise",
) -> CorrelationResult:
    """The Lancaster correlation of the first canonical variables of x (n, p) and y (n, q).

    Each canonical variable is signed to correlate positively with its first column, so that with
    one column each this is `correlation`. ``nan_policy`` is "raise" or "omit".
    """
    x_basis, y_basis = _bases(x, y, nan_policy)
    first, second = _canonical_variables(x_basis, y_basis[None])
    return correlation(first[0], second[0], kind=kind, scores=scores)


def canonical_test(
    x: ArrayLike,
    y: ArrayLike,
    *,
    kind: Kind = "rank",
    n_resamples: int = 999,
    rng: Seed = None,
    scores: Scores = "midpoint",
    nan_policy: NanPolicy = "raise",
) -> TestResult:
    """A permutation test of `canonical_correlation` that fits the variables afresh each time."""
    check_coefficient(kind, scores)
    check_count("n_resamples", n_resamples, 1)
    x_basis, y_basis = _bases(x, y, nan_policy)

    def refitted(_: Ints, orders: Ints) -> Floats:
        pair = _canonical_variables(x_basis, y_basis[orders[0]])
        components = feature_correlations(*features(pair, kind, scores))
        largest: Floats = np.abs(components).max(axis=1)[None]
        return largest

    statistic, pvalue = permutation_test(refitted, len(x_basis), sample_keys(rng, 1), n_resamples)
    return TestResult(statistic[0], pvalue[0])


def _bases(x: ArrayLike, y: ArrayLike, nan_policy: NanPolicy) -> tuple[Floats, Floats]:
    check_choice("nan_policy", nan_policy, ["raise", "omit"])
    xs, ys = _as_matrix("x", x), _as_matrix("y", y)
    check_lengths(len(xs), len(ys))
    if nan_policy == "omit":
        complete = ~np.isnan(np.hstack([xs, ys])).any(axis=1)
        xs, ys = xs[complete], ys[complete]
    # With fewer points the canonical variables agree perfectly, whatever the data.
    needed = max(3, xs.shape[1] + ys.shape[1] + 1)
    return _whitened("x", xs, needed), _whitened("y", ys, needed)


def _as_matrix(name: str, values: ArrayLike) -> Floats:
    matrix = as_floats(name, values)
    if matrix.ndim not in (1, 2) or matrix.shape[1:] == (0,):
        raise ValueError(f"{name} must have shape (n,) or (n, columns); got {matrix.shape}")
    return matrix[:, None] if matrix.ndim == 1 else matrix


def _whitened(name: str, matrix: Floats, min_points: int) -> Floats:
    """Uncorrelated columns with the same span, the first a positive multiple of the first given."""
    for number, column in enumerate(matrix.T):
        check_stack(f"column {number} of {name}", column, min_points)
    columns = standardised(as_stack(matrix.T)).T
    triangle = np.linalg.qr(columns, mode="r")
    pivots = np.diag(triangle)
    if np.abs(pivots).min() < 1e-10 * np.sqrt(len(columns)):
        raise ValueError(f"the columns of {name} are linearly dependent; drop one of them")
    return _combine(columns, (np.linalg.inv(triangle) * np.sign(pivots)).T).T


def _combine(basis: Floats, weights: Floats) -> Floats:
    """Linear combinations, one for each row of weights. BLAS would round equal rows unequally."""
    combined = np.zeros((len(weights), basis.shape[-2]))
    for column in range(basis.shape[-1]):
        combined += basis[..., column] * weights[:, column, None]
    return combined


def _canonical_variables(x_basis: Floats, y_bases: Floats) -> tuple[Floats, Floats]:
    left, _, right = np.linalg.svd(x_basis.T @ y_bases, full_matrices=False)
    x_weights, y_weights = (w * np.where(w[:, :1] < 0, -1, 1) for w in (left[..., 0], right[:, 0]))
    return _combine(x_basis, x_weights), _combine(y_bases, y_weights)
