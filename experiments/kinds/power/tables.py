"""The tables of a power study."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from experiments.kinds.power import wording
from experiments.kinds.power.comparisons import (
    CLEAR_GAP,
    families,
    family_means,
    powers_by_scenario,
    ranking,
)
from experiments.kinds.power.sizes import size_digits, size_rows
from experiments.output.grids import grid, method_line, value_of
from experiments.output.table import Column, Line, Table, Value, number
from experiments.store.design import Study
from experiments.summaries.accumulate import Row

if TYPE_CHECKING:
    from experiments.kinds.power.kind import Power


def all_tables(kind: Power, study: Study, frame: pd.DataFrame) -> Iterator[Table]:
    for name, rows in frame.groupby("table", sort=False):
        yield grid(study, name, kind.caption(study, rows.iloc[0]), rows, partial(_power, study))
        yield from _comparisons(kind, study, rows, int(rows["n"].iloc[0]), rows["alpha"].iloc[0])
    if study.display.summary and len(sizes := size_rows(frame)):
        yield _size_table(kind, study, sizes)


def _power(study: Study, row: Row) -> Value:
    is_size = row["_independent"] and study.display.summary
    return value_of(
        study, row, digits=size_digits(row["alpha"], study.display.digits) if is_size else None
    )


def _comparisons(
    kind: Power, study: Study, rows: pd.DataFrame, n: int, alpha: float
) -> Iterator[Table]:
    setting, reference = wording.setting(kind, study, alpha, n), study.display.reference
    name = partial(kind.table_name, study, n=n, alpha=alpha)
    if study.display.summary and len(ranks := ranking(rows)):
        yield _ranking_table(kind, study, ranks, name("summary"), setting)
        if len(families(study)) > 1:
            yield _family_table(study, rows, name("families"), setting)
        if reference and len(study.methods) > 1:
            yield _record_table(study, rows, name("wins"), setting)
    if reference and len(study.methods) > 1:
        others = replace(study, methods=[own for own in study.methods if own.name != reference])
        others = replace(others, display=replace(study.display, standard_errors=True))
        text = f"Power less that of {study.title_of(reference)} on the same samples; {setting}"
        value = partial(
            value_of,
            others,
            column="difference",
            se="difference_se",
            digits=study.display.digits + 1,
        )
        table = grid(others, name("difference"), text, rows, value)
        yield replace(table, errors_in_csv=True, in_terminal=False, named=_named(study, reference))
    if "level" in rows:
        text = f"Level check: rejection rates on the same samples with y shuffled; {setting}"
        value = partial(
            value_of,
            study,
            column="level",
            se="level_se",
            digits=size_digits(alpha, study.display.digits + 1),
        )
        yield replace(grid(study, name("level"), text, rows, value), in_terminal=False)


def _named(study: Study, name: str) -> Line:
    return method_line(study, name, [])


def _ranking_table(
    kind: Power, study: Study, ranks: pd.DataFrame, name: str, setting: str
) -> Table:
    heads = {
        "mean_power": "mean power",
        "mean_rank": "mean rank",
        "worst_shortfall": "worst shortfall",
        "worst_scenario": "where",
        "ms_per_test": "ms per test",
    }
    digits, lines = study.display.digits, []
    for row in ranks.sort_values("mean_rank", kind="stable").to_dict("records"):
        milliseconds = 1000 * row["seconds_per_test"]
        values = [
            Value(number(row["mean_power"], digits), flags="‡" * bool(row["level_warnings"])),
            Value(number(row["mean_rank"], 1)),
            Value(number(row["worst_shortfall"], digits)),
            Value("" if pd.isna(row["worst_scenario"]) else row["worst_scenario"]),
            Value(number(milliseconds, 3 if milliseconds < 1 else 1)),
        ]
        lines.append(method_line(study, row["method"], values))
    timed = "one statistic" if kind.is_pooled else "a test with all its permutations"
    text = (
        "Ranking over the scenarios with dependence. The shortfall is from the best valid test; "
        f"the cost is the CPU time of {timed}; {setting}"
    )
    return Table(
        name, text, "measure", [Column(*head) for head in heads.items()], lines, is_headline=True
    )


def _family_table(study: Study, rows: pd.DataFrame, name: str, setting: str) -> Table:
    means = family_means(study, rows)
    lines = [
        method_line(
            study,
            method.name,
            [Value(number(own, study.display.digits)) for own in means[method.name]],
        )
        for method in study.methods
    ]
    columns = [Column(family, family) for family in means.index]
    return Table(
        name,
        f"Mean power in each family of scenarios; {setting}",
        "measure",
        columns,
        lines,
        in_terminal=False,
    )


def _record_table(study: Study, rows: pd.DataFrame, name: str, setting: str) -> Table:
    reference = str(study.display.reference)
    flagged = rows.get("level_warning", pd.Series(False, rows.index)).eq(True)
    rows = rows[~rows["method"].isin(set(rows["method"][flagged]) - {reference})]
    power, lines = powers_by_scenario(rows), []
    for family, labels in families(study).items():
        some = power.reindex(labels).dropna()
        others = rows[rows["scenario"].isin(labels) & (rows["method"] != reference)]
        margin = CLEAR_GAP * others["difference_se"]
        wins, losses = (others["difference"] < -margin).sum(), (others["difference"] > margin).sum()
        values = [
            str(len(labels)),
            number(some[reference].mean(), study.display.digits),
            number(some.rank(axis=1, ascending=False)[reference].mean(), 1),
            *map(str, (wins, len(others) - wins - losses, losses)),
        ]
        lines.append(Line(family, [Value(own) for own in values]))
    heads = ["scenarios", "mean power", "mean rank", "wins", "draws", "losses"]
    text = (
        f"The record of {study.title_of(reference)} against each other valid test in each "
        "scenario. "
        f"A win or a loss is a paired difference of over {CLEAR_GAP} standard errors; {setting}"
    )
    columns = [Column(head.replace(" ", "_"), head) for head in heads]
    return Table(
        name, text, "family", columns, lines, is_headline=True, named=_named(study, reference)
    )


def _size_table(kind: Power, study: Study, sizes: pd.DataFrame) -> Table:
    places = [(n, alpha) for n in study.sample_sizes for alpha in kind.alpha]
    columns = [
        Column(f"n={n} alpha={alpha}", f"α = {alpha}", spanner=f"n = {n:,}") for n, alpha in places
    ]
    found = {
        (row["scenario"], row["method"], row["n"], row["alpha"]): value_of(
            study, row | {"_mark": None}, digits=size_digits(row["alpha"], study.display.digits)
        )
        for row in sizes.to_dict("records")
    }
    lines = []
    for scenario in sizes["scenario"].unique():
        for method in study.methods:
            line = method_line(
                study,
                method.name,
                [found.get((scenario, method.name, *own), Value("")) for own in places],
            )
            lines.append(
                replace(
                    line, label=f"{scenario}: {method.name}", short=method.title, group=scenario
                )
            )
    text = (
        f"Size: rejection rates under independence (type I error); {wording.setting(kind, study)}"
    )
    only_nulls = all(scenario.independent for scenario in study.scenarios)
    return Table(
        study.table_name("size"),
        text,
        "measure",
        columns,
        lines,
        is_headline=only_nulls,
        in_terminal=False,
    )
