"""A table ready to print, and its CSV and terminal forms."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import pandas as pd

from experiments.output.text import csv_text

FLAGS = {
    "†": "some replications failed, and count against the method (see failures.csv)",
    "‡": "the test rejects too often under independence here",
    "*": "fewer replications than planned",
}


@dataclass(frozen=True)
class Value:
    text: str
    mark: str | None = None  # "best" or "near"
    flags: str = ""
    detail: str = ""  # shown in the report on hovering
    error: str = ""  # its standard error


@dataclass(frozen=True)
class Column:
    name: str  # in CSV
    title: str
    symbol: str | None = None  # in LaTeX
    spanner: str = ""  # over it and its neighbours that have the same


@dataclass(frozen=True)
class Line:
    label: str
    values: list[Value]
    short: str = ""  # in place of the label, under the group's heading
    group: str = ""
    symbol: str | None = None


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    corner: str
    columns: Sequence[Column]
    lines: list[Line] = field(default_factory=list)
    is_headline: bool = False  # part of the answer, with which a report opens
    in_terminal: bool = True
    errors_in_csv: bool = False  # as a row of their own
    named: Line | None = None  # a method that the caption names

    @property
    def full_caption(self) -> str:
        """With a legend for the marks and flags that occur."""
        values = [value for line in self.lines for value in line.values]
        notes = ["Standard errors are in brackets."] * any(value.error for value in values)
        if any(value.mark for value in values):
            notes.append("Bold: the best in its row. Underlined: within two standard errors of it.")
        return " ".join([self.caption, *notes, *self._flag_notes()])

    def groups(self) -> Iterator[tuple[str, list[Line]]]:
        return (
            (name, list(own)) for name, own in itertools.groupby(self.lines, lambda own: own.group)
        )

    def spanners(self) -> list[tuple[str, int]]:
        runs = itertools.groupby(self.columns, lambda column: column.spanner)
        return [(text, len(list(own))) for text, own in runs] if self.columns[0].spanner else []

    def to_csv(self) -> str:
        """Flags go into a last column, so that the numbers stay numbers."""
        names, rows, notes = [self.corner, *(column.name for column in self.columns)], [], []
        for line in self.lines:
            pairs = zip(self.columns, line.values, strict=True)
            rows.append([line.label, *(value.text for value in line.values)])
            notes.append(
                "; ".join(
                    f"{own.name}: {FLAGS[flag]}" for own, value in pairs for flag in value.flags
                )
            )
            if self.errors_in_csv:
                rows.append(["(standard error)", *(value.error for value in line.values)])
                notes.append("")
        frame = pd.DataFrame(rows, columns=names)
        if any(notes):
            frame.insert(len(names), "flags", notes, allow_duplicates=True)
        return csv_text(frame)

    def to_text(self) -> str:
        grid = [[self.corner, *(f"{own.spanner} {own.title}".strip() for own in self.columns)]]
        for group, lines in self.groups():
            grid += [[group, *[""] * len(self.columns)]] * bool(group)
            grid += [
                [
                    f"  {line.short}" if group else line.label,
                    *((v.text or "-") + v.flags for v in line.values),
                ]
                for line in lines
            ]
        first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
        rows = [
            "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
            for label, *cells in grid
        ]
        return "\n".join([self.caption, *rows, *self._flag_notes()])

    def _flag_notes(self) -> list[str]:
        used = "".join(value.flags for line in self.lines for value in line.values)
        return [f"{flag}: {text}." for flag, text in FLAGS.items() if flag in used]


def number(value: float | None, digits: int) -> str:
    return "" if value is None or pd.isna(value) or math.isnan(value) else f"{value:z.{digits}f}"
