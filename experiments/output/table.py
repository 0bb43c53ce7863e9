"""A table ready to print, and its CSV, LaTeX and terminal forms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from experiments.output.text import csv_text, latex

FLAGS = {
    "†": "some replications failed, and count against the method (see failures.csv)",
    "‡": "the test rejects too often under independence here",
    "*": "fewer replications than planned",
}
_ROWS_PER_FLOAT = 40


@dataclass(frozen=True)
class Value:
    text: str
    mark: str | None = None  # "best" or "near"
    flags: str = ""
    detail: str = ""  # shown in the report on hovering


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    symbol: str | None = None


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    corner: str
    columns: Sequence[Column]
    rows: list[tuple[str, list[Value]]] = field(default_factory=list)

    @property
    def full_caption(self) -> str:
        """With a legend for the marks and flags that occur."""
        values = [value for _, row in self.rows for value in row]
        notes = [
            f"{flag}: {text}."
            for flag, text in FLAGS.items()
            if any(flag in v.flags for v in values)
        ]
        if any(value.mark for value in values):
            notes.insert(
                0, "Bold: the best in its row. Underlined: within two standard errors of it."
            )
        return " ".join([self.caption, *notes])

    def to_csv(self) -> str:
        """Flags go into a last column, so that the numbers stay numbers."""
        names = [self.corner, *(column.name for column in self.columns)]
        frame = pd.DataFrame(
            [[label, *(v.text for v in row)] for label, row in self.rows], columns=names
        )
        notes = [
            "; ".join(
                f"{column.name}: {FLAGS[flag]}"
                for column, value in zip(self.columns, row, strict=True)
                for flag in value.flags
            )
            for _, row in self.rows
        ]
        if any(notes):
            frame.insert(len(names), "flags", notes, allow_duplicates=True)
        return csv_text(frame)

    def to_text(self) -> str:
        grid = [[self.corner, *(column.name for column in self.columns)]]
        grid += [[label, *((v.text or "-") + v.flags for v in row)] for label, row in self.rows]
        first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
        lines = [
            "  ".join([label.ljust(first), *map(str.rjust, cells, widths)])
            for label, *cells in grid
        ]
        flags = [
            f"{flag}: {text}." for flag, text in FLAGS.items() if f"{flag}: " in self.full_caption
        ]
        return "\n".join([self.caption, *lines, *flags])

    def to_latex(self) -> str:
        """One float for each page of rows. Needs amsmath, booktabs and graphicx."""
        heads = [f"${own.symbol}$" if own.symbol else latex(own.title) for own in self.columns]
        floats = []
        for first in range(0, max(1, len(self.rows)), _ROWS_PER_FLOAT):
            rows = self.rows[first : first + _ROWS_PER_FLOAT]
            body = [
                " & ".join([latex(label), *map(_latex_value, row)]) + r" \\" for label, row in rows
            ]
            caption = latex(self.full_caption) + " (continued)" * bool(first)
            label = f"\\label{{tab:{self.name}}}" if not first else ""
            floats += [
                r"\begin{table}[htbp]",
                r"\centering\setlength{\tabcolsep}{4pt}",
                rf"\caption{{{caption}}}{label}\smallskip",
                r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                rf"\begin{{tabular}}{{l{'r' * len(heads)}}}",
                r"\toprule",
                " & ".join([latex(self.corner), *heads]) + r" \\",
                r"\midrule",
                *body,
                r"\bottomrule",
                r"\end{tabular}}",
                r"\end{table}",
            ]
        return "\n".join(floats) + "\n"


def _latex_value(value: Value) -> str:
    is_negative = value.text[:1] == "-" and value.text[1:2].isdigit()
    text = f"$-${latex(value.text[1:])}" if is_negative else latex(value.text) or "--"
    if value.mark:
        text = f"\\{'textbf' if value.mark == 'best' else 'underline'}{{{text}}}"
    return text + (rf"\textsuperscript{{{latex(value.flags)}}}" if value.flags else "")


def latex_document(tables: Sequence[Table]) -> str:
    """All the tables in one file that compiles on its own."""
    preamble = [
        r"\documentclass[a4paper]{article}",
        r"\usepackage{amsmath,booktabs,graphicx}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\begin{document}",
    ]
    # LaTeX can hold back only so many floats.
    body = [table.to_latex() + r"\clearpage" * (i % 8 == 7) for i, table in enumerate(tables)]
    return "\n".join([*preamble, *body, r"\end{document}", ""])


def number(value: float | None, digits: int) -> str:
    return "" if value is None or pd.isna(value) or math.isnan(value) else f"{value:z.{digits}f}"
