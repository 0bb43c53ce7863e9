"""The coefficient of two random vectors, through their first pair of canonical variables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lancor.estimates import CorrelationResult, correlation
from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, Scores, Seed
from lancor.machinery.streams import sample_keys
from lancor.machinery.validation import (
    as_columns,
    as_stack,
    check_choice,
    check_coefficient,
    check_count,
    check_lengths,
    check_stack,
)
from lancor.permutation import Permuted, TestResult, of_magnitudes, permutation_test
from lancor.scores import about_median, feature_correlations, features, standardised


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
    x_vector, y_vector = (
        _whitened(*own) for own in zip("xy", _checked(x, y, nan_policy), strict=True)
    )
    first, second = _canonical_variables(x_vector, y_vector, np.arange(len(x_vector.basis))[None])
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
    xs, ys = _checked(x, y, nan_policy)
    permuted = permuted_canonical(xs[None], ys[None], kind, scores)
    statistic, pvalue = permutation_test(permuted, len(xs), sample_keys(rng, 1), n_resamples)
    return TestResult(statistic[0], pvalue[0])


def points_needed(x_columns: int, y_columns: int) -> int:
    """With fewer points the canonical variables agree perfectly, whatever the data."""
    return x_columns + y_columns + 1


def permuted_canonical(x: Floats, y: Floats, kind: Kind, scores: Scores) -> Permuted:
    def prepare(x_stack: Floats, y_stack: Floats) -> Permuted:
        xs, ys = [_whitened("x", own) for own in x_stack], [_whitened("y", own) for own in y_stack]

        def refitted(rows: Ints, orders: Ints) -> Floats:
            largest = np.empty(orders.shape[:2])
            for r, row in enumerate(rows):
                pair = _canonical_variables(xs[row], ys[row], orders[r])
                largest[r] = np.abs(feature_correlations(*features(pair, kind, scores))).max(axis=1)
            return largest

        return refitted

    return prepare(x, y) if kind == "rank" else of_magnitudes(prepare, x, y)


def _checked(x: ArrayLike, y: ArrayLike, nan_policy: NanPolicy) -> tuple[Floats, Floats]:
    check_choice("nan_policy", nan_policy, ["raise", "omit"])
    xs, ys = as_columns("x", x), as_columns("y", y)
    check_lengths(len(xs), len(ys))
    if nan_policy == "omit":
        complete = ~np.isnan(np.hstack([xs, ys])).any(axis=1)
        xs, ys = xs[complete], ys[complete]
    for name, matrix in (("x", xs), ("y", ys)):
        for number, column in enumerate(matrix.T):
            check_stack(
                f"column {number} of {name}", column, points_needed(xs.shape[1], ys.shape[1])
            )
    return xs, ys


class _Vector(NamedTuple):
    basis: Floats  # uncorrelated columns of the same span; the first keeps its direction
    columns: Floats  # about their medians, so that a huge value does not merge the others
    to_basis: Floats


def _whitened(name: str, matrix: Floats) -> _Vector:
    columns = about_median(matrix[None])[0]
    spreads = columns.std(axis=0)
    if not spreads.all():
        raise ValueError(f"column {spreads.argmin()} of {name} is constant")
    scaled = standardised(as_stack(columns.T)).T
    triangle = np.linalg.qr(scaled, mode="r")
    pivots = np.diag(triangle)
    if np.abs(pivots).min() < 1e-10 * np.sqrt(len(columns)):
        raise ValueError(
            f"the columns of {name} are linearly dependent, or share a far-out row; drop one of "
            "them"
        )
    inverse = np.linalg.inv(triangle) * np.sign(pivots)
    return _Vector(scaled @ inverse, columns, inverse / spreads[:, None])


def _combine(vector: _Vector, weights: Floats) -> Floats:
    """A combination of the basis for each row of weights. BLAS would round equal rows unequally."""
    of_columns = np.where(weights[:, :1] < 0, -weights, weights) @ vector.to_basis.T
    if of_columns.shape[1] == 1:  # a factor could round neighbours together
        of_columns[:] = 1
    combined = np.zeros((len(weights), len(vector.columns)))
    for column, factors in zip(vector.columns.T, of_columns.T, strict=True):
        combined += column * factors[:, None]
    return combined


def _canonical_variables(x: _Vector, y: _Vector, orders: Ints) -> tuple[Floats, Floats]:
    left, _, right = np.linalg.svd(x.basis.T @ y.basis[orders], full_matrices=False)
    return _combine(x, left[..., 0]), np.take_along_axis(_combine(y, right[:, 0]), orders, axis=1)
