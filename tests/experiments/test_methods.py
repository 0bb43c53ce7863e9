"""Pooled calibration, truths, sweeps, vectors and costs."""

import math
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from competitors.machinery import distances
from experiments import kinds, load_distribution, load_measure, load_outcomes, run_study
from experiments.kinds.power.decisions import _tail
from experiments.simulation import timing
from experiments.simulation.large_sample import large_sample_value

BARE = {"workers": 1, "summary": False, "scatter_plots": {}}
POOLED = BARE | {"calibration": "pooled"}


def test_pooled_power_follows_from_the_stored_statistics(tmp_path):
    keys = {
        "distributions": ["bvn_0.3"],
        "sample_sizes": [30],
        "replications": 599,
        "alpha": [0.01, 0.05],
    }
    frame = run_study("power", measures=["dcor", "pearson"], output_dir=tmp_path, **keys, **POOLED)
    outcomes = load_outcomes(tmp_path)
    for row in frame.itertuples():
        own = outcomes[outcomes["method"] == row.method]
        above = 1 + (own["null_statistic"].to_numpy() >= own[["statistic"]].to_numpy()).sum(axis=1)
        pvalues = (above if row.method == "dcor" else 2 * np.minimum(above, 601 - above)) / 600
        assert row.value == pytest.approx(np.mean(pvalues <= row.alpha + 1e-12))
    assert "pooled critical values" in (tmp_path / "tables/power_n30_alpha0.05.tex").read_text()


def test_pooling_adjusts_the_size_of_a_test_with_its_own_pvalue():
    def eager(x, y):
        return 0, stats.norm.sf(abs(np.corrcoef(x, y)[0, 1])) ** 9

    keys = {"distributions": ["bvn_0", "bvn_0.3"], "sample_sizes": [30], "replications": 500}
    frame = run_study(
        "power", measures=[load_measure(eager, own_pvalue=True), "rv"], **keys, **POOLED
    )
    assert frame["value"][::2].tolist() == frame["value"][1::2].tolist()


@pytest.mark.parametrize("levels", [2, 3])
def test_ties_at_the_critical_value_do_not_inflate_the_size(levels):
    keys = {
        "distributions": [{"use": "bvn_0", "levels": levels}],
        "sample_sizes": [12],
        "replications": 3000,
    }
    frame = run_study(
        "power", measures=["rv", "tau_star", lambda x, y: 0.1 * (x == y).sum()], **keys, **POOLED
    )
    assert (frame["value"] < 0.05 + 3 * math.sqrt(2 * 0.05 * 0.95 / 3000)).all()


@pytest.mark.parametrize(("shift", "shared"), [(0, 0), (1.6, 0), (1.6, 0.8), (3, 0)])
def test_the_pooled_standard_error_is_the_spread_of_repeated_runs(shift, shared):
    common, first, second = np.random.default_rng(0).normal(size=(3, 600, 1000))
    observed, null = (shared * common + math.sqrt(1 - shared**2) * own for own in (first, second))
    runs = [
        _tail(own + shift, other, 0.05, False) for own, other in zip(observed, null, strict=True)
    ]
    stated = math.sqrt(np.mean([(rejected - pulls).var() / 1000 for rejected, pulls in runs]))
    assert stated == pytest.approx(np.std([rejected.mean() for rejected, _ in runs]), rel=0.15)


def test_the_same_through_whole_studies():
    # Each of these nearly equal scenarios has its own samples.
    scenarios = [{"use": "bvn_0.3", "rho": 0.3 + k * 1e-9} for k in range(320)]
    keys = {"measures": ["pearson"], "sample_sizes": [40], "replications": 400}
    frame = run_study("power", distributions=scenarios, **keys, **POOLED)
    assert np.sqrt((frame["mc_se"] ** 2).mean()) == pytest.approx(frame["value"].std(), rel=0.2)
    assert frame["mc_se"].mean() > 1.5 * math.sqrt(0.25 / 400)


def ar1(n, rng, phi=0.0, slope=0.0):
    noise = rng.normal(size=(2, n))
    for t in range(1, n):
        noise[:, t] += phi * noise[:, t - 1]
    return noise[0], noise[1] + slope * noise[0]


@pytest.mark.parametrize("calibration", ["permutation", "pooled"])
def test_a_null_scenario_checks_its_own_rejection_rate(tmp_path, capsys, calibration):
    entry = {"_target_": ar1, "phi": 0.9, "independent": {"slope": 0}, "sweep": {"slope": [0, 2]}}
    keys = {
        "sample_sizes": [40],
        "replications": 200,
        "calibration": calibration,
        "output_dir": tmp_path,
    }
    frame = run_study("power", measures=["dcor"], distributions=[entry], **keys, **BARE)
    assert frame["level_warning"].eq(True).tolist() == [True, False]
    assert "dCor rejects too often under independence" in capsys.readouterr().err
    null, alternative = (
        line
        for line in (tmp_path / "tables/power_n40.tex").read_text().splitlines()
        if "slope =" in line
    )
    assert (r"\textbf" in null, r"\ddag" in null, r"\textbf" in alternative) == (False, True, True)


