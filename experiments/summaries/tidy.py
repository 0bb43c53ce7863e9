"""The one tidy frame of a run, from which every output is made."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from experiments.store.chunks import ChunkStore
from experiments.store.design import Design, Study
from experiments.summaries import agreement
from experiments.summaries.accumulate import CellReader, Readers, Row
from lancor.machinery.progress import showing

FIRST_COLUMNS = ["table", "metric", "scenario", "method", "n", "replications", "value", "mc_se"]


@dataclass(frozen=True)
class Summary:
    design: Design
    frames: list[pd.DataFrame]  # one for each study; columns that begin with _ serve the outputs
    failures: pd.DataFrame
    warnings: list[str]
    share_done: float

    def parts(self) -> Iterator[tuple[Study, pd.DataFrame]]:
        return (own for own in zip(self.design.studies, self.frames, strict=True) if len(own[1]))

    @cached_property
    def comparison(self) -> agreement.Comparison | None:
        return agreement.compare(self.design, list(self.parts()))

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
    readers, frames, finished = Readers(store), [], 0
    with showing("Summarising", sum(len(own.scenarios) for own in design.studies)) as progress:
        for study in design.studies:
            rows: list[Row] = []
            for scenario in study.scenarios:
                rows += study.kind.rows(study, scenario, readers)
                progress(finished := finished + 1)
            places = {
                table: i for i, table in enumerate(dict.fromkeys(row["table"] for row in rows))
            }
            frames.append(pd.DataFrame(sorted(rows, key=lambda row: places[row["table"]])))
    used = [reader for reader in readers.used.values() if reader.cell.job.is_listed]
    failures = pd.DataFrame(row for reader in used for row in _failure_rows(reader))
    warnings = list(_failure_warnings(used))
    for study, frame in zip(design.studies, frames, strict=True):
        warnings += study.kind.warnings(study, frame)
    planned = sum(reader.cell.replications for reader in readers.used.values())
    done = sum(reader.count for reader in readers.used.values())
    return Summary(
        design, frames, failures, list(dict.fromkeys(warnings)), done / planned if planned else 1
    )


def _failure_rows(reader: CellReader) -> Iterator[Row]:
    cell = reader.cell
    assert cell.method
    for replication, error in reader.first_failures:
        key = cell.stream + replication
        sample = (
            f"x, y = {cell.scenario.recipe}.sample({cell.n}, rng=[{cell.stream}, {replication}])"
        )
        if cell.job.breaks_pairing:
            shuffled = "y" if cell.job.is_check else "shuffled_y"
            sample += f"; {shuffled} = numpy.random.default_rng([{key}, 0, 1]).permutation(y)"
        yield {
            "scenario": cell.scenario.label,
            "method": cell.method.name,
            "n": cell.n,
            "job": cell.job.name,
            "replication": replication,
            "error": error,
            "sample": sample,
            "test_rng": key,
        }


def _failure_warnings(readers: list[CellReader]) -> Iterator[str]:
    by_method: dict[str, list[CellReader]] = {}
    for reader in readers:
        if reader.failures and reader.cell.method:
            by_method.setdefault(reader.cell.method.title, []).append(reader)
    for name, failing in by_method.items():
        first = next(_failure_rows(failing[0]))
        main, level = (
            sum(own.failures for own in failing if own.cell.job.is_check == is_check)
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
