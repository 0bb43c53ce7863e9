"""Telling the header and the data from titles, units, totals and remarks."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from experiments.messages import UserError

Lines: TypeAlias = list[tuple[int, list[str]]]

MISSING_LABELS = frozenset(["", "na", "n/a", "nan", "null", "#n/a", "#na", "<na>", "nat"])
MISSING = MISSING_LABELS | {"none", ".", "-", "–", "—", "?"}  # these may be real labels

_NUMBER = re.compile(r"[-+−(]?[$€£¥]?\s?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?[%€)]?")
_UNIT = re.compile(r"[(\[].*[)\]]|[^\w\s]+|EUR|USD|kg|cm|mm|years?")
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt)\b.{0,20}", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(.* )?(sub)?totals?|sum|summe|gesamt|mean|average|mittelwert|median|sd|std|min|max|count|all",
    re.IGNORECASE,
)


def folded(text: str) -> str:
    """Names match whatever their case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").casefold().split())


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _numbers(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in _filled(row))


def _counts_up(cells: list[str]) -> bool:
    """Columns may be named 0, 1, 2 or by years."""
    if len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
        return False
    first = int(cells[0])
    return (first <= 1 or 1800 < first < 2200) and all(
        int(c) == first + i for i, c in enumerate(cells)
    )


def _could_name_columns(row: list[str]) -> bool:
    cells = _filled(row)
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
    has_holes = any(cell.casefold() in MISSING for cell in cells)
    is_one_word_repeated = len(cells) > 2 and len(set(cells[1:])) == 1
    return 2 * units < len(cells) and not (has_holes or is_one_word_repeated)


def header_index(path: Path, head: Lines, wanted: Sequence[str], line: int | None) -> int:
    lines, rows = zip(*head, strict=True)
    if line is not None:
        if line not in lines:
            raise UserError(f"{path}: line {line} is empty or missing, so it cannot be the header")
        return lines.index(line)
    names, usual = set(map(folded, wanted)), int(np.median([len(_filled(row)) for row in rows]))
    for index, row in enumerate(rows):
        if names and names <= set(map(folded, row)) and 2 * len(_filled(row)) >= usual:
            return index
    full = [i for i, row in enumerate(rows) if len(_filled(row)) >= max(usual - 1, min(usual, 2))]
    words = [i for i in full if not _numbers(rows[i])]
    # A title may hold a number too, but then the header still follows it.
    data = next(
        (i for i in full if _numbers(rows[i]) and (i > min(words, default=-1) or min(words) > 30)),
        None,
    )
    if data is None:
        return full[0]
    cells = _filled(rows[data])
    above = [i for i in words if i < data]
    widest = max((len(_filled(rows[i])) for i in above), default=0)
    if _counts_up(cells[not _numbers(cells[:1]) :]) and widest < len(cells) - (cells[0] == "1"):
        return data
    if above:
        named = [
            i for i in above if _could_name_columns(rows[i]) and len(_filled(rows[i])) == widest
        ]
        return named[-1] if named else above[0]
    if _numbers(cells) == len(cells) or any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells):
        raise UserError(
            f"{path}: line {lines[data]} holds numbers, so there seems to be no header; "
            f"add one, or pass --header-line {lines[data]}"
        )
    return data


def drop_subheaders(body: Lines, names: list[str]) -> list[str]:
    """Rows of units or tickers, and pandas' row that only names the index."""
    start = next((i for i, (_, row) in enumerate(body[:4]) if _numbers(row)), 0)
    numeric = [i for i, cell in enumerate(body[start][1]) if _numbers([cell])] if start else []
    notes: list[str] = []
    for line, row in body[:start]:
        worded = [i for i in numeric if i < len(row) and row[i].strip().casefold() not in MISSING]
        if notes and _filled(row) == [row[0].strip()] and row[0].strip().isalpha():
            names[0] = row[0].strip()
        elif len(worded) < 2:
            break
        notes.append(f"Line {line} was left out as part of the header: {_filled(row)[0][:60]!r}.")
    del body[: len(notes)]
    return notes


def drop_footer(body: Lines, width: int) -> list[str]:
    notes = []
    while body:
        line, row = body[-1]
        first = _filled(row)[0]
        column = [cell.strip() for cell in row].index(first)
        above = [own[column].strip() for _, own in body[-50:-1] if len(own) > column]
        is_text = (" " in first or first == "```") and not first[0].isdigit()
        is_remark = width > 1 and len(_filled(row)) == 1 and is_text
        if first in above or not (_TOTAL.fullmatch(first) or is_remark):
            break
        notes.append(f"Line {line} was left out as a footer: {first[:60]!r}.")
        body.pop()
    return notes[::-1]


def summary_rows(body: Lines) -> list[str]:
    """They may be data, as a Max or an SD may be, so they are only pointed out."""
    labels = {label for label in {row[0] for _, row in body} if _SUMMARY.fullmatch(label.strip())}
    found = [(line, row[0].strip()) for line, row in body if row[0] in labels] if labels else []
    if not found or len(found) > max(2, len(body) / 5):
        return []
    listed = ", ".join(f"{line} ({label!r})" for line, label in found[:5])
    return [
        f"These lines look like summaries, but were kept as data: {listed}; --where can exclude "
        "them."
    ]


def has_row_names(body: Lines, width: int, delimiter: str) -> bool:
    """R's write.table gives them no heading. A delimiter that ends each line is no name."""
    rows = [row for _, row in body[:100]]
    one_more = all(len(row) == width + 1 for row in rows) and any(row[-1].strip() for row in rows)
    firsts = [row[0].strip() for row in rows]
    if delimiter == "," and _numbers(firsts):  # or else these are halves of decimal commas
        return one_more and firsts == [str(i + 1) for i in range(len(rows))]
    return one_more and len(set(firsts)) == len(rows)
