"""The CPU time of a call, in all its threads and child processes."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import psutil

_TICKS = 20  # of the coarsest clock involved, which bounds the error at 5%
_LEAST_SECONDS = 0.01
_CHILDRENS_TICK = 0.01
_GIVE_UP_SECONDS = 2  # on the clock, for a call that mostly waits


def seconds_per_call(call: Callable[[], object]) -> float:
    """A first call, which may load or compile, counts only if it is too slow to repeat."""
    calls, is_first = 1, True
    while True:
        children, clock, start = _childrens_seconds(), time.perf_counter(), time.process_time()
        for _ in range(calls):
            call()
        own, elapsed = time.process_time() - start, time.perf_counter() - clock
        children = max(0.0, _childrens_seconds() - children)
        # Waiting may mean that a child is at work, whose clock has not ticked yet.
        waits = children > 0 or elapsed > 4 * own
        needed = max(_LEAST_SECONDS, _TICKS * max(_tick(), _CHILDRENS_TICK * waits))
        if elapsed > _GIVE_UP_SECONDS * (1 + 9 * is_first) or (
            own + children >= needed and not is_first
        ):
            return (own + children) / calls
        if not is_first:
            calls = int(calls * min(1000, max(1.3 * needed / max(elapsed, 1e-9), 2))) + 1
        is_first = False


@cache
def _tick() -> float:
    """Measured, since Windows claims 100 ns and ticks every 16 ms."""
    readings = [time.process_time()]
    while len(readings) < 3:
        if (now := time.process_time()) > readings[-1]:
            readings.append(now)
    return readings[2] - readings[1]


def _childrens_seconds() -> float:
    """Of those that have ended, and of those still alive, such as R or a pool."""
    process = psutil.Process()
    total: float = sum(process.cpu_times()[2:4])
    for child in process.children(recursive=True):
        with suppress(psutil.Error):
            total += sum(child.cpu_times()[:4])
    return total
