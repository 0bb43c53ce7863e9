"""True values, for the kinds that compare estimates or intervals with them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from distributions import Distribution
from distributions.truth import ERROR_BOUND, true_coefficient
from experiments.simulation.job import Fields, SideJob
from experiments.simulation.large_sample import large_sample_value
from experiments.store.design import Cell, Method, Scenario, Study, truth_place
from experiments.summaries.accumulate import Readers, Row


class TrueValue(SideJob):
    """A Lancaster coefficient by quadrature, or any measure's limit from large samples."""

    name = "truth"

    def columns(self, cell: Cell) -> Fields:
        return [("value", float), ("bound", float)]

    def result(self, cell: Cell, distribution: Distribution, method: Any) -> Sequence[Any]:
        if method:
            return large_sample_value(method, distribution, cell.n)
        return true_coefficient(distribution, cell.settings["kind"], cell.n)

    def effort(self, cell: Cell) -> float:
        return 2e5


class Truth(NamedTuple):
    value: float
    error: float = 0.0
    note: str | None = None  # why there is no value

    def columns(self) -> Row:
        found = {"true_value": round(self.value, 6), "true_value_error": round(self.error, 6)}
        return found | ({"note": self.note, "true_value_error": math.nan} if self.note else {})


def _cell(scenario: Scenario, n: int, method: Method) -> Cell | None:
    if kind := method.truth.get("coefficient"):
        return Cell(TrueValue(), 0, scenario, n * scenario.from_sampler, None, {"kind": kind}, 1)
    if fields := method.truth.get("measure"):
        size = n if scenario.from_sampler else method.truth["n"]
        return Cell(TrueValue(), 0, scenario, size, Method(**fields), {}, 1)
    return None


def truth_cells(study: Study) -> Iterator[Cell]:
    return (cell for place in study.grid() if study.cells(*place) and (cell := _cell(*place)))


def truth_of(scenario: Scenario, n: int, method: Method, readers: Readers) -> Truth:
    if (cell := _cell(scenario, n, method)) is None:
        return Truth(method.truth["values"][truth_place(scenario, n)])
    reader = readers(cell)
    found = next((own[0] for own in reader.successes() if len(own)), None)
    if found is not None and not math.isnan(found["value"]):
        return Truth(float(found["value"]), float(found["bound"]))
    causes = [error.removeprefix("ValueError: ") for _, error in reader.first_failures]
    cause = next(iter(causes), "large samples do not settle on one (are the tails too heavy?)")
    what = (
        f"value of {cell.method.title}" if cell.method else f"{cell.settings['kind']} coefficient"
    )
    return Truth(math.nan, math.nan, f"no true {what}: {cause}" if reader.count else None)


def truth_warnings(frame: pd.DataFrame) -> Iterator[str]:
    for row in frame.dropna(subset="note").itertuples() if "note" in frame else ():
        yield f"{row.scenario} has {row.note}. truth: can give a number or a function."


def truth_sentences(study: Study) -> Iterator[str]:
    if any("coefficient" in method.truth for method in study.methods):
        yield (
            "True Lancaster coefficients come from quadrature or large samples, with an error "
            f"below {ERROR_BOUND}."
        )
    for method in study.methods:
        if fields := method.truth.get("measure"):
            yield (
                f"The truth for {method.title} is the large-sample value of {fields['title']}; "
                "results.csv bounds its error."
            )
