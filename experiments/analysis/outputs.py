"""An analysis as text, CSV or JSON, and as a folder with LaTeX, figures and a report."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.analysis.matrix import SHOWN_COLUMNS, Matrix
from experiments.messages import UserError, tell
from experiments.output.figures import Picture, heat_map, score_panels
from experiments.output.table import Table, number
from experiments.output.text import csv_text
from experiments.reading.selection import Selected
from experiments.store.chunks import write_atomically

_RECORD = "analysis.json"
_FILES = ("results.csv", "report.html", "tables.tex", "tables", "figures")


@dataclass(frozen=True)
class Analysis:
    settings: dict[str, Any]
    results: pd.DataFrame
    tables: list[Table]
    notes: list[str]
    methods: str
    pictures: Callable[[], Iterator[Picture]]  # drawn only for a folder

    def to_json(self) -> str:
        records = self.results.astype(object).where(self.results.notna(), None).to_dict("records")
        content = {**self.settings, "notes": self.notes, "results": records}
        return json.dumps(content, indent=1 if len(records) < 10_000 else None) + "\n"

    def show(self, form: str) -> None:
        if form == "json":
            print(self.to_json(), end="")
        elif form == "csv":
            print(csv_text(self.results), end="")
            for note in self.notes:
                tell(f"Note: {note}")
        else:
            notes = "\n".join(f"Note: {note}" for note in self.notes)
            print("\n\n".join([*(table.to_text() for table in self.tables), notes]).strip())

    def write(self, folder: Path) -> None:
        from experiments.output.report import Section, write_report

        pictures = list(self.pictures())
        # The files of an earlier analysis must not pass for this one's.
        for pattern in (
            "tables/analysis*",
            "tables/matrix*",
            "tables/pairs*",
            "figures/scores*",
            "figures/heatmap*",
        ):
            for stale in folder.glob(pattern):
                stale.unlink()
        write_atomically(
            folder / _RECORD, json.dumps({**self.settings, "notes": self.notes}, indent=1) + "\n"
        )
        write_atomically(folder / "results.csv", csv_text(self.results))
        sections = [
            Section("Results", tables=self.tables),
            Section("Figures", pictures=pictures),
            Section("Methods", [self.methods]),
        ]
        write_report(
            folder,
            f"Dependence in {Path(self.settings['file']).name}",
            self.notes,
            sections,
            self.tables,
        )
        tell(f"Results are in {folder}; start with {folder / 'report.html'}")


def check_output_folder(folder: Path, data_file: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise UserError(f"--output-dir {folder} is a file")
    taken = [name for name in _FILES if (folder / name).exists()]
    is_input = any(data_file.resolve().is_relative_to((folder / name).resolve()) for name in taken)
    if is_input or (taken and not (folder / _RECORD).exists()):
        raise UserError(
            f"the analysis would overwrite {folder / taken[0]}; choose another --output-dir"
        )


def score_pictures(selected: Selected, labels: list[str]) -> Iterator[Picture]:
    for index, group in enumerate(selected.groups):
        if group.values.shape[1] >= 2:
            name = f"scores_{index + 1}" if any(own.label for own in selected.groups) else "scores"
            caption = (
                f"{f'Group {group.label}. ' * bool(group.label)}The data, their normal scores, "
                "and the squares of those."
                + " Of a vector, the first column is shown."
                * (len(selected.names) > 2)
            )
            yield Picture(
                name,
                caption,
                partial(score_panels, group.values[0], group.values[selected.x_columns], labels),
            )


def matrix_pictures(matrices: list[Matrix]) -> Iterator[Picture]:
    for index, matrix in enumerate(matrices):
        names, values = list(matrix.estimates), matrix.estimates.to_numpy()
        caption, texts = (
            f"{f'Group {matrix.label}. ' * bool(matrix.label)}Lancaster correlations.",
            None,
        )
        if len(names) <= SHOWN_COLUMNS:
            found = matrix.pairs[matrix.pairs["pvalue_adjusted"] <= 0.05]
            starred = set(map(frozenset, zip(found["x"], found["y"], strict=True)))
            texts = [
                [
                    number(values[i, j], 2) + "*" * (frozenset((x, y)) in starred)
                    for j, y in enumerate(names)
                ]
                for i, x in enumerate(names)
            ]
            caption += " *: adjusted p ≤ 0.05."
        draw = partial(heat_map, values, names, names, "Lancaster correlation", (0, 1), texts)
        yield Picture(f"heatmap_{index + 1}" if len(matrices) > 1 else "heatmap", caption, draw)
