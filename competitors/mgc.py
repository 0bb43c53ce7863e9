"""Multiscale graph correlation (Vogelstein et al. 2019), from SciPy."""

import warnings

from competitors.adapters.function import FunctionMeasure
from lancor.machinery.arrays import Floats


class Mgc(FunctionMeasure):
    min_points = 5
    max_points = 2_000
    max_test_points = 1_000
    time_power = 2
    bytes_per_pair = 200

    def __init__(self) -> None:
        super().__init__(_statistic, own_pvalue=False)


def _statistic(x: Floats, y: Floats) -> float:
    from scipy.stats import multiscale_graphcorr

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # about ties, and the permutations not made
        return float(multiscale_graphcorr(x, y, reps=0, random_state=0).statistic)
