"""Worker processes on this machine."""

import itertools
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor
from threadpoolctl import threadpool_limits

from experiments.messages import UserError, tell
from experiments.runner.engine import (
    ONE_THREAD,
    TASKS_PER_WORKER,
    Finished,
    children_ignoring_interrupts,
)
from experiments.simulation.task import Task, compute

_MAX_DEATHS = 3  # that one task may be present at


class LocalEngine:
    """One worker means this process itself, where a debugger can reach the user's function."""

    def __init__(self, workers: int) -> None:
        self._workers, self.pool = workers, Pool(workers)

    def run(self, tasks: Iterator[Task]) -> Finished:
        if self._workers == 1:
            with threadpool_limits(1):
                yield from ((task, compute(task)) for task in tasks)
            return
        running: dict[Future[Any], tuple[Task, int]] = {}
        while True:
            for task in itertools.islice(tasks, TASKS_PER_WORKER * self._workers - len(running)):
                running[self.pool.submit(compute, task)] = task, 0
            if not running:
                return
            done, _ = wait(running, return_when=FIRST_COMPLETED)
            lost = [own for own in done if isinstance(own.exception(), BrokenProcessPool)]
            for future in done.difference(lost):
                yield running.pop(future)[0], future.result()
            if lost:
                running = self._restart(list(running.values()))

    def close(self) -> None:
        self.pool.close()

    def _restart(self, unfinished: list[tuple[Task, int]]) -> dict[Future[Any], tuple[Task, int]]:
        self.close()
        if any(deaths + 1 == _MAX_DEATHS for _, deaths in unfinished):
            raise UserError(
                "workers keep dying, from lack of memory or a crash in compiled code; "
                "finished chunks are kept, and fewer workers may get through"
            )
        tell("A worker died; its chunks are being done again.")
        return {self.pool.submit(compute, task): (task, deaths + 1) for task, deaths in unfinished}


class Pool:
    """Single-threaded processes, started by the first job."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._executor: Any = None

    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]:
        future: Future[Any]
        if self._executor is None:
            with children_ignoring_interrupts():
                self._executor = ProcessPoolExecutor(
                    self._workers,
                    initializer=_leave_with_parent,
                    initargs=(os.getpid(),),
                    env=ONE_THREAD | {"PYTHONSAFEPATH": "1"},
                )
                self._executor.submit(int)  # the first task starts the processes
        try:
            future = self._executor.submit(function, argument)
        except BrokenProcessPool as error:
            future = Future()
            future.set_exception(error)
        return future

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)
            self._executor = None


def _leave_with_parent(parent: int) -> None:
    """After `kill -9` of the runner, nothing else would stop the workers."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
