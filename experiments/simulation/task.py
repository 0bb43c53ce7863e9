"""A task: the missing replications of one chunk, for cells that see the same samples."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from competitors.adapters.function import FunctionMeasure
from competitors.interval import Interval
from distributions.base import Distribution, Pair
from distributions.truth import true_coefficient
from experiments.messages import one_line
from experiments.simulation.jobs import IntervalJobs, Job, Samples, columns, measure_job
from experiments.simulation.observed import Observed
from experiments.store.chunks import Records
from experiments.store.design import Cell

_STACK_BYTES = 2**23  # tables for this many samples at a time stay in the processor's cache
_FIGURE_POINTS = 1_000
_ERROR_BYTES = 300

_compiled: set[str] = set()


class Recipe(Protocol):
    def build(self) -> Any: ...


@dataclass(frozen=True)
class Task:
    chunk: int
    work: list[tuple[Cell, list[int]]]  # each cell with its replications
    recipes: Mapping[str, Recipe]  # by the scenario's and the methods' keys


def compute(task: Task) -> list[Records]:
    """The outcomes of each cell. A replication that fails gets its error in place of them."""
    first = task.work[0][0]
    distribution = task.recipes[first.scenario.key].build()
    if first.job == "truth":
        return [_truth(distribution, first)]
    if first.job == "sample":
        return [_figure_points(distribution, first)]
    replications = sorted({row for _, rows in task.work for row in rows})
    samples, errors = draw_samples(distribution, first, replications)
    broken = (
        with_pairing_broken(samples) if any(c.job == "level" for c, _ in task.work) else samples
    )
    built = [task.recipes[cell.method.key].build() for cell, _ in task.work if cell.method]
    intervals = IntervalJobs([method for method in built if isinstance(method, Interval)])
    outcomes = []
    for (cell, rows), method in zip(task.work, built, strict=True):
        own = broken if cell.job == "level" else samples
        own = own[np.isin(own.replications, rows)]
        if isinstance(method, Interval):
            job, height = intervals.job(cell, method), len(rows)
        else:
            job = measure_job(cell, method)
            height = max(1, _STACK_BYTES // max(1, method.bytes_per_pair * cell.n**2))
            if isinstance(method, FunctionMeasure):
                height = 8  # one failure makes the whole stack be done again
            elif cell.job in ("power", "cost") and cell.method and cell.method.key not in _compiled:
                _compiled.add(cell.method.key)  # keeps compile time out of the cost per test
                _attempt(job, own[:1], {}, {})
        outcomes.append(_run(cell, job, own, height, rows, errors))
    return outcomes


def draw_replication(distribution: Distribution, cell: Cell, replication: int) -> Pair:
    if isinstance(distribution, Observed) and replication == 0:
        return distribution.x, distribution.y
    return distribution.draw(cell.n, np.random.default_rng([cell.stream, replication]))


def draw_samples(
    distribution: Distribution, cell: Cell, replications: list[int]
) -> tuple[Samples, dict[int, str]]:
    """The samples that could be drawn, and the errors of the others."""
    x, y = np.empty((2, len(replications), cell.n))
    errors = {}
    for row, replication in enumerate(replications):
        try:
            x[row], y[row] = draw_replication(distribution, cell, replication)
        except (Exception, SystemExit) as error:
            errors[replication] = f"in the sampler, {one_line(error)}"
    numbers = np.array(replications)
    samples = Samples(x, y, (cell.stream + numbers).astype(np.uint64), numbers)
    return samples[~np.isin(numbers, list(errors))], errors


def with_pairing_broken(samples: Samples) -> Samples:
    y = np.empty_like(samples.y)
    for row, key in enumerate(samples.keys):
        y[row] = np.random.default_rng([int(key), 0, 1]).permutation(samples.y[row])
    return replace(samples, y=y)


def _attempt(job: Job, samples: Samples, results: dict[int, Any], errors: dict[int, str]) -> None:
    """Run a job on a stack; if that fails, on its samples one by one, to find the guilty ones."""
    try:
        results[len(results)] = samples.replications, job(samples)
    except (Exception, SystemExit) as error:
        if len(samples) == 1:
            errors[int(samples.replications[0])] = one_line(error)
            return
        for row in range(len(samples)):
            _attempt(job, samples[row : row + 1], results, errors)


def _run(
    cell: Cell, job: Job, samples: Samples, height: int, rows: list[int], known: dict[int, str]
) -> Records:
    results: dict[int, Any] = {}
    errors = dict(known)
    start = time.thread_time()
    for top in range(0, len(samples), height):
        _attempt(job, samples[top : top + height], results, errors)
    seconds = (time.thread_time() - start) / len(rows)
    records = _blank(columns(cell), rows, [errors.get(row, "") for row in rows])
    records["seconds"] = seconds
    for replications, values in results.values():
        places = np.searchsorted(rows, replications)
        for (name, _), column in zip(columns(cell), values, strict=True):
            records[name][places] = column
    return records


def _blank(fields: list[tuple[str, type]], replications: list[int], errors: list[str]) -> Records:
    messages = np.array([error.encode(errors="replace")[:_ERROR_BYTES] for error in errors], "S")
    layout = [("replication", np.int64), *fields, ("seconds", float), ("error", messages.dtype)]
    records = np.zeros(len(replications), layout)
    records["replication"], records["error"] = replications, messages
    for name, kind in fields:
        if kind is float:
            records[name] = np.nan
    return records


def _truth(distribution: Distribution, cell: Cell) -> Records:
    fields: list[tuple[str, type]] = [("value", float), ("bound", float)]
    start = time.thread_time()
    try:
        truth = true_coefficient(distribution, cell.settings["kind"], cell.n)
    except Exception as error:
        return _blank(fields, [0], [one_line(error)])
    records = _blank(fields, [0], [""])
    records["value"], records["bound"] = truth
    records["seconds"] = time.thread_time() - start
    return records


def _figure_points(distribution: Distribution, cell: Cell) -> Records:
    """The first replications, pooled until there are enough points to show the shape."""
    count = 1 if isinstance(distribution, Observed) else -(-_FIGURE_POINTS // cell.n)
    samples, _ = draw_samples(distribution, cell, list(range(count)))
    size = max(1, min(samples.x.size, 50_000))
    records = _blank([("x", float), ("y", float)], [0] * size, [""] * size)
    if len(samples):
        records["x"], records["y"] = samples.x.ravel()[:size], samples.y.ravel()[:size]
    return records
