"""The Python peers' tests, run in their own environment. Prints: measure, peer, n, CPU seconds."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from Ball import bcov_test
from dcor.independence import distance_covariance_test
from hyppo.independence import Dcorr, Hsic
from scipy import stats

from benchmarks.timing import PERMUTATIONS, cpu_seconds, normal_pair


def _scipy_test(x: Any, y: Any, squares: bool) -> Any:
    """SciPy's permutation test, vectorised, with all that is fixed standardised beforehand."""
    x, y = stats.zscore(x), stats.zscore(y)
    x_squares, square_scale = stats.zscore(x**2), 1 / np.std(y**2)

    def statistic(permuted: Any, axis: int) -> Any:
        if not squares:
            return permuted @ x
        return np.maximum(np.abs(permuted @ x), np.abs(permuted**2 @ x_squares) * square_scale)

    return stats.permutation_test(
        (y,), statistic, permutation_type="pairings", n_resamples=PERMUTATIONS, vectorized=True
    )


def _scores(values: Any) -> Any:
    return stats.norm.ppf((stats.rankdata(values) - 0.5) / len(values))


def _tests(x: Any, y: Any) -> Iterator[tuple[str, str, Callable[[], object]]]:
    method = stats.PermutationMethod(n_resamples=PERMUTATIONS)
    yield "pearson", "SciPy", lambda: _scipy_test(x, y, False)
    yield "pearson", "SciPy", lambda: stats.pearsonr(x, y, method=method)
    yield "spearman", "SciPy", lambda: _scipy_test(stats.rankdata(x), stats.rankdata(y), False)
    yield "lancaster_linear", "SciPy", lambda: _scipy_test(x, y, True)
    yield "lancaster_rank", "SciPy", lambda: _scipy_test(_scores(x), _scores(y), True)
    yield "xi", "SciPy", lambda: stats.chatterjeexi(x, y, method=method)
    yield "dcor", "dcor", lambda: distance_covariance_test(x, y, num_resamples=PERMUTATIONS)
    yield "dcor", "hyppo", lambda: Dcorr().test(x, y, reps=PERMUTATIONS, auto=False)
    yield "hsic", "hyppo", lambda: Hsic().test(x, y, reps=PERMUTATIONS, auto=False)
    yield "ball", "Ball", lambda: bcov_test(x, y, num_permutations=PERMUTATIONS)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    size = int(sys.argv[1])
    for measure, peer, test in _tests(*normal_pair(size)):
        print(measure, peer, size, cpu_seconds(test), flush=True)
    # Ball 0.3.0 damages the heap. So it comes last, and the process ends without cleaning up.
    os._exit(0)
