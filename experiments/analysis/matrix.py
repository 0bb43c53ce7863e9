"""The Lancaster correlation of all pairs of a file's columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

import lancor
from experiments.analysis.pair import ALL_ROWS, in_seeded_order, pvalue_text
from experiments.messages import UserError
from experiments.output.table import Column, Line, Table, Value, number
from experiments.reading.selection import Selected
from lancor.machinery.arrays import Kind
from lancor.machinery.progress import showing
from lancor.machinery.validation import MIN_POINTS

MAX_COLUMNS = 5_000
SHOWN_COLUMNS = 15
_SHOWN_PAIRS = 20


@dataclass(frozen=True)
class Matrix:
    label: str | None
    estimates: pd.DataFrame
    pairs: pd.DataFrame
    permutations: int
    missed: pd.DataFrame  # the pairs that the squares find and Spearman's ρ does not


def analyse(selected: Selected, kind: Kind, permutations: int | None, seed: int) -> list[Matrix]:
    """Columns that are constant, and groups that are too small, are left out with a note."""
    if len(selected.names) > MAX_COLUMNS:
        raise UserError(
            f"a matrix is limited to {MAX_COLUMNS:,} columns; choose some with --columns"
        )
    if len(set(selected.names)) < max(2, len(selected.names)):
        raise UserError("--columns needs at least two columns, each named once")
    matrices = []
    for group in selected.groups:
        place = f" in group {group.label}" if group.label else ""
        frame = pd.DataFrame(in_seeded_order(group.values, seed).T, columns=selected.names)
        if len(frame) < MIN_POINTS:
            selected.notes.append(
                f"Only {len(frame)} rows{place} are complete; --columns chooses fewer columns, "
                "and --pairwise uses each pair's own rows."
            )
            continue
        varies = (frame.min() < frame.max()).to_numpy()
        if not varies.all():
            selected.notes.append(
                f"Left out, as constant{place}: {', '.join(frame.columns[~varies])}."
            )
        if varies.sum() >= 2:
            frame = frame.loc[:, varies]
            count = permutations or (999 if frame.shape[1] <= 200 else 199)
            options: dict[str, Any] = {"kind": kind, "nan_policy": "pairwise"}
            with showing("Permuting", count) as progress:
                pairs = lancor.pairwise_tests(
                    frame, n_resamples=count, rng=seed, progress=progress, **options
                )
                estimates = lancor.correlation_matrix(frame, **options)
            pairs = pairs.assign(
                method=f"lancaster_{kind}", dropped=group.dropped + len(frame) - pairs["n"]
            )
            if empty := int(pairs["estimate"].isna().sum()):
                selected.notes.append(
                    f"{empty:,} pairs{place} have too few complete rows, or are constant on them."
                )
            matrices.append(
                Matrix(group.label, estimates, pairs, count, _missed_by_spearman(frame, pairs))
            )
    if not matrices:
        raise UserError("no two columns vary over enough rows. " + " ".join(selected.notes))
    return matrices


def _missed_by_spearman(frame: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """Spearman's test gets the same allowance for the number of pairs, by Bonferroni."""
    found = pairs[
        (pairs["pvalue_adjusted"] <= 0.05)
        & (pairs["component_2"].abs() > pairs["component_1"].abs())
    ]
    rho = frame[list(dict.fromkeys([*found["x"], *found["y"]]))].corr("spearman")
    found = found.assign(
        spearman=np.array(
            [rho.at[x, y] for x, y in zip(found["x"], found["y"], strict=True)], float
        )
    )
    pvalues = 2 * ndtr(-found["spearman"].abs() * np.sqrt(found["n"] - 1))
    return found[pvalues * pairs["estimate"].count() > 0.05]


def all_pairs(matrices: list[Matrix]) -> pd.DataFrame:
    if not any(matrix.label for matrix in matrices):
        return matrices[0].pairs
    frames = [matrix.pairs.assign(group=matrix.label or ALL_ROWS) for matrix in matrices]
    return pd.concat(frames, ignore_index=True)[["group", *matrices[0].pairs]]


def tables(matrices: list[Matrix], kind: Kind, seed: int) -> Iterator[Table]:
    for index, matrix in enumerate(matrices):
        suffix = f"_{index + 1}" if len(matrices) > 1 else ""
        names, (fewest, most) = list(matrix.estimates), matrix.pairs["n"].agg(["min", "max"])
        rows_used = f"n = {most:,}, {matrix.pairs['dropped'].iloc[0]:,} dropped"
        rows_used = (
            rows_used
            if fewest == most
            else f"each pair on its own complete rows, from {fewest:,} to {most:,}"
        )
        setting = f"group {matrix.label}; " * bool(matrix.label) + rows_used
        if len(names) <= SHOWN_COLUMNS:
            rows = [
                Line(name, [Value(number(value, 3)) for value in matrix.estimates[name]])
                for name in names
            ]
            caption = f"Lancaster correlations, {kind} kind; {setting}."
            yield Table(
                f"matrix{suffix}", caption, "", [Column(name, name) for name in names], rows
            )
        strongest = matrix.pairs.dropna(subset="estimate").nlargest(_SHOWN_PAIRS, "estimate")
        found = int(np.sum(matrix.pairs["pvalue_adjusted"] <= 0.05))
        caption = (
            f"The {len(strongest)} strongest of {len(matrix.pairs):,} pairs; {found:,} have an "
            f"adjusted p-value (max-T) of at most 0.05; {setting}; {matrix.permutations:,} "
            f"permutations, seed {seed}."
        )
        yield _pair_table(f"pairs{suffix}", caption, strongest, ["n"] * (fewest < most))
        if len(matrix.missed):
            caption = (
                f"{len(matrix.missed):,} pairs that the squares find and Spearman's ρ misses, at "
                "an adjusted level of 0.05."
            )
            strongest = matrix.missed.nlargest(_SHOWN_PAIRS, "estimate")
            yield _pair_table(
                f"pairs_of_squares{suffix}",
                caption,
                strongest,
                ["spearman", *["n"] * (fewest < most)],
            )


def _pair_table(name: str, caption: str, pairs: pd.DataFrame, more: list[str]) -> Table:
    heads = ["estimate", "of values", "of squares", "p-value", "adjusted", *more]
    lines = [
        Line(
            f"{row['x']}, {row['y']}",
            [Value(number(row[own], 4)) for own in ("estimate", "component_1", "component_2")]
            + [Value(pvalue_text(row[own])) for own in ("pvalue", "pvalue_adjusted")]
            + [Value(number(row[own], 0 if own == "n" else 4)) for own in more],
        )
        for row in pairs.to_dict("records")
    ]
    return Table(name, caption, "pair", [Column(head, head) for head in heads], lines)
