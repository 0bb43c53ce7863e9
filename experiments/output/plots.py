"""Which figures a run gets."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments.output.figures import (
    Picture,
    heat_map,
    panels,
    picture,
    scatter,
    score_panels,
    style,
)
from experiments.output.study_tables import caption, run_note
from experiments.output.table import number
from experiments.output.text import figure_text
from experiments.store.chunks import ChunkStore
from experiments.store.design import Study
from experiments.summaries.tidy import Summary

_PANELS = 24
_HEAT_MAP_ROWS = 48
_BAND = 1.96


def all_pictures(summary: Summary, store: ChunkStore) -> list[Picture]:
    found: list[Picture] = []
    for study, frame in zip(summary.design.studies, summary.frames, strict=True):
        found += _sample_pictures(study, store)
        if len(frame) and study.kind != "data":
            note = run_note(summary)
            pictures = _result_pictures(study, frame.dropna(subset="value"))
            found += [replace(own, caption=f"{own.caption} {note}".strip()) for own in pictures]
    return found


def _pages(name: str, items: list[Any], size: int) -> Iterator[tuple[str, list[Any]]]:
    for page, first in enumerate(range(0, len(items), size)):
        yield f"{name}_{page + 1}" if page else name, items[first : first + size]


def _sample_pictures(study: Study, store: ChunkStore) -> Iterator[Picture]:
    points = {
        scenario.label: (records["x"], records["y"], scenario.axis_labels)
        for scenario in study.scenarios
        if (records := store.read(study.sample_cell(scenario), 0)) is not None
    }
    for name, wanted in study.scatter_plots.items():
        if labels := [label for label in wanted if label in points]:
            figure, axes = panels(labels, (3.3, 3.2) if len(labels) <= 3 else (2.6, 2.4))
            for own, label in zip(axes, labels, strict=True):
                scatter(own, *points[label])
            counts = sorted({len(points[label][0]) for label in labels})
            shown = ", ".join(labels) if len(labels) <= 3 else "the scenarios"
            yield picture(
                name, f"Scatter plots of {shown}; up to {counts[-1]:,} points each.", figure
            )
    for name, label in study.score_plots.items():
        if label in points:
            text = f"The data ({label}), their normal scores, and the squares of those."
            yield picture(name, text, score_panels(*points[label]))


def _result_pictures(study: Study, frame: pd.DataFrame) -> Iterator[Picture]:
    if study.kind != "sample_size":
        for table, rows in frame.groupby("table", sort=False):
            metric = rows["metric"].iloc[0]
            if metric == "coverage":
                yield from _coverage(study, table, rows)
            elif metric != "length":
                yield from _heat_maps(study, table, rows)
    if study.is_power:
        families = {scenario.label: scenario.family for scenario in study.scenarios}
        for alpha, rows in frame[frame["metric"] == "power"].groupby("alpha"):
            if len(study.sample_sizes) > 1:
                yield from _curves(study, rows.assign(panel=rows["scenario"]), "n", alpha)
            swept = [column for column in rows if column.startswith("sweep_")]
            for column in swept:
                others = [
                    own
                    for own in ["n", *swept]
                    if own != column and rows[own].astype(str).nunique() > 1
                ]
                titles = rows["scenario"].map(families)
                for other in others:
                    titles = (
                        titles + f", {other.removeprefix('sweep_')} = " + rows[other].astype(str)
                    )
                if rows[column].astype(str).nunique() > 1:
                    yield from _curves(study, rows.assign(panel=titles), column, alpha)


def _curves(study: Study, rows: pd.DataFrame, column: str, alpha: float) -> Iterator[Picture]:
    variable = column.removeprefix("sweep_")
    numeric = pd.api.types.is_numeric_dtype(rows[column])
    rows = rows.sort_values(column, kind="stable") if numeric else rows.astype({column: str})
    crowded = len(study.methods) > 7
    name = study.table_name(f"power_by_{variable}", None, alpha)
    for file, titles in _pages(name, list(rows.sort_index()["panel"].unique()), _PANELS):
        figure, axes = panels(
            titles,
            (4.2, 3.9) if crowded else (3.1, 2.6),
            [method.title for method in study.methods],
        )
        for own, title in zip(axes, titles, strict=True):
            for index, method in enumerate(study.methods):
                curve = rows[(rows["panel"] == title) & (rows["method"] == method.name)]
                _curve(own, curve[column].tolist(), curve, style(index), 0.06 if crowded else 0.15)
            line = study.target_power if study.kind == "sample_size" else alpha
            own.axhline(line, color="grey", linewidth=0.7, zorder=0)
            own.set(ylim=(-0.02, 1.02), xlabel=figure_text(variable), ylabel="power")
            if column == "n":
                ticks = study.sample_sizes[:: -(-len(study.sample_sizes) // 7)]
                own.set_xscale("log")
                own.set_xticks(ticks, map(str, ticks))
                own.minorticks_off()
        grey = "the target" if study.kind == "sample_size" else "α"
        text = (
            f"Power at α = {alpha} against {variable}, with pointwise 95% bands. The grey line is "
            f"{grey}."
        )
        crosses = " Large crosses: the level check failed." * bool(
            rows.get("level_warning", pd.Series()).any()
        )
        yield picture(file, text + crosses, figure)


def _curve(
    axes: Axes, across: list[Any], curve: pd.DataFrame, look: dict[str, Any], opacity: float
) -> None:
    value, margin = curve["value"].to_numpy(), _BAND * curve["mc_se"].to_numpy()
    if len(across):
        axes.fill_between(
            across, value - margin, value + margin, color=look["color"], alpha=opacity, linewidth=0
        )
        axes.plot(across, value, **look)
    if "level_warning" in curve and (flagged := curve["level_warning"].eq(True).to_numpy()).any():
        axes.plot(
            list(itertools.compress(across, flagged)),
            value[flagged],
            "x",
            color="black",
            markersize=11,
        )


def _heat_maps(study: Study, table: str, rows: pd.DataFrame) -> Iterator[Picture]:
    names, first = [method.name for method in study.methods], rows.iloc[0]
    flagged = rows.get("level_warning", pd.Series(False, rows.index)).eq(True)
    texts = rows["value"].map(lambda value: number(value, 2))
    texts += np.where(rows["failures"] > 0, "†", "") + np.where(flagged, "‡", "")
    grids = rows.assign(text=texts).pivot(
        index="scenario", columns="method", values=["value", "text"]
    )
    for file, labels in _pages(f"heatmap_{table}", list(rows["scenario"].unique()), _HEAT_MAP_ROWS):
        values, shown = (
            grids[part].reindex(index=labels, columns=names) for part in ("value", "text")
        )
        figure = heat_map(
            values.to_numpy(float),
            labels,
            [method.title for method in study.methods],
            first["metric"],
            (0, 1) if first["metric"] == "power" else None,
            shown.to_numpy().tolist(),
        )
        legend = " †: some failed." * bool(
            rows["failures"].any()
        ) + " ‡: the level check failed." * bool(flagged.any())
        yield picture(file, caption(study, first) + legend, figure)


def _coverage(study: Study, table: str, rows: pd.DataFrame) -> Iterator[Picture]:
    for file, labels in _pages(table, list(rows["scenario"].unique()), _PANELS):
        size = (7.5, 1.2 + len(labels) * (0.1 + 0.045 * len(study.methods)))
        figure, (axes,) = panels([""], size, [method.title for method in study.methods])
        for index, method in enumerate(study.methods):
            own = rows[(rows["method"] == method.name) & rows["scenario"].isin(labels)]
            look: dict[str, Any] = style(index) | {"linestyle": ""}
            offset = 0.8 * ((index + 0.5) / len(study.methods) - 0.5)
            places = own["scenario"].map(labels.index) + offset
            axes.errorbar(own["value"], places, xerr=_BAND * own["mc_se"], **look)
        for place in range(0, len(labels), 2):
            axes.axhspan(place - 0.5, place + 0.5, color="0.95", zorder=0)
        axes.axvline(study.confidence_level, color="grey", linewidth=0.9, zorder=1)
        axes.set_yticks(range(len(labels)), map(figure_text, labels))
        axes.set(ylim=(len(labels) - 0.5, -0.5), xlabel="coverage")
        text = " The line is the nominal level; the bars are 95% Monte Carlo intervals."
        yield picture(file, caption(study, rows.iloc[0]) + text, figure)
