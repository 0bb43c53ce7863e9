"""Comparing our numbers with the published ones. docs/reproduction.md gives the rule."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.summaries.tidy import Summary, pvalue_variance

Z_LIMIT = 4
_PUBLISHED = Path(__file__).parents[1] / "data" / "published.csv"
_CELL = ["table", "metric", "scenario", "method", "n"]
_MIN_VARIANCE = 0.005


def compare(summary: Summary) -> pd.DataFrame:
    """A row for each published cell that we have a value for."""
    published = pd.read_csv(_PUBLISHED, dtype={"value": str}).rename(
        columns={"value": "published", "replications": "published_replications"}
    )
    two_sided = {m.name: m.two_sided for study in summary.design.studies for m in study.methods}
    ours = summary.results.dropna(subset="value").astype({"replications": float})
    cells = ours.merge(published, on=_CELL)
    z = [z_score(cell, two_sided[cell["method"]]) for cell in cells.to_dict("records")]
    cells = cells.assign(z=pd.Series(z, dtype=float), differs=pd.Series(z, dtype=float) > Z_LIMIT)
    return cells[[*_CELL, "value", "mc_se", "published", "z", "differs"]]


def z_score(cell: dict[str, Any], two_sided: bool) -> float:
    digits = len(cell["published"].partition(".")[2])
    if cell["table"] == "estimates" and cell["scenario"] == "BVT5(0)":
        digits = 2  # printed with three digits, but rounded to two
    gap = abs(cell["value"] - float(cell["published"])) - 0.5 * 10**-digits
    if gap <= 1e-12:
        return 0.0
    variance = _variance_of_gap(cell, two_sided)
    return gap / math.sqrt(variance) if variance else math.inf


def _variance_of_gap(cell: dict[str, Any], two_sided: bool) -> float:
    ours, theirs = cell["replications"], cell["published_replications"]
    value, published = cell["value"], float(cell["published"])
    spread = 0.0 if pd.isna(cell.get("sd")) else cell["sd"] ** 2
    if cell["metric"] in ("power", "coverage"):
        pooled = (ours * value + theirs * published) / (ours + theirs)
        spread = max(pooled * (1 - pooled), _MIN_VARIANCE)
    if not math.isnan(theirs):
        return float(spread * (1 / ours + 1 / theirs))
    if not pd.isna(cell.get("permutations")):
        from_permuting = pvalue_variance((value + published) / 2, cell["permutations"], two_sided)
        spread = max(spread, from_permuting)
    return 2 * spread


def by_table(comparison: pd.DataFrame) -> pd.DataFrame:
    groups = comparison.groupby("table", sort=False)
    table = groups.agg(cells=("z", "size"), differ=("differs", "sum"), largest_z=("z", "max"))
    return table.reset_index()


def verdict(comparison: pd.DataFrame) -> Iterator[str]:
    """The total, and then each cell that differs."""
    agreeing = (~comparison["differs"]).sum()
    yield f"{agreeing:,} of {len(comparison):,} published cells agree (z ≤ {Z_LIMIT})."
    for cell in comparison[comparison["differs"]].itertuples():
        yield (
            f"Differs: {cell.table}, {cell.scenario}, {cell.method}: ours {cell.value:.4f}, "
            f"published {cell.published}, z = {cell.z:.1f}"
        )
