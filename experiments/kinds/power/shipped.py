"""Decisions that come with lancor, so that ``add=`` costs only the added column.

A file in ``experiments/data/decisions`` holds, for each cell, one bit a replication, and the first
few statistics. A cell is named by its random streams and settings, and not by the code: whether
this code agrees is what the spot check finds out.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from experiments.kinds.power import null_law
from experiments.kinds.power.jobs import Decision, rejection_column
from experiments.messages import tell
from experiments.simulation.job import Build, Estimate, blank_records
from experiments.simulation.task import Task, compute
from experiments.store.chunks import ChunkStore, Records, succeeded
from experiments.store.design import Cell, Design, Method, Study, digest
from lancor.machinery.arrays import Bools, Floats

FOLDER = Path(__file__).parents[2] / "data" / "decisions"
_CHECKED = 6  # replications of a cell
_CHECKED_SCENARIOS = 4  # at least, for each method and n


class Shipped(NamedTuple):
    rejected: Bools
    statistics: Floats  # of the first replications


class _Built(NamedTuple):
    value: object

    def build(self) -> object:
        return self.value


def _name(cell: Cell) -> str:
    assert cell.method
    settings = {key: value for key, value in cell.settings.items() if key != "shipped"}
    return digest(cell.job.name, cell.stream, cell.method.stream, settings)


@cache
def _stock() -> dict[str, Shipped]:
    stock: dict[str, Shipped] = {}
    for file in sorted(FOLDER.glob("*.npz")):
        with np.load(file, allow_pickle=False) as stored:
            bits = np.unpackbits(stored["bits"]).astype(bool)
            parts = np.split(bits, np.cumsum(stored["counts"]))
            stock |= {
                name.decode(): Shipped(*own)
                for name, *own in zip(stored["names"], parts, stored["statistics"], strict=False)
            }
    return stock


def usable(study: Study, build: Build) -> tuple[list[str], str]:
    """The keys of the methods whose decisions can be taken as shipped, and a note that says so."""
    causes: dict[str, list[Method]] = {}
    for number, method in enumerate(own for own in study.methods if not own.added):
        cells = [
            study.cells(own, n, method)[0] for n in study.sample_sizes for own in study.scenarios
        ]
        if not all(_is_shipped(cell) for cell in cells):
            cause = "no decisions are shipped for these scenarios and settings"
        elif not all(_agrees(cell, build) for cell in _spots(study, cells, number)):
            cause = "in a spot check, this installation did not get the shipped results"
        else:
            cause = ""
        causes.setdefault(cause, []).append(method)
    sentences = [
        f"Simulated afresh, as {cause}: {titles}."
        if cause
        else f"Shipped with lancor, and confirmed by a spot check: {titles}."
        for cause, methods in causes.items()
        if (titles := ", ".join(own.title for own in methods))
    ]
    tell(note := " ".join(sentences))
    return [method.key for method in causes.get("", [])], note


def _is_shipped(cell: Cell) -> bool:
    found = _stock().get(_name(cell))
    is_ours = cell.scenario.built_in and cell.method and cell.method.built_in
    return bool(is_ours and found and len(found.rejected) >= cell.replications)


def _spots(study: Study, cells: list[Cell], turn: int) -> Iterator[Cell]:
    """The methods take turns, so that between them they see every scenario at every n."""
    count = len(study.scenarios)
    step = max(1, min(count // _CHECKED_SCENARIOS, sum(not own.added for own in study.methods)))
    for place, cell in enumerate(cells):
        if place % count % step == turn % step:
            yield cell


def _agrees(cell: Cell, build: Build) -> bool:
    assert cell.method
    expected, rows = _stock()[_name(cell)], list(range(min(_CHECKED, cell.replications)))
    # A null law is dear at large n; there the statistics alone are compared.
    run = replace(cell, job=Estimate()) if null_law.applies(cell) and cell.n > 50 else cell
    recipes = {key: _Built(build(key)) for key in (cell.scenario.key, cell.method.key)}
    (found,) = compute(Task(0, [(run, rows)], recipes)).records
    column = rejection_column(cell.settings["alpha"][0])
    same_decisions = run is not cell or (found[column] == expected.rejected[rows]).all()
    return bool(
        same_decisions
        and np.allclose(found["statistic"], expected.statistics[rows], rtol=1e-6, atol=1e-9)
    )


def chunks(study: Study, keys: list[str]) -> Iterator[tuple[Cell, int, Records]]:
    for scenario, n, method in study.grid():
        if method.key in keys:
            cell = study.cells(scenario, n, method)[0]
            count, column = cell.replications, rejection_column(cell.settings["alpha"][0])
            records = blank_records(cell.job.columns(cell), range(count), [""] * count)
            records[column], records["seconds"] = _stock()[_name(cell)].rejected[:count], np.nan
            for chunk in range(cell.chunk_count):
                yield cell, chunk, records[cell.rows(chunk).start : cell.rows(chunk).stop]


def write(design: Design, store: ChunkStore, file: Path) -> None:
    """From a finished run, each cell with one α and no failure."""
    found = {}
    for cell in (own for study in design.studies for own in study.all_cells()):
        if type(cell.job) is Decision and "shipped" not in cell.settings:
            (alpha,), records = (
                cell.settings["alpha"],
                np.concatenate(list(store.all_outcomes(cell))),
            )
            if succeeded(records).sum() != cell.replications:
                raise ValueError(f"{cell.scenario.label} at n = {cell.n} has gaps or failures")
            found[_name(cell)] = records[rejection_column(alpha)], records["statistic"][:_CHECKED]
    np.savez_compressed(
        file,
        names=np.array(list(found), "S"),
        counts=[len(own) for own, _ in found.values()],
        bits=np.packbits(np.concatenate([own for own, _ in found.values()])),
        statistics=np.array([own for _, own in found.values()], np.float32),
    )
