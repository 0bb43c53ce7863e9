"""Comparing our numbers with published ones. docs/reproduction.md gives the rule."""

import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from experiments.messages import UserError
from experiments.store.design import Design, Method, Scenario, Study
from experiments.summaries.accumulate import Row
from lancor.permutation import pvalue_variance

Z_LIMIT = 4
_PAPER = Path(__file__).parents[1] / "data" / "published.csv"
_CELL = ["table", "metric", "scenario", "method", "n"]
_MIN_VARIANCE = 0.005
_LISTED = 20


class Comparison(NamedTuple):
    cells: pd.DataFrame  # a row for each published number that we have a value for
    unmatched: pd.DataFrame  # the others, each with the reason


def compare(design: Design, parts: list[tuple[Study, pd.DataFrame]]) -> Comparison | None:
    published = design.published or (_papers_rows() if design.reproduces_paper else [])
    if not published:
        return None
    ours: dict[tuple[str, str], list[Row]] = {}
    for order, (study, frame) in enumerate(parts):
        scenarios, methods = (
            {own.label: own for own in study.scenarios},
            {own.name: own for own in study.methods},
        )
        for number, row in enumerate(frame.dropna(subset="value").to_dict("records")):
            scenario, method = scenarios[row["scenario"]], methods[row["method"]]
            row["_order"] = order, number
            keys = scenario.parameters | scenario.swept | method.swept
            row["_keys"] = keys | {
                key: row[key] for key in ("table", "metric", "n", "alpha") if key in row
            }
            row |= {"_two_sided": method.two_sided, "_first_metric": study.metrics[0]}
            for names in itertools.product(_names(scenario), _names(method)):
                ours.setdefault(names, []).append(row)
    cells, unmatched, digits = [], [], _printed_digits(published)
    for theirs, printed in zip(published, digits, strict=True):
        found, reason = _match(theirs, ours)
        if found is None:
            unmatched.append(theirs | {"reason": reason})
            continue
        z = z_score(found | _published_fields(theirs, found, printed), found["_two_sided"])
        swept = {key: value for key, value in found.items() if key.startswith("sweep_")}
        cell = {key: found[key] for key in [*_CELL, "value", "mc_se", "_order"]}
        cells.append(cell | {"published": theirs["value"], "z": z, "differs": z > Z_LIMIT} | swept)
    columns = [*_CELL, "value", "mc_se", "published", "z", "differs"]
    table = pd.DataFrame(
        sorted(cells, key=lambda own: own.pop("_order")), columns=None if cells else columns
    )
    # A reproduction may leave tables out on purpose.
    return Comparison(table, pd.DataFrame(unmatched if design.published else []))


def check_any_match(study: Study, published: list[Row]) -> None:
    for key, items in (("scenario", study.scenarios), ("method", study.methods)):
        theirs = dict.fromkeys(row[key] for row in published)
        if not {name for item in items for name in _names(item)} & set(map(str.casefold, theirs)):
            raise UserError(
                f"compare_with: the study has none of its {key}s: {', '.join(list(theirs)[:8])}"
            )


def _papers_rows() -> list[Row]:
    rows = pd.read_csv(_PAPER, dtype=str, keep_default_na=False).to_dict("records")
    # One row was printed with three digits, but rounded to two.
    return [
        row | {"digits": "2"}
        if (row["table"], row["scenario"]) == ("estimates", "BVT5(0)")
        else row
        for row in rows
    ]


def _names(item: Scenario | Method) -> set[str]:
    names = (getattr(item, part, None) for part in ("label", "name", "title", "family"))
    return {name.casefold() for name in names if name}


def _match(theirs: Row, ours: dict[tuple[str, str], list[Row]]) -> tuple[Row | None, str]:
    scenario, method = theirs["scenario"].casefold(), theirs["method"].casefold()
    if not (rows := ours.get((scenario, method), [])):
        if not any(scenario == own for own, _ in ours):
            return None, f"no scenario {theirs['scenario']}"
        return None, f"no method {theirs['method']}" if all(
            method != own for _, own in ours
        ) else "no value"
    spelled = {key.casefold(): key for key in rows[0]["_keys"]}
    for name, text in ({"metric": rows[0]["_first_metric"]} | theirs).items():
        key = name if name in rows[0]["_keys"] else spelled.get(name.casefold())
        if text != "" and key:
            rows = [row for row in rows if _is_equal(row["_keys"].get(key), text)]
            if not rows:
                return None, f"no such {key}"
    if len(rows) > 1:
        differing = [
            key
            for key, value in rows[0]["_keys"].items()
            if key != "table" and str(value) != str(rows[1]["_keys"].get(key))
        ]
        return None, f"several cells fit; add a column {' and '.join(differing) or 'table'}"
    return rows[0], ""


