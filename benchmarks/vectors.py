"""One test of two vectors of five columns, and MIC, against the fastest peer."""

import statistics
from collections.abc import Iterator
from functools import partial

from benchmarks.single_tests import timed_peers
from benchmarks.timing import (
    PERMUTATIONS,
    cpu_seconds,
    header,
    normal_pair,
    normal_vectors,
    row,
    verdict,
)
from experiments import load_measure

_SIZES = (100, 400)
_PEERS = (
    *(
        [".venv-peers/bin/python", "-m", "benchmarks.python_peers", str(n), "vectors"]
        for n in _SIZES
    ),
    ["Rscript", "benchmarks/r_peers.R", "vectors"],
)


def report() -> Iterator[str]:
    peers: dict[tuple[str, int], list[tuple[float, str]]] = {}
    yield from timed_peers(_PEERS, peers)
    yield from header("test", "n", "ours", "fastest peer", "ratio")
    ratios = []
    for name in ("dcor", "hsic", "hhg", "ball", "mgc"):
        for n in filter(lambda own: (name, own) in peers, _SIZES):
            test = partial(
                load_measure(name).test, *normal_vectors(n), n_resamples=PERMUTATIONS, rng=0
            )
            ours, (fastest, peer) = cpu_seconds(test), min(peers[name, n])
            ratios.append(fastest / ours)
            yield row(
                name,
                n,
                f"{1000 * ours:.3g} ms",
                f"{1000 * fastest:,.1f} ms, {peer}",
                f"{ratios[-1]:.1f}",
            )
    if ratios:
        mean = statistics.geometric_mean(ratios)
        yield f"\nSmallest ratio {min(ratios):.1f} (target 3: {verdict(min(ratios) >= 3)})."
        yield f"Geometric mean {mean:.1f} (target 10: {verdict(mean >= 10)})."
    for theirs, _ in peers.get(("mic", 320), ()):
        ours = cpu_seconds(partial(load_measure("mic").estimate, *normal_pair(320)))
        yield (
            f"MIC at n = 320: {1000 * ours:.2f} ms, minerva {1000 * theirs:.1f} ms; "
            f"ratio {theirs / ours:.1f} (target 3: {verdict(theirs >= 3 * ours)})."
        )
