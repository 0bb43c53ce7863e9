"""Choosing rows and groups, and turning columns into returns and lagged pairs."""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from experiments.messages import UserError
from experiments.reading.numbers import MISSING, is_mostly_numbers, parse_number, read_numbers
from experiments.reading.series import SeriesOptions, as_series
from experiments.reading.sources import FileOptions
from experiments.reading.table import TextTable, folded, read_table
from lancor.arrays import Bools, Floats, Ints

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
    series = selection.series.with_time_column(table)
    columns = [table.find(name) for name in selection.columns]
    if not columns:
        taken = [table.find(name) for name in (selection.by, *series.time[:1]) if name]
        columns = _number_columns(table, rows, taken)
    groups = []
    for label, own in _groups(table, rows, selection.by, with_all=not series.links_rows):
        values = np.array([read_numbers(table, column, own) for column in columns])
        values = as_series(table, columns, own, values, series, label)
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
    column, number = table.find(name), parse_number(value, ".")
    cells = table.cells(column, rows)
    found: Bools
    if symbol in _COMPARISONS or (
        number is not None and np.isfinite(number) and is_mostly_numbers(cells[:1000])
    ):
        if number is None or np.isnan(number):
            raise UserError(
                f"{name}{symbol}{value}: {symbol} compares numbers; for dates use --start and --end"
            )
        numbers = read_numbers(table, column, rows)
        found = _COMPARISONS.get(symbol, operator.eq)(numbers, number)
        unknown = np.isnan(numbers)
    else:
        same = {cell: folded(cell) == folded(value) for cell in set(cells)}
        found = np.array([same[cell] for cell in cells])
        unknown = np.array([cell.casefold() in MISSING for cell in cells]) & ~found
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
    labels: dict[str, str] = {}
    for row, cell in zip(rows.tolist(), table.cells(table.find(by), rows), strict=True):
        key = "" if cell.casefold() in MISSING else folded(cell)
        members.setdefault(key, []).append(row)
        labels[key] = min(labels.get(key, cell), cell)
    if ungrouped := members.pop("", None):
        table.note(f"{len(ungrouped):,} rows are in no group, because their {by!r} is missing.")
    if not 0 < len(members) <= _MAX_GROUPS:
        raise UserError(
            f"{by!r} has {len(members):,} different values; --by needs from 1 to {_MAX_GROUPS}"
        )
    for key in sorted(members):
        yield labels[key], np.array(members[key])


def _number_columns(table: TextTable, rows: Ints, taken: list[int]) -> list[int]:
    named = [
        i for i, name in enumerate(table.names) if name and name != "Unnamed: 0" and i not in taken
    ]
    spread = rows[:: -(-len(rows) // 50)]
    found = [
        i for i in named if any(is_mostly_numbers(table.cells(i, some)) for some in (spread, rows))
    ]
    if others := [table.names[i] for i in sorted(set(named) - set(found))]:
        table.note(f"Left out, as they hold no numbers: {', '.join(others)}.")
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
    count = missing.any(axis=0).sum()
    return (
        f"{count:,} of {missing.shape[1]:,} {what}{group} were dropped for missing values in "
        f"{places}."
    )
