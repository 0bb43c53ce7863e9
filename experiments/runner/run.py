"""Carrying out a plan: simulate what is missing, then write the outputs."""

import json
import sys
import time
from contextlib import closing
from typing import Any

import yaml
from hydra.utils import get_class
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from experiments.config.planning import Plan
from experiments.messages import UserError, tell, unknown
from experiments.runner import pilot, schedule
from experiments.runner.engine import Engine, granted_cpus
from experiments.runner.preflight import try_user_functions
from experiments.store import provenance
from experiments.store.chunks import ChunkStore, write_atomically
from experiments.store.design import Cell
from experiments.store.folder import RunFolder
from experiments.summaries.tidy import Summary, summarise


def execute(plan: Plan, *, write_outputs: bool = True) -> Summary | None:
    """None after a dry run."""
    start, cpu_start = time.perf_counter(), provenance.cpu_seconds()
    workers = plan.config["workers"] or granted_cpus()
    engine, folder = _engine(plan.config["engine"], workers), RunFolder(plan.output_dir)
    folder.check_is_ours()
    with threadpool_limits(1):  # as in a worker
        try_user_functions(plan)
    if plan.config["dry_run"]:
        print(pilot.describe(plan, folder.store, workers))
        return None
    with folder.locked():
        folder.begin(plan.design)
        write_atomically(folder.path / "config.yaml", _as_yaml(plan.config))
        with closing(engine):
            computed = sum(
                _simulate(plan, cells, folder.store, engine)
                for cells in schedule.stages(plan.design, folder.store)
            )
        if damaged := len(folder.store.damaged):
            tell(f"{damaged} damaged chunk{'s were' if damaged > 1 else ' was'} done again.")
        summary = summarise(plan.design, folder.store)
        seconds = time.perf_counter() - start
        tell(f"Computed {computed:,} chunks in {pilot.duration(seconds)}.")
        if write_outputs:
            from experiments.output.write import write_all

            usage = {
                "chunks_computed": computed,
                "workers": workers,
                "wall_seconds": round(seconds, 1),
                "cpu_seconds": round(provenance.cpu_seconds() - cpu_start, 1),
            }
            _record(folder, plan, usage)
            write_all(folder, summary)
    return summary


def _engine(config: Any, workers: int) -> Engine:
    if not isinstance(config, dict) or "_target_" not in config:
        raise UserError(f"engine must be one of the configs in engine/; got {config!r}")
    options = {
        key: value for key, value in config.items() if key not in ("_target_", "description")
    }
    kind = get_class(config["_target_"])
    for key in options.keys() - kind.__init__.__annotations__.keys():  # type: ignore[misc]
        raise unknown("key", f"engine.{key}", ["engine.address"], "An address needs engine=dask.")
    engine: Engine = kind(workers, **options)
    return engine


def _simulate(plan: Plan, cells: list[Cell], store: ChunkStore, engine: Engine) -> int:
    computed = 0
    bar: Any
    with tqdm(
        total=sum(schedule.effort(cell) * cell.replications for cell in cells),
        bar_format="{percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} remaining",
        mininterval=0.2 if sys.stderr.isatty() else 20,  # a log file needs few lines
        maxinterval=60,
        miniters=0,
        smoothing=0,
        delay=0.01,
        leave=False,
    ) as bar:

        def found_done(effort: float) -> None:
            bar.total -= effort  # so that stored work does not flatter the time remaining

        for task, outcomes in engine.run(schedule.tasks(cells, store, plan.recipes, found_done)):
            for (cell, _), records in zip(task.work, outcomes, strict=True):
                store.add(cell, task.chunk, records)
            computed += len(outcomes)
            effort = sum(schedule.effort(cell) * len(rows) for cell, rows in task.work)
            bar.update(min(effort, bar.total - bar.n))
    return computed


def _record(folder: RunFolder, plan: Plan, usage: dict[str, Any]) -> None:
    """One entry for each command that finished this design and had something to compute."""
    file = folder.path / "provenance.json"
    try:
        runs = list(json.loads(file.read_bytes())["runs"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        runs = []
    if usage["chunks_computed"] or not runs:
        runs.append(provenance.environment() | usage)
    write_atomically(file, json.dumps({"seed": plan.config["seed"], "runs": runs}, indent=1) + "\n")


def _as_yaml(config: dict[str, Any]) -> str:
    def name(value: Any) -> str:
        entry = getattr(value, "loaded_from", None)
        return entry.label() if entry else str(getattr(value, "__qualname__", value))

    written = json.loads(json.dumps(config, default=name))
    return yaml.safe_dump(written, sort_keys=False, allow_unicode=True, default_flow_style=None)
