"""A file's rows as named columns of text, found below any title and above any footer."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from experiments.messages import UserError, unknown
from experiments.reading.sources import FileOptions, open_source
from lancor.arrays import Ints

_HEAD_ROWS = 100
_NUMBER = re.compile(r"[-+−(]?[$€£¥]?\s?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?[%€)]?")
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average)\b.{0,20}", re.IGNORECASE)


def folded(text: str) -> str:
    """Names match whatever their case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").casefold().split())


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
    filled = ((line, row) for line, row in source.rows if "".join(row).strip())
    head = list(itertools.islice(filled, _HEAD_ROWS + (options.header_line or 0)))
    if not head:
        raise UserError(f"{path} is empty")
    start = _header_index(path, head, wanted, options.header_line)
    header = head[start][1]
    body = [
        (line, row) for line, row in itertools.chain(head[start + 1 :], filled) if row != header
    ]
    names = [" ".join(name.split()) for name in header]
    names[0] = names[0].removeprefix("# ")  # as NumPy writes it
    notes = source.notes + _drop_footer(body, len(names))
    if not body:
        raise UserError(f"{path} has no rows below its header on line {head[start][0]}")
    if source.delimiter and _has_row_names(body, len(names)):
        names.insert(0, "")
    notes += _square(path, body, names, is_text=bool(source.delimiter))
    lines, rows = zip(*body, strict=True)
    columns: list[Sequence[str]] = list(zip(*rows, strict=True))
    return TextTable(path, names, columns, np.array(lines), source.delimiter, options, notes)


def _width(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _numbers(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell.strip())) for cell in row)


def _header_index(
    path: Path, head: list[tuple[int, list[str]]], wanted: Sequence[str], line: int | None
) -> int:
    lines, rows = zip(*head, strict=True)
    if line is not None:
        if line not in lines:
            raise UserError(f"{path}: line {line} is empty or missing, so it cannot be the header")
        return lines.index(line)
    names = set(map(folded, wanted))
    usual = int(np.median([_width(row) for row in rows]))
    for index, row in enumerate(rows):
        if names and names <= set(map(folded, row)) and 2 * _width(row) >= usual:
            return index
    full = [index for index, row in enumerate(rows) if _width(row) >= max(usual - 1, min(usual, 2))]
    for index, following in itertools.pairwise(full):
        if not _numbers(rows[index]) and _numbers(rows[following]) and index < 30:
            # A first row of data whose numbers are all missing is no header.
            if (
                not {"", "NA", "NaN"} & {cell.strip() for cell in rows[index][1:usual]}
                or index == full[0]
            ):
                return index
            return full[full.index(index) - 1]
    first = [cell.strip() for cell in rows[full[0]] if cell.strip()]
    is_numbered = len(first) > 1 and first in (
        [str(i + k) for i in range(len(first))] for k in (0, 1)
    )
    if _numbers(first) == len(first) and not is_numbered:
        raise UserError(
            f"{path}: line {lines[full[0]]} holds only numbers, so there seems to be no header; "
            f"add one, or pass --header-line {lines[full[0]]}"
        )
    return full[0]


def _drop_footer(body: list[tuple[int, list[str]]], width: int) -> list[str]:
    notes = []
    while body:
        line, row = body[-1]
        first = next(cell.strip() for cell in row if cell.strip())
        column = [cell.strip() for cell in row].index(first)
        above = [own[column].strip() for _, own in body[-50:-1] if len(own) > column]
        is_total = _TOTAL.fullmatch(first) and first not in above
        is_remark = (
            width > 1
            and _width(row) == 1
            and (" " in first or first == "```")
            and not first[0].isdigit()
        )
        if not (is_total or (is_remark and first not in above)):
            break
        notes.append(f"Line {line} was left out as a footer: {first[:60]!r}.")
        body.pop()
    return notes[::-1]


def _has_row_names(body: list[tuple[int, list[str]]], width: int) -> bool:
    """R's write.table gives them no heading. A delimiter that ends each line is no name."""
    rows = [row for _, row in body[:_HEAD_ROWS]]
    one_more = all(len(row) == width + 1 for row in rows) and any(row[-1].strip() for row in rows)
    return one_more and len({row[0] for row in rows}) == len(rows)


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
