import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lancor


def test_plugin_intervals_match_r(r_case):
    for name, options, tolerance in [
        ("linear_plugin", {"conservative": False}, 1e-9),
        ("linear_plugin_conservative", {}, 1e-4),  # R's root search is coarse
        ("linear_pretest", {"method": "pretest"}, 1e-4),
    ]:
        result = lancor.confidence_interval(r_case["x"], r_case["y"], kind="linear", **options)
        assert_allclose(
            [result.low, result.high], r_case["intervals_95"][name], rtol=0, atol=tolerance
        )
        assert_allclose(result.covariance, r_case["plugin_covariance"], rtol=0, atol=1e-9)


def test_plugin_covariance_tends_to_the_papers_formula_for_normals():
    rho = 0.4
    x, y = np.random.default_rng(0).multivariate_normal([0, 0], [[1, rho], [rho, 1]], 10**6).T
    expected = (1 - rho**2) ** 2 * np.array([[1, 2 * rho], [2 * rho, 3 * rho**4 + 10 * rho**2 + 1]])
    assert_allclose(lancor.confidence_interval(x, y, kind="linear").covariance, expected, rtol=0.05)


def split_mix(state, position):
    z = (state + (position + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def resampled_rows(key, count, n):
    """Each half of a word picks a row."""
    states = [split_mix(split_mix(key, 1), number) for number in range(count)]
    return [
        np.array([(split_mix(state, i // 2) >> 32 * (i % 2)) % 2**32 * n >> 32 for i in range(n)])
        for state in states
    ]


def plain_bootstrap(x, y, kind, count):
    """Copy each resample and estimate afresh, leaving out those with a constant variable."""
    x, y = np.asarray(x), np.asarray(y)
    usable = [
        rows for rows in resampled_rows(7, count, len(x)) if np.ptp(x[rows]) and np.ptp(y[rows])
    ]
    components = lancor.correlation(x[usable], y[usable], kind=kind, axis=1).components
    return len(x) * np.cov(components.T), len(usable)


@pytest.mark.parametrize("kind", ["rank", "linear"])
def test_weights_give_the_plain_bootstrap(make_pair, kind):
    x, y = make_pair(41)
    result = lancor.confidence_interval(x, y, kind=kind, method="bootstrap", n_resamples=70, rng=7)
    assert_allclose(result.covariance, plain_bootstrap(x, y, kind, 70)[0], rtol=1e-8)


@pytest.mark.parametrize("kind", ["rank", "linear"])
def test_degenerate_resamples_are_left_out(kind):
    x, y = [0.1, 0.1, 0.1, 0.7, 0.1, 0.1], [1, 3, 3, 7, 1, 1]
    expected, usable = plain_bootstrap(x, y, kind, 200)
    result = lancor.confidence_interval(x, y, kind=kind, method="bootstrap", n_resamples=200, rng=7)
    assert usable < 170
    assert_allclose(result.covariance, expected, rtol=1e-8)


def test_too_few_usable_resamples_are_an_error():
    x = np.tile([0, 0, 1], (50, 1))
    with pytest.raises(ValueError, match="fewer than two bootstrap resamples"):
        lancor.confidence_interval(x, x, n_resamples=2, rng=0, axis=1)


def test_resamples_are_uniform_and_independent_between_neighbours():
    rows = np.array(resampled_rows(0, 5000, 7))
    for first, second in [(rows[:, 0], rows[:, 1]), (rows[1:, 3], rows[:-1, 3])]:
        assert stats.chisquare(np.bincount(7 * first + second, minlength=49)).pvalue > 1e-4


def test_a_perfect_line_meets_the_variance_floor():
    result = lancor.confidence_interval(np.arange(9.0), np.arange(9.0), kind="linear")
    assert_allclose(result.covariance, 1e-6 * np.eye(2))
    assert 0.999 < result.low < result.high == 1