def _is_equal(value: Any, text: str) -> bool:
    try:
        return math.isclose(float(value), float(text), rel_tol=1e-9)
    except (TypeError, ValueError):
        return str(value).casefold() == text.casefold()


def _printed_digits(published: list[Row]) -> list[int]:
    """Programs drop trailing zeros, so each table has as many digits as its longest number."""
    most: dict[Any, int] = {}
    for row in published:
        mantissa, _, exponent = row["value"].lower().partition("e")
        table = row.get("table"), row.get("metric")
        most[table] = max(most.get(table, 0), len(mantissa.partition(".")[2]) - int(exponent or 0))
    return [
        int(float(row.get("digits") or most[row.get("table"), row.get("metric")]))
        for row in published
    ]


def _published_fields(theirs: Row, ours: Row, digits: int) -> Row:
    is_pooled = theirs.get("calibration", "").casefold() != "permutation"
    count = float(theirs.get("replications") or ours["replications"] or math.nan)
    return {
        "published": theirs["value"],
        "published_replications": count,
        "digits": digits,
        "published_is_pooled": is_pooled,
    }


def z_score(cell: Row, two_sided: bool) -> float:
    digits = cell.get("digits", len(cell["published"].partition(".")[2]))
    gap = abs(cell["value"] - float(cell["published"])) - 0.5 * 10**-digits
    if gap <= 1e-12:
        return 0.0
    variance = _variance_of_gap(cell, two_sided)
    return gap / math.sqrt(variance) if variance else math.inf


def _variance_of_gap(cell: Row, two_sided: bool) -> float:
    ours, theirs = cell["replications"], cell["published_replications"]
    value, published = cell["value"], float(cell["published"])
    spread = 0.0 if pd.isna(cell.get("sd")) else cell["sd"] ** 2
    if math.isnan(theirs):
        if not pd.isna(cell.get("permutations")):
            spread = max(
                spread, pvalue_variance((value + published) / 2, cell["permutations"], two_sided)
            )
        return 2 * spread
    critical = cell.get("_critical_variance", 0)
    if cell["metric"] in ("power", "coverage"):
        pooled = (ours * value + theirs * published) / (ours + theirs)
        spread = max(pooled * (1 - pooled), _MIN_VARIANCE)
    elif not pd.isna(cell.get("mc_se")):
        spread = ours * cell["mc_se"] ** 2
    return float(
        (spread + critical) / ours
        + (spread + critical * cell.get("published_is_pooled", 1)) / theirs
    )


def by_table(cells: pd.DataFrame) -> pd.DataFrame:
    groups = cells.groupby("table", sort=False)
    table = groups.agg(cells=("z", "size"), differ=("differs", "sum"), largest_z=("z", "max"))
    return table.reset_index()


def verdict(comparison: Comparison) -> Iterator[str]:
    """The total, then the cells that differ, and then the published rows that match none."""
    cells, unmatched = comparison
    differing = cells[cells["differs"].astype(bool)]
    yield (
        f"{len(cells) - len(differing):,} of {len(cells):,} published cells agree (z ≤ {Z_LIMIT})."
    )
    for cell in differing.sort_values("z", ascending=False)[:_LISTED].itertuples():
        yield (
            f"Differs: {cell.table}, {cell.scenario}, {cell.method}: ours {cell.value:.4f}, "
            f"published {cell.published}, z = {cell.z:.1f}"
        )
    if len(differing) > _LISTED:
        yield f"comparison.csv has the other {len(differing) - _LISTED:,} that differ."
    for reason, rows in (
        list(unmatched.groupby("reason", sort=False))[:_LISTED] if len(unmatched) else ()
    ):
        first = rows.iloc[0]
        yield (
            f"Unmatched ({reason}): {len(rows):,} in unmatched.csv, such as line {first['line']}, "
            f"{first['scenario']}, {first['method']}."
        )
