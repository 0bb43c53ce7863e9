"""Choosing rows and groups, and turning columns into returns and lagged pairs."""

import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from experiments.messages import UserError
from experiments.reading.layout import MISSING_LABELS, folded
from experiments.reading.numbers import is_mostly_numbers, read_numbers, read_typed_number
from experiments.reading.series import SeriesOptions, all_times, as_series, time_columns
from experiments.reading.sources import FileOptions
from experiments.reading.table import TextTable, read_table
from lancor.machinery.arrays import Bools, Floats, Ints

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MAX_GROUPS = 200


@dataclass(frozen=True)
class Selection:
    columns: Sequence[str]  # none means every column of numbers
    where: Sequence[str] = ()
    by: str | None = None
    series: SeriesOptions = field(default_factory=SeriesOptions)


@dataclass(frozen=True)
class Group:
    label: str | None  # None for all the rows
    values: Floats  # one row for each column; complete cases only
    dropped: int  # for missing values


@dataclass(frozen=True)
class Selected:
    names: list[str]
    groups: list[Group]
    notes: list[str]


def read_selection(path: Path, selection: Selection, options: FileOptions) -> Selected:
    conditions = [_condition(text) for text in selection.where]
    words = [*(word for condition in conditions for word in condition), selection.by or ""]
    table = read_table(path, options, selection.columns, words)
    rows = np.arange(len(table.lines))
    for condition in conditions:
        rows = rows[_matches(table, rows, *condition)]
    series = selection.series
    in_time = time_columns(table, rows, series)
    times = all_times(table, in_time, rows, series)
    columns = [table.find(name) for name in selection.columns]
    if not columns:
        columns = _number_columns(
            table, rows, in_time + [table.find(name) for name in filter(None, [selection.by])]
        )
    numbers = np.array([read_numbers(table, column, rows) for column in columns])
    groups = []
    for label, own in _groups(table, rows, selection.by, with_all=not series.links_rows):
        values = numbers[:, np.searchsorted(rows, own)]
        values = as_series(table, columns, own, values, times, series, label)
        missing = np.isnan(values)
        complete = ~missing.any(axis=0)
        if not complete.all():
            table.note(_missing_note(table, columns, missing, label, bool(series.lag)))
        groups.append(Group(label, values[:, complete], int((~complete).sum())))
    return Selected([table.names[column] for column in columns], groups, table.notes)


def _condition(text: str) -> tuple[str, str, str]:
    match = re.fullmatch(r"(.+?)(<=|>=|!=|==|=|<|>)(.*)", text)
    if not match:
        raise UserError(
            f"cannot read the condition {text!r}; write COLUMN=VALUE, or use != < <= > >="
        )
    return match[1], match[2], match[3].strip()


def _matches(table: TextTable, rows: Ints, name: str, symbol: str, value: str) -> Bools:
    column, number = table.find(name), read_typed_number(table, value)
    cells = table.cells(column, rows)
    found: Bools
    if symbol in _COMPARISONS or (number is not None and is_mostly_numbers(cells[:1000])):
        if number is None:
            raise UserError(
                f"{name}{symbol}{value}: {symbol} compares numbers; for dates use --start and --end"
            )
        numbers = read_numbers(table, column, rows)
        found, unknown = _COMPARISONS.get(symbol, operator.eq)(numbers, number), np.isnan(numbers)
    else:
        same = {cell: folded(cell) == folded(value) for cell in set(cells)}
        found = np.array([same[cell] for cell in cells])
        unknown = np.array([cell.casefold() in MISSING_LABELS for cell in cells]) & ~found
    spellings = set() if symbol in _COMPARISONS else set(itertools.compress(cells, found))
    if value in spellings and len(spellings) > 1:  # AA is not aa, nor is the code 1.10 the code 1.1
        found = np.array([cell == value for cell in cells])
        table.note(
            f"In {table.names[column]!r}, {value!r} was told apart from "
            f"{', '.join(sorted(spellings - {value}))}."
        )
    if unknown.any():
        table.note(
            f"{unknown.sum():,} rows were dropped because their {table.names[column]!r} is missing."
        )
    found = (~found if symbol == "!=" else found) & ~unknown
    if not found.any():
        values = list(dict.fromkeys(cells))
        listed = ", ".join(values[:12]) + ", …" * (len(values) > 12)
        raise UserError(f"no row has {name}{symbol}{value}; the column holds {listed}")
    return found


def _groups(
    table: TextTable, rows: Ints, by: str | None, with_all: bool
) -> Iterator[tuple[str | None, Ints]]:
    if by is None or with_all:
        yield None, rows
    if by is None:
        return
    members: dict[str, list[int]] = {}
    for row, cell in zip(rows.tolist(), table.cells(table.find(by), rows), strict=True):
        members.setdefault("" if cell.casefold() in MISSING_LABELS else cell, []).append(row)
    if len(set(map(folded, members))) < len(members):
        table.note(
            f"Some values of {by!r} differ only in case or spacing; they are separate groups."
        )
    if ungrouped := members.pop("", None):
        table.note(
            f"{len(ungrouped):,} rows are in no group, because their {by!r} is empty or "
            f"NA{' (or merged with the cell above)' * (not table.delimiter)}."
        )
    if not 0 < len(members) <= _MAX_GROUPS:
        raise UserError(
            f"{by!r} has {len(members):,} different values; --by needs from 1 to {_MAX_GROUPS}"
        )
    for key in sorted(members):
        yield key, np.array(members[key])


def _number_columns(table: TextTable, rows: Ints, taken: list[int]) -> list[int]:
    named = [
        i for i, name in enumerate(table.names) if name and name != "Unnamed: 0" and i not in taken
    ]
    spread = rows[:: -(-len(rows) // 50)]
    found = [
        i for i in named if any(is_mostly_numbers(table.cells(i, some)) for some in (spread, rows))
    ]
    if others := [table.names[i] for i in sorted(set(named) - set(found))]:
        table.note(f"Left out, as most of their values are no numbers: {', '.join(others)}.")
    if len(found) < 2:
        raise UserError(f"{table.path} has {len(found)} columns of numbers, and a matrix needs two")
    for i in found:
        table.find(table.names[i])  # refuses a name that occurs twice
    return found


def _missing_note(
    table: TextTable, columns: list[int], missing: Bools, label: str | None, lagged: bool
) -> str:
    counts = dict(zip(columns, missing.sum(axis=1).tolist(), strict=True))
    worst = sorted(filter(counts.get, counts), key=counts.__getitem__, reverse=True)[:5]
    places = ", ".join(f"{table.names[i]!r}" + f" ({counts[i]:,})" * (not lagged) for i in worst)
    group = f" of group {label}" if label else ""
    what = "pairs" if lagged else "rows"
    if not table.delimiter and missing.all(axis=1).any():
        places += " (formulas have values only once Excel has saved the workbook)"
    count = missing.any(axis=0).sum()
    return (
        f"{count:,} of {missing.shape[1]:,} {what}{group} were dropped for missing values in "
        f"{places}."
    )
