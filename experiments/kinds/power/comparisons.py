"""Power, the checks of a test's size, and comparisons between tests on the same samples."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from experiments.kinds.power.decisions import Decisions
from experiments.store.chunks import succeeded
from experiments.store.design import Cell, Method, Scenario, Study
from experiments.summaries.accumulate import Readers, Row

if TYPE_CHECKING:
    from experiments.kinds.power.kind import Power

LEVEL_WARNING = 1e-4  # the chance that one check flags a valid test
CLEAR_GAP = 2  # standard errors
_FALSE_BEST = 0.025  # the chance that a row has a best test although none has any power


class _Paired:
    """At each level and for each pair of tests, sums over the replications that both have."""

    def __init__(self, tests: list[Decisions], levels: int) -> None:
        self.tests, count = tests, len(tests)
        self._shared = np.zeros((count, count))
        self._rejections, self._sums, self._squares, self._products = np.zeros(
            (4, levels, count, count)
        )
        cell = max((test.reader.cell for test in tests), key=lambda own: own.replications)
        for chunk, parts in enumerate(
            zip(*(test.chunks(cell.chunk_count) for test in tests), strict=True)
        ):
            if not any(parts):
                continue
            stored = np.zeros((count, len(cell.rows(chunk))))
            rejected, influence = np.zeros((2, levels, *stored.shape))
            for test, part in enumerate(parts):
                if part:
                    places = part.replications - cell.rows(chunk).start
                    stored[test, places] = 1
                    rejected[:, test, places], influence[:, test, places] = part[1:]
            self._shared += stored @ stored.T
            self._rejections += rejected @ stored.T
            self._sums += influence @ stored.T
            self._squares += influence**2 @ stored.T
            self._products += influence @ influence.swapaxes(1, 2)

    def power(self, level: int, test: int) -> tuple[float, float]:
        decisions = self.tests[test]
        value, se = decisions.reader.proportion(int(decisions.hits[level]))
        if decisions.is_pooled and not math.isnan(value):
            count, place = decisions.reader.count, (level, test, test)
            se = math.sqrt(
                max(self._squares[place] / count - (self._sums[place] / count) ** 2, 0) / count
            )
        return value, se

    def difference(self, level: int, first: int, second: int) -> tuple[float, float]:
        """The first test's power less the second's, and its standard error."""
        count, forth, back = (
            self._shared[first, second] or math.nan,
            (level, first, second),
            (level, second, first),
        )
        mean = (self._sums[forth] - self._sums[back]) / count
        square = (self._squares[forth] + self._squares[back] - 2 * self._products[forth]) / count
        gap = (self._rejections[forth] - self._rejections[back]) / count
        return gap, math.sqrt(max(square - mean**2, 0) / count)


def power_rows(
    kind: Power, study: Study, scenario: Scenario, n: int, methods: list[Method], readers: Readers
) -> Iterator[Row]:
    by_job = zip(*(study.cells(scenario, n, method) for method in methods), strict=True)
    power, *checks = (
        _Paired([Decisions(readers(cell), kind.alpha) for cell in cells], len(kind.alpha))
        for cells in by_job
    )
    names, reference = [method.name for method in methods], study.display.reference
    costs = [_cost(kind.cost_cell(study, scenario, n, method), readers) for method in methods]
    for level, alpha in enumerate(kind.alpha):
        rows = []
        for test, decisions in enumerate(power.tests):
            reader, count = decisions.reader, decisions.reader.count or math.nan
            row = reader.row(
                kind.table_name(study, "power", n, alpha), "power", *power.power(level, test)
            )
            row |= {
                "alpha": alpha,
                "_seconds": costs[test],
                "_seconds_as_run": reader.seconds / count,
                "_permutations": decisions.permutations / count,
                "_independent": scenario.independent,
                "_curve": decisions.curve,
                "_critical_variance": decisions.critical_variances[level],
            }
            nulls = [check.tests[test] for check in checks] + [decisions] * scenario.independent
            for check in checks:
                row["level"], row["level_se"] = check.power(level, test)
                row["_level_curve"] = check.tests[test].curve
            if nulls:
                chances = [own.chance_of_hits(level) for own in nulls]
                row["level_warning"] = min(chances) < LEVEL_WARNING
                row["_too_often_unshuffled"] = scenario.independent and chances[-1] < LEVEL_WARNING
            if reference in names:
                difference, se = power.difference(level, test, names.index(reference))
                row |= {"reference": reference, "difference": difference, "difference_se": se}
            rows.append(row)
        if not scenario.independent:
            _mark_best(rows, power, level)
        yield from rows


def _cost(cell: Cell | None, readers: Readers) -> float:
    records = readers.store.read(cell, 0) if cell else None
    return (
        math.nan if records is None or not succeeded(records)[0] else float(records["seconds"][0])
    )


def _mark_best(rows: list[Row], power: _Paired, level: int) -> None:
    valid = [
        i
        for i, row in enumerate(rows)
        if not (row.get("level_warning") or math.isnan(row["value"]))
    ]
    if not valid:
        return
    best = max(valid, key=lambda test: rows[test]["value"])
    if power.tests[best].chance_of_hits(level) > _FALSE_BEST / len(valid):
        return
    for test in valid:
        gap, se = power.difference(level, best, test)
        tied = rows[test]["value"] == rows[best]["value"]
        rows[test]["_mark"] = "best" if tied else "near" if gap <= CLEAR_GAP * se else None


def families(study: Study) -> dict[str, list[str]]:
    """The labels of the scenarios with dependence."""
    found: dict[str, list[str]] = {}
    for scenario in study.scenarios:
        if not scenario.independent:
            found.setdefault(scenario.category or "all", []).append(scenario.label)
    return found


def family_means(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """For one n and α: families down, tests across."""
    power = powers_by_scenario(rows).reindex(columns=[own.name for own in study.methods])
    return pd.DataFrame({k: power.reindex(own).mean() for k, own in families(study).items()}).T


def powers_by_scenario(rows: pd.DataFrame) -> pd.DataFrame:
    """For one n and α: scenarios with dependence down, tests across."""
    dependent = rows[~rows["_independent"].astype(bool)]
    power, failures = (
        dependent.pivot(index="scenario", columns="method", values=own)
        for own in ("value", "failures")
    )
    # A test that never gave an answer in a scenario has no power there.
    return power.mask(power.isna() & (failures > 0), 0).dropna()


def ranking(rows: pd.DataFrame) -> pd.DataFrame:
    """For each n and α: every test's standing over the scenarios with dependence.

    A test that rejects too often anywhere is not ranked, and sets no standard for the others.
    """
    tables = []
    for (n, alpha), group in rows.groupby(["n", "alpha"], sort=False):
        if group["_independent"].all():
            continue
        by_method, power = group.groupby("method", sort=False), powers_by_scenario(group)
        table = pd.DataFrame(
            {"n": n, "alpha": alpha, "seconds_per_test": by_method["_seconds"].mean()}
        )
        flagged = group.get("level_warning", pd.Series(False, group.index)).eq(True)
        table["level_warnings"] = flagged.groupby(group["method"]).sum()
        valid = power[table.index[table["level_warnings"] == 0]]
        shortfall = valid.rsub(valid.max(axis=1), axis=0)
        table["mean_power"] = power.mean()
        table["mean_rank"] = valid.rank(axis=1, ascending=False).mean()
        table["worst_shortfall"] = shortfall.max()
        table["worst_scenario"] = (
            shortfall.idxmax().where(shortfall.max() > 0) if shortfall.size else None
        )
        tables.append(table.reset_index())
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
