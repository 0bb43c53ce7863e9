"""The figures of a power study."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from experiments.kinds.power import wording
from experiments.kinds.power.comparisons import families, family_means
from experiments.kinds.power.decisions import CURVE_LEVELS
from experiments.kinds.power.sizes import size_rows
from experiments.output import plots
from experiments.output.figures import Picture, panels
from experiments.output.table import number
from experiments.store.design import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from experiments.kinds.power.kind import Power


def all_pictures(kind: Power, study: Study, frame: pd.DataFrame) -> Iterator[Picture]:
    only_nulls = all(scenario.independent for scenario in study.scenarios)
    sizes = _size_by_alpha(kind, study, frame) if study.display.summary else iter(())
    yield from sizes if only_nulls else ()
    has_families = len(families(study)) > 1
    yield from _family_maps(kind, study, frame) if has_families else ()
    yield from power_curves(kind, study, frame, over_n=not has_families)
    for name, rows in frame.groupby("table", sort=False):
        yield from plots.heat_maps(study, name, kind.caption(study, rows.iloc[0]), rows, (0, 1))
    yield from sizes
    if study.display.summary and len(study.sample_sizes) > 1:
        yield from _time_by_n(kind, study, frame)


def _family_maps(kind: Power, study: Study, frame: pd.DataFrame) -> Iterator[Picture]:
    for (n, alpha), rows in frame.groupby(["n", "alpha"], sort=False):
        means = family_means(study, rows)
        texts = means.map(lambda value: number(value, 2))
        yield Picture(
            kind.table_name(study, "families", n=int(n), alpha=alpha),
            f"Mean power by family of scenarios; {wording.setting(kind, study, alpha, int(n))}",
            plots.map_of_methods(study, means, texts, "power", (0, 1), True),
        )


def power_curves(
    kind: Power, study: Study, frame: pd.DataFrame, target: float | None = None, over_n: bool = True
) -> Iterator[Picture]:
    for alpha, rows in frame.groupby("alpha"):
        axis = plots.Axis(
            "power",
            f"Power at α = {alpha} ({wording.calibration(kind, study)})",
            limits=(-0.02, 1.02),
            line=target or alpha,
            line_text="the target" if target else "α",
            suffix=f"_alpha{alpha}" * (len(kind.alpha) > 1),
        )
        yield from plots.curves(study, rows, axis, over_n)


def _size_by_alpha(kind: Power, study: Study, frame: pd.DataFrame) -> Iterator[Picture]:
    if (len(kind.alpha) < 2 and not kind.keep_pvalues) or not len(sizes := size_rows(frame)):
        return
    sizes["panel"] = sizes["scenario"] + ", n = " + sizes["n"].astype(int).astype(str)
    text = (
        "Rejection rate under independence against α; a test with the right size follows the "
        f"grey line; {wording.setting(kind, study)}"
    )
    name = study.table_name("size_by_alpha")
    for file, titles in plots.pages(name, list(sizes["panel"].unique())):
        yield Picture(file, text, partial(_draw_sizes, kind, study, sizes, titles))


def _draw_sizes(kind: Power, study: Study, sizes: pd.DataFrame, titles: list[str]) -> Figure:
    looks, top = plots.looks_of(study), min(1.0, 1.1 * max(0.1, *kind.alpha))
    figure, axes = panels(
        titles, study.display.figure_width, ("α", "rejection rate"), plots.legend_of(study)
    )
    for own, title in zip(axes, titles, strict=True):
        own.axline((0, 0), slope=1, color="grey", linewidth=0.7, zorder=0)
        for name, rows in sizes[sizes["panel"] == title].groupby("method", sort=False):
            points = dict(zip(rows["alpha"], rows["value"], strict=True))
            if (curve := rows["_curve"].iloc[0]) is not None:
                rates = zip(CURVE_LEVELS.round(3), curve, strict=True)
                points = {level: rate for level, rate in rates if level <= top} | points
            levels = sorted(points)
            marked = np.isin(levels, kind.alpha).tolist()
            own.plot(levels, [points[level] for level in levels], markevery=marked, **looks[name])
        own.locator_params(nbins=4)
    axes[0].set(xlim=(0, top), ylim=(0, None))
    return figure


def _time_by_n(kind: Power, study: Study, frame: pd.DataFrame) -> Iterator[Picture]:
    times = frame.groupby(["method", "n"], sort=False)["_seconds"].mean().dropna()
    if not (times > 0).any():
        return
    what = (
        "one statistic"
        if kind.is_pooled
        else f"one test with all its {kind.permutations:,} permutations"
    )
    draw = partial(_draw_times, study, times[times > 0])
    yield Picture(study.table_name("time_by_n"), f"CPU time of {what} against n.", draw)


def _draw_times(study: Study, times: pd.Series) -> Figure:
    looks, width = plots.looks_of(study), study.display.figure_width
    figure, (axes,) = panels([""], width, ("n", "CPU seconds"), plots.legend_of(study))
    for name, own in times.groupby("method", sort=False):
        axes.plot(own.index.get_level_values("n"), own, **looks[name])
    plots.logarithmic(axes, "x", study.sample_sizes)
    plots.logarithmic(axes, "y")
    return figure
