"""Timing. This file is shared with the peers' environment, so it imports nothing of ours."""

import statistics
import time
from collections.abc import Callable, Iterable

import numpy as np

PERMUTATIONS = 999


def cpu_seconds(function: Callable[[], object], repeats: int = 21, budget: float = 1.0) -> float:
    """The median of up to ``repeats`` calls after a first; a slow function gets fewer."""
    times: list[float] = []
    while len(times) < 2 or (len(times) <= repeats and sum(times[1:]) < budget):
        start = time.process_time()
        function()
        times.append(time.process_time() - start)
    return statistics.median(times[1:])


def normal_pair(n: int) -> np.typing.NDArray[np.float64]:
    x, y = np.random.default_rng(0).normal(size=(2, n))
    return np.array([x, 0.3 * x + y])


def normal_vectors(n: int) -> np.typing.NDArray[np.float64]:
    x, y = np.random.default_rng(0).normal(size=(2, n, 5))
    return np.array([x, 0.3 * x + y])


def yardstick() -> float:
    """Seconds for the unit in which the R baseline is stated."""
    from dcor.independence import distance_covariance_test

    x, y = normal_pair(100)
    return cpu_seconds(
        lambda: distance_covariance_test(x, y, num_resamples=PERMUTATIONS, random_state=0),
        budget=60,
    )


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*cells: str) -> Iterable[str]:
    return row(*cells), row(*["---"] * len(cells))


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
