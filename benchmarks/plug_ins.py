"""The cost of R functions, pooled calibration, ``pairwise`` and the adjusted interval."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import lancor
from benchmarks.timing import PERMUTATIONS, cpu_seconds, normal_pair, verdict
from experiments import load_measure, run_study

_STATISTIC = "statistic <- function(x, y) abs(cor(rank(x), rank(y))) + abs(cor(x^2, y^2))\n"
_PLAIN_LOOP = """
x <- rnorm(100); y <- rnorm(100)
loop <- function() for (b in 0:999) statistic(x, sample(y))
loop(); cat(min(replicate(7, system.time(loop())[["elapsed"]])))
"""


def _best_wall_seconds(call: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def _r_loop() -> str:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "mine.R")).write_text(_STATISTIC)
        (script := Path(folder, "loop.R")).write_text(_STATISTIC + _PLAIN_LOOP)
        plain = float(subprocess.check_output(["Rscript", str(script)]))
        test = partial(
            load_measure(f"{file}:statistic").test, *normal_pair(100), n_resamples=PERMUTATIONS
        )
        ours = _best_wall_seconds(test, 8)
    return (
        f"An R statistic of {1000 * plain:.0f} µs: a plain R loop {1000 * plain:.0f} ms, our test "
        f"{1000 * ours:.0f} ms; ratio {ours / plain:.2f} (target 1.3: "
        f"{verdict(ours <= 1.3 * plain)})."
    )


def _one_millisecond(x: Any, y: Any) -> float:
    end = time.perf_counter() + 0.001
    while time.perf_counter() < end:
        pass
    return float(abs(x @ y))


def _pooling() -> str:
    def seconds(calibration: str, replications: int) -> float:
        keys: dict[str, Any] = {
            "measures": [_one_millisecond],
            "distributions": ["bvn_0.3"],
            "workers": 1,
        }
        keys |= {"level_check": False, "summary": False, "scatter_plots": {}}
        study = partial(
            run_study, "power", calibration=calibration, replications=replications, **keys
        )
        return _best_wall_seconds(study, 1) / replications

    seconds("pooled", 20)  # imports
    permuted, pooled = seconds("permutation", 50), seconds("pooled", 1000)
    return (
        f"A 1 ms function, for each replication: permuting {1000 * permuted:.0f} ms, pooled "
        f"{1000 * pooled:.1f} ms; ratio {permuted / pooled:.0f} (target 50: "
        f"{verdict(permuted >= 50 * pooled)})."
    )


def _centred_gram(values: Any) -> Any:
    squares = (values[:, None] - values) ** 2
    gram = np.exp(-squares / np.median(squares))
    return gram - gram.mean(axis=0) - gram.mean(axis=1)[:, None] + gram.mean()


def _inner(first: Any, second: Any) -> Any:
    return (first * second).mean()


def _pairwise() -> str:
    plain = load_measure(lambda x, y: _inner(_centred_gram(x), _centred_gram(y)))
    measures = plain, load_measure(_inner, pairwise=_centred_gram)
    slow, fast = (cpu_seconds(partial(own.test, *normal_pair(200), rng=0), 3) for own in measures)
    return (
        f"A NumPy HSIC at n = 200: {slow:.2f} s a test, with pairwise {fast:.3f} s; "
        f"ratio {slow / fast:.0f} (target 10: {verdict(slow >= 10 * fast)})."
    )


def _adjusted() -> Iterator[str]:
    def interval(method: Any, x: Any, y: Any) -> Callable[[], object]:
        return partial(lancor.confidence_interval, x, y, method=method, rng=0)

    for n in (50, 200, 1000):
        # A correlation of 4/√n is the dearest case: the permutation test is needed.
        x, noise = np.random.default_rng(0).normal(size=(2, n, 50))
        y = noise + 4 * x / np.sqrt(n)
        adjusted, bootstrap = (
            cpu_seconds(interval(own, x, y)) for own in ("adjusted", "bootstrap")
        )
        yield (
            f"Adjusted interval, n = {n:,}: {adjusted / bootstrap:.2f} times the bootstrap "
            f"(target 1: {verdict(adjusted <= bootstrap)})."
        )
    x, noise = np.random.default_rng(0).normal(size=(2, 10**6))
    seconds = _best_wall_seconds(interval("adjusted", x, noise + 0.004 * x), 1)
    yield f"Adjusted interval, n = 10⁶: {seconds:.1f} s (target 60: {verdict(seconds <= 60)})."


def report() -> Iterator[str]:
    yield from (part() for part in (_r_loop, _pooling, _pairwise))
    yield from _adjusted()
