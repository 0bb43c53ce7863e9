"""A file's rows as named columns of text, found below any title and above any footer."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from experiments.messages import UserError, unknown
from experiments.reading import layout
from experiments.reading.layout import folded
from experiments.reading.sources import FileOptions, open_source
from lancor.machinery.arrays import Ints

_HEAD_ROWS = 100


@dataclass
class TextTable:
    path: Path
    names: list[str]  # "" for R's row names
    columns: list[Sequence[str]]
    lines: Ints  # where each row stands in the file
    delimiter: str | None
    options: FileOptions
    notes: list[str]

    def find(self, name: str) -> int:
        for same in (str.strip, folded):
            found = [i for i, own in enumerate(self.names) if same(own) == same(name)]
            if len(found) > 1:
                places = " and ".join(str(i + 1) for i in found)
                raise UserError(
                    f"{self.path}: columns {places} are both named {name!r}; rename one"
                )
            if found:
                return found[0]
        named = [own for own in self.names if own]
        listed = ", ".join(named[:60]) + f" and {len(named) - 60:,} more" * (len(named) > 60)
        listed += ". If that is several, pass --delimiter" * (len(self.names) == 1)
        raise unknown("column", name, named, f"{self.path} has: {listed}")

    def cells(self, column: int, rows: Ints) -> list[str]:
        cells = self.columns[column]
        return [cells[row].strip() for row in rows.tolist()]

    def place(self, column: int, row: int) -> str:
        unit = "line" if self.delimiter else "row"
        return f"{self.path}, {unit} {self.lines[row]}, column {self.names[column]!r}"

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def read_table(
    path: Path, options: FileOptions, wanted: Sequence[str], words: Sequence[str] = ()
) -> TextTable:
    """``wanted`` columns help to find the header; they and ``words`` to find the encoding."""
    source = open_source(path, options, [*wanted, *words])
    filled: layout.Lines = []
    hollow = []
    for line, row in source.rows:
        if "".join(row).strip():
            filled.append((line, row))
        elif len(row) > 1:
            hollow.append(line)
    if not filled:
        raise UserError(f"{path} is empty")
    head = filled[: _HEAD_ROWS + (options.header_line or 0)]
    start = layout.header_index(path, head, wanted, options.header_line)
    header_line, header = filled[start]
    body = [(line, row) for line, row in filled[start + 1 :] if row != header]
    names = [" ".join(name.split()) for name in header]
    names[0] = names[0].removeprefix("# ")  # as NumPy writes it
    notes = source.notes + [f"Line {header_line} was taken as the header."] * (
        start > 0 and not wanted
    )
    notes += layout.drop_subheaders(body, names) + layout.drop_footer(body, len(names))
    if not body:
        raise UserError(f"{path} has no rows below its header on line {header_line}")
    if source.delimiter and layout.has_row_names(body, len(names), source.delimiter):
        names.insert(0, "")
        notes.append(
            "Each row has one field more than the header; the first was taken as its name."
        )
    if empty := sum(body[0][0] < line < body[-1][0] for line in hollow):
        notes.append(f"{empty:,} rows among the data have no values, and were skipped.")
    notes += layout.summary_rows(body) + _square(path, body, names, bool(source.delimiter))
    lines, rows = zip(*body, strict=True)
    columns: list[Sequence[str]] = list(zip(*rows, strict=True))
    return TextTable(path, names, columns, np.array(lines), source.delimiter, options, notes)


def _square(
    path: Path, body: list[tuple[int, list[str]]], names: list[str], is_text: bool
) -> list[str]:
    """Bring every row to the header's length."""
    short, width = [], len(names)
    named = max((i + 1 for i, name in enumerate(names) if name), default=0)
    for line, row in body:
        if len(row) != width:
            if is_text and "".join(row[width:]).strip():
                raise UserError(
                    f"{path}, line {line}: {len(row)} fields, but the header has {width}; is there "
                    "a delimiter inside a value that is not quoted?"
                )
            short += [line] * (is_text and len(row) < named)
            row[:] = row[:width] + [""] * (width - len(row))
    if not short:
        return []
    return [
        f"{len(short):,} lines have fewer fields than the header, the first being line {short[0]}; "
        "their last columns were taken to be missing."
    ]
