"""Mistakes in configs, and users' functions that fail."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments import load_distribution, load_outcomes
from experiments.runner.engine import granted_cpus

BASE = "run measures=[pearson] distributions=[bvn_0.5] sample_sizes=[20] workers=1 output_dir=out"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("replicatons=5", "did you mean 'replications'"),
        ("+replicatons=5", "did you mean 'replications'"),
        ("study=powr", "did you mean 'power'"),
        ("engine=desk", "did you mean 'dask'"),
        ("engine.address=localhost", "needs engine=dask"),
        ("measures=[dcorr]", "did you mean 'dcor'"),
        ("distributions=[MN1]", "did you mean 'mn1'"),
        ("sweep.rho=[0,1.2]", "rho must lie between -1 and 1; got 1.2"),
        ("sweep={noise:[1]}", "unknown parameter 'noise'"),
        ("alpha=5", "alpha must be above 0 and below 1; got 5"),
        ("sample_sizes=[2]", "at least 3; got 2"),
        ("sample_sizes=[3]", "with n = 3 its smallest p-value is 0.333"),
        ("replications=0", "replications must be a whole number of at least 1"),
        ("permutations=19", "pearson can never reject at alpha=0.05"),
        ("seed=-1", "seed must be"),
        ("workers=0", "workers must be"),
        ("measures=[]", "measures is empty"),
        ("measures=[xi,xi]", "listed twice"),
        ("measures=[xi", "cannot parse"),
        ("measures=[gone.py:f]", "no such file: gone.py"),
        ("measures=[scipy.stats:kendaltau]", "did you mean 'kendalltau'"),
        ("measures=[math:sqrt]", "must take (x, y)"),
        ("reference=dcor", "must be one of the measures"),
        ("table=../x", "names files"),
        ("study=coverage", "pearson has no confidence interval"),
        (
            "measures=[ball] sample_sizes=[1000000]",
            "limited to n ≤ 12,000 (its memory grows as n²)",
        ),
        ("~seed", "seed must be"),
        ("study=coverage measures=[linear_plugin] distributions=[bvt1_0]", "need eighth moments"),
        ("calibration=poled", "did you mean 'pooled'"),
        ("calibration=pooled replications=30", "with 30 replications its smallest p-value"),
        ("measures=[{use:xi,sweep:[1,2]}]", "sweep must be a mapping"),
        ("measures=[{use:xi,sweep:{k:[1]}}]", "unknown parameter 'k'"),
        ("measures=[{use:xi,ranks:maybe}]", "ranks must be true or false"),
        ("measures=[{use:xi,pairwise:numpy:cov}]", "pairwise is an option for functions"),
        ("measures=[{_target_:numpy:vdot,pairwise:gone.py:f}]", "no such file: gone.py"),
        ("distributions=[{use:mn1,outliers:5}]", "outliers must lie between 0 and 1"),
        ("distributions=[{use:bvn_0,independent:{ro:0}}]", "did you mean 'rho'"),
        ("distributions=[{use:hyppo_step,p:2}]", "pearson: it takes two variables, not vectors"),
        (
            "distributions=[{use:hyppo_step,p:30}] measures=[lancaster_rank]",
            "needs at least 32 points",
        ),
        ("study=coverage measures=[numpy:clip]", "needs a truth"),
        ("study=estimates metrics=[bias] measures=[{use:xi,truth:dcorr}]", "did you mean 'dcor'"),
        ("add=[pearson]", "listed twice"),
        ("highlight=dcor", "must be one of the measures"),
        ("colors.pearson=blurple", "must be a colour"),
        ("compare_with=gone.csv", "no such file: gone.csv"),
        ("-m alpha=0.05,5", "got 5"),
    ],
)
def test_a_mistake_gets_one_line_before_any_work(refusal, override, message):
    assert message in refusal(f"{BASE} {override}")
    assert not list(Path().iterdir())


def test_mistakes_in_other_commands(refusal):
    assert "did you mean 'power_n100'" in refusal("reproduce tables=[power_100]")
    assert "did you mean 'paper'" in refusal("reproduce preset=papr")
    assert "no such folder" in refusal("reproduce tables=[crypto_estimates] crypto_dir=nowhere")
    assert "did you mean 'reproduce'" in refusal("reprodcue")


@pytest.mark.parametrize("failure", ["1 / 0", "float('nan')", "x"])
def test_failures_are_counted_flagged_and_can_be_recovered(lancor, failure):
    Path("mine.py").write_text(f"def flaky(x, y):\n    return {failure} if x[0] > 1 else x @ y\n")
    errors = lancor(
        BASE, "measures=[pearson,mine.py:flaky]", "sweep.rho=[0.99]", "replications=100"
    ).err
    pearson, flaky = pd.read_csv("out/results.csv").itertuples()
    assert (pearson.value, pearson.failures) == (1, 0)
    assert 5 < flaky.failures < 30
    assert flaky.value == (100 - flaky.failures) / 100
    assert f"flaky failed in {flaky.failures} replications" in errors
    assert r"\dag" in Path("out/tables/power_n20.tex").read_text()
    assert "flaky: some replications failed" in Path("out/tables/power_n20.csv").read_text()
    assert (load_outcomes("out").query("job == 'power'")["error"] != "").sum() == flaky.failures
    for code in [
        re.search("That sample: (.*)", errors)[1],
        *pd.read_csv("out/failures.csv")["sample"],
    ]:
        namespace = {"load_distribution": load_distribution, "numpy": np}
        exec(code, namespace)
        assert namespace["x"][0] > 1


def test_a_failure_that_has_passed_is_not_kept(lancor):
    Path("mine.py").write_text(
        "import os\ndef f(x, y):\n    assert x[0] < 1 or os.path.exists('mended')\n    return x "
        "@ y\n"
    )
    lancor(BASE, "measures=[mine.py:f]", "replications=40")
    assert pd.read_csv("out/results.csv")["failures"][0] > 0
    Path("mended").touch()
    lancor(BASE, "measures=[mine.py:f]", "replications=40")
    assert pd.read_csv("out/results.csv")["failures"][0] == 0
    assert not Path("out/failures.csv").exists()


def test_a_sampler_may_fail_too(lancor):
    Path("mine.py").write_text(
        "def f(n, rng):\n    return rng.normal(size=(2, n - (rng.random() < 0.2)))\n"
    )
    errors = lancor(BASE, "distributions=[mine.py:f]", "replications=100").err
    assert 5 < pd.read_csv("out/results.csv")["failures"][0] < 40
    assert (
        "in the sampler, ValueError: the sampler must return (x, y), each of shape (20,)" in errors
    )


@pytest.mark.parametrize("key", ["measures", "distributions"])
def test_a_function_that_always_fails_stops_the_run_with_its_traceback(lancor, key):
    Path("mine.py").write_text("def f(x, y):\n    raise KeyError('oops')\n")
    errors = lancor(BASE, f"{key}=[mine.py:f]", code=2).err
    assert 'mine.py", line 2, in f' in errors
    assert "KeyError: 'oops'" in errors
    assert not Path("out").exists()


def test_a_false_claim_of_rank_only_is_refused(refusal):
    Path("mine.py").write_text("def f(x, y):\n    return x @ y\n")
    assert "rank_only is set" in refusal(BASE, "measures=[{_target_:mine.py:f,rank_only:true}]")


def test_a_rare_failure_in_the_null_law_does_not_fail_every_replication(lancor):
    Path("mine.py").write_text(
        "from scipy.stats import rankdata\ndef f(x, y):\n    r = rankdata(y)\n"
        "    assert list(r[:3]) != [1, 2, 3]\n    return rankdata(x) @ r\n"
    )
    lancor(BASE, "measures=[{_target_:mine.py:f,rank_only:true}]", "replications=20")
    assert pd.read_csv("out/results.csv")["failures"][0] < 8


def test_a_study_named_like_ours_is_not_silently_ignored(refusal):
    Path("conf/study").mkdir(parents=True)
    Path("conf/study/power.yaml").write_text("replications: 7")
    assert "has a study named power too" in refusal(BASE, "--config-dir", "conf")


@pytest.mark.parametrize("name", ["2024_01_05", "mes résultats (1)"])
def test_folder_names_are_taken_as_written(lancor, name):
    lancor(
        BASE,
        "replications=5",
        "max_replications.pearson=3",
        "study=simon_tibshirani",
        "~sweep",
        f"output_dir={name}",
    )
    assert pd.read_csv(f"{name}/results.csv")["replications"][0] == 3


def test_a_dry_run_estimates_and_writes_nothing(lancor):
    Path("mine.py").write_text("def f(x, y):\n    return x @ y\n")
    out = lancor(BASE, "measures=[xi,ball,mine.py:f]", "sample_sizes=[4000]", "dry_run=true").out
    assert "methods: xi; ball; f" in out
    assert re.search(r"Estimated time.* about [\d.]+ (min|h) on 1 worker", out)
    megabytes = int(re.search(r"about ([\d,]+) MB", out)[1].replace(",", ""))
    assert megabytes > 8 * 4000**2 / 1e6  # the ball test's two tables
    assert not Path("out").exists()


def test_workers_respect_a_schedulers_grant(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert granted_cpus() == 1
    monkeypatch.delenv("SLURM_CPUS_PER_TASK")
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # joblib's reading of the machine is used
    assert granted_cpus() == 1
