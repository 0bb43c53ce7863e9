"""A study's rows as tables in the paper's shape: scenarios down, methods across."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from experiments.output.table import Column, Table, Value, number
from experiments.store.design import Study
from experiments.summaries.accumulate import Row
from experiments.summaries.power import ranking
from experiments.summaries.tidy import Summary


def run_note(summary: Summary) -> str:
    """What every caption must say about the run as a whole."""
    percent = int(100 * summary.share_done)
    unfinished = f"UNFINISHED RUN: {percent}% of the replications are done."
    return " ".join(filter(None, [summary.design.note, unfinished * (summary.share_done < 1)]))


def all_tables(summary: Summary) -> list[Table]:
    tables = [
        table
        for study, frame in zip(summary.design.studies, summary.frames, strict=True)
        if len(frame)
        for table in _tables(study, frame)
    ]
    return [replace(own, caption=f"{own.caption} {run_note(summary)}".strip()) for own in tables]


def _tables(study: Study, frame: pd.DataFrame) -> Iterator[Table]:
    for name, rows in frame[frame["metric"].isin(study.metrics)].groupby("table", sort=False):
        first = rows.iloc[0]
        value = _sample_size if study.kind == "sample_size" else partial(_value, study)
        yield _grid(study, name, caption(study, first), rows, value)
        if study.kind == "power":
            yield from _comparisons(study, rows, int(first["n"]), first["alpha"])


def caption(study: Study, row: Row) -> str:
    metric, replications = row["metric"], study.replications_text
    if study.kind == "data":
        what = "p-values of tests of independence" if metric == "pvalue" else "Dependence measures"
        return f"{what} for real data."
    if metric == "sample_size":
        return (
            f"The n at which a test at α = {row['alpha']} reaches a power of {study.target_power}, "
            f"with a 95% interval; {replications} at each n."
        )
    percent = f"{100 * study.confidence_level:g}%"
    what = {
        "power": f"Empirical power at α = {row.get('alpha')}",
        "coverage": f"Empirical coverage of {percent} confidence intervals",
        "length": f"Mean length of {percent} confidence intervals",
        "estimate": "Mean estimates of dependence measures",
    }[metric]
    return f"{what}, n = {int(row['n']):,}, {replications}."


def _grid(
    study: Study, name: str, text: str, rows: pd.DataFrame, value: Callable[[Row], Value]
) -> Table:
    found = {(row["scenario"], row["method"]): value(row) for row in rows.to_dict("records")}
    grid = [
        (own.label, [found.get((own.label, method.name), Value("")) for method in study.methods])
        for own in study.scenarios
    ]
    columns = [Column(method.name, method.title, method.symbol) for method in study.methods]
    return Table(name, text, "data" if study.kind == "data" else "distribution", columns, grid)


def _flags(row: Row) -> str:
    short = row["replications"] is not None and row["replications"] < row["planned"]
    return "†" * bool(row["failures"]) + "‡" * (row.get("level_warning") is True) + "*" * short


def _value(study: Study, row: Row, column: str = "value", se: str = "mc_se") -> Value:
    mark = row.get("_mark") if study.mark_best and column == "value" else None
    detail = "" if pd.isna(row[se]) else f"{row[column]:.5f} ± {row[se]:.5f} (standard error)"
    digits = study.digits if column == "value" else study.digits + 1
    return Value(number(row[column], digits), None if pd.isna(mark) else mark, _flags(row), detail)


def _sample_size(row: Row) -> Value:
    if not pd.isna(row["note"]):
        return Value(
            row["note"] if pd.isna(row["value"]) else f"≤ {row['value']:.0f}", flags=_flags(row)
        )
    high = "?" if pd.isna(row["high"]) else f"{row['high']:.0f}"
    return Value(f"{row['value']:.0f} ({row['low']:.0f}–{high})", flags=_flags(row))


def _difference_table(study: Study, name: str, text: str, rows: pd.DataFrame) -> Table:
    """Each row is followed by its standard errors: beside them, the table would be too wide."""
    others = replace(study, methods=[own for own in study.methods if own.name != study.reference])
    table = _grid(
        others, name, text, rows, partial(_value, study, column="difference", se="difference_se")
    )
    errors = _grid(
        others, name, text, rows, lambda row: Value(number(row["difference_se"], study.digits + 1))
    )
    pairs = zip(table.rows, errors.rows, strict=True)
    return replace(
        table, rows=[row for own, (_, below) in pairs for row in (own, ("(standard error)", below))]
    )


def _comparisons(study: Study, rows: pd.DataFrame, n: int, alpha: float) -> Iterator[Table]:
    setting = f"α = {alpha}, n = {n:,}, {study.replications_text}."
    if study.reference and len(study.methods) > 1:
        text = f"Power less that of {study.reference} on the same samples; {setting}"
        name = study.table_name("difference", n, alpha)
        yield _difference_table(study, name, text, rows)
    if study.summary and len(ranks := ranking(rows)):
        yield _ranking_table(study, ranks, study.table_name("summary", n, alpha), setting)
    if study.level_check:
        text = f"Level check: rejection rates on the same samples with y shuffled; {setting}"
        level = partial(_value, study, column="level", se="level_se")
        yield _grid(study, study.table_name("level", n, alpha), text, rows, level)


def _ranking_table(study: Study, ranks: pd.DataFrame, name: str, setting: str) -> Table:
    titles = {method.name: method.title for method in study.methods}
    heads = {
        "mean_power": "mean power",
        "mean_rank": "mean rank",
        "worst_shortfall": "worst shortfall",
        "worst_scenario": "where",
        "ms_per_test": "ms per test",
    }
    rows = [
        (
            titles[row["method"]],
            [
                Value(
                    number(row["mean_power"], study.digits), flags="‡" * bool(row["level_warnings"])
                ),
                Value(number(row["mean_rank"], 1)),
                Value(number(row["worst_shortfall"], study.digits)),
                Value("" if pd.isna(row["worst_scenario"]) else row["worst_scenario"]),
                Value(number(1000 * row["seconds_per_test"], 2)),
            ],
        )
        for row in ranks.sort_values("mean_rank", kind="stable").to_dict("records")
    ]
    text = (
        "Summary over the scenarios with dependence. The shortfall is from the best valid test; "
        f"the cost is the CPU time of a test with all its permutations; {setting}"
    )
    return Table(name, text, "measure", [Column(*head) for head in heads.items()], rows)
