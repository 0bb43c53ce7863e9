"""Adding a column, auditing against published numbers, restyling, and repeating a run."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from experiments import load_figures, load_outcomes, run_study
from experiments.kinds.power import shipped

ROOT = Path(__file__).parents[2]
SMALL = (
    "run measures=[pearson,xi] distributions=[bvn_0.5,mn1] sample_sizes=[20] "
    "replications=100 workers=1 scatter_plots={} output_dir=out"
)
PAPER = (
    "run study=paper/power_n25 distributions=[mn2,garch] measures=[pearson,dcor] "
    "replications=300 workers=1 output_dir=out"
)


@pytest.fixture(autouse=True)
def mine(tmp_path):
    (tmp_path / "mine.py").write_text("def f(x, y):\n    return abs(x @ y)\n")


def test_add_takes_shipped_decisions_that_are_the_simulated_ones(lancor):
    assert (
        "Shipped with lancor, and confirmed by a spot check: Pearson, dCor"
        in lancor(PAPER, "add=[mine.py:f]").err
    )
    added, outcomes = pd.read_csv("out/results.csv"), load_outcomes("out")
    assert set(outcomes.dropna(subset="statistic")["method"]) == {"f"}
    assert "Shipped with lancor" in Path("out/report.html").read_text()
    assert (
        "Computed 8 chunks" in lancor(PAPER, "measures=[pearson,dcor,mine.py:f]", "reference=f").err
    )
    assert pd.read_csv("out/results.csv").equals(added)


@pytest.mark.parametrize("change", ["seed=1", "permutations=199", "replications=10001", "tampered"])
def test_otherwise_they_are_simulated_and_the_cause_is_given(lancor, monkeypatch, change):
    if change == "tampered":
        stock = {
            name: own._replace(rejected=~own.rejected) for name, own in shipped._stock().items()
        }
        monkeypatch.setattr(shipped, "_stock", lambda: stock)
    errors = lancor(
        PAPER, "measures=[pearson]", "add=[kendall]", "dry_run=true", *[change] * ("=" in change)
    ).err
    assert ("in a spot check" if change == "tampered" else "no decisions are shipped") in errors


def test_the_benchmark_is_shipped_whole_and_is_the_committed_one():
    from experiments.config.compose import compose
    from experiments.config.library import Library
    from experiments.config.planning import plan_run

    (study,) = plan_run(
        compose("run", ["study=benchmark"], Library()), Library(), Path()
    ).design.studies
    assert {own.name for own in study.methods} == set(Library().files("measure")) - {"xicor"}
    committed = pd.read_csv(ROOT / "results/benchmark/results.csv").set_index(
        ["scenario", "n", "method"]
    )["value"]
    for scenario, n, method in study.grid():
        decisions = shipped._stock()[shipped._name(study.cells(scenario, n, method)[0])].rejected
        assert decisions.mean() == pytest.approx(committed[scenario.label, n, method.name])


def test_an_added_measure_gets_its_rank_and_its_record_in_the_benchmark(lancor):
    out = lancor(
        "run study=benchmark add=[mine.py:f] measures=[pearson,xi] sample_sizes=[40] "
        "replications=20 workers=1 scatter_plots={}"
    ).out
    record = pd.read_csv("results/benchmark_added/tables/wins_n40.csv").set_index("family")
    assert (record[["wins", "draws", "losses"]].sum(axis=1) == 2 * record["scenarios"]).all()
    assert record["losses"]["oscillating"] > 0
    assert "The record of f" in out


def test_a_study_is_audited_against_a_file(lancor, refusal):
    keys = "sweep.rho=[0.1,0.5]", "distributions=[bvn_0]", "calibration=pooled", "replications=500"
    lancor(SMALL, *keys)
    ours = pd.read_csv("out/results.csv")
    rows = [
        f"bvn_0;{row.sweep_rho};{row.method.upper()};{row.value:.3f};1000"
        for row in ours.itertuples()
    ]
    rows += [
        "bvn_0;0.5;pearson;0.010;1000",
        "bvn_0;0.7;xi;0.5;1000",
        "bvn_0;0.5;mic;0.5;1000",
        "bvn_0;;xi;0.5;1000",
    ]
    Path("theirs.csv").write_text(
        "\n".join(["scenario;Rho;method;power;replications", *rows]).replace(".", ",")
    )
    out = lancor(SMALL, *keys, "compare_with=theirs.csv").out
    assert "4 of 5 published cells agree" in out
    assert pd.read_csv("out/unmatched.csv")["reason"].tolist() == [
        "no such rho",
        "no method mic",
        "several cells fit; add a column rho",
    ]
    (differing,) = pd.read_csv("out/comparison.csv").query("differs").itertuples()
    share = (500 * differing.value + 10) / 1500
    binomial_error = np.sqrt(share * (1 - share) * (1 / 500 + 1 / 1000))
    assert differing.z < 0.9 * (differing.value - 0.0105) / binomial_error
    assert not Path("out/earlier").exists()
    lancor(SMALL, "measures=[xi]")
    assert [own.parents[1].name for own in Path("out").rglob("unmatched.csv")] == ["earlier"]
    Path("theirs.csv").write_text("scenario,method,power\nother,xi,0.5\n")
    assert "none of its scenarios" in refusal(SMALL, "compare_with=theirs.csv")
    Path("theirs.csv").write_text("scenario,method,power\nmn1,xi,50\n")
    assert "line 2: 50 is no share" in refusal(SMALL, "compare_with=theirs.csv")


def test_report_selects_orders_and_relabels_without_simulating(lancor, refusal):
    lancor(SMALL, "measures=[pearson,xi,kendall]")
    Path("out/figures/mine.txt").write_text("the user's")
    before = {file: file.read_bytes() for file in Path("out").rglob("*") if file.is_file()}
    lancor(
        "report out measures=[kendall,pearson] distributions=[mn1] digits=3 table=main "
        "highlight=pearson",
        "labels={pearson:'r & co',mn1:Mélange}",
    )
    table = pd.read_csv("out/tables/main.csv", dtype=str)
    assert (list(table)[1:], table["distribution"].tolist()) == (
        ["kendall", "pearson"],
        ["Mélange"],
    )
    assert re.fullmatch(r"0\.\d{3}", table["pearson"][0])
    assert r"r \& co" in Path("out/tables/main.tex").read_text()
    assert Path("out/results.csv").read_bytes() == before[Path("out/results.csv")]
    assert not Path("out/tables/power_n20.csv").exists()
    assert "did you mean 'pearson'" in refusal("report out highlight=pearsn")
    assert "unknown key 'replications'" in refusal("report out replications=5")
    lancor("report out")
    assert {file: file.read_bytes() for file in Path("out").rglob("*") if file.is_file()} == before


@pytest.mark.parametrize("count", [3, 20])
def test_outputs_fit_a_one_column_article(tmp_path, tool, count):
    measures = [
        {"use": "xi_boosted", "label": "Boosted ξ", "sweep": {"neighbours": list(range(1, count))}},
        "pearson",
    ]
    keys = {
        "distributions": ["bvn_0", "st_linear"],
        "sample_sizes": [25, 30],
        "alpha": [0.05, 0.1],
        "replications": 40,
    }
    run_study(
        "power",
        measures=measures,
        calibration="pooled",
        reference="pearson",
        workers=1,
        output_dir=tmp_path,
        **keys,
    )
    figure = load_figures(tmp_path, highlight="pearson")["power_by_n_alpha0.05"]
    assert figure.get_figwidth() == pytest.approx(345 / 72.27, abs=0.005)
    assert min(own.get_fontsize() for own in figure.findobj(Text) if own.get_text()) >= 8
    axes, other = figure.axes
    assert axes.get_shared_y_axes().joined(axes, other)
    lines = [own for own in axes.lines if own.get_marker() not in ("None", "x")]
    assert len({(own.get_color(), own.get_marker(), own.get_linestyle()) for own in lines}) == count
    assert [own.get_linewidth() == 2 for own in lines] == [False] * (count - 1) + [True]
    fonts = subprocess.check_output(
        [tool("pdffonts"), tmp_path / "figures/power_by_n_alpha0.05.pdf"], text=True
    )
    assert "TrueType" in fonts
    assert "Type 3" not in fonts
    inputs = "".join(rf"\input{{{file}}}\clearpage" for file in (tmp_path / "tables").glob("*.tex"))
    article = (
        r"\documentclass{article}\usepackage{amsmath,booktabs,graphicx,longtable}"
        rf"\begin{{document}}{inputs}\end{{document}}"
    )
    (tmp_path / "article.tex").write_text(article)
    log = subprocess.check_output(
        [tool("pdflatex"), "-interaction=nonstopmode", "article.tex"],
        cwd=tmp_path,
        text=True,
        errors="replace",
    )
    assert not re.search("Overfull|too large", log)
    page = (tmp_path / "report.html").read_text()
    assert page.index("Ranking over") < page.index("<img") < page.index("Empirical power")
    assert pd.read_csv(tmp_path / "tables/size.csv").shape == (count, 1 + 2 * 2)


def test_nothing_is_bold_where_no_test_beats_alpha(lancor):
    lancor(SMALL, "distributions=[{use:bvn_0,rho:0.001},bvn_0.95]")
    weak, strong = (
        line
        for line in Path("out/tables/power_n20.tex").read_text().splitlines()
        if line.startswith("BVN")
    )
    assert (r"\textbf" in weak, r"\textbf" in strong) == (False, True)


def test_a_colleagues_run_is_repeated_from_another_folder(lancor, refusal, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", "theirs/examples")
    monkeypatch.chdir("theirs")
    lancor(
        "run --config-dir examples/conf study=tails replications=20 sweep.df=[2] alpha=0.05 "
        "workers=1 summary=false scatter_plots={}"
    )
    expected = Path("results/tails/results.csv").read_bytes()
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("theirs/examples/conf")
    command = "run theirs/results/tails/config.yaml workers=1"
    assert "changed" not in lancor(command).err
    assert Path("results/tails_repeated/results.csv").read_bytes() == expected
    assert str(tmp_path) not in Path("theirs/results/tails/config.yaml").read_text()
    plug_in = Path("theirs/examples/mine.py")
    plug_in.write_text(plug_in.read_text() + "# edited\n")
    assert "mine.py has changed" in lancor(command, "replications=10").err
    plug_in.unlink()
    Path("mine.py").unlink()
    assert "missing: ../../examples/mine.py" in refusal(command)
