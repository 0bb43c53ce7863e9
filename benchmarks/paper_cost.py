"""Target 1: the nine power, coverage and length tables, in yardsticks."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import header, row, verdict, yardstick
from experiments.config.compose import compose
from experiments.config.library import Library
from experiments.config.planning import Plan, plan_reproduction
from experiments.kinds.power import null_law
from experiments.runner.schedule import all_cells, distinct, tasks
from experiments.simulation.task import Task, compute
from experiments.store.chunks import ChunkStore
from experiments.store.design import Cell
from experiments.summaries.tidy import summarise

R_YARDSTICKS = 27_000_000
TARGET = 90_000
_POWER = ["power_n25", "power_n100", "power_n400"]
_INTERVALS = [f"{metric}_n{n}" for n in (50, 200, 800) for metric in ("coverage", "length")]


def _plan(tables: list[str], *overrides: str) -> Plan:
    chosen = ["preset=paper", f"tables=[{','.join(tables)}]", *overrides]
    return plan_reproduction(compose("reproduce", chosen, Library()), Library())


def _cells(plan: Plan) -> list[Cell]:
    return distinct(cell for study in plan.design.studies for cell in all_cells(study))


def _fixed_seconds(plan: Plan) -> float:
    """True coefficients and null laws. This also compiles, and keeps the first null laws."""
    seconds = 0.0
    for cell in {
        (own.n, (own.method and own.method.key) or own.address): own for own in _cells(plan)
    }.values():
        start = time.process_time()
        compute(Task(0, [(cell, [0])], plan.recipes))
        if cell.job == "truth":
            seconds += time.process_time() - start
        elif cell.method and null_law.applies(cell):
            start, draws = time.process_time(), null_law.DRAWS // 10
            null_law.simulate(plan.recipes[cell.method.key].build(), cell.n, 0, draws)
            needed = null_law.DRAWS * cell.replications / null_law.BLOCK
            seconds += (time.process_time() - start) * needed / draws
    return seconds


def _replication_yardsticks(plan: Plan, divisor: int) -> tuple[float, float]:
    """Sampling, testing, storing and summarising a share of the replications, scaled up.

    A shared machine's speed drifts, so the yardstick is measured again every few seconds.
    """
    studies = [
        replace(own, replications=own.replications // divisor) for own in plan.design.studies
    ]
    small = replace(plan, design=replace(plan.design, studies=studies))
    units, stretches = [yardstick()], []
    with tempfile.TemporaryDirectory() as folder:
        store, start = ChunkStore(Path(folder)), time.process_time()
        cells = [cell for cell in _cells(small) if cell.method]
        for task in tasks(cells, store, plan.recipes, lambda _: None):
            for (cell, _), records in zip(task.work, compute(task), strict=True):
                store.add(cell, task.chunk, records)
            if time.process_time() - start > 10:
                stretches.append(time.process_time() - start)
                units.append(yardstick())
                start = time.process_time()
        summarise(small.design, store)
        stretches.append(time.process_time() - start)
    units.append(yardstick())
    cost = sum(own / statistics.mean(units[i : i + 2]) for i, own in enumerate(stretches))
    return divisor * cost, statistics.median(units)


def report() -> Iterator[str]:
    yardstick()  # imports and compiles
    fixed = _fixed_seconds(_plan(_POWER + _INTERVALS)) / yardstick()
    intervals, unit = _replication_yardsticks(_plan(_INTERVALS), 40)
    yield (
        f"One yardstick: {1000 * unit:.0f} ms. R needs {R_YARDSTICKS:,}; the target is {TARGET:,}."
    )
    yield "Every figure is extrapolated from the share of the replications that is shown.\n"
    yield from header(
        "early stop",
        "power",
        "intervals (1/40)",
        "null laws, true values",
        "total",
        "times cheaper than R",
        "target",
    )
    for risk, divisor in ((0.001, 50), (0, 200)):
        power, _ = _replication_yardsticks(_plan(_POWER, f"early_stop={risk}"), divisor)
        total = power + intervals + fixed
        parts = (f"{own:,.0f}" for own in (intervals, fixed, total, R_YARDSTICKS / total))
        yield row(risk or "off", f"{power:,.0f} (1/{divisor})", *parts, verdict(total <= TARGET))
