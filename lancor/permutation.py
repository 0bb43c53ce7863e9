"""Permutation p-values for any statistic, over a stack of samples."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lancor.machinery.arrays import Floats, Ints, Keys, PerSample
from lancor.machinery.lanes import WIDTH
from lancor.machinery.streams import permutations

Permuted: TypeAlias = Callable[[Ints, Ints], Floats]
"""``statistic(rows, orders)[r, b]`` belongs to x[rows[r]] and y[rows[r]][orders[r, b]]."""

Progress: TypeAlias = Callable[[int], object]

_ROUNDING = 1e-12
_BLOCK_VALUES = 2**17  # permutations are made in blocks that stay in the processor's cache


@dataclass(frozen=True)
class TestResult:
    __test__ = False  # keeps pytest from collecting it

    statistic: PerSample
    pvalue: PerSample


def permutations_used(n: int, n_resamples: int) -> int:
    """All n! − 1 rearrangements if there are no more than ``n_resamples``."""
    return min(n_resamples, math.factorial(min(n, 20)) - 1)


def pvalue_from_count(count: Ints, total: int, two_sided: bool) -> Floats:
    """(1 + count)/(total + 1); for a two-sided test, twice that of the smaller tail's count."""
    return np.minimum(1.0, (2 if two_sided else 1) * (1 + count) / (total + 1))


def pvalue_from_counts(counts: Ints, total: int, two_sided: bool) -> Floats:
    """From rows of the counts at or above, and at or below, the observed statistic."""
    return pvalue_from_count(counts.min(axis=1) if two_sided else counts[:, 0], total, two_sided)


def rounding_margin(values: Floats) -> Floats:
    """How close two statistics must be to count as equal, given a few along the last axis."""
    margin: Floats = _ROUNDING * np.abs(np.where(np.isfinite(values), values, 0)).max(axis=-1)
    return margin


class Tally:
    """Running counts of the permuted statistics at or above, and at or below, the observed one."""

    def __init__(self, statistic: Permuted, n: int, keys: Keys, n_resamples: int) -> None:
        self._statistic, self._n, self._keys = statistic, n, keys
        self.total = permutations_used(n, n_resamples)
        self.exact = self.total + 1 == math.factorial(min(n, 20))
        if self.exact:
            self._all_orders = np.array(list(itertools.permutations(range(n))), np.int32)
        rows = np.arange(len(keys))
        # The identity goes through the same code as the others, so that they round alike.
        self.done = min(WIDTH - 1, self.total)
        first = self._evaluate(rows, 0, self.done + 1)
        self.observed = first[:, 0]
        self._margin = rounding_margin(first)
        self.counts = np.zeros((len(keys), 2), np.int64)
        self._count(rows, first[:, 1:])

    def advance(self, rows: Ints, stop: int) -> None:
        """Go on to ``stop`` permutations for these samples. The others stay behind for good."""
        if stop > self.done:
            self._count(rows, self._evaluate(rows, self.done + 1, stop + 1))
            self.done = stop

    def finish(self, progress: Progress | None = None) -> None:
        """Run all the remaining permutations. ``progress`` is told how many are done."""
        rows = np.arange(len(self._keys))
        while self.done < self.total:
            self.advance(rows, min(self.total, self.done + (WIDTH if progress else 1024)))
            if progress:
                progress(self.done)

    def pvalues(self, two_sided: bool) -> Floats:
        return pvalue_from_counts(self.counts, self.total, two_sided)

    def _count(self, rows: Ints, values: Floats) -> None:
        observed, margin = self.observed[rows, None], self._margin[rows, None]
        self.counts[rows, 0] += (values >= observed - margin).sum(axis=1)
        self.counts[rows, 1] += (values <= observed + margin).sum(axis=1)

    def _evaluate(self, rows: Ints, start: int, stop: int) -> Floats:
        values = np.empty((len(rows), stop - start))
        width = min(stop - start, max(1, _BLOCK_VALUES // (self._n * WIDTH)) * WIDTH)
        height = max(1, _BLOCK_VALUES // (self._n * width))
        for top, left in itertools.product(range(0, len(rows), height), range(start, stop, width)):
            some, count = rows[top : top + height], min(width, stop - left)
            if self.exact:
                orders = np.tile(self._all_orders[left : left + count], (len(some), 1, 1))
            else:
                orders = permutations(self._keys[some], left, count, self._n)
            column = left - start
            values[top : top + height, column : column + count] = self._statistic(some, orders)
        if np.isnan(values).any():
            raise ValueError("the statistic is NaN")
        return values


def permutation_test(
    statistic: Permuted,
    n: int,
    keys: Keys,
    n_resamples: int,
    *,
    two_sided: bool = False,
    progress: Progress | None = None,
) -> tuple[Floats, Floats]:
    """The observed statistics and their p-values, from every one of the permutations."""
    tally = Tally(statistic, n, keys, n_resamples)
    tally.finish(progress)
    return tally.observed, tally.pvalues(two_sided)
