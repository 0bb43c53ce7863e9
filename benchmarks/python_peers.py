"""The Python peers' tests, run in their own environment. Prints: measure, peer, n, CPU seconds."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from Ball import bcov_test
from dcor.independence import distance_covariance_test
from hyppo.independence import HHG, MGC, Dcorr, Hsic
from scipy import stats

from benchmarks.timing import PERMUTATIONS, cpu_seconds, normal_pair, normal_vectors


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


def _tests(x: Any, y: Any) -> Iterator[tuple[str, str, Callable[[int], object]]]:
    """Each takes the number of permutations."""
    if x.ndim == 1:
        method = stats.PermutationMethod(n_resamples=PERMUTATIONS)
        yield "pearson", "SciPy", lambda _: _scipy_test(x, y, False)
        yield "pearson", "SciPy", lambda _: stats.pearsonr(x, y, method=method)
        yield (
            "spearman",
            "SciPy",
            lambda _: _scipy_test(stats.rankdata(x), stats.rankdata(y), False),
        )
        yield "lancaster_linear", "SciPy", lambda _: _scipy_test(x, y, True)
        yield "lancaster_rank", "SciPy", lambda _: _scipy_test(_scores(x), _scores(y), True)
        yield "xi", "SciPy", lambda _: stats.chatterjeexi(x, y, method=method)
    else:
        yield "hhg", "hyppo", lambda count: HHG().test(x, y, reps=count, auto=False)
        yield "mgc", "hyppo", lambda count: MGC().test(x, y, reps=count)
        yield "mgc", "SciPy", lambda count: stats.multiscale_graphcorr(x, y, reps=count)
    yield "dcor", "dcor", lambda count: distance_covariance_test(x, y, num_resamples=count)
    yield "dcor", "hyppo", lambda count: Dcorr().test(x, y, reps=count, auto=False)
    yield "hsic", "hyppo", lambda count: Hsic().test(x, y, reps=count, auto=False)
    yield "ball", "Ball", lambda count: bcov_test(x, y, num_permutations=count)


def _seconds(peer: str, measure: str, test: Callable[[int], object]) -> float:
    """The slowest are timed with 2 and with 12 permutations, and the line is drawn on to 999."""
    if peer != "hyppo" and measure != "mgc":
        return cpu_seconds(lambda: test(PERMUTATIONS))
    few, more = (cpu_seconds(partial(test, count), 3, 0.5) for count in (2, 12))
    return few + (more - few) * (PERMUTATIONS - 2) / 10


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    size = int(sys.argv[1])
    for measure, peer, test in _tests(*(normal_vectors if sys.argv[2:] else normal_pair)(size)):
        print(measure, peer, size, _seconds(peer, measure, test), flush=True)
    # Ball 0.3.0 damages the heap. So it comes last, and the process ends without cleaning up.
    os._exit(0)
