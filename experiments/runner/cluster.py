"""Dask distributed. Tasks carry the user's code and return outcomes, so no files are shared."""

import itertools
import logging
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

from experiments.messages import UserError, one_line, tell
from experiments.runner.engine import (
    ONE_THREAD,
    TASKS_PER_WORKER,
    Finished,
    children_ignoring_interrupts,
)
from experiments.simulation.task import Task, compute
from experiments.store.chunks import Records

# Users' functions may draw from NumPy's global generator, which a process's threads share.
_ONE_TASK_AT_A_TIME = threading.Lock()


def _compute_alone(task: Task) -> list[Records]:
    with _ONE_TASK_AT_A_TIME:
        return compute(task)


class DaskEngine:
    def __init__(self, workers: int, address: str | None = None) -> None:
        try:
            import distributed
        except ImportError:
            raise UserError("engine=dask needs Dask: install lancor's dask extra") from None
        self._distributed, self._workers, self._address = distributed, workers, address
        self._client: Any = None
        self._resources = ExitStack()

    def run(self, tasks: Iterator[Task]) -> Finished:
        running: dict[Any, Task] = {}
        completed = None
        while True:
            # A cluster may grow while we run.
            workers = max(1, len(self._client.nthreads())) if self._client else 1
            for task in itertools.islice(tasks, max(0, TASKS_PER_WORKER * workers - len(running))):
                future = self._connected().submit(_compute_alone, task, pure=False)
                running[future] = task
                completed = completed or self._distributed.as_completed(loop=self._client.loop)
                completed.add(future)
            if not running or completed is None:
                return
            for future in completed.next_batch():
                try:
                    outcomes = future.result()
                except (self._distributed.KilledWorker, CancelledError, OSError) as error:
                    cause = one_line(error)
                    raise UserError(
                        f"the cluster lost a task; finished chunks are kept. {cause}"
                    ) from None
                yield running.pop(future), outcomes

    def close(self) -> None:
        self._resources.close()
        self._client = None

    def _connected(self) -> Any:
        if self._client is None:
            cluster = str(self._address) if self._address else self._local_cluster()
            try:
                self._client = self._distributed.Client(cluster, timeout=15, set_as_default=False)
            except (OSError, ValueError) as error:
                raise UserError(f"no Dask scheduler at {self._address}: {error}") from None
            self._resources.callback(self._client.close)
            threads = self._client.nthreads().values()
            if not threads:
                tell("Waiting for the cluster's first worker.")
            elif max(threads) > 1:
                tell(
                    "Each Dask worker process runs one task at a time; start them with one thread."
                )
        return self._client

    def _local_cluster(self) -> Any:
        # Workers would run the user's script again, which our tasks do not need.
        script = sys.modules["__main__"]
        for name in ("__file__", "__spec__"):
            self._resources.enter_context(patch.object(script, name, None, create=True))
        with children_ignoring_interrupts():
            cluster = self._distributed.LocalCluster(
                n_workers=self._workers,
                threads_per_worker=1,
                host="127.0.0.1",
                # Dask serves HTTP even without a dashboard, by default on every interface.
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
                memory_limit=0,
                env=ONE_THREAD,
            )
        self._resources.callback(cluster.close)
        return cluster
