"""Every measure, test and interval for one pair of variables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

import lancor
from competitors import Measure
from competitors.lancaster import Lancaster
from experiments.messages import UserError, one_line
from experiments.output.table import Column, Line, Table, Value, number
from experiments.reading.selection import Group, Selected
from lancor.machinery.arrays import Floats
from lancor.machinery.validation import check_stack

COLUMNS = [
    "method",
    "n",
    "estimate",
    "pvalue",
    "component_1",
    "component_2",
    "low",
    "high",
    "dropped",
    "note",
]
ALL_ROWS = "(all)"
_MAX_BOOTSTRAP_POINTS = 2_000_000


@dataclass(frozen=True)
class Settings:
    permutations: int
    confidence_level: float
    seed: int


@dataclass(frozen=True)
class NamedMeasure:
    name: str
    title: str
    measure: Measure


def progress_bar(text: str, total: int) -> "tqdm[Any]":
    return tqdm(desc=text, total=total, delay=1.5, leave=False, unit=" permutations")


def in_seeded_order(values: Floats, seed: int) -> Floats:
    """Results must not depend on the order of rows, and sorted rows would bias ACE's ties."""
    ordered = values[:, np.lexsort(values)]
    return np.ascontiguousarray(
        ordered[:, np.random.default_rng(seed).permutation(values.shape[1])]
    )


def problem(group: Group, names: Sequence[str]) -> str | None:
    """Why nothing can be computed for this group, if so."""
    try:
        for name, values in zip(names, group.values, strict=True):
            check_stack(f"column {name!r}", values)
    except ValueError as error:
        return str(error) + f" ({group.dropped:,} dropped for missing values)" * bool(group.dropped)
    return None


def analyse(
    selected: Selected, measures: Sequence[NamedMeasure], settings: Settings
) -> pd.DataFrame:
    """One row for each group and measure. What cannot be computed gets a note; the rest goes on."""
    problems = [problem(group, selected.names) for group in selected.groups]
    if all(problems):
        raise UserError(" ".join([f"{problems[0]}.", *selected.notes]))
    rows = []
    for group, cause in zip(selected.groups, problems, strict=True):
        x, y = in_seeded_order(group.values, settings.seed)
        intervals: dict[Any, dict[str, Any]] = {}
        for named in measures:
            row = {
                "group": group.label or ALL_ROWS,
                "method": named.name,
                "n": len(x),
                "dropped": group.dropped,
            }
            rows.append(
                row | ({"note": cause} if cause else _results(named, x, y, settings, intervals))
            )
    grouped = any(group.label for group in selected.groups)
    return pd.DataFrame(rows).reindex(columns=["group"] * grouped + COLUMNS)


def _results(
    named: NamedMeasure,
    x: Floats,
    y: Floats,
    settings: Settings,
    intervals: dict[Any, dict[str, Any]],
) -> dict[str, Any]:
    measure, row = named.measure, dict[str, Any]()
    try:
        if reason := _too_large(measure, len(x), testing=False):
            return {"note": reason}
        row["estimate"] = measure.estimate(x, y, rng=settings.seed)
        if isinstance(measure, Lancaster):
            key = measure.kind, measure.scores
            intervals[key] = intervals.get(key) or _interval(measure, x, y, settings)
            row |= intervals[key]
        if reason := _too_large(measure, len(x), testing=True):
            return row | {"note": reason}
        with progress_bar(named.name, settings.permutations) as bar:
            test = measure.test(
                x, y, n_resamples=settings.permutations, rng=settings.seed,
                progress=lambda done: bar.update(done - bar.n),
            )  # fmt: skip
        return row | {"pvalue": test.pvalue}
    except Exception as error:  # a user's function must not cost the other results
        return row | {"note": f"failed: {one_line(error)}"}


def _too_large(measure: Measure, n: int, testing: bool) -> str | None:
    try:
        measure.check_size(n, testing)
    except ValueError as error:
        return f"skipped: {error}"
    return None


def _interval(measure: Lancaster, x: Floats, y: Floats, settings: Settings) -> dict[str, Any]:
    options: dict[str, Any] = {"kind": measure.kind, "scores": measure.scores}
    first, second = lancor.correlation(x, y, **options).components
    components = {"component_1": first, "component_2": second}
    if measure.kind == "rank" and len(x) > _MAX_BOOTSTRAP_POINTS:
        return components | {
            "note": f"skipped: the interval is limited to n ≤ {_MAX_BOOTSTRAP_POINTS:,}"
        }
    interval = lancor.confidence_interval(
        x, y, confidence_level=settings.confidence_level, rng=settings.seed, **options
    )
    return components | {"low": interval.low, "high": interval.high}


def pvalue_text(pvalue: float) -> str:
    if pvalue == 0:
        return "<1e-300"
    return f"{pvalue:.1e}" if pvalue < 1e-4 else number(pvalue, 4)


def tables(
    frame: pd.DataFrame, titles: dict[str, str], labels: Sequence[str], settings: Settings
) -> Iterator[Table]:
    percent = f"{100 * settings.confidence_level:g}%"
    heads = ["estimate", "p-value", "of values", "of squares", f"{percent} interval"]
    groups = frame.groupby("group", sort=False) if "group" in frame else [(None, frame)]
    for index, (label, rows) in enumerate(groups):
        body = [
            Line(
                titles[row.method],
                [
                    Value(number(row.estimate, 4)),
                    Value(pvalue_text(row.pvalue)),
                    Value(number(row.component_1, 4)),
                    Value(number(row.component_2, 4)),
                    Value("" if math.isnan(row.low) else f"[{row.low:.4f}, {row.high:.4f}]"),
                ],
            )
            for row in rows.itertuples()
        ]
        caption = (
            f"{f'Group {label}. ' * bool(label)}x = {labels[0]}, y = {labels[1]}; n = "
            f"{rows['n'].iloc[0]:,}, {rows['dropped'].iloc[0]:,} dropped; "
            f"{settings.permutations:,} permutations, seed {settings.seed}."
        )
        name = f"analysis_{index + 1}" if label else "analysis"
        yield Table(name, caption, "measure", [Column(head, head) for head in heads], body)
