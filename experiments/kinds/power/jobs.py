"""What is computed for a test: its decision, or its statistic with and without the pairing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from competitors import Measure
from competitors.machinery.sharing import sharing
from distributions import Distribution
from experiments.kinds.power import null_law
from experiments.kinds.power.stopping import decide
from experiments.simulation.job import (
    Estimate,
    Fields,
    Job,
    Samples,
    SideJob,
    with_few_permutations,
)
from experiments.simulation.samples import draw_stacks
from experiments.simulation.timing import seconds_per_call
from experiments.store.design import Cell
from lancor.machinery.sorting import has_ties
from lancor.permutation import Tally

_TESTED: Fields = [("statistic", float), ("pvalue", float)]


def rejection_column(alpha: float) -> str:
    return f"rejected_{alpha}"


class Decision(Job):
    name = "power"

    def columns(self, cell: Cell) -> Fields:
        decisions = [(rejection_column(alpha), bool) for alpha in cell.settings["alpha"]]
        return [*_TESTED, ("permutations", np.int64), *decisions]

    def run(self, cell: Cell, method: Measure, samples: Samples) -> Sequence[Any]:
        method.check(samples.x, samples.y, True)
        alphas, total = cell.settings["alpha"], cell.settings["permutations"]
        statistics, pvalues = np.full((2, len(samples)), np.nan)
        used, permuted = np.zeros(len(samples), int), np.full(len(samples), not method.own_pvalue)
        if method.own_pvalue:
            statistics, pvalues = method.tests(samples.x, samples.y, samples.keys, total)
        elif null_law.applies(cell):
            untied = ~(has_ties(samples.x) | has_ties(samples.y))
            if len(some := samples[untied]):
                observed = statistics[untied] = method.estimates(some.x, some.y, some.keys)
                pvalues[untied] = null_law.drawn_pvalues(
                    cell, method, observed, some.keys, some.replications
                )
            permuted = np.isnan(pvalues)
        rejected = pvalues[:, None] <= alphas
        if len(some := samples[permuted]):
            found = _permute(cell, method, some)
            statistics[permuted], pvalues[permuted], used[permuted], rejected[permuted] = found
        return [statistics, pvalues, used, *rejected.T]

    def effort(self, cell: Cell) -> float:
        return 5 * super().effort(cell)

    def trial(self, cell: Cell) -> Cell:
        return with_few_permutations(cell, shared_null=False, keep_pvalues=True)

    def pilot(self, cell: Cell, method: Any) -> tuple[Cell, float]:
        if not null_law.applies(cell):
            return cell, 0
        return replace(cell, job=Estimate(), settings={}), null_law.seconds_needed(cell, method)


def _permute(cell: Cell, measure: Measure, samples: Samples) -> tuple[Any, Any, Any, Any]:
    alphas = cell.settings["alpha"]
    statistic = measure.permuted(samples.x, samples.y, samples.keys)
    tally = Tally(statistic, cell.n, samples.keys, cell.settings["permutations"])
    if cell.settings["keep_pvalues"] or tally.exact:  # enumerated orders are not random
        tally.finish()
        rejected = tally.pvalues(measure.two_sided)[:, None] <= alphas
        used = np.full(len(samples), tally.total)
    else:
        rejected, used = decide(tally, alphas, measure.two_sided, cell.settings["early_stop"])
    pvalues = np.where(used == tally.total, tally.pvalues(measure.two_sided), np.nan)
    return tally.observed, pvalues, used, rejected


class LevelCheck(Decision):
    name = "level"
    breaks_pairing = is_check = True

    def run(self, cell: Cell, method: Measure, samples: Samples) -> Sequence[Any]:
        return super().run(cell, method, samples.with_pairing_broken())


class Pooled(Job):
    """Two evaluations a replication. The critical value is found when the cell is summarised."""

    name = "pooled"
    breaks_pairing = True

    def columns(self, cell: Cell) -> Fields:
        return [*_TESTED, ("null_statistic", float), ("null_pvalue", float)]

    def run(self, cell: Cell, method: Measure, samples: Samples) -> Sequence[Any]:
        method.check(samples.x, samples.y, False)
        found: list[Any] = []
        for own in (samples, samples.with_pairing_broken()):
            if method.own_pvalue:
                found += method.tests(own.x, own.y, own.keys, 1)
            else:
                found += [method.estimates(own.x, own.y, own.keys), np.nan]
        if np.isnan([found[0], found[2]]).any():
            raise ValueError("the statistic is NaN")
        return found


class Cost(SideJob):
    """The CPU time of one test with all its permutations: shortcuts would distort costs."""

    name = "cost"

    def columns(self, cell: Cell) -> Fields:
        return [("seconds", float)]

    def result(self, cell: Cell, distribution: Distribution, method: Measure) -> Sequence[Any]:
        samples, total = (
            next(draw_stacks(distribution, cell, [0], {})),
            cell.settings["permutations"],
        )
        method.check(samples.x, samples.y, total > 0)
        with sharing(False):
            calls = method.workload(samples.x, samples.y, samples.keys, total)
            return [sum(count * seconds_per_call(call) for call, count in calls)]

    def effort(self, cell: Cell) -> float:
        return float(2e3 + super().effort(cell) * cell.settings["permutations"] / 20)