def fisher(x, y, confidence_level):
    half = stats.norm.isf((1 - confidence_level) / 2) / math.sqrt(len(x) - 3)
    return np.tanh(np.arctanh(np.corrcoef(x, y)[0, 1]) + np.array([-half, half]))


@pytest.mark.parametrize("truth", [0.5, lambda rho: rho, "pearson"])
def test_coverage_of_a_users_interval(truth):
    keys = {
        "distributions": ["bvn_0.5"],
        "sample_sizes": [50],
        "replications": 500,
        "confidence_level": 0.8,
    }
    coverage, length = run_study(
        "coverage", measures=[{"_target_": fisher, "truth": truth}], **keys, **BARE
    ).itertuples()
    assert abs(coverage.true_value - 0.5) <= coverage.true_value_error < 0.01
    assert abs(coverage.value - 0.8) < 4 * coverage.mc_se
    assert length.value == pytest.approx(2 * 1.2816 * 0.75 / math.sqrt(47), rel=0.03)


def test_bias_and_rmse_follow_theory():
    def variance(x, y):
        return x.var()

    keys = {"distributions": ["bvn_0"], "sample_sizes": [10], "replications": 2000}
    bias, rmse = run_study(
        "estimates", measures=[variance], metrics=["bias", "rmse"], **keys, **BARE
    ).itertuples()
    assert abs(bias.true_value - 1) <= bias.true_value_error
    assert abs(bias.value + 0.1) < 4 * bias.mc_se
    assert abs(rmse.value - math.sqrt(19) / 10) < 4 * rmse.mc_se


def normal_dcor(rho):
    """Székely, Rizzo and Bakirov (2007), Theorem 7."""
    top = (
        rho * math.asin(rho)
        + math.sqrt(1 - rho**2)
        - rho * math.asin(rho / 2)
        - math.sqrt(4 - rho**2)
        + 1
    )
    return math.sqrt(top / (1 + math.pi / 3 - math.sqrt(3)))


@pytest.mark.parametrize("rho", [0, 0.5])
def test_a_large_sample_value_is_within_its_stated_error(rho):
    value, error = large_sample_value(
        load_measure("dcor"), load_distribution("bvn_0", rho=rho), 100
    )
    assert abs(value - normal_dcor(rho)) <= error < 0.02


@pytest.mark.parametrize(
    ("measure", "scenario"),
    [("pearson", "bvt1_0"), (lambda x, y: np.log(len(x)) + x.mean(), "mn1")],
)
def test_a_limit_that_does_not_exist_is_refused(capsys, measure, scenario):
    keys = {
        "distributions": [scenario],
        "sample_sizes": [20],
        "replications": 5,
        "metrics": ["bias"],
    }
    assert run_study("estimates", measures=[measure], **keys, **BARE)["value"].isna().all()
    assert "has no true value" in capsys.readouterr().err


def test_each_entry_has_its_own_sweep(lancor, compile_latex):
    Path("mine.py").write_text("def binned(x, y, k=1):\n    return abs((x // k) @ (y // k))\n")
    lancor(
        "run sample_sizes=[15,20] replications=20 permutations=39 workers=1 output_dir=out "
        "scatter_plots={}",
        "measures=[{_target_:mine.py:binned,symbol:T_k,sweep:{k:[0.30000000000000004,2]}},{use:dcor,ranks:true}]",
        "distributions=[{use:bvn_0,sweep:{rho:[0.1,0.2,0.3]}},{use:st_step,sweep:{noise:[1,2]}}]",
    )
    frame = pd.read_csv("out/results.csv")
    assert list(frame["method"].unique()) == ["binned, k=0.3", "binned, k=2", "dcor, ranks"]
    assert list(frame["scenario"].unique())[2:] == ["BVN(0.3)", "Step, noise=1", "Step, noise=2"]
    assert frame["sweep_k"].dropna().unique().tolist() == [0.3, 2]
    assert "$T_{0.3}$ & $T_{2}$" in Path("out/tables/power_n15.tex").read_text()
    curves = {file.stem for file in Path("out/figures").glob("*_by_*.pdf")}
    assert curves == {"power_by_k", "power_by_rho", "power_by_noise", "time_by_n"}
    compile_latex("out")


