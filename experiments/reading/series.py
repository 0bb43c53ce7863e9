"""Time series: their order, log returns, window and lag, and the gaps in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from experiments.messages import UserError
from experiments.reading.table import TextTable, folded
from experiments.reading.times import Times, parse_bound, read_times
from lancor.arrays import Bools, Floats, Ints

_TIME_NAMES = ("unix", "timestamp", "datetime", "date", "time")
_GAP = 1.5  # times the usual step, so that months of unequal length pass


@dataclass(frozen=True)
class SeriesOptions:
    time: Sequence[str] = ()  # the first that the file has
    log_returns: bool = False
    lag: int = 0  # of the first column behind the second
    start: str | None = None
    end: str | None = None
    drop_gaps: bool = False

    @property
    def links_rows(self) -> bool:
        return self.log_returns or self.lag > 0

    def axis_labels(self, names: Sequence[str]) -> list[str]:
        x, y = (f"log return of {name}" if self.log_returns else name for name in names)
        return [f"{x} (t − {self.lag})", f"{y} (t)"] if self.lag else [x, y]

    def with_time_column(self, table: TextTable) -> Self:
        """Rows may run newest first, so an obvious time column is used even if not named."""
        present = set(map(folded, table.names))
        if self.time:
            return replace(
                self, time=[name for name in self.time if folded(name) in present] or self.time
            )
        if not (self.links_rows or self.start or self.end):
            return self
        found = [name for name in _TIME_NAMES if name in present][:1]
        if not found and (self.start or self.end):
            raise UserError("--start and --end need a time column; name it with --time")
        table.note(
            f"Rows were put in the order of the column {found[0]!r}; --time chooses another."
            if found
            else "Rows were taken to run oldest first; --time names a column to order them by."
        )
        return replace(self, time=found)


def as_series(
    table: TextTable,
    columns: list[int],
    rows: Ints,
    values: Floats,
    options: SeriesOptions,
    label: str | None,
) -> Floats:
    """In time order: log differences, then the window, then the lag inside the window."""
    if not (options.time or options.links_rows):
        return values
    times = Times(table.lines[rows].astype(float), False)
    if options.time:
        times, order = _ordered(table, rows, options)
        rows, values = rows[order], values[:, order]
    inside = np.flatnonzero(_window(table, times, options))
    if not len(inside):
        raise UserError(f"{table.path} has no rows from {options.start} to {options.end}")
    used = slice(max(0, inside[0] - options.log_returns), inside[-1] + 1)
    rows, values, stamps = rows[used], values[:, used], times.values[used]
    if not options.links_rows:
        return values
    if options.time and (repeated := np.flatnonzero(np.diff(stamps) == 0)).size:
        first, second = table.lines[rows[repeated[0] : repeated[0] + 2]]
        raise UserError(
            f"{table.path}, lines {first} and {second}: both have the time "
            f"{times.show(stamps[repeated[0]])}; remove one, or separate the series with --by or "
            "--where"
        )
    if options.log_returns:
        for column, row in np.argwhere(values <= 0)[:1]:
            price = (
                f"{table.place(columns[column], rows[row])}: the price is {values[column, row]:g}"
            )
            raise UserError(
                f"{price}, and log returns need positive prices; correct it, or write NA"
            )
        values = np.diff(np.log(values))
    if options.lag:
        values = np.array([values[0, : -options.lag], values[1, options.lag :]])
    crossing = _across_gaps(table, times._replace(values=stamps), options, label)
    return values[:, ~crossing] if options.drop_gaps and values.size else values


def _ordered(table: TextTable, rows: Ints, options: SeriesOptions) -> tuple[Times, Ints]:
    times = read_times(table, table.find(options.time[0]), rows)
    order = np.argsort(times.values, kind="stable")
    if undated := int(np.isnan(times.values).sum()):
        table.note(f"{undated:,} rows were dropped because their {options.time[0]!r} is missing.")
        order = order[:-undated]
    if not len(order):
        raise UserError(f"{table.path}: the column {options.time[0]!r} holds no times")
    return times._replace(values=times.values[order]), order


def _window(table: TextTable, times: Times, options: SeriesOptions) -> Bools:
    stamps = times.values
    if not (options.start or options.end):
        return np.ones(len(stamps), bool)
    if not times.are_dates:
        raise UserError(
            f"--start and --end need dates or Unix times, but {options.time[0]!r} holds other "
            "numbers"
        )
    start = parse_bound(options.start, False) if options.start else stamps[0]
    end = parse_bound(options.end, True) if options.end else stamps[-1] + 1e-3
    if options.start and options.end and end <= start:
        raise UserError(f"the window ends ({options.end}) before it starts ({options.start})")
    # A window may begin or end in a pause that the data have regularly, such as a weekend.
    pause = np.quantile(np.diff(stamps), 0.9, method="higher") if len(stamps) > 1 else 0
    if stamps[0] - start >= max(pause, 1e-3) or end - stamps[-1] > pause + 1e-2 or end <= start:
        raise UserError(
            f"{table.path} runs from {times.show(stamps[0])} to {times.show(stamps[-1])}, which "
            f"does not cover the window from {options.start or 'its start'} to "
            f"{options.end or 'its end'}"
        )
    inside: Bools = (start <= stamps) & (stamps < end)
    for edge, hole in (("begins", stamps[inside][:1] - start), ("ends", end - stamps[inside][-1:])):
        if np.any(hole > _GAP * pause):
            table.note(f"The window {edge} in a gap of the data.")
    return inside


def _across_gaps(
    table: TextTable, times: Times, options: SeriesOptions, label: str | None
) -> Bools:
    """Which results span a gap. Without times, a gap is a skipped or blank line."""
    steps, span = np.diff(times.values), options.log_returns + options.lag
    if len(steps) < span:
        return np.zeros(0, bool)
    gaps = steps > _GAP * np.quantile(steps, 0.5, method="lower")
    passed = np.concatenate([[0], np.cumsum(gaps)])
    crossing: Bools = passed[span:] > passed[:-span]
    if gaps.any():
        widest = int(steps.argmax())
        ends = [times.show(value) for value in times.values[widest : widest + 2]]
        where = (
            f"from {ends[0]} to {ends[1]}"
            if options.time
            else f"between lines {ends[0]} and {ends[1]}"
        )
        fate = (
            "They were dropped." if options.drop_gaps else "They were kept; --drop-gaps drops them."
        )
        table.note(
            f"{crossing.sum():,} "
            f"{'pairs' if options.lag else 'returns'}{f' of group {label}' * bool(label)} reach "
            f"across {gaps.sum():,} gaps, the widest {where}. {fate}"
        )
    return crossing
