"""The mean, bias and root mean square error of estimators."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from experiments.kinds import truth
from experiments.kinds.base import Kind
from experiments.simulation.job import Estimate
from experiments.store.design import Cell, Method, Scenario, Study
from experiments.summaries.accumulate import Moments, Readers, Row

_CAPTIONS = {
    "estimate": "Mean estimates of dependence measures",
    "bias": "Bias of the estimates",
    "rmse": "Root mean square error of the estimates",
}


@dataclass(frozen=True, kw_only=True)
class Estimates(Kind):
    metrics = tuple(_CAPTIONS)
    default_metrics = ("estimate",)

    def needs_truth(self, metrics: list[str]) -> bool:
        return set(metrics) != {"estimate"}

    def cells(self, study: Study, scenario: Scenario, n: int, method: Method) -> list[Cell]:
        return [study.cell(Estimate(), scenario, n, method)]

    def side_cells(self, study: Study) -> Iterator[Cell]:
        yield from truth.truth_cells(study)
        yield from super().side_cells(study)

    def rows(self, study: Study, scenario: Scenario, readers: Readers) -> Iterator[Row]:
        for n in study.sizes(scenario):
            for method in study.methods:
                yield from self._rows(study, scenario, n, method, readers)

    def _rows(
        self, study: Study, scenario: Scenario, n: int, method: Method, readers: Readers
    ) -> Iterator[Row]:
        aim = (
            truth.truth_of(scenario, n, method, readers) if method.truth else truth.Truth(math.nan)
        )
        reader, values, squares = readers(study.cells(scenario, n, method)[0]), Moments(), Moments()
        for records in reader.successes():
            values.add(records["statistic"])
            squares.add((records["statistic"] - aim.value) ** 2)
        bias, rmse, truths_se = values.mean - aim.value, math.sqrt(squares.mean), aim.error / 3
        found = {
            "estimate": (values.mean, values.se),
            "bias": (bias, math.hypot(values.se, truths_se)),
            "rmse": (rmse, math.hypot(squares.se / 2, bias * truths_se) / (rmse or math.inf)),
        }
        for metric in study.metrics:
            row = reader.row(study.table_name(metric, n), metric, *found[metric])
            yield row | {"sd": values.sd} | (aim.columns() if method.truth else {})

    def warnings(self, study: Study, frame: pd.DataFrame) -> Iterator[str]:
        return truth.truth_warnings(frame)

    def caption(self, study: Study, row: Row) -> str:
        return f"{_CAPTIONS[row['metric']]}, n = {int(row['n']):,}, {study.replications_text}."

    def sentences(self, study: Study) -> Iterator[str]:
        yield from super().sentences(study)
        yield from truth.truth_sentences(study)


KIND = Estimates
