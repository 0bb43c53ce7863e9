"""The figures that kinds of study draw from their rows."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from experiments.messages import shown
from experiments.output.figures import (
    FEW_LINES,
    Picture,
    heat_map,
    look,
    panels,
    scatter,
    score_panels,
)
from experiments.output.table import number
from experiments.output.text import figure_text
from experiments.simulation.samples import figure_cell
from experiments.store.chunks import ChunkStore
from experiments.store.design import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PANELS, _CROWDED_PANELS = 12, 6
_ROWS, _COLUMNS = 34, 20
_BAND = 1.96


@dataclass(frozen=True)
class Axis:
    """What is plotted."""

    metric: str
    text: str  # begins the caption
    limits: tuple[float, float] | None = None
    line: float | None = None
    line_text: str = ""
    suffix: str = ""  # of the file's name


def pages(name: str, items: list[Any], size: int = _PANELS) -> Iterator[tuple[str, list[Any]]]:
    """As few as it takes, about equally full."""
    size = math.ceil(len(items) / math.ceil(len(items) / size)) if items else 1
    for page, first in enumerate(range(0, len(items), size)):
        yield f"{name}_{page + 1}" if page else name, items[first : first + size]


def looks_of(study: Study) -> dict[str, dict[str, Any]]:
    """By the method's name."""
    display, looks = study.display, {}
    for index, method in enumerate(study.methods):
        own = look(index, len(study.methods))
        if display.highlight == method.name:
            own |= {
                "color": "black",
                "linestyle": "-",
                "linewidth": 2,
                "markersize": 4.5,
                "zorder": 5,
            }
        elif display.highlight:
            own |= {"alpha": 0.6, "linewidth": 0.8}
        looks[method.name] = own | {"color": display.colors.get(method.name, own["color"])}
    return looks


def legend_of(study: Study) -> dict[str, dict[str, Any]]:
    return {study.title_of(name): own for name, own in looks_of(study).items()}


