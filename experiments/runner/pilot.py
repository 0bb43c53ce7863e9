"""``dry_run=true``: the plan, with its time and memory estimated from a short pilot."""

import sys
import time
import tracemalloc
from collections import defaultdict
from dataclasses import replace

from threadpoolctl import threadpool_limits

from experiments.config.planning import Plan
from experiments.runner.schedule import all_cells, distinct
from experiments.simulation import null_law
from experiments.simulation.task import Task, compute
from experiments.store.chunks import ChunkStore
from experiments.store.design import Cell

_PILOT_POINTS = 1_000  # larger samples are extrapolated
_PILOT_SECONDS = 0.1  # for each job, method and n
_PILOT_SCENARIOS = 4


def describe(plan: Plan, store: ChunkStore, workers: int) -> str:
    lines = []
    for study in plan.design.studies:
        sizes = sorted({n for scenario in study.scenarios for n in study.sizes(scenario)})
        lines += [
            f"{' and '.join(study.metrics)}: n = {', '.join(map(str, sizes))}; "
            f"{study.replications_text}",
            f"  scenarios: {'; '.join(scenario.label for scenario in study.scenarios)}",
            f"  methods: {'; '.join(method.name for method in study.methods)}",
        ]
    cells = distinct(cell for study in plan.design.studies for cell in all_cells(study))
    groups: dict[object, list[Cell]] = defaultdict(list)
    for cell in cells:
        if cell.method:
            groups[cell.job, cell.method.key, cell.n, str(cell.settings)].append(cell)
    seconds, memory, laws = 0.0, 0.0, set()
    with threadpool_limits(1):
        for group in groups.values():
            if left := sum(_replications_left(cell, store) for cell in group):
                each, peak = _pilot(plan, group)
                seconds, memory = seconds + each * left, max(memory, peak)
                first = group[0]
                if (
                    first.method
                    and null_law.applies(first)
                    and (first.method.key, first.n) not in laws
                ):
                    laws.add((first.method.key, first.n))
                    seconds += workers * _null_law_seconds(plan, first)
    bound = (
        "at most about" if any(s.kind == "sample_size" for s in plan.design.studies) else "about"
    )
    lines += [
        f"Chunks: {sum(cell.chunk_count for cell in cells):,}, in {plan.output_dir}",
        f"Estimated time for what is not yet stored: {bound} {duration(seconds / workers)} on "
        f"{workers} worker{'s' * (workers > 1)} ({duration(seconds)} of CPU)",
        f"Estimated memory: about {(_resident_bytes() + memory) / 1e6:,.0f} MB a worker",
    ]
    if any(cell.job == "truth" for cell in cells):
        lines.append("True coefficients add about a second each, or a minute without quadrature.")
    return "\n".join(lines)


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def _replications_left(cell: Cell, store: ChunkStore) -> int:
    if not (store.directory / cell.address).exists():
        return cell.replications
    return sum(len(store.missing(cell, chunk)) for chunk in range(cell.chunk_count))


def _pilot(plan: Plan, group: list[Cell]) -> tuple[float, float]:
    """Seconds a replication, and bytes a task."""
    first = group[0]
    assert first.method
    n = min(first.n, _PILOT_POINTS)
    settings = first.settings
    if null_law.applies(first):  # then the statistic is computed once, as for an estimate
        group, settings = [replace(cell, job="estimate") for cell in group], {}
    cells = [replace(cell, n=n, settings=settings) for cell in group]
    cells = cells[:: -(-len(cells) // _PILOT_SCENARIOS)]

    def run(cell: Cell, count: int) -> float:
        start = time.perf_counter()
        compute(Task(0, [(cell, list(range(1, count + 1)))], plan.recipes))
        return (time.perf_counter() - start) / count

    run(cells[0], 1)  # compiles
    count = max(1, min(100, int(_PILOT_SECONDS / run(cells[0], 1))))
    seconds = sum(run(cell, count) for cell in cells) / len(cells)
    tracemalloc.start()
    run(cells[0], min(count, 2))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    growth = first.n / n
    per_pair = getattr(plan.recipes[first.method.key].build(), "bytes_per_pair", 0)
    memory_power = 2 if per_pair and first.job != "estimate" else 1
    samples = 64 * first.n * first.chunk_size
    return seconds * growth**first.method.time_power, peak * growth**memory_power + samples


def _null_law_seconds(plan: Plan, cell: Cell) -> float:
    assert cell.method
    measure, draws = plan.recipes[cell.method.key].build(), 128
    null_law.simulate(measure, cell.n, 0, 1)
    start = time.perf_counter()
    null_law.simulate(measure, cell.n, 0, draws)
    blocks = -(-cell.replications // null_law.BLOCK)
    return (time.perf_counter() - start) / draws * null_law.DRAWS * blocks


def _resident_bytes() -> float:
    """This process has loaded what a worker loads."""
    if sys.platform == "win32":
        return 3e8
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
