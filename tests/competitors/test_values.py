"""Every measure against something independent."""

import definitions
import numpy as np
import pytest
from scipy import stats

from competitors import distance_correlation
from experiments import load_measure


def both_values(name, x, y):
    """Some measures have one algorithm for estimates and another for tests."""
    measure = load_measure(name)
    return measure.estimate(x, y, rng=0), measure.test(x, y, n_resamples=1, rng=0).statistic


def test_estimates_match_r(r_case):
    for name, expected in r_case["estimates"].items():
        if expected is not None:  # ξ is random where x has ties
            tolerance = 1e-9 if name != "ace" else 0.03 if r_case["ties"] else 1e-7
            values = both_values(name, r_case["x"], r_case["y"])
            assert values == pytest.approx([expected] * 2, abs=tolerance), name


def test_ball_covariance_matches_r(r_case):
    from competitors.machinery.balls import observed_sums
    from competitors.machinery.ordering import ordering

    x, y = (ordering(np.array([r_case[name]], float)) for name in "xy")
    covariance = observed_sums(x, y, False)[0, 0] / len(r_case["x"]) ** 6
    assert covariance == pytest.approx(r_case["ball_covariance"], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "definition", "n"),
    [
        ("pearson", lambda x, y: stats.pearsonr(x, y).statistic, 50),
        ("spearman", lambda x, y: stats.spearmanr(x, y).statistic, 50),
        ("kendall", lambda x, y: stats.kendalltau(x, y).statistic, 150),
        ("kendall", lambda x, y: stats.kendalltau(x, y).statistic, 64 * 37),
        ("dcor", definitions.dcor, 70),
        ("hsic", definitions.hsic, 71),
        ("hsic", definitions.hsic, 300),
        ("ball", definitions.ball, 64),
        ("ball", definitions.ball, 270),
        ("hhg", definitions.hhg, 30),
        ("tau_star", definitions.tau_star, 18),
        ("hoeffding", definitions.hoeffding_with_ties, 60),
        ("ace", definitions.ace, 130),
    ],
)
def test_against_the_definition(make_pair, name, definition, n):
    x, y = make_pair(n)
    assert both_values(name, x, y) == pytest.approx([definition(x, y)] * 2, rel=1e-8)


@pytest.mark.parametrize("make_pair", ["normal", "heavy tails"], indirect=True)
@pytest.mark.parametrize(
    ("name", "n"), [("hoeffding", 9), ("mutual_information", 80), ("xi_boosted", 41)]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_against_the_definition_without_ties(make_pair, name, n, sign):
    x, y = make_pair(n)
    expected = getattr(definitions, name)(x, sign * y)
    assert both_values(name, x, sign * y) == pytest.approx([expected] * 2, rel=1e-9)


@pytest.mark.parametrize("make_pair", ["normal", "heavy tails", "ties in y"], indirect=True)
def test_xi_against_scipy_and_xicor(make_pair):
    x, y = make_pair(60)
    expected = stats.chatterjeexi(x, y)
    assert load_measure("xi").estimate(x, y) == pytest.approx(expected.statistic)
    third_party = load_measure("xicor").test(x, y)
    assert (third_party.statistic, third_party.pvalue) == pytest.approx(
        (expected.statistic, expected.pvalue)
    )


def test_xi_breaks_ties_at_random_from_the_seed():
    x, y = np.arange(200) // 100, np.arange(200) % 100  # sorted within the ties, but independent
    values = [load_measure("xi").estimate(x, y, rng=seed) for seed in (0, 0, 1, 2, 3)]
    assert values[0] == values[1] != values[2]
    assert np.abs(values).max() < 0.2


def test_mutual_information_of_a_normal_pair():
    x, y = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 4000).T
    expected = -np.log(1 - 0.6**2) / 2
    assert load_measure("mutual_information").estimate(x, y) == pytest.approx(expected, abs=0.04)


def test_mgc_is_scipys():
    x, y = np.random.default_rng(0).normal(size=(2, 20))
    with pytest.warns(RuntimeWarning, match="replications is low"):
        expected = stats.multiscale_graphcorr(x, x**2 + y, reps=5, random_state=1).statistic
    assert both_values("mgc", x, x**2 + y) == (expected, expected)


@pytest.mark.parametrize("make_pair", ["heavy tails", "ties"], indirect=True)
def test_the_large_sample_dcor_agrees_with_the_kernel(make_pair, monkeypatch):
    x, y = make_pair(500)
    expected = load_measure("dcor").estimate(x, y)
    monkeypatch.setattr(distance_correlation, "_KERNEL_POINTS", 100)
    assert load_measure("dcor").estimate(x, y) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("name", "expected"), [("tau_star", 2 / 3), ("hoeffding", 1), ("ball", 1), ("dcor", 1)]
)
def test_scale_of_a_variable_with_itself(name, expected):
    x = np.random.default_rng(0).normal(size=4200)
    assert load_measure(name).estimate(x, x) == pytest.approx(expected, rel=1e-10)


def test_rounding_does_not_decide_aces_spans_on_tied_data():
    ace = load_measure("ace")
    for x, y in np.round(np.random.default_rng(0).normal(size=(100, 2, 40))):
        assert ace.estimate(1.1 * x + 0.3, 3.3 * y + 7) == pytest.approx(
            ace.estimate(x, y), abs=1e-7
        )
