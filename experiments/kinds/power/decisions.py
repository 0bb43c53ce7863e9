"""A cell's stored outcomes as decisions, under either calibration.

Beside each decision goes its *influence*, whose spread gives the standard error. Under permutation
it is the decision itself. With a pooled critical value, it also holds the pull of the replication's
null statistic on that value.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtrc, betainc

from experiments.kinds.power.jobs import Pooled, rejection_column
from experiments.store.chunks import Records, succeeded
from experiments.summaries.accumulate import CellReader
from lancor.machinery.arrays import Bools, Floats, Ints
from lancor.machinery.rounding import rounding_margin

CURVE_LEVELS = np.linspace(0, 0.2, 41)[1:]


class Decided(NamedTuple):
    replications: Ints
    rejected: Bools  # a row for each α
    influence: Floats


class Decisions:
    """Goes through the chunks once. Its totals are complete after that."""

    def __init__(self, reader: CellReader, alphas: list[float]) -> None:
        self.reader, self._alphas = reader, alphas
        self.is_pooled = isinstance(reader.cell.job, Pooled)
        self.hits, self.permutations = np.zeros(len(alphas), np.int64), 0
        self.critical_variances = np.zeros(len(alphas))  # what a critical value adds to the power's
        self.curve: Any = np.zeros(len(CURVE_LEVELS))  # rejections; None if p-values are missing

    def chunks(self, count: int) -> Iterator[Decided | None]:
        stored = (self.reader.read(chunk) for chunk in range(count))
        for decided in self._pooled(list(stored)) if self.is_pooled else map(self._tested, stored):
            if decided:
                self.hits += decided.rejected.sum(axis=1)
            yield decided

    def chance_of_hits(self, level: int) -> float:
        """Of so many rejections, if the test has its level. Failures must not hide a fault."""
        hits, count = self.hits[level], self.reader.count - self.reader.failures
        if not hits or not self.is_pooled:
            return float(bdtrc(hits - 1, count, self._alphas[level])) if hits else 1
        from scipy.stats import betabinom

        beyond = math.floor(self._alphas[level] * (count + 1))
        return float(betabinom.sf(hits - 1, count, beyond, count + 1 - beyond))

    def _tested(self, records: Records | None) -> Decided | None:
        if records is None:
            return None
        self.permutations += int(records["permutations"].sum())
        pvalues = np.sort(records["pvalue"][succeeded(records)])
        if self.curve is not None:
            below = np.searchsorted(pvalues, CURVE_LEVELS + 1e-12)
            self.curve = None if np.isnan(pvalues[-1:]).any() else self.curve + below
        rejected = np.array([records[rejection_column(alpha)] for alpha in self._alphas])
        return Decided(records["replication"], rejected, rejected * 1.0)

    def _pooled(self, stored: list[Records | None]) -> Iterator[Decided | None]:
        method, present = self.reader.cell.method, [own for own in stored if own is not None]
        assert method
        self.curve, start = None, 0
        if present:
            column, signs = (
                ("pvalue", [-1])
                if method.own_pvalue
                else ("statistic", [1, -1][: 1 + method.two_sided])
            )
            observed, null = (
                np.concatenate([own[name] for own in present])
                for name in (column, f"null_{column}")
            )
            worked = ~np.isnan(null)
            rejected = np.zeros((len(self._alphas), len(null)), bool)
            pulls = np.zeros(rejected.shape)
            for level, alpha in enumerate(self._alphas):
                for sign in signs:
                    beyond, pull = _tail(
                        sign * observed[worked],
                        sign * null[worked],
                        alpha / len(signs),
                        method.own_pvalue,
                    )
                    rejected[level, worked] |= beyond
                    pulls[level, worked] += pull
            self.critical_variances = pulls.var(axis=1)
        for records in stored:
            if records is None:
                yield None
                continue
            part = np.s_[:, start : (start := start + len(records))]
            yield Decided(records["replication"], rejected[part], rejected[part] - pulls[part])


def _tail(observed: Floats, null: Floats, alpha: float, are_pvalues: bool) -> tuple[Bools, Floats]:
    """Which statistics pass the critical value, and each null statistic's pull on the power.

    Of m null statistics, the critical value is the ⌊α(m + 1)⌋-th largest; a tie does not pass it.
    Its law in repeated studies is taken from the exact bootstrap (Maritz and Jarrett 1978).
    """
    m = len(null)
    if (k := math.floor(alpha * (m + 1) + 1e-9)) < 1:
        return np.zeros(m, bool), np.zeros(m)
    falling = -np.sort(-null)
    some = falling[:: -(-m // 16)]
    largest = np.abs(some[np.isfinite(some)]).max(initial=0)
    relative = float(rounding_margin(some)) / largest if largest else 0.0
    scale = 0.0 if are_pvalues else float(np.median(np.abs(falling)))
    hurdles = falling + relative * np.nan_to_num(np.maximum(np.abs(falling), scale), posinf=0)
    weights = np.diff(betainc(k, m + 1 - k, np.arange(m + 1) / m))
    powers = 1 - np.searchsorted(np.sort(observed), hurdles, side="right") / m
    variance = weights @ (powers - weights @ powers) ** 2
    in_tail = null >= falling[k - 1]
    in_tail = null > falling[k - 1] if in_tail.all() else in_tail
    slope = math.sqrt(m * variance / in_tail.var()) if in_tail.any() else 0.0
    return observed > hurdles[k - 1], slope * in_tail
