"""The one tidy frame of a run, from which every output is made."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from experiments.store.chunks import ChunkStore
from experiments.store.design import Cell, Design, Method, Scenario, Study
from experiments.summaries.accumulate import CellReader, Moments, Readers, Row
from experiments.summaries.power import power_rows
from experiments.summaries.sample_size import needed_sizes, sample_size_row

FIRST_COLUMNS = ["table", "metric", "scenario", "method", "n", "replications", "value", "mc_se"]


@dataclass(frozen=True)
class Summary:
    design: Design
    frames: list[pd.DataFrame]  # one for each study; columns that begin with _ serve the outputs
    failures: pd.DataFrame
    warnings: list[str]
    share_done: float

    @property
    def results(self) -> pd.DataFrame:
        """No timings: the same command gives the same frame."""
        frame = pd.concat([own.dropna(axis=1, how="all") for own in self.frames], ignore_index=True)
        hidden = [*FIRST_COLUMNS, "planned"] if self.share_done == 1 else FIRST_COLUMNS
        others = [name for name in frame if name not in hidden and not name.startswith("_")]
        frame = frame.reindex(columns=FIRST_COLUMNS + others)
        counts = [name for name in ("n", "replications", "permutations", "pairs") if name in frame]
        return frame.astype({name: "Int64" for name in counts if frame[name].isna().any()})


def summarise(design: Design, store: ChunkStore) -> Summary:
    readers = Readers(store)
    frames = [pd.DataFrame(_in_table_order(study, readers)) for study in design.studies]
    used = [reader for reader in readers.used.values() if reader.cell.method]
    failures = pd.DataFrame(row for reader in used for row in _failure_rows(reader))
    warnings = [*_failure_warnings(used), *(text for frame in frames for text in _warnings(frame))]
    planned = sum(reader.cell.replications for reader in readers.used.values())
    done = sum(reader.count for reader in readers.used.values())
    return Summary(
        design, frames, failures, list(dict.fromkeys(warnings)), done / planned if planned else 1
    )


def _in_table_order(study: Study, readers: Readers) -> list[Row]:
    rows = [row for scenario in study.scenarios for row in _rows(study, scenario, readers)]
    tables = list(dict.fromkeys(row["table"] for row in rows))
    return sorted(rows, key=lambda row: tables.index(row["table"]))


def _rows(study: Study, scenario: Scenario, readers: Readers) -> Iterator[Row]:
    if study.kind == "sample_size":
        yield from _search_rows(study, scenario, readers)
        return
    for n in study.sizes(scenario):
        if study.kind == "power":
            yield from power_rows(study, scenario, n, study.methods, readers)
            continue
        for method in study.methods:
            for cell in study.cells(scenario, n, method):
                if study.kind == "coverage":
                    yield from _interval_rows(study, cell, method, readers)
                else:
                    yield _estimate_row(study, readers(cell), method)


def _search_rows(study: Study, scenario: Scenario, readers: Readers) -> Iterator[Row]:
    last = {m.name: max(needed_sizes(study, scenario, m, readers.store)) for m in study.methods}
    rows = [
        row
        for n in study.sample_sizes
        if (methods := [method for method in study.methods if n <= last[method.name]])
        for row in power_rows(study, scenario, n, methods, readers)
    ]
    for alpha in study.alpha:
        for name in last:
            curve = [row for row in rows if row["method"] == name and row["alpha"] == alpha]
            yield sample_size_row(study, curve)
    yield from rows


def _interval_rows(study: Study, cell: Cell, method: Method, readers: Readers) -> Iterator[Row]:
    truth_reader = readers(study.truth_cell(cell.scenario, cell.n, method))
    truth = next((own["value"][0] for own in truth_reader.successes() if len(own)), math.nan)
    reader, lengths, hits = readers(cell), Moments(), 0
    for records in reader.successes():
        lengths.add(records["high"] - records["low"])
        hits += ((records["low"] <= truth) & (truth <= records["high"])).sum()
    if "coverage" in study.metrics:
        estimate = (math.nan, math.nan) if math.isnan(truth) else reader.proportion(hits)
        row = reader.row(study.table_name("coverage", cell.n), "coverage", *estimate)
        row["true_value"] = round(truth, 6)
        if math.isnan(truth) and truth_reader.count:
            causes = [error for _, error in truth_reader.first_failures]
            row["note"] = f"no true {method.interval_kind} coefficient: " + next(
                iter(causes), "large samples do not settle on one (are the tails too heavy?)"
            )
        yield row
    if "length" in study.metrics:
        row = reader.row(study.table_name("length", cell.n), "length", lengths.mean, lengths.se)
        yield row | {"sd": lengths.sd}


def _estimate_row(study: Study, reader: CellReader, method: Method) -> Row:
    cell, moments, first = reader.cell, Moments(), math.nan
    for records in reader.successes():
        values = records["pvalue" if cell.job == "pvalue" else "statistic"]
        moments.add(values)
        first = next(iter(values[records["replication"] == 0]), first)
    table = study.table_name(cell.job, cell.n)
    if study.kind != "data":
        return reader.row(table, cell.job, moments.mean, moments.se) | {"sd": moments.sd}
    # Real data have one value. The other orders of the rows only show how much it could vary.
    row = reader.row(table, cell.job, first, moments.sd) | {"sd": moments.sd, "replications": None}
    row |= {"n": cell.n + cell.scenario.lag, "pairs": cell.n}
    if cell.job == "pvalue" and not method.own_pvalue:
        row["permutations"] = cell.settings["permutations"]
        if math.isnan(moments.sd):
            row["mc_se"] = math.sqrt(
                pvalue_variance(first, cell.settings["permutations"], method.two_sided)
            )
    return row


def pvalue_variance(pvalue: float, permutations: int, two_sided: bool) -> float:
    """A two-sided p-value is twice a proportion."""
    return pvalue * ((2 if two_sided else 1) - pvalue) / permutations


def _failure_rows(reader: CellReader) -> Iterator[Row]:
    cell = reader.cell
    assert cell.method
    for replication, error in reader.first_failures:
        key = cell.stream + replication
        sample = (
            f"x, y = {cell.scenario.recipe}.sample({cell.n}, rng=[{cell.stream}, {replication}])"
        )
        if cell.job == "level":
            sample += f"; y = numpy.random.default_rng([{key}, 0, 1]).permutation(y)"
        yield {
            "scenario": cell.scenario.label,
            "method": cell.method.name,
            "n": cell.n,
            "job": cell.job,
            "replication": replication,
            "error": error,
            "sample": sample,
            "test_rng": key,
        }


def _failure_warnings(readers: list[CellReader]) -> Iterator[str]:
    by_method: dict[str, list[CellReader]] = {}
    for reader in readers:
        if reader.failures and reader.cell.method:
            by_method.setdefault(reader.cell.method.name, []).append(reader)
    for name, failing in by_method.items():
        first = next(_failure_rows(failing[0]))
        main, level = (
            sum(own.failures for own in failing if (own.cell.job == "level") == is_check)
            for is_check in (False, True)
        )
        yield (
            f"{name} failed in {main:,} "
            f"replications{f' and {level:,} level checks' * bool(level)}; none counts as a "
            f"rejection or as covering. The first, in {first['scenario']} at n = {first['n']}: "
            f"{first['error']}\n"
            f"  That sample: from experiments import load_distribution; {first['sample']}\n"
            f"  If only a permutation of it fails, test it with rng={first['test_rng']}."
        )


def _warnings(frame: pd.DataFrame) -> Iterator[str]:
    if "level_warning" in frame:
        flagged = frame[frame["level_warning"].eq(True) & (frame["metric"] == "power")]
        for name, rows in flagged.groupby("method", sort=False):
            worst = rows.loc[(rows["level"] / rows["alpha"]).idxmax()]
            yield (
                f"{name} rejects too often under independence in {len(rows)} level checks, up to "
                f"{worst['level']:.3f} at α = {worst['alpha']} ({worst['scenario']}, "
                f"n = {worst['n']:.0f}). Its power there is flagged, and it is not ranked."
            )
    if "true_value" in frame and "note" in frame:
        for _, row in frame.dropna(subset="note").iterrows():
            yield f"{row['scenario']} has {row['note']}"
