"""Compiling the kernels that some work needs before it starts, on all cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from contextlib import closing, suppress

from experiments.messages import tell
from experiments.runner.local import Pool
from lancor.machinery.compiled import NotCompiled, only_from_cache
from lancor.machinery.progress import showing

Trial = Callable[[], object]
TRIAL_POINTS = 801  # beyond, no measure turns to another kernel


def compile_for(trials: Sequence[Trial], workers: int, pool: Pool | None = None) -> None:
    """Each trial is a short call that can be pickled. Locks keep two from doing the same.

    If a ``pool`` is to do the work afterwards, it also compiles, and so has everything loaded.
    """
    missing = [trial for trial in trials if not _is_compiled(trial)]
    if not missing:
        return
    helpers = min(workers, os.cpu_count() or 1, len(missing)) - 1
    tell("Compiling kernels for this computer. This happens once; they are kept for later runs.")
    with closing(Pool(max(1, helpers))) as own, showing("Compiling", len(missing)) as progress:
        # They and the loop below meet in the middle. One job each: loky cannot drop a long queue.
        for helper in range(helpers):
            (pool or own).submit(_attempt_all, missing[:0:-1][helper::helpers])
        for number, trial in enumerate(missing, 1):
            if pool:
                wait([pool.submit(_attempt, trial)])
            else:
                _attempt(trial)
            progress(number)


def _is_compiled(trial: Trial) -> bool:
    try:
        with only_from_cache():
            _attempt(trial)
    except NotCompiled:
        return False
    return True


def _attempt_all(trials: Sequence[Trial]) -> None:
    for trial in trials:
        _attempt(trial)


def _attempt(trial: Trial) -> None:
    with suppress(Exception):  # reported when it happens in the work itself
        trial()
