"""Files that people open: LaTeX, spreadsheets, figures and the report."""

import os
import re
import subprocess
from pathlib import Path

import matplotlib
import pandas as pd
import pytest

from experiments import plot_scores, run_study
from experiments.output import drawing
from experiments.output.text import latex, spreadsheet

LABELS = ["a_b & 50% <i>", "=1+1", r"[$\foo{ ~^#|} ü ξ 中 $", "_<script>alert(1)</script>"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("labels")
    run_study(
        "power",
        measures=[{"use": "pearson", "label": label} for label in LABELS],
        distributions=[{"use": "bvn_0.5", "label": label} for label in LABELS],
        sample_sizes=[10, 20], replications=20, reference="=1+1", workers=1, output_dir=path,
    )  # fmt: skip
    return path


def test_labels_stay_text_in_latex(folder, compile_latex):
    assert r"a\_b \& 50\% \textless{}i\textgreater{}" in (folder / "tables.tex").read_text()
    compile_latex(folder)


def test_labels_stay_text_in_spreadsheets(folder):
    expected = [label.replace("=1", "'=1") for label in LABELS]
    assert list(pd.read_csv(folder / "results.csv")["scenario"].unique()) == expected
    assert list(pd.read_csv(folder / "tables/power_n10.csv"))[1:] == expected
    for file in folder.rglob("*.csv"):
        assert not re.search(r'(^|,)"?=', file.read_text(), re.MULTILINE), file


def test_the_report_stands_alone_and_keeps_labels_text_in_a_browser(folder, tool, tmp_path):
    flags = (
        "--headless --disable-gpu --no-first-run --disable-background-networking "
        "--disable-component-update"
    )
    as_root = ["--no-sandbox"] * (os.geteuid() == 0)
    command = [
        tool("chromium"),
        *flags.split(),
        *as_root,
        f"--user-data-dir={tmp_path}",
        "--dump-dom",
    ]
    page = subprocess.run(
        [*command, (folder / "report.html").as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    assert '<th scope="row">a_b &amp; 50% &lt;i&gt;</th>' in page
    assert not re.search("<(i|script|link)[ >]", re.sub('"[^"]*"', "", page))
    assert {source[:15] for source in re.findall('src="([^"]*)', page)} == {"data:image/png;"}
    assert "B = 999 permutations" in page


def test_each_figure_comes_as_pdf_and_png(folder):
    names = ["heatmap_power_n10", "heatmap_power_n20", "power_by_n", "scenarios", "time_by_n"]
    for suffix, start in (("pdf", b"%PDF"), ("png", b"\x89PNG")):
        files = sorted((folder / "figures").glob(f"*.{suffix}"))
        assert [file.stem for file in files] == names
        assert all(file.read_bytes().startswith(start) for file in files)


def test_report_rebuilds_the_same_files(folder, lancor):
    files = [*folder.glob("tables/*"), *folder.glob("figures/*"), folder / "report.html"]
    before = [file.read_bytes() for file in files]
    for file in files:
        file.unlink()
    lancor("report", folder)
    assert [file.read_bytes() for file in files] == before


def test_only_figures_that_would_differ_are_drawn_again(lancor, monkeypatch):
    def drawn_by(command):
        names.clear()
        lancor(command)
        return sorted(names)

    names, draw = [], drawing._drawn
    monkeypatch.setattr(drawing, "_drawn", lambda own: names.append(own.name) or draw(own))
    run = "run measures=[pearson] distributions=[mn1] sample_sizes=[9,12] workers=1 output_dir=o"
    every = drawn_by(f"{run} replications=20")
    assert {"power_by_n", "scenarios"} < set(every)
    assert drawn_by("report o") == drawn_by(f"{run} replications=20") == []
    assert "power_by_n" in drawn_by(f"{run} replications=30")
    assert drawn_by("report o labels={pearson:r}") == [own for own in every if own != "scenarios"]
    Path("o/figures/scenarios.pdf").write_bytes(b"cut short")
    assert drawn_by("report o labels={pearson:r}") == ["scenarios"]
    with matplotlib.rc_context({"font.family": "serif"}):
        assert drawn_by("report o labels={pearson:r}") == every


def test_long_tables_are_split_over_pages(lancor, compile_latex):
    lancor(
        "run study=simon_tibshirani measures=[pearson] sample_sizes=[9] replications=2",
        "scatter_plots={}",
        "workers=1",
    )
    table = Path("results/simon_tibshirani/tables/power_n9.tex").read_text()
    assert table.count(r"\begin{longtable}") == 1
    assert table.count("Linear") == 1  # a heading over its sweep
    assert re.search(r"\\quad noise = 0.3 & \d\.\d\d\\,\(0\.\d\d\)", table)
    assert Path("results/simon_tibshirani/figures/power_by_noise.png").exists()
    compile_latex("results/simon_tibshirani")


def test_escapes():
    assert latex("a--b é") == r"a-{}-b \'{e}"
    assert [spreadsheet(text) for text in ("-0.5", "-a", "@x", " +1+1")] == [
        "-0.5",
        "'-a",
        "'@x",
        "' +1+1",
    ]


def test_the_three_panels():
    figure = plot_scores(pd.Series([10, 30, 20], name="pay"), [1, 2, 3])
    data, scores, squares = (axes.lines[0].get_xdata() for axes in figure.axes)
    assert list(data) == [10, 30, 20]
    assert scores == pytest.approx([-0.967422, 0.967422, 0], abs=1e-6)
    assert squares == pytest.approx(scores**2)
    assert figure.axes[0].get_xlabel() == "pay"
