"""Drawing. No pyplot, so that nothing depends on a display or touches a user's own figures."""

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments.output.text import figure_text
from lancor.machinery.arrays import Floats
from lancor.scores import rank_scores, score_table

# Okabe and Ito's colours, less the yellow. Markers and dashes differ too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DvPX*<>hp"
_DASHES = ("-", "--", ":", "-.")


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    pdf: bytes
    png: bytes


def picture(name: str, caption: str, figure: Figure) -> Picture:
    files = {"pdf": io.BytesIO(), "png": io.BytesIO()}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Without a date, the same run gives the same file.
        figure.savefig(files["pdf"], format="pdf", dpi=200, metadata={"CreationDate": None})
        figure.savefig(files["png"], format="png", dpi=130)
    return Picture(name, caption, files["pdf"].getvalue(), files["png"].getvalue())


def style(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index // len(_COLOURS) % len(_DASHES)],
        "markersize": 4.5,
        "linewidth": 1.3,
    }


def panels(
    titles: Sequence[str], size: tuple[float, float], legend: Sequence[str] = ()
) -> tuple[Figure, list[Axes]]:
    """A grid of titled axes; the legend, below it, lists the styles in order."""
    columns = (
        len(titles) if len(titles) <= 3 else 2 if len(titles) == 4 else 3 if len(titles) <= 6 else 4
    )
    rows = math.ceil(len(titles) / columns)
    width = max(columns * size[0], 6.0 if legend else 0)
    legend_columns = max(
        1, min(len(legend), int(width / (0.9 + 0.075 * max(map(len, legend), default=1))))
    )
    height = (
        rows * size[1]
        + 0.25 * math.ceil(len(legend) / legend_columns)
        + (width > columns * size[0])
    )
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for own, title in zip(axes, titles, strict=True):
        own.set_title(figure_text(textwrap.fill(title, 34)), fontsize=10)
        own.tick_params(labelsize=8)
        own.spines[["top", "right"]].set_visible(False)
    if legend:
        handles = [Line2D([], [], **style(index)) for index in range(len(legend))]
        # A label that begins with an underscore would be left out.
        labels = [f"\u200b{figure_text(label)}" for label in legend]
        figure.legend(
            handles, labels, loc="outside lower center", ncols=legend_columns, frameon=False,
            fontsize=9, handlelength=3,
        )  # fmt: skip
    return figure, axes


def scatter(axes: Axes, x: Floats, y: Floats, labels: Sequence[str]) -> None:
    many = len(x) > 2000
    axes.plot(
        x, y, ".", color=_COLOURS[0], markersize=2.5 if many else 4, alpha=0.5 if many else 0.6,
        markeredgewidth=0, rasterized=len(x) > 500,
    )  # fmt: skip
    axes.locator_params(nbins=5)
    axes.set_xlabel(figure_text(labels[0]), fontsize=9)
    axes.set_ylabel(figure_text(labels[1]), fontsize=9)


def score_panels(x: Floats, y: Floats, labels: Sequence[str]) -> Figure:
    figure, axes = panels(["Data", "Normal scores", "Squared normal scores"], (3.3, 3.2))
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
) -> Figure:
    """With ``texts`` each cell shows its own; without, only some rows and columns are named."""
    size = (0.55 * len(columns), 0.3 * len(rows)) if texts else (7.0, 7.0)
    margins = [0.075 * max(map(len, names)) for names in (rows, columns)]
    figure = Figure(
        figsize=(max(size[0], 2) + 1.6 + margins[0], max(size[1], 1.5) + 0.6 + 0.75 * margins[1]),
        layout="constrained",
    )
    axes = figure.add_subplot()
    low, high = limits or (float(np.nanmin(values)), float(np.nanmax(values)))
    image = axes.imshow(
        values, cmap="viridis", vmin=low, vmax=high, aspect="auto", interpolation="nearest"
    )
    for axis, names in ((axes.xaxis, columns), (axes.yaxis, rows)):
        places = range(0, len(names), 1 if texts else math.ceil(len(names) / 40))
        axis.set_ticks(places, [figure_text(names[place]) for place in places], fontsize=9)
    for tick in axes.get_xticklabels():
        tick.set(rotation=45, ha="right", rotation_mode="anchor")
    for (row, column), value in np.ndenumerate(values) if texts else ():
        if texts and np.isfinite(value):
            colour = "black" if value > 0.45 * low + 0.55 * high else "white"
            axes.text(
                column,
                row,
                texts[row][column],
                ha="center",
                va="center",
                color=colour,
                fontsize=8,
                in_layout=False,
            )
    figure.colorbar(image, label=figure_text(label), aspect=30)
    return figure
