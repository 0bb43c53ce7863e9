"""A table of published numbers, for ``compare_with``. Its columns are in docs/reproduction.md."""

from pathlib import Path
from typing import Any

import numpy as np

from experiments.messages import UserError
from experiments.reading.layout import MISSING, folded
from experiments.reading.numbers import is_mostly_numbers, read_numbers
from experiments.reading.sources import FileOptions
from experiments.reading.table import read_table

_METRICS = ("power", "coverage", "length", "estimate", "bias", "rmse", "sample_size")
_NAMES = ("scenario", "method", "table", "metric", "calibration")


def read_published(path: Path) -> list[dict[str, Any]]:
    """Its rows as text, with numbers in Python's spelling. Rows without a value are left out."""
    table = read_table(path, FileOptions(), ["scenario", "method"])
    for name in ("scenario", "method"):
        table.find(name)
    names, rows = list(map(folded, table.names)), np.arange(len(table.lines))
    if not (valued := [name for name in ("value", *_METRICS) if name in names]):
        raise UserError(f"{path} needs a column named value, or one of: {', '.join(_METRICS)}")
    columns = {}
    for number, name in enumerate(names):
        cells = table.cells(number, rows)
        if name in (*valued, "n", "replications", "digits") or (
            name not in _NAMES and is_mostly_numbers(cells)
        ):
            values = read_numbers(table, number, rows)
            cells = [_spelled(*pair) for pair in zip(cells, values.tolist(), strict=True)]
        columns[
            name
            if name in (*_NAMES, *valued, "n", "alpha", "replications", "digits")
            else table.names[number]
        ] = cells
    found = []
    for line, *cells in zip(table.lines.tolist(), *columns.values(), strict=True):
        row = dict(zip(columns, cells, strict=True)) | {"line": str(line)}
        if float(row.get("replications") or 1) < 1:
            raise UserError(f"{path}, line {line}: replications must be at least 1")
        values_here = {name: row.pop(name) for name in valued}
        for name, value in values_here.items():
            if not value:
                continue
            metric = {} if name == "value" else {"metric": name}
            if (row | metric).get("metric") in ("power", "coverage") and not 0 <= float(value) <= 1:
                raise UserError(f"{path}, line {line}: {value} is no share; write 45% or 0.45")
            found.append(row | metric | {"value": value})
    if not found:
        raise UserError(f"{path} holds no published number")
    return found


def _spelled(cell: str, value: float) -> str:
    """Trailing zeros are kept, since they tell how far a number was rounded."""
    if cell.casefold() in MISSING:
        return ""
    plain = cell.replace(",", ".")
    is_same = plain.lstrip("-").replace(".", "", 1).isdecimal() and float(plain) == value
    return plain if is_same else f"{value:.12g}"
