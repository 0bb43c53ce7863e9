"""The interface of a dependence measure."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from lancor.machinery.arrays import Floats, Keys, Seed
from lancor.machinery.streams import sample_keys
from lancor.machinery.validation import (
    MIN_POINTS,
    as_floats,
    as_stack,
    check_count,
    check_lengths,
    check_stack,
)
from lancor.permutation import Permuted, Progress, TestResult, permutation_test


class Measure(ABC):
    """A statistic and its test. Only `estimate` and `test` are public.

    A subclass writes `permuted`. The methods that take stacks expect them to have passed `check`;
    ``keys`` seed each sample's permutations and whatever else is random in it.
    """

    two_sided = False
    rank_only = False  # then the null law of a sample without ties depends on n alone
    own_pvalue = False  # then `tests` does not permute
    ties_add_noise = False  # on tied data, the value varies with the seed or the order of rows
    min_points = MIN_POINTS
    max_points = 20_000_000
    max_test_points = 2_000_000
    time_power = 1  # time grows as n to this power, up to logarithms
    bytes_per_pair = 0  # the part of a test's memory that grows as n²

    def estimate(self, x: ArrayLike, y: ArrayLike, *, rng: Seed = None) -> float:
        """The value for one sample. ``rng`` serves the measures that break ties at random."""
        return float(self.estimates(*self._one_sample(x, y, False), sample_keys(rng, 1))[0])

    def test(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        n_resamples: int = 999,
        rng: Seed = None,
        progress: Progress | None = None,
    ) -> TestResult:
        """The test of independence. ``progress`` is called with the permutations done."""
        check_count("n_resamples", n_resamples, 1)
        stacks = self._one_sample(x, y, True)
        statistics, pvalues = self.tests(*stacks, sample_keys(rng, 1), n_resamples, progress)
        return TestResult(float(statistics[0]), float(pvalues[0]))

    @abstractmethod
    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        """Do the work that no permutation changes, and return the statistic for any pairing."""

    def estimates(self, x: Floats, y: Floats, keys: Keys) -> Floats:
        identity = np.tile(np.arange(x.shape[1], dtype=np.int32), (len(x), 1, 1))
        return self.permuted(x, y, keys)(np.arange(len(x)), identity)[:, 0]

    def tests(
        self, x: Floats, y: Floats, keys: Keys, n_resamples: int, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        statistic = self.permuted(x, y, keys)
        return permutation_test(
            statistic, x.shape[1], keys, n_resamples, two_sided=self.two_sided, progress=progress
        )

    def check_size(self, n: int, testing: bool) -> None:
        limit = min(self.max_test_points, self.max_points) if testing else self.max_points
        if n < self.min_points:
            raise ValueError(f"too few points: need at least {self.min_points}, got {n}")
        if n > limit:
            what = "test" if testing else "estimate"
            resource = "memory" if testing and self.bytes_per_pair else "time"
            reason = f" (its {resource} grows as n²)" if self.time_power == 2 else ""
            raise ValueError(f"the {what} is limited to n ≤ {limit:,}{reason}; got n = {n:,}")

    def check(self, x: Floats, y: Floats, testing: bool) -> None:
        self.check_size(x.shape[1], testing)
        check_stack("x", x, self.min_points)
        check_stack("y", y, self.min_points)

    def _one_sample(self, x: ArrayLike, y: ArrayLike, testing: bool) -> tuple[Floats, Floats]:
        xs, ys = as_floats("x", x), as_floats("y", y)
        if xs.ndim != 1 or ys.ndim != 1:
            raise ValueError(f"x and y must be vectors; got shapes {xs.shape} and {ys.shape}")
        check_lengths(len(xs), len(ys))
        stacks = as_stack(xs), as_stack(ys)
        self.check(*stacks, testing)
        return stacks
