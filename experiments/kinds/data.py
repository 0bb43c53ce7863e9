"""Estimates or p-values for the paper's real data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from experiments.config import checks
from experiments.kinds.base import Kind, setting
from experiments.kinds.power.wording import pvalue_sentences
from experiments.messages import UserError
from experiments.output.figures import Picture
from experiments.output.table import Table
from experiments.simulation.job import Estimate, Fields, Job, Samples, with_few_permutations
from experiments.store.design import Cell, Method, Scenario, Study
from experiments.summaries.accumulate import Moments, Readers, Row
from lancor.permutation import pvalue_variance


class PValue(Job):
    name = "pvalue"

    def columns(self, cell: Cell) -> Fields:
        return [("statistic", float), ("pvalue", float)]

    def run(self, cell: Cell, method: Any, samples: Samples) -> Sequence[Any]:
        method.check(samples.x, samples.y, True)
        return list(method.tests(samples.x, samples.y, samples.keys, cell.settings["permutations"]))

    def effort(self, cell: Cell) -> float:
        return float(super().effort(cell) * cell.settings["permutations"] / 20)

    def trial(self, cell: Cell) -> Cell:
        return with_few_permutations(cell)


@dataclass(frozen=True, kw_only=True)
class Data(Kind):
    """Real data have one value. Other orders of the rows only show how much it could vary."""

    metrics = ("estimate", "pvalue")
    default_metrics = ("estimate",)
    scenario_group = "dataset"

    permutations: int = setting(checks.permutation_count)

    def tests(self, metrics: list[str]) -> bool:
        return metrics == ["pvalue"]

    def check(self, study: Study) -> None:
        if len(study.metrics) > 1:
            raise UserError("a data study has one metric: estimate or pvalue")

    def cells(self, study: Study, scenario: Scenario, n: int, method: Method) -> list[Cell]:
        cell = study.cell(Estimate(), scenario, n, method)
        if self.tests(study.metrics):
            cell = study.cell(
                PValue(),
                scenario,
                n,
                method,
                permutations=scenario.permutations or self.permutations,
            )
        return [cell if scenario.tied and method.ties_add_noise else replace(cell, replications=1)]

    def rows(self, study: Study, scenario: Scenario, readers: Readers) -> Iterator[Row]:
        (n,), (metric,) = study.sizes(scenario), study.metrics
        for method in study.methods:
            reader, moments, first = (
                readers(study.cells(scenario, n, method)[0]),
                Moments(),
                math.nan,
            )
            for records in reader.successes():
                values = records["pvalue" if metric == "pvalue" else "statistic"]
                moments.add(values)
                first = next(iter(values[records["replication"] == 0]), first)
            row = reader.row(study.table_name(metric), metric, first, moments.sd)
            row |= {"sd": moments.sd, "replications": None, "n": n + scenario.lag, "pairs": n}
            if metric == "pvalue" and not method.own_pvalue:
                row["permutations"] = total = reader.cell.settings["permutations"]
                if math.isnan(moments.sd):
                    row["mc_se"] = math.sqrt(pvalue_variance(first, total, method.two_sided))
            yield row

    def caption(self, study: Study, row: Row) -> str:
        tested = self.tests(study.metrics)
        what = "p-values of tests of independence" if tested else "Dependence measures"
        return f"{what} for real data."

    def tables(self, study: Study, frame: pd.DataFrame) -> Iterator[Table]:
        return (replace(table, corner="data") for table in super().tables(study, frame))

    def pictures(self, study: Study, frame: pd.DataFrame) -> Iterator[Picture]:
        return iter(())

    def sentences(self, study: Study) -> Iterator[str]:
        yield f"The data: {', '.join(f'{own.label} ({own.n:,} pairs)' for own in study.scenarios)}."
        yield (
            "Where ties make a measure vary with the seed or the order of rows, its standard error "
            f"is its spread over {study.replications} orders."
        )
        if self.tests(study.metrics):
            counts = (
                f"{own.permutations or self.permutations:,} for {own.label}"
                for own in study.scenarios
            )
            yield f"Permutations: {', '.join(counts)}."
            yield from pvalue_sentences(study)


KIND = Data
