"""The estimate at n = 10⁷, and every measure's growth over a tenfold n."""

import math
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

import lancor
from benchmarks.timing import cpu_seconds, header, normal_pair, row, verdict
from experiments import load_measure

_SLACK = 0.35  # in the exponent: room for a logarithm, and for outgrowing a cache
# The smaller n, and the documented exponents of time and of memory.
_ESTIMATES = {
    **dict.fromkeys(
        [
            "pearson",
            "spearman",
            "lancaster_linear",
            "lancaster_rank",
            "xi",
            "ace",
            "kendall",
            "hoeffding",
        ],
        (50_000, 1.0, 1.0),
    ),
    "xi_boosted": (20_000, 1.5, 1),
    **dict.fromkeys(["dcor", "tau_star", "hsic", "mutual_information"], (10_000, 1, 1)),
    **dict.fromkeys(["ball", "hhg", "mic"], (500, 2, 1)),
    "mgc": (100, 2, 2),
}
_TESTS = dict.fromkeys(["ball", "hhg"], (300, 2, 2))  # not the estimate's algorithm


def _peak_bytes(function: Callable[[], object]) -> int:
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _best_seconds(calls: list[Callable[[], object]]) -> list[float]:
    """The calls take turns and the best round counts, since a shared machine's speed drifts."""
    rounds = [[cpu_seconds(call, 3, 0.1) for call in calls] for _ in range(2)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _sort_both(x: ArrayLike, y: ArrayLike) -> object:
    return np.argsort(x), np.argsort(y)


def _growth(label: str, function: Callable[..., object], n: int, *documented: float) -> str:
    calls: list[Callable[[], object]] = [
        partial(function, *normal_pair(size)) for size in (n, 10 * n)
    ]
    costs: list[list[float]] = [
        _best_seconds(calls),
        [_peak_bytes(call) for call in calls],
    ]
    found = [math.log10(large / small) for small, large in costs]
    pairs = list(zip(found, documented, strict=True))
    cells = [f"{own:.2f} ({stated:g})" for own, stated in pairs]
    return row(
        label, f"{n:,}", *cells, verdict(all(own <= stated + _SLACK for own, stated in pairs))
    )


def report() -> Iterator[str]:
    x, y = normal_pair(10**7)
    sorting, ours = _best_seconds([partial(_sort_both, x, y), partial(lancor.correlation, x, y)])
    yield (
        f"At n = 10⁷: the rank estimate {ours:.2f} s, numpy.argsort of both variables "
        f"{sorting:.2f} s; ratio {ours / sorting:.2f} (target 1.5: "
        f"{verdict(ours <= 1.5 * sorting)}).\n"
    )
    yield from header(
        "measure", "from n", "time exponent (stated)", "memory exponent (stated)", "target"
    )
    yield _growth("numpy.argsort, for comparison", _sort_both, 50_000, 1, 1)
    for name, stated in _ESTIMATES.items():
        yield _growth(name, load_measure(name).estimate, *stated)
    for name, stated in _TESTS.items():
        yield _growth(f"{name}, test", partial(load_measure(name).test, n_resamples=15), *stated)
