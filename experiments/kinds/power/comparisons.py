"""Power, the level check, and comparisons between tests on the same samples."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from experiments.simulation.jobs import rejection_column
from experiments.store.chunks import succeeded
from experiments.store.design import Cell, Method, Scenario, Study
from experiments.summaries.accumulate import CellReader, Readers, Row

LEVEL_WARNING = 1e-4  # the chance that one check flags a valid test
NEAR_BEST = 2  # standard errors


class _Rejections:
    """At each level: each test's rejections, and how often only the first of a pair rejects."""

    def __init__(self, readers: list[CellReader], alphas: list[float]) -> None:
        self.readers = readers
        tests = len(readers)
        self.hits = np.zeros((len(alphas), tests), np.int64)
        self.permutations = np.zeros(tests, np.int64)
        self._only_first = np.zeros((len(alphas), tests, tests))
        self._shared = np.zeros((tests, tests))
        cell = max((reader.cell for reader in readers), key=lambda own: own.replications)
        for chunk in range(cell.chunk_count):
            stored = np.zeros((tests, len(cell.rows(chunk))))
            rejected = np.zeros((len(alphas), *stored.shape))
            for test, reader in enumerate(readers):
                if (records := reader.read(chunk)) is not None:
                    places = records["replication"] - cell.rows(chunk).start
                    stored[test, places] = 1
                    rejected[:, test, places] = [records[rejection_column(a)] for a in alphas]
                    self.permutations[test] += records["permutations"].sum()
            self.hits += rejected.sum(axis=2, dtype=np.int64)
            self._only_first += rejected @ (stored - rejected).swapaxes(1, 2)
            self._shared += stored @ stored.T

    def difference(self, level: int, first: int, second: int) -> tuple[float, float]:
        """The first test's power less the second's, and its standard error."""
        count = self._shared[first, second] or math.nan
        wins, losses = self._only_first[level, [first, second], [second, first]] / count
        return wins - losses, math.sqrt((wins + losses - (wins - losses) ** 2) / count)


def power_rows(
    study: Study, scenario: Scenario, n: int, methods: list[Method], readers: Readers
) -> Iterator[Row]:
    by_job = zip(*(study.cells(scenario, n, method) for method in methods), strict=True)
    power, *checks = (
        _Rejections([readers(cell) for cell in cells], study.alpha) for cells in by_job
    )
    names = [method.name for method in methods]
    for level, alpha in enumerate(study.alpha):
        rows = []
        for test, reader in enumerate(power.readers):
            estimate = reader.proportion(power.hits[level, test])
            row = reader.row(study.table_name("power", n, alpha), "power", *estimate)
            row["alpha"] = alpha
            row["_seconds"] = _cost(study.cost_cell(scenario, n, methods[test]), readers)
            row["_seconds_as_run"] = reader.seconds / (reader.count or math.nan)
            row["_permutations"] = power.permutations[test] / (reader.count or math.nan)
            row["_independent"] = scenario.independent
            for check in checks:
                row |= _level_check(check.readers[test], check.hits[level, test], alpha)
            if study.reference in names:
                difference, se = power.difference(level, test, names.index(study.reference))
                row |= {"reference": study.reference, "difference": difference, "difference_se": se}
            rows.append(row)
        if not scenario.independent:
            _mark_best(rows, power, level)
        yield from rows


def _cost(cell: Cell | None, readers: Readers) -> float:
    records = readers.store.read(cell, 0) if cell else None
    return (
        math.nan if records is None or not succeeded(records)[0] else float(records["seconds"][0])
    )


def _level_check(reader: CellReader, hits: int, alpha: float) -> Row:
    level, se = reader.proportion(hits)
    # Failures never reject, so they are left out here: they must not hide an invalid test.
    too_high = hits > 0 and bdtrc(hits - 1, reader.count - reader.failures, alpha) < LEVEL_WARNING
    return {"level": level, "level_se": se, "level_warning": bool(too_high)}


def _mark_best(rows: list[Row], power: _Rejections, level: int) -> None:
    valid = [
        i
        for i, row in enumerate(rows)
        if not (row.get("level_warning") or math.isnan(row["value"]))
    ]
    if valid:
        best = max(valid, key=lambda test: rows[test]["value"])
        for test in valid:
            gap, se = power.difference(level, best, test)
            tied = rows[test]["value"] == rows[best]["value"]
            rows[test]["_mark"] = "best" if tied else "near" if gap <= NEAR_BEST * se else None


def ranking(rows: pd.DataFrame) -> pd.DataFrame:
    """For each n and α: every test's standing over the scenarios with dependence.

    A test that fails the level check anywhere is not ranked, and sets no standard for the others.
    """
    tables = []
    for (n, alpha), group in rows.groupby(["n", "alpha"], sort=False):
        by_method = group.groupby("method", sort=False)
        table = pd.DataFrame(
            {"n": n, "alpha": alpha, "seconds_per_test": by_method["_seconds"].mean()}
        )
        checked = "level_warning" in group and group["level_warning"].notna().all()
        table["level_warnings"] = by_method["level_warning"].sum().astype(int) if checked else 0
        dependent = group[~group["_independent"].astype(bool)]
        if len(dependent):
            power = dependent.pivot(index="scenario", columns="method", values="value")
            # A test that never gave an answer in a scenario has no power there.
            failed = dependent.pivot(index="scenario", columns="method", values="failures") > 0
            power = power.mask(power.isna() & failed, 0).dropna()
            valid = power[table.index[table["level_warnings"] == 0]]
            shortfall = valid.rsub(valid.max(axis=1), axis=0)
            table["mean_power"] = power.mean()
            table["mean_rank"] = valid.rank(axis=1, ascending=False).mean()
            table["worst_shortfall"] = shortfall.max()
            worst = shortfall.idxmax().where(shortfall.max() > 0) if shortfall.size else None
            table["worst_scenario"] = worst
            tables.append(table.reset_index())
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
