"""What holds for every measure in configs/measure."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from experiments import load_measure
from experiments.config.library import Library
from lancor.machinery.streams import permutations, sample_keys

NAMES = list(Library().files("measure"))
PERMUTING = [name for name in NAMES if not load_measure(name).own_pvalue]


@pytest.mark.parametrize(
    ("name", "n"),
    [*((name, 20 if name == "mgc" else 70) for name in PERMUTING), ("hsic", 501)],  # by rows
)
def test_each_permuted_statistic_is_the_estimate_of_that_pairing(name, n, make_pair):
    measure = load_measure(name)
    x, y = np.stack([make_pair(n, seed) for seed in (0, 1)], axis=1)
    if name in ("xi_boosted", "mutual_information"):
        y += np.random.default_rng(0).uniform(
            0, 1e-3, y.shape
        )  # a tie's random place moves with it
    keys, rows = sample_keys(0, 2), np.array([1, 0])
    orders = permutations(keys, 0, 19, n)  # more than one block of lanes
    values = measure.permuted(x, y, keys)(rows, orders)
    expected = [
        [measure.estimate(x[row], y[row][order], rng=row) for order in own]
        for row, own in zip(rows, orders, strict=True)
    ]
    assert_allclose(values, expected, rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("name", PERMUTING)
@pytest.mark.parametrize("levels", [None, 2, 4])
def test_level_under_independence(name, levels):
    count, n = (40, 10) if name == "mgc" else (3000, 24)
    x, y = np.random.default_rng(0).standard_t(2, size=(2, count, n))
    if levels:
        x, y = (np.floor(levels * stats.t.cdf(values, 2)) for values in (x, y))
    varying = (np.ptp(x, axis=1) > 0) & (np.ptp(y, axis=1) > 0)
    _, pvalues = load_measure(name).tests(x[varying], y[varying], sample_keys(0, varying.sum()), 19)
    # Ties may make a test conservative, never liberal.
    alternative = "greater" if levels or name == "xi" else "two-sided"
    assert stats.binomtest((pvalues <= 0.2).sum(), len(pvalues), 0.2, alternative).pvalue > 1e-4


@pytest.mark.parametrize(
    "name", ["pearson", "spearman", "kendall", "dcor", "tau_star", "ball", "hsic"]
)
def test_exact_pvalue_with_ties(name):
    measure, x, y = load_measure(name), [0, 0, 1, 3, 3], [0.1, 0.2, 0.2, 0.7, 0.1]
    null = np.array([measure.estimate(x, own) for own in itertools.permutations(y)])
    upper, lower = np.mean(null >= null[0] - 1e-10), np.mean(null <= null[0] + 1e-10)
    expected = min(1, 2 * min(upper, lower)) if measure.two_sided else upper
    assert measure.test(x, y).pvalue == pytest.approx(expected)


@pytest.mark.parametrize("name", NAMES)
def test_finds_strong_dependence_repeatably_and_leaves_the_data_alone(name):
    x, y = np.random.default_rng(0).normal(size=(2, 40))
    y = x + 0.1 * y
    original = x.copy(), y.copy()
    first, second = (load_measure(name).test(x, y, n_resamples=59, rng=1) for _ in range(2))
    assert first == second
    assert first.pvalue <= 0.05
    assert_allclose((x, y), original, rtol=0)


@pytest.mark.parametrize("name", sorted(set(NAMES) - {"mgc"}))
@pytest.mark.parametrize(("scale", "shift"), [(2.0**500, 0), (2.0**-500, 0), (1, 1e9)])
def test_shift_and_scale_change_nothing(name, scale, shift):
    x, y = np.round(np.random.default_rng(0).normal(size=(2, 50)) * 2**20) / 2**20
    measure = load_measure(name)
    assert measure.estimate(x * scale + shift, y * scale + shift) == pytest.approx(
        measure.estimate(x, y), rel=1e-7
    )


@pytest.mark.parametrize("name", [name for name in PERMUTING if load_measure(name).rank_only])
def test_rank_only_is_true(name):
    x, y = np.random.default_rng(0).normal(size=(2, 50))
    assert load_measure(name).estimate(np.exp(x), y**3) == load_measure(name).estimate(x, y)


@pytest.mark.parametrize("name", sorted(set(PERMUTING) - {"mgc"}))
def test_the_smallest_and_most_tied_samples_give_numbers(name):
    measure = load_measure(name)
    smallest = np.arange(measure.min_points)
    for x, y in [
        (smallest, smallest**2),
        (smallest == 0, smallest == 1),
        ([0, 0, 1, 1] * 3, [0, 1] * 6),
    ]:
        result = measure.test(x, y, rng=0)
        assert np.isfinite(result.statistic)
        assert 0 < result.pvalue <= 1


@pytest.mark.parametrize("name", NAMES)
def test_bad_input_is_named(name):
    measure = load_measure(name)
    for x, message in [
        ([1] * 6, "x is constant"),
        ([1, 2, 3, 4, 5], "unequal"),
        ([np.nan, *range(5)], "missing"),
    ]:
        with pytest.raises(ValueError, match=message):
            measure.estimate(x, range(6))
    with pytest.raises(ValueError, match="limited to n ≤"):
        measure.check_size(10**8, testing=True)
