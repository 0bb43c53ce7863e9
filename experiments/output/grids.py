"""A study's rows as tables in the paper's shape: scenarios down, methods across."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import pandas as pd

from experiments.messages import shown
from experiments.output.table import Column, Line, Table, Value, number
from experiments.store.design import Study
from experiments.summaries.accumulate import Row


def grid(
    study: Study,
    name: str,
    caption: str,
    rows: pd.DataFrame,
    value: Callable[[Row], Value] | None = None,
) -> Table:
    value = value or partial(value_of, study)
    found = {(row["scenario"], row["method"]): value(row) for row in rows.to_dict("records")}
    lines, members = [], Counter(scenario.family for scenario in study.scenarios)
    for scenario in study.scenarios:
        values = [found.get((scenario.label, method.name), Value("")) for method in study.methods]
        if scenario.swept and members[scenario.family] > 1:
            short = ", ".join(f"{key} = {shown(item)}" for key, item in scenario.swept.items())
            lines.append(Line(scenario.label, values, short, scenario.family))
        else:
            lines.append(Line(scenario.label, values))
    symbols = study.display.symbols
    columns = [
        Column(own.name, own.title, own.symbol if symbols else None) for own in study.methods
    ]
    return Table(name, caption, "distribution", columns, lines)


def method_line(study: Study, name: str, values: list[Value]) -> Line:
    method = next(own for own in study.methods if own.name == name)
    return Line(method.title, values, symbol=method.symbol if study.display.symbols else None)


def flags_of(row: Row) -> str:
    short = row["replications"] is not None and row["replications"] < row["planned"]
    return (
        "†" * bool(row["failures"]) + "‡" * (row.get("level_warning") is True) + "*" * bool(short)
    )


def value_of(
    study: Study, row: Row, column: str = "value", se: str = "mc_se", digits: int | None = None
) -> Value:
    display = study.display
    mark = row.get("_mark") if display.mark_best and column == "value" else None
    detail = "" if pd.isna(row[se]) else f"{row[column]:.5f} ± {row[se]:.5f} (standard error)"
    digits = display.digits if digits is None else digits
    error = number(row[se], digits) if display.standard_errors and not pd.isna(row[column]) else ""
    return Value(
        number(row[column], digits), None if pd.isna(mark) else mark, flags_of(row), detail, error
    )
