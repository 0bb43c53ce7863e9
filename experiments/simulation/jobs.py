"""The work on a stack of samples. A job returns one value a sample for each of its columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from competitors import Measure
from competitors.interval import Interval
from competitors.machinery.tail_bounds import Bounded
from experiments.simulation import null_law
from experiments.simulation.stopping import decide
from experiments.store.design import Cell
from lancor.bootstrap import bootstrap_covariances
from lancor.covariance import plugin_covariance
from lancor.intervals import bound_rule, bounds
from lancor.machinery.arrays import Floats, Ints, Keys, Kind
from lancor.machinery.sorting import has_ties
from lancor.machinery.validation import check_stack
from lancor.permutation import Tally
from lancor.scores import feature_correlations, features


@dataclass(frozen=True)
class Samples:
    x: Floats
    y: Floats
    keys: Keys
    replications: Ints

    def __getitem__(self, rows: Any) -> "Samples":
        return Samples(self.x[rows], self.y[rows], self.keys[rows], self.replications[rows])

    def __len__(self) -> int:
        return len(self.keys)


Job: TypeAlias = Callable[[Samples], Sequence[Any]]


def rejection_column(alpha: float) -> str:
    return f"rejected_{alpha}"


def columns(cell: Cell) -> list[tuple[str, type]]:
    tested: list[tuple[str, type]] = [("statistic", float), ("pvalue", float)]
    if cell.job in ("power", "level"):
        decisions = [(rejection_column(alpha), bool) for alpha in cell.settings["alpha"]]
        return [*tested, ("permutations", np.int64), *decisions]
    if cell.job == "interval":
        return [("statistic", float), ("low", float), ("high", float)]
    return tested if cell.job in ("pvalue", "cost") else tested[:1]


def measure_job(cell: Cell, measure: Measure) -> Job:
    def job(samples: Samples) -> Sequence[Any]:
        measure.check(samples.x, samples.y, cell.job != "estimate")
        if cell.job == "estimate":
            return [measure.estimates(samples.x, samples.y, samples.keys)]
        if cell.job in ("pvalue", "cost"):
            return measure.tests(samples.x, samples.y, samples.keys, cell.settings["permutations"])
        return _decisions(cell, measure, samples)

    return job


def _decisions(cell: Cell, measure: Measure, samples: Samples) -> list[Any]:
    alphas, total = cell.settings["alpha"], cell.settings["permutations"]
    statistics, pvalues = np.full((2, len(samples)), np.nan)
    used, rejected = np.zeros(len(samples), int), np.zeros((len(samples), len(alphas)), bool)
    permuted = np.full(len(samples), not measure.own_pvalue)
    if measure.own_pvalue:
        statistics, pvalues = measure.tests(samples.x, samples.y, samples.keys, total)
    elif null_law.applies(cell):
        permuted = has_ties(samples.x) | has_ties(samples.y)
        if len(some := samples[~permuted]):
            observed = statistics[~permuted] = measure.estimates(some.x, some.y, some.keys)
            drawn = null_law.drawn_pvalues(cell, measure, observed, some.keys, some.replications)
            pvalues[~permuted] = drawn
        permuted = np.isnan(pvalues)
    rejected[:] = pvalues[:, None] <= alphas
    if len(some := samples[permuted]):
        statistic = measure.permuted(some.x, some.y, some.keys)
        tally = Tally(statistic, cell.n, some.keys, total)
        if cell.settings["keep_pvalues"] or tally.exact:  # enumerated orders are not random
            tally.finish()
            rejected[permuted] = tally.pvalues(measure.two_sided)[:, None] <= alphas
            used[permuted] = tally.total
        else:
            risk = cell.settings["early_stop"]
            chances = statistic.bound(tally.observed) if isinstance(statistic, Bounded) else None
            rejected[permuted], used[permuted] = decide(
                tally, alphas, measure.two_sided, risk, chances
            )
        statistics[permuted] = tally.observed
        finished = used[permuted] == tally.total
        pvalues[permuted] = np.where(finished, tally.pvalues(measure.two_sided), np.nan)
    return [statistics, pvalues, used, *rejected.T]


class IntervalJobs:
    """The intervals of one task, which share their covariances and their resamples."""

    def __init__(self, intervals: Sequence[Interval]) -> None:
        self._resampled: set[Kind] = {own.kind for own in intervals if own.method == "bootstrap"}
        self._known: dict[tuple[Any, ...], Any] = {}

    def job(self, cell: Cell, interval: Interval) -> Job:
        return lambda samples: self._bounds(cell, interval, samples)

    def _bounds(self, cell: Cell, interval: Interval, samples: Samples) -> list[Floats]:
        x, y, kind, scores = samples.x, samples.y, interval.kind, interval.scores

        def once(compute: Callable[[], Any], *name: Any) -> Any:
            name = (*name, samples.keys.tobytes())
            if name not in self._known:
                self._known[name] = compute()
            return self._known[name]

        check_stack("x", x)
        check_stack("y", y)
        components = once(
            lambda: feature_correlations(*features((x, y), kind, scores)), kind, scores
        )
        if interval.method == "bootstrap":
            count = cell.settings["resamples"]
            arguments = x, y, samples.keys, count, self._resampled, scores
            covariance = once(lambda: bootstrap_covariances(*arguments), count, scores)[kind]
        else:
            covariance = once(lambda: plugin_covariance(x, y), "plugin")
        rule = bound_rule(interval.method, interval.conservative)
        low, high = bounds(components, covariance, cell.n, cell.settings["level"], rule)
        return [np.abs(components).max(axis=1), low, high]
