"""The n at which a test reaches a target power."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from experiments.simulation.jobs import rejection_column
from experiments.store.chunks import ChunkStore
from experiments.store.design import Method, Scenario, Study
from experiments.summaries.accumulate import Row

_Z = 1.96


def _wilson(share: Any, count: Any) -> tuple[Any, Any]:
    centre = share + _Z**2 / (2 * count)
    half = _Z * np.sqrt(share * (1 - share) / count + (_Z / (2 * count)) ** 2)
    return (centre - half) / (1 + _Z**2 / count), (centre + half) / (1 + _Z**2 / count)


def needed_sizes(
    study: Study, scenario: Scenario, method: Method, store: ChunkStore
) -> Iterator[int]:
    """The study's sizes, up to the first whose power is clearly above the target."""
    for n in study.sample_sizes:
        yield n
        cell = study.cells(scenario, n, method)[0]
        column = rejection_column(min(study.alpha))
        hits = sum(records[column].sum() for records in store.all_outcomes(cell))
        if _wilson(hits / cell.replications, cell.replications)[0] >= study.target_power:
            return


def crossing(sizes: Sequence[int], powers: Any, target: float, count: int) -> float:
    """Where the power first reaches the target; NaN if never.

    Between two sizes, Φ⁻¹(power) is taken to be linear in √n, as it is for a z-test.
    """
    reached = np.flatnonzero(np.asarray(powers) >= target)
    if not len(reached):
        return math.nan
    if (above := reached[0]) == 0:
        return sizes[0]
    ends = ndtri(np.clip(powers[above - 1 : above + 1], 0.5 / count, 1 - 0.5 / count))
    return float(np.interp(ndtri(target), ends, np.sqrt(sizes[above - 1 : above + 1])) ** 2)


def sample_size_row(study: Study, curve: list[Row]) -> Row:
    """From one test's power rows, in order of n. The interval is where the 95% band crosses."""
    first, target = curve[0], study.target_power
    unfinished = [row["replications"] < row["planned"] for row in curve]
    usable = curve[: unfinished.index(True)] if any(unfinished) else curve
    sizes = [row["n"] for row in usable]
    powers = np.nan_to_num([row["value"] for row in usable])
    lower_band, upper_band = _wilson(powers, first["planned"])
    value, low, high = (
        crossing(sizes, band, target, first["planned"]) for band in (powers, upper_band, lower_band)
    )
    note = None
    if math.isnan(value):
        note = "unfinished" if any(unfinished) else f"not reached by n = {sizes[-1]}"
    elif powers[0] >= target:
        note = f"reached by n = {sizes[0]}, the smallest tried"
    row = {key: item for key, item in first.items() if key.startswith("sweep_")} | {
        "table": study.table_name("sample_size", None, first["alpha"]),
        "metric": "sample_size",
        **{key: first[key] for key in ("scenario", "method", "alpha", "planned")},
        "replications": min(row["replications"] for row in curve),
        "failures": sum(row["failures"] for row in curve),
        "value": np.ceil(value - 1e-9),
        "mc_se": math.nan if note else (high - low) / (2 * _Z),
        "low": np.floor(low + 1e-9),
        "high": np.ceil(high - 1e-9),
        "note": note,
    }
    if study.level_check:
        row["level_warning"] = any(own["level_warning"] for own in curve)
    return row