def logarithmic(axes: Axes, which: str, ticks: Sequence[float] = ()) -> None:
    """With plain numbers as labels: exponents would be set in smaller type."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    (axes.set_xscale if which == "x" else axes.set_yscale)("log")
    axes.minorticks_off()
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    if len(ticks):
        least, chosen = math.log(ticks[-1] / ticks[0]) / 4.5, [ticks[0]]
        for tick in ticks:
            chosen += [tick] * (math.log(tick / chosen[-1]) > least)
        axis.set_ticks(chosen)


def sample_pictures(study: Study, store: ChunkStore) -> Iterator[Picture]:
    display, by_label = study.display, {own.label: own for own in study.scenarios}

    def points(label: str) -> Any:
        records = store.read(figure_cell(study, by_label[label]), 0)
        return (
            None if records is None else (records["x"], records["y"], by_label[label].axis_labels)
        )

    for name, wanted in display.scatter_plots.items():
        if found := {label: own for label in wanted if (own := points(label))}:
            what = ", ".join(found) if len(found) <= 3 else "the scenarios"
            text = (
                f"Scatter plots of {what}; up to {max(len(own[0]) for own in found.values()):,} "
                "points each."
            )
            has_vectors = any(by_label[label].has_vectors for label in found)
            text += " Of a vector, the first coordinate is shown." * has_vectors
            yield Picture(
                name, text, partial(_draw_scatters, list(found.items()), display.figure_width)
            )
    for name, label in display.score_plots.items():
        if drawn := points(label):
            text = f"The data ({label}), their normal scores, and the squares of those."
            x, y, labels = drawn
            yield Picture(name, text, partial(score_panels, x, y, labels, display.figure_width))


def _draw_scatters(samples: list[tuple[str, Any]], width: float) -> Figure:
    height = 0.36 * width if len(samples) == 3 else None
    figure, axes = panels([title for title, _ in samples], width, height=height)
    for own, (_, points) in zip(axes, samples, strict=True):
        scatter(own, *points)
    return figure


def curves(study: Study, rows: pd.DataFrame, axis: Axis, over_n: bool = True) -> Iterator[Picture]:
    """Against each swept parameter, and for scenarios without one, against n."""
    if rows.empty:
        return
    families = {own.label: own.family for own in study.scenarios}
    of_scenarios = list(dict.fromkeys(key for own in study.scenarios for key in own.swept))
    varied = [key for key in of_scenarios if _varies(rows, key, rows["scenario"].map(families))]
    for key in varied:
        some = rows.dropna(subset=f"sweep_{key}")
        titles = _titles(
            some, some["scenario"].map(families), [own for own in varied if own != key]
        )
        yield from _lines(study, some.assign(panel=titles, across=some[f"sweep_{key}"]), key, axis)
    for key in dict.fromkeys(key for own in study.methods for key in own.swept):
        yield from _tuning_lines(study, rows, key, axis)
    unswept = [own.label for own in study.scenarios if not own.swept.keys() & set(varied)]
    if over_n and len(some := rows[rows["scenario"].isin(unswept)]) and some["n"].nunique() > 1:
        yield from _lines(study, some.assign(panel=some["scenario"], across=some["n"]), "n", axis)


def _varies(rows: pd.DataFrame, key: str, groups: pd.Series) -> bool:
    column = rows.get(f"sweep_{key}")
    return column is not None and bool(
        (column.dropna().map(shown).groupby(groups).nunique() > 1).any()
    )


def _titles(rows: pd.DataFrame, titles: pd.Series, keys: list[str]) -> pd.Series:
    for key in keys:
        values = rows[f"sweep_{key}"].dropna().map(shown).astype(str)
        titles = titles + (f", {key} = " + values).reindex(rows.index, fill_value="")
    return (
        titles + rows["n"].map(lambda n: f", n = {n:,.0f}") if rows["n"].nunique() > 1 else titles
    )


def _tuning_lines(study: Study, rows: pd.DataFrame, key: str, axis: Axis) -> Iterator[Picture]:
    """A line for each tuned measure, and a level one for each of the others."""
    points = [own.swept[key] for own in study.methods if key in own.swept]
    if len(set(map(shown, points))) < 2 or len(study.scenarios) * rows["n"].nunique() > 4 * _PANELS:
        return
    lines, parts = {}, []
    for method in study.methods:
        own = rows[rows["method"] == method.name]
        if key in method.swept:
            others = [f"{k}={shown(v)}" for k, v in method.swept.items() if k != key]
            title = ", ".join([method.family or method.title, *others])
            lines[title] = replace(method, name=title, title=title)
            parts.append(own.assign(method=title, across=own[f"sweep_{key}"]))
        else:
            lines[method.name] = method
            parts += [
                own.assign(across=[point] * len(own))
                for point in {shown(p): p for p in points}.values()
            ]
    some = pd.concat(parts, ignore_index=True)
    some["panel"] = _titles(some, some["scenario"], [])
    yield from _lines(replace(study, methods=list(lines.values())), some, key, axis)


def _lines(study: Study, rows: pd.DataFrame, variable: str, axis: Axis) -> Iterator[Picture]:
    titles, looks = list(rows["panel"].unique()), looks_of(study)
    numeric = (
        rows["across"]
        .map(lambda own: isinstance(own, int | float) and not isinstance(own, bool))
        .all()
    )
    rows = (
        rows.astype({"across": float}).sort_values("across", kind="stable")
        if numeric
        else rows.assign(across=rows["across"].map(shown))
    )
    banded = [own.name for own in study.methods] if len(looks) <= FEW_LINES else []
    banded = [study.display.highlight] if study.display.highlight in looks else banded
    name = study.table_name(f"{axis.metric}_by_{variable}") + axis.suffix
    by_panel = dict(list(rows.groupby("panel")))
    for file, shown_here in pages(name, titles, _CROWDED_PANELS if len(looks) > 12 else _PANELS):
        text = f"{axis.text} against {variable}" + (
            ", with pointwise 95% bands." if banded else "."
        )
        text += f" The grey line is {axis.line_text}." * (axis.line is not None)
        text += " Large crosses: the test rejects too often there." * bool(_flagged(rows).any())
        parts = [(title, by_panel[title]) for title in shown_here]
        yield Picture(
            file, text, partial(_draw_lines, study, parts, variable, axis, banded, numeric)
        )


def _draw_lines(
    study: Study,
    parts: list[tuple[str, pd.DataFrame]],
    variable: str,
    axis: Axis,
    banded: list[str],
    numeric: bool,
) -> Figure:
    titles, looks = [title for title, _ in parts], looks_of(study)
    grids = [list(rows["across"].unique()) for _, rows in parts]
    share_x = len({(own[0], own[-1]) for own in grids}) == 1
    labels = variable, axis.metric.replace("_", " ").replace("rmse", "RMSE")
    figure, axes = panels(titles, study.display.figure_width, labels, legend_of(study), share_x)
    for own, (_, rows), ticks in zip(axes, parts, grids, strict=True):
        for method, curve in rows.groupby("method", sort=False):
            _line(own, curve, looks[method], method in banded)
        if axis.line is not None:
            own.axhline(axis.line, color="grey", linewidth=0.7, zorder=0)
        if numeric and _is_geometric(ticks):
            logarithmic(own, "x", ticks)
        elif numeric:
            own.locator_params(
                "x", nbins=4, integer=all(float(tick).is_integer() for tick in ticks)
            )
    axes[0].set_ylim(axis.limits)
    return figure


def _is_geometric(ticks: list[float]) -> bool:
    middle = float(np.median(ticks))
    return (
        len(ticks) > 2
        and ticks[0] > 0
        and ticks[-1] >= 4 * ticks[0]
        and middle < 0.4 * ticks[-1] + 0.6 * ticks[0]
    )


def _flagged(rows: pd.DataFrame) -> Any:
    return rows.get("level_warning", pd.Series(False, rows.index)).eq(True).to_numpy()


def _line(axes: Axes, curve: pd.DataFrame, own: dict[str, Any], has_band: bool) -> None:
    across, value = curve["across"].to_numpy(), curve["value"].to_numpy(float)
    if has_band:
        margin = _BAND * curve["mc_se"].to_numpy(float)
        axes.fill_between(
            across, value - margin, value + margin, color=own["color"], alpha=0.15, linewidth=0
        )
    axes.plot(across, value, markevery=math.ceil(len(across) / 7), **own)
    if (flagged := _flagged(curve)).any():
        axes.plot(across[flagged], value[flagged], "x", color="black", markersize=8)


def heat_maps(
    study: Study,
    table: str,
    caption: str,
    rows: pd.DataFrame,
    limits: tuple[float, float] | None = None,
) -> Iterator[Picture]:
    if len(study.scenarios) > 3 * _ROWS:  # the curves say it better
        return
    names, flagged = [method.name for method in study.methods], _flagged(rows)
    texts = rows["value"].map(lambda value: number(value, 2))
    texts += np.where(rows["failures"] > 0, "†", "") + np.where(flagged, "‡", "")
    grids = rows.assign(text=texts).pivot(
        index="scenario", columns="method", values=["value", "text"]
    )
    legend = " †: some failed." * bool(rows["failures"].any())
    legend += " ‡: the test rejects too often." * bool(flagged.any())
    scenarios, is_upright = list(rows["scenario"].unique()), len(names) > _COLUMNS
    for file, labels in pages(f"heatmap_{table}", scenarios, _COLUMNS if is_upright else _ROWS):
        values, written = (grids[part].reindex(labels) for part in ("value", "text"))
        draw = map_of_methods(study, values, written, rows["metric"].iloc[0], limits, is_upright)
        yield Picture(file, caption + legend, draw)


def map_of_methods(
    study: Study,
    values: pd.DataFrame,
    texts: pd.DataFrame,
    label: str,
    limits: tuple[float, float] | None,
    is_upright: bool,
) -> Callable[[], Figure]:
    """The frames have a column for each method. An upright map has the methods down."""
    names = [method.name for method in study.methods]
    cells = [own.reindex(columns=names).rename(columns=study.title_of) for own in (values, texts)]
    values, texts = (own.T if is_upright else own for own in cells)
    highlight = study.display.highlight
    return partial(
        heat_map,
        values.to_numpy(float),
        list(values.index),
        list(values.columns),
        label,
        limits,
        texts.to_numpy().tolist(),
        study.display.figure_width,
        bold=("y" if is_upright else "x", names.index(highlight)) if highlight in names else None,
    )


def dots(
    study: Study, table: str, caption: str, rows: pd.DataFrame, axis: Axis
) -> Iterator[Picture]:
    """Scenarios down, and a dot with its error bar for each method."""
    looks = {name: own | {"linestyle": ""} for name, own in looks_of(study).items()}
    step = 0.1 + 0.025 * len(looks)
    caption += f" The line is {axis.line_text}; the bars are 95% Monte Carlo intervals."
    for file, labels in pages(table, list(rows["scenario"].unique()), max(4, int(5.6 / step))):
        series = []
        for index, (name, own) in enumerate(looks.items()):
            some = rows[(rows["method"] == name) & rows["scenario"].isin(labels)]
            places = some["scenario"].map(labels.index) + 0.8 * ((index + 0.5) / len(looks) - 0.5)
            points = np.array([some["value"], places, _BAND * some["mc_se"]], float)
            series.append((study.title_of(name), own, points))
        size = study.display.figure_width, 0.6 + len(labels) * step
        yield Picture(file, caption, partial(_draw_dots, labels, series, axis, *size))


def _draw_dots(
    labels: list[str],
    series: list[tuple[str, dict[str, Any], Any]],
    axis: Axis,
    width: float,
    height: float,
) -> Figure:
    legend = {title: own for title, own, _ in series}
    figure, (axes,) = panels([""], width, (axis.metric, ""), legend, height=height)
    for _, own, (values, places, margins) in series:
        axes.errorbar(values, places, xerr=margins, **own)
    for place in range(0, len(labels), 2):
        axes.axhspan(place - 0.5, place + 0.5, color="0.95", zorder=0)
    axes.axvline(axis.line or 0, color="grey", linewidth=0.9, zorder=1)
    axes.set_yticks(range(len(labels)), map(figure_text, labels))
    axes.set_ylim(len(labels) - 0.5, -0.5)
    return figure
