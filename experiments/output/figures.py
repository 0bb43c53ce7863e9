"""Drawing at text width. No pyplot, so nothing depends on a display or touches a user's figures."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from experiments.output.text import figure_text
from lancor.machinery.arrays import Floats
from lancor.scores import rank_scores, score_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TEXT_WIDTH = 4.77  # inches, in LaTeX's article class
TYPE_SIZE = 8
FEW_LINES = 6
_CHARACTER = 0.068  # inches, on average
# Okabe and Ito's colours less the yellow, and two of Tol's. The three counts share no factor.
_COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#000000",
    "#882255",
    "#999933",
)
_MARKERS = "os^DvPX*<>p"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1)))


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    draw: Callable[[], Figure]  # a `partial` of a function, with all that the figure depends on


def new_figure(width: float, height: float) -> Figure:
    # Matplotlib takes half a second to import, which workers are spared.
    from experiments.output.embedding import EmbeddingFigure

    return EmbeddingFigure(figsize=(width, height), layout="constrained")


def look(index: int, count: int) -> dict[str, Any]:
    few = count <= FEW_LINES
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": "-" if few else _DASHES[index % len(_DASHES)],
        "markersize": 3.5 if few else 3,
        "linewidth": 1.1 if few else 0.9,
    }


def panels(
    titles: Sequence[str],
    width: float,
    labels: tuple[str, str] | None = None,
    legend: dict[str, dict[str, Any]] | None = None,
    share_x: bool = True,
    height: float | None = None,
) -> tuple[Figure, list[Axes]]:
    """A grid of titled axes. With ``labels``, they share their scales and those two labels."""
    count, entries = len(titles), legend or {}
    columns = 2 if count == 4 else min(count, 2 if len(entries) > 12 else 3)
    rows, panel = math.ceil(count / columns), (width - 0.45) / columns
    longest = max(map(len, entries), default=0)
    across = max(1, min(len(entries), int((width - 0.1) / (0.6 + _CHARACTER * longest))))
    body = height or rows * (min(0.85 * panel, 2.6) + 0.45 * (labels is None)) + 0.45
    figure = new_figure(width, min(body + 0.18 * math.ceil(len(entries) / across), 7.2))
    axes: list[Axes] = []
    for place, title in enumerate(titles):
        shared = (
            {"sharey": axes[0], "sharex": axes[0] if share_x else None} if labels and axes else {}
        )
        own = figure.add_subplot(rows, columns, place + 1, **shared)
        own.set_title(
            figure_text(textwrap.fill(title, int(panel / _CHARACTER))),
            fontsize=TYPE_SIZE,
            pad=3,
            y=1,
        )
        own.tick_params(labelsize=TYPE_SIZE, length=2.5, pad=2)
        own.spines[["top", "right"]].set_visible(False)
        for axis in (own.xaxis, own.yaxis):
            axis.get_offset_text().set_fontsize(TYPE_SIZE)
        if labels:
            is_lowest, is_left = place + columns >= count, place % columns == 0
            own.tick_params(labelleft=is_left, labelbottom=is_lowest or not share_x)
            own.set_xlabel(figure_text(labels[0]) * is_lowest, fontsize=TYPE_SIZE, labelpad=2)
            own.set_ylabel(figure_text(labels[1]) * is_left, fontsize=TYPE_SIZE, labelpad=2)
        axes.append(own)
    if entries:
        _add_legend(figure, entries, across)
    return figure, axes


def _add_legend(figure: Figure, entries: dict[str, dict[str, Any]], columns: int) -> None:
    from matplotlib.lines import Line2D

    # A label that begins with an underscore would be left out.
    labels = ["\u200b" * label.startswith("_") + figure_text(label) for label in entries]
    figure.legend(
        [Line2D([], [], **own) for own in entries.values()], labels, loc="outside lower center",
        ncols=columns, frameon=False, fontsize=TYPE_SIZE, handlelength=3, columnspacing=1,
        labelspacing=0.35, handletextpad=0.5, borderpad=0,
    )  # fmt: skip


def scatter(axes: Axes, x: Floats, y: Floats, labels: Sequence[str]) -> None:
    many = len(x) > 2000
    axes.plot(
        x, y, ".", color=_COLOURS[0], markersize=1.5 if many else 2.5, alpha=0.5 if many else 0.6,
        markeredgewidth=0, rasterized=len(x) > 500,
    )  # fmt: skip
    axes.locator_params(nbins=3)
    axes.set_xlabel(figure_text(textwrap.fill(labels[0], 20)), fontsize=TYPE_SIZE, labelpad=1)
    axes.set_ylabel(figure_text(textwrap.fill(labels[1], 20)), fontsize=TYPE_SIZE, labelpad=1)


def score_panels(x: Floats, y: Floats, labels: Sequence[str], width: float = TEXT_WIDTH) -> Figure:
    figure, axes = panels(["Data", "Normal scores", "Squared scores"], width, height=0.36 * width)
    x_scores, y_scores = rank_scores(np.stack([x, y]), score_table(len(x), "midpoint"))
    pairs = ((x, y), (x_scores, y_scores), (x_scores**2, y_scores**2))
    for own, (across, up) in zip(axes, pairs, strict=True):
        scatter(own, across, up, labels)
    return figure


def heat_map(
    values: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    label: str,
    limits: tuple[float, float] | None,
    texts: Sequence[Sequence[str]] | None = None,
    width: float = TEXT_WIDTH,
    bold: tuple[str, int] | None = None,
) -> Figure:
    """Each cell shows its text if there is room. Of many rows or columns, only some are named.

    ``bold`` is an axis and a place on it.
    """
    rows, columns = (
        [own if len(own) <= 28 else f"{own[:13]}…{own[-14:]}" for own in names]
        for names in (rows, columns)
    )
    left, below = (_CHARACTER * max(map(len, names)) + 0.15 for names in (rows, columns))
    step = (width - left) / len(columns)
    has_room, is_level = step >= 0.26, step >= below
    below = 0.2 if is_level else below
    shown = texts if texts and has_room else None
    figure = new_figure(width, min(7.2, max(1.0, 0.15 * min(len(rows), 34)) + below + 0.15))
    axes = figure.add_subplot()
    finite = values[np.isfinite(values)]
    low, high = limits or ((finite.min(), finite.max()) if finite.size else (0, 1))
    image = axes.imshow(
        values, cmap="viridis", vmin=low, vmax=high, aspect="auto", interpolation="none"
    )
    for which, axis, names, most in (
        ("x", axes.xaxis, columns, (width - left - 0.6) / 0.1),
        ("y", axes.yaxis, rows, 40),
    ):
        places = range(0, len(names), math.ceil(len(names) / most))
        axis.set_ticks(places, [figure_text(names[place]) for place in places], fontsize=TYPE_SIZE)
        if bold and bold[0] == which and bold[1] in places:
            axis.get_ticklabels()[places.index(bold[1])].set_fontweight("bold")
    axes.tick_params(axis="x", labelrotation=0 if is_level else 90)
    if not shown:
        bar = figure.colorbar(image, aspect=30)
        bar.set_label(figure_text(label), fontsize=TYPE_SIZE)
        bar.ax.tick_params(labelsize=TYPE_SIZE)
        return figure
    for (row, column), value in np.ndenumerate(values):
        if np.isfinite(value):
            colour = "black" if value > 0.45 * low + 0.55 * high else "white"
            axes.text(
                column, row, shown[row][column], ha="center", va="center", color=colour,
                fontsize=TYPE_SIZE, in_layout=False, parse_math=False,
            )  # fmt: skip
    return figure
