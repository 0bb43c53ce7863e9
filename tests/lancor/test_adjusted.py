"""The adjusted interval, and the warnings of the paper's. results/intervals has more."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lancor
from distributions.truth import true_coefficient
from experiments import load_distribution
from lancor.jackknife import leave_one_out

RARE = {"name": "bernoulli", "p": 0.1}
KINDS = ["rank", "linear"]


def adjusted(x, y, **options):
    return lancor.confidence_interval(x, y, method="adjusted", rng=0, **options)


def naive_jackknife(x, y, kind):
    rest = ~np.eye(len(x), dtype=bool)
    x, y = (np.array([own[kept] for kept in rest]) for own in (x, y))
    return lancor.correlation(x, y, kind=kind, axis=1).components.T


@pytest.mark.parametrize("kind", KINDS)
def test_the_jackknife_against_leaving_each_point_out(make_pair, kind):
    x, y = make_pair(37)
    assert_allclose(
        leave_one_out(x[None], y[None], kind)[0], naive_jackknife(x, y, kind), atol=1e-9
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_jackknife_with_a_binary_variable_or_an_outlier(kind):
    x, y = np.random.default_rng(0).normal(size=(2, 30))
    binary = (x > 0.6) * 1.0
    assert_allclose(
        abs(leave_one_out(binary[None], y[None], kind)[0]),
        abs(naive_jackknife(binary, y, kind)),
        atol=1e-9,
    )
    x[0] = 1e12
    assert_allclose(
        leave_one_out(x[None], y[None], kind)[0], naive_jackknife(x, y, kind), atol=1e-9
    )


@pytest.mark.parametrize(
    ("name", "parameters", "n"),
    [
        ("bvt1_0", {}, 50),
        ("mn1", {}, 200),
        ("unif_rhomb", {}, 200),
        ("bvn_0.95", {"levels": 2}, 100),
        ("gaussian_copula", {"rho": 0.5, "x_margin": RARE, "y_margin": RARE}, 100),
    ],
)
def test_coverage_where_the_papers_intervals_fall_short(name, parameters, n):
    distribution = load_distribution(name, **parameters)
    x, y = (own.reshape(-1, n) for own in distribution.sample(1000 * n, rng=0))
    truth, found = true_coefficient(distribution, "rank").value, adjusted(x, y, axis=1)
    covered = (found.low <= truth) & (truth <= found.high)
    assert stats.binomtest(covered.sum(), 1000, 0.93, "less").pvalue > 0.01


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("n", "share", "spread"), [(100, 0.05, False), (100, 0.1, True), (600, 0.01, False)]
)
def test_it_covers_zero_for_independent_rare_events(kind, n, share, spread):
    rng = np.random.default_rng(0)
    x, y = (rng.random((2, 500, n)) < share) * (rng.exponential(size=(2, 500, n)) if spread else 1)
    varying = x.any(axis=1) & y.any(axis=1)
    missed = adjusted(x[varying], y[varying], kind=kind, axis=1).low > 0
    assert stats.binomtest(missed.sum(), len(missed), 0.05, "greater").pvalue > 0.01


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("table", [(9010, 1000, 1010, 8980), (900, 100, 100, 900)])
def test_balanced_binary_variables_get_the_interval_of_phi(kind, table):
    x, y = np.repeat([1, 1, 0, 0], table), np.repeat([1, 0, 1, 0], table)
    phi, found = np.corrcoef(x, y)[0, 1], adjusted(x, y, kind=kind)
    error, (below, above) = np.sqrt((1 - phi**2) / len(x)), stats.norm.isf([0.05 / 4, 0.05 / 2])
    assert (phi - found.low, found.high - phi) == pytest.approx(
        (below * error, above * error), rel=0.12
    )


@pytest.mark.parametrize("kind", KINDS)
def test_odd_samples_give_intervals_around_the_estimate(kind, make_pair):
    line = np.arange(9.0)
    for x, y in [make_pair(40), (line, line), ([0, 0, 1], [0, 1, 1]), (line == 0, line == 0)]:
        found = adjusted(x, y, kind=kind)
        assert 0 <= found.low <= lancor.correlation(x, y, kind=kind).statistic <= found.high <= 1


@pytest.mark.parametrize("kind", KINDS)
def test_the_papers_intervals_warn_where_they_fail_and_only_there(kind):
    x, y = np.zeros((2, 100))
    x[:5] = y[5:10] = 1
    with pytest.warns(UserWarning, match="far too short.*adjusted"):
        lancor.confidence_interval(x, y, kind=kind, rng=0)
    with pytest.warns(UserWarning, match="near 50:50.*adjusted"):
        lancor.confidence_interval(np.arange(999) % 2, np.arange(999), kind=kind, rng=0)
    x, y = np.random.default_rng(0).normal(size=(2, 2000))
    with warnings.catch_warnings(action="error"):
        for pair in [(x[:10], y[:10]), (np.round(x), np.round(y)), (x > 0.6, y > 0.6)]:
            lancor.confidence_interval(*pair, kind=kind, n_resamples=20, rng=0)
