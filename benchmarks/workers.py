"""Target 3: two workers against one, their threads and their memory."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

from threadpoolctl import threadpool_info

from benchmarks.timing import verdict
from experiments import run_study

_STUDY = "run_study('power', sample_sizes=[100], level_check=False, summary=False, {})"


def _run(keys: str) -> tuple[float, float]:
    """Wall seconds of a fresh process, with start-up, and the peak MB of it or a worker."""
    start = time.perf_counter()
    code = "from experiments import run_study; " + _STUDY.format(keys)
    process = subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"this failed: {code}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def report() -> Iterator[str]:
    def most_threads(x: Any, y: Any) -> float:
        return float(max(pool["num_threads"] for pool in threadpool_info()))

    _run("workers=1, replications=1")  # compiles
    # In the order 2, 1, 2, so that a drift in the machine's speed cancels.
    times = [_run(f"workers={count}, replications=1000")[0] for count in (2, 1, 2)]
    ratio = times[1] / statistics.mean(times[::2])
    yield (
        f"Power at n = 100, 1,000 replications: one worker {times[1]:.0f} s, two {times[0]:.0f} s "
        f"and {times[2]:.0f} s; ratio {ratio:.2f} (target 1.8: {verdict(ratio >= 1.8)})."
    )
    threads = run_study(
        "estimates", measures=[most_threads], distributions=["mn1"], replications=2, workers=2
    )
    yield f"Threads in a worker's largest pool: {threads['value'].max():.0f}."
    cheap = "distributions=['mn1'], measures=['pearson', 'xi'], workers=2"
    peaks = [_run(f"{cheap}, replications={count}")[1] for count in (2_000, 200_000)]
    yield (
        f"Peak memory of the largest process: {peaks[0]:.0f} MB at 2,000 replications, "
        f"{peaks[1]:.0f} MB at 200,000 (target 1,000: {verdict(max(peaks) < 1000)})."
    )
