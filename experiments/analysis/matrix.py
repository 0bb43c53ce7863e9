"""The Lancaster correlation of all pairs of a file's columns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

import lancor
from experiments.analysis.pair import ALL_ROWS, in_seeded_order, progress_bar, pvalue_text
from experiments.messages import UserError
from experiments.output.table import Column, Line, Table, Value, number
from experiments.reading.selection import Selected
from lancor.machinery.arrays import Kind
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
                f"Only {len(frame)} rows{place} are complete; --columns chooses fewer columns."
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
            with progress_bar("matrix", count) as bar:
                pairs = lancor.pairwise_tests(
                    frame, kind=kind, n_resamples=count, rng=seed, progress=lambda _: bar.update()
                )
            pairs = pairs.assign(method=f"lancaster_{kind}", dropped=group.dropped)
            matrices.append(
                Matrix(group.label, lancor.correlation_matrix(frame, kind=kind), pairs, count)
            )
    if not matrices:
        raise UserError("no two columns vary over enough rows. " + " ".join(selected.notes))
    return matrices


def all_pairs(matrices: list[Matrix]) -> pd.DataFrame:
    if not any(matrix.label for matrix in matrices):
        return matrices[0].pairs
    frames = [matrix.pairs.assign(group=matrix.label or ALL_ROWS) for matrix in matrices]
    return pd.concat(frames, ignore_index=True)[["group", *matrices[0].pairs]]


def tables(matrices: list[Matrix], kind: Kind, seed: int) -> Iterator[Table]:
    for index, matrix in enumerate(matrices):
        suffix = f"_{index + 1}" if len(matrices) > 1 else ""
        first, names = matrix.pairs.iloc[0], list(matrix.estimates)
        setting = (
            f"{f'group {matrix.label}; ' * bool(matrix.label)}n = {first['n']:,}, "
            f"{first['dropped']:,} dropped"
        )
        if len(names) <= SHOWN_COLUMNS:
            rows = [
                Line(name, [Value(number(value, 3)) for value in matrix.estimates[name]])
                for name in names
            ]
            caption = f"Lancaster correlations, {kind} kind; {setting}."
            yield Table(
                f"matrix{suffix}", caption, "", [Column(name, name) for name in names], rows
            )
        strongest = matrix.pairs.nlargest(_SHOWN_PAIRS, "estimate")
        heads = ["estimate", "of values", "of squares", "p-value", "adjusted"]
        rows = [
            Line(
                f"{row.x}, {row.y}",
                [Value(number(own, 4)) for own in (row.estimate, row.component_1, row.component_2)]
                + [Value(pvalue_text(own)) for own in (row.pvalue, row.pvalue_adjusted)],
            )
            for row in strongest.itertuples()
        ]
        found = int(np.sum(matrix.pairs["pvalue_adjusted"] <= 0.05))
        caption = (
            f"The {len(strongest)} strongest of {len(matrix.pairs):,} pairs; {found:,} have an "
            f"adjusted p-value (max-T) of at most 0.05; {setting}; {matrix.permutations:,} "
            f"permutations, seed {seed}."
        )
        yield Table(f"pairs{suffix}", caption, "pair", [Column(head, head) for head in heads], rows)
