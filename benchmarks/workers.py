"""Two workers against one, their threads and their memory."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

from threadpoolctl import threadpool_info

from benchmarks.timing import verdict
from experiments import run_study

_STUDY = """
from experiments import run_study
run_study("power", sample_sizes=[100], level_check=False, summary=False, {})
"""
# A process inherits its parent's peak memory, so a small one has to start the study.
_WATCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _run(keys: str) -> tuple[float, float]:
    """Wall seconds of a fresh process, with start-up, and the peak MB of it or a worker."""
    start = time.perf_counter()
    study = [sys.executable, "-c", _STUDY.format(keys)]
    peak = subprocess.check_output([sys.executable, "-c", _WATCHER, *study])
    return time.perf_counter() - start, int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def report() -> Iterator[str]:
    def most_threads(x: Any, y: Any) -> float:
        return float(max(pool["num_threads"] for pool in threadpool_info()))

    _run("workers=1, replications=1")  # compiles
    # In the order 2, 1, 2, so that a drift in the machine's speed cancels.
    runs = [_run(f"workers={count}, replications=1000") for count in (2, 1, 2)]
    times, all_tests = [seconds for seconds, _ in runs], max(peak for _, peak in runs)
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
    peaks = [_run(f"{cheap}, replications={count}")[1] for count in (200_000, 1_000_000)]
    yield (
        f"Peak memory of the largest process: {all_tests:.0f} MB in that study; with two cheap "
        f"tests, {peaks[0]:.0f} MB at 200,000 replications, {peaks[1]:.0f} MB at 1,000,000 "
        f"(target 1,000: {verdict(max(all_tests, *peaks) < 1000)})."
    )