def two_vectors(n, rng, p=2):
    x = rng.normal(size=(n, p))
    return x, x[:, 0] + rng.normal(size=n) / 2


@pytest.mark.parametrize("calibration", ["permutation", "pooled"])
def test_distances_are_computed_once_for_a_sample(monkeypatch, calibration):
    calls, euclidean = [], distances._euclidean
    monkeypatch.setattr(
        distances, "_euclidean", lambda sample: calls.append(1) or euclidean(sample)
    )
    counts = []
    for replications in (20, 30):
        keys = {
            "distributions": [two_vectors],
            "sample_sizes": [25],
            "replications": replications,
            "permutations": 39,
        }
        frame = run_study(
            "power",
            measures=["dcor", "hsic", "ball", "hhg", "mgc"],
            calibration=calibration,
            **keys,
            **BARE,
        )
        counts.append(len(calls))
    assert counts[1] - 2 * counts[0] == 2 * 10
    assert frame["value"][0] > 0.7


def test_vectors_in_every_kind_of_study(tmp_path):
    keys = BARE | {
        "distributions": [two_vectors],
        "sample_sizes": [20, 30],
        "replications": 20,
        "sweep": {"p": [1, 3]},
    }
    measures = ["lancaster_rank", "mutual_information", "rv"]
    assert not run_study("sample_size", measures=measures, permutations=39, **keys)[
        "failures"
    ].any()
    assert not run_study("estimates", measures=measures, **keys)["failures"].any()
    interval = {
        "_target_": lambda x, y, level: (0, x.shape[1]),
        "vectors": True,
        "truth": lambda p: 2,
    }
    keys |= {"scatter_plots": None, "output_dir": tmp_path}
    frame = run_study("coverage", measures=[interval], metrics=["coverage"], **keys)
    assert frame["value"].tolist() == [0, 1, 0, 1]
    assert "the first coordinate is shown" in (tmp_path / "report.html").read_text()


def test_a_thousand_dimensions():
    keys = {"distributions": [{"use": "hyppo_linear", "p": 1000, "noise": 0}], "replications": 20}
    frame = run_study("hyppo_dimension", **keys, **BARE)
    assert (frame["n"].tolist(), frame["failures"].sum()) == ([100] * 5, 0)


def burn(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


def in_a_thread():
    thread = threading.Thread(target=burn, args=(0.02,))
    thread.start()
    thread.join()


def in_a_child():
    subprocess.run(
        [sys.executable, "-Sc", "import time\nwhile time.process_time() < 0.06: pass"], check=True
    )


@pytest.mark.parametrize(("call", "seconds"), [(in_a_thread, 0.02), (in_a_child, 0.06)])
def test_cost_counts_threads_and_children(call, seconds):
    assert timing.seconds_per_call(call) > 0.8 * seconds  # each burns CPU time, whatever the load


def test_cost_is_right_on_a_coarse_clock(monkeypatch):
    class Clock:
        now = 0.0

        def perf_counter(self):
            return self.now

        def process_time(self):
            return self.now // 0.0156 * 0.0156

    clock = Clock()
    monkeypatch.setattr(timing, "time", clock)
    monkeypatch.setattr(timing, "_tick", lambda: 0.0156)
    monkeypatch.setattr(timing, "_childrens_seconds", lambda: 0)
    assert timing.seconds_per_call(
        lambda: setattr(clock, "now", clock.now + 1e-4)
    ) == pytest.approx(1e-4, rel=0.05)


def test_a_new_kind_is_one_module_and_one_config(lancor, tmp_path, monkeypatch, compile_latex):
    """Both are taken from docs/architecture.md."""
    page = (Path(__file__).parents[2] / "docs/architecture.md").read_text()
    module, config = (
        page.partition(f"```{own}\n")[2].partition("```")[0] for own in ("py", "yaml")
    )
    Path("conf/study").mkdir(parents=True)
    Path("exceedance.py").write_text(module)
    Path("conf/study/exceedance.yaml").write_text(config)
    monkeypatch.setattr(kinds, "__path__", [*kinds.__path__, str(tmp_path)])
    lancor(
        "run --config-dir conf study=exceedance measures=[pearson] distributions=[bvn_0] "
        "sample_sizes=[20,40] threshold=0.2 workers=1"
    )
    Path("results/exceedance/results.csv").unlink()
    assert "Share of estimates above 0.2" in lancor("report results/exceedance").out
    for row in pd.read_csv("results/exceedance/results.csv").itertuples():
        assert (
            abs(row.value - stats.t.sf(0.2 * math.sqrt((row.n - 2) / 0.96), row.n - 2))
            < 4 * row.mc_se
        )
    assert Path("results/exceedance/figures/exceedance_by_n.pdf").exists()
    compile_latex("results/exceedance")
