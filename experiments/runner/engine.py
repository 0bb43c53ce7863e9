"""What the runner needs from a way of running tasks."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol, TypeAlias

import joblib

from experiments.simulation.task import Outcome, Task

Finished: TypeAlias = Iterator[tuple[Task, Outcome]]

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")
} | {"VECLIB_MAXIMUM_THREADS": "1"}
TASKS_PER_WORKER = 3  # in flight: enough to keep it busy, and no more whatever the plan's size


class Engine(Protocol):
    """Built from ``configs/engine`` and the number of workers. It starts them when first needed."""

    def run(self, tasks: Iterator[Task]) -> Finished:
        """Each task with its outcomes, in the order in which they finish."""

    def close(self) -> None:
        """Stop the workers now, busy or not."""


def granted_cpus() -> int:
    """joblib minds affinity masks and container quotas; schedulers may only set a variable."""
    names = ("SLURM_CPUS_PER_TASK", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")
    grants = [int(os.environ[name]) for name in names if os.environ.get(name, "").isdigit()]
    return max(1, min([int(joblib.cpu_count()), *grants]))


@contextmanager
def children_ignoring_interrupts() -> Iterator[None]:
    """Processes started here inherit this, so that Ctrl-C is handled once, by the runner."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
